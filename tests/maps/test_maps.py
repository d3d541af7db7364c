import io
import itertools
import re
import tomllib
import warnings

import numpy as np
import pypdf
import pytest
import shapely
from matplotlib.text import Text
from PIL import Image

import atlas
from atlas.export.colours import make_scale
from atlas.export.geography import stored_geography
from atlas.maps.page import CM_PER_POINT, text_width
from atlas.maps.sheet import draw_sheet
from atlas.maps.single import LayerData, Look, MapFigure
from atlas.resources import ROOT
from atlas.results.quantities import QUANTITIES
from atlas.spatial.grid import Grid
from atlas.text.captions import Captions
from atlas.text.language import Language
from tests.support import QUICK


def figure_of(built, name, language="en", **look):
    data, geography = (
        atlas.open_atlas(built.folder),
        stored_geography(built.folder, built.manifest["region"]),
    )
    parts = (
        geography,
        geography.region,
        Grid.of(data),
        Captions(built.manifest, language),
        Look(**look),
    )
    if name.endswith("_sheet"):
        return draw_sheet(
            *parts,
            [LayerData.of(data, f"{name[:-6]}_{m:02d}", geography.region) for m in range(1, 13)],
        )
    figure = MapFigure(*parts).with_base_rendered()
    figure.draw(LayerData.of(data, name, geography.region))
    return figure


def ink_of(text, page):
    """The turned rectangle that a line's lower-case letters and digits fill, in page cm."""
    x, y = (text.get_transform() - page.axes.transData).transform(text.get_position())
    size, is_bold = text.get_fontsize(), text.get_fontweight() == "bold"
    width = text_width(text.get_text(), size, is_bold)
    left = x - width * {"left": 0, "center": 0.5, "right": 1}[text.get_horizontalalignment()]
    box = shapely.box(left, y - 0.7 * size * CM_PER_POINT, left + width, y)
    return shapely.affinity.rotate(box, -text.get_rotation(), (x, y))


@pytest.mark.parametrize("language", ["en", "fa"])
@pytest.mark.parametrize(
    ("name", "width"),
    [
        ("tilt_06", 16),
        ("irradiation_se_01", 16),
        ("total_kwh_monthly", 8),
        ("extrapolation", 8),
        ("tilt_sheet", 16),
    ],
)
def test_text_is_legible_on_the_page_and_never_collides(built, name, width, language):
    figure = figure_of(built, name, language, width_cm=width, dpi=40)
    page = getattr(figure, "page", figure)
    texts = [artist for artist in page.artists if isinstance(artist, Text)]
    assert min(text.get_fontsize() for text in texts) >= 7
    inks = [(text.get_text(), ink_of(text, page)) for text in texts]
    assert not [
        words for words, ink in inks if not shapely.box(0, 0, page.width, page.height).contains(ink)
    ]
    assert not [
        (a, b) for (a, one), (b, other) in itertools.combinations(inks, 2) if one.intersects(other)
    ]
    assert "© OpenStreetMap" in " ".join(words for words, _ in inks)
    if language == "fa":
        assert not [words for words, _ in inks if re.search("[0-9]", words)]
    with warnings.catch_warnings():
        warnings.simplefilter("error")  # a glyph missing from the fonts warns
        page.render("png", 40)


@pytest.mark.parametrize(("language", "sea"), [("en", "Persian Gulf"), ("fa", "خلیج فارس")])
def test_all_31_capitals_are_named(built, language, sea):
    shown = {
        a.get_text().lstrip("\u200f")
        for a in figure_of(built, "tilt_01", language, dpi=40).page.artists
        if isinstance(a, Text)
    }
    capitals = atlas.read_stations("atlas:stations/iran_capitals.csv")
    assert {Language(language).name(s.name, s.name_fa) for s in capitals} | {sea} <= shown


def test_the_quick_png_shows_the_value_in_place_as_matplotlib_would(built):
    figure = figure_of(built, "irradiation_01")
    quick, plain = (
        Image.open(io.BytesIO(png)) for png in (figure.png(), figure.page.render("png", 300))
    )
    assert (quick.size, round(quick.info["dpi"][0])) == (plain.size, 300)
    assert quick.width == int(16 / 2.54 * 300)
    coarse = [np.array(image.convert("RGB").reduce(12), float) for image in (quick, plain)]
    assert np.abs(coarse[0] - coarse[1]).mean() < 0.6
    layer = atlas.open_atlas(built.folder).irradiation_01.compute()
    scale = make_scale("irradiation", layer.attrs["minimum"], layer.attrs["maximum"])
    for lon, lat in [(53.6, 33.6), (58.7, 30.6), (48.5, 30.9)]:
        pixel = tuple(int(cm / 2.54 * 300) for cm in figure.sampler.view.to_page(lon, lat))
        expected = scale.paint(layer.interp(lon=[lon], lat=[lat]).values)[0, 0, :3]
        np.testing.assert_allclose(quick.getpixel(pixel), expected, atol=6)


@pytest.mark.parametrize("quantity", QUANTITIES)
def test_ramps_change_steadily_in_lightness(quantity):
    lightness = np.diff(make_scale(quantity, 0, 10).colours ** 2.2 @ [0.2126, 0.7152, 0.0722])
    assert np.all(lightness > 0) or np.all(lightness < 0)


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
        (["tilt_01", "--out", "a.jpg"], ".png, .svg or .pdf"),
        (["tilt_01", "--range", "5,1"], "must rise"),
        (["tilt_01", "--province", "Fras"], "Did you mean 'Fars'"),
        (["tilt_01", "--width", "2"], "maps.width_cm"),
        (["tilt_01", "--width", "120", "--dpi", "1200"], "limit"),
    ],
)
def test_atlas_map_refusals(built, cli, arguments, message):
    status, _, err = cli("map", *arguments, "--from", built.folder)
    assert status == 2
    assert message in err


def test_a_build_draws_every_layer_its_sheet_and_a_report_of_its_own_figures(tmp_path):
    settings = {
        "output.formats": ["maps", "sheets", "pdf"],
        "output.layers": ["tilt"],
        "maps.dpi": 40,
    }
    manifest = atlas.build(out=tmp_path, settings=QUICK | settings, jobs=2).manifest
    assert {path.stem for path in (tmp_path / "maps").iterdir()} == {
        *manifest["layers"],
        "tilt_sheet",
    }
    pages = [page.extract_text() for page in pypdf.PdfReader(tmp_path / "atlas.pdf").pages]
    assert len(pages) == 4
    assert "Bandar Abbas" in pages[2]
    assert f"{manifest['accuracy'][0]['rmse']:.2f}" in pages[3]


def test_a_walls_loss_does_not_wear_the_colour_of_a_gain():
    loss, gain = (make_scale("surface_gain", *ends).colours for ends in ((-43, -39), (5, 30)))
    assert np.all(loss[:, 0] > loss[:, 1])  # brown
    assert np.all(gain[:, 0] < gain[:, 1])  # green
