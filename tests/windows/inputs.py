"""One input of each kind, under Persian names with spaces, and the commands that read them."""

import shutil
from pathlib import Path

import geopandas
import numpy as np
import pandas
import pvlib
import rasterio.shutil
import shapely
import xarray

from tests.readers.made_up import YEAR
from tests.support import ISFAHAN, SIX_PLACES, made_up_rows, write_rows
from tests.terrain.support import hills, write_ground

_TESTS, _OF_PVLIB = Path(__file__).parents[1], Path(pvlib.__file__).parent / "data"
_COPIED = {
    "کهنه من.xls": _TESTS / "readers/cases/dated.xls",
    "آزاد من.ods": _TESTS / "readers/cases/dated.ods",
    "آفتاب من.xlsx": _TESTS / "readers/cases/sunshine_durations.xlsx",
    "فشرده من.zip": _TESTS / "readers/cases/persian_without_cpg.zip",
    "دو جا.json": _TESTS / "readers/cases/om_two.json",
    "فائو من.pen": _TESTS / "readers/cases/climwat.pen",
    "سال نمونه.csv": _OF_PVLIB / "723170TYA.CSV",
    "سال نمونه.tm2": _OF_PVLIB / "12839.tm2",
    "تابش من.grib": _TESTS / "rasters/cases/era5_jul_jun_9.grib",
    "تابش من.nc": _TESTS / "rasters/cases/era5_jul_jun_9.nc",
    "افق من.hor": _TESTS / "release/0.2.0/ridge.hor",
    "بام ها.csv": _TESTS / "release/c181d68/sites.csv",
}
_VECTORS = {"shp": "ESRI Shapefile", "gpkg": "GPKG", "geojson": "GeoJSON", "kml": "KML"}
_CONFIG = """extends = "پایه من.toml"
[stations]
file = "ایستگاه ها.csv"
[output]
layers = ["tilt_01", "irradiation_annual"]
formats = ["netcdf"]
"""


def write_inputs(folder):
    folder.mkdir(parents=True)
    for name, source in _COPIED.items():
        shutil.copy(source, folder / name)
    rows = made_up_rows(SIX_PLACES, np.linspace(0.55, 0.68, 6))
    write_rows(folder / "ایستگاه ها.csv", rows)
    # As Excel saves a table on a Persian Windows.
    write_rows(folder / "ویندوز من.csv", [rows[0], ["قم", *rows[1][1:]]], encoding="cp1256")
    hours = [["LOCATION", "Town", "", "", "", "", 32.6, 51.7, 3.5, 1550], ["DATA PERIODS", 1, 1]]
    for day in YEAR:
        for hour in range(1, 25):
            ghi = round(ISFAHAN[day.month - 1] / 0.036) if 8 <= hour < 18 else 0
            hours.append([2001, day.month, day.day, hour, *[0] * 9, ghi, 0, ghi // 4])
    write_rows(folder / "هوا من.epw", hours)

    roofs = pandas.read_csv(folder / "بام ها.csv").dropna(subset="lat")
    roofs.to_excel(folder / "بام ها.xlsx", index=False)
    points = geopandas.points_from_xy(roofs.lon, roofs.lat)
    roofs = geopandas.GeoDataFrame(roofs[["client", "kwp"]], geometry=points, crs=4326)
    roofs.to_file(folder / "بام ها.gpkg")
    halves = [shapely.box(49, 30, 54, 36), shapely.box(54, 30, 59, 36)]
    region = geopandas.GeoDataFrame({"name": ["باختر", "خاور"]}, geometry=halves, crs=4326)
    for suffix, driver in _VECTORS.items():
        region.to_file(folder / f"مرز من.{suffix}", driver, layer="halves")

    with xarray.open_dataset(folder / "تابش من.nc") as file:
        file.drop_encoding().to_netcdf(folder / "کلاسیک من.nc", format="NETCDF3_64BIT")
    heights = write_ground(folder / "کاشی ها/کوه من.tif", hills, crs="EPSG:32639", cell=90, side=24)
    rasterio.shutil.copy(heights, folder / "کوه من.asc", driver="AAIGrid")
    north = np.linspace(1, -1, 1201)[:, None] * 55_000
    (hills(north.T, north).astype(">i2")).tofile(folder / "N36E052.hgt")
    (folder / "پایه من.toml").write_text("[grid]\nresolution_arcmin = 60\n", "utf-8")
    (folder / "تنظیم من.toml").write_text(_CONFIG, "utf-8")


def _build(out, *more):
    return ["build", "--out", f"{{}}/{out}", "--jobs", "1", *more]


def _site(*words):
    return ["site", *words, "--format", "csv"]


_AT = ("--lat", "32", "--lon", "54")
_TERRAIN = ("--terrain", "{}/کاشی ها", "--pv", "--set", "output.formats=qgis,netcdf,web")
# Each prints a table.
READING = {
    **{
        name: ["check", f"{{}}/{name}"]
        for name in (
            *("ایستگاه ها.csv", "ویندوز من.csv", "آفتاب من.xlsx", "فشرده من.zip", "دو جا.json"),
            *("فائو من.pen", "سال نمونه.csv", "سال نمونه.tm2", "هوا من.epw"),
        )
    },
    **{name: ["check", f"{{}}/{name}", *_AT] for name in ("کهنه من.xls", "آزاد من.ods")},
    **{
        name: _site("9, 37", "--no-stations", "--background", f"{{}}/{name}")
        for name in ("تابش من.grib", "تابش من.nc", "کلاسیک من.nc")
    },
    **{
        name: _site(place, "--terrain", f"{{}}/{name}")
        for name, place in {"کوه من.asc": "36, 52", "N36E052.hgt": "36.5, 52.2"}.items()
    },
    "افق من.hor": _site("یزد", "--horizon", "{}/افق من.hor"),
    **{f"بام ها.{kind}": ["sites", f"{{}}/بام ها.{kind}"] for kind in ("csv", "xlsx", "gpkg")},
}
# Each builds an atlas into the folder of its name.
BUILDING = {
    "کوه ها": _build("کوه ها", *_TERRAIN),
    "از تنظیم": _build("از تنظیم", "{}/تنظیم من.toml"),
    **{
        f"مرز {kind}": _build(
            f"مرز {kind}", "{}/تنظیم من.toml", "--set", f"region.boundary={{}}/مرز من.{kind}"
        )
        for kind in _VECTORS
    },
}
# Each writes the file of its name.
WRITING = {
    **{
        name: ["map", layer, "--from", f"{{}}/{source}", "--dpi", "60", "--out", f"{{}}/{name}"]
        for name, (source, layer) in {
            "نقشه کوه.png": ("کوه ها", "shading_loss_12"),
            "نقشه من.tif": ("از تنظیم", "tilt_01"),
        }.items()
    },
    **{
        f"پاسخ ها.{kind}": ["sites", "{}/بام ها.csv", "--out", f"{{}}/پاسخ ها.{kind}"]
        for kind in ("csv", "xlsx", "gpkg")
    },
    "گزارش من.pdf": ["site", "یزد", "--language", "fa", "--report", "{}/گزارش من.pdf"],
    "میانگین ها.csv": ["normals", "{}/هوا من.epw", "--out", "{}/میانگین ها.csv"],
}
