"""Every cell's skyline, on ground where it is known exactly."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.ndimage import map_coordinates

from atlas.errors import AtlasWarning
from atlas.terrain import slopes, tiling
from tests.rasters.support import write_tif
from tests.terrain.support import (
    ALBORZ,
    ANDES,
    BEARINGS,
    RADIUS,
    flat,
    hills,
    middle,
    skylines,
    valley,
    write_ground,
)

GRIDS = {
    "north": (ALBORZ, None, 30),
    "south": (ANDES, None, 30),
    "degrees": ((60.0, 10.0), "EPSG:4326", 1 / 3600),
    "oblong degrees": ((60.0, 10.0), "EPSG:4326", (2 / 3600, 1 / 3600)),
    "north turned by 55°": ((62.0, 10.0), "EPSG:3413", 30),
    "Mercator, whose metres are half as long": ((60.0, 10.0), "EPSG:3857", 60),
    "feet": ((34.2, -118.0), "EPSG:2229", 100),
}


def seen(rise, away):
    return np.degrees(np.arctan(np.maximum((rise - 2) / away - away / (2 * RADIUS), 0)))


@pytest.mark.parametrize("grid", GRIDS)
def test_a_lopsided_bowl(grid, tmp_path):
    def rim(bearing):
        return 500 + 250 * np.sin(bearing + 0.5)

    def bowl(east, north):
        away = np.hypot(east, north)
        return 800 + rim(np.arctan2(east, north)) * np.clip((away - 600) / 600, 0, 1)

    path = write_ground(tmp_path / "a.tif", bowl, *GRIDS[grid], side=201, units="m")
    assert_allclose(middle(skylines(path)), seen(rim(BEARINGS), 1200), atol=0.6)


@pytest.mark.parametrize("place", [ALBORZ, ANDES])
def test_a_valley(place, tmp_path):
    found = middle(skylines(write_ground(tmp_path / "a.tif", valley, place, side=401)))
    slope = np.tan(np.radians(30)) * np.abs(np.cos(BEARINGS))
    off = np.abs(found - np.degrees(np.arctan(slope)))
    # Along the floor, the far and coarse cells lie a little up one side.
    assert np.median(off) < 0.15 and off.max() < 0.7


def test_a_cone_is_seen_from_its_foot_and_hides_nothing_from_its_top(tmp_path):
    def cone(east, north):
        return 500 + np.maximum(600 - 0.5 * np.hypot(east, north), 0)

    found = skylines(write_ground(tmp_path / "a.tif", cone))
    assert not middle(found).any()
    assert found[0, 105, 60] == pytest.approx(seen(600, 45 * 30), abs=0.01)
    assert found[18, 60, 15] == pytest.approx(seen(600, 45 * 30), abs=0.01)
    assert not found[18:55, 105, 60].any()


def test_a_wall_one_cell_thick_is_seen_from_any_distance(tmp_path):
    heights = np.full((700, 9), 1000, "float32")
    heights[691] += 12
    path = write_tif(tmp_path / "a.tif", heights, 500_000, 4_000_000, 0.5, "EPSG:32639")
    found, away = skylines(path)[:, :691, 4], 0.5 * np.arange(691, 0, -1) / 0.9996
    assert_allclose(found[36, -40:], seen(12, away[-40:]), atol=0.01)
    assert_allclose(found[36], seen(12, away), rtol=0.025)
    assert not found[0].any()


def test_the_earths_curve_lowers_a_far_range(tmp_path):
    path = write_ground(
        tmp_path / "a.tif", lambda _, north: 50 + 3000.0 * (north < -99_900), cell=500, side=441
    )
    with pytest.warns(AtlasWarning, match="cells of 500 m, too coarse"):
        found = middle(skylines(path))
    assert found[36] == pytest.approx(1.27, abs=0.03)  # 1.72° on a flat Earth


def test_flat_ground_has_none(tmp_path):
    assert not skylines(write_ground(tmp_path / "a.tif", flat)).any()


@pytest.mark.parametrize("seed", range(3))
def test_random_hills_against_plain_rays(seed, tmp_path):
    random, side = np.random.default_rng(seed), 300
    frequency = np.hypot(np.fft.fftfreq(side)[:, None], np.fft.rfftfreq(side))
    noise = np.fft.rfft2(random.normal(size=(side, side)))
    heights = np.fft.irfft2(noise / (frequency + 0.01) ** 2.5)
    heights = (500 + 1200 * (heights - heights.min()) / np.ptp(heights)).astype("float32")
    crs = "+proj=tmerc +lat_0=36 +lon_0=52 +datum=WGS84"
    found = skylines(write_tif(tmp_path / "a.tif", heights, -4500, 4500, 30, crs))
    steps, off = np.arange(1, 430, 0.25), []
    for row, column in random.integers(10, side - 10, (30, 2)):
        at = row - np.outer(np.cos(BEARINGS), steps), column + np.outer(np.sin(BEARINGS), steps)
        rise = map_coordinates(heights, at, order=1, cval=-1e4) - heights[row, column]
        off.append(found[:, row, column] - seen(rise, 30 * steps).max(axis=1))
    assert abs(np.mean(off)) < 0.1 and 0.1 < np.std(off) < 0.4


def test_the_tiles_leave_no_seam(tmp_path, monkeypatch):
    path = write_ground(tmp_path / "a.tif", hills, crs="EPSG:4326", cell=1 / 1200, side=201)
    whole = skylines(path)
    monkeypatch.setattr(tiling, "_TILE_CELLS", (32, 32))
    assert_allclose(skylines(path), whole, atol=0.01)


def test_halving_keeps_a_slope_in_place_and_a_crest_at_its_height():
    row, column = np.indices((12, 12), "float32")
    middles = 2 * np.indices((6, 6)) + 0.5
    slope = slopes.halved(3 * row - 2 * column)
    assert_allclose(slope[1:-1, 1:-1], (3 * middles[0] - 2 * middles[1])[1:-1, 1:-1])
    assert_allclose(slopes.halved(100 - 7 * np.abs(row - 5))[2], 100)
