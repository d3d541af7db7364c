"""Real QGIS opens what we write. Set QGIS_PYTHON if it is not the system's Python that has it."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest
from numpy.testing import assert_allclose

import atlas
from atlas.export.colours import make_scale
from tests.support import QUICK

pytestmark = pytest.mark.qgis
YAZD, SEA = (54.3675, 31.8972), (51, 38.5)


def in_qgis(source, place, home):
    command = [
        os.environ.get("QGIS_PYTHON", "/usr/bin/python3"),
        Path(__file__).with_name("qgis_inspect.py"),
        source,
        *place,
    ]
    quiet = {"QT_QPA_PLATFORM": "offscreen", "GDAL_PAM_ENABLED": "NO", "HOME": str(home)}
    result = subprocess.run(
        list(map(str, command)), env=os.environ | quiet, capture_output=True, text=True
    )
    assert result.returncode == 0, result.stderr
    return json.loads(result.stdout)


def test_a_moved_project_opens_whole_and_identifies_our_values(built, tmp_path):
    moved = shutil.copytree(built.folder, tmp_path / "پوشه & more")
    stations, provinces, *rasters = layers = in_qgis(moved / "atlas.qgz", YAZD, tmp_path)
    assert all(layer["valid"] and layer["source"].startswith(str(moved)) for layer in layers)
    assert (stations["features"], stations["labelled"], provinces["features"]) == (31, True, 31)
    assert [Path(layer["source"]).stem for layer in rasters if layer["visible"]] == ["tilt_annual"]
    assert (rasters[0]["group"], rasters[0]["name"]) == ("Optimum panel tilt", "January")
    ours = atlas.open_atlas(moved).sel(lon=YAZD[0], lat=YAZD[1], method="nearest").compute()
    assert len(rasters) == len(ours)
    for layer, cell in zip(rasters, ours.values(), strict=True):
        assert (layer["renderer"], layer["nodata"], layer["crs"]) == (
            "singlebandpseudocolor",
            -9999,
            "EPSG:4326",
        )
        assert (layer["value"] or 0) == pytest.approx(float(cell))
        if "colour" in layer:
            scale = make_scale(*(cell.attrs[key] for key in ("quantity", "minimum", "maximum")))
            assert_allclose(layer["colour"], scale.paint(cell.values[None])[0, :3], atol=3)
    assert rasters[0]["value"] == pytest.approx(atlas.site("Yazd").periods[0]["tilt_deg"], abs=1)


def test_a_geotiff_alone_opens_styled_and_the_sea_is_empty(built, tmp_path):
    (layer,) = in_qgis(built.folder / "geotiff" / "irradiation_06.tif", SEA, tmp_path)
    assert (layer["valid"], layer["renderer"], layer["value"]) == (
        True,
        "singlebandpseudocolor",
        None,
    )
    assert all(label.endswith("MJ/m² a day") for label in layer["legend"])


def test_netcdf_opens(built, tmp_path):
    (layer,) = in_qgis(f'NETCDF:"{built.folder / "atlas.nc"}":tilt', YAZD, tmp_path)
    january = atlas.open_atlas(built.folder).tilt_01.sel(lon=YAZD[0], lat=YAZD[1], method="nearest")
    assert (layer["crs"], layer["value"]) == ("EPSG:4326", pytest.approx(float(january)))


def test_persian_project_in_a_projected_crs(tmp_path):
    settings = {"output.formats": ["qgis"], "output.layers": ["tilt_01"], "grid.crs": "EPSG:32639"}
    atlas.build("iran-fa", tmp_path / "out", settings=QUICK | settings)
    *_, layer = in_qgis(tmp_path / "out" / "atlas.qgz", (820e3, 3534e3), tmp_path)
    assert (layer["name"], layer["crs"], layer["visible"]) == ("فروردین", "EPSG:32639", True)
    assert 15 < layer["value"] < 30
