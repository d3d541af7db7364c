"""What titles and loose headers say is heeded."""

import numpy as np
import openpyxl
import pytest
from numpy.testing import assert_allclose

from atlas import AtlasError, AtlasWarning
from tests.readers.made_up import AT, K, S, read, written
from tests.support import MEAN_DAYS, MONTHS, sun

KWH = (K / 3.6).round(3)


def titled(folder, title, header="Solar radiation (kWh/m2/day)", values=KWH, notes=()):
    rows = zip(MONTHS, values, strict=True)
    return written(folder, [*title.split("\n"), ["Month", header], *rows, *notes])


@pytest.mark.parametrize(
    ("title", "place"),
    [
        ("Latitude: 31.9 N\nLongitude: 112.02 W", (31.9, -112.02)),
        ("LATITUDE 31 54 N\nLONGITUDE 54 45 E", (31.9, 54.75)),
        ("Lat 31°54'N Long 54°45'36''W Alt 1230 m", (31.9, -54.76)),
        ('"Lat: 31°54′ N, Lon: 54°45′ W"', (31.9, -54.75)),
        ("Lat: N 31 54\nLon: W 54 45", (31.9, -54.75)),
        ("Latitude,31.9,N\nLongitude,54.75,W", (31.9, -54.75)),
        ("Latitude,31,54,N\nLongitude,54,45,W", (31.9, -54.75)),
        ("Lat (deg N):,31.9\nLong (deg W):,105.18", (31.9, -105.18)),
        ("Latitude = 31.9 North; Longitude = 54.75 West", (31.9, -54.75)),
        ("Latitude: 31 deg 54 min N  Longitude: 54 deg 45 min W", (31.9, -54.75)),
        ("Latitude 31-54N Longitude 054-45W", (31.9, -54.75)),
        ("Latitude 31:54:00 Longitude -54:45:00", (31.9, -54.75)),
        ("Lat 3154N Lon 05445W", (31.9, -54.75)),
        ('"Lat, Lon: 31.9, -105.18"', (31.9, -105.18)),
        ("Town (31°54′N 54°45′W)", (31.9, -54.75)),
        ('"Town, 31.9 N, 54.75 W"', (31.9, -54.75)),
        ("# latitude: 31.9\n# longitude: -0.449", (31.9, -0.449)),
        ("Lat 31.9 Lon 54 Elevation 1200", (31.9, 54)),
        ('"Latitud: 31,9 N"\n"Longitud: 3,7 Oeste"', (31.9, -3.7)),
        ("عرض جغرافیایی: ۳۱ درجه ۵۴ دقیقه شمالی\nطول جغرافیایی: ۵۴٫۷۵ شرقی", (31.9, 54.75)),
        ("Name,Latitude,Longitude (°W),Elevation\nTown,31.9,54.75,1200\n", (31.9, -54.75)),
        ("Latitude: 31.9\nLongitude (west negative): 54.75", (31.9, 54.75)),
        ("Latitude: 31.9 (N)\nLongitude: 54.75 (W)", (31.9, -54.75)),
        ("North latitude 31.9\nWest longitude 54.75", (31.9, -54.75)),
        ("Lat: 31d54mN Lon: 54d45mW", (31.9, -54.75)),
        ("Latitude,31.9,south is negative\nLongitude,54,west is negative", (31.9, 54)),
        ("Latitude: 31.9 West Azerbaijan\nLongitude: 54", (31.9, 54)),
        ("Lat 31.9 north of the equator\nLon 54.75 west of Greenwich", (31.9, -54.75)),
        ("Latitude 31.9 Longitude: W54.75", (31.9, -54.75)),
    ],
)
def test_positions(tmp_path, title, place):
    table = read(titled(tmp_path, title))
    assert_allclose([table.lat[0], table.lon[0]], place)


@pytest.mark.parametrize(
    "title", ["Latitude: 7.25 S  Longitude: 112.75 E", "Lat. 7°15' South Long. 112°45' East"]
)
def test_the_south(tmp_path, title):
    table = read(titled(tmp_path, title, values=[5] * 12))
    assert (table.lat, table.lon) == (-7.25, 112.75)


@pytest.mark.parametrize(
    "title",
    [
        "Enlem: 7.25 G\nBoylam: 35.5 B",
        "Lat: 32.0 Lon: 54.0 West Azerbaijan",
        "Lat: 32 30 years of data\nLon: 54",
        "Lat 31 75 N Lon 54 E",
        "Lat 31.9 N Lon 3.7 O",
        "Latitude: 31,25 N\nLongitude: 54,5 E",
    ],
)
def test_a_doubtful_position_is_refused_unless_the_user_gives_one(tmp_path, title):
    with pytest.raises(AtlasError, match=r"title: .*--l(at|on) DEGREES"):
        read(titled(tmp_path, title))
    assert read(titled(tmp_path, title), **AT).lat == 32


def test_a_title_gives_name_and_elevation(tmp_path):
    table = read(titled(tmp_path, "Station: Deh Now\nLat 32 Lon 54\nAltitude: 1000 ft"))
    assert (table.names, table.elevation[0]) == (["Deh Now"], pytest.approx(304.8))


@pytest.mark.parametrize(
    "title",
    [
        "Plane of array irradiation",
        "POA",
        "Tilt = 30°",
        "Slope:,35 deg.",
        "Radiation at 30° tilt",
        "Irradiation at optimum angle",
        "South-facing wall",
        "Two-axis tracking",
        "On a plane inclined 30° from the horizontal",
        "Direct normal irradiation",
        "DNI",
        "Diffuse radiation",
        "Clearsky radiation",
        "Cloudless days",
        "Extraterrestrial radiation",
        "Net radiation",
        "Irradiación sobre superficie inclinada",
        "Globalstrahlung auf die geneigte Fläche",
        "تابش روی سطح شیب‌دار",
    ],
)
def test_titles_of_other_light(tmp_path, title):
    with pytest.raises(AtlasError, match="the title says"):
        read(titled(tmp_path, title), **AT)
    told = {"ghi": "Solar radiation (kWh/m2/day)"}
    assert_allclose(read(titled(tmp_path, title), columns=told, **AT).ghi[:, 0], K)


@pytest.mark.parametrize(
    ("title", "header", "values"),
    [
        ("PV energy output", "kWh", KWH * 30),
        ("Monthly yield in kWh/kWp", "Value", KWH * 30),
        ("Day length", "Hours", S),
        ("Hours of daylight", "Value", S),
        ("Maximum possible sunshine", "Sunshine (hours)", S),
        ("Mean temperature", "Value", K),
        ("Clear-sky model", "GHI (kWh/m2/day)", KWH),
        ("Irradiation on a plane tilted 30°", "GHI (kWh/m2/day)", KWH),
        ("Latitude:,32\nLongitude:,54", "Tilted", K),
        ("", "Energy (kWh)", KWH * 30),
        ("", "Normal irradiation (kWh/m2/day)", KWH),
        ("", "Irradiation on the plane (kWh/m2/day)", KWH),
        ("", "Global in plane (kWh/m2/day)", KWH),
    ],
)
def test_loose_headers_of_other_things(tmp_path, title, header, values):
    with pytest.raises(AtlasError, match=r"says|no solar radiation"):
        read(titled(tmp_path, title, header, values), **AT)


@pytest.mark.parametrize(
    ("title", "header"),
    [
        ("Array Tilt (deg):,0", "Solar Radiation (kWh/m^2/day)"),
        ("Directorate of Meteorology: network of stations", "Radiation (kWh/m2/day)"),
        ("Input for a tilt study of a PV power plant", "Solar radiation (kWh/m2/day)"),
        ("Site with panels tilted 30°", "GHI (kWh/m2/day)"),
        ("Global radiation (direct + diffuse) in kWh/m2/day", "Value"),
        ("Global horizontal irradiation to design tilted arrays", "Value (kWh/m2/day)"),
        ("Irradiation on a horizontal surface\nPanel tilt: 30°", "Value (kWh/m2/day)"),
        ("Temperature and radiation", "Radiation (kWh/m2/day)"),
        ("", "Peak sun hours"),
        ("", "PSH"),
        ("", "Horas sol pico"),
        ("Average peak sun hours per day", "Hours"),
        ("Solar insolation in sun hours", "Value"),
    ],
)
def test_titles_that_do_no_harm(tmp_path, title, header):
    assert_allclose(read(titled(tmp_path, title, header), **AT).ghi[:, 0], K)


def test_sun_hours_are_asked_about_only_if_they_could_be_either(tmp_path):
    with pytest.raises(AtlasError, match=r"may be peak sun hours.*--unit"):
        read(titled(tmp_path, "", "Sun hours"), **AT)
    assert_allclose(read(titled(tmp_path, "", "Sun hours"), unit="kWh", **AT).ghi[:, 0], K)
    assert_allclose(
        read(titled(tmp_path, "", "Sun hours"), unit="hours/day", **AT).monthly("sunshine")[:, 0],
        KWH,
    )
    assert_allclose(read(titled(tmp_path, "", "Sun hours", S), **AT).monthly("sunshine")[:, 0], S)


def test_a_footnote_a_tilt_column_and_a_sheets_name_count_as_titles(tmp_path):
    with pytest.raises(AtlasError, match="'tilted'"):
        read(titled(tmp_path, "", notes=["* On a surface tilted by 25 degrees"]), **AT)
    rows = [["name", "lat", "lon", "tilt", *MONTHS], ["A", 32, 54, 25, *K]]
    with pytest.warns(AtlasWarning, match="column of tilts"):  # release 0.1.0 read such tables
        assert_allclose(read(written(tmp_path, rows)).ghi[:, 0], K)
    assert_allclose(read(written(tmp_path, rows), columns={"ghi": "Jan"}).ghi[:, 0], K)
    book = openpyxl.Workbook()
    for name, values in {"Temperature": K + 1, "Radiation": K, "Tilted": K + 2}.items():
        sheet = book.create_sheet(name)
        for row in [["name", "lat", "lon", *MONTHS], ["A", 32, 54, *values]]:
            sheet.append(row)
    book.save(tmp_path / "t.xlsx")
    table = read(tmp_path / "t.xlsx")
    assert_allclose([table.ghi[:, 0], table.monthly("temperature")[:, 0]], [K, K + 1])


def test_radiation_beside_a_plants_energy_is_not_taken_for_horizontal(tmp_path):
    header = "Solar Radiation (kWh/m2/day),AC Energy (kWh)"
    with pytest.raises(AtlasError, match="beside 'AC Energy"):
        read(titled(tmp_path, "", header), **AT)
    assert_allclose(read(titled(tmp_path, "Array Tilt:,0", header), **AT).ghi[:, 0], K)


def test_day_lengths_are_known_by_their_values(tmp_path):
    hours = [sun(32, day)[0] * 24 / np.pi for day in MEAN_DAYS]
    with pytest.raises(AtlasError, match="lengths of its days"):
        read(titled(tmp_path, "", "Hours", hours), **AT)


@pytest.mark.parametrize(
    "title",
    [
        "Panel angle: 30",
        "Module irradiation",
        "Array pitch 30 degrees",
        "Angle,30",
        "Irradiation at 30°",
        "Roof 30° S",
    ],
)
def test_a_plane_by_other_names(tmp_path, title):
    with pytest.raises(AtlasError, match="tilted plane"):
        read(titled(tmp_path, title), **AT)


@pytest.mark.parametrize(
    "line",
    [
        "Note: direct and diffuse components are in a separate file",
        "Diffuse not measured",
        "Data direct from the met office",
        "Station Beam Hill",
        "Calibration slope 1.02",
        "Panel angle: 0",
        "Irradiation at 32° N",
    ],
)
def test_an_everyday_word_refuses_nothing(tmp_path, line):
    assert_allclose(read(titled(tmp_path, line), **AT).ghi[:, 0], K, atol=0.002)


@pytest.mark.parametrize(
    "header", ["Radiación global (kWh/m²·día)", "Global Radyasyon (kWh/m2-gün)", "Peak sun (h/day)"]
)
def test_more_ways_to_write_a_day(tmp_path, header):
    assert_allclose(read(titled(tmp_path, "Yazd", header), **AT).ghi[:, 0], K, atol=0.002)


def test_peak_sun_hours_over_a_column_of_sunshine_is_a_question(tmp_path):
    with pytest.raises(AtlasError, match="'peak sun hours', which is energy"):
        read(titled(tmp_path, "Peak sun hours by month", "Sunshine (h)"), **AT)
