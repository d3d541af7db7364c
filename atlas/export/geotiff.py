"""Cloud-optimised GeoTIFFs, written strip by strip."""

import math
import zlib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import rasterio
import rasterio.shutil
import xarray
from rasterio.windows import Window

from atlas.arrays import Array
from atlas.export.product import SOFTWARE, Product
from atlas.export.qgis.styles import write_style
from atlas.progress import track
from atlas.rasters.grid import Grid

NODATA = -9999.0
_LEAST_TILE, _MOST_TILE = 128, 512
_STRIP = 256
_GDAL_CACHE_MB = 64
_STATISTICS = ("minimum", "maximum", "mean", "stddev")


def write(product: Product) -> None:
    tags = {
        "METHOD": product.english.method,
        "CREDITS": " ".join(product.english.full_credits),
        "TIFFTAG_SOFTWARE": SOFTWARE,
        "CALENDAR": product.config.schedules.calendar,
    }
    grid, legends = product.grid, product.legends

    def write_one(name: str) -> str:
        write_geotiff(product.dataset[name], grid, product.path(f"geotiff/{name}.tif"), tags)
        return name

    pool = ThreadPoolExecutor(product.jobs)
    try:
        for name in track(pool.map(write_one, legends), len(legends), "Writing GeoTIFFs"):
            write_style(legends[name], product.path(f"geotiff/{name}.qml"))
    finally:  # no thread may still be writing when a failed build is cleared away
        pool.shutdown(cancel_futures=True)


def filled(layer: xarray.DataArray, rows: slice) -> Array:
    """A layer's rows, with ``NODATA`` in the empty cells."""
    values = layer.variable[rows].values
    return np.where(np.isnan(values), np.float32(NODATA), values)


def _tile_for(grid: Grid) -> int:
    """The longer side, halved until it suits: padding in the last tiles costs as much as data."""
    side = max(grid.height, grid.width, _LEAST_TILE)
    halvings = max(math.ceil(math.log2(side / _MOST_TILE)), 0)
    return 16 * math.ceil(side / 2**halvings / 16)  # TIFF wants multiples of 16


def write_geotiff(layer: xarray.DataArray, grid: Grid, path: Path, tags: dict[str, str]) -> None:
    about = layer.attrs
    strips = grid.strips(_STRIP)
    windows = [Window.from_slices(rows, (0, grid.width)) for rows in strips]
    # The COG driver can only copy, so a plain GeoTIFF comes first.
    plain = path.with_suffix(".plain")
    shape = {"height": grid.height, "width": grid.width, "count": 1, "dtype": "float32"}
    place = {"crs": grid.crs, "transform": grid.transform, "nodata": NODATA}
    written = found = 0
    no_extras = {"GDAL_PAM_ENABLED": "NO", "COG_TMP_COMPRESSION": "NONE"}
    with rasterio.Env(GDAL_CACHEMAX=_GDAL_CACHE_MB * 2**20, **no_extras):
        with rasterio.open(
            plain, "w", "GTiff", tiled=True, BIGTIFF="IF_SAFER", **shape, **place
        ) as out:
            for rows, window in zip(strips, windows, strict=True):
                values = filled(layer, rows)
                out.write(values, 1, window=window)
                written = zlib.crc32(values.data, written)
            out.set_band_description(1, about["long_name"])
            out.set_band_unit(1, about["units"])
            comment = {"COMMENT": about["comment"]} if "comment" in about else {}
            out.update_tags(DATES=about["dates"], **tags, **comment)
            known = _STATISTICS if about["valid_cells"] else ()
            out.update_tags(
                1,
                STATISTICS_VALID_PERCENT=f"{100 * about['valid_cells'] / layer.size:.4g}",
                **{f"STATISTICS_{name.upper()}": repr(about[name]) for name in known},
            )
        rasterio.shutil.copy(
            plain,
            path,
            driver="COG",
            BLOCKSIZE=_tile_for(grid),
            COMPRESS="DEFLATE",
            LEVEL=1,
            PREDICTOR="YES",
            BIGTIFF="IF_SAFER",
            # Averages would bring back the digits that were rounded off, and blur the classes.
            RESAMPLING="NEAREST",
        )
        plain.unlink()
        # GDAL may only log a write that failed for want of space, so the file is read back.
        with rasterio.open(path) as copy:
            for window in windows:
                found = zlib.crc32(copy.read(1, window=window).data, found)
    if found != written:
        raise OSError(f"{path.name} was not written whole")
