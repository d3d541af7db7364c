import io
import itertools
import re
import tomllib
import warnings
from xml.etree import ElementTree

import numpy as np
import pypdf
import pytest
import shapely
from PIL import Image

import atlas
from atlas.resources import ROOT
from atlas.text.language import Language
from tests.maps.support import figure_of, ink_of, lettering, words_on


@pytest.mark.parametrize("language", ["en", "fa"])
@pytest.mark.parametrize(
    ("name", "width"),
    [
        ("irradiation_se_01", 16),
        ("total_kwh_monthly", 8),
        ("extrapolation", 8),
        ("tilt_sheet", 16),
    ],
)
def test_text_is_legible_on_the_page_and_never_collides(built, name, width, language):
    figure = figure_of(built, name, language, width_cm=width, dpi=40)
    page = figure.page
    assert min(text.size for text in lettering(page)) >= 7
    inks = [(text.text, ink_of(text)) for text in lettering(page)]
    assert not [
        words for words, ink in inks if not shapely.box(0, 0, page.width, page.height).contains(ink)
    ]
    assert not [
        (a, b) for (a, one), (b, other) in itertools.combinations(inks, 2) if one.intersects(other)
    ]
    assert "© OpenStreetMap" in " ".join(words for words, _ in inks)
    if language == "fa":
        credited = re.compile(r"MERRA-2|ERA5|4\.0")
        assert not [words for words, _ in inks if re.search("[0-9]", credited.sub("", words))]
    with warnings.catch_warnings():
        warnings.simplefilter("error")  # a glyph missing from the fonts warns
        page.render("png", 40)


@pytest.mark.parametrize(("language", "sea"), [("en", "Persian Gulf"), ("fa", "خلیج فارس")])
def test_all_31_capitals_are_named(built, language, sea):
    shown = set(words_on(figure_of(built, "tilt_01", language).page))
    capitals = atlas.read_stations("atlas:stations/iran_capitals.csv")
    assert {Language(language).name(s.name, s.name_fa) for s in capitals} | {sea} <= shown


def test_persian_has_every_phrase_with_the_same_blanks():
    english, persian = (
        {
            f"{name}.{key}": re.findall(r"\{\w+\}", str(text))
            for name, section in tomllib.loads(
                (ROOT / "atlas/text/locales" / file).read_text("utf-8")
            ).items()
            for key, text in (section if isinstance(section, dict) else {"": section}).items()
        }
        for file in ("en.toml", "fa.toml")
    )
    assert set(english) - set(persian) == {"method.basemap"}  # Latin credits stay in English
    assert all(set(blanks) <= set(english.get(key, blanks)) for key, blanks in persian.items())


def test_atlas_map_options(built, cli, tmp_path):
    def draw(name, *options):
        assert (
            cli(
                "map", "irradiation_06", "--from", built.folder, "--out", tmp_path / name, *options
            )[0]
            == 0
        )
        return tmp_path / name

    grey = Image.open(
        draw("a.png", "--width", 10, "--dpi", 127, "--greyscale", "--province", "فارس")
    )
    assert grey.width == 500
    assert np.ptp(np.array(grey.convert("RGB")), axis=2).max() == 0
    (page,) = pypdf.PdfReader(
        draw("a.pdf", "--title", "My $x$", "--unit", "kwh", "--range", "7,8.5", "--width", 32)
    ).pages
    assert float(page.mediabox.width) == pytest.approx(32 / 2.54 * 72)
    assert all(words in page.extract_text() for words in ("My $x$", "kWh/m²", "≤7.0", "8.5"))
    assert (
        "optimum tilt" not in pypdf.PdfReader(draw("b.pdf", "--no-title")).pages[0].extract_text()
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["tilt_anual"], "Did you mean 'tilt_annual'"),
        (["../x"], "no layer"),
        (["tilt_01", "--out", "a.jpg"], ".png, .tif, .tiff, .svg or .pdf"),
        (["tilt_01", "--range", "5,1"], "must rise"),
        (["tilt_01", "--province", "Fras"], "Did you mean 'Fars'"),
        (["tilt_01", "--colours", "plazma"], "Did you mean 'plasma'"),
        (["tilt_01", "--projection", "mercater"], "Did you mean 'mercator'"),
        (["tilt_01", "--projection", "+proj=ortho +lon_0=-120"], "cannot show all of Iran"),
        (["tilt_01", "--width", "2"], "maps.width_cm"),
        (["tilt_01", "--width", "120", "--dpi", "1200"], "limit"),
    ],
)
def test_atlas_map_refusals(built, cli, arguments, message):
    status, _, err = cli("map", *arguments, "--from", built.folder)
    assert status == 2
    assert message in err


def test_svg_text_is_text(built, cli, tmp_path):
    out, title = tmp_path / "a.svg", "Sun & <shade>"
    options = "--title", title, "--labels", "towns", "--colors", "plasma", "--width", 8
    assert cli("map", "tilt_01", "--from", built.folder, "--out", out, *options)[0] == 0
    texts = ElementTree.parse(out).findall(".//{*}text")
    assert {title, "Tehran", "Town"} <= {text.text for text in texts if text.get("fill") != "none"}
    tehran = next(text for text in texts if text.text == "Tehran")
    assert 0.3 < float(tehran.get("x")) / (8 / 2.54 * 72) < 0.6


def test_a_vector_map_has_north_at_the_top(built):
    page = figure_of(built, "tilt_01", colours="gray").page
    (sheet,) = pypdf.PdfReader(io.BytesIO(page.render("pdf", 300))).pages
    field = np.array(max(sheet.images, key=lambda i: i.image.height).image.convert("L"), int)
    north, south = (
        field[int(share * len(field)), field.shape[1] * 5 // 8] for share in (0.25, 0.8)
    )
    assert north > south + 60  # January's tilt is steeper, so lighter, in the north


def test_names_sort_by_their_languages_alphabet():
    for code, names in (("fa", "بم پاوه تهران قم کرج گرگان ورامین هرات"), ("en", "Ava Ávila Bam")):
        assert sorted(set(names.split()), key=Language(code).alphabetical) == names.split()
