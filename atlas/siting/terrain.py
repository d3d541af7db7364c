"""A site's skyline from an elevation raster, on a curved Earth."""

from pathlib import Path
from typing import Any

import numpy as np
import pyproj
from rasterio.enums import Resampling
from rasterio.windows import Window
from scipy.ndimage import map_coordinates

from atlas.arrays import Array
from atlas.errors import AtlasError, warn
from atlas.siting.horizon_files import Skyline
from atlas.spatial.covariates import cells_of, opened

EARTH_RADIUS_M = 6_371_000
EYE_HEIGHT_M = 2.0
REACH_M = 150_000  # from there a summit 3,000 m above the site stands under half a degree high
TRUSTED_CELL_M = 100
_NEAR_M = 10_000
_BEARINGS = np.arange(0.0, 360, 0.5)
_RING_GROWTH = 4
_MOST_SAMPLES_PER_RING = 400
_MOST_CELLS_ACROSS = 2000
_GEOD = pyproj.Geod(ellps="WGS84")


def terrain_skyline(path: Path, lat: float, lon: float) -> Skyline:
    """As seen from 2 m above the raster's own surface. Heights in the raster are metres."""
    with opened(path) as raster:
        ground = _heights(raster, np.array([lat]), np.array([lon])).item()
        if np.isnan(ground):
            raise AtlasError(
                f"{path} has no elevation at {lat:g}, {lon:g}. Name a raster that has, with "
                "--set region.elevation=FILE"
            )
        cell = _cell_size(raster, lat, lon)
        tangent, nearest_gap = np.zeros(len(_BEARINGS)), np.inf
        # Ring by ring, so that a fine raster is read in full only near the site.
        inner = cell
        while inner < REACH_M:
            outer = min(inner * _RING_GROWTH, REACH_M)
            count = min(int(3 * (outer - inner) / cell) + 2, _MOST_SAMPLES_PER_RING)
            distance = np.linspace(inner, outer, count)
            heights = _heights(raster, *_around(lat, lon, _BEARINGS[:, None], distance))
            rise = heights - ground - EYE_HEIGHT_M - distance**2 / (2 * EARTH_RADIUS_M)
            tangent = np.fmax(tangent, np.fmax.reduce(rise / distance, axis=1))
            nearest_gap = distance[np.isnan(heights).any(axis=0)].min(initial=nearest_gap)
            inner = outer
    if cell > TRUSTED_CELL_M:
        warn(
            f"{path.name} has cells of {cell:,.0f} m, too coarse to trust for a horizon: it "
            "flattens ridges and misses near slopes, so the shading is mostly understated. Use a "
            f"raster of {TRUSTED_CELL_M} m or finer in region.elevation, or a horizon file"
        )
    if nearest_gap < _NEAR_M:
        warn(
            f"{path.name} ends, or has no data, {nearest_gap / 1000:.1f} km from the site; what "
            "stands there is missing from the horizon"
        )
    return Skyline(_BEARINGS, np.degrees(np.arctan(tangent)))


def _around(lat: float, lon: float, bearing: Array, distance: Array | float) -> tuple[Array, Array]:
    far_lon, far_lat, _ = _GEOD.fwd(*np.array(np.broadcast_arrays(lon, lat, bearing, distance)))
    return far_lat, far_lon


def _cell_size(raster: Any, lat: float, lon: float) -> float:
    """A cell's longer side [m] at the site."""
    step = 10.0
    row, column = cells_of(raster, *_around(lat, lon, np.array([0, 180, 90, 270]), step))
    return 2 * step / min(np.hypot(row[i] - row[i + 1], column[i] - column[i + 1]) for i in (0, 2))


def _heights(raster: Any, lat: Array, lon: Array) -> Array:
    """Interpolated between the cells' centres; NaN off the raster and next to its gaps."""
    row, column = cells_of(raster, lat, lon)
    inside = (row >= 0) & (row <= raster.height) & (column >= 0) & (column <= raster.width)
    heights = np.full(lat.shape, np.nan)
    if not inside.any():
        return heights
    cells = np.array([row[inside], column[inside]])
    first = np.maximum(cells.min(axis=1).astype(int) - 1, 0)
    size = np.minimum(cells.max(axis=1).astype(int) + 2, raster.shape) - first
    shape = np.minimum(size, _MOST_CELLS_ACROSS)
    block = raster.read(
        1,
        window=Window(*first[::-1], *size[::-1]),
        out_shape=tuple(shape),
        resampling=Resampling.nearest,
        masked=True,
    )
    at = (cells - first[:, None]) * (shape / size)[:, None] - 0.5
    heights[inside] = map_coordinates(
        block.astype(float).filled(np.nan), at, order=1, mode="nearest"
    )
    return heights * raster.scales[0] + raster.offsets[0]
