"""``atlas build --terrain`` beside GRASS r.sun, and on ten times the cells.

``TERRAIN=N44W072.hgt`` names the raster. Without it, made-up mountains of that size serve.
"""

import os
import tempfile
from pathlib import Path

import numpy as np
import rasterio

from atlas.solar.geometry import MEAN_DAYS
from benchmarks import measure
from benchmarks.cases import ATLAS
from benchmarks.grass import Grass, children_cpu_seconds, projected, write_raster

_HEADLINE = ("--set", "output.layers=tilt,irradiation,sky_view", "--set", "output.formats=geotiff")
_SIDE = 1201


def _raster(folder):
    if "TERRAIN" in os.environ:
        return Path(os.environ["TERRAIN"])
    noise = np.fft.rfft2(np.random.default_rng(0).normal(size=(_SIDE, _SIDE)))
    frequency = np.hypot(np.fft.fftfreq(_SIDE)[:, None], np.fft.rfftfreq(_SIDE))
    heights = np.fft.irfft2(noise / (frequency + 0.005) ** 2.2, (_SIDE, _SIDE))
    heights = 300 + 1600 * (heights - heights.min()) / np.ptp(heights)
    corner = rasterio.Affine(1 / 1200, 0, -72, 0, -1 / 1200, 45)
    return write_raster(folder / "made_up.tif", heights, "EPSG:4326", corner)


def _build(dem, folder, *options):
    """Its cost, with CPU seconds in place of wall time; and its wall time."""
    started = children_cpu_seconds()
    cost = measure.command(ATLAS, "build", "--terrain", dem, "--out", folder / "atlas", *options)
    return cost._replace(seconds=children_cpu_seconds() - started), cost.seconds


def beside_grass():
    """r.sun has its defaults. Ours runs after every third day, so a slow spell hits both."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        dem = _raster(folder)
        grass = Grass(write_raster(folder / "utm.tif", *projected(dem)), folder)
        grass.run("r.slope.aspect", elevation="dem", slope="slope", aspect="aspect")
        maps = {"elevation": "dem", "slope": "slope", "aspect": "aspect", "glob_rad": "out"}
        _build(dem, folder, *_HEADLINE)  # the first run of an installation compiles the kernels
        theirs, ours = 0.0, []
        for days in MEAN_DAYS.reshape(-1, 3):
            theirs += sum(grass.run("r.sun", **maps, day=day, nprocs=1) for day in days)
            ours.append(_build(dem, folder, *_HEADLINE, "--jobs", 1)[0])
    mean = measure.Cost(*np.mean(ours, axis=0))
    work = "Terrain, CPU time against r.sun's twelve days"
    return [measure.speed_up(work, mean, measure.Cost(theirs, 0), 20)]


def scale():
    """The larger raster is the smaller, mirrored."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        with rasterio.open(dem := _raster(folder)) as raster:
            more = [(0, round(size * (10**0.5 - 1))) for size in raster.shape]
            heights = np.pad(
                raster.read(1, masked=True).astype(float).filled(np.nan), more, "reflect"
            )
            large = write_raster(folder / "large.tif", heights, raster.crs, raster.transform)
        (one, wall), (ten, wall_of_ten) = (_build(d, folder, *_HEADLINE) for d in (dem, large))
        everything, wall_of_all = _build(dem, folder)
    times, is_small = ten.seconds / one.seconds, ten.megabytes < 2000
    return [
        measure.Result(
            "Terrain, CPU time on all cores", f"{wall:.0f} s of wall time", "", None, one
        ),
        measure.Result(
            "Terrain, ten times the cells",
            f"{times:.1f}× the CPU time; {wall_of_ten:.0f} s of wall time",
            "12×, 2 GB",
            times <= 12 and is_small,
            ten,
            one,
        ),
        measure.Result(
            "Terrain, every output", f"{wall_of_all:.0f} s of wall time", "", None, everything
        ),
    ]
