"""A terrain atlas's GeoPackage, NetCDF file and QGIS project."""

import geopandas
import pyogrio
import pytest
import shapely
import xarray
from numpy.testing import assert_allclose

from tests.export import coast
from tests.export.coast import build_coast, lat_lon


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    settings = {"output.formats": ["qgis", "netcdf", "tables"]}
    return build_coast(tmp_path_factory.mktemp("coast"), **settings)


def test_the_geopackage_has_the_doubtful_cells_and_no_contours(folder):
    assert "contours" not in pyogrio.list_layers(folder / "atlas.gpkg")[:, 0]
    marked = geopandas.read_file(folder / "atlas.gpkg", layer="ridges_may_be_missing").to_crs(4326)
    reasons = [
        list(marked.reason[marked.contains(shapely.Point(lat_lon(cell)[::-1]))])
        for cell in (coast.EDGE, coast.BESIDE_VOID, coast.PLAIN, coast.SEA)
    ]
    assert reasons == [["near_edge"], ["near_void"], [], []]


def test_data_files_say_what_the_model_lacks_and_what_values_mean(folder):
    with xarray.open_dataset(folder / "atlas.nc") as file:
        assert "Slopes reflect nothing" in file.comment
        assert "west is positive" in file.azimuth_annual.comment
        assert file.sun_hours_annual.units == "h day-1"
        meanings = file.terrain_edge.flag_meanings.split()
        assert meanings[int(file.terrain_edge[coast.BESIDE_VOID])] == "near_void"
    assert "Slopes reflect nothing" in (folder / "tables/credits.txt").read_text("utf-8")


def printed(qgis, folder, cell, *raster):
    page = folder.parent / "a4.png"
    return qgis.inspect(folder / "atlas.qgz", lat_lon(cell)[::-1], page, *raster)


@pytest.mark.qgis
def test_qgis_prints_the_sea_as_sea_with_a_scale_in_metres(qgis, folder):
    project = printed(qgis, folder, coast.SEA, "tilt_12")
    layout = project["layout"]
    assert all(layer["valid"] for layer in [*project["rasters"], *project["vectors"].values()])
    assert layout["colour"] == [0xD5, 0xE7, 0xF2]
    assert layout["legend"][-4:] == ["Ridges may be missing", "Sea", "No height", "Polar night"]
    assert layout["legend_ends"][1] < layout["credits_top"]
    assert 10 <= layout["segment"] <= 50 and layout["texts"]["title"].endswith("December")


@pytest.mark.qgis
def test_qgis_shades_a_cell_whose_value_lies_beyond_the_legend(qgis, folder):
    project = printed(qgis, folder, coast.WALL_FACE, "ground_annual")
    (layer,) = (one for one in project["rasters"] if one["source"].endswith("ground_annual.tif"))
    assert layer["value"] > float(layer["legend"][-1].split("≥")[1].split()[0])
    assert_allclose(project["layout"]["colour"], [0.6 * c for c in layer["colour"]], atol=15)
