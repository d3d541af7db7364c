"""Names in scripts that the shipped font lacks. Each test says which fonts the machine has."""

import io
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pypdf
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.t2CharStringPen import T2CharStringPen
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib import font_manager, get_data_path
from PIL import Image

import atlas
from atlas.maps.page import fonts, system_fonts
from atlas.maps.page.canvas import Page
from atlas.text.language import Language

_STATION = Path(__file__).parent / "cases" / "cjk_station.csv"
_NAME = "北京光伏电站"


def square_font(path, letters, family="Squares", weight=400):
    """Each letter is a filled square of one em. An ``.otf`` has PostScript outlines."""
    is_truetype, names = path.suffix == ".ttf", {ord(c): f"u{ord(c):04X}" for c in letters}
    glyphs, builder = {}, FontBuilder(1000, isTTF=is_truetype)
    for name in (".notdef", *names.values()):
        pen = TTGlyphPen(None) if is_truetype else T2CharStringPen(1000, None)
        pen.moveTo((0, 0))
        for corner in ((0, 1000), (1000, 1000), (1000, 0)):
            pen.lineTo(corner)
        pen.closePath()
        glyphs[name] = pen.glyph() if is_truetype else pen.getCharString()
    builder.setupGlyphOrder(list(glyphs))
    builder.setupCharacterMap(names)
    if is_truetype:
        builder.setupGlyf(glyphs)
    else:
        builder.setupCFF(family, {}, glyphs, {})
    builder.setupHorizontalMetrics(dict.fromkeys(glyphs, (1000, 0)))
    builder.setupHorizontalHeader(ascent=1000, descent=0)
    builder.setupNameTable({"familyName": family, "styleName": "Regular", "psName": family})
    builder.setupOS2(usWeightClass=weight)
    builder.setupPost()
    builder.save(path)
    return path


@pytest.fixture
def install(monkeypatch):
    """Makes these files the machine's only fonts."""

    def forget():
        for member in (*vars(fonts).values(), *vars(system_fonts).values()):
            getattr(member, "cache_clear", lambda: None)()

    def only(*paths):
        monkeypatch.setattr(font_manager, "findSystemFonts", lambda: list(map(str, paths)))
        forget()

    yield only
    forget()


def page_with(text, bold=False):
    page = Page(12, 2, Language("en"))
    page.text(0.5, 1, text, 36, bold=bold)
    return page


def ink_in(page):
    """In square ems of the page's 36 points, which are 50 pixels."""
    with Image.open(io.BytesIO(page.render("png", 100))) as picture:
        return (np.array(picture.convert("L")) < 140).sum() / 50**2


def text_in(pdf):
    return pypdf.PdfReader(io.BytesIO(pdf)).pages[0].extract_text()


@pytest.mark.parametrize("bold", [False, True])
@pytest.mark.parametrize("file", ["a.ttf", "a.otf"])
def test_letters_that_we_lack_come_from_the_machine(install, tmp_path, caplog, file, bold):
    install(square_font(tmp_path / file, _NAME))
    page = page_with(_NAME, bold)
    assert fonts.text_width(_NAME, 72, bold) == pytest.approx(6 * 2.54, rel=0.01)
    assert ink_in(page) == pytest.approx(6, rel=0.03)
    (text,) = ElementTree.fromstring(page.render("svg", 0)).findall(".//{*}text")
    assert (text.text, "'Squares'" in text.get("font-family")) == (_NAME, True)
    assert not caplog.records


def test_a_pdf_has_postscript_letters_as_outlines_and_embeds_no_such_font(install, tmp_path):
    install(square_font(tmp_path / "a.otf", _NAME))
    (page,) = pypdf.PdfReader(io.BytesIO(page_with(_NAME).render("pdf", 0))).pages
    assert not page["/Resources"]["/Font"]
    assert [operator for _, operator in page.get_contents().operations].count(b"m") == 1 + 6


def test_a_name_takes_one_font_if_one_has_it_all_and_else_several(install, tmp_path):
    def families(text, bold=False):
        return [face.family for face in fonts.typeset(text, bold).borrowed]

    install(
        square_font(tmp_path / "a.ttf", "北ก", "A"),
        square_font(tmp_path / "b.ttf", _NAME, "B", 700),
        square_font(tmp_path / "c.ttf", _NAME, "C"),
    )
    assert (families(_NAME), families(_NAME, bold=True)) == (["C"], ["B"])
    assert families(f"{_NAME} ก") == ["C", "A"]


def test_damaged_fonts_and_fonts_of_boxes_do_not_count(install, tmp_path):
    (tmp_path / "a.ttf").write_bytes(b"no font")
    install(tmp_path / "a.ttf", Path(get_data_path(), "fonts", "ttf", "LastResortHE-Regular.ttf"))
    with pytest.warns(atlas.AtlasWarning, match="letters of '北京'"):
        assert page_with("A 北京").render("png", 50) == page_with("A ??").render("png", 50)


@pytest.mark.parametrize("file_format", ["png", "tiff", "svg", "pdf"])
def test_every_format_warns_once(install, file_format):
    install()
    with pytest.warns(atlas.AtlasWarning, match=f"letters of 'ก', '{_NAME}'\\. ") as caught:
        page_with(f"{_NAME}, ก (北京…)").render(file_format, 30)
    assert len(caught) == 1


def test_tabs_and_invisible_signs_need_no_font(install):
    install()
    assert page_with("A\tB\u2066\U000e0100").render("png", 50) == page_with("A B").render("png", 50)


def test_a_namesake_of_our_font_on_the_machine_changes_nothing(install, tmp_path, monkeypatch):
    install()
    text, manager = "Yazd یزد Ж", font_manager.fontManager
    before = [page_with(text).render(kind, 50) for kind in ("png", "pdf")]
    namesakes = [square_font(tmp_path / f"{name}.ttf", text, name) for name in fonts.FAMILIES]
    entries = [font_manager.FontEntry(str(p), name=p.stem, size="scalable") for p in namesakes]
    monkeypatch.setattr(manager, "ttflist", entries)
    manager.addfont(namesakes[0])  # which also makes it forget its earlier choices
    install(*namesakes)
    assert [page_with(text).render(kind, 50) for kind in ("png", "pdf")] == before


def test_a_sites_report_has_the_name_or_one_warning(install, cli, tmp_path):
    command = "site", "--stations", _STATION, "--report", tmp_path / "r.pdf"
    install(square_font(tmp_path / "a.ttf", _NAME))
    status, _, messages = cli(*command)
    assert (status, messages.count("warning")) == (0, 0)
    assert _NAME in text_in((tmp_path / "r.pdf").read_bytes())
    install()
    status, _, messages = cli(*command)
    assert (status, messages.count("warning"), messages.count("no font")) == (0, 1, 1)
    assert "?????? · 35°N" in " ".join(text_in((tmp_path / "r.pdf").read_bytes()).split())


@pytest.mark.usefixtures("without_cross_validation")
def test_a_builds_workers_give_one_warning_for_all_their_pictures(tmp_path):
    # No font is asked for private codes, so the workers' own fonts do not matter.
    region, station = "\ue000\ue001", "\ue002\ue003"
    table = atlas.read_stations("atlas:stations/published.csv")
    table.stations[0] = replace(table.stations[0], name=station)
    (tmp_path / "s.csv").write_text(table.to_csv(), "utf-8")
    settings = {
        "region.select": "Qom",
        "region.name": region,
        "stations.file": tmp_path / "s.csv",
        "grid.resolution_arcmin": 20,
        "output.formats": ["maps", "pdf"],
        "output.layers": ["tilt_annual", "tilt_01"],
        "maps.dpi": 30,
    }
    with pytest.warns(atlas.AtlasWarning) as caught:
        atlas.build(out=tmp_path / "out", settings=settings, jobs=2)
    # The maps name the region alone, and the PDF's table the station too.
    (message,) = (str(one.message) for one in caught if "font" in str(one.message))
    assert f"letters of {region!r}, {station!r}." in message


def test_a_name_without_spaces_is_broken_to_fit(install, tmp_path):
    install(square_font(tmp_path / "a.ttf", _NAME))
    assert fonts.wrap(_NAME, 4.5 * 2.54, 72) == [_NAME[:4], _NAME[4:]]
