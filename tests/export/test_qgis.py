"""Real QGIS opens what we write."""

import shutil
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import atlas
from atlas.cartography.colours import make_scale
from tests.support import QUICK

pytestmark = [pytest.mark.qgis, pytest.mark.usefixtures("without_cross_validation")]
DESERT, SEA = (54.7, 34.7), (51, 38.5)


def colour_of(cell):
    scale = make_scale(*(cell.attrs[key] for key in ("quantity", "minimum", "maximum")))
    return [255 * np.interp(float(cell), scale.ticks, channel) for channel in scale.colours.T]


def cells_at(folder, place):
    return atlas.open_atlas(folder).sel(lon=place[0], lat=place[1], method="nearest").compute()


@pytest.fixture(scope="module")
def moved(built, tmp_path_factory):
    return shutil.copytree(built.folder, tmp_path_factory.mktemp("qgis") / "پوشه & more")


@pytest.fixture(scope="module")
def project(qgis, moved):
    return qgis.inspect(moved / "atlas.qgz", DESERT, moved.parent / "a4.png", "ghi_06")


def test_a_moved_project_opens_whole_and_identifies_our_values(project, moved):
    rasters, vectors = project["rasters"], project["vectors"]
    for layer in [*rasters, *vectors.values()]:
        assert layer["valid"] and layer["source"].startswith(str(moved))
    assert (vectors["Stations"]["features"], vectors["Provinces"]["features"]) == (31, 31)
    assert all(vectors[name]["labelled"] for name in ("Stations", "Countries", "Names of seas"))
    assert "OpenStreetMap" in project["credits"] and "not official" in project["credits"]
    assert [Path(layer["source"]).stem for layer in rasters if layer["visible"]] == ["tilt_annual"]
    for layer, cell in zip(rasters, cells_at(moved, DESERT).values(), strict=True):
        assert (layer["nodata"], layer["crs"]) == (-9999, "EPSG:4326")
        assert (layer["value"] or 0) == float(cell)
        assert not layer["value"] or layer["colour"] == pytest.approx(colour_of(cell), abs=2)


def test_it_measures_on_the_ellipsoid_in_the_maps_projection(project):
    assert project["crs"].startswith("+proj=lcc")
    # Tehran to Mashhad in km, and Iran's provinces in km², by pyproj.Geod.
    assert (project["length"], project["area"]) == pytest.approx((743.8, 1_622_414), rel=1e-3)


def test_the_raster_calculators_names_stand_alone(project):
    assert sorted(project["calculator"]) == sorted(f"{r['name']}@1" for r in project["rasters"])
    assert {"Optimum panel tilt: January@1", "Clearness index: January@1"} < {
        *project["calculator"]
    }


def test_the_layout_prints_the_layer_that_is_ticked(project, moved):
    layout = project["layout"]
    assert layout["page"] == [210, 297]
    assert layout["texts"]["title"] == "Global horizontal irradiation: June"
    assert "OpenStreetMap" in layout["texts"]["credits"]
    assert "Borders are not official." in layout["texts"]["credits"]
    (june,) = (layer for layer in project["rasters"] if layer["source"].endswith("ghi_06.tif"))
    assert layout["legend"] == ["Legend", *june["legend"], "Stations", "Towns", "Provinces"]
    assert layout["legend_ends"][0] < 200 and layout["legend_ends"][1] < layout["credits_top"]
    assert layout["segment"] == 200
    assert_allclose(layout["colour"], colour_of(cells_at(moved, DESERT).ghi_06), atol=8)


def test_a_geotiff_alone_opens_styled_and_the_sea_is_empty(qgis, built, tmp_path):
    layer = qgis.inspect(built.folder / "geotiff" / "irradiation_06.tif", SEA)
    assert (layer["renderer"], layer["value"]) == ("singlebandpseudocolor", None)
    assert all(label.endswith("MJ/m² a day") for label in layer["legend"])


def test_netcdf_opens(qgis, built, tmp_path):
    layer = qgis.inspect(f'NETCDF:"{built.folder / "atlas.nc"}":tilt', DESERT)
    january = float(cells_at(built.folder, DESERT).tilt_01)
    assert (layer["crs"], layer["value"]) == ("EPSG:4326", january)


def test_persian_project_on_a_projected_grid_with_any_name(qgis, tmp_path):
    name = "ایران' %] [% 1 %] \\"
    settings = {"output.formats": ["qgis"], "output.layers": ["tilt_01"], "grid.crs": "EPSG:32639"}
    atlas.build("iran-fa", tmp_path / "out", settings=QUICK | settings | {"region.name_fa": name})
    project = qgis.inspect(tmp_path / "out" / "atlas.qgz", DESERT, tmp_path / "a4.png")
    (layer,) = project["rasters"]
    assert (layer["name"], layer["crs"]) == ("زاویهٔ شیب بهینهٔ پنل: فروردین", "EPSG:32639")
    assert 15 < layer["value"] < 30
    assert project["layout"]["texts"]["subtitle"].startswith(name)
    assert_allclose(project["layout"]["colour"], layer["colour"], atol=8)


def test_the_users_words_are_never_run_as_expressions(qgis, tmp_path):
    pieces = ["[%", "%]", "[", "]", "%", "'", "\\", " 6*7 ", "$CURRENT_DATE", "(yyyy)", "$"]
    jumble = "".join(np.random.default_rng(0).choice(pieces, 200))
    name, credit = f"N [% 1+1 %] $CURRENT_DATE {jumble} N", f"C [% 2+2 %] {jumble} C"
    across_lines = {
        "stations.credit": "S [% 3+3 %] [% 'open",
        "region.credit": f"shut' %] {credit}",
    }
    settings = {"output.formats": ["qgis"], "output.layers": ["tilt_01"], "region.name": name}
    atlas.build(out=tmp_path / "out", settings=QUICK | settings | across_lines)
    project = qgis.inspect(tmp_path / "out" / "atlas.qgz", DESERT, tmp_path / "a4.png")
    texts = project["layout"]["texts"]
    for given in across_lines.values():
        assert given in project["credits"] and given in texts["credits"]
    assert texts["subtitle"].startswith(name) and name in project["title"]


def test_cells_past_the_180th_meridian_are_drawn(qgis, tmp_path):
    settings = {"region.boundary": "atlas:geodata/world.geojson", "region.select": ["Russia"]}
    settings |= {"region.bounds": [170, 60, 190, 66.2], "solar.model": "ashrae"}
    settings |= {"output.formats": ["qgis"], "output.layers": ["tilt_06"]}
    folder = atlas.build(out=tmp_path / "out", settings=QUICK | settings).folder
    project = qgis.inspect(folder / "atlas.qgz", (185.1, 65.5), tmp_path / "a4.png")
    expected = colour_of(cells_at(folder, (185.1, 65.5)).tilt_06)
    assert_allclose(project["layout"]["colour"], expected, atol=8)
