"""Small files laid out as people's are. Their numbers are made up."""

from pathlib import Path

import pytest
from numpy.testing import assert_allclose

from atlas import AtlasError
from tests.readers.made_up import AT, K, S, read
from tests.support import DAYS

CASES = Path(__file__).parent / "cases"


@pytest.mark.parametrize(
    ("name", "options"),
    [
        *((name, {}) for name in ("peak_sun_hours.csv", "peak_hours_long.csv")),
        *((name, {}) for name in ("openmeteo_daily.csv", "pvgis_monthly_quoted.csv")),
        *((name, AT) for name in ("exposure_header.csv", "site_no_coordinates.csv")),
        *((name, AT) for name in ("dated.xls", "dated.ods")),
        ("spanish_months.csv", {"unit": "kWh/m2/day"}),
    ],
)
def test_irradiation(name, options):
    table = read(CASES / name, **options)
    assert_allclose(table.ghi[:, 0], K)
    assert (table.lat, table.lon) == (32, 54)


@pytest.mark.parametrize(
    ("name", "options", "hours"),
    [
        ("openmeteo_daily_wide.csv", {}, S),
        ("title_degmin.csv", {}, S),
        ("tenths_of_hours.csv", AT, S),
        ("fixed_width.txt", AT, S),
        ("sunshine_durations.xlsx", {}, 250.5 / DAYS),
        ("dated.xls", AT, 250.5 / DAYS),
    ],
)
def test_sunshine(name, options, hours):
    assert_allclose(read(CASES / name, **options).monthly("sunshine")[:, 0], hours)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("pvwatts_tilted", "Array Tilt .deg.: 25"),
        ("in_plane_header", "says 'in-plane'"),
        ("tilted_title", "says 'tilted'"),
        ("clear_sky_title", "says 'clear sky'"),
    ],
)
def test_other_light_is_refused_even_with_a_unit(name, words):
    with pytest.raises(AtlasError, match=words) as refusal:
        read(CASES / f"{name}.csv", unit="kWh/m2")
    assert len(refusal.value.problems) == 1


def test_a_leap_esfand_has_thirty_days():
    totals, means = (read(CASES / f"leap_esfand{end}.csv").ghi for end in ("", "_daily"))
    assert_allclose(totals, means)


def test_stations_as_columns_take_their_places_from_a_second_file():
    table = read([CASES / "months_as_rows.csv", CASES / "months_as_rows_places.csv"])
    assert (table.names, table.lat.tolist()) == (["Yazd", "Kerman"], [31.9, 30.3])
    assert_allclose(table.ghi.T, [K, K * 3.7 / 3.6])
    with pytest.raises(AtlasError, match="If the columns are stations, add a file"):
        read(CASES / "months_as_rows.csv")


def test_pvgis_with_a_digit_in_a_footnote():
    table = read(CASES / "pvgis_with_temperature.csv")
    expected = [11, 14.5, 17.5, 21, 24.5, 27.5, 26.5, 25, 22, 16.5, 12, 10]
    assert_allclose(table.ghi[:, 0], expected, atol=0.001)
    assert_allclose(table.monthly("temperature"), 12.3)


def test_a_zipped_shapefile_without_its_code_page():
    assert read(CASES / "persian_without_cpg.zip").names == ["اصفهان"]
