"""The figure of ``atlas site --plot``: tilt through the year, and what each schedule collects."""

from pathlib import Path

import numpy as np
import shapely

from atlas.export.colours import round_ticks
from atlas.files import write_whole
from atlas.maps import furniture
from atlas.maps.page import (
    DESIGN_WIDTH,
    INK,
    SMALL,
    SOFT_INK,
    Box,
    Page,
    picture_format,
    text_width,
)
from atlas.maps.single import Look
from atlas.siting.result import SiteResult
from atlas.solar.periods import MONTH_KEYS, ZERO_TILT, months
from atlas.text.language import LEFT_TO_RIGHT, Language
from atlas.text.provenance import solar_method

# The Okabe-Ito colours, which colour-blind readers can tell apart.
_COLOURS = {
    "daily": "#000000",
    "monthly": "#0072b2",
    "seasonal": "#009e73",
    "half_yearly": "#e69f00",
    "yearly": "#d55e00",
}
_MORE_COLOURS = ["#cc79a7", "#56b4e9", "#7a6f00"]
# Half-years can coincide with seasons, so they are drawn wider, and first.
_WEIGHTS = {"daily": 0.7, "half_yearly": 2.6}
_BAND = "#dceaf5"
_START, _WIDTH = 0.3, DESIGN_WIDTH - 0.6
_BAR_PITCH = 0.55


def draw_site(answer: SiteResult, path: Path, unit: str) -> None:
    file_format, config = picture_format(path), answer.config
    say, look = Language(config.maps.language), Look(config.maps.width_cm, config.maps.dpi)
    names = [row["schedule"] for row in answer.schedules if row["schedule"] != ZERO_TILT.name]
    colours = {name: _COLOURS.get(name, _MORE_COLOURS[i % 3]) for i, name in enumerate(names)}
    whole_year = [row for row in answer.schedules if row["days"] == 365]
    footer = [solar_method(say, config.solar.model_dump()) + ". " + say("method.product") + "."]
    bars_top = 9.9 + 0.42 * (len(names) // 3 + 1)
    footer_top = bars_top + 0.9 + _BAR_PITCH * len(whole_year)
    height = footer_top + furniture.footer_height(footer, _WIDTH) + 0.2
    page = Page(DESIGN_WIDTH, height, say, look.width_cm / DESIGN_WIDTH)

    about = answer.site
    position = [
        say("site.south" if about["lat"] < 0 else "site.north", value=round(abs(about["lat"]), 2))
    ]
    if about["lon"] is not None:
        position.append(
            say("site.west" if about["lon"] < 0 else "site.east", value=round(abs(about["lon"]), 2))
        )
    subtitle = say.join([say.name(about["name"], about["name_fa"]), say.join(position)], "dot")
    title = (
        say("title.clear_sky", title=say("site.title")) if about["clear_sky"] else say("site.title")
    )
    furniture.draw_heading(page, _START, 0.2, _WIDTH, title, subtitle)
    _draw_tilts(page, Box(1.5, 1.7, _WIDTH - 1.2, 7.2), answer, colours)

    for index, name in enumerate([*names, ""]):
        x, y = _START + 5.1 * (index % 3), 9.75 + 0.42 * (index // 3)
        swatch = page.box_at(x, y - (0.03 if name else 0.12), 0.5, 0.06 if name else 0.24)
        page.fill(swatch.shape, colours.get(name, _BAND))
        page.text(page.at(x + 0.62), y, say.schedule(name) if name else say("site.band"))

    shown_unit = say("unit.total") if unit == "kwh" else say("unit.total_mj")
    page.text(page.at(_START), bars_top + 0.25, say("site.totals", unit=shown_unit), 9, bold=True)
    label_width = max(text_width(say.schedule(row["schedule"]), 8) for row in whole_year) + 0.25
    most = max(row[f"total_{unit}"] for row in whole_year)
    for index, row in enumerate(sorted(whole_year, key=lambda row: row["total_mj"])):
        y, total = bars_top + 0.9 + _BAR_PITCH * index, row[f"total_{unit}"]
        length = (_WIDTH - label_width - 2.6) * total / most
        page.text(page.at(_START), y, say.schedule(row["schedule"]), 8)
        page.fill(
            page.box_at(_START + label_width, y - 0.17, length, 0.34).shape,
            colours.get(row["schedule"], "#a0a0a0"),
        )
        page.text(page.at(_START + _WIDTH - 1.5), y, say.number(total, 0), 8, "end")
        if row["schedule"] != ZERO_TILT.name:
            gain = (
                LEFT_TO_RIGHT
                + "+" * (row["gain_pct"] > 0)
                + say.number(row["gain_pct"], 1)
                + " "
                + say("unit.percent")
            )
            page.text(page.at(_START + _WIDTH), y, gain, 8, "end", SOFT_INK)
    furniture.draw_footer(page, _START, footer_top, _WIDTH, footer)
    write_whole(path, page.render(file_format, look.dpi))


def _draw_tilts(page: Page, plot: Box, answer: SiteResult, colours: dict[str, str]) -> None:
    say, calendar = page.say, answer.config.schedules.calendar
    order = np.array([day for month in months(calendar) for day in month.days])
    monthly = [row for row in answer.periods if row["period"] in MONTH_KEYS]
    tilts = {name: tilt[order - 1] for name, tilt in answer.tilt_by_day.items() if name in colours}
    extremes = [
        *(row[key] for row in monthly for key in ("band_low_deg", "band_high_deg")),
        *np.concatenate(list(tilts.values())),
    ]
    ticks = round_ticks(np.nanmin(extremes), np.nanmax(extremes), 9)

    def y_of(tilt: float) -> float:
        return plot.bottom - plot.height * (tilt - ticks[0]) / (ticks[-1] - ticks[0])

    edges = plot.left + plot.width * np.arange(366) / 365
    for tick in ticks:
        page.lines(
            [[(plot.left, y_of(tick)), (plot.right, y_of(tick))]],
            SOFT_INK if tick == 0 else "#d8d8d8",
            0.4,
            z=2,
        )
        page.text(plot.left - 0.12, y_of(tick), say.number(tick), 8, "right")
    page.text(0.5, plot.top + plot.height / 2, say("site.tilt"), 8.5, "center", angle=90)
    first = 0
    for number, (row, month) in enumerate(zip(monthly, months(calendar), strict=True), 1):
        left, right = edges[first], edges[first + len(month.days)]
        page.fill(
            shapely.box(left, y_of(row["band_high_deg"]), right, y_of(row["band_low_deg"])),
            _BAND,
            z=1,
        )
        label = say.month(number, calendar) if say.is_rtl else say.month(number, calendar)[:3]
        page.text((left + right) / 2, plot.bottom + 0.28, label, SMALL + 0.5, "center")
        first += len(month.days)
    for name, tilt in tilts.items():
        if name == "daily":
            line = np.column_stack([(edges[1:] + edges[:-1]) / 2, y_of(tilt)])
        else:
            line = np.column_stack([np.repeat(edges, 2)[1:-1], np.repeat(y_of(tilt), 2)])
        page.lines([line], colours[name], _WEIGHTS.get(name, 1.2))
    page.fill(plot.shape, "none", edge=INK, weight=0.5)
