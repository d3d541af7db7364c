"""Where a site's climate comes from: a station, the kriged network, or the user."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from atlas.climate.diffuse_split import DiffuseSplit
from atlas.climate.source import Estimate
from atlas.config.loading import load_config
from atlas.config.schema import Config
from atlas.errors import AtlasError, some_of, suggestion, warn
from atlas.solar.alsadi import ALSADI_LATITUDES
from atlas.solar.climate import Climate, Cloudless
from atlas.solar.geometry import MJ_PER_KWH, check_latitude, monthly_extraterrestrial
from atlas.stations.configured import table_of
from atlas.stations.normals import DARKEST_YEAR
from atlas.stations.sunshine import is_calibrated
from atlas.stations.table import Station, StationTable
from atlas.strings import name_key, rounded

_COAST_TOLERANCE_KM = 3


@dataclass(frozen=True)
class Place:
    about: dict[str, Any]
    estimate: Estimate


def describe(lat: float, lon: float | None, basis: str, **more: Any) -> dict[str, Any]:
    return {"name": "", "name_fa": "", "lat": lat, "lon": lon, "basis": basis} | more


def under_clear_sky(config: Config, about: dict[str, Any]) -> Place:
    lat, (low, high) = about["lat"], ALSADI_LATITUDES
    check_latitude(lat, "the site")
    if config.solar.model == "alsadi" and not low <= abs(lat) <= high:
        warn(f"Alsadi's polynomials are meant for latitudes {low:g}° to {high:g}°; try 'ashrae'")
    return Place(about | {"basis": "clear-sky"}, Estimate(Cloudless(np.array([lat]))))


def _corrected(config: Config, alone: StationTable) -> StationTable:
    """A sunshine station gets the regional correction that the atlas gives it."""
    if not (config.kriging.sunshine_correction and is_calibrated(alone)[0]):
        return alone
    from atlas.climate.area import load_region
    from atlas.climate.study import locate
    from atlas.climate.sunshine_correction import regionally_corrected

    region, area = load_region(config)
    table = StationTable([*alone, *table_of(config, area)[0]])
    points = locate(region, {}, table.lat, table.lon, {})
    return regionally_corrected(table, points, config.kriging.correction_drift).take(np.array([0]))


def _at_station(config: Config, table: StationTable, index: int) -> Place:
    station, split = table.stations[index], DiffuseSplit.of(config.solar)
    about = describe(
        station.lat, station.lon, station.source, name=station.name, name_fa=station.name_fa
    )
    about |= {key: station.details[key] for key in ("station", "years") if key in station.details}
    if config.solar.is_clear_sky:
        return under_clear_sky(config, about)
    alone = _corrected(config, table.take(np.array([index])))
    split = replace(split, data=split.data or table)
    split.report(alone)
    climate = split.climate(alone)
    if "ghi_by_day" in station.values and config.solar.diffuse == "erbs-daily":
        ghi, dhi = (station.values[f"{q}_by_day"][:, None] for q in ("ghi", "dhi_erbs_daily"))
        climate = Climate(climate.lat, ghi, dhi)
    return Place(about, Estimate(climate))


def named(config: Config, name: str | None) -> Place:
    """``name`` may be None if the config has one station only."""
    known: list[str] = []
    lookups = (load_config(config, {"stations.file": [file]}) for file in config.stations.lookup)
    for source in (config, *lookups):
        table = table_of(source)[0]
        if name is None and len(table) > 1:
            raise AtlasError(f"name one of the {len(table)} stations: {some_of(table.names)}")
        for index, station in enumerate(table):
            names = [
                n for n in (station.name, station.name_fa, station.details.get("station")) if n
            ]
            if name is None or name_key(name) in map(
                name_key, names[: 2 + (station.source != "interpolated")]
            ):
                return _at_station(config, table, index)
            known += filter(None, (station.name, station.name_fa))
    hint = suggestion(name or "", known) or f" There are {some_of(known[::2])}."
    raise AtlasError(f"no station is called {name!r}.{hint} For other places give --lat and --lon")


def given(
    config: Config,
    lat: float,
    lon: float | None,
    ghi: Sequence[float],
    dhi: Sequence[float] | None,
    unit: str,
) -> Place:
    factor, top = MJ_PER_KWH if unit == "kwh" else 1, monthly_extraterrestrial(lat)
    values = {}
    for quantity, numbers in {"ghi": ghi, "dhi": dhi}.items():
        if numbers is not None and len(numbers) != 12:
            raise AtlasError(f"{quantity} needs twelve values, January first, not {len(numbers)}")
        if numbers is not None:
            values[quantity] = factor * np.array(numbers, float)
    total = values["ghi"]
    problems = [
        f"ghi, month {month + 1}: {total[month]:g} MJ/m² a day is not between 0 and the "
        f"extraterrestrial {top[month]:.1f} at latitude {lat:g}°"
        for month in np.flatnonzero(~((total > 0) & (total < top)))
    ]
    if not problems and (clearness := np.mean(total / top)) < DARKEST_YEAR:
        problems.append(
            f"ghi: a clearness of {clearness:.2f} is darker than any climate; for values in "
            "kWh/m² a day add --ghi-unit kwh"
        )
    if dhi is not None and not np.all((values["dhi"] > 0) & (values["dhi"] <= total)):
        problems.append("dhi must lie between 0 and ghi in every month")
    if problems:
        raise AtlasError(*problems)
    place = _at_station(
        config, StationTable([Station("the site", lat, lon or 0.0, np.nan, values)]), 0
    )
    return replace(place, about=describe(lat, lon, "given"))


def between_stations(config: Config, lat: float, lon: float, elevation: float | None) -> Place:
    from atlas.climate.registry import source_of
    from atlas.climate.study import OUTSIDE_NETWORK, OUTSIDE_RANGE, load_study

    study, at = load_study(config), (np.array([lat]), np.array([lon]))
    if (away := study.region.distance_km(*at)[0]) > _COAST_TOLERANCE_KM:
        is_swapped = abs(lon) <= 90 and study.region.distance_km(at[1], at[0])[0] == 0
        raise AtlasError(
            f"latitude {lat:g}, longitude {lon:g} is {away:,.0f} km outside {study.region.name}. "
            + (
                "The two look swapped"
                if is_swapped
                else "Give your own data with --ghi, or use --clear-sky"
            )
        )
    point = study.points_at(*at, {} if elevation is None else {"elevation": np.array([elevation])})
    flags = int(study.extrapolation(point)[0])
    reasons = {
        OUTSIDE_NETWORK: "outside the station network",
        OUTSIDE_RANGE: "on terrain beyond the stations' range",
    }
    if flags:
        where = " and ".join(text for flag, text in reasons.items() if flags & flag)
        warn(f"extrapolated: the site is {where}")
    height = point.covariates.get("elevation", [np.nan])[0]
    about = describe(lat, lon, "kriged", stations=len(study.table), extrapolated=bool(flags))
    about |= {} if np.isnan(height) else {"elevation_m": rounded(height, 0)}
    return Place(about, source_of(study).at(point))
