"""``atlas site --report``: one page of A4 to hand to a client."""

import re
from pathlib import Path

import numpy as np

from atlas import __version__
from atlas.cartography.colours import round_ticks
from atlas.errors import AtlasError
from atlas.files import write_whole
from atlas.maps.page import furniture, vector
from atlas.maps.page.canvas import INK, SMALL, SOFT_INK, Box, Page
from atlas.maps.page.fonts import text_width
from atlas.resources import is_shipped
from atlas.siting.locator import draw_locator
from atlas.siting.opening import opening_lines
from atlas.siting.plot import COLOURS, Chart, subtitle
from atlas.siting.result import LOSSES, SiteResult, credit_lines, limit_notes, method_lines
from atlas.strings import Record
from atlas.text.language import Language
from atlas.text.provenance import large_error_note, model_error_note

_A4 = 21.0, 29.7
_START, _WIDTH, _BOTTOM = 1.8, 17.4, 28.3
_MAP = 5.6, 4.8
_CHART_HEIGHT, _PITCH, _BODY = 3.6, 0.42, 8.0
_MOST_ARRAY_COLUMNS = 4


def write_report(answer: SiteResult, path: Path, unit: str) -> None:
    if path.suffix.lower() != ".pdf":
        raise AtlasError(f"{path}: the name of a report must end in .pdf")
    say = Language(answer.config.maps.language)
    page, bottom = _drawn(say, answer, unit, 1.0)
    if bottom > _BOTTOM:  # many arrays or notes: the page is set smaller
        page, _ = _drawn(say, answer, unit, _BOTTOM / bottom)
    write_whole(path, vector.pdf([page], {"Title": f"{say('sheet.title')}: {_place(say, answer)}"}))


def _place(say: Language, answer: SiteResult) -> str:
    return subtitle(say, answer.site | {"name": answer.site.get("town") or answer.site["name"]})


def _drawn(say: Language, answer: SiteResult, unit: str, zoom: float) -> tuple[Page, float]:
    page, about = Page(_A4[0] / zoom, _A4[1] / zoom, say, zoom), answer.site
    title = say("sheet.title")
    title = say("title.clear_sky", title=title) if about["clear_sky"] else title
    furniture.draw_heading(page, _START, 1.4, _WIDTH, title, _place(say, answer))
    top, width, map_credits = 2.9, _WIDTH, []
    if about["lon"] is not None:
        box = page.box_at(_START + _WIDTH - _MAP[0], top, *_MAP)
        map_credits = draw_locator(page, box, about["lat"], about["lon"])
        caption = say("method.borders")
        page.text(page.at(_START + _WIDTH), box.bottom + 0.25, caption, SMALL, "end", SOFT_INK)
        width -= _MAP[0] + 0.6
    y = top
    for index, line in enumerate(opening_lines(say, answer)):
        y = page.paragraph(_START, y, width, line, 10 if index else 11.5, bold=not index) + 0.22
    y = max(y, top + (_MAP[1] + 0.3) * bool(map_credits))
    y = _draw_table(page, _draw_chart(page, y, answer, unit), answer, unit)
    for heading, text in _sections(say, answer, map_credits).items():
        page.text(page.at(_START), y + 0.45, say(f"sheet.{heading}"), 9.5, bold=True)
        y += 0.72
        for paragraph in text:
            y = page.paragraph(_START, y, _WIDTH, paragraph, _BODY)
    made = f"{Language('en')('method.product')} {__version__}"
    page.text(page.at(_START), max(y + 0.5, _BOTTOM / zoom + 0.2), made, colour=SOFT_INK)
    return page, y


def _yield_key(answer: SiteResult) -> tuple[str, str]:
    """Its field, and the phrase for its unit."""
    is_sized = answer.pv and "kwp" in answer.pv
    return ("pv_kwh", "sheet.kwh") if is_sized else ("pv_kwh_per_kwp", "sheet.per_kwp")


def _months(answer: SiteResult) -> list[Record]:
    """With the light and the yield of the one plane that the answer names."""
    if answer.has_fixed_tilt:
        return answer.periods[:12]
    return [
        row | own for row, own in zip(answer.periods, answer.months_at_years_tilt, strict=False)
    ]


def _draw_chart(page: Page, top: float, answer: SiteResult, unit: str) -> float:
    say, calendar = page.say, answer.config.schedules.calendar
    key, label = f"irradiation_{unit}", say("sheet.chart_light", unit=say(f"unit.{unit}"))
    if answer.pv:
        key, phrase = _yield_key(answer)
        label = say("sheet.chart_yield", unit=say(phrase))
    page.text(page.at(_START), top + 0.3, label, 9.5, bold=True)
    values = np.array([row[key] for row in _months(answer)])
    box = Box(page.box_at(_START, 0, _WIDTH, 0).left + 1.2, top + 0.8, _WIDTH - 1.2, _CHART_HEIGHT)
    chart = Chart(page, box, (0, 12), round_ticks(0, values.max(), 7))
    chart.draw_frame("")
    chart.draw_x_labels(list(np.arange(12) + 0.5), [say.month(n + 1, calendar) for n in range(12)])
    for month, value in enumerate(values):
        bar = Box(chart.x(month + 0.2), chart.y(value), box.width / 20, box.bottom - chart.y(value))
        page.fill(bar.shape, COLOURS["monthly"], z=3)
    return box.bottom + 0.7


def _cells(say: Language, answer: SiteResult, row: Record, unit: str) -> dict[str, str]:
    def shown(key: str, digits: int) -> str:
        return "–" if row[key] is None else say.number(row[key], digits)

    cells = {say("sheet.tilt"): shown("tilt_deg", 1)} if answer.has_fixed_tilt else {}
    best = "optimum_tilt_deg" if answer.has_fixed_tilt else "tilt_deg"
    cells |= (
        {} if answer.config.solar.azimuth and cells else {say("sheet.best_tilt"): shown(best, 1)}
    )
    cells[say("sheet.horizontal")] = shown(f"ghi_{unit}", 2)
    cells[say("sheet.tilted")] = shown(f"irradiation_{unit}", 2)
    if 1 < (count := len(answer.arrays or [])) <= _MOST_ARRAY_COLUMNS:
        for number in range(1, count + 1):
            cells[say("sheet.array", number=number)] = say.grouped(row[f"pv_kwh_{number}"])
    if answer.pv:
        key, phrase = _yield_key(answer)
        cells[say(phrase)] = say.grouped(row[key])
    return cells


def _draw_table(page: Page, top: float, answer: SiteResult, unit: str) -> float:
    say, calendar = page.say, answer.config.schedules.calendar
    rows = [_cells(say, answer, r, unit) for r in (*_months(answer), answer.period("annual"))]
    names = [
        say("sheet.month"),
        *(say.month(n + 1, calendar) for n in range(12)),
        say("sheet.year"),
    ]
    pitch = (_WIDTH - 2.1) / len(rows[0])
    for index, cells in enumerate([list(rows[0]), *(list(row.values()) for row in rows)]):
        y, is_bold = top + _PITCH * index, index in (0, 13)
        if index % 2:
            page.fill(page.box_at(_START, y, _WIDTH, _PITCH).shape, "#f2f2f2", z=0)
        page.text(page.at(_START + 0.1), y + _PITCH / 2, names[index], _BODY, bold=is_bold)
        for column, cell in enumerate(cells, 1):
            size = _BODY if text_width(cell, _BODY, True) < pitch - 0.1 else SMALL
            x = page.at(_START + 2 + pitch * column)
            page.text(x, y + _PITCH / 2, cell, size, "end", bold=is_bold)
    rules = (top + _PITCH * row for row in (1, 13, 14))
    page.lines([[(page.at(_START), y), (page.at(_START + _WIDTH), y)] for y in rules], INK, 0.5)
    notes = [say("sheet.light_unit", unit=say(f"unit.{unit}"))]
    notes += [say("sheet.on_best")] * (not answer.has_fixed_tilt)
    notes += [say("sheet.of_first")] * (len(answer.arrays or []) > 1)
    notes += [say("sheet.negative")] * any((r["tilt_deg"] or 0) < 0 for r in answer.periods[:12])
    return page.paragraph(_START, top + 14.2 * _PITCH, _WIDTH, " ".join(notes), colour=SOFT_INK)


def _losses(say: Language, answer: SiteResult) -> list[str]:
    if not answer.pv:
        return [say("sheet.no_losses")]
    planes, lines = answer.arrays or [answer.period("annual")], []
    for number, plane in enumerate(planes, 1):
        losses = [
            f"{name} {say.number(plane[f'{key}_loss_pct'] or 0, 1)} {say('unit.percent')}"
            for key, name in zip(LOSSES, say.entry("sheet.loss_names"), strict=True)
        ]
        label = f"{say('sheet.array', number=number)}: " * (len(planes) > 1)
        lines.append(label + say.join(losses, "dot"))
    return [*lines, say("sheet.loss_note")]


def _sources(say: Language, answer: SiteResult, map_credits: list[str]) -> list[str]:
    about, stations, english = answer.site, answer.config.stations, Language("en")
    basis, credits = about["basis"], credit_lines(answer)
    if say.entry(f"sheet.{basis}"):
        climate = say(f"sheet.{basis}", stations=about.get("stations", 0))
    else:
        kind = say.entry("sheet.kinds").get(basis, basis)
        years = re.sub(r"\d+", lambda year: say.number(int(year[0])), about.get("years", ""))
        climate = say("sheet.station", kind=say.join([kind, years]))
    if basis == "kriged" or "station" in about or not say.entry(f"sheet.{basis}"):
        files = ", ".join(path.name for path in stations.file if not is_shipped(path))
        credits += [english("method.data", credit=stations.credit or files)]
    credits += [english("method.basemap", credit=", ".join(map_credits))] * bool(map_credits)
    return [climate, ". ".join(credits) + "." * bool(credits)]


def _sections(say: Language, answer: SiteResult, map_credits: list[str]) -> dict[str, list[str]]:
    about, skyline, error = answer.site, answer.horizon, answer.site.get("ghi_error_pct", 0)
    shade = say("sheet.open_site")
    if skyline:
        loss = say.number(skyline["loss_pct"] or 0, 1)
        shade = say("sheet.horizon", source=skyline["source"], loss=loss)
        shade += f" {say('web.terrain_limits')}"
    doubts = {
        "extrapolated": about.get("extrapolated"),
        "snow": about.get("snow_note"),
        "dark": about.get("caveat"),
        "clock": (answer.orientation or {}).get("note"),
        "yield_error": answer.pv,
        "caveat": True,
    }
    trust = [
        say("sheet.month_error", error=error) * bool(error),
        large_error_note(say, error),
        model_error_note(say, answer.model_error),
        *limit_notes(say, answer),
        *(say(f"sheet.{key}") for key, holds in doubts.items() if holds),
    ]
    return {
        "losses": _losses(say, answer),
        "assumptions": [f"{'. '.join(method_lines(say, answer))}. {shade}"],
        "sources": _sources(say, answer, map_credits),
        "trust": [" ".join(filter(None, trust))],
    }
