"""``atlas sites``: each row is one site's answer, and a bad row stays."""

import warnings

import geopandas
import numpy as np
import openpyxl
import pandas
import pytest
import shapely
from numpy.testing import assert_allclose

import atlas
from atlas import AtlasError, AtlasWarning
from tests.readers.made_up import written

PERIODS = [*(f"{month:02}" for month in range(1, 13)), "annual"]
FIELDS = {"tilt": "tilt_deg", "irradiation": "irradiation_mj", "ghi": "ghi_mj"}
HEADER = "id,town,lat,lon,tilt,facing,kWp"
ROWS = [
    "1,,33.5,54.2,,,",
    "2,,35.2,47.1,25,SW,",
    "3,,29.9,52.8,20,100,4.5",
    "4,,30.5,56.1,35,west,3",
    "5,Yazd,,,,,",
    "6,Yazd,,,30,east,2",
    "7,Marvdasht,,,,SE,",
    "8,,33.3,44.4,,,",  # outside Iran, but near its stations
    "9,,34.1,45.9,,,5",
    "10,Denver CO,,,30,south-west,6",
    "11,,-33.9,18.9,15,N,",
    "12,,-1.3,36.8,,,",
    "13,,69.7,19.0,,,",
]


def quietly(function, *arguments, **keywords):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", AtlasWarning)
        return function(*arguments, **keywords)


def assert_rows_are_sites(folder, rows, settings):
    table = quietly(atlas.sites, written(folder, [HEADER, *rows]), settings=settings)
    assert not any(table.problem)
    for text, (_, row) in zip(rows, table.iterrows(), strict=True):
        _, town, *figures, facing, kwp = text.split(",")
        lat, lon, tilt, kwp = (float(cell) if cell else None for cell in (*figures, kwp))
        roof = {"tilt": tilt, "facing": facing or None, "kwp": kwp, "settings": settings}
        answer = quietly(atlas.site, town or None, lat=lat, lon=lon, **roof)
        year = answer.period("annual")
        assert row.basis == answer.site["basis"]
        for layer, field in (FIELDS | ({"pv": "pv_kwh_per_kwp"} if answer.pv else {})).items():
            expected = np.array([answer.period(period)[field] for period in PERIODS], float)
            found = row[[f"{layer}_{period}" for period in PERIODS]].to_numpy(float)
            assert_allclose(found, expected, atol=0.011, err_msg=f"{text}: {layer}")
        if kwp:
            assert row.pv_kwh == pytest.approx(year["pv_kwh"], abs=0.1)
        if answer.best_plane:
            assert row.below_best_pct == pytest.approx(
                answer.best_plane["below_best_pct"], abs=0.02
            )
        elif "tilt_se_deg" in year:
            assert row.irradiation_se_annual == pytest.approx(year["irradiation_se_mj"], abs=0.002)


def test_each_row_is_one_sites_answer(tmp_path):
    assert_rows_are_sites(tmp_path, ROWS, {})


@pytest.mark.parametrize(
    "settings",
    [
        {"solar.snow": True, "pv.enabled": True},
        {"schedules.calendar": "solar-hijri"},
        {"solar.model": "ashrae"},
    ],
    ids=["snow", "Solar Hijri", "clear sky"],
)
def test_under_other_settings(tmp_path, settings):
    rows = ["1,,38.1,47.3,,,", "2,,36.5,48.1,25,SW,", "3,Tabriz,,,20,E,"]
    assert_rows_are_sites(tmp_path, rows, settings)


def test_bad_rows_stay_with_their_causes(tmp_path):
    causes = {
        "a,Xqzzy,,,,,": "no station or town",
        "b,,0,-30,,,": "not on land",
        "c,,95,54,,,": "not on Earth",
        "d,,32,,,,": "no longitude",
        "e,,,,,,": "no coordinates and no town",
        "f,,32,54,120,,": "column 'tilt': 120 is not within ±90°",
        "g,,32,54,20,up,": "column 'facing': 'up' is no direction",
        "h,,32,54,20,S,-1": "column 'kWp': -1 is not above 0",
        "i,Turkey,,,,,": "is a country",
        "j,,32,54,20,S,5,extra": "more cells than headers",
    }
    path = written(tmp_path, [HEADER, *causes, "k,,32,54,,,"])
    with pytest.warns(AtlasWarning) as raised:
        table = atlas.sites(path)
    assert "t.csv, row 2: no station or town" in str(raised[0].message)
    assert "10 of 11 sites have no answer" in str(raised[5].message)
    assert "".join(table.id) == "abcdefghijk"
    for cause, problem in zip(causes.values(), table.problem, strict=False):
        assert cause in problem
    assert table.tilt_annual.isna().tolist() == [True] * 10 + [False]
    assert (table.column_1[9], table.problem[10]) == ("extra", "")


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "gpkg"])
def test_the_files_keep_the_users_own_columns(tmp_path, cli, suffix):
    lines = ["code,name,lat,lon,basis,fid", "007,=1+1,32,54,x,a", "008,باغ,95,54,y,a"]
    out = tmp_path / f"out.{suffix}"
    assert cli("sites", written(tmp_path, lines), "--out", out)[0] == 0
    if suffix == "gpkg":
        table = geopandas.read_file(out)
        assert list(table.geometry) == [shapely.Point(54, 32), None]
    elif suffix == "xlsx":
        assert openpyxl.load_workbook(out).active["B2"].data_type == "s"
        table = pandas.read_excel(out, engine="calamine", dtype={"code": str})
    else:
        table = pandas.read_csv(out, dtype={"code": str})
    assert list(table)[:5] == ["code", "name", "lat", "lon", "basis_1"]
    assert (table.code.tolist(), table.name[1], table.basis[0]) == (["007", "008"], "باغ", "kriged")
    assert table.tilt_annual[0] == atlas.site(lat=32, lon=54).period("annual")["tilt_deg"]
    assert np.isnan(table.tilt_annual[1]) and "not on Earth" in table.problem[1]


def test_lists_as_people_write_them(tmp_path):
    layer = geopandas.GeoDataFrame({"tilt": [22.5], "facing": ["SW"], "kwp": [4.5]})
    layer.set_geometry([shapely.Point(54.5, 32.25)], crs=4326).to_crs(32640).to_file(
        tmp_path / "a.gpkg"
    )
    lines = ["Our roofs", "Latitude;Longitude;Roof pitch (°);Orientation;Size (W)"]
    files = [
        written(tmp_path, [*lines, "32°15′N;54,5;22,5;225;4500"], "a.csv"),
        written(
            tmp_path, ["place\tslope\tazimuth\tkw", "32.25, 54.5\t22.5°\t45\t4.5 kWp"], "b.txt"
        ),
        tmp_path / "a.gpkg",
    ]
    year = atlas.site(lat=32.25, lon=54.5, tilt=22.5, azimuth=45, kwp=4.5).period("annual")
    assert_allclose([atlas.sites(file).pv_kwh[0] for file in files], year["pv_kwh"], 1e-5)
    towns = atlas.sites(written(tmp_path, ["city,state", "Portland,Maine", "Portland,OR"]))
    assert towns.site_lon.round().tolist() == [-70, -123]
    for names in (["New York", "Denver CO"], ["New York, NY", "Denver, CO"]):
        towns = quietly(atlas.sites, written(tmp_path, ["town", *names]))
        assert (towns.town.tolist(), towns.site_lon.round().tolist()) == (names, [-74, -105])
    assert atlas.sites(written(tmp_path, ["name", "Yazd"])).basis.tolist() == ["measured"]


def test_a_province_says_which_town_stands_for_it(tmp_path):
    with pytest.warns(AtlasWarning, match="1 site.s. have something in the column caution"):
        table = atlas.sites(written(tmp_path, ["town", "Texas"]))
    assert table.site_town[0].startswith("Houston")
    assert "taken as its largest town, Houston" in table.caution[0]


def test_a_fault_in_the_stations_is_no_fault_of_a_row(tmp_path):
    with pytest.raises(AtlasError, match=r"none\.csv: no such file"):
        atlas.sites(written(tmp_path, ["lat,lon", "32,54"]), settings={"stations.file": "none.csv"})


def test_an_azimuth_that_looks_like_a_bearing(tmp_path):
    with pytest.warns(AtlasWarning, match="azimuth 180 faces the pole.*call the column facing"):
        table = atlas.sites(written(tmp_path, ["lat,lon,tilt,azimuth", "32,54,30,180"]))
    assert table.facing_annual[0] == 0


@pytest.mark.parametrize(
    ("lines", "out", "message"),
    [
        (["a,b", "1,2"], "o.csv", "no header names a place"),
        (["lat,lon"], "o.csv", "a header but no site"),
        (["lat,lon", "32,54"], "o.txt", "must end in .csv, .xlsx or .gpkg"),
        (["lat,lon", "32,54"], "t.csv", "that is the list itself"),
    ],
)
def test_refusals(tmp_path, lines, out, message):
    with pytest.raises(AtlasError, match=message):
        atlas.sites(written(tmp_path, lines), out=tmp_path / out)
