"""atlas.gpkg: stations with their results, provinces with statistics, contours, and a base map.

Contours of rough ground would be useless, so a terrain atlas has its marked cells instead.
"""

from collections.abc import Mapping
from typing import Any

import contourpy
import geopandas
import numpy as np
import pyogrio
import rasterio.features
import shapely
import xarray

from atlas.cartography.colours import Legend
from atlas.cartography.geography import base_layers_of
from atlas.errors import note
from atlas.export.csv_tables import table_notes
from atlas.export.product import Product
from atlas.export.relief import RELIEF_FILE
from atlas.formats import GEOPACKAGE_VERSION
from atlas.places.region import Shape
from atlas.rasters.grid import WGS84, Grid
from atlas.results.quantities import QUANTITIES
from atlas.strings import Record
from atlas.terrain.gaps import Cover

MARKED = "ridges_may_be_missing"
_MOST_COLUMNS = 1900  # SQLite stops at 2000
_MOST_CELLS_ACROSS = 1500
_SHORTEST_CONTOUR_CELLS = 12


def write(product: Product) -> None:
    note("Writing atlas.gpkg")
    path, stations, region = product.path("atlas.gpkg"), product.stations, product.geography.region
    layers = {
        **_tables("stations", stations, [shapely.Point(s["lon"], s["lat"]) for s in stations]),
        **_tables("provinces", product.provinces, [p.shape for p in region.provinces]),
    }
    if product.ground:
        layers[MARKED] = _marked_cells(product)
    else:
        layers["contours"] = _contours(product.dataset, product.legends)
    for name, features in base_layers_of(product.geography).items():
        rows: list[Record] = [
            {"name": feature.name, "name_fa": feature.name_fa} for feature in features
        ]
        if name == "towns":
            rows = [row | {"rank": rank} for rank, row in enumerate(rows)]
        layers |= _tables(name, rows, [feature.shape for feature in features])
    version = {"VERSION": GEOPACKAGE_VERSION}
    # A fixed date keeps equal builds equal.
    pyogrio.set_gdal_config_options({"OGR_CURRENT_DATE": "2000-01-01T00:00:00.000Z"})
    try:
        for name, frame in layers.items():
            if len(frame):
                notes = [
                    *product.english.full_credits,
                    table_notes(product).get(name.split("_")[0], ""),
                ]
                about = {"DESCRIPTION": " ".join(notes).strip()}
                frame.to_file(
                    path, "GPKG", layer=name, dataset_options=version, layer_options=about
                )
    finally:
        pyogrio.set_gdal_config_options({"OGR_CURRENT_DATE": None})


def _tables(name: str, rows: list[Record], shapes: list[Shape]) -> dict[str, Any]:
    """One table, or ``name``, ``name_2``, ... if the columns are too many for one."""
    columns = list(dict.fromkeys(key for row in rows for key in row if key != "name"))
    tables = {}
    for number, start in enumerate(range(0, len(columns), _MOST_COLUMNS - 1), 1):
        own = ["name", *columns[start : start + _MOST_COLUMNS - 1]]
        part = f"{name}_{number}" if start else name
        table = [{key: row.get(key) for key in own} for row in rows]
        tables[part] = geopandas.GeoDataFrame(table, geometry=shapes, crs=WGS84)
        if start:
            note(f"atlas.gpkg: {name} has too many columns for one table; {part} has {own[1]} on")
    return tables


def _marked_cells(product: Product) -> Any:
    """The region's cells near the raster's edge or a void, as polygons."""
    grid, reasons = product.grid, QUANTITIES["terrain_edge"].classes
    with rasterio.open(product.path(RELIEF_FILE)) as relief:
        cover = relief.read(2)
    is_marked = (cover == Cover.NEAR_EDGE) | (cover == Cover.NEAR_VOID)
    is_marked &= grid.mask(product.geography.region.outline)
    found = list(rasterio.features.shapes(cover, is_marked, transform=grid.transform))
    rows = [{"reason": reasons[int(code)]} for _, code in found]
    shapes = [shapely.geometry.shape(shape) for shape, _ in found]
    return geopandas.GeoDataFrame(rows, geometry=shapes, crs=grid.crs)


def _contours(dataset: xarray.Dataset, legends: Mapping[str, Legend]) -> Any:
    grid = Grid.of(dataset)
    every = slice(None, None, max(grid.height, grid.width) // _MOST_CELLS_ACROSS + 1)
    y, x = (centres[every] for centres in grid.coordinates.values())
    cell = grid.cell * every.step
    rows, shapes = [], []
    for name, layer in dataset.items():
        if not QUANTITIES[layer.attrs["quantity"]].has_contours or min(len(x), len(y)) < 2:
            continue
        values = np.ma.masked_invalid(layer.variable[every, every].values)
        generator: Any = contourpy.contour_generator(x, y, values, line_type="ChunkCombinedOffset")
        for level in legends[str(name)].contours:
            (points,), (starts,) = generator.lines(level)
            if points is None:
                continue
            lines = shapely.from_ragged_array(shapely.GeometryType.LINESTRING, points, (starts,))
            if len(lines := lines[np.diff(starts) >= _SHORTEST_CONTOUR_CELLS]):
                rows.append({"layer": name, "value": level, "unit": layer.attrs["units"]})
                shape = shapely.multilinestrings(lines)
                shapes.append(shapely.simplify(shape, cell / 4, preserve_topology=False))
    return geopandas.GeoDataFrame(rows, geometry=shapes, crs=grid.crs)
