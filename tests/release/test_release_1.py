"""The two promises, against files that release 0.1.0 (format 1, commit 5df8281) wrote.

Nothing in the folder ``1`` may be changed or written again.
"""

import csv
import hashlib
import json
import shutil
from pathlib import Path

import numpy as np
import pytest
import rasterio
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image

import atlas
from tests.release.surface import PARTS
from tests.support import MONTHS, QUICK

STORED = Path(__file__).parent / "1"
MANIFEST = json.loads((STORED / "atlas" / "manifest.json").read_text("utf-8"))


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(STORED / "atlas", tmp_path / "atlas")


def stored_layer(name):
    with rasterio.open(STORED / "atlas" / "geotiff" / f"{name}.tif") as raster:
        return raster.read(1, masked=True).filled(np.nan)


@pytest.mark.parametrize("part", PARTS)
def test_every_released_name_is_still_there(part):
    released = json.loads((STORED / "surface.json").read_text("utf-8"))[part]
    assert len(released) > 30
    assert sorted(set(released) - set(PARTS[part]())) == []


def test_the_stored_atlas_is_as_the_release_wrote_it():
    for name, digest in MANIFEST["files"].items():
        assert hashlib.sha256((STORED / "atlas" / name).read_bytes()).hexdigest() == digest, name


@pytest.mark.parametrize("source", ["geotiff", "netcdf"])
def test_the_stored_atlas_opens_whole(folder, source):
    if source == "netcdf":
        shutil.rmtree(folder / "geotiff")
    layers = atlas.open_atlas(folder)
    assert list(layers) == list(MANIFEST["layers"])
    for name, layer in layers.items():
        assert_array_equal(layer, stored_layer(name))
        assert layer.attrs == MANIFEST["layers"][name]


@pytest.mark.parametrize(
    ("layer", "flags"),
    [
        ("tilt_01", ["--province", "Qom", "--range", "50,60", "--grayscale"]),
        ("irradiation_annual", ["--unit", "kwh", "--language", "fa", "--no-title"]),
        ("tilt_se_01", ["--title", "Mine"]),
        ("extrapolation", []),
        ("tilt_sheet", []),
    ],
)
def test_the_stored_atlas_redraws(cli, folder, tmp_path, layer, flags):
    out = tmp_path / "map.png"
    size = ("--width", 12.7, "--dpi", 60)
    assert cli("map", layer, "--from", folder, "--out", out, *size, *flags)[0] == 0
    with Image.open(out) as picture:
        assert picture.width == 300
        assert len(picture.convert("RGB").getcolors(2**24)) > 50


def test_the_stored_config_rebuilds_its_atlas_in_place_with_its_own_drift(folder):
    (folder / "notes.txt").write_text("mine")
    built = atlas.build(STORED / "qom.toml", folder, jobs=1)
    assert set(MANIFEST["files"]) <= set(built.manifest["files"])
    assert built.manifest["config"]["kriging"]["drift"] == ["latitude", "elevation"]
    assert built.manifest["grid"] == MANIFEST["grid"]
    assert (folder / "notes.txt").read_text() == "mine"
    assert not list(folder.rglob("*.edited.*"))
    # The shipped stations may improve, so the values need only stay near.
    assert_allclose(atlas.open_atlas(folder).tilt_01, stored_layer("tilt_01"), atol=0.5)


def test_the_config_in_a_stored_manifest_loads_as_it_stands():
    def within(stored, loaded):
        if isinstance(stored, dict):
            return all(within(value, loaded[key]) for key, value in stored.items())
        return stored == loaded

    stored = MANIFEST["config"]
    assert within(stored, atlas.load_config(settings=stored).model_dump(mode="json"))


def test_the_stored_starter_builds(tmp_path):
    built = atlas.build(STORED / "starter" / "atlas.toml", tmp_path, settings=QUICK, jobs=1)
    assert built.manifest["station_count"] == 31
    yazd = atlas.open_atlas(tmp_path).sel(lat=31.9, lon=54.37, method="nearest")
    released = json.loads((STORED / "yazd.json").read_text("utf-8"))["periods"][0]
    assert float(yazd.tilt_01) == pytest.approx(released["tilt_deg"], abs=0.5)


@pytest.mark.parametrize("name", ["network.csv", "starter/stations.csv"])
def test_stored_tables_read_whole(name):
    rows = list(csv.DictReader((STORED / name).read_text("utf-8-sig").splitlines()))
    table = atlas.read_stations(STORED / name)
    assert table.ghi.T.tolist() == [[float(row[f"ghi_mj_{m}"]) for m in MONTHS] for row in rows]
    for read, row in zip(csv.DictReader(table.to_csv().splitlines()), rows, strict=True):
        assert read.items() >= row.items()


def test_a_stations_answer_is_the_released_one():
    released = json.loads((STORED / "yazd.json").read_text("utf-8"))
    settings = {"schedules.adjustments": 2, "stations.file": STORED / "starter" / "stations.csv"}
    answer = atlas.site("Yazd", settings=settings)
    for part in ("periods", "schedules"):
        for row, old in zip(getattr(answer, part), released[part], strict=True):
            assert {key: row[key] for key in old} == pytest.approx(old, abs=0.011)
