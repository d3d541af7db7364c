"""The two promises, against files that each release wrote. None of them may be written again.

The folder ``1`` is from release 0.1.0 (commit 5df8281), and ``0.2.0`` from commit a4ad386. The
release ``c181d68`` also calls itself 0.2.0, so its folder has its commit's name. All have format 1.
"""

import csv
import hashlib
import io
import json
import shutil
from pathlib import Path

import numpy as np
import pandas
import pytest
import rasterio
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image

import atlas
from tests.release.surface import PARTS
from tests.support import MONTHS, QUICK

RELEASES = [Path(__file__).parent / name for name in ("1", "0.2.0", "c181d68")]
FIRST, SECOND, THIRD = RELEASES
every_release = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


def stored(path):
    return json.loads(path.read_text("utf-8"))


def manifest_of(release):
    return stored(release / "atlas" / "manifest.json")


@pytest.fixture
def folder(release, tmp_path):
    return shutil.copytree(release / "atlas", tmp_path / "atlas")


def stored_layer(release, name):
    with rasterio.open(release / "atlas" / "geotiff" / f"{name}.tif") as raster:
        return raster.read(1, masked=True).filled(np.nan)


@pytest.mark.filterwarnings("ignore::atlas.AtlasWarning")
@pytest.mark.parametrize("part", PARTS)
def test_every_released_name_is_still_there(part):
    present = set(PARTS[part]())
    for release in RELEASES:
        released = stored(release / "surface.json")[part]
        assert len(released) > 30
        assert sorted(set(released) - present) == []


@every_release
def test_the_stored_atlas_is_as_the_release_wrote_it(release):
    for name, digest in manifest_of(release)["files"].items():
        assert hashlib.sha256((release / "atlas" / name).read_bytes()).hexdigest() == digest, name


@every_release
@pytest.mark.parametrize("source", ["geotiff", "netcdf"])
def test_the_stored_atlas_opens_whole(release, folder, source):
    if source == "netcdf":
        shutil.rmtree(folder / "geotiff")
    layers, described = atlas.open_atlas(folder), manifest_of(release)["layers"]
    assert list(layers) == list(described)
    for name, layer in layers.items():
        assert_array_equal(layer, stored_layer(release, name))
        assert layer.attrs == described[name]


@pytest.mark.parametrize(
    ("release", "layer", "flags"),
    [
        (FIRST, "tilt_01", ["--province", "Qom", "--range", "50,60", "--grayscale"]),
        (FIRST, "irradiation_annual", ["--unit", "kwh", "--language", "fa", "--no-title"]),
        (FIRST, "tilt_se_01", ["--title", "Mine"]),
        (FIRST, "extrapolation", []),
        (FIRST, "tilt_sheet", []),
        (SECOND, "pv_annual", ["--language", "fa"]),
        (SECOND, "pv_sheet", []),
        (THIRD, "shading_loss_12", []),
        (THIRD, "tilt_12", ["--language", "fa"]),
    ],
)
def test_the_stored_atlas_redraws(cli, folder, tmp_path, layer, flags):
    out = tmp_path / "map.png"
    size = ("--width", 12.7, "--dpi", 60)
    assert cli("map", layer, "--from", folder, "--out", out, *size, *flags)[0] == 0
    with Image.open(out) as picture:
        assert picture.width == 300
        assert len(picture.convert("RGB").getcolors(2**24)) > 50


@pytest.mark.parametrize(("release", "config"), [(FIRST, "qom.toml"), (SECOND, "qom-pv.toml")])
def test_the_stored_config_rebuilds_its_atlas_in_place(release, config, folder):
    (folder / "notes.txt").write_text("mine")
    built, before = atlas.build(release / config, folder, jobs=1), manifest_of(release)
    assert set(before["files"]) <= set(built.manifest["files"])
    assert built.manifest["config"]["kriging"]["drift"] == before["config"]["kriging"]["drift"]
    assert built.manifest["grid"] == before["grid"]
    assert (folder / "notes.txt").read_text() == "mine"
    assert not list(folder.rglob("*.edited.*"))
    # The shipped stations and background may improve, so the values need only stay near.
    layers = atlas.open_atlas(folder)
    assert_allclose(layers.tilt_01, stored_layer(release, "tilt_01"), atol=0.7)
    if release == SECOND:
        assert_allclose(layers.pv_annual, stored_layer(release, "pv_annual"), rtol=0.03)


@pytest.mark.parametrize("release", [THIRD])
def test_the_stored_terrain_config_rebuilds_its_atlas_in_place(
    release, folder, without_cross_validation
):
    with pytest.warns(atlas.AtlasWarning, match="no usable height in 1 of 576 cells"):
        built = atlas.build(release / "hill.toml", folder, jobs=1)
    before = manifest_of(release)
    assert set(before["files"]) - set(built.manifest["files"]) == {"tables/cross_validation.csv"}
    assert built.manifest["grid"] == before["grid"]
    assert not list(folder.rglob("*.edited.*"))
    layers = atlas.open_atlas(folder)
    assert_allclose(layers.sky_view, stored_layer(release, "sky_view"), atol=0.01)
    assert_allclose(layers.tilt_annual, stored_layer(release, "tilt_annual"), atol=1)
    assert_allclose(layers.pv_annual, stored_layer(release, "pv_annual"), rtol=0.03)


def test_the_stored_list_gets_its_released_answers(cli):
    status, printed, _ = cli(
        "sites", THIRD / "sites.csv", "--stations", THIRD / "starter" / "stations.csv"
    )
    now = pandas.read_csv(io.StringIO(printed))
    released = pandas.read_csv(THIRD / "answers.csv")
    assert status == 0 and set(released) <= set(now)
    for name in ("client", "town", "facing", "basis"):
        assert now[name].equals(released[name])
    assert now.problem.notna().tolist() == [False, False, False, False, True]
    assert_allclose(now.tilt_annual, released.tilt_annual, atol=0.7)
    for name in ("irradiation_annual", "pv_kwh"):
        assert_allclose(now[name], released[name], rtol=0.03)


def test_the_stored_config_of_roofs_gets_its_released_answer():
    released = stored(THIRD / "roofs.json")["arrays"]
    arrays = atlas.site("Tabriz", config=THIRD / "roofs.toml").arrays
    for array, old in zip(arrays, released, strict=True):
        for key in ("tilt_deg", "bearing_deg", "kwp"):
            assert array[key] == old[key]
        assert array["pv_kwh"] == pytest.approx(old["pv_kwh"], rel=0.03)


@every_release
def test_the_config_in_a_stored_manifest_loads_as_it_stands(release):
    def within(old, loaded):
        if isinstance(old, dict):
            return all(within(value, loaded[key]) for key, value in old.items())
        return old == loaded

    config = manifest_of(release)["config"]
    loaded = atlas.load_config(settings=config).model_dump(mode="json")
    # A manifest has the user's files by name alone, and loading puts the folder before them.
    loaded["terrain"]["file"] = [Path(file).name for file in loaded["terrain"]["file"]]
    assert within(config, loaded)


@every_release
def test_the_stored_starter_builds(release, tmp_path):
    built = atlas.build(release / "starter" / "atlas.toml", tmp_path, settings=QUICK, jobs=1)
    assert built.manifest["station_count"] == 31
    yazd = atlas.open_atlas(tmp_path).sel(lat=31.9, lon=54.37, method="nearest")
    released = stored(FIRST / "yazd.json")["periods"][0]
    assert float(yazd.tilt_01) == pytest.approx(released["tilt_deg"], abs=0.5)


def test_a_stored_config_with_no_stations_builds_on_its_own_grid(tmp_path):
    manifest = atlas.build(SECOND / "portugal.toml", tmp_path, jobs=1).manifest
    assert (manifest["station_count"], manifest["region"]["name"]) == (0, "Portugal")
    assert (manifest["grid"]["crs"], manifest["grid"]["cell"]) == ("EPSG:32629", 40_000)


@pytest.mark.parametrize(
    "path",
    [FIRST / "network.csv", SECOND / "greensboro.csv"]
    + [release / "starter" / "stations.csv" for release in RELEASES],
)
def test_stored_tables_read_whole(path):
    rows = list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))
    table = atlas.read_stations(path)
    assert table.ghi.T.tolist() == [[float(row[f"ghi_mj_{m}"]) for m in MONTHS] for row in rows]
    for read, row in zip(csv.DictReader(table.to_csv().splitlines()), rows, strict=True):
        assert read.items() >= row.items()


@pytest.mark.parametrize(
    ("path", "name", "settings"),
    [
        (
            FIRST / "yazd.json",
            "Yazd",
            {"schedules.adjustments": 2, "stations.file": FIRST / "starter" / "stations.csv"},
        ),
        (
            SECOND / "greensboro.json",
            None,
            {
                "solar.gcr": 0.4,
                "pv.system_loss_pct": 14,
                "stations.file": SECOND / "greensboro.csv",
            },
        ),
    ],
)
def test_a_stations_answer_is_the_released_one(path, name, settings):
    released, answer = stored(path), atlas.site(name, settings=settings)
    for part in ("periods", "schedules"):
        for row, old in zip(getattr(answer, part), released[part], strict=True):
            assert {key: row[key] for key in old} == pytest.approx(old, abs=0.011)
