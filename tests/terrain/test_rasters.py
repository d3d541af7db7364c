"""What users bring as terrain: tiles, voids, seas, feet, and rasters that cannot serve."""

import json
import logging

import numpy as np
import pandas
import pytest
import rasterio
from numpy.testing import assert_allclose, assert_array_equal

import atlas
from atlas.errors import AtlasError, AtlasWarning
from atlas.terrain.mosaic import Mosaic
from atlas.terrain.skyline import height_at, terrain_skyline
from atlas.terrain.tiling import Ground
from tests.rasters.support import centres, write_tif
from tests.terrain.support import (
    ALBORZ,
    BEARINGS,
    flat,
    hills,
    mapped,
    middle,
    skylines,
    valley,
    write_ground,
)

SECOND = 1 / 3600


def ground_of(*paths, sea_level=None):
    return Ground.of(Mosaic.of(paths), None, sea_level)


def rough(height, width):
    return (1000 + 20 * np.random.default_rng(0).random((height, width))).astype("float32")


@pytest.mark.parametrize("west, north", [(52, 36), (180 - 30 * SECOND, -16.8)])
def test_tiles_are_one_raster(west, north, tmp_path):
    heights = rough(40, 61)
    whole = write_tif(tmp_path / "a.tif", heights, west, north, SECOND)
    write_tif(tmp_path / "tiles/west.tif", heights[:, :31], west, north, SECOND)
    east = (west + 30 * SECOND + 180) % 360 - 180
    write_tif(tmp_path / "tiles/x.tif", heights[:, 30:], east, north, SECOND)
    for name in ("tiles", "tiles/*.tif"):
        assert_allclose(skylines(tmp_path / name), skylines(whole), atol=1e-3)
    at = north - 20.5 * SECOND, west + 28.5 * SECOND
    with pytest.warns(AtlasWarning, match="too small"):
        found, expected = (
            terrain_skyline(path, *at).height for path in (tmp_path / "tiles", whole)
        )
    assert_allclose(found, expected, atol=2)  # a site does not interpolate across the join


def test_hgt_tiles_as_a_shell_lists_them(tmp_path, cli):
    for name, height in (("N36E051", 1000), ("N36E052", 2000)):
        np.full((1201, 1201), height, ">i2").tofile(tmp_path / f"{name}.hgt")
    tiles = sorted(tmp_path.glob("*.hgt"))
    options = ["--set", "region.bounds=51.95,36.1,51.99,36.12", "--set", "output.layers=sky_view"]
    options += ["--set", "output.formats=geotiff", "--out", tmp_path / "out"]
    assert cli("build", "--terrain", *tiles, *options)[0] == 0
    sky_view = atlas.open_atlas(tmp_path / "out").sky_view.sel(lat=36.11, method="nearest")
    # The cliff lies outside the region, in the other tile. Before a wall, sky view is (1 + cos)/2.
    away = (52 - sky_view.lon.values + 1 / 1200) * 90_040
    assert_allclose(sky_view, (1 + np.cos(np.arctan(998 / away))) / 2, atol=0.005)
    manifest = json.loads((tmp_path / "out/manifest.json").read_text("utf-8"))
    assert {"N36E051.hgt", "N36E052.hgt"} <= set(manifest["inputs"])
    assert manifest["terrain"]["near_edge_pct"] == 0


def test_tiles_in_two_projections(tmp_path, caplog):
    caplog.set_level(logging.INFO)
    paths = [
        write_ground(tmp_path / f"{zone}.tif", valley, (36.0, lon), f"EPSG:326{zone}", side=61)
        for zone, lon in ((39, 53.995), (40, 54.005))
    ]
    with pytest.warns(AtlasWarning, match="no usable height"):  # the corners between them
        ground = ground_of(*paths)
    assert "Interpolated onto square cells with north up: 40.tif" in caplog.text
    lat = ground.grid.lon_lat(*np.indices(ground.heights.shape))[1]
    off = ground.heights - valley(0, (lat - 36) * 110_959)
    assert ground.grid.width > 90 and np.nanpercentile(np.abs(off), 90) < 1


def test_a_rotated_raster(tmp_path):
    turn = rasterio.Affine.rotation(25) @ rasterio.Affine(30, 0, -1815, 0, -30, 1815)
    east, north = turn @ tuple(np.indices((121, 121))[::-1] + 0.5)
    crs = "+proj=tmerc +lat_0=36 +lon_0=52 +datum=WGS84"
    with rasterio.open(tmp_path / "a.tif", "w", "GTiff", 121, 121, 1, crs, turn, "float32") as out:
        out.write(2000 + 0.4 * east + 0 * north, 1)
    with pytest.warns(AtlasWarning, match="no usable height"):
        found = middle(skylines(tmp_path / "a.tif"))
    assert_allclose(found, np.degrees(np.arctan(0.4 * np.sin(BEARINGS).clip(0))), atol=0.35)


def test_feet(tmp_path, caplog):
    caplog.set_level(logging.INFO)
    in_feet = write_ground(tmp_path / "a.tif", lambda *at: hills(*at) / 0.3048, units="ft")
    assert_allclose(skylines(in_feet), skylines(write_ground(tmp_path / "b.tif", hills)), atol=0.05)
    assert "its heights are in ft, and are converted" in caplog.text
    untagged = write_ground(tmp_path / "c.tif", flat, (34.2, -118.5), "EPSG:2229", 100, 21)
    with pytest.warns(AtlasWarning, match="read as feet, like its CRS"):
        assert ground_of(untagged).heights == pytest.approx(304.8)
    leadville = write_ground(tmp_path / "d.tif", lambda *_: 10_000, (39.25, -106.3), side=21)
    with pytest.warns(AtlasWarning, match="read as feet, which fits the shipped elevation"):
        assert ground_of(leadville).heights == pytest.approx(3048)


@pytest.mark.parametrize("fill, nodata", [(-32768, None), (np.nan, None), (0, 0), (32767, None)])
def test_a_void_has_no_value_casts_no_shade_and_is_marked(fill, nodata, tmp_path):
    def holed(east, north):
        return np.where(np.maximum(abs(east), abs(north)) < 40, fill, 1000)

    dem = write_ground(tmp_path / "a.tif", holed, side=41, nodata=nodata)
    with pytest.warns(AtlasWarning, match="no usable height in 9 of 1,681 cells"):
        layers = mapped(dem, "sky_view,terrain_edge,ground_annual")
    is_void = np.pad(np.ones((3, 3), bool), 19)
    for layer in layers.values():
        assert_array_equal(layer.isnull(), is_void)
    assert layers.sky_view.min() == 1 and np.ptp(layers.ground_annual.values[~is_void]) < 0.1
    assert layers.terrain_edge.values[20, 12:19].tolist() == [0, 0, 2, 2, 2, 2, 2]


def test_the_edge_is_marked_as_far_as_the_relief_could_shade(tmp_path):
    dem = write_ground(tmp_path / "a.tif", lambda east, _: 1000 + 106 * (east > 0), side=101)
    marks = mapped(dem, "terrain_edge").terrain_edge.values
    # 106 m stand 10° high from 600 m, which is 20 cells.
    assert_array_equal(marks, 1 - np.pad(np.ones((61, 61)), 20))


def coast(path, shore_lat, lon, sea, land, northward=1):
    """Thirty kilometres across a shore that runs east and west, with the land rising from it."""
    _, lat = centres(lon, shore_lat + 0.15, 1 / 1200, 360, 24)
    inland = (lat - shore_lat) * northward
    heights = np.where(inland > 0, land + 300 * inland, sea(-inland)).astype("float32")
    return write_tif(path, heights, lon, shore_lat + 0.15, 1 / 1200), inland <= 0


SEAS = {
    "level": lambda away: 0 * away,
    "void": lambda away: np.nan * away,
    "a shelf": lambda away: -1 - 500 * away,
    "deep": lambda away: -1 - 20_000 * away,
}


@pytest.mark.parametrize("sea", SEAS)
def test_the_sea_is_level_and_has_no_value(sea, tmp_path):
    dem, is_sea = coast(tmp_path / "a.tif", 25.38, 59.0, SEAS[sea], 1)
    ground = ground_of(dem)
    assert_array_equal(ground.is_sea, is_sea)
    assert not ground.heights[is_sea].any()
    assert_array_equal(mapped(dem, "sky_view").sky_view.isnull(), is_sea)
    if sea == "a shelf":
        assert height_at([dem], 25.33, 59.01, None) == 0


@pytest.mark.parametrize("surface, floor", [(-29, 0), (-28.5, 3000)])
def test_the_caspians_shore_is_land_below_sea_level(surface, floor, tmp_path):
    dem, is_sea = coast(tmp_path / "a.tif", 36.68, 52.5, lambda d: surface - floor * d, -27, -1)
    ground = ground_of(dem)
    assert_array_equal(ground.is_sea, is_sea)
    assert ground.heights[is_sea] == pytest.approx(-28, abs=1)
    assert ground.heights[~is_sea].min() == pytest.approx(-27, abs=0.2)


def test_a_raster_that_has_0_for_the_caspian_and_its_plain(tmp_path):
    dem = write_tif(tmp_path / "a.tif", np.zeros((360, 24), "float32"), 52.5, 36.83, 1 / 1200)
    is_sea = ground_of(dem).is_sea
    assert is_sea[:150].all() and not is_sea[220:].any()  # the shore is near 36.68° N


@pytest.mark.parametrize("sea", [0, np.nan])
def test_a_polder_that_touches_the_sea_stays_land(sea, tmp_path):
    lon, _ = centres(4.4, 52.5, 1 / 1200, 20, 480)
    heights = np.where(lon < 4.58, sea, -3).astype("float32")
    assert_array_equal(
        ground_of(write_tif(tmp_path / "a.tif", heights, 4.4, 52.5, 1 / 1200)).is_sea, lon < 4.58
    )


def test_the_dead_seas_shore_is_land_unless_told_otherwise(tmp_path):
    dem = write_ground(tmp_path / "a.tif", lambda east, _: -400 + 0.01 * east, (31.55, 35.48))
    assert not ground_of(dem).is_sea.any()
    assert ground_of(dem, sea_level=-399.9).is_sea.sum() == 121 * 61


def test_the_dead_seas_floor_does_not_flood_its_valley(tmp_path):
    dem = write_ground(tmp_path / "a.tif", lambda east, _: -451 + 0.1 * east, (31.55, 35.55))
    assert ground_of(dem).is_sea.sum() == 121 * 61


@pytest.mark.parametrize(
    "west, north, place",
    [
        (288.5, 44.3, ""),
        (288.5, 44.3, "US/New Hampshire"),
        (-179.95, -16.8, "Fiji"),
        (179.99, -16.8, ""),
    ],
)
def test_longitudes_on_either_side_of_180(west, north, place, tmp_path):
    dem = write_tif(tmp_path / "a.tif", rough(30, 30), west, north, 3 * SECOND)
    settings = {"region.place": place, "output.formats": "geotiff,tables"}
    layer = mapped(dem, "sky_view", settings).sky_view
    assert layer.count() == 900 and (layer.lon[0] - west) % 360 == pytest.approx(1.5 * SECOND)
    table = pandas.read_csv(tmp_path / "a_atlas/tables/provinces.csv")
    assert table.sky_view_min.min() == pytest.approx(float(layer.min()), abs=1e-3)


def test_a_raster_past_the_limit_is_refused_unread(tmp_path):
    place = rasterio.Affine(30, 0, 300_000, 0, -30, 4_200_000)
    form = {"tiled": True, "sparse_ok": True}
    path = tmp_path / "a.tif"
    with rasterio.open(path, "w", "GTiff", 20_000, 20_000, 1, "EPSG:32639", place, "int16", **form):
        pass
    with pytest.raises(AtlasError, match="400,000,000 cells are past the limit of 120,000,000"):
        mapped(path)
    assert not path.with_name("a_atlas").exists()


@pytest.mark.parametrize(
    "heights, place, crs, message",
    [
        (np.nan, ALBORZ, None, "no cell has a usable height"),
        (0, (20.0, 63.0), None, "it is all sea; if that is wrong, set terrain.sea_level_m"),
        (2800, (-89.999, 0.0), "EPSG:3031", "it holds a pole"),
    ],
)
def test_a_raster_with_nothing_to_map(heights, place, crs, message, tmp_path):
    dem = write_ground(tmp_path / "a.tif", lambda *_: heights, place, crs, side=21)
    with pytest.raises(AtlasError, match=f"a.tif: .*{message}"):
        mapped(dem)
