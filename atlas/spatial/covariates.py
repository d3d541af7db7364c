"""Covariate rasters, such as elevation, in any CRS. Cells with no data read NaN."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pyproj
import rasterio
from rasterio.enums import Resampling
from rasterio.vrt import WarpedVRT
from rasterio.windows import Window

from atlas.arrays import Array
from atlas.errors import AtlasError
from atlas.limits import check_file
from atlas.spatial.grid import WGS84, Grid


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    check_file(path, most_bytes=np.inf)  # read in windows, so any size will do
    try:
        with rasterio.open(path) as raster:
            if raster.crs is None:
                raise AtlasError(f"{path}: the raster has no CRS")
            yield raster
    except rasterio.errors.RasterioIOError as error:
        raise AtlasError(f"{path}: not a readable raster ({error})") from None


def _cells(raster: Any, lat: Array, lon: Array) -> tuple[Array, Array]:
    x, y = pyproj.Transformer.from_crs(WGS84, raster.crs, always_xy=True).transform(lon, lat)
    if raster.crs.is_geographic:
        x = (x - raster.bounds.left) % 360 + raster.bounds.left
    inverse = ~raster.transform
    return inverse.d * x + inverse.e * y + inverse.f, inverse.a * x + inverse.b * y + inverse.c


def share_covered(path: Path, lat: Array, lon: Array) -> float:
    """The share of the points that lie within the raster's extent."""
    with _opened(path) as raster:
        row, column = _cells(raster, lat, lon)
        return float(
            np.mean(
                (np.minimum(row, column) >= -1)
                & (row <= raster.height + 1)
                & (column <= raster.width + 1)
            )
        )


def at_points(path: Path, lat: Array, lon: Array) -> Array:
    """The value of the cell under each point."""
    values = np.full(len(lat), np.nan)
    with _opened(path) as raster:
        for index, (row, column) in enumerate(zip(*_cells(raster, lat, lon), strict=True)):
            if 0 <= row < raster.height and 0 <= column < raster.width:
                cell = raster.read(1, window=Window(int(column), int(row), 1, 1), masked=True)
                values[index] = cell.astype(float).filled(np.nan)[0, 0]
        return values * raster.scales[0] + raster.offsets[0]


def on_grid(path: Path, grid: Grid) -> Array:
    """Averaged over each cell, or interpolated where the raster is the coarser."""
    with _opened(path) as raster:
        lon, lat = grid.lon_lat(np.array([0, 1]), np.array([0, 1]))
        is_finer = np.hypot(*np.diff(_cells(raster, lat, lon))).item() > 2
        with WarpedVRT(
            raster,
            crs=grid.crs,
            transform=grid.transform,
            width=grid.width,
            height=grid.height,
            resampling=Resampling.average if is_finer else Resampling.bilinear,
            dtype="float32",
            nodata=np.nan,
        ) as warped:
            return warped.read(1).astype(float) * raster.scales[0] + raster.offsets[0]
