"""A config with its region, rasters and stations read and checked against each other."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np
import shapely
from scipy.spatial import ConvexHull, QhullError

from atlas.arrays import Array
from atlas.climate.area import load_region
from atlas.climate.diffuse_split import DiffuseSplit
from atlas.climate.network import Network
from atlas.climate.sunshine_correction import regionally_corrected
from atlas.config.interpolation import KrigingSettings
from atlas.config.schema import Config
from atlas.errors import AtlasError, note, some_of, suggestion, warn
from atlas.resources import is_shipped
from atlas.solar.geometry import check_latitude
from atlas.spatial import covariates
from atlas.spatial.drift import COORDINATES, Drift, Points
from atlas.spatial.region import Region
from atlas.stations.configured import table_of
from atlas.stations.table import StationTable

OUTSIDE_NETWORK, OUTSIDE_RANGE = 1, 2
_RANGE_MARGIN = 0.01
_ELEVATIONS_AGREE_M = 250


@dataclass(frozen=True)
class Study:
    """``config`` is resolved: its drift, strategy and rasters are those really used.

    ``basis`` names the source of its climate in ``climate.registry``.
    """

    config: Config
    region: Region
    table: StationTable
    points: Points
    split: DiffuseSplit
    basis: str = "stations"

    @property
    def rasters(self) -> dict[str, Path]:
        """Those that the drift uses."""
        drift = self.config.kriging.drift or []
        return {name: path for name, path in rasters_of(self.config).items() if name in drift}

    @property
    def spans_equator(self) -> bool:
        sides = np.concatenate([self.table.lat, self.region.bounds[1::2]])
        return bool(sides.min() < 0 < sides.max())

    def points_at(self, lat: Array, lon: Array, known: dict[str, Array]) -> Points:
        """Covariates that are not ``known`` are read from their rasters."""
        return locate(self.region, self.rasters, lat, lon, known)

    def corrected_table(self, settings: KrigingSettings | None = None) -> StationTable:
        """The stations' values as the atlas uses them."""
        settings = settings or self.config.kriging
        if not settings.sunshine_correction:
            return self.table
        return regionally_corrected(self.table, self.points, settings.correction_drift)

    def network(self, settings: KrigingSettings | None = None) -> Network:
        settings, table = settings or self.config.kriging, self.corrected_table(settings)
        is_erbs = self.config.solar.diffuse == "erbs"
        return Network(
            self.points, self.split.climate(table), table.source == "sunshine", settings, is_erbs
        )

    @cached_property
    def _hull(self) -> Array:
        try:
            return ConvexHull(self.points.km).equations
        except QhullError:  # stations on one line enclose nothing
            return np.array([[0.0, 0.0, 1.0]])

    def extrapolation(self, points: Points) -> Array:
        """The sum of OUTSIDE_NETWORK and OUTSIDE_RANGE where each holds."""
        outside = np.zeros(len(points), bool)
        for east, north, offset in self._hull:
            outside |= east * points.km[:, 0] + north * points.km[:, 1] + offset > 1e-6
        beyond = np.zeros(len(points), bool)
        for name in self.rasters:
            known, values = self.points.covariates[name], points.covariates[name]
            margin = _RANGE_MARGIN * np.ptp(known)
            beyond |= ~((values >= known.min() - margin) & (values <= known.max() + margin))
        return OUTSIDE_NETWORK * outside + OUTSIDE_RANGE * beyond


def rasters_of(config: Config) -> dict[str, Path]:
    elevation = config.region.elevation
    return ({"elevation": elevation} if elevation else {}) | config.region.covariates


def locate(
    region: Region, rasters: dict[str, Path], lat: Array, lon: Array, known: dict[str, Array]
) -> Points:
    sampled = {
        n: covariates.at_points(path, lat, lon) for n, path in rasters.items() if n not in known
    }
    place = {"latitude": lat, "longitude": region.own_longitude(lon)}
    return Points(region.to_km(lon, lat), sampled | known | place)


def load_study(config: Config) -> Study:
    region, area = load_region(config)
    check_latitude(region.bounds[1::2], region.name)
    config = _with_rasters_that_cover(config, region)
    split = DiffuseSplit.of(config.solar)
    if config.solar.is_clear_sky:
        none = np.zeros(0)
        config = _with_kriging(config, drift=[])
        nowhere = locate(region, {}, none, none, {})
        return Study(config, region, StationTable([]), nowhere, split, "clear-sky")

    table = table_of(config, area)[0]
    files = some_of([str(path) for path in config.stations.file])
    if (nearest := region.distance_km(table.lat, table.lon).min()) > max(area.reach_km, 300):
        raise AtlasError(
            f"{files}: the nearest station is {nearest:,.0f} km from {region.name}. Name your "
            "stations in stations.file, or set solar.model = 'ashrae' for a clear-sky atlas"
        )
    split.report(table)
    config = _with_kriging(config, drift=drift_terms(config))
    points = locate(
        region, rasters_of(config), table.lat, table.lon, {"elevation": table.elevation}
    )
    check_drift(points, config.kriging.drift or [], table.names, files)
    if "elevation" in (config.kriging.drift or []):
        _compare_elevations(table, rasters_of(config)["elevation"])
    study = Study(config, region, table, points, split)
    if study.spans_equator and config.kriging.strategy == "results":
        note("Tilt changes sign at the equator and cannot be kriged across it: kriging clearness")
        return replace(study, config=_with_kriging(config, strategy="clearness"))
    return study


def _compare_elevations(table: StationTable, raster: Path) -> None:
    """The drift is fitted to the table's elevations and applied to the raster's."""
    some = table.take(np.arange(0, len(table), len(table) // 100 + 1))
    apart = np.abs(covariates.at_points(raster, some.lat, some.lon) - some.elevation)
    apart = apart[~np.isnan(apart)]
    if apart.size and np.median(apart) > _ELEVATIONS_AGREE_M:
        warn(
            f"the stations' elevations differ from {raster} by {np.median(apart):,.0f} m "
            "(median). Both must be in metres, or the whole map will be off"
        )


def _with_kriging(config: Config, **changes: object) -> Config:
    return config.model_copy(update={"kriging": config.kriging.model_copy(update=changes)})


def _with_rasters_that_cover(config: Config, region: Region) -> Config:
    """Shipped rasters are inherited by every config, and so give way where they do not reach."""
    lon, lat = shapely.get_coordinates(region.outline).T
    kept = {}
    for name, path in rasters_of(config).items():
        if name in COORDINATES:
            raise AtlasError(f"region.covariates: {name!r} is built in; choose another name")
        share = covariates.share_covered(path, lat, lon)
        if share == 1 or (share > 0.5 and not is_shipped(path)):
            kept[name] = path
            if share < 1:
                warn(f"{path} does not cover all of {region.name}; see the extrapolation layer")
        elif not is_shipped(path):
            raise AtlasError(f"{path}: the raster for {name} misses most of {region.name}")
    rasters = {"elevation": kept.pop("elevation", None), "covariates": kept}
    return config.model_copy(update={"region": config.region.model_copy(update=rasters)})


def drift_terms(config: Config) -> list[str]:
    if config.kriging.method == "ordinary":
        return []
    rasters = list(rasters_of(config))
    if config.kriging.drift is None:
        return ["latitude", *rasters]
    for name in config.kriging.drift:
        if name not in (known := [*COORDINATES, *rasters]):
            key = "elevation" if name == "elevation" else f"covariates.{name}"
            raise AtlasError(
                f"kriging.drift: no raster of {name!r} covers the region."
                + (suggestion(name, known) or f" Name one in region.{key}, or drop the term.")
            )
    return list(dict.fromkeys(config.kriging.drift))


def check_drift(points: Points, drift: list[str], names: list[str], files: str) -> None:
    remedy = "shorten kriging.drift, or set kriging.method = 'ordinary'"
    if len(points) < len(drift) + 3:
        raise AtlasError(
            f"{files}: too few stations: {len(points)}, where "
            + (f"a drift in {', '.join(drift)}" if drift else "kriging")
            + f" needs {len(drift) + 3}. Add stations{', ' + remedy if drift else ''}"
        )
    for term in drift:
        if lacking := [names[i] for i in np.flatnonzero(np.isnan(points.covariates[term]))]:
            raise AtlasError(
                f"{files}: no {term} is known at {some_of(lacking)}; give it, {remedy}"
            )
    if idle := [term for term in drift if term not in Drift(points, drift).ranges]:
        raise AtlasError(
            f"{files}: the stations are collinear for the drift: their {idle[0]} is constant or "
            f"follows from the other terms. Add stations, {remedy}"
        )
