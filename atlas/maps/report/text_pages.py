"""The report's text and tables on pages of A4: months by station, method, accuracy, credits."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

import pyproj

from atlas.maps.layers.symbols import marker_kind
from atlas.maps.page.canvas import INK, SMALL, SOFT_INK, Page
from atlas.maps.page.fonts import clipped, line_height, wrap
from atlas.maps.page.marks import Box
from atlas.rasters.grid import Grid
from atlas.results.quantities import QUANTITIES, TILTS
from atlas.solar.method import limits_reached
from atlas.solar.periods import MONTH_KEYS
from atlas.strings import Record
from atlas.text.captions import Attributes, Captions
from atlas.text.findings import digits_for
from atlas.text.language import Language
from atlas.text.provenance import accuracy_notes, caveat, wording

A4 = Box(2.5, 1.7, 21.0, 29.7)  # where a 16 cm map starts, and the paper's size
START, WIDTH = 2.3, 16.4
BODY = 9.5
_TOP, _BOTTOM = 2.0, 27.6

_MARKS = {"sunshine": "*", "interpolated": "†"}
NO_VALUE, HELD = "–", "!"
_ENDS = [3.7 + 0.8 * month for month in range(12)] + [13.6, 14.9, 16.3]

# A table's cell: one line, or several.
Cell = str | list[str]


class Flow:
    """``y`` is how far the last page is filled [cm]."""

    def __init__(self, say: Language) -> None:
        self.say, self.pages, self.y = say, list[Page](), _TOP
        self.turn()

    @property
    def page(self) -> Page:
        return self.pages[-1]

    def turn(self) -> None:
        self.pages.append(Page(A4.width, A4.height, self.say))
        self.y = _TOP

    def has_room(self, height: float) -> bool:
        return self.y + height <= _BOTTOM

    def need(self, height: float) -> bool:
        """Turns the page if that much is not left, and says whether it did."""
        if is_full := not self.has_room(height):
            self.turn()
        return is_full

    def text(
        self, text: str, size: float = BODY, above: float = 0.18, indent: float = 0, **style: Any
    ) -> float:
        """A paragraph, kept on one page. Returns the middle of its first line."""
        lines = wrap(text, WIDTH - indent, size, style.get("bold", False))
        if not self.need(above + len(lines) * line_height(size)):
            self.y += above
        top = self.y
        self.y = self.page.paragraph(START + indent, top, WIDTH - indent, text, size, **style)
        return top + line_height(size) / 2

    def heading(self, text: str, size: float = 11.5) -> None:
        self.need(2.2)
        self.text(text, size, 0.5 * (self.y > _TOP), bold=True)

    def table(
        self, rows: Sequence[Sequence[Cell]], ends: Sequence[float], size: float, pitch: float
    ) -> None:
        """The first row heads every page. Columns after the first end at ``ends``."""
        header, *body = rows
        self.y += 0.25
        self.need(3 * pitch)
        for index, row in enumerate(body):
            height = _row_height(row, size, pitch)
            if self.need(height) or not index:
                self._row(header, ends, size, pitch, bold=True)
                self._rule()
            if not index % 2:
                self.page.fill(self.page.box_at(START, self.y, WIDTH, height).shape, "#f2f2f2", z=0)
            self._row(row, ends, size, pitch, bold=False)
        self._rule()
        self.y += 0.1

    def _row(
        self, row: Sequence[Cell], ends: Sequence[float], size: float, pitch: float, bold: bool
    ) -> None:
        page, places = self.page, [(0.1, "start"), *((end, "end") for end in ends)]
        for (x, align), cell in zip(places, row, strict=True):
            for index, line in enumerate(_lines(cell)):
                y = self.y + pitch / 2 + index * line_height(size)
                page.text(page.at(START + x), y, line, size, align, bold=bold)
        self.y += _row_height(row, size, pitch)

    def _rule(self) -> None:
        self.page.lines([[(self.page.at(x), self.y) for x in (START, START + WIDTH)]], INK, 0.5)


def _lines(cell: Cell) -> list[str]:
    return [cell] if isinstance(cell, str) else cell


def _row_height(row: Sequence[Cell], size: float, pitch: float) -> float:
    return pitch + line_height(size) * (max(len(_lines(cell)) for cell in row) - 1)


def is_empty(value: float | None) -> bool:
    return value is None or math.isnan(value)


def _described(captions: Captions, series: str) -> Attributes:
    """As a layer of the series would be; stations have values even where none was built."""
    quantity = "surface" if series in captions.config["surfaces"] else series
    surface = {"surface": series} if quantity == "surface" else {}
    return {"quantity": quantity, "series": series, "units": QUANTITIES[quantity].unit} | surface


def _limits_at(captions: Captions, value: float, series: str, lat: float) -> Iterable[float]:
    solar, tilt = captions.config["solar"], -value if series == "tilt_south" and lat < 0 else value
    return limits_reached(tilt, tilt, solar["tilt_min"], solar["tilt_max"]).values()


def monthly_table(
    captions: Captions, series: str, places: Sequence[Record]
) -> tuple[str, list[Page]] | None:
    """Its title and its pages; None if the places have no such values."""
    say, about = captions.say, _described(captions, series)
    months = [say.month_mark(number, captions.calendar, 3) for number in range(1, 13)]
    columns = [
        (mark, f"{series}_{key}", about) for mark, key in zip(months, MONTH_KEYS, strict=True)
    ]
    columns.append((say("report.year"), f"{series}_annual", about))
    title, notes = say.run_on(captions.title(about), captions.plane(about)), []
    if series in TILTS:
        energy = _described(captions, "irradiation")
        columns.append((say("report.fixed"), "irradiation_annual", energy))
        columns.append((say("report.monthly"), "irradiation_monthly_adjusted", energy))
        notes.append(say("report.table_note", unit=captions.unit(energy)))
    elif "surface" in about:
        columns.append((say("report.gain"), f"{series}_gain_annual", {"units": "%"}))
        notes.append(say("report.gain_note"))
    columns = [column for column in columns if places and column[1] in places[0]]
    if not any(layer is about for *_, layer in columns):
        return None

    has_stations = "source" in places[0]
    named = sorted(
        ((say.name(place["name"], place["name_fa"]), place) for place in places),
        key=lambda item: say.alphabetical(item[0]),
    )
    rows = [[say("report.station" if has_stations else "legend.town")]]
    rows += [
        [f"{clipped(name, 2.7, 8)} {_MARKS.get(p.get('source', ''), '')}".strip()]
        for name, p in named
    ]
    largest: dict[str, float] = {}
    held: dict[float, str] = {}
    for _, name, layer in columns:
        sizes = (abs(place[name]) for place in places if not is_empty(place[name]))
        largest[layer["units"]] = max([largest.get(layer["units"], 0), *sizes])
    for header, name, layer in columns:
        factor = captions.factor(layer)
        digits = 0 if captions.sign(layer) else digits_for(factor * largest[layer["units"]])
        rows[0].append(header)
        for row, (_, place) in zip(rows[1:], named, strict=True):
            value = place[name]
            row.append(NO_VALUE if is_empty(value) else say.number(factor * value, digits))
            if layer is about and series in TILTS and not is_empty(value):
                for limit in _limits_at(captions, value, series, place["lat"]):
                    row[-1] += HELD
                    held[limit] = f"{HELD} {say('error.limit', limit=limit)}"

    notes.insert(0, say("report.own_results" if has_stations else "report.town_cells"))
    sources = {place.get("source") for place in places}
    notes += [
        f"{mark} {say(f'source.{kind}')}." for kind, mark in _MARKS.items() if kind in sources
    ]
    notes += [*held.values(), *[say("legend.toward_south") + "."] * (series == "tilt_south")]
    if any(NO_VALUE in row for row in rows):
        notes.append(f"{NO_VALUE} {say('legend.polar_night')}.")
    title = say(
        "report.at_stations" if has_stations else "report.at_towns",
        what=title,
        unit=captions.unit(about),
    )
    flow = Flow(say)
    flow.heading(title, 12)
    flow.table(rows, _ENDS[: len(columns)], 8, 0.52)
    flow.text(" ".join(notes), SMALL + 0.5, colour=SOFT_INK)
    month_numbers(flow, captions)
    return title, flow.pages


def month_numbers(flow: Flow, captions: Captions) -> None:
    """Their names, in a language whose tables number the months."""
    say = captions.say
    if not say.entry("abbreviates_months"):
        numbered = (f"{say.number(n)}: {say.month(n, captions.calendar)}" for n in range(1, 13))
        flow.text(say.join(numbered), SMALL + 0.5, 0, colour=SOFT_INK)


def about_pages(captions: Captions, sources: Sequence[str]) -> list[Page]:
    """``sources`` holds each station's."""
    say, solar = captions.say, captions.config["solar"]
    flow = Flow(say)
    flow.heading(say("report.about"), 15)
    flow.heading(say("report.method"))
    flow.text(captions.method)
    optimum = wording(say, captions.about, "report.optimum")
    flow.text(say(optimum, low=solar["tilt_min"], high=solar["tilt_max"]))
    flow.text(_cells(captions))
    if "terrain" in captions.about:
        quantities = dict.fromkeys(layer["quantity"] for layer in captions.about["layers"].values())
        for text in filter(None, (say.entry(f"meaning.{name}") for name in quantities)):
            flow.text(text)
    if sources:
        flow.text(" ".join(_kriging(captions, sources)))
    flow.heading(say("report.accuracy"))
    has_scores = _scores(flow, captions)
    for text in accuracy_notes(say, captions.about):
        flow.text(text)
    flow.heading(say("report.limits"))
    caveats = ["interpolation_only"] * has_scores + ["least_certain"] * bool(sources)
    flow.text(" ".join([*(say(f"report.{key}") for key in caveats), caveat(say, captions.about)]))
    flow.heading(say("report.credits"))
    for text in captions.full_credits:
        flow.text(text, SMALL + 1)
    return flow.pages


def _cells(captions: Captions) -> str:
    grid = Grid(**captions.about["grid"])
    if terrain := captions.about.get("terrain"):
        sides = {name: captions.say.grouped(getattr(grid, name)) for name in ("width", "height")}
        size = {"size": terrain["cell_m"], "bearings": terrain["bearings"]}
        return captions.say("report.cells_terrain", **sides, **size)
    if grid.is_geographic:
        return captions.say("report.cells_arcmin", size=round(60 * grid.cell, 3))
    metres = grid.cell * pyproj.CRS(grid.crs).axis_info[0].unit_conversion_factor
    return captions.say("report.cells_m", size=round(metres))


def _kriging(captions: Captions, sources: Sequence[str]) -> list[str]:
    say, config = captions.say, captions.config
    kinds = Counter(map(marker_kind, sources)).most_common()
    counts = say.join(f"{say(f'source.{kind}').lower()} {say.number(n)}" for kind, n in kinds)
    drift = say.join(map(say.term, config["kriging"]["drift"] or ())) or say("report.no_drift")
    return [
        say("report.sources", sources=counts),
        say("report.drift", drift=drift),
        *(
            say(
                "report.variogram",
                name=say.term(name),
                model=say.term(fit["model"]),
                range=round(fit["range_km"]),
                nugget=round(100 * fit["nugget_share"]),
            )
            for name, fit in captions.about["variograms"].items()
        ),
    ]


def _scores(flow: Flow, captions: Captions) -> bool:
    """Writes the cross-validation, and says whether there is one."""
    say = captions.say
    by_method: dict[str, dict[str, Any]] = {}
    for row in captions.about["accuracy"]:
        if row["stations"] == "all" or row["method"] == "atlas":
            method = row["method"] if row["stations"] == "all" else row["stations"]
            by_method.setdefault(method, {})[row["quantity"]] = row
    if not by_method:
        flow.text(say("report.no_scores"))
        return False
    own = by_method["atlas"]
    flow.text(say("report.scores", count=own["tilt"]["count"]))
    rows = [
        [
            say.term(method),
            say.number(scores["tilt"]["rmse"], 2),
            *(say.number(scores[q]["rmse_pct"], 1) for q in ("ghi", "irradiation")),
        ]
        for method, scores in by_method.items()
    ]
    flow.table([say.entry("report.columns"), *rows], [9.5, 12.9, 16.3], BODY, 0.6)
    held = {q: round(own[q]["inside_95_pct"]) for q in ("tilt", "irradiation")}
    # A terrain atlas has no standard-error layers.
    flow.text(
        say("report.open_stations" if "terrain" in captions.about else "report.inside", **held)
    )
    return True
