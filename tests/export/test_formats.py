import hashlib
import shutil
import zipfile
from xml.etree import ElementTree

import geopandas
import numpy as np
import pandas
import pyproj
import pytest
import rasterio
import rasterio.mask
import xarray
from numpy.testing import assert_allclose, assert_array_equal
from rio_cogeo import cog_validate

import atlas
from atlas.export import geopackage
from atlas.export.geotiff import write_geotiff
from atlas.places.boundaries import read_region
from atlas.rasters.grid import Grid
from atlas.resources import ROOT
from tests.support import QUICK, SIX_PLACES, made_up_rows, write_rows


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:32639"])
@pytest.mark.parametrize("axis", [0, 1])
def test_a_field_of_its_own_coordinate_reads_back_in_place(tmp_path, crs, axis):
    grid = Grid.covering(read_region(ROOT / "geodata" / "iran_provinces.geojson"), 1.5, crs)
    values = grid.lon_lat(*np.indices((grid.height, grid.width)))[axis].astype("float32")
    about = dict.fromkeys(["long_name", "units", "dates"], "x") | {"quantity": "tilt"}
    about |= dict.fromkeys(["minimum", "maximum", "mean", "stddev", "valid_cells"], 0)
    write_geotiff(xarray.DataArray(values, attrs=about), grid, tmp_path / "t.tif", {})
    assert cog_validate(tmp_path / "t.tif", strict=True, quiet=True) == (True, [], [])
    with rasterio.open(tmp_path / "t.tif") as raster:
        rows, columns = np.random.default_rng(0).integers(500, size=(2, 50))
        place = pyproj.Transformer.from_crs(raster.crs, 4326, always_xy=True).transform(
            *raster.xy(rows, columns)
        )
        assert_allclose(raster.read(1)[rows, columns], place[axis], atol=1e-5)
        assert raster.transform.e < 0
        assert raster.overviews(1)


def test_geotiffs_describe_themselves(built):
    periods = [*(f"{month:02d}" for month in range(1, 13)), "annual", "winter", "cold"]
    names = [f"{quantity}_{period}" for quantity in ("tilt", "irradiation") for period in periods]
    for name in [*names, "irradiation_monthly_adjusted"]:
        with rasterio.open(built.folder / "geotiff" / f"{name}.tif") as raster:
            values, tags = raster.read(1, masked=True).compressed().astype(float), raster.tags(1)
            assert (raster.crs, raster.dtypes, raster.nodata) == ("EPSG:4326", ("float32",), -9999)
            assert raster.units == ("degree" if name.startswith("tilt") else "MJ/m2/day",)
            assert "optimum" in raster.descriptions[0].lower()
            stored = [
                float(tags[f"STATISTICS_{key}"]) for key in ("MINIMUM", "MAXIMUM", "MEAN", "STDDEV")
            ]
            assert_allclose(stored, [values.min(), values.max(), values.mean(), values.std()])
        items = ElementTree.parse(built.folder / "geotiff" / f"{name}.qml").findall(".//item")
        assert (
            float(items[0].get("value"))
            <= values.min()
            < values.max()
            <= float(items[-1].get("value"))
        )


def test_styles_blend_values_but_not_classes(built):
    for name, kind in {"tilt_01": "INTERPOLATED", "extrapolation": "EXACT"}.items():
        style = ElementTree.parse(built.folder / "geotiff" / f"{name}.qml")
        assert style.find(".//colorrampshader").get("colorRampType") == kind


def test_netcdf_holds_the_same_numbers_in_cf_form(built):
    layers = atlas.open_atlas(built.folder)
    with xarray.open_dataset(built.folder / "atlas.nc", decode_coords="all") as file:
        assert_array_equal(file.tilt.sel(month=6), layers.tilt_06)
        assert_array_equal(file.gain_monthly, layers.gain_monthly)
        assert file.attrs["Conventions"] == "CF-1.8"
        assert (file.lat.units, file.irradiation.units) == ("degrees_north", "MJ m-2 day-1")
        assert (file.total_kwh_yearly.units, file.gain_yearly.units) == ("kW h m-2", "percent")
        assert file.extrapolation.flag_meanings.split()[1] == "outside_network"
    with rasterio.open(f"netcdf:{built.folder / 'atlas.nc'}:tilt") as raster:
        assert raster.crs.to_epsg() == 4326
        assert next(raster.sample([(54.35, 31.9)]))[5] == layers.tilt_06.sel(
            lat=31.9, lon=54.35, method="nearest"
        )


def test_an_atlas_with_only_netcdf_opens_from_it_whatever_else_lies_there(built, tmp_path):
    settings = {"output.formats": ["netcdf"], "output.layers": ["tilt"]}
    atlas.build(out=tmp_path, settings=QUICK | settings)
    (tmp_path / "geotiff").mkdir()
    shutil.copy(built.folder / "geotiff" / "tilt_06.tif", tmp_path / "geotiff" / "tilt_03.tif")
    layers = atlas.open_atlas(tmp_path)
    for name in ("tilt_03", "tilt_annual"):
        assert float(layers[name].max()) == layers[name].attrs["maximum"]
    (tmp_path / "atlas.nc").unlink()
    with pytest.raises(atlas.AtlasError, match=r"atlas\.nc: the layer tilt_03 cannot be read"):
        layers.tilt_03.compute()


def test_columns_past_a_tables_limit_continue_in_further_tables(tmp_path, monkeypatch):
    monkeypatch.setattr(geopackage, "_MOST_COLUMNS", 50)
    settings = {"output.formats": ["geopackage", "tables"], "output.layers": ["tilt"]}
    atlas.build(out=tmp_path, settings=QUICK | settings)
    for name, count in {"stations": 2, "provinces": 2}.items():
        table = pandas.read_csv(tmp_path / "tables" / f"{name}.csv", index_col="name")
        parts = [name, *(f"{name}_{n}" for n in range(2, count + 1))]
        frames = [geopandas.read_file(tmp_path / "atlas.gpkg", layer=part) for part in parts]
        joined = pandas.concat(
            [f.set_index("name").drop(columns="geometry") for f in frames], axis=1
        )
        assert list(joined) == list(table)
        assert_allclose(joined.iloc[:, -20:], table.iloc[:, -20:])


def test_province_statistics_agree_with_a_rasterio_mask(built):
    assert (built.folder / "tables" / "provinces.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    table = pandas.read_csv(built.folder / "tables" / "provinces.csv", index_col="name")
    shapes = geopandas.read_file(built.folder / "atlas.gpkg", layer="provinces").set_index("name")
    assert table.area_km2.sum() == pytest.approx(1_622_414, rel=1e-3)
    assert table.name_fa["Kerman"] == shapes.name_fa["Kerman"] == "کرمان"
    with rasterio.open(built.folder / "geotiff" / "tilt_06.tif") as raster:
        values = rasterio.mask.mask(raster, [shapes.geometry["Kerman"]], filled=False)[0][0]
        lat = np.array(raster.xy(np.arange(raster.height), np.zeros(raster.height))[1])
    mean = np.ma.average(values, weights=np.cos(np.radians(lat))[:, None] * np.ones(values.shape))
    found = table.loc["Kerman", ["tilt_06_mean", "tilt_06_min", "tilt_06_max"]].astype(float)
    assert_allclose(found, [mean, values.min(), values.max()], atol=1e-3)


def test_stations_and_contours_in_the_geopackage(built):
    stations = geopandas.read_file(built.folder / "atlas.gpkg", layer="stations").set_index("name")
    assert len(stations) == 31
    assert stations.geometry["Yazd"].coords[0] == pytest.approx((54.35, 31.9), abs=0.1)
    assert stations.tilt_annual["Yazd"] == atlas.site("Yazd").periods[12]["tilt_deg"]
    contours = geopandas.read_file(built.folder / "atlas.gpkg", layer="contours").query(
        "layer == 'tilt_06'"
    )
    points = contours.get_coordinates().join(contours.value).to_xarray()
    at_lines = atlas.open_atlas(built.folder).tilt_06.compute().interp(lon=points.x, lat=points.y)
    assert len(contours) > 5
    assert float(abs(at_lines - points.value).max()) < 0.01


def test_manifest_lists_inputs_and_every_file(built):
    manifest = built.manifest
    on_disk = {
        p.relative_to(built.folder).as_posix(): p for p in built.folder.rglob("*") if p.is_file()
    }
    assert set(on_disk) - {"manifest.json", ".atlas-lock"} == set(manifest["files"])
    assert (
        manifest["files"]["atlas.nc"]
        == hashlib.sha256(on_disk["atlas.nc"].read_bytes()).hexdigest()
    )
    table = (ROOT / "stations" / "iran_capitals.csv").read_bytes()
    assert (
        manifest["inputs"]["atlas:stations/iran_capitals.csv"] == hashlib.sha256(table).hexdigest()
    )
    assert manifest["format_version"] == 1
    assert {"tilt", "irradiation"} <= set(manifest["variograms"])


def test_names_stay_text_everywhere(tmp_path):
    rows = made_up_rows(SIX_PLACES)
    for row, name in zip(rows[1:], ["=cmd", r"$\x$", "<&", "../up"], strict=False):
        row[0] = name
    settings = {
        "stations.file": write_rows(tmp_path / "t.csv", rows),
        "region.name": r"<& $\y$ {x}",
        "output.layers": ["tilt_annual"],
        "output.formats": ["qgis", "tables", "maps", "pdf"],
        "maps.dpi": 50,
    }
    atlas.build(out=tmp_path / "out", settings=QUICK | settings, jobs=1)
    assert pandas.read_csv(tmp_path / "out" / "tables" / "stations.csv").name[0] == "'=cmd"
    project = ElementTree.fromstring(
        zipfile.ZipFile(tmp_path / "out" / "atlas.qgz").read("atlas.qgs")
    )
    assert project.findtext("title").endswith(r"<& $\y$ {x}")
    assert {path.name for path in tmp_path.iterdir()} == {"t.csv", "out"}


@pytest.fixture(scope="module")
def in_kwh(tmp_path_factory):
    """Two planes that read alike, with legends in kWh."""
    planes = {"east": {"tilt": 90, "azimuth": -45}, "west": {"tilt": 90, "azimuth": 45}}
    settings = {"maps.unit": "kwh", "surfaces": planes, "output.formats": ["qgis"]}
    settings |= {"output.layers": ["irradiation_0[16]", "ghi_01", "east_01", "west_01"]}
    return atlas.build(out=tmp_path_factory.mktemp("kwh"), settings=QUICK | settings).folder


def project_of(folder):
    return ElementTree.fromstring(zipfile.ZipFile(folder / "atlas.qgz").read("atlas.qgs"))


def test_stops_and_contours_stay_in_mj_under_labels_in_kwh(in_kwh):
    layer = atlas.open_atlas(in_kwh).irradiation_01
    items = ElementTree.parse(in_kwh / "geotiff" / "irradiation_01.qml").findall(".//item")
    stops = np.array([float(item.get("value")) for item in items])
    assert all(item.get("label").endswith("kWh/m² a day") for item in items)
    assert_allclose(stops / 3.6, [float(item.get("label").split()[0]) for item in items])
    assert stops[0] <= layer.min() < stops[1] and stops[-2] < layer.max() <= stops[-1]
    contours = geopandas.read_file(in_kwh / "atlas.gpkg", layer="contours")
    assert set(contours.query("layer == 'irradiation_01'").value) <= set(stops)


def test_the_project_has_an_ellipsoid_distinct_names_and_only_tables_that_exist(in_kwh):
    project = project_of(in_kwh)
    assert project.findtext("properties/Measure/Ellipsoid") == "EPSG:7030"
    assert pyproj.CRS(project.findtext("projectCrs//wkt")).is_projected
    names = [name.text for name in project.iter("layername")]
    assert len(set(names)) == len(names) and "Global horizontal irradiation: January" in names
    sources = [source.text.split("|") for source in project.iter("datasource")]
    tables = {parts[1].removeprefix("layername=") for parts in sources if parts[1:]}
    assert tables == set(geopandas.list_layers(in_kwh / "atlas.gpkg").name) - {"contours"}
    assert all((in_kwh / parts[0]).exists() for parts in sources)


def test_no_crs_of_the_project_is_the_single_line_that_gdal_gives(in_kwh):
    texts = [wkt.text for wkt in project_of(in_kwh).iter("wkt")]
    assert len(texts) > 10 and all("\n" in text for text in texts)


def test_data_files_carry_the_sentence_that_the_global_solar_atlas_asks_for(built):
    with rasterio.open(built.folder / "geotiff" / "tilt_01.tif") as raster:
        texts = [raster.tags()["CREDITS"]]
    texts += [project_of(built.folder).findtext("projectMetadata/abstract")]
    texts += [(built.folder / "tables" / "credits.txt").read_text("utf-8")]
    texts += [
        (built.folder / f"atlas.{kind}").read_bytes().decode("latin-1") for kind in ("nc", "gpkg")
    ]
    assert ["s.r.o. on behalf of the World Bank Group" in text for text in texts] == [True] * 5


def test_files_hold_no_more_digits_than_the_step(built):
    with rasterio.open(built.folder / "geotiff" / "irradiation_06.tif") as raster:
        steps = 128 * raster.read(1, masked=True).compressed()
    assert_array_equal(steps, steps.round())
    assert (steps % 2).mean() == pytest.approx(0.5, abs=0.05)
    assert (built.folder / "geotiff" / "irradiation_06.tif").stat().st_size < 2 * len(steps)
