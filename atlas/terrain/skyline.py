"""A site's skyline from elevation rasters, on a curved Earth."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pyproj

from atlas.arrays import Array
from atlas.distance import EARTH_RADIUS_KM
from atlas.errors import AtlasError, warn
from atlas.rasters.covariates import (
    ELEVATION,
    IRAN_ELEVATION,
    WORLD_ELEVATION,
    lattice_of,
    own_elevation_at,
    report_height_unit,
    share_covered,
)
from atlas.rasters.stack import files_in
from atlas.solar.shading import Skyline
from atlas.terrain.sea import is_offshore, level_near

EARTH_RADIUS_M = 1000 * EARTH_RADIUS_KM
EYE_HEIGHT_M = 2.0
REACH_M = 150_000  # from there a summit 3,000 m above the site stands under half a degree high
TRUSTED_CELL_M = 100
NEAR_M = 10_000  # within this, ground that is not known may well hide the sun
_BEARINGS = np.arange(0.0, 360)
_RING_GROWTH = 4
_MOST_SAMPLES_PER_RING = 200
_GEOD = pyproj.Geod(ellps="WGS84")


def _heights(files: list[Path], lat: Array, lon: Array) -> Array:
    """From the first file that has one; NaN where none has."""
    heights = np.full(len(lat), np.nan)
    for file in files:
        if (is_lacking := np.isnan(heights)).any():
            heights[is_lacking] = own_elevation_at(lat[is_lacking], lon[is_lacking], file)
    return heights


def height_at(paths: Sequence[Path], lat: float, lon: float, sea_level: float | None) -> float:
    """Of the ground [m], or of the sea above it."""
    files, site = files_in(paths), (np.array([lat]), np.array([lon]))
    ground = _heights(files, *site).item()
    if np.isnan(ground):
        lacking = f"{files[0]} has no" if len(files) == 1 else f"none of {len(files)} tiles has an"
        raise AtlasError(
            f"{lacking} elevation at {lat:g}, {lon:g}. Name a raster that has, with --terrain FILE"
        )
    if sea_level is None and ground < 0 and is_offshore(*site).item():
        sea_level = level_near(lat, lon)
    return ground if sea_level is None else max(ground, sea_level)


def terrain_skyline(
    paths: Path | Sequence[Path], lat: float, lon: float, sea_level: float | None = None
) -> Skyline:
    """As seen from 2 m above the surface of a raster, or of several tiles."""
    files = files_in([paths] if isinstance(paths, Path) else paths)
    site = np.array([lat]), np.array([lon])
    if files == [IRAN_ELEVATION] and not share_covered(IRAN_ELEVATION, *site, ELEVATION):
        files = [WORLD_ELEVATION]  # every config inherits Iran's
    ground = height_at(files, lat, lon, sea_level)
    path = max(files, key=lambda file: share_covered(file, *site, ELEVATION))
    for file in files:
        report_height_unit(file)
    inner = cell = _cell_size(path, lat, lon)
    tangent, nearest_gap = np.zeros(len(_BEARINGS)), np.inf
    while inner < REACH_M:  # ring by ring: near the site every cell counts, far off it need not
        outer = min(inner * _RING_GROWTH, REACH_M)
        count = min(int(3 * (outer - inner) / cell) + 2, _MOST_SAMPLES_PER_RING)
        distance = np.geomspace(inner, outer, count)
        rays = _around(lat, lon, _BEARINGS[:, None], distance)
        heights = _heights(files, *rays).reshape(len(_BEARINGS), count)
        rise = heights - ground - EYE_HEIGHT_M - distance**2 / (2 * EARTH_RADIUS_M)
        tangent = np.fmax(tangent, np.fmax.reduce(rise / distance, axis=1))
        is_gap = np.isnan(heights) & (distance < min(nearest_gap, NEAR_M))
        if is_gap.any():
            is_gap[is_gap] = ~is_offshore(*(angle[is_gap.ravel()] for angle in rays))
            nearest_gap = distance[is_gap.any(axis=0)].min(initial=nearest_gap)
        if np.isnan(heights).all():
            break
        inner = outer
    warn_if_coarse(path.name, cell)
    if nearest_gap < NEAR_M:
        away = f"{nearest_gap / 1000:.1f} km" if nearest_gap >= 1000 else f"{nearest_gap:.0f} m"
        warn(
            f"{path.name} is too small for the whole horizon: it ends, or has no data, {away} from "
            "the site, and what stands beyond is missing"
        )
    return Skyline(_BEARINGS, np.degrees(np.arctan(tangent)))


def is_coarse(cell_m: float) -> bool:
    return round(cell_m) > TRUSTED_CELL_M


def warn_if_coarse(label: str, cell_m: float) -> None:
    if is_coarse(cell_m):
        warn(
            f"{label} has cells of {cell_m:,.0f} m, too coarse to trust for a horizon: it flattens "
            "ridges and misses near slopes, so the shading is mostly understated. Give --terrain a "
            f"raster of {TRUSTED_CELL_M} m or finer"
        )


def _around(lat: float, lon: float, bearing: Array, distance: Array | float) -> tuple[Array, Array]:
    far_lon, far_lat, _ = _GEOD.fwd(*np.array(np.broadcast_arrays(lon, lat, bearing, distance)))
    return far_lat.ravel(), far_lon.ravel()


def _cell_size(path: Path, lat: float, lon: float) -> float:
    """A cell's longer side [m] at the site."""
    step = 10.0
    cross = _around(lat, lon, np.array([0, 180, 90, 270]), step)
    row, column = lattice_of(path, ELEVATION).row_column(*cross)
    return 2 * step / min(np.hypot(row[i] - row[i + 1], column[i] - column[i + 1]) for i in (0, 2))
