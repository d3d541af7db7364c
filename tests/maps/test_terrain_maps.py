"""Maps of made-up layers under terrain, for which no skyline is traced."""

import json
import subprocess
import sys
from types import SimpleNamespace

import numpy as np
import pyproj
import pytest
import shapely
import xarray

import atlas
from atlas.cartography.colours import COLOUR, POLAR_NIGHT, legend_of, make_scale
from atlas.cartography.geography import geography_of
from atlas.export.manifest import add_results
from atlas.maps.layers.panel import MapSubject
from atlas.maps.layers.symbols import NEAR_EDGE_INK
from atlas.maps.report.terrain_tables import terrain_tables
from atlas.places.region import Province, Region
from atlas.rasters.grid import Grid
from atlas.terrain.gaps import Cover
from atlas.text.captions import Captions
from atlas.text.findings import findings
from tests.maps.support import Picture, drawn, rgb, strokes, words_on
from tests.rasters.support import write_tif

ROOFS = Grid("EPSG:32756", 334_000, 6_250_000, 2, 100, 100)
FJORD = Grid("EPSG:32634", 410_000, 7_745_000, 100, 100, 100)
MONT_BLANC = Grid("EPSG:4326", 6.4, 46.3, 0.01, 100, 100)
SEA, VOID, EDGE = np.s_[:, :15], np.s_[40:55, 40:55], np.s_[:15, 15:]
SLOPE, PIT = np.s_[70:90, 70:90], np.s_[30:33, 80:83]


def made_up(built, folder, grid):
    """Losses of 2 % in the west and 8 % in the east, and 70 % in a pit. December has none."""
    cover, shade = np.zeros((100, 100), "uint8"), np.full((100, 100), 181, "uint8")
    cover[SEA], cover[VOID], cover[EDGE], shade[SLOPE] = Cover.SEA, Cover.VOID, Cover.NEAR_EDGE, 1
    bands = np.array([shade, cover])
    relief = write_tif(folder / "relief.tif", bands, grid.west, grid.north, grid.cell, grid.crs)
    loss = np.where(np.indices(cover.shape)[1] < 60, 2, 8).astype("float32")
    loss[PIT], loss[SEA], loss[VOID] = 70, np.nan, np.nan
    layers = {}
    for month in range(1, 13):
        about = {"units": "%", "quantity": "shading_loss", "series": "shading_loss", "dates": ""}
        figures = [None] * 3 if month == 12 else [2, 70, 5]
        about |= dict(zip(("minimum", "maximum", "mean"), figures, strict=True))
        values = loss * (np.nan if month == 12 else 1)
        about["period"] = f"{month:02d}"
        layers[f"shading_loss_{month:02d}"] = tuple(grid.coordinates), values, about
    data = xarray.Dataset(layers, grid.coordinates, {"crs": grid.crs, "cell_size": grid.cell})
    terrain = {"label": "dem.tif", "cell_m": 30, "is_coarse": False, "eye_height_m": 2}
    terrain |= {"edge_margin_m": 900, "near_edge_pct": 15, "sea_cells": 1500, "void_cells": 225}
    manifest = json.loads(json.dumps(built.manifest)) | {"terrain": terrain}
    add_results(manifest, data, [])

    to_degrees = pyproj.Transformer.from_crs(grid.crs, 4326, always_xy=True).transform
    shape = shapely.transform(shapely.box(*grid.bounds), to_degrees, interleaved=False)
    region = Region("dem", "", [Province("dem", "", shape)], cut_edges=shape.boundary)
    config = atlas.load_config(settings={"terrain.file": relief})
    geography = geography_of(SimpleNamespace(config=config, region=region, table=[]))
    return MapSubject.of(geography, grid, relief=relief), data, Captions(manifest, "en")


@pytest.fixture(scope="module")
def fjord(built, tmp_path_factory):
    return made_up(built, tmp_path_factory.mktemp("fjord"), FJORD)


def figure_on(terrain, name, **style):
    subject, data, captions = terrain
    return drawn(subject, data, name, captions, dpi=100, **style)


def colours_at(figure, *cells):
    picture, view = Picture(figure.page), figure.panel.layout.main
    return [picture.at(view, *figure.subject.grid.lon_lat(*cell)) for cell in cells]


def test_a_pit_does_not_flatten_the_scale_and_is_not_hidden(fjord):
    _, data, captions = fjord
    stops = legend_of(data["shading_loss_01"].attrs, captions).stops
    assert (stops[0].label, stops[-1].label) == ("2.0 %", "\u200e≥8.0 %")
    words = words_on(figure_on(fjord, "shading_loss_01").page)
    assert {"\u200e≥8.0", "The atlas's cells run from 2.0 to 70.0."} <= set(words)


def test_level_ground_has_the_bars_colours_to_the_cell_and_a_slope_is_darker(fjord):
    figure = figure_on(fjord, "shading_loss_01")
    west, east, slope = colours_at(figure, (62, 59), (62, 60), (80, 80))
    low, high = make_scale("shading_loss", 2, 8).paint(np.array([2, 8]))
    assert np.abs([west - low, east - high]).max() <= 3
    assert 0.8 < slope.sum() / east.sum() < 0.9


def test_grey_shows_the_values_alone(fjord):
    figure = figure_on(fjord, "shading_loss_01", greyscale=True)
    level, slope = colours_at(figure, (62, 80), (80, 80))
    assert level.tolist() == slope.tolist()
    assert not any("Relief" in word for word in words_on(figure.page))


def test_sea_and_voids_are_not_polar_night(fjord):
    lit, dark = (figure_on(fjord, f"shading_loss_{month}") for month in ("01", "12"))
    assert {"Sea", "No height"} <= set(words_on(lit.page))
    assert ["Polar night" in words_on(figure.page) for figure in (lit, dark)] == [False, True]
    sea, void, land = colours_at(dark, (60, 7), (47, 47), (62, 30))
    assert np.abs([sea - rgb(COLOUR.sea), land - rgb(POLAR_NIGHT)]).max() <= 8
    assert void.min() > 210


def test_only_the_cells_near_the_edge_are_hatched(fjord):
    figure = figure_on(fjord, "shading_loss_01")
    view = figure.panel.layout.main
    x, y = shapely.get_coordinates(strokes(figure.page, NEAR_EDGE_INK) & view.box.shape).T
    row, column = FJORD.row_column(*view.to_lon_lat(x, y))
    assert (row.min(), row.max(), column.min()) == pytest.approx((-0.5, 14.5, 14.5), abs=0.6)
    assert "Ridges may be missing" in words_on(figure.page)


def test_a_sheet_gives_each_months_true_range(fjord):
    words = words_on(figure_on(fjord, "shading_loss_sheet").page)
    assert (words.count("2 to 70"), words.count("Polar night")) == (11, 2)


def test_roofs_get_a_scale_in_metres_and_a_fine_graticule(built, tmp_path):
    words = words_on(figure_on(made_up(built, tmp_path, ROOFS), "shading_loss_01").page)
    assert {"m", "20", "151.2055°E", "33.878°S"} <= set(words)


def test_a_border_is_drawn_across_the_raster(built, tmp_path):
    terrain = made_up(built, tmp_path, MONT_BLANC)
    assert terrain[0].geography.borders.distance(shapely.Point(7.04, 45.92)) < 0.05  # Mont Dolent
    assert "Country border, not official" in words_on(figure_on(terrain, "shading_loss_01").page)


def test_the_report_tells_the_usual_range_and_the_extremes(fjord):
    captions = fjord[2]
    found = " ".join(findings(captions, [], []))
    assert "2.0 to 8.0 % in 96 % of the cells" in found and "2.0 and 70.0 %" in found
    words = words_on(terrain_tables(captions, ["shading_loss"], [])[0])
    highest = words.index("Highest cell") + 1
    assert words[highest : highest + 12] == ["70.0"] * 11 + ["–"]


def test_drawing_does_not_load_numba():
    code = "import sys, atlas.maps.redraw, atlas.maps.report.document; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout
    assert b"atlas.maps.layers.terrain_cells" in loaded and b" numba" not in loaded
