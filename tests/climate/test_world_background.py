"""The shipped background against pyranometers and the satellite atlas, and its error."""

import json
from dataclasses import replace

import numpy as np
import pandas
import pytest
import rasterio
from numpy.testing import assert_allclose

import atlas
from atlas.climate import world_lattice
from atlas.climate.background import WorldBackground
from atlas.climate.registry import source_of
from atlas.evaluation import scoring
from atlas.resources import BACKGROUND
from atlas.solar.geometry import monthly_extraterrestrial
from tests.climate.made_up import study_of
from tests.support import DAYS, SHARED, needs_outside_files

pytestmark = pytest.mark.filterwarnings("ignore:clearness is outside")
UNCORRECTED = WorldBackground(has_normals=False)
PYRANOMETERS = SHARED / "references" / "pyranometers_outside_iran.csv"


def test_a_lattice_gives_back_what_was_saved_and_wraps_round_the_world(tmp_path):
    lat, lon = np.meshgrid(np.arange(-60, 90, 2.0), np.arange(-180, 180, 2.0), indexing="ij")
    rough = np.random.default_rng(0).uniform(-40, 40, (3, *lat.shape))
    world_lattice.save(tmp_path / "a.npz", rough=(rough, 0.01), plane=(3 * lat - lon, 0.5))
    found = world_lattice.sample(tmp_path / "a.npz", "rough", lat.ravel(), lon.ravel() + 360)
    assert_allclose(found, rough.reshape(3, -1), atol=0.00501)
    between = world_lattice.sample(tmp_path / "a.npz", "plane", np.array([7.3]), np.array([-20.9]))
    assert between == pytest.approx([3 * 7.3 + 20.9])


def test_the_file_is_small_and_holds_a_possible_sky_everywhere():
    lat, lon = np.random.default_rng(0).uniform([-60, -180], [90, 180], (20_000, 2)).T
    clearness = WorldBackground().clearness(lat, lon)
    assert 1e6 < BACKGROUND.stat().st_size < 3e6
    assert 0.08 < clearness.min() < 0.25 and clearness.max() == 0.8
    assert np.isnan(WorldBackground().clearness(np.array([-61.0]), np.array([0.0]))).all()


def test_normals_move_the_seasons_and_leave_the_year():
    lat, lon = np.array([37.57, 4.6, 32.0]), np.array([126.98, -74.08, 54.0])
    ghi = [
        own.clearness(lat, lon) * monthly_extraterrestrial(lat)
        for own in (WorldBackground(), UNCORRECTED)
    ]
    assert_allclose(DAYS @ ghi[0], DAYS @ ghi[1], rtol=1e-9)
    assert 0.05 < np.abs(ghi[0] / ghi[1] - 1).max() < 0.25


def misses(background, lat, lon, ghi):
    """The RMS error [%], and the share [%] inside the 95 % band, of months with 0.5 MJ or more."""
    ours = background.clearness(lat, lon) * monthly_extraterrestrial(lat)
    is_inside, counts = np.abs(ours - ghi) < 1.96 * background.error(lat, lon) * ours, ghi >= 0.5
    return 100 * np.sqrt(np.mean((ours / ghi - 1)[counts] ** 2)), 100 * is_inside[counts].mean()


def test_at_irans_pyranometers_which_it_has_not_seen():
    table = atlas.read_stations("atlas:stations/iran_network.csv")
    table = table.take(table.source == "measured")
    error, inside = misses(UNCORRECTED, table.lat, table.lon, table.ghi)
    assert error == pytest.approx(6.6, abs=0.1) and 94 < inside < 99


@needs_outside_files
@pytest.mark.parametrize(
    ("network", "background", "expected"),
    [
        ("KACARE", WorldBackground(), 5.5),  # these are no WMO stations
        ("KACARE", UNCORRECTED, 5.7),
        ("WMO-normals", UNCORRECTED, 7.0),
    ],
)
def test_at_pyranometers_outside_iran(network, background, expected):
    rows = pandas.read_csv(PYRANOMETERS).query("network == @network")
    ghi = rows.filter(like="ghi_mj").to_numpy().T
    error, inside = misses(background, rows.lat.to_numpy(), rows.lon.to_numpy(), ghi)
    assert error == pytest.approx(expected, abs=0.1) and 95 < inside < 99.6


@needs_outside_files
def test_the_band_holds_the_months_in_and_beside_polar_night():
    rows = pandas.read_csv(PYRANOMETERS).query("lat > 62")
    scaled = []
    for row, measured in zip(rows.itertuples(), rows.filter(like="ghi_mj").to_numpy(), strict=True):
        ours = atlas.site(lat=row.lat, lon=row.lon).periods
        scaled += [(ours[m]["ghi_mj"] - measured[m]) / ours[m]["ghi_se_mj"] for m in (0, 10, 11)]
    assert len(scaled) == 18
    assert np.mean(np.abs(scaled) < 1.96) > 0.85
    assert 0.6 < np.sqrt(np.mean(np.square(scaled))) < 1.5


@needs_outside_files
@pytest.mark.parametrize("town", ["Chengdu", "Lima", "Nairobi", "Lhasa", "Berlin"])
def test_the_satellite_atlas_lies_within_a_places_own_error(town):
    answer = atlas.site(town)
    with rasterio.open(SHARED / "references" / "gsa_ghi_yearly_world.tif") as raster:
        theirs = next(raster.sample([(answer.site["lon"], answer.site["lat"])]))[0]
    off = 100 * (answer.period("annual")["ghi_kwh"] / theirs - 1)
    assert abs(off) < answer.site["ghi_error_pct"] < 16


@pytest.mark.parametrize(
    ("town", "low", "high"),
    [("Riyadh", 5, 7), ("Berlin", 6, 8), ("Male, Maldives", 10, 11), ("Bogota", 12, 16)],
)
def test_each_place_has_its_own_error_and_a_large_one_is_said_plainly(town, low, high):
    answer = atlas.site(town)
    error, text = answer.site["ghi_error_pct"], " ".join(answer.to_text().split())
    assert low <= error <= high
    assert f"standard error of {error:g} %" in text
    assert (f"may be off by {round(1.96 * error)} %" in text) == (low >= 10)
    june = answer.periods[5]
    assert 100 * june["ghi_se_mj"] / june["ghi_mj"] == pytest.approx(error, abs=1.5)


def test_cross_validation_takes_nothing_from_the_normals(built):
    table = study_of().table
    table = table.take(table.source != "interpolated")
    expected, flattered = (
        misses(own, table.lat, table.lon, table.ghi)[0] for own in (UNCORRECTED, WorldBackground())
    )
    alone = next(
        row["rmse_pct"]
        for row in built.manifest["accuracy"]
        if (row["method"], row["stations"], row["quantity"]) == ("background alone", "all", "ghi")
    )
    assert flattered < expected - 0.5
    assert alone == pytest.approx(expected, abs=0.01)
    assert built.manifest["background"]["rmse_pct"] == pytest.approx(expected, abs=0.05)


def test_the_normals_do_not_shrink_the_error_between_stations():
    study = study_of(kriging__range_km=400, kriging__nugget=0.3)
    stations = scoring.with_data(study)
    corrected = replace(stations, points=study.points.take(study.table.source != "interpolated"))
    assert_allclose(source_of(corrected).sills, source_of(stations).sills, rtol=0.12)


def test_between_stations_the_error_rises_where_the_background_is_less_sure():
    study = study_of()
    points = study.points_at(np.array([33.5]), np.array([54.2]), {})
    doubled = points.covariates | {"background error": 2 * points.covariates["background error"]}
    usual, raised = (
        source_of(study).at(own).ghi_error for own in (points, replace(points, covariates=doubled))
    )
    assert_allclose(raised / usual, 2, rtol=0.01)


def test_every_output_credits_it(tmp_path):
    formats = ["web", "qgis", "netcdf", "tables"]
    settings = {"region.place": "Rwanda", "output.layers": "tilt_annual", "output.formats": formats}
    folder = atlas.build(out=tmp_path, settings=settings | {"grid.resolution_arcmin": 10}).folder
    answer = atlas.site("Kigali")
    with rasterio.open(folder / "geotiff" / "tilt_annual.tif") as raster:
        texts = [raster.tags()["CREDITS"], " ".join(answer.to_text().split())]
    texts += [answer.to_csv(), json.loads(answer.to_json())["site"]["background"]]
    names = "index.html", "atlas.nc", "atlas.gpkg", "manifest.json", "tables/credits.txt"
    texts += [(folder / name).read_bytes().decode("latin-1") for name in names]
    for text in texts:
        assert "Global Solar Atlas (World Bank, ESMAP, Solargis; CC BY 4.0)" in text
        assert "Copernicus" in text
    for text in (answer.to_csv(), answer.to_json(), (folder / "manifest.json").read_text("utf-8")):
        assert "Solargis s.r.o. on behalf of the World Bank Group" in text
