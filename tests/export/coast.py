"""A made-up terrain atlas: sea in the west, then a plain with a wall and a void, in the Arctic."""

import numpy as np
import pytest
from pyproj import Transformer

import atlas
from tests.rasters.support import write_tif

CRS, WEST, NORTH, CELL = "EPSG:32634", 500_000, 7_700_000, 2
# Rows and columns.
SEA, VOID, BESIDE_VOID, EDGE = (45, 4), (61, 41), (61, 44), (0, 60)
PLAIN, BEHIND_WALL, WALL_FACE = (30, 35), (44, 60), (48, 60)


def build_coast(folder, **settings):
    heights = np.full((90, 100), 10, "float32")
    heights[:, :11] = 9
    heights[45:48, 55:66] = 30
    heights[VOID] = -9999
    dem = write_tif(folder / "coast.tif", heights, WEST, NORTH, CELL, CRS, -9999)
    settings |= {"terrain.file": [str(dem)], "terrain.sea_level_m": 9}
    with pytest.warns(atlas.AtlasWarning, match="no usable height|index.html holds one cell"):
        return atlas.build(out=folder / "out", settings=settings, jobs=1).folder


def lat_lon(cell):
    row, column = np.add(cell, 0.5)
    to_degrees = Transformer.from_crs(CRS, 4326)
    return to_degrees.transform(WEST + CELL * column, NORTH - CELL * row)
