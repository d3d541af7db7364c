"""Tables that run another way, are set out with spaces, or speak another language."""

import datetime
import zipfile

import geopandas
import numpy as np
import openpyxl
import pyproj
import pytest
from numpy.testing import assert_allclose

from atlas import AtlasError
from tests.readers.made_up import AT, YEAR, K, S, read, written
from tests.support import DAYS, HEADER, MONTHS

NAMED = list(zip(MONTHS, K, strict=True))
FIRSTS = [datetime.date(year, month, 1) for year in (2020, 2021) for month in range(1, 13)]
OF_DAY = {day: K[day.month - 1] for day in YEAR}
WIDE = [HEADER, ["A", 32, 54, 0, *K]]

LAYOUTS = {
    "transposed": [["Station", "A"], ["Latitude", 32], ["Longitude", 54], *NAMED],
    "transposed under a title": ["Radiation (MJ/m2)", ["", "A"], ["Lat", 32], ["Lon", 54], *NAMED],
    "dates as headers": [["name", *FIRSTS], ["A", *K, *K]],
    "twelve dates as headers": [["name", *FIRSTS[:12]], ["A", *K]],
    "named dates as headers": [["name", *(f"ghi_{d:%Y_%m}" for d in FIRSTS)], ["A", *K, *K]],
    "months of two years": [["name", *(f"{d:%b %Y}" for d in FIRSTS)], ["A", *K, *K]],
    "short years as headers": [["name", *(f"{d:%b-%y}" for d in FIRSTS)], ["A", *K, *K]],
    "days as headers": [["name", *YEAR], ["A", *OF_DAY.values()]],
    "years as columns": [["Month", 2019, 2020, "Mean"], *([m, k - 1, k + 1, k] for m, k in NAMED)],
    "days as columns": [
        ["Year", "Month", *range(1, 32)],
        *([2021, m + 1, *[K[m]] * DAYS[m]] for m in range(12)),
    ],
    "days by months": [
        ["Year", "Day", *MONTHS],
        *([2021, d, *np.where(d <= DAYS, K, "")] for d in range(1, 32)),
    ],
    "elements as rows": [
        ["", *MONTHS],
        ["Tilted irradiation", *K + 3],
        ["GHI (MJ/m2/day)", *K],
        ["Temperature (°C)", *K],
    ],
    "a yearly figure": [["name", *MONTHS, "Year"], ["A", *K, 19.8]],
    "a tag": [[*HEADER, "tag"], [*WIDE[1], "roof"]],
    "a total": [*WIDE, ["Total", "", "", "", *K]],
    "a header of two rows": [
        ",Solar,Hi Solar,Hi",
        "Month,Rad.,Rad.,Temp",
        *([m, k, 2 * k, 30] for m, k in NAMED),
    ],
    "a word that is a month elsewhere": ["month,SW_IN,SW_OUT", *([m, k, k / 5] for m, k in NAMED)],
    "initials": [["name", *"JFMAMJJASOND"], ["A", *K]],
    "roman numerals": ["name,I,II,III,IV,V,VI,VII,VIII,IX,X,XI,XII", ["A", *K]],
    "two sets of months": [
        ["Station", "Radiation (MJ/m2)", *[""] * 11, "Sunshine (hours)"],
        ["", *MONTHS, *MONTHS],
        ["A", *K, *S],
    ],
    "summary rows": [["Year", *MONTHS], [2020, *K], [2021, *K], ["Mean", *K], ["Max", *K]],
    "footnotes": [
        ["Month", "GHI (MJ/m2)"],
        *NAMED,
        "1) Sensor replaced in 2019",
        "2 Data for 1991-2020, WMO no. 40821",
        "Source: IRIMO, 2020",
        "T2m: air temperature",
        "(c) 2024",
    ],
    "quoted lines": [f'"{",".join(map(str, row))}"' for row in WIDE],
    "quoted lines with quotes": ['"month;""GHI (MJ/m2)"""', *(f'"{m};{k}";;' for m, k in NAMED)],
    "serial dates": [["date", "ghi_mj"], *([44197 + n, k] for n, k in enumerate(OF_DAY.values()))],
    "short years": [["date", "ghi_mj"], *([f"{d:%d.%m.%y}", k] for d, k in OF_DAY.items())],
    "an unnamed index": [["", "ghi_mj"], *OF_DAY.items()],
    "hundredths": [["date", "GHI (0.01 MJ/m2)"], *([d, round(100 * k)] for d, k in OF_DAY.items())],
    "two units": [["month", "GHI (MJ/m2)", "GHI (kWh/m2)"], *([m, k, k / 3.6] for m, k in NAMED)],
    "a legend": [
        "# SQ = Zonneschijnduur (in 0.1 uur) / Sunshine duration (in 0.1 hour); -1 for <0.05",
        "# Q  = Globale straling (in J/cm2) / Global radiation (in J/cm2)",
        "# STN,YYYYMMDD,   SQ,    Q",
        *([260, f"{d:%Y%m%d}", S[d.month - 1] * 10, round(k * 100)] for d, k in OF_DAY.items()),
    ],
    "fixed width with blanks and flags": [
        "Town",
        "Sunshine data from an automatic sensor is marked with a #, and estimated data with a *.",
        "   yyyy  mm   tmax    rain     ghi",
        "              degC      mm   MJ/m2",
        *(f"   2021  {m:2}   {'' if m == 3 else 20.5:4}    10.0   {k:5.2f}{'*' * (m == 2)}"
          + "  Provisional" * (m == 12) for m, k in enumerate(K, 1)),
    ],
    "fixed width with names of two words": [
        "Station name    Lat    Lon " + "".join(f"{m:>7}" for m in MONTHS),
        "-" * 110,
        "Deh Now        32.0   54.0 " + "".join(f"{k:7.2f}" for k in K),
        "Note 1: values are in MJ/m2 per day",
    ],
    "single spaces": ["month GHI (MJ/m2 day)", *(f"{m} {k}".replace(".", ",") for m, k in NAMED)],
    "aligned words": ["Month    Global radiation (MJ/m2)", *(f"{m}      {k}" for m, k in NAMED)],
}  # fmt: skip


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(tmp_path, layout):
    assert_allclose(read(written(tmp_path, LAYOUTS[layout]), **AT).ghi.T, [K])


def test_daily_records_with_a_column_for_each_station_number(tmp_path):
    numbers = range(40821, 40834)  # in a workbook these could be dates
    rows = [["date", *numbers], *([day, *k + np.arange(13) / 10] for day, k in OF_DAY.items())]
    places = [["id", "name", "lat", "lon"], *([n, f"S{n}", 32, n % 20 + 45] for n in numbers)]
    table = read([written(tmp_path, rows), written(tmp_path, places, "places.csv")])
    assert table.names[-1] == "S40833"
    assert_allclose(table.ghi[:, -1], K + 1.2)


@pytest.mark.parametrize(
    ("encoding", "header", "months"),
    [
        ("cp1252", "Station;Breite;Länge;Monat;Globalstrahlung (MJ/m²)",
         "Jän Feb Mrz Apr Mai Jun Jul Aug Sep Okt Nov Dez"),
        ("cp1252", "Nom;Latitude;Longitude;Mois;Rayonnement global (MJ/m²/jour)",
         "janv. févr. mars avr. mai juin juil. août sept. oct. nov. déc."),
        ("utf-8", "Estación;Latitud;Longitud;Mes;Radiación solar global (MJ/m²/día)",
         "enero febrero marzo abril mayo junio julio agosto setiembre octubre noviembre diciembre"),
        ("utf-8", "Estação;Latitude;Longitude;Mês;Radiação global (MJ/m²)",
         "jan fev mar abr mai jun jul ago set out nov dez"),
        ("utf-8", "Stazione;Latitudine;Longitudine;Mese;Radiazione solare (MJ/m²)",
         "gen feb mar apr mag giu lug ago set ott nov dic"),
        ("cp1250", "Stacja;Szerokość;Długość;Miesiąc;Promieniowanie (MJ/m2)",
         "sty lut mar kwi maj cze lip sie wrz paź lis gru"),
        ("cp1251", "Станция;Широта;Долгота;Месяц;Суммарная радиация (МДж/м2)",
         "янв фев мар апр май июн июл авг сен окт ноя дек"),
        ("cp1254", "İstasyon;Enlem;Boylam;Ay;Güneş radyasyonu (MJ/m²)",
         "OCAK ŞUBAT MART NİSAN MAYIS HAZİRAN TEMMUZ AĞUSTOS EYLÜL EKİM KASIM ARALIK"),
        ("cp1256", "المحطة;خط العرض;خط الطول;الشهر;الإشعاع الشمسي (MJ/m2)",
         "يناير فبراير مارس أبريل مايو يونيو يوليو أغسطس سبتمبر أكتوبر نوفمبر ديسمبر"),
        ("utf-8", "المحطة;خط العرض;خط الطول;شهر;الإشعاع (MJ/m2)",
         "كانون_الثاني شباط آذار نيسان أيار حزيران تموز آب أيلول تشرين_الأول تشرين_الثاني "
         "كانون_الأول"),
    ],
)  # fmt: skip
def test_languages_long_and_wide(tmp_path, encoding, header, months):
    names = [name.replace("_", " ") for name in months.split()]
    long = [header, *(f"A;32;54;{name};{k}" for name, k in zip(names, K, strict=True))]
    wide = [";".join([*header.split(";")[:3], *names]), ";".join(map(str, ["A", 32, 54, *K]))]
    for lines in (long, wide):
        table = read(written(tmp_path, lines, encoding=encoding))
        assert (table.names, table.lat, table.lon) == (["A"], 32, 54)
        assert_allclose(table.ghi[:, 0], K)


@pytest.mark.parametrize(
    ("header", "write"),
    [
        ("Sunshine (0.1 h)", lambda hours: round(10 * hours)),
        ("Sunshine (tenths of an hour)", lambda hours: round(10 * hours)),
        ("Sunshine (1/10 hours)", lambda hours: round(10 * hours)),
        ("sunshine", lambda hours: round(10 * hours)),
        ("sunshine", lambda hours: round(3600 * hours)),
        ("Sonnenscheindauer [min]", lambda hours: round(60 * hours)),
        ("Horas de sol", float),
        ("Güneşlenme süresi (saat)", float),
        ("Ensoleillement", lambda hours: "{}h{:02d}".format(*divmod(round(60 * hours), 60))),
    ],
)
def test_sunshine_units(tmp_path, header, write):
    rows = [["date", header], *([day, write(S[day.month - 1])] for day in YEAR)]
    assert_allclose(read(written(tmp_path, rows), **AT).monthly("sunshine")[:, 0], S)


@pytest.mark.parametrize("style", ["h:mm", "[h]:mm:ss"])
@pytest.mark.parametrize("days", [1, DAYS])
def test_workbook_durations_under_date_headers(tmp_path, style, days):
    book = openpyxl.Workbook()
    for row in [["Sunshine"], ["name", *FIRSTS[12:]], ["A", *S * days / 24]]:
        book.active.append(row)
    for cell in book.active[3][1:]:
        cell.number_format = style
    book.save(tmp_path / "t.xlsx")
    assert_allclose(read(tmp_path / "t.xlsx", **AT).monthly("sunshine")[:, 0], S)


def test_a_year_that_stands_first_with_two_digits_is_refused(tmp_path):
    rows = [["date", "ghi_mj"], *([f"{day:%y/%m/%d}", k] for day, k in OF_DAY.items())]
    with pytest.raises(AtlasError, match="four-digit years"):
        read(written(tmp_path, rows), **AT)


def test_projected_coordinates(tmp_path):
    x, y = pyproj.Transformer.from_crs(4326, 32640).transform(32, 54)
    path = written(tmp_path, [["name", "Easting", "Northing", *HEADER[4:]], ["A", x, y, *K]])
    with pytest.raises(AtlasError, match=r"name their CRS with --crs"):
        read(path)
    with pytest.raises(AtlasError, match="no known map CRS"):
        read(path, crs="UTM")
    table = read(path, crs="EPSG:32640")
    assert_allclose([table.lat, table.lon], [[32], [54]])


@pytest.mark.filterwarnings("ignore:Column names longer", "ignore:Normalized/laundered")
def test_our_own_table_as_a_shapefile_in_a_zipped_folder(tmp_path):
    rows = [["date", "ghi_mj", "sunshine", "temperature"]]
    rows += [[day, k, S[day.month - 1], k - 12] for day, k in OF_DAY.items()]
    own = read(written(tmp_path, ["Station: یزد", "Lat 32 Lon 54 Elevation 1200", *rows]))
    layer = geopandas.GeoDataFrame(
        own.records(), geometry=geopandas.points_from_xy([54], [32]), crs=4326
    )
    layer.to_file(tmp_path / "s.shp")
    with zipfile.ZipFile(tmp_path / "s.zip", "w") as archive:
        for suffix in ("shp", "shx", "dbf", "prj"):
            archive.write(tmp_path / f"s.{suffix}", f"data/GIS/s.{suffix}")
        archive.writestr("__MACOSX/data/GIS/._s.shp", "x")
    for name in ("s.shp", "s.zip"):
        assert read(tmp_path / name).to_csv() == own.to_csv()
    (tmp_path / "s.prj").unlink()
    with pytest.raises(AtlasError, match="no CRS"):
        read(tmp_path / "s.shp")
    assert read(tmp_path / "s.shp", crs="4326").lat == 32


def test_a_zipped_table(tmp_path):
    with zipfile.ZipFile(tmp_path / "t.zip", "w") as archive:
        archive.write(written(tmp_path, WIDE), "data/t.csv")
        archive.writestr("readme.txt", "About the data")
    assert_allclose(read(tmp_path / "t.zip").ghi[:, 0], K)
