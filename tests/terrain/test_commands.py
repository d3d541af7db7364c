"""``atlas build --terrain`` and ``atlas site --terrain``, as they are typed."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import rasterio
import xarray
from rio_cogeo import cog_validate

import atlas
from atlas.errors import AtlasError, AtlasWarning
from atlas.results import gathering
from atlas.terrain import light, sky, tiling
from tests.support import QUICK
from tests.terrain.support import hills, mapped, write_ground

PERIODS = [*(f"{month:02}" for month in range(1, 13)), "annual"]


@pytest.fixture
def dem(tmp_path):
    return write_ground(tmp_path / "Lar valley.tif", hills, crs="EPSG:32639", cell=60, side=70)


def test_the_raster_is_all_that_is_needed(dem, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    status, out, messages = cli(
        "build", "--terrain", dem, "--pv", "--set", "output.formats=geotiff"
    )
    assert status == 0 and f"Built the atlas of Lar valley in {Path('outputs/lar-valley')}" in out
    assert "Slopes reflect nothing" in messages and "fog" in messages
    folder = tmp_path / "outputs/lar-valley"
    monthly = {f"{s}_{p}" for s in ("tilt", "irradiation", "shading_loss") for p in PERIODS}
    yearly = {f"{series}_annual" for series in ("azimuth", "ground", "sun_hours", "pv")}
    assert set(atlas.open_atlas(folder)) == monthly | yearly | {"sky_view", "terrain_edge"}
    assert cog_validate(folder / "geotiff/sky_view.tif")[0]
    with rasterio.open(folder / "geotiff/tilt_12.tif") as layer, rasterio.open(dem) as source:
        assert (layer.crs, layer.shape) == (source.crs, source.shape)
        assert layer.transform.almost_equals(source.transform)
        assert "Hourly model" in layer.tags()["METHOD"]
        assert "valley fog is unknown" in layer.tags()["METHOD"]
    assert json.loads((folder / "manifest.json").read_text("utf-8"))["station_count"] == 31


def test_only_the_layers_asked_for_are_computed(dem, monkeypatch):
    monkeypatch.delattr(light.Block, "best_azimuth")
    monkeypatch.delattr(light.Block, "unshaded")
    assert list(mapped(dem, "tilt_06,sky_view")) == ["tilt_06", "sky_view"]
    monkeypatch.delattr(sky.Skylines, "visible")
    assert list(mapped(dem, "sky_view")) == ["sky_view"]


def test_scratch_files_and_a_cluster_give_the_same(dem, monkeypatch):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr(tiling, "_TILE_CELLS", (32, 32))
    expected = mapped(dem, "*_annual")
    monkeypatch.setattr(gathering, "_MOST_BYTES_IN_MEMORY", 0)
    options = {"n_workers": 1, "dashboard_address": None, "host": "127.0.0.1", "protocol": "tcp"}
    with distributed.LocalCluster(processes=False, **options) as cluster:
        found = mapped(dem, "*_annual", cluster=cluster.scheduler_address)
    xarray.testing.assert_equal(found, expected)


def test_a_region_keeps_the_shade_of_what_lies_around_it(dem):
    whole = mapped(dem, "irradiation_12").irradiation_12
    part = mapped(dem, "irradiation_12", {"region.bounds": [51.995, 35.995, 52.005, 36.005]})
    cells = part.irradiation_12
    assert 200 < cells.count() < 400
    assert np.abs(cells - whole.sel(x=cells.x, y=cells.y, method="nearest").values).max() < 0.05


def test_a_site_takes_its_height_and_skyline_from_the_raster(dem, cli):
    status, out, messages = cli("site", "36, 52", "--terrain", dem, "--format", "json")
    answer = json.loads(out)
    assert status == 0 and "too small for the whole horizon" in messages
    assert answer["site"]["elevation_m"] == pytest.approx(hills(0, 0), abs=2)
    assert "valley fog is unknown" in " ".join(cli("site", "36, 52", "--terrain", dem)[1].split())
    assert answer["horizon"]["source"] == dem.name and answer["horizon"]["loss_pct"] > 0


@pytest.mark.parametrize(
    "settings, message",
    [
        ({"region.place": "Spain"}, "Lar valley.tif holds nothing of Spain"),
        ({"solar.gcr": 0.4}, "a terrain atlas has no rows"),
        ({"solar.model": "ashrae"}, "terrain and the Perez sky need radiation data"),
        ({"output.layers": "gain_yearly"}, "a terrain atlas has no 'gain_yearly'. It has tilt, "),
        ({"output.layers": "pv"}, "Add --pv"),
        ({"terrain.file": "nowhere.tif"}, "nowhere.tif: no such file"),
        ({"terrain.file": [], "output.layers": "sky_view"}, "Add --terrain"),
    ],
)
def test_what_cannot_be_built(dem, settings, message):
    with pytest.raises(AtlasError, match=message):
        mapped(dem, settings=settings)


def test_settings_that_cannot_apply_are_named(dem):
    with pytest.warns(AtlasWarning, match="grid.cell_m will not be used"):
        assert mapped(dem, "sky_view", {"grid.cell_m": 500}).sky_view.shape == (70, 70)
    with pytest.warns(AtlasWarning, match="leaves out wall"):
        mapped(dem, "sky_view", {"surfaces.wall.tilt": 90})


def test_fine_elevation_without_the_flag_says_that_it_casts_no_shade(dem, cli, tmp_path):
    options = ["--set", "region.bounds=51.99,35.99,52.01,36.01", "--resolution", 0.2]
    options += ["--set", "output.formats=geotiff", "--set", "output.layers=tilt_annual"]
    options += ["--out", tmp_path / "out"]
    assert "casts no shade" not in cli("build", *options)[2]
    assert (
        "Lar valley.tif casts no shade"
        in cli("build", *options, "--set", f"region.elevation={dem}")[2]
    )


def test_a_stored_config_may_still_call_a_surface_ground(tmp_path):
    settings = QUICK | {"surfaces.ground.tilt": 0, "output.layers": "ground_annual"}
    atlas.build(out=tmp_path, settings=settings, jobs=1)
    assert atlas.open_atlas(tmp_path).ground_annual.attrs["quantity"] == "surface"


def test_nothing_else_loads_numba(dem, tmp_path):
    script = f"""import sys, atlas
atlas.site(lat=36, lon=52, settings={{"terrain.file": {str(dem)!r}}})
atlas.build(out={str(tmp_path / "out")!r}, settings={QUICK | {"output.layers": "tilt_01"}})
sys.exit("numba" in sys.modules)"""
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode == 0
