"""Runs GRASS GIS (Debian's grass-core) on an elevation raster."""

import math
import resource
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import rasterio
from rasterio.warp import Resampling, calculate_default_transform, reproject


def children_cpu_seconds():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def write_raster(path, heights, crs, transform):
    shape = heights.shape[1], heights.shape[0], 1
    with rasterio.open(path, "w", "GTiff", *shape, crs, transform, "float32", np.nan) as out:
        out.write(heights.astype("float32"), 1)
    return path


def projected(dem):
    """Heights, CRS and transform. r.sun needs metres, so degrees go to UTM at their longer side."""
    with rasterio.open(dem) as raster:
        heights = raster.read(1, masked=True).astype("float32").filled(np.nan)
        if raster.crs.is_projected:
            return heights, raster.crs, raster.transform
        lon, lat = raster.lnglat()
        crs = f"EPSG:{(32601 if lat >= 0 else 32701) + math.floor((lon + 180) / 6)}"
        cell = float(f"{raster.res[1] * 111_200:.1g}")
        transform, width, height = calculate_default_transform(
            raster.crs, crs, raster.width, raster.height, *raster.bounds, resolution=cell
        )
        warped = np.empty((height, width), "float32")
        source = {"src_transform": raster.transform, "src_crs": raster.crs, "src_nodata": np.nan}
        target = {"dst_transform": transform, "dst_crs": crs, "dst_nodata": np.nan}
        reproject(heights, warped, **source, **target, resampling=Resampling.bilinear)
    return warped, crs, transform


class Grass:
    """A project in ``folder``, with the raster as the map ``dem``."""

    def __init__(self, dem, folder):
        if not shutil.which("grass"):
            sys.exit("GRASS GIS is needed: apt-get install grass-core")
        self.folder = Path(folder)
        self._call("-c", dem, "-e", self.folder / "grass")
        self.run("r.in.gdal", input=dem, output="dem")

    def _call(self, *arguments):
        done = subprocess.run(["grass", *map(str, arguments)], capture_output=True, text=True)
        if done.returncode:
            raise RuntimeError(f"grass {arguments} failed:\n{done.stderr}")

    def run(self, module, *flags, **options):
        """The CPU seconds that it took."""
        started, words = children_cpu_seconds(), (f"{k}={v}" for k, v in options.items())
        self._call(self.folder / "grass/PERMANENT", "--exec", module, *flags, *words, "--o", "--q")
        return children_cpu_seconds() - started

    def read(self, name):
        path = self.folder / f"{name}.tif"
        self.run("r.out.gdal", "-cf", input=name, output=path, type="Float32")
        with rasterio.open(path) as raster:
            return raster.read(1, masked=True).filled(np.nan)
