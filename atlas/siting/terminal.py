"""A site's answer as tables to read in a terminal."""

import textwrap

from atlas.compass import bearing_at
from atlas.siting.opening import direction_words, opening_lines
from atlas.siting.result import (
    LOSSES,
    SiteResult,
    credit_lines,
    limit_notes,
    method_lines,
    refit_note,
)
from atlas.solar.model_error import LOW_SUN_LATITUDE
from atlas.strings import Record, text_table
from atlas.text.language import Language
from atlas.text.provenance import large_error_note, model_error_note

_ZERO_TILT = (
    "Klein-Theilacker at zero tilt is up to 1 % below the horizontal data; gains are against that."
)
_SAME_WAY = "All these face your way, so their losses are not against the best plane."
_BASES = {
    "measured": "pyranometer records",
    "records": "your records",
    "satellite": "satellite estimates",
    "modelled": "modelled data",
    "sunshine": "estimated from sunshine hours",
    "interpolated": "interpolated from other stations",
    "given": "the given values",
    "clear-sky": "CLEAR-SKY estimate, from no radiation data",
}
_UNITS = {"kwh": "kWh/m²", "mj": "MJ/m²"}
_NO_VALUE = "-"
_HELD: dict[str | None, str] = {"tilt_min": "≤", "tilt_max": "≥"}
_LINE = 100

Cells = dict[str, str]


def site_text(answer: SiteResult, unit: str, daily: bool) -> str:
    """``unit`` is mj or kwh."""
    place, *about_data = _heading(answer.site).splitlines()
    is_several, credits = len(answer.arrays or []) > 1, credit_lines(answer, is_brief=True)
    blocks = [
        _lines(place, *map(_wrapped, opening_lines(Language("en"), answer))),
        _arrays(answer) if is_several else "",
        _lines(
            *about_data,
            *map(_wrapped, [*method_lines(Language("en"), answer), *credits]),
            refit_note(answer),
            "The tables below are of array 1." * is_several,
        ),
        _lines(_periods(answer, answer.periods, unit), *map(_wrapped, _legend(answer, unit))),
        _periods(answer, answer.days, unit) if daily else "",
        _schedules(answer, unit),
        _yields(answer) if answer.pv else "",
        _rows(answer) if answer.rows else "",
        _lines(_horizon(answer), _orientation(answer, unit)),
    ]
    return "\n\n".join(filter(None, blocks)) + "\n"


def _legend(answer: SiteResult, unit: str) -> list[str]:
    toward, away = ("north", "south") if answer.site["lat"] < 0 else ("south", "north")
    rows, say = answer.periods, Language("en")
    signs = f"Energy is in {_UNITS[unit]} a day. Tilt is positive toward the equator"
    has_negative = any((row["tilt_deg"] or 0) < 0 for row in rows)
    if azimuth := answer.config.solar.azimuth:
        way = direction_words(say, bearing_at(answer.site["lat"], azimuth))
        signs = (
            signs.replace("the equator", way)
            + "; a negative one faces the other way" * has_negative
        )
    elif has_negative:
        signs += f" ({toward}); a negative tilt faces the other way, {away}"
    return [
        f"{signs}." + " kWh/kWp is the period's total." * bool(answer.pv),
        *_error_notes(answer),
        *limit_notes(say, answer),
        f"{_NO_VALUE} marks a period with no sun." * any(r["band_low_deg"] is None for r in rows),
        answer.site.get("snow_note", "") + "." * ("snow_note" in answer.site),
    ]


def _error_notes(answer: SiteResult) -> list[str]:
    say, has_low_sun = Language("en"), abs(answer.site["lat"]) > LOW_SUN_LATITUDE
    of_model = model_error_note(say, answer.model_error)
    if "tilt_se_deg" in answer.periods[0]:
        of_data = "± data is one standard error from the climate data."
        return [f"{of_data} {say('error.low_sun') * has_low_sun}", of_model]
    if not of_model:
        return []
    if has_low_sun and answer.site.get("hours") != "records":
        worst = max(row["irradiation_model_error_pct"] for row in answer.periods[:12])
        of_model += f" Under the lowest sun here, that of the irradiation is {worst:.0f} %."
    return ["The data's own error is not known.", of_model]


def _lines(*lines: str) -> str:
    return "\n".join(filter(None, lines))


def _wrapped(text: str) -> str:
    return textwrap.fill(text.replace(" %", "\0%"), _LINE).replace("\0", " ")


def _table(rows: list[Cells], text_columns: int = 1) -> str:
    return text_table(list(rows[0]), [list(row.values()) for row in rows], text_columns)


def _shown(value: float | None, form: str) -> str:
    return _NO_VALUE if value is None else format(value, form)


def _heading(about: Record) -> str:
    position = f"{abs(about['lat']):.2f}°{'NS'[about['lat'] < 0]}"
    if about["lon"] is not None:
        position += f" {abs(about['lon']):.2f}°{'EW'[about['lon'] < 0]}"
    name = about.get("town") or about["name"]
    place = f"{name} ({position})" if name else position
    doubt = large_error_note(Language("en"), about.get("ghi_error_pct", 0))
    return _lines(f"{place}: {_basis(about)}", *map(_wrapped, [doubt, about.get("caveat", "")]))


def _basis(about: Record) -> str:
    height = f", at {about['elevation_m']:.0f} m" if "elevation_m" in about else ""
    error = f"A month's irradiation has a standard error of {about.get('ghi_error_pct', 0):g} %"
    match about["basis"]:
        case "kriged":
            count = f"{about['stations']} station{'s' * (about['stations'] > 1)}"
            background = " and a background" * ("background" in about)
            return f"kriged from {count}{background}{height}\n{error}"
        case "reanalysis":
            return f"from satellite and reanalysis data, with no station{height}\n{error}"
        case "raster":
            return (
                f"from {about['background']}, with no station{height}; ± assumes an error of "
                f"{about['ghi_error_pct']:g} %"
            )
    basis = _BASES.get(about["basis"], f"{about['basis']} data")
    return f"{basis}, {about['years']}" if about.get("years") and not about["clear_sky"] else basis


def _arrays(answer: SiteResult) -> str:
    numbers = range(1, len(answer.arrays or []) + 1)
    return _table(
        [
            {"kWh": _label(answer, row)}
            | {f"Array {number}": f"{row[f'pv_kwh_{number}']:.0f}" for number in numbers}
            | {"Together": f"{row['pv_kwh']:.0f}"}
            for row in (*answer.periods[:12], answer.period("annual"))
        ]
    )


def _label(answer: SiteResult, row: Record) -> str:
    say, calendar = Language("en"), answer.config.schedules.calendar
    if row["schedule"] == "daily":
        return say.dates(row["dates"], calendar)
    return say.period(row["period"], row["dates"], calendar)


def _kwh(row: Record) -> Cells:
    """Of the first array, if there are several."""
    energy = row.get("pv_kwh_1", row.get("pv_kwh"))
    return {} if energy is None else {"kWh": f"{energy:.{int(row['days'] == 1)}f}"}


def _periods(answer: SiteResult, rows: list[Record], unit: str) -> str:
    return _table([_period_cells(answer, row, unit) for row in rows])


def _period_cells(answer: SiteResult, row: Record, unit: str) -> Cells:
    def energy(name: str) -> str:
        return _shown(row[f"{name}_{unit}"], ".2f")

    label = _label(answer, row)
    held = _HELD.get(row.get("tilt_held_at"), "")
    cells = {"Period": label, "Tilt °": held + _shown(row["tilt_deg"], ".1f")}
    is_fixed = "best_azimuth_deg" in row
    for header, key in (("± data", "tilt_se_deg"), ("± model", "tilt_model_error_deg")):
        if key in row and not is_fixed:
            error = None if held or row["tilt_deg"] is None else max(row[key], 0.1)
            cells[header] = "limit" if held else _shown(error, ".1f")
    if "band_low_deg" in row and not is_fixed:
        low, high = row["band_low_deg"], row["band_high_deg"]
        cells["Within 1 %"] = _NO_VALUE if low is None else f"{round(low)} to {round(high)}"
    if row["azimuth_deg"] or is_fixed:
        cells["Azimuth °"] = f"{row['azimuth_deg']:g}"
    cells |= {"Horizontal": energy("ghi"), "Tilted": energy("irradiation")}
    if "tilt_se_deg" in row:
        cells["± data "] = energy("irradiation_se")
    cells["Gain %"] = _shown(row["gain_pct"], "+.1f")
    if answer.rows or answer.horizon:
        cells["Shading %"] = _shown(row["shading_loss_pct"], ".1f")
    if answer.pv:
        cells["kWh/kWp"] = f"{row['pv_kwh_per_kwp']:.{2 if row['days'] == 1 else 1}f}"
        cells |= _kwh(row)
    if is_fixed:
        cells |= {part.capitalize(): energy(part) for part in ("beam", "diffuse", "reflected")}
        turn = row["best_azimuth_deg"]
        is_either_way = not answer.orientation and 0 < (turn or 0) < 180
        cells["Best azimuth"] = "±" * is_either_way + _shown(turn, "g")
        cells["There"] = energy("at_best_azimuth")
    return cells


def _in_order(answer: SiteResult, key: str) -> list[tuple[str, Record]]:
    rows = sorted(answer.schedules, key=lambda row: (-row["days"], row[key]))
    return [(Language("en").schedule(row["schedule"]), row) for row in rows]


def _schedules(answer: SiteResult, unit: str) -> str:
    table = [
        {
            "Schedule": name,
            "Days": str(row["days"]),
            _UNITS[unit]: f"{row[f'total_{unit}']:.0f}",
            "Gain over horizontal %": _shown(row["gain_pct"], "+.1f"),
            "Loss against monthly %": _shown(row["loss_pct"], ".2f"),
        }
        for name, row in _in_order(answer, "total_mj")
    ]
    solar = answer.config.solar
    is_short_at_zero = solar.model == "klein-theilacker" and solar.sky != "perez"
    return _lines(_table(table), _SAME_WAY * bool(solar.azimuth), _ZERO_TILT * is_short_at_zero)


def _yields(answer: SiteResult) -> str:
    table = [
        {"PV yield": name, "kWh/kWp": f"{row['pv_kwh_per_kwp']:.0f}"}
        | _kwh(row)
        | {f"{loss.capitalize()} %": _shown(row[f"{loss}_loss_pct"], ".1f") for loss in LOSSES}
        for name, row in _in_order(answer, "pv_kwh_per_kwp")
    ]
    stands = "backtracks at the same ground cover" if answer.rows else "stands alone"
    return _lines(
        _table(table),
        _wrapped(
            "Each loss is a share of what those to its left leave; in the cold, heat is a gain. "
            f"The tracker turns ±{answer.config.pv.tracker_limit_deg:g}° about a level north-south "
            f"axis, and {stands}."
        ),
    )


def _rows(answer: SiteResult) -> str:
    assert answer.rows
    table = [
        {
            "Ground cover": (f"{row['gcr']:g}" if row["gcr"] else "Alone")
            + " (yours)" * (row["gcr"] == answer.rows["gcr"]),
            "Year's tilt °": f"{row['tilt_deg']:.1f}",
            "Shading %": _shown(row["shading_loss_pct"], ".1f"),
            "kWh/kWp": f"{row['pv_kwh_per_kwp']:.0f}",
            "MWh/ha": f"{row['pv_mwh_per_ha']:.0f}" if row["gcr"] else _NO_VALUE,
        }
        for row in answer.rows["by_cover"]
    ]
    pitches = [
        f"{row['pitch_widths']:.2f} slant widths at a tilt of {row['tilt_deg']:.1f}° (ground cover "
        f"{row['gcr']:.2f})"
        for row in answer.rows["unshaded"]
        if row["gcr"]
    ]
    when = "from 9 to 15 solar time on the shortest day"
    return _lines(
        _table(table),
        f"A hectare is filled with modules of {answer.config.pv.module_efficiency_pct:g} % "
        "efficiency, with no roads.",
        _wrapped(
            f"To stay unshaded {when}, rows need a pitch of {', or '.join(pitches)}."
            if pitches
            else f"No pitch keeps rows unshaded {when}: the sun is not up for all of it."
        ),
        answer.rows["note"],
    )


def _horizon(answer: SiteResult) -> str:
    if not (about := answer.horizon):
        return ""
    return _wrapped(
        f"The horizon ({about['source']}) rises to {max(about['height_deg']):.1f}°, and takes "
        f"{_shown(about['loss_pct'], '.1f')} % of the year's irradiation on the plane. Without it "
        f"the year's best tilt is {about['open_tilt_deg']:.1f}°. Slopes reflect nothing in this "
        "model, and valley fog is unknown."
    )


def _orientation(answer: SiteResult, unit: str) -> str:
    if not (best := answer.orientation):
        return ""
    turn = best["azimuth_deg"]
    facing = f"turned {abs(turn):g}° {'west' if turn > 0 else 'east'}" if turn else "not turned"
    return _wrapped(
        f"{best.get('note')}. "
        * ("note" in best)
        + f"The year's best plane is tilted {best['tilt_deg']:g}° and {facing}. It collects "
        f"{best[f'irradiation_{unit}']:.2f} {_UNITS[unit]} a day, {best['gain_pct']:.1f} % more "
        f"than the best at azimuth {answer.config.solar.azimuth:g}°."
    )
