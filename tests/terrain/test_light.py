"""The layers of a terrain atlas, against integrals, the open atlas and ``atlas site``."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import atlas
from atlas.results import terrain_job
from atlas.terrain import tiling
from tests.support import DAYS, SHARED, needs_outside_files, sun
from tests.terrain.support import (
    ALBORZ,
    ANDES,
    flat,
    hills,
    mapped,
    middle,
    site_on,
    valley,
    write_ground,
)

MONTHS = [f"{month:02}" for month in range(1, 13)]
PERIODS = [*MONTHS, "annual"]


def at_middle(layers, series, periods=PERIODS):
    return np.array([middle(layers[f"{series}_{period}"].values) for period in periods])


def of_site(answer, key, periods=PERIODS):
    return np.array([answer.period(period)[key] for period in periods], float)


@pytest.mark.parametrize("place", [ALBORZ, ANDES, (1.0, 36.0)])
def test_flat_ground_gives_the_open_atlas(place, tmp_path):
    dem = write_ground(tmp_path / "a.tif", flat, place, "EPSG:4326", 1 / 1200, 41)
    layers = mapped(dem, settings={"pv.enabled": True})
    lat, lon = place
    settings = {"region.bounds": [lon - 0.01, lat - 0.01, lon + 0.01, lat + 0.01]}
    settings |= {"region.place": {ALBORZ: "Iran", ANDES: "South America"}.get(place, "Kenya")}
    settings |= {"grid.like": dem, "region.elevation": dem, "output.formats": "geotiff"}
    settings |= {"pv.enabled": True, "output.layers": "tilt,irradiation,pv"}
    atlas.build(out=tmp_path / "open", settings=settings, jobs=1)
    plain = atlas.open_atlas(tmp_path / "open")
    assert_allclose(at_middle(layers, "tilt"), at_middle(plain, "tilt"), atol=0.3)
    for series in ("irradiation", "pv"):
        assert_allclose(at_middle(layers, series), at_middle(plain, series), rtol=0.004)
    assert (layers.sky_view == 1).all() and not at_middle(layers, "shading_loss").any()
    assert np.abs(layers.azimuth_annual).max() < 0.01


@pytest.mark.parametrize("place", [ALBORZ, ANDES])
def test_sky_view_and_sun_hours_in_a_valley(place, tmp_path):
    layers = mapped(write_ground(tmp_path / "a.tif", valley, place, side=201), "sky_view,sun_hours")
    assert middle(layers.sky_view.values) == pytest.approx(np.cos(np.radians(30)), abs=0.002)
    daily = []
    for day in range(1, 366):
        sunset, _, (up, south, _) = sun(place[0], day, 1000)
        daily.append(np.mean(up > np.abs(south) * np.tan(np.radians(30))) * sunset * 24 / np.pi)
    expected = np.add.reduceat(daily, np.cumsum(DAYS) - DAYS) / DAYS
    assert_allclose(at_middle(layers, "sun_hours", MONTHS), expected, atol=0.25)
    assert middle(layers.sun_hours_annual.values) == pytest.approx(np.mean(daily), abs=0.05)


def lopsided(east, north):
    """Hills to the south-east, and lower ones to the north."""
    return 1500 + 0.5 * np.maximum(0.8 * east - 0.6 * north - 100, 0) + 0.2 * np.maximum(north, 0)


CASES = {
    "north": (ALBORZ, {}),
    "south": (ANDES, {}),
    "tropics": ((-8.0, -77.5), {}),
    "polar night": ((69.0, 20.5), {}),
    "snow": ((46.5, 8.0), {"solar.snow": True}),
    "turned panels": (ALBORZ, {"solar.azimuth": -40}),
    "narrow limits": (ALBORZ, {"solar.tilt_min": 20, "solar.tilt_max": 40}),
    "one tilt": (ALBORZ, {"solar.tilt_min": 90}),
    "Solar Hijri months": (ALBORZ, {"schedules.calendar": "solar-hijri"}),
}


@pytest.mark.filterwarnings("ignore:the optimum stops at", "ignore:extrapolated")
@pytest.mark.parametrize("case", CASES)
def test_a_cell_is_what_the_site_there_is(case, tmp_path):
    place, settings = CASES[case]
    settings = settings | {"pv.enabled": True, "schedules.periods.heating": "11-15..03-15"}
    dem = write_ground(tmp_path / "a.tif", lopsided, place, cell=60, side=41)
    wanted = "tilt,irradiation,shading_loss,pv,azimuth,sky_view,tilt_winter"
    layers, answer = mapped(dem, wanted, settings), site_on(dem, place, settings)
    periods = [*PERIODS, "heating"]
    own, theirs = (
        at_middle(layers, "irradiation", periods),
        of_site(answer, "irradiation_mj", periods),
    )
    assert_allclose(own, theirs, rtol=0.01, atol=0.04)
    assert own[12] == pytest.approx(theirs[12], rel=0.003)
    is_lit, periods = np.append(theirs > 1, True), [*periods, "winter"]
    tilts = at_middle(layers, "tilt", periods), of_site(answer, "tilt_deg", periods)
    assert_allclose(*(tilt[is_lit] for tilt in tilts), atol=0.8)
    assert (np.isnan(tilts[0]) == np.isnan(tilts[1])).all()
    losses = at_middle(layers, "shading_loss"), of_site(answer, "shading_loss_pct")
    assert_allclose(*(loss[is_lit[:13]] for loss in losses), atol=0.8)
    assert 2 < losses[0][-1] < 30
    assert_allclose(at_middle(layers, "pv"), of_site(answer, "pv_kwh_per_kwp"), 0.01, 0.4)
    turn = middle(layers.azimuth_annual.values)
    assert turn == pytest.approx(answer.orientation["azimuth_deg"], abs=1.5) and turn > 3
    assert middle(layers.sky_view.values) == pytest.approx(answer.horizon["sky_view"], abs=0.002)


@pytest.mark.filterwarnings("ignore:extrapolated")
@pytest.mark.parametrize("place, crs", [(ALBORZ, None), (ANDES, None), ((55.0, 10.0), "EPSG:3413")])
@pytest.mark.parametrize("facing", [20, 130, 250])
def test_the_ground_receives_what_a_panel_of_its_slope_does(place, crs, facing, tmp_path):
    def slope(east, north):
        downhill = east * np.sin(np.radians(facing)) + north * np.cos(np.radians(facing))
        return 2000 - downhill * np.tan(np.radians(35))

    dem = write_ground(tmp_path / "a.tif", slope, place, crs, side=41, units="m")
    answer = site_on(dem, place, tilt=35, facing=facing)
    found = at_middle(mapped(dem, "ground"), "ground")
    assert_allclose(found, of_site(answer, "irradiation_mj"), rtol=0.01, atol=0.03)


def test_tilt_turns_at_the_equator_and_its_twin_does_not(tmp_path):
    dem = write_ground(tmp_path / "a.tif", flat, (0.001, 37.0), "EPSG:32637", 90, 41)
    layers = mapped(dem, "tilt_12")
    tilt, twin = (layers[name].values[:, 20] for name in ("tilt_12", "tilt_south_12"))
    assert (tilt[:22] > 25).all() and (tilt[22:] < -25).all()
    assert np.ptp(twin) < 0.2


def test_neither_tiles_nor_blocks_leave_a_seam(tmp_path, monkeypatch):
    dem = write_ground(tmp_path / "a.tif", hills, crs="EPSG:4326", cell=1 / 1200, side=150)
    wanted = "tilt_12,irradiation_12,*_annual"
    whole = mapped(dem, wanted)
    monkeypatch.setattr(tiling, "_TILE_CELLS", (64, 64))
    for name, layer in mapped(dem, wanted).items():
        assert_allclose(layer, whole[name], atol=0.02, err_msg=name)
    monkeypatch.setattr(terrain_job, "_BLOCK_ROWS", (8, 8))
    assert_allclose(mapped(dem, wanted).irradiation_annual, whole.irradiation_annual, rtol=0.002)


@needs_outside_files
def test_the_white_mountains_against_sites(tmp_path):
    dem = SHARED / "samples" / "N44W072.hgt"
    settings = {"region.bounds": [-71.45, 44.15, -71.3, 44.3]}
    settings |= {"terrain.file": dem, "output.formats": "geotiff"}
    atlas.build(out=tmp_path, settings=settings | {"output.layers": "*_annual,sky_view"}, jobs=1)
    layers = atlas.open_atlas(tmp_path).compute()
    assert 0.7 < layers.sky_view.min() < 0.85
    for row, column in np.random.default_rng(0).integers(0, 180, (4, 2)):
        cell = layers.isel(lat=row, lon=column)
        answer = site_on(dem, (float(cell.lat), float(cell.lon)))
        theirs = answer.period("annual")["irradiation_mj"]
        assert float(cell.irradiation_annual) == pytest.approx(theirs, rel=0.005)
        assert float(cell.sky_view) == pytest.approx(answer.horizon["sky_view"], abs=0.003)
