"""atlas.gpkg: stations with their results, provinces with statistics, and contours."""

from collections.abc import Mapping
from typing import Any

import contourpy
import geopandas
import numpy as np
import pyogrio
import shapely
import xarray

from atlas.errors import note
from atlas.export.legend import Legend
from atlas.export.product import Product
from atlas.results.quantities import QUANTITIES
from atlas.spatial.grid import WGS84, Grid

_MOST_COLUMNS = 1900  # SQLite stops at 2000
_MOST_CELLS_ACROSS = 1500
_SHORTEST_CONTOUR_CELLS = 12


def write(product: Product) -> None:
    note("Writing atlas.gpkg")
    path, stations, region = product.path("atlas.gpkg"), product.stations, product.geography.region
    layers = {
        "stations": _frame(stations, [shapely.Point(s["lon"], s["lat"]) for s in stations], WGS84),
        "provinces": _frame(
            product.provinces, [province.shape for province in region.provinces], WGS84
        ),
        "contours": _contours(product.dataset, product.legends),
    }
    # A fixed date keeps equal builds equal.
    pyogrio.set_gdal_config_options({"OGR_CURRENT_DATE": "2000-01-01T00:00:00.000Z"})
    try:
        for name, frame in layers.items():
            if len(frame):
                # Older QGIS releases warn about later versions of the format.
                frame.to_file(path, layer=name, driver="GPKG", dataset_options={"VERSION": "1.2"})
    finally:
        pyogrio.set_gdal_config_options({"OGR_CURRENT_DATE": None})


def _frame(rows: list[dict[str, Any]], shapes: list[Any], crs: str) -> Any:
    kept = [dict(list(row.items())[:_MOST_COLUMNS]) for row in rows]
    return geopandas.GeoDataFrame(kept, geometry=shapes, crs=crs)


def _contours(dataset: xarray.Dataset, legends: Mapping[str, Legend]) -> Any:
    grid = Grid.of(dataset)
    every = slice(None, None, max(grid.height, grid.width) // _MOST_CELLS_ACROSS + 1)
    y, x = (centres[every] for centres in grid.coordinates.values())
    cell = grid.cell * every.step
    rows, shapes = [], []
    for name, layer in dataset.items():
        if not QUANTITIES[layer.attrs["quantity"]].has_contours or min(len(x), len(y)) < 2:
            continue
        generator = contourpy.contour_generator(
            x, y, np.ma.masked_invalid(layer[every, every].values)
        )
        for level in legends[str(name)].contours:
            lines = [
                line for line in generator.lines(level) if len(line) >= _SHORTEST_CONTOUR_CELLS
            ]
            if lines:
                rows.append({"layer": name, "value": level, "unit": layer.attrs["units"]})
                shape = shapely.multilinestrings([shapely.linestrings(line) for line in lines])
                shapes.append(shapely.simplify(shape, cell / 4, preserve_topology=False))
    return _frame(rows, shapes, grid.crs)
