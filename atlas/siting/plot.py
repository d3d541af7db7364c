"""The figure of ``atlas site --plot``: tilts, totals, rows and the horizon, one under another."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from atlas.arrays import Array
from atlas.cartography.colours import round_ticks
from atlas.files import write_whole
from atlas.maps.page import furniture
from atlas.maps.page.canvas import DESIGN_WIDTH, INK, SMALL, SOFT_INK, Box, Page, picture_format
from atlas.maps.page.fonts import line_height, text_width, wrap
from atlas.maps.page.map_style import MapStyle
from atlas.maps.page.tiff import refuse_geotiff
from atlas.siting.opening import opening_lines
from atlas.siting.result import TRACKER, SiteResult, credit_lines, limit_notes, method_lines
from atlas.solar.geometry import SunVector, declination
from atlas.solar.periods import ZERO_TILT, date_of, months
from atlas.solar.shading import Horizon
from atlas.strings import Record
from atlas.text.language import LEFT_TO_RIGHT, Language
from atlas.text.provenance import large_error_note, model_error_note

START, WIDTH = 0.3, DESIGN_WIDTH - 0.6  # cm: the margin, and what lies within it
GRID_INK = "#d8d8d8"

# The colours of Okabe and Ito (2008), which colour-blind readers can tell apart.
COLOURS = {
    "daily": "#000000",
    "monthly": "#0072b2",
    "seasonal": "#009e73",
    "half_yearly": "#e69f00",
    "yearly": "#d55e00",
}
_MORE_COLOURS = ["#cc79a7", "#56b4e9", "#7a6f00"]
_GREYS = {ZERO_TILT.name: "#a0a0a0", TRACKER: "#5c5c70"}
# Half-years can coincide with seasons, so they are drawn wider, and first.
_WEIGHTS = {"daily": 0.7, "half_yearly": 2.6}
_BAND = "#dceaf5"
_CHART_HEIGHT, _KEY_PITCH, _BAR_PITCH = 7.2, 0.42, 0.55

_COVER_HEIGHT, _HORIZON_HEIGHT = 7.2, 8.0
_TERRAIN = "#b9ae9c"
# The solstices and the March equinox, with their colours; then the 21st of the months between.
_NAMED_DAYS = {172: COLOURS["yearly"], 80: COLOURS["seasonal"], 355: COLOURS["monthly"]}
_DAYS_BETWEEN = (21, 52, 111, 141)

_HEADING_HEIGHT = 1.7


@dataclass(frozen=True)
class Chart:
    """``span`` is the x axis's two ends; the y axis runs over ``ticks``."""

    page: Page
    box: Box
    span: tuple[float, float]
    ticks: Array

    def x(self, value: Any) -> Any:
        return self.box.left + self.box.width * (value - self.span[0]) / np.ptp(self.span)

    def y(self, value: Any) -> Any:
        return self.box.bottom - self.box.height * (value - self.ticks[0]) / np.ptp(self.ticks)

    def points(self, x: Array, y: Array) -> Array:
        return np.column_stack([self.x(x), self.y(y)])

    def draw_frame(self, y_label: str) -> None:
        page, box = self.page, self.box
        for tick in self.ticks:
            line = [(box.left, self.y(tick)), (box.right, self.y(tick))]
            page.lines([line], SOFT_INK if tick == 0 else GRID_INK, 0.4, z=2)
            page.text(box.left - 0.12, self.y(tick), page.say.number(tick), 8, "right")
        page.text(box.left - 1.05, box.top + box.height / 2, y_label, 8.5, "center", angle=90)
        page.fill(box.shape, "none", edge=INK, weight=0.5)

    def draw_x_labels(self, values: Sequence[float], labels: Sequence[str]) -> None:
        for value, label in zip(values, labels, strict=True):
            self.page.text(self.x(value), self.box.bottom + 0.28, label, 7.5, "center")


def _colours(answer: SiteResult) -> dict[str, str]:
    names = enumerate(answer.tilt_by_day)
    return {name: COLOURS.get(name, _MORE_COLOURS[i % 3]) for i, name in names}


def _whole_year(answer: SiteResult) -> list[Record]:
    return [row for row in answer.schedules if row["days"] == 365]


def _tilts_height(answer: SiteResult) -> float:
    return _CHART_HEIGHT + 1.0 + _KEY_PITCH * (len(answer.tilt_by_day) // 3 + 1)


def _draw_tilts(page: Page, top: float, answer: SiteResult, unit: str) -> None:
    say, calendar, colours = page.say, answer.config.schedules.calendar, _colours(answer)
    order = np.array([day for month in months(calendar) for day in month.days])
    monthly = [answer.period(month.name) for month in months(calendar)]
    bands = np.array([[row["band_low_deg"], row["band_high_deg"]] for row in monthly], float)
    tilts = {name: tilt[order - 1] for name, tilt in answer.tilt_by_day.items()}
    extremes = np.concatenate([bands.ravel(), *tilts.values()])
    ticks = round_ticks(np.nanmin(extremes), np.nanmax(extremes), 9)
    chart = Chart(page, Box(1.5, top, WIDTH - 1.2, _CHART_HEIGHT), (0, 365), ticks)
    chart.draw_frame(say("site.tilt"))

    ends = np.cumsum([0, *(row["days"] for row in monthly)])
    names = [say.month(number, calendar) for number in range(1, 13)]
    chart.draw_x_labels((ends[1:] + ends[:-1]) / 2, names if say.is_rtl else [n[:3] for n in names])
    for first, last, (low, high) in zip(ends[:-1], ends[1:], bands, strict=True):
        if not np.isnan(low):
            band = shapely.box(chart.x(first), chart.y(high), chart.x(last), chart.y(low))
            page.fill(band, _BAND, z=1)
    for key in {row.get("tilt_held_at") for row in monthly} - {None}:
        y = chart.y(getattr(answer.config.solar, str(key)))
        page.lines([[(chart.box.left, y), (chart.box.right, y)]], SOFT_INK, 0.8, dashes=(3, 2))
        y += -0.2 if key == "tilt_min" else 0.25
        page.text(chart.box.left + 0.15, y, say("legend.limit"), align="left", halo=True)
    for name, tilt in tilts.items():
        if name == "daily":
            line = chart.points(np.arange(365) + 0.5, tilt)
        else:
            line = chart.points(np.repeat(np.arange(366), 2)[1:-1], np.repeat(tilt, 2))
        page.lines([line], colours[name], _WEIGHTS.get(name, 1.2))

    for index, name in enumerate([*colours, ""]):
        x, y = START + 5.1 * (index % 3), chart.box.bottom + 0.85 + _KEY_PITCH * (index // 3)
        swatch = page.box_at(x, y - (0.03 if name else 0.12), 0.5, 0.06 if name else 0.24)
        page.fill(swatch.shape, colours.get(name, _BAND))
        page.text(page.at(x + 0.62), y, say.schedule(name) if name else say("site.band"))


def _totals_height(answer: SiteResult) -> float:
    return 0.9 + _BAR_PITCH * len(_whole_year(answer))


def _draw_totals(page: Page, top: float, answer: SiteResult, unit: str) -> None:
    """PV yield where it is known, else irradiation."""
    say, rows, colours = page.say, _whole_year(answer), _GREYS | _colours(answer)
    key = "pv_kwh_per_kwp" if answer.pv else f"total_{unit}"
    shown_unit = say("unit.total") if unit == "kwh" else say("unit.total_mj")
    title = say("site.yields") if answer.pv else say("site.totals", unit=shown_unit)
    page.text(page.at(START), top + 0.25, title, 9, bold=True)
    label_width = max(text_width(say.schedule(row["schedule"]), 8) for row in rows) + 0.25
    most = max(row[key] for row in rows) or 1
    flat = next(row for row in rows if row["schedule"] == ZERO_TILT.name)
    for index, row in enumerate(sorted(rows, key=lambda row: row[key])):
        y, length = top + 0.9 + _BAR_PITCH * index, (WIDTH - label_width - 2.6) * row[key] / most
        page.text(page.at(START), y, say.schedule(row["schedule"]), 8)
        bar = page.box_at(START + label_width, y - 0.17, length, 0.34)
        page.fill(bar.shape, colours[row["schedule"]])
        page.text(page.at(START + WIDTH - 1.5), y, say.number(row[key], 0), 8, "end")
        if row is not flat and flat[key]:
            gain = row["gain_pct"]
            text = f"{LEFT_TO_RIGHT}{'+' * (gain > 0)}{say.number(gain, 1)} {say('unit.percent')}"
            page.text(page.at(START + WIDTH), y, text, 8, "end", SOFT_INK)


def _draw_covers(page: Page, top: float, answer: SiteResult, unit: str) -> None:
    assert answer.rows
    say, rows = page.say, [row for row in answer.rows["by_cover"] if row["gcr"]]
    page.text(page.at(START), top + 0.25, say("site.rows"), 9, bold=True)
    covers = np.array([row["gcr"] for row in rows])
    panels = [
        ("pv_kwh_per_kwp", "site.per_kwp", COLOURS["monthly"]),
        ("pv_mwh_per_ha", "site.per_hectare", COLOURS["yearly"]),
    ]
    for index, (key, label, colour) in enumerate(panels):
        values = np.array([row[key] for row in rows])
        low = values.min() * (index == 0)
        ticks = round_ticks(low, values.max() + 0.1 * (values.max() - low), 6)
        box = Box(1.5 + index * (WIDTH / 2 + 0.1), top + 0.7, WIDTH / 2 - 1.4, 4.6)
        chart, marks = Chart(page, box, (0, 1), ticks), np.linspace(0, 1, 6).tolist()
        chart.draw_frame(say(label))
        chart.draw_x_labels(marks, [say.number(mark) for mark in marks])
        page.text(box.left + box.width / 2, box.bottom + 0.72, say("site.cover"), 8.5, "center")
        points = chart.points(covers, values)
        page.lines([points], colour, 1.2)
        for row, (x, y) in zip(rows, points, strict=True):
            page.fill(shapely.Point(x, y).buffer(0.055), colour)
            away = abs(row["gcr"] - answer.rows["gcr"])
            if not away:
                page.fill(shapely.Point(x, y).buffer(0.14), "none", edge=INK, weight=0.8)
            if index == 0 and not 0 < away < 0.08:
                tilt = say.number(row["tilt_deg"], 0) + "°"
                page.text(x + 0.1, y - 0.3, tilt, SMALL, "center", halo=True)
    caption = say("site.cover_tilts", efficiency=answer.config.pv.module_efficiency_pct)
    page.paragraph(START, top + 6.35, WIDTH, caption, colour=SOFT_INK)


def _draw_horizon(page: Page, top: float, answer: SiteResult, unit: str) -> None:
    """As one sees it when facing the equator: in the south, east is to the right."""
    assert answer.horizon
    say, lat = page.say, answer.site["lat"]
    page.text(page.at(START), top + 0.25, say("site.horizon"), 9, bold=True)
    box = Box(1.5, top + 0.7, WIDTH - 1.4, 5.6)
    chart = Chart(page, box, (-180, 180), np.arange(0.0, 91, 15))
    chart.draw_frame(say("site.sun_height"))
    rightward, compass = -1 if lat < 0 else 1, say.entry("site.compass")
    labels = [compass[(point + 4 * (lat < 0)) % 8] for point in range(9)]
    chart.draw_x_labels(range(-180, 181, 45), labels)

    bearing, height = (np.array(answer.horizon[key]) for key in ("bearing_deg", "height_deg"))
    across = np.linspace(-180, 180, 1441)
    skyline = chart.points(
        across, Horizon.from_bearings(bearing, height, lat).height_at(rightward * across)
    )
    ground = shapely.Polygon([(box.left, box.bottom + 1), *skyline, (box.right, box.bottom + 1)])
    # Over the paths, and not quite opaque, so that their hidden parts show faintly.
    page.fill(ground.intersection(box.shape).buffer(0), _TERRAIN + "d0", z=6)
    page.lines([skyline], SOFT_INK, 0.6, z=7)

    def path(day: np.ndarray | int, hour: np.ndarray) -> np.ndarray:
        sun = SunVector.at(np.array(lat), declination(day), np.radians(15.0 * (hour - 12)))
        turn = rightward * np.degrees(np.arctan2(sun.west, sun.equatorward))
        height = np.degrees(np.arcsin(np.clip(sun.up, -1, 1)))
        is_seam = np.abs(np.diff(turn, prepend=turn[0])) > 180
        return chart.points(turn, np.where((height < 0) | is_seam, np.nan, height))

    all_day, half_year = np.linspace(0.001, 23.999, 2880), np.arange(172, 356)
    page.lines([path(day, all_day) for day in _DAYS_BETWEEN], "#909090", 0.4, z=4)
    hours = [path(half_year, np.full(len(half_year), hour + 1e-4)) for hour in range(24)]
    page.lines(hours, "#b4b4b4", 0.3, z=4)
    last = np.full(2, np.inf)
    for hour, line in enumerate(hours):
        x, y = spot = line[-1 if lat < 0 else 0]
        if not np.isnan(y) and np.hypot(*(spot - last)) > 0.4 and abs(x - chart.x(0)) < 6.6:
            x, y = x + 0.22 * rightward * np.sign(hour - 12), max(y - 0.22, box.top + 0.2)
            page.text(x, y, say.number(hour), SMALL, "center", halo=True)
            last = spot
    calendar = answer.config.schedules.calendar
    for index, (day, colour) in enumerate(_NAMED_DAYS.items()):
        page.lines([path(day, all_day)], colour, 1.2, z=5)
        month, day_of_month = date_of(day, calendar)
        x, y = START + 5.1 * index, box.bottom + 0.8
        page.fill(page.box_at(x, y - 0.03, 0.5, 0.06).shape, colour)
        page.text(
            page.at(x + 0.62), y, say("date", day=day_of_month, month=say.month(month, calendar))
        )
    caption = say("site.solar_hours", loss=say.number(answer.horizon["loss_pct"] or 0, 1))
    page.paragraph(START, box.bottom + 1.1, WIDTH, caption, colour=SOFT_INK)


def draw_site(answer: SiteResult, path: Path, unit: str) -> None:
    file_format, config = picture_format(path), answer.config
    if file_format == "tiff":
        refuse_geotiff(path)
    say, style = Language(config.maps.language), MapStyle(config.maps.width_cm, config.maps.dpi)
    panels = {_draw_tilts: _tilts_height(answer), _draw_totals: _totals_height(answer)}
    if answer.rows:
        panels[_draw_covers] = _COVER_HEIGHT
    if answer.horizon:
        panels[_draw_horizon] = _HORIZON_HEIGHT
    basis, (model, *system) = answer.site["basis"], method_lines(say, answer)
    kind = {"reanalysis": "satellite", "clear-sky": "clear_sky"}.get(basis, basis)
    error = answer.site.get("ghi_error_pct", 0)
    if kind in ("satellite", "raster"):
        model = say.join([model, say(f"method.only_{kind}", error=error)], "semicolon")
    doubts = [
        *limit_notes(say, answer),
        large_error_note(say, error),
        model_error_note(say, answer.model_error),
    ]
    footer = [
        " ".join([". ".join([model, *system]) + ".", *filter(None, doubts)]),
        ". ".join([*credit_lines(answer, is_brief=True), Language("en")("method.product")]) + ".",
    ]
    opening = opening_lines(say, answer)
    above = _HEADING_HEIGHT + line_height(8) * sum(len(wrap(text, WIDTH, 8)) for text in opening)
    height = above + sum(panels.values()) + furniture.footer_height(footer, WIDTH) + 0.3
    page = Page(DESIGN_WIDTH, height, say, style.width_cm / DESIGN_WIDTH)

    title = say("site.title")
    if kind in ("clear_sky", "satellite"):
        title = say(f"title.{kind}", title=title)
    furniture.draw_heading(page, START, 0.2, WIDTH, title, subtitle(say, answer.site))
    top = _HEADING_HEIGHT - 0.25
    for text in opening:
        top = page.paragraph(START, top, WIDTH, text, 8)
    top += 0.35
    for draw, own_height in panels.items():
        draw(page, top, answer, unit)
        top += own_height
    furniture.draw_footer(page, START, top, WIDTH, footer)
    write_whole(path, page.render(file_format, style.dpi))


def subtitle(say: Language, about: Record) -> str:
    sides = {"lat": ("north", "south"), "lon": ("east", "west")}
    position = [
        say(f"site.{names[about[axis] < 0]}", value=round(abs(about[axis]), 2))
        for axis, names in sides.items()
        if about[axis] is not None
    ]
    return say.join([say.name(about["name"], about["name_fa"]), say.join(position)], "dot")
