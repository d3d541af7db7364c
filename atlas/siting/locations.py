"""Where a site's climate comes from: a station, a town, any point on land, or the user."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from atlas.climate.diffuse_split import DiffuseSplit
from atlas.climate.plausibility import warn_of_implausible_stations
from atlas.climate.source import Estimate
from atlas.config.loading import load_config, without_stated
from atlas.config.read_options import DECLARED
from atlas.config.schema import Config
from atlas.errors import AtlasError, some_of, warn
from atlas.resources import is_shipped
from atlas.solar.clearsky import ALSADI_LATITUDES
from atlas.solar.geometry import MJ_PER_KWH, check_latitude, monthly_extraterrestrial
from atlas.solar.weather import DARK_MONTH_MJ, Climate, Cloudless, is_possible
from atlas.stations.intake import table_of
from atlas.stations.screens import DARKEST_YEAR
from atlas.stations.sunshine import is_calibrated
from atlas.stations.table import Station, StationTable
from atlas.strings import name_key, rounded

if TYPE_CHECKING:
    from atlas.climate.study import Study


@dataclass(frozen=True)
class Location:
    """``station`` is known at a station, and ``study`` between stations. ``elevation`` is in m."""

    about: dict[str, Any]
    estimate: Estimate
    elevation: float = np.nan
    station: Station | None = None
    study: "Study | None" = None


def about_site(lat: float, lon: float | None, basis: str, **more: Any) -> dict[str, Any]:
    return {"name": "", "name_fa": "", "lat": lat, "lon": lon, "basis": basis} | more


def needs_air(config: Config) -> bool:
    """Whether the answer has snow or a PV yield, whose temperature depends on the elevation."""
    return config.pv.enabled or bool(config.solar.gcr) or config.solar.snow


def under_clear_sky(config: Config, about: dict[str, Any]) -> Location:
    lat, (low, high) = about["lat"], ALSADI_LATITUDES
    check_latitude(lat, "the site")
    if config.solar.model == "alsadi" and not low <= abs(lat) <= high:
        warn(f"Alsadi's polynomials are meant for latitudes {low:g}° to {high:g}°; try 'ashrae'")
    return Location(about | {"basis": "clear-sky"}, Estimate(Cloudless(np.array([lat]))))


def _corrected(config: Config, alone: StationTable) -> StationTable:
    """A sunshine station gets the regional correction that the atlas gives it."""
    if not (config.kriging.sunshine_correction and is_calibrated(alone)[0]):
        return alone
    from atlas.climate.study import sampled_points
    from atlas.climate.sunshine_correction import regionally_corrected
    from atlas.inputs import load_region

    region, area = load_region(config)
    table = StationTable([*alone, *table_of(config, area)[0]])
    points = sampled_points(region, {}, table.lat, table.lon, {})
    return regionally_corrected(table, points, config.kriging.correction_drift).take(np.array([0]))


def _at_station(config: Config, table: StationTable, index: int) -> Location:
    station, split = table.stations[index], DiffuseSplit.of(config.solar)
    about = about_site(
        station.lat, station.lon, station.source, name=station.name, name_fa=station.name_fa
    )
    about |= {key: station.details[key] for key in ("station", "years") if key in station.details}
    if config.solar.is_clear_sky:
        return under_clear_sky(config, about)
    about |= {} if np.isnan(station.elevation) else {"elevation_m": rounded(station.elevation, 0)}
    alone = _corrected(config, table.take(np.array([index])))
    split = replace(split, data=split.data or table)
    split.report(alone)
    climate = split.climate(alone)
    if "ghi_by_day" in station.values and config.solar.diffuse == "erbs-daily":
        ghi, dhi = (station.values[f"{q}_by_day"][:, None] for q in ("ghi", "dhi_erbs_daily"))
        climate = Climate(climate.lat, ghi, dhi)
    return Location(about, Estimate(climate), station.elevation, station)


class StationsByName:
    """A config's stations, then those of its lookup tables, each read when it is first needed.

    ``names`` are those read so far.
    """

    def __init__(self, config: Config) -> None:
        self.config, self.names = config, list[str]()
        self._unread = [config.stations.file, *([file] for file in config.stations.lookup)]
        self._unread *= bool(config.stations.file)
        self._known: dict[str | None, tuple[StationTable, int, bool]] = {}

    def _read_next(self, name: str | None) -> None:
        files, source = self._unread[0], self.config
        if files != source.stations.file:
            # The options for reading were meant for the config's own stations.
            source = without_stated(source, [f"stations.{key}" for key in DECLARED])
            source = load_config(source, {"stations.file": files})
        table, is_users = table_of(source)[0], not all(map(is_shipped, files))
        if name is None and len(table) > 1:
            raise AtlasError(f"name one of the {len(table)} stations: {some_of(table.names)}")
        del self._unread[0]
        for index, station in enumerate(table):
            own = [station.name, station.name_fa]
            origin = [station.details.get("station", "")] * (station.source != "interpolated")
            for key in (None, *map(name_key, filter(None, own + origin))):
                self._known.setdefault(key, (table, index, is_users))
            self.names += filter(None, own)

    def read_all(self) -> None:
        while self._unread:
            self._read_next("")

    def find(self, name: str | None) -> Location | None:
        """``name`` may be None if the config has one station only."""
        key = name and name_key(name)
        while key not in self._known and self._unread:
            self._read_next(name)
        if key not in self._known:
            return None
        table, index, is_users = self._known[key]
        if is_users:
            warn_of_implausible_stations(table.take(np.array([index])))
        return _at_station(self.config, table, index)


def given(
    config: Config,
    lat: float,
    lon: float | None,
    ghi: Sequence[float],
    dhi: Sequence[float] | None,
    unit: str,
) -> Location:
    factor, ghi_extra = MJ_PER_KWH if unit == "kwh" else 1, monthly_extraterrestrial(lat)
    values = {}
    for quantity, numbers in {"ghi": ghi, "dhi": dhi}.items():
        if numbers is not None and len(numbers) != 12:
            raise AtlasError(f"{quantity} needs twelve values, January first, not {len(numbers)}")
        if numbers is not None:
            values[quantity] = factor * np.array(numbers, float)
    total, is_lit = values["ghi"], ghi_extra >= DARK_MONTH_MJ
    problems = [
        f"ghi, month {month + 1}: {total[month]:g} MJ/m² a day is not between 0 and the "
        f"extraterrestrial {ghi_extra[month]:.1f} at latitude {lat:g}°"
        for month in np.flatnonzero(~is_possible(total, ghi_extra))
    ]
    if not problems and (clearness := np.mean(total[is_lit] / ghi_extra[is_lit])) < DARKEST_YEAR:
        problems.append(
            f"ghi: a clearness of {clearness:.2f} is darker than any climate; for values in "
            "kWh/m² a day add --ghi-unit kwh"
        )
    if dhi is not None and not np.all(((values["dhi"] > 0) | ~is_lit) & (values["dhi"] <= total)):
        problems.append("dhi must lie between 0 and ghi in every month")
    if problems:
        raise AtlasError(*problems)
    table = StationTable([Station("the site", lat, lon or 0.0, np.nan, values)])
    if lon is not None:
        warn_of_implausible_stations(table)
    return Location(about_site(lat, lon, "given"), _at_station(config, table, 0).estimate)
