"""The hourly model at a site: its own hours, skyline and air, and the yield and shade they give."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from atlas.arrays import Array
from atlas.climate.air_temperature import (
    AirTemperature,
    along_parallel,
    from_raster,
    has_temperature,
)
from atlas.config.schema import Config
from atlas.errors import AtlasError, note, some_of, warn
from atlas.readers.horizon_files import read_skyline
from atlas.readers.observations import TERRAIN
from atlas.results.fields import Fields, stacked
from atlas.siting.answer import SiteAnswer
from atlas.siting.locations import Location
from atlas.siting.result import ESTIMATE_NOTE, MISMATCH_NOTE, TRACKER, energies
from atlas.solar.geometry import DAYS_IN_MONTH, MJ_PER_KWH, ratio
from atlas.solar.method import inverter_share
from atlas.solar.model import HourlyCollector
from atlas.solar.periods import MONTH_NAMES, YEAR, ZERO_TILT, Period, Schedule
from atlas.solar.pv import Yield, fixed_yield, tracker_yield
from atlas.solar.shading import Horizon, Skyline, unshaded_pitch
from atlas.solar.weather import Climate, HourlyRecord
from atlas.stations.table import Station
from atlas.strings import Record, rounded

_LONGEST_STEP_H = 1
_COVERS = np.arange(1, 10) / 10
_SQUARE_METRES_PER_HECTARE = 10_000

Solved = Sequence[tuple[Schedule, Fields]]


def collector_at(config: Config, place: Location, skyline: Skyline | None) -> HourlyCollector:
    climate, method = place.estimate.climate, config.solar.method
    assert isinstance(climate, Climate)
    if skyline:
        method = replace(method, horizon=Horizon.from_bearings(*skyline, place.about["lat"]))
    if place.station and (record := _record_of(place.station, config)):
        climate = replace(climate, record=record)
    return HourlyCollector(climate, method)


def _record_of(station: Station, config: Config) -> HourlyRecord | None:
    hours = station.hours
    if hours is None:
        return None
    if hours.step_hours > _LONGEST_STEP_H:
        note(f"Steps of {hours.step_hours:g} h are too long to follow the sun: using monthly means")
        return None
    month = hours.times[~np.isnan(hours.ghi)].astype("datetime64[M]").astype(int) % 12
    days = np.bincount(month, minlength=12) * hours.step_hours / 24
    if thin := [MONTH_NAMES["gregorian"][m] for m in np.flatnonzero(days < DAYS_IN_MONTH / 2)]:
        note(f"The hours cover under half of {some_of(thin)}: using monthly means")
        return None
    is_overruled = config.pv.temperature_c or config.pv.temperature_file
    return replace(hours, temperature=None) if is_overruled else hours


def skyline_of(config: Config, place: Location) -> Skyline | None:
    terrain, lat, lon = config.terrain, place.about["lat"], place.about["lon"]
    if terrain.file and config.solar.horizon not in (None, "terrain"):
        raise AtlasError("give --terrain or --horizon FILE, not both")
    source = "terrain" if terrain.file else config.solar.horizon
    if source and place.station and (why := place.station.details.get(TERRAIN)):
        warn(
            f"the terrain may count twice: the light of {place.station.name} has passed a horizon "
            f"already ({why}). Ask PVGIS for it without the horizon, or give only near obstacles"
        )
    if source != "terrain":
        return read_skyline(source, lat, lon, config.solar.horizon_azimuths) if source else None
    from atlas.terrain.skyline import terrain_skyline

    rasters = terrain.file or list(filter(None, [config.region.elevation]))
    if lon is None or not rasters:
        lacking = "the site's longitude: add --lon" if rasters else "a raster in region.elevation"
        raise AtlasError(f"a horizon from the terrain needs {lacking}")
    return terrain_skyline(rasters, lat, lon, terrain.sea_level_m)


def air_at(config: Config, place: Location) -> tuple[Array, str]:
    """Monthly mean air temperature [°C], (12, 1), and the name of its source."""
    about, station = place.about, place.station
    air = AirTemperature.of(config.pv, list(place.study.table) if place.study else [])
    if air.source == "climatology" and station and has_temperature(station):
        return station.values["temperature"][:, None], "records"
    lat, lon, elevation = about["lat"], about["lon"], place.elevation
    if lon is None and air.source == "raster":
        raise AtlasError("pv.temperature_file needs the site's longitude: add --lon")
    if lon is None and air.source == "climatology":
        warn(
            "with no longitude, the air temperature is the median over the land at this latitude; "
            "add --lon, or set pv.temperature_c"
        )
        return along_parallel(lat, elevation), "parallel"
    at = np.array([lat], float), np.array([lon or 0], float)
    if (path := config.pv.temperature_file) and np.isnan(from_raster(path, *at)).any():
        raise AtlasError(f"{path} has no temperature at {lat:g}, {lon:g}")
    if np.isnan(elevation) and air.source in ("climatology", "stations"):
        from atlas.rasters.covariates import elevation_at  # loads rasterio

        elevation = elevation_at(*at, config.region.elevation).item()
    return air.at(*at, np.array([elevation])), air.source


def with_hourly_results(
    answer: SiteAnswer,
    place: Location,
    collector: HourlyCollector,
    skyline: Skyline | None,
    schedules: Solved,
    shown: Fields,
    fixed: float | None,
) -> SiteAnswer:
    """``schedules`` go with the answer's rows of that name, and ``shown`` with its periods."""
    config, method, record = answer.config, collector.method, collector.record
    periods = {period.name: period for schedule, _ in schedules for period in schedule.periods}
    rows = [*answer.periods, *answer.days]
    own = [periods[row["period"]] for row in rows]
    tilt = stacked(shown, "tilt", own)
    settings = [
        (s.periods, np.zeros((1, 1)) if s == ZERO_TILT else stacked(fields, "tilt", s.periods))
        for s, fields in schedules
    ]
    site = answer.site | {"hours": "records" if record else "synthetic"}
    if record:
        is_split = not np.isnan([record.or_nan(record.dhi), record.or_nan(record.dni)]).all()
        site["diffuse"] = "own_diffuse" if is_split else "erbs"
    answer = replace(answer, site=site)

    if config.pv.enabled or method.gcr:
        air, source = air_at(config, place)
        _add_yields(answer, collector, air, (own, tilt), settings)
        about: Record = {"note": ESTIMATE_NOTE, "temperature_source": source}
        about |= {"inverter_loss_pct": inverter_share(config.pv.system_loss_pct)}
        about_air = {"air_temperature_c": [rounded(value, 1) for value in air[:, 0]]}
        answer = replace(answer, pv=about | about_air | config.pv.model_dump(mode="json"))
        if method.gcr:
            answer = replace(answer, rows=_about_rows(answer, collector, air, fixed))
    elif method.horizon:
        for row, lost in zip(rows, _shade(collector, own, tilt, each=True), strict=True):
            row["shading_loss_pct"] = rounded(lost, 2)
        for row, setting in zip(answer.schedules, settings, strict=True):
            row["shading_loss_pct"] = rounded(_shade(collector, *setting, each=False)[0], 2)
    if skyline:
        answer = replace(answer, horizon=_about_horizon(answer, collector, skyline, shown))
    if not collector.is_symmetric:
        answer = replace(answer, orientation=best_orientation(collector) | _clock_doubt(record))
    return answer


def _clock_doubt(record: HourlyRecord | None) -> Record:
    if not (record and (late := record.minutes_off_noon)):
        return {}
    doubt = (
        f"The records' clock is in doubt: the light of clear days is centred {abs(late):.0f} "
        f"minutes {'after' if late > 0 else 'before'} solar noon. Unless hills or daily clouds "
        "explain that, the best azimuth and its gain are false"
    )
    warn(f"t{doubt[1:]}. Check the longitude, the zone, and where in its step a stamp stands")
    return {"note": doubt}


def _changed(collector: HourlyCollector, **changes: Any) -> HourlyCollector:
    return HourlyCollector(collector.climate, replace(collector.method, **changes))


def _shade(collector: HourlyCollector, periods: Sequence[Period], tilt: Array, each: bool) -> Array:
    """The irradiation [%] that the skyline takes, in each period or in all together."""
    days = np.array([len(period.days) for period in periods])
    both = [
        one.irradiation(periods, tilt)[:, 0] * days
        for one in (collector, _changed(collector, horizon=None))
    ]
    shaded, clear = both if each else np.sum(both, axis=1, keepdims=True)
    return 100 * (1 - ratio(shaded, clear, np.nan))


def _yield_cells(stages: Array) -> Record:
    found = Yield(*stages)
    losses = {f"{name}_loss_pct": rounded(float(loss), 2) for name, loss in found.losses().items()}
    return {"pv_kwh_per_kwp": rounded(found.delivered.item(), 2)} | losses


def _add_yields(
    answer: SiteAnswer,
    collector: HourlyCollector,
    air: Array,
    shown: tuple[Sequence[Period], Array],
    settings: Sequence[tuple[Sequence[Period], Array]],
) -> None:
    system, schedules = answer.config.pv.system, {row["schedule"]: row for row in answer.schedules}
    if TRACKER in schedules:
        raise AtlasError(f"with PV yield the name {TRACKER!r} is in use; rename your period")
    fixed = np.array(fixed_yield(collector, system, air, *shown))[..., 0]
    tracked = np.array(tracker_yield(collector, system, air, shown[0]))[..., 0]
    for index, row in enumerate([*answer.periods, *answer.days]):
        row |= _yield_cells(fixed[:, index])
        row["tracker_kwh_per_kwp"] = rounded(tracked[-1, index], 2)
    years_tilt = np.full((12, 1), shown[1][list(shown[0]).index(YEAR)])
    all_year = fixed_yield(collector, system, air, shown[0][:12], years_tilt).delivered[:, 0]
    for row, energy in zip(answer.months_at_years_tilt, all_year, strict=True):
        row["pv_kwh_per_kwp"] = rounded(energy, 2)
    for row, setting in zip(answer.schedules, settings, strict=True):
        row |= _yield_cells(np.sum(fixed_yield(collector, system, air, *setting), axis=(1, 2)))

    year = tracked[:, list(shown[0]).index(YEAR)]
    total = Yield(*year).shading
    flat, monthly = (schedules[name]["total_kwh"] for name in (ZERO_TILT.name, "monthly"))
    row = {"schedule": TRACKER, "days": 365, "settings": None}
    row |= energies("total", float(total) * MJ_PER_KWH, 1)
    row |= {"gain_pct": rounded(100 * (total / flat - 1), 2)}
    row |= {"loss_pct": rounded(100 * (1 - total / monthly), 2)}
    answer.schedules.append(row | _yield_cells(year))


def _about_rows(
    answer: SiteAnswer, collector: HourlyCollector, air: Array, fixed: float | None
) -> Record:
    pv, method = answer.config.pv, collector.method
    kwp_per_hectare = _SQUARE_METRES_PER_HECTARE * pv.module_efficiency_pct / 100
    by_cover = {}
    for gcr in sorted({0.0, method.gcr, *_COVERS.tolist()}):
        own = _changed(collector, gcr=gcr)
        tilt = own.best_tilt([YEAR]) if fixed is None else np.full((1, 1), fixed)
        cells = _yield_cells(np.ravel(fixed_yield(own, pv.system, air, [YEAR], tilt)))
        by_cover[gcr] = {
            "gcr": gcr,
            "tilt_deg": rounded(tilt.item(), 2),
            "pv_kwh_per_kwp": cells["pv_kwh_per_kwp"],
            "shading_loss_pct": cells["shading_loss_pct"],
            "pv_mwh_per_ha": rounded(cells["pv_kwh_per_kwp"] * gcr * kwp_per_hectare / 1000, 1),
        }

    def spacing(tilt: float) -> Record:
        pitch = unshaded_pitch(answer.site["lat"], tilt, method.azimuth) or np.nan
        return {"tilt_deg": tilt, "pitch_widths": rounded(pitch, 3), "gcr": rounded(1 / pitch, 3)}

    tilts = dict.fromkeys(by_cover[gcr]["tilt_deg"] for gcr in (method.gcr, 0.0))
    return {
        "gcr": method.gcr,
        "note": MISMATCH_NOTE,
        "unshaded": list(map(spacing, tilts)),
        "by_cover": list(by_cover.values()),
    }


def _about_horizon(
    answer: SiteAnswer, collector: HourlyCollector, skyline: Skyline, shown: Fields
) -> Record:
    assert collector.method.horizon
    lost = _shade(collector, [YEAR], stacked(shown, "tilt", [YEAR]), each=True).item()
    source = next(iter(answer.config.terrain.file), answer.config.solar.horizon)
    return {
        "source": Path(str(source)).name,
        "sky_view": rounded(collector.method.horizon.level_sky, 4),
        "loss_pct": rounded(lost, 2),
        "open_tilt_deg": rounded(_changed(collector, horizon=None).best_tilt([YEAR]).item(), 2),
        "bearing_deg": [rounded(value, 2) for value in skyline.bearing],
        "height_deg": [rounded(value, 2) for value in skyline.height],
    }


def best_orientation(collector: HourlyCollector) -> Record:
    """The year's best tilt and azimuth together: a coarse grid of planes, then a fine one."""
    method = collector.method
    low, high = method.tilt_min, method.tilt_max
    tilt, turn = (low + high) / 2, 0.0
    for tilt_reach, tilt_step, turn_reach, turn_step in ((90, 5, 180, 10), (6, 0.5, 15, 1)):
        tilts = round(tilt) + np.arange(-tilt_reach, tilt_reach + 0.1, tilt_step)
        turns = (turn + np.arange(-turn_reach, turn_reach, turn_step) + 180) % 360 - 180
        # A negative tilt is a positive one turned about, so it is needed only if forced.
        planes = np.meshgrid(np.unique(np.clip(tilts, max(low, min(high, 0)), high)), turns)
        energy = collector.irradiation([YEAR], *(angle.reshape(-1, 1, 1) for angle in planes))
        tilt, turn = (float(angle.ravel()[energy.argmax()]) for angle in planes)
    as_set = collector.irradiation([YEAR], collector.best_tilt([YEAR])).item()
    best = float(energy.max())
    return {
        "tilt_deg": tilt,
        "azimuth_deg": turn if tilt else 0.0,
        **energies("irradiation", best),
        "gain_pct": rounded(max(100 * (ratio(best, np.array(as_set), 1.0).item() - 1), 0), 2),
    }
