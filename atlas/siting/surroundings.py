"""The study that serves a point: the config's own in its region, and elsewhere one around it."""

from dataclasses import replace

import numpy as np
import shapely

from atlas.climate.study import Study
from atlas.config.schema import Config
from atlas.errors import AtlasError, warn
from atlas.inputs import (
    COAST_TOLERANCE_KM,
    FARTHEST_USED_KM,
    NEAR_KM,
    load_region,
    load_study,
    on_shared_plane,
    study_around,
    with_elevation_for_kriging,
)
from atlas.places.region import Province, Region
from atlas.places.towns import land_at
from atlas.rasters import covariates
from atlas.resources import is_shipped
from atlas.stations.intake import table_of
from atlas.stations.table import StationTable

_SPOT_DEGREES = 0.01

Key = tuple[float, ...]


def _spot(lat: float, lon: float) -> Region:
    shape = shapely.Point(lon, lat).buffer(_SPOT_DEGREES, 1)
    return on_shared_plane(Region("the site", "", [Province("", "", shape)]))


class Surroundings:
    """Points with one key get the same numbers from one study, so a list needs only a few.

    Finding which points are alike reads the stations, so it is done only if ``is_shared``.
    """

    def __init__(self, config: Config, is_shared: bool = False) -> None:
        self.config, self.is_shared = config, is_shared
        self.region, self.area = load_region(config)
        self._spots: dict[Key, tuple[float, float]] = {}
        self._studies: dict[Key, Study] = {}
        self._stations = StationTable([])
        if is_shared and config.stations.file:
            self._stations = table_of(config, replace(self.area, far="use"))[0]

    def _away(self, lat: float, lon: float) -> float:
        if shapely.intersects_xy(
            self.region.outline, self.region.own_longitude(np.array(lon)), lat
        ):
            return 0.0
        return float(self.region.distance_km(np.array([lat]), np.array([lon]))[0])

    def key(self, lat: float, lon: float, is_land: bool = False) -> Key:
        """Raises for a point that has no climate."""
        config, region = self.config, self.region
        if (away := self._away(lat, lon)) <= COAST_TOLERANCE_KM:
            return ()
        is_swapped = abs(lon) <= 90 and shapely.intersects_xy(region.outline, lat, lon)
        land = None if is_land else land_at(lat, lon)
        if not (is_land or land) or not config.background.file:
            cause = "not on land" if config.background.file else "background.file names nothing"
            advice = "Give your own data with --ghi, or use --clear-sky"
            raise AtlasError(
                f"latitude {lat:g}, longitude {lon:g} is {away:,.0f} km outside {region.name}, and "
                f"{cause}. {'The two look swapped' if is_swapped else advice}"
            )
        if is_swapped and land:
            warn(f"this point is in {land.country.name}; swapped, it would be in {region.name}")
        key = self._likeness(lat, lon) if self.is_shared else (lat, lon)
        self._spots.setdefault(key, (lat, lon))
        return key

    def _likeness(self, lat: float, lon: float) -> Key:
        """All that :func:`load_study` decides by the place."""
        config, table, spot = self.config, self._stations, _spot(lat, lon)
        rasters = [config.region.elevation, *config.region.covariates.values()]
        if not all(map(is_shipped, filter(None, [*rasters, *config.background.file]))):
            return lat, lon  # the user's rasters are read and judged around each point
        nearest = spot.distance_km(table.lat, table.lon).min() if len(table) else np.inf
        is_inherited = all(map(is_shipped, config.stations.file))
        reach = max(self.area.reach_km, NEAR_KM)
        if nearest > FARTHEST_USED_KM or (is_inherited and nearest > reach):
            return (np.inf,)
        lons, lats = shapely.get_coordinates(spot.outline).T
        covered = (
            covariates.share_covered(path, lats, lons) == 1 for path in filter(None, rasters)
        )
        return *(spot.plane_centre or ()), nearest > reach, *covered

    def study(self, key: Key) -> Study:
        if key not in self._studies:
            self._studies[key] = self._around(*self._spots[key]) if key else self._in_region()
        return self._studies[key]

    def _in_region(self) -> Study:
        config = with_elevation_for_kriging(self.config, self.region, self.region.name)
        return load_study(config, (self.region, self.area))

    def _around(self, lat: float, lon: float) -> Study:
        return study_around(self.config, _spot(lat, lon), self.area)
