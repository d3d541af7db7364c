"""Where values are said to be from, which years count, and what else a station brings."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from atlas import AtlasError
from tests.readers.made_up import AT, YEAR, K, read, written
from tests.support import HEADER, MONTHS

TEMPERATURE = np.array([-2, 1, 7, 13, 19, 25, 28, 26, 21, 14, 6, 0])


def years(header="ghi_mj"):
    scales = {2018: 0.9, 2019: 1, 2020: 1}
    rows = ([y, m, k * scale] for y, scale in scales.items() for m, k in enumerate(K, 1))
    return [["year", "month", header], *rows]


@pytest.mark.parametrize(
    ("title", "header", "options", "source"),
    [
        ("", "ghi_mj", {}, "records"),
        ("", "ghi_mj", {"source": "measured"}, "measured"),
        ("", "Pyranometer (MJ/m2)", {}, "measured"),
        ("CM11 pyranometer on the roof", "ghi_mj", {}, "measured"),
        ("From ERA5", "ghi_mj", {}, "modelled"),
        ("NASA/POWER", "ghi_mj", {"source": "measured"}, "satellite"),
    ],
)
def test_a_pyranometer_is_named_only_where_known(tmp_path, title, header, options, source):
    assert read(written(tmp_path, [title, *years(header)]), **AT, **options).source == [source]


def test_years_are_chosen_in_satellite_files_too(tmp_path):
    path = written(tmp_path, ["NASA/POWER", *years()])
    assert_allclose(read(path, **AT).ghi[:, 0], K * 2.9 / 3)
    table = read(path, since=2019, min_years=2, **AT)
    assert_allclose(table.ghi[:, 0], K)
    assert table.stations[0].details["years"] == "2019-2020"
    with pytest.raises(AtlasError, match="under 3 year"):
        read(path, since=2019, min_years=3, **AT)
    with pytest.warns(match="no radiation here is dated"):
        read(written(tmp_path, [HEADER, ["A", 32, 54, 0, *K]]), since=2019)


@pytest.mark.parametrize(
    "columns",
    [
        {"Ave. T. (ºC)": TEMPERATURE, "Max. T. (ºC)": TEMPERATURE + 9},
        {"Air temperature (°F)": TEMPERATURE * 1.8 + 32},
        {"t2m": TEMPERATURE + 273.15},
        {"Temp (0.1 °C)": TEMPERATURE * 10, "Soil temperature": TEMPERATURE + 3},
        {"tmin": TEMPERATURE - 6, "tmax": TEMPERATURE + 6},
    ],
)
def test_temperature_survives_the_canonical_table(tmp_path, columns):
    rows = [[day, *(values[day.month - 1] for values in (K, *columns.values()))] for day in YEAR]
    text = read(written(tmp_path, [["date", "ghi_mj", *columns], *rows]), **AT).to_csv()
    again = read(written(tmp_path, [text]))
    assert_allclose(again.stations[0].values["temperature"], TEMPERATURE, atol=1e-9)
    assert again.to_csv() == text


def test_temperature_from_a_file_of_its_own_and_a_faulty_one_stops_nothing(tmp_path):
    solar = written(tmp_path, [HEADER, ["A", 32, 54, 0, *K], ["B", 31, 54, 0, *K]])
    rows = [["name", *(f"temp {m}" for m in MONTHS)], ["A", *TEMPERATURE], ["B", "x", *[70] * 11]]
    table = read([solar, written(tmp_path, [*rows, ["C", *TEMPERATURE]], "air.csv")])
    assert table.names == ["A", "B"]
    assert_allclose(table.monthly("temperature").T, [TEMPERATURE, [np.nan] * 12])


@pytest.mark.parametrize(
    ("prefix", "values"),
    [
        ("ghi_mj", [0, 0.05, 2.6, 11, 17.5, 19, 14.5, 8.5, 3.2, 0.35, 0.01, ""]),
        ("sunshine_h", [0, 0, 2.4, 7.5, 8.5, 7.2, 5.5, 4.3, 2.5, 0.4, 0, 0]),
    ],
)
def test_polar_night_is_no_mistake(tmp_path, prefix, values):
    header = ["name", "lat", "lon", *(f"{prefix}_{month}" for month in MONTHS)]
    table = read(written(tmp_path, [header, ["North", 78.9, 11.9, *values]]))
    assert table.ghi[[0, 11], 0].tolist() == [0, 0]
    assert 0.3 < table.clearness[5, 0] < 0.5
    assert np.isfinite(table.clearness).all()
    assert_allclose(read(written(tmp_path, [table.to_csv()])).ghi, table.ghi, atol=1e-3)
    for month, value in ((0, 5), (5, 0 if prefix == "ghi_mj" else 25)):
        with pytest.raises(AtlasError, match=f"(?i)North, {MONTHS[month]}"):
            row = ["North", 78.9, 11.9, *values[:month], value, *values[month + 1 :]]
            read(written(tmp_path, [header, row]))


def test_normals_keeps_a_copy_of_what_it_did_not_write(tmp_path, cli):
    table, out = written(tmp_path, [HEADER, ["A", 32, 54, 0, *K]]), tmp_path / "out.csv"
    for text in ("my notes", "more notes"):
        out.write_text(text)
        assert "a copy is kept" in cli("normals", table, "--out", out)[2]
    assert "kept" not in cli("normals", table, "--out", out)[2]
    copies = {path.name: path.read_text() for path in tmp_path.glob("out.*.csv")}
    assert copies == {"out.kept.csv": "my notes", "out.kept-2.csv": "more notes"}


def test_advice_names_an_option_that_the_command_has(tmp_path, cli):
    path = written(
        tmp_path,
        [["name", "lat", "lon", "month", "Q"], *(["A", 32, 54, m, k] for m, k in enumerate(K, 1))],
    )
    assert "--column ghi=HEADER" in cli("check", path)[2]
    assert "--set stations.columns.ghi=HEADER" in cli("site", "--stations", path)[2]
    assert cli("site", "--stations", path, "--set", "stations.columns.ghi=Q")[0] == 0
