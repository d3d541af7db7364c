"""support/relief.tif: what a terrain atlas's maps show under and over its layers.

Band 1 is the hillshade, from 1 to 255. Band 2 is each cell's
``terrain.gaps.Cover``. Both cover the whole grid, also outside the region.
"""

from pathlib import Path

import numpy as np
import rasterio
from rasterio.windows import Window

from atlas.arrays import Array, chunks
from atlas.errors import AtlasError
from atlas.terrain.tiling import Ground

RELIEF_FILE = "support/relief.tif"
LEVEL_SHADE = 181
_GDAL_CACHE_MB = 64
_ROWS_AT_ONCE = 256


def write_relief(ground: Ground, path: Path) -> None:
    grid = ground.grid
    shape = {"height": grid.height, "width": grid.width, "count": 2, "dtype": "uint8"}
    place = {"crs": grid.crs, "transform": grid.transform}
    form = {"tiled": True, "compress": "deflate", "zlevel": 1, "interleave": "band"}
    with (
        rasterio.Env(GDAL_CACHEMAX=_GDAL_CACHE_MB * 2**20),
        rasterio.open(path, "w", "GTiff", **shape, **place, **form) as out,
    ):
        out.descriptions = "hillshade", "cover"
        for window in ground.windows():
            shade = np.rint(1 + 254 * ground.hillshade(window)).astype("uint8")
            out.write(np.array([shade, ground.cover(window)]), window=Window.from_slices(*window))


def read_relief(path: Path, window: tuple[slice, slice]) -> Array:
    """(2, rows, columns). The window's slices may have a step."""
    rows, columns = window
    kept, across = range(rows.start, rows.stop, rows.step), (columns.start, columns.stop)
    runs = (kept[some] for some in chunks(len(kept), _ROWS_AT_ONCE))
    try:
        with rasterio.Env(GDAL_CACHEMAX=_GDAL_CACHE_MB * 2**20), rasterio.open(path) as file:
            strips = (file.read(window=((run[0], run[-1] + 1), across)) for run in runs)
            return np.hstack([strip[:, :: rows.step, :: columns.step].copy() for strip in strips])
    except OSError as error:
        raise AtlasError(f"{path}: missing or damaged; build again ({error})") from None
