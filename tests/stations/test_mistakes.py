import pytest

from atlas import AtlasError, AtlasWarning, build, limits, read_stations
from tests.support import HEADER, ISFAHAN, QUICK, SIX_PLACES, made_up_rows, write_rows


def test_all_mistakes_are_named_at_once_with_row_and_column(tmp_path, cli):
    rows = made_up_rows([*SIX_PLACES, (31, 50, 100), (48, 2, 50), (34, 53, 800)])
    rows[1][1:3] = rows[1][2], rows[1][1]
    rows[2][4], rows[3][5], rows[4][6], rows[5][7] = -999, "", 55, "abc"
    rows[7][0] = "s5"
    rows[9][1:3] = rows[6][1:3]
    status, out, err = cli(
        "build", "--stations", write_rows(tmp_path / "t.csv", rows), "--out", tmp_path / "out"
    )
    assert (status, out) == (2, "")
    for expected in (
        "8 problems",
        "t.csv, row 2, columns 'lat' and 'lon': S0 at latitude 50, longitude 36.3: latitude"
        " and longitude look swapped",
        "row 3, column 'ghi_mj_jan': -999 is a fill value",
        "row 4, column 'ghi_mj_feb': S2, February is missing",
        "row 5, column 'ghi_mj_mar': S3, March: 55.0 MJ/m² a day is above the extraterrestrial",
        "row 6, column 'ghi_mj_apr': 'abc' is not a number",
        "row 8, name column: duplicate",
        "km outside Iran",
        "row 10, columns 'lat' and 'lon': duplicate",
    ):
        assert expected in err
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("swapped_rows", [[1], [1, 2, 3, 4, 5, 6]])
def test_check_sees_swapped_coordinates_without_a_region(tmp_path, swapped_rows):
    rows = made_up_rows(SIX_PLACES)
    for row in swapped_rows:
        rows[row][1:3] = rows[row][2], rows[row][1]
    with pytest.raises(AtlasError, match=r"row 2, columns 'lat' and 'lon'.*look swapped"):
        read_stations(write_rows(tmp_path / "t.csv", rows))


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([HEADER], "no data row"),
        ([["a", "b"], [1, 2]], "no header row"),
        ([HEADER[:3], ["A", 32, 51]], "no solar radiation"),
        (
            [HEADER[:-1], ["A", 32, 51, 0, *ISFAHAN[:-1]]],
            "no column for the missing month December",
        ),
        ([[*HEADER, "GHI January"], ["A", 32, 51, 0, *ISFAHAN, 3]], "mean the same"),
        ([HEADER, ["A", 32, 51, 0, *ISFAHAN, 5]], "row 2: 17 cells under 16 headers"),
        ([HEADER, ["A", 32, 51, 0, *ISFAHAN / 3.6]], "are they kWh"),
        ([HEADER, ["A", 32, 51, -999, *ISFAHAN]], "column 'elevation_m'"),
        ([HEADER, ["A", 3600000, 510000, 0, *ISFAHAN]], "WGS 84 degrees"),
        (
            [HEADER, ['"A', 32, 51, 0, *ISFAHAN], ["B", 33, 51, 0, *ISFAHAN]],
            "row 2: a quotation mark",
        ),
    ],
)
def test_refusals(tmp_path, rows, message):
    with pytest.raises(AtlasError, match=message):
        read_stations(write_rows(tmp_path / "t.csv", rows))


@pytest.mark.parametrize(
    "suffix", ["xlsx", "gpkg", "geojson", "json", "shp", "epw", "xls", "ods", "zip", "tif", "csv"]
)
def test_rubbish_is_refused_under_any_name(tmp_path, suffix):
    (tmp_path / f"t.{suffix}").write_bytes(bytes(range(256)) * 4)
    with pytest.raises(AtlasError, match=f"t.{suffix}"):
        read_stations(tmp_path / f"t.{suffix}")


@pytest.mark.parametrize(
    ("places", "message"),
    [
        (SIX_PLACES[:3], "too few stations: 3"),
        ([(33, lon, 100 * lon % 700) for lon in range(48, 58)], "collinear.*latitude"),
        ([(lat, 50 + lat % 4, 100 * (lat - 27)) for lat in range(29, 36)], "collinear.*elevation"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*elevations differ", "ignore:.*reanalysis")
def test_stations_that_cannot_carry_the_drift(tmp_path, places, message):
    settings = QUICK | {"stations.file": write_rows(tmp_path / "t.csv", made_up_rows(places))}
    settings |= {"kriging.drift": ["latitude", "elevation"], "background.file": ""}
    with pytest.raises(AtlasError, match=message):
        build(out=tmp_path / "out", settings=settings)


def test_a_station_out_of_line_gets_a_warning(tmp_path):
    places = [(32 + i % 3, 51 + i // 3, 1000) for i in range(7)]
    with pytest.warns(AtlasWarning, match="S3 is out of line.*-3[0-9]%"):
        read_stations(
            write_rows(
                tmp_path / "t.csv", made_up_rows(places, [0.62, 0.6, 0.63, 0.4, 0.61, 0.64, 0.6])
            )
        )


def test_limits_refuse_at_once(tmp_path):
    with (tmp_path / "big.csv").open("wb") as stream:
        stream.truncate(limits.MAX_FILE_BYTES + 1)
    with pytest.raises(AtlasError, match="limit of 250 MB"):
        read_stations(tmp_path / "big.csv")
    rows = [HEADER, *([f"S{i}", 30, 50, 0] for i in range(limits.MAX_STATIONS + 1))]
    with pytest.raises(AtlasError, match="limit of 10,000 stations"):
        read_stations(write_rows(tmp_path / "many.csv", rows))
    with pytest.raises(AtlasError, match="limit of 500,000,000"):
        build(out=tmp_path / "out", settings={"grid.resolution_arcmin": 0.001})


@pytest.mark.filterwarnings("ignore:.*reanalysis")
def test_elevations_that_disagree_with_the_grid_get_a_warning(tmp_path):
    rows = made_up_rows([(lat, lon, height / 1000) for lat, lon, height in SIX_PLACES])
    settings = QUICK | {"stations.file": write_rows(tmp_path / "t.csv", rows)}
    settings |= {"kriging.drift": ["latitude", "elevation"], "background.file": ""}
    with pytest.warns(AtlasWarning, match="Both must be in metres"):
        build(out=tmp_path / "out", settings=settings)
