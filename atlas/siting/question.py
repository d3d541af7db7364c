"""``atlas.site``: what tilt here, how often to adjust it, and what that gains."""

from collections.abc import Sequence
from numbers import Real

import numpy as np

from atlas.arrays import Array
from atlas.config.loading import ConfigSource, Settings, load_config
from atlas.config.products import EnergyUnit
from atlas.config.schema import Config
from atlas.errors import AtlasError, warn
from atlas.results.plan import Plan, clear_sky_collector, make_plan, warn_at_limits
from atlas.siting import places
from atlas.siting.answer import SiteAnswer, checked_unit
from atlas.solar.all_sky import AllSkyCollector
from atlas.solar.alsadi import ALSADI_LATITUDES
from atlas.solar.collector import Collector
from atlas.solar.geometry import MJ_PER_KWH, check_latitude
from atlas.solar.periods import YEAR, ZERO_TILT, Period, Schedule, dates_of, standard_schedule
from atlas.solar.schedules import tilt_band, under_monthly_adjustment
from atlas.solar.uncertainty import propagate
from atlas.strings import Record, rounded


def site(
    name: str | None = None,
    *,
    lat: float | None = None,
    lon: float | None = None,
    elevation: float | None = None,
    ghi: Sequence[float] | None = None,
    dhi: Sequence[float] | None = None,
    ghi_unit: EnergyUnit = "mj",
    tilt: float | None = None,
    azimuth: float | None = None,
    config: ConfigSource = None,
    settings: Settings | None = None,
) -> SiteAnswer:
    """The answer for a station's ``name``, for ``lat`` and ``lon``, or for ``lat`` and ``ghi``.

    ``ghi`` and ``dhi`` are twelve daily means from January, in ``ghi_unit``. With ``tilt`` the
    periods describe that fixed plane. A clear-sky ``solar.model`` needs only ``lat``.

    >>> december = site("Yazd").periods[11]
    >>> 55 < december["tilt_deg"] < 65
    True
    """
    changes = {} if dhi is None else {"solar.diffuse": "measured"}
    changes |= {**(settings or {}), **({} if azimuth is None else {"solar.azimuth": azimuth})}
    config = load_config(config, changes)
    limits = {
        "lat": (lat, 90),
        "lon": (lon, 360),
        "tilt": (tilt, 90),
        "elevation": (elevation, 9000),
    }
    for what, (value, limit) in limits.items():
        if value is not None and not (isinstance(value, Real) and -limit <= float(value) <= limit):
            raise AtlasError(f"{what} must be a number within ±{limit}, unlike {value!r}")
    ghi_unit = checked_unit(ghi_unit)
    is_clear_sky = config.solar.is_clear_sky
    if ghi is not None and (lat is None or is_clear_sky):
        raise AtlasError("ghi needs lat, and a model that is not clear-sky")
    if elevation is not None and (lon is None or ghi is not None or is_clear_sky):
        raise AtlasError("elevation is used only between stations, with lat and lon alone")
    if dhi is not None and ghi is None:
        raise AtlasError("dhi needs ghi")
    if lat is None and lon is None:
        place = places.named(config, name)
    elif lat is None or (name and ghi is None and not is_clear_sky):
        raise AtlasError("give either a station's name, or lat with lon or ghi")
    elif ghi is not None:
        place = places.given(config, lat, lon, ghi, dhi, ghi_unit)
    elif is_clear_sky:
        place = places.Place(places.describe(lat, lon, "clear-sky"))
    elif lon is None:
        raise AtlasError("lat alone is not enough: add --lon, --ghi or --clear-sky")
    else:
        place = places.between_stations(config, lat, lon, elevation)
    about = place.about | {"name": place.about["name"] or name or "", "clear_sky": is_clear_sky}
    return _answer(config, place, about | ({"basis": "clear-sky"} if is_clear_sky else {}), tilt)


def _collector(config: Config, place: places.Place) -> Collector:
    if place.climate:
        return AllSkyCollector(place.climate, config.solar.method)
    lat = place.about["lat"]
    check_latitude(lat, "the site")
    low, high = ALSADI_LATITUDES
    if config.solar.model == "alsadi" and not low <= abs(lat) <= high:
        warn(f"Alsadi's polynomials are meant for latitudes {low:g}° to {high:g}°; try 'ashrae'")
    return clear_sky_collector(np.array([lat]), config.solar.method)


def _answer(config: Config, place: places.Place, about: Record, fixed: float | None) -> SiteAnswer:
    collector = _collector(config, place)
    plan = make_plan(config, about["lat"] < 0, lambda: collector)
    daily = standard_schedule("daily", plan.calendar)
    schedules = [daily, *plan.schedules]
    tilts = {s.name: collector.best_tilt(s.periods) for s in schedules}
    if fixed is not None:
        schedules.append(Schedule("fixed", (YEAR,)))
        tilts["fixed"] = np.array([[fixed]])

    by_day = {s.name: np.full(365, np.nan) for s in schedules}
    for schedule in schedules:
        for period, tilt in zip(schedule.periods, tilts[schedule.name], strict=True):
            by_day[schedule.name][np.array(period.days) - 1] = tilt[0]
    summaries = [
        _schedule_row(collector, plan, s, tilts[s.name], tilts["monthly"]) for s in schedules
    ]
    summaries.append(_schedule_row(collector, plan, ZERO_TILT, np.zeros((1, 1)), tilts["monthly"]))

    periods: dict[str, Record] = {}
    for schedule in plan.schedules:
        rows = _period_rows(collector, plan, schedule, tilts[schedule.name], fixed)
        for row, extra in zip(
            rows, _detail_rows(collector, place, schedule, tilts[schedule.name], fixed), strict=True
        ):
            periods.setdefault(row["period"], row | extra)
    if fixed is None:
        warn_at_limits({name: (row["tilt_deg"],) * 2 for name, row in periods.items()}, plan.method)
    days = _period_rows(collector, plan, daily, tilts["daily"], fixed)
    return SiteAnswer(about, config, list(periods.values()), summaries, days, by_day)


def _energies(name: str, value: float) -> Record:
    return {f"{name}_mj": rounded(value, 3), f"{name}_kwh": rounded(value / MJ_PER_KWH, 3)}


def _percent_above(value: float, base: float) -> float:
    return rounded(100 * (value / base - 1), 2)


def _schedule_row(
    collector: Collector, plan: Plan, schedule: Schedule, tilt: Array, monthly: Array
) -> Record:
    days = len(schedule.span.days)
    collected = (schedule.weights @ collector.irradiation(schedule.periods, tilt)).item()
    flat = collector.irradiation([schedule.span], 0.0).item()
    reference = under_monthly_adjustment(collector, schedule.span, plan.months, monthly).item()
    return {
        "schedule": schedule.name,
        "days": days,
        "settings": len(schedule.periods),
        "total_mj": rounded(collected * days, 1),
        "total_kwh": rounded(collected * days / MJ_PER_KWH, 1),
        "gain_pct": _percent_above(collected, flat),
        "loss_pct": 0.0 - _percent_above(collected, reference),
    }


def _period_rows(
    collector: Collector, plan: Plan, schedule: Schedule, best: Array, fixed: float | None
) -> list[Record]:
    periods = schedule.periods
    tilt = best if fixed is None else np.full_like(best, fixed)
    parts, ghi, flat = (
        collector.parts(periods, tilt),
        collector.ghi(periods),
        collector.irradiation(periods, 0.0),
    )
    energies = {"ghi": ghi, "irradiation": parts.total, **parts._asdict()}
    rows = []
    for i, period in enumerate(periods):
        row: Record = {
            "period": period.name,
            "tilt_deg": rounded(tilt[i, 0], 2),
            "azimuth_deg": float(plan.method.azimuth),
        }
        for name, values in energies.items():
            row |= _energies(name, values[i, 0])
        row |= {
            "gain_pct": _percent_above(energies["irradiation"][i, 0], flat[i, 0]),
            "schedule": schedule.name,
        }
        rows.append(row | {"dates": dates_of(period, plan.calendar), "days": len(period.days)})
    return rows


def _detail_rows(
    collector: Collector, place: places.Place, schedule: Schedule, best: Array, fixed: float | None
) -> list[Record]:
    periods: Sequence[Period] = schedule.periods
    rows: list[Record] = [
        dict(zip(("band_low_deg", "band_high_deg"), tilt_band(collector, period), strict=True))
        for period in periods
    ]
    if fixed is not None:
        turn = collector.best_azimuth(periods, fixed) * bool(fixed)
        for row, tilt, angle, energy in zip(
            rows, best, turn, collector.irradiation(periods, fixed, turn), strict=True
        ):
            row |= {"optimum_tilt_deg": float(tilt[0]), "best_azimuth_deg": float(angle[0])}
            row |= _energies("at_best_azimuth", energy[0])
    if (
        isinstance(collector, AllSkyCollector)
        and place.ghi_error is not None
        and place.correlation is not None
    ):
        tilt = best if fixed is None else np.full_like(best, fixed)
        errors = propagate(collector, periods, tilt, place.ghi_error, place.correlation)
        for row, tilt_error, energy_error in zip(rows, *errors, strict=True):
            row["tilt_se_deg"] = rounded(tilt_error[0], 2) if fixed is None else 0.0
            row |= _energies("irradiation_se", energy_error[0])
    return rows
