"""atlas.pdf: the yearly maps, the sheets, the station table, and a page on method and accuracy."""

import io
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import matplotlib
from matplotlib.backends.backend_pdf import PdfPages

from atlas.arrays import chunks
from atlas.export.geography import Geography
from atlas.maps.basemap import marker_kind
from atlas.maps.page import INK, SMALL, SOFT_INK, UNDATED, VECTOR_STYLE, Box, Page, text_width
from atlas.maps.sheet import draw_sheet
from atlas.maps.single import LayerData, Look, MapFigure
from atlas.solar.periods import MONTH_KEYS
from atlas.spatial.grid import Grid
from atlas.text.captions import Captions

_A4 = Box(2.5, 1.9, 21.0, 29.7)  # where the 16 cm design starts, and the paper's size
_START, _WIDTH = 2.3, 16.4
_ROWS_PER_PAGE = 42
_BODY = 9.5
_IMAGE_DPI = 200


def render_report(geography: Geography, grid: Grid, captions: Captions, *contents: Any) -> bytes:
    """``contents`` is the maps, sheets and stations of :func:`_pages`."""
    out = io.BytesIO()
    metadata = {"Title": captions.atlas_title, "Creator": "Tilt Atlas"} | UNDATED["pdf"]
    with matplotlib.rc_context(VECTOR_STYLE), PdfPages(out, metadata=metadata) as pdf:
        for number, page in enumerate(_pages(geography, grid, captions, *contents), 1):
            page.text(page.at(_START), 28.4, captions.atlas_title, 8, colour=SOFT_INK)
            page.text(page.at(_START + _WIDTH), 28.4, page.say.number(number), 8, "end", SOFT_INK)
            pdf.savefig(page.figure, dpi=_IMAGE_DPI)
    return out.getvalue()


def _pages(
    geography: Geography,
    grid: Grid,
    captions: Captions,
    maps: Sequence[LayerData],
    sheets: Sequence[list[LayerData]],
    stations: Sequence[Mapping[str, Any]],
) -> Iterator[Page]:
    if maps:
        figure = MapFigure(
            geography, geography.region, grid, captions, Look(), _A4._replace(top=4.0)
        )
        for index, layer in enumerate(maps):
            figure.draw(layer)
            if index == 0:
                figure.page.paragraph(
                    _A4.left + 0.3, 1.7, 15.4, captions.atlas_title, 20, bold=True
                )
            yield figure.page
    for months in sheets:
        yield draw_sheet(geography, geography.region, grid, captions, Look(), months, _A4)
    ordered = sorted(
        stations, key=lambda row: _alphabetical(captions.say.name(row["name"], row["name_fa"]))
    )
    for rows in chunks(len(ordered), _ROWS_PER_PAGE):
        yield _station_page(captions, ordered[rows])
    yield _about_page(captions, stations)


def _alphabetical(name: str) -> list[float]:
    """Unicode puts the four Persian letters that Arabic lacks, and ک, out of their order."""
    after = {
        "پ": ord("ب") + 0.5,
        "چ": ord("ج") + 0.5,
        "ژ": ord("ز") + 0.5,
        "ک": ord("ق") + 0.3,
        "گ": ord("ق") + 0.6,
        "و": ord("ن") + 0.5,
    }
    return [after.get(letter, ord(letter)) for letter in name.casefold()]


def _draw_table(
    page: Page, top: float, rows: list[list[str]], ends: list[float], size: float, pitch: float
) -> float:
    """The first row is the header. Columns after the first end at ``ends``."""
    for index, (first, *cells) in enumerate(rows):
        y = top + pitch * (index + 0.5)
        if index % 2:
            page.fill(page.box_at(_START, y - pitch / 2, _WIDTH, pitch).shape, "#f2f2f2", z=0)
        page.text(page.at(_START + 0.1), y, first, size, bold=not index)
        for end, cell in zip(ends, cells, strict=True):
            page.text(page.at(_START + end), y, cell, size, "end", bold=not index)
    edges = page.at(_START), page.at(_START + _WIDTH)
    bottom = top + pitch * len(rows)
    page.lines([[(edges[0], y), (edges[1], y)] for y in (top + pitch, bottom)], INK, 0.5)
    return bottom


def _station_page(captions: Captions, stations: Sequence[Mapping[str, Any]]) -> Page:
    say = captions.say
    page = Page(_A4.width, _A4.height, say)
    top = page.paragraph(_START, 2, _WIDTH, say("report.table"), 12, bold=True) + 0.3
    months = [say.month_mark(number, captions.calendar, 3) for number in range(1, 13)]
    rows = [
        [
            say("report.station"),
            *months,
            *(say(f"report.{key}") for key in ("year", "fixed", "monthly")),
        ]
    ]
    columns = [
        *(f"tilt_{month}" for month in MONTH_KEYS),
        "tilt_annual",
        "total_kwh_yearly",
        "total_kwh_monthly",
    ]
    marks = {"sunshine": "*", "interpolated": "†"}
    for station in stations:
        name = say.name(station["name"], station["name_fa"])
        while text_width(name, 8) > 2.7:
            name = name[:-2] + "…"
        cells = [say.number(station[column], 0) for column in columns]
        rows.append([f"{name} {marks.get(station['source'], '')}".strip(), *cells])
    ends = [3.7 + 0.8 * month for month in range(12)] + [13.6, 14.9, 16.3]
    bottom = _draw_table(page, top, rows, ends, 8, 0.52) + 0.25
    used = [
        f"{mark} {say(f'source.{kind}')}."
        for kind, mark in marks.items()
        if any(s["source"] == kind for s in stations)
    ]
    numbered = say.join(
        f"{mark}: {say.month(n, captions.calendar)}" for n, mark in enumerate(months, 1)
    )
    for text in (" ".join([say("report.table_note"), *used]), numbered * say.is_rtl):
        bottom = page.paragraph(_START, bottom, _WIDTH, text, SMALL + 0.5, colour=SOFT_INK)
    return page


def _about_page(captions: Captions, stations: Sequence[Mapping[str, Any]]) -> Page:
    say, about, config = captions.say, captions.about, captions.config
    page = Page(_A4.width, _A4.height, say)
    y = page.paragraph(_START, 2, _WIDTH, say("report.about"), 15, bold=True)

    def section(heading: str, *paragraphs: str) -> None:
        nonlocal y
        if heading:
            y = page.paragraph(_START, y + 0.5, _WIDTH, say(f"report.{heading}"), 11.5, bold=True)
        for text in paragraphs:
            y = page.paragraph(_START, y + 0.18, _WIDTH, text, _BODY)

    solar = config["solar"]
    section(
        "method",
        captions.method,
        say("report.optimum", low=solar["tilt_min"], high=solar["tilt_max"]),
    )
    if stations:
        kinds = Counter(marker_kind(station["source"]) for station in stations).most_common()
        sources = say.join(f"{say(f'source.{kind}').lower()} {say.number(n)}" for kind, n in kinds)
        drift = say.join(map(say.term, config["kriging"]["drift"])) or say("report.no_drift")
        fits = [
            say(
                "report.variogram",
                name=say.term(name),
                model=say.term(fit["model"]),
                range=round(fit["range_km"]),
                nugget=round(100 * fit["nugget_share"]),
            )
            for name, fit in about["variograms"].items()
        ]
        section(
            "",
            say("report.sources", sources=sources),
            say("report.grid", resolution=config["grid"]["resolution_arcmin"], drift=drift),
            *fits,
        )

    by_method: dict[str, dict[str, Any]] = {}
    for row in about["accuracy"]:
        if row["stations"] == "all" or row["method"] == "atlas":
            by_method.setdefault(
                row["method"] if row["stations"] == "all" else row["stations"], {}
            )[row["quantity"]] = row
    if by_method:
        own = by_method["atlas"]
        section("accuracy", say("report.scores", count=own["tilt"]["count"]))
        rows = [
            [
                say.term(method),
                say.number(s["tilt"]["rmse"], 2),
                *(say.number(s[q]["rmse_pct"], 1) for q in ("ghi", "irradiation")),
            ]
            for method, s in by_method.items()
        ]
        y = (
            _draw_table(
                page, y + 0.2, [say.entry("report.columns"), *rows], [9.5, 12.9, 16.3], _BODY, 0.6
            )
            + 0.1
        )
        section(
            "",
            say(
                "report.inside",
                **{q: round(own[q]["inside_95_pct"]) for q in ("tilt", "irradiation")},
            ),
        )
        section("limits", say("report.caveat"))
    else:
        section("accuracy", say("report.no_scores"))
    section("credits", *captions.credits)
    return page
