"""support/relief.tif: what a terrain atlas's maps show under and over its layers.

Band 1 is the hillshade, from 1 to 255, and 181 on level ground. Band 2 is each cell's
``terrain.gaps.Cover``. Both cover the whole grid, also outside the region.
"""

from pathlib import Path

import numpy as np
import rasterio
from rasterio.windows import Window

from atlas.terrain.ground import Ground

RELIEF_FILE = "support/relief.tif"
_GDAL_CACHE_MB = 64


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
