import numpy as np
import pytest
import rasterio
from affine import Affine
from numpy.testing import assert_allclose

import atlas
from tests.support import HEADER, QUICK, top_of_air, write_rows

pytestmark = pytest.mark.filterwarnings("ignore:.*reanalysis")


def haze(lat, lon):
    """A pattern that turns through the year, so that no month resembles January."""
    turn = np.arange(12).reshape(12, *[1] * np.ndim(lat)) * np.pi / 6
    return np.sin(np.radians(20 * (lon * np.cos(turn) + lat * np.sin(turn))))


def test_each_month_takes_its_own_band(tmp_path):
    lat, lon = np.meshgrid(41.95 - np.arange(190) / 10, 42.05 + np.arange(240) / 10, indexing="ij")
    place = {"crs": "EPSG:4326", "transform": Affine(0.1, 0, 42, 0, -0.1, 42), "dtype": "float32"}
    with rasterio.open(tmp_path / "haze.tif", "w", "GTiff", 240, 190, 12, **place) as raster:
        raster.write(haze(lat, lon).astype("float32"))
    stations = np.random.default_rng(0).uniform([27, 46], [38, 61], (12, 2)).round(2)
    rows = [
        [f"S{i}", y, x, 900, *(0.6 - 0.04 * haze(y, x)) * top_of_air(y)]
        for i, (y, x) in enumerate(stations)
    ]
    settings = QUICK | {
        "stations.file": write_rows(tmp_path / "t.csv", [HEADER, *rows]),
        "stations.far": "use",
        "region.covariates.haze": tmp_path / "haze.tif",
        "kriging.drift": ["haze"],
        "output.layers": ["clearness"],
    }
    for strategy in ("results", "clearness"):
        atlas.build(out=tmp_path / "out", settings=settings | {"kriging.strategy": strategy})
        cell = atlas.open_atlas(tmp_path / "out").sel(lat=33.2, lon=55.2, method="nearest")
        found = [float(cell[f"clearness_{month:02d}"]) for month in range(1, 13)]
        assert_allclose(found, 0.6 - 0.04 * haze(float(cell.lat), float(cell.lon)), atol=1.5e-3)
