"""Finds the sea in a grid of heights, which may show its floor, its surface, or nothing there.

Height alone does not tell, since land lies below sea level around the Caspian, the Dead Sea and
behind dykes. So the sea is what is low, and joined to water that the shipped coast or its own depth
vouches for.
"""

import numpy as np
import shapely
from scipy.ndimage import binary_propagation

from atlas.arrays import Array
from atlas.places.country_lines import countries_around
from atlas.places.region import Shape, polygons_of
from atlas.rasters.grid import Grid
from atlas.rasters.heights import LOWEST_LAND

# Seas that lie below the ocean [m]: the Caspian, and the Dead Sea if a raster shows its floor.
_BASINS = {shapely.box(46, 36, 56, 48): -28.0, shapely.box(35.1, 30.3, 35.9, 33.2): LOWEST_LAND}
# How far the shipped coast may be out [°], and a raster's water from its usual level [m].
_COAST_SLACK, _LEVEL_SLACK = 0.015, 3.0
_MOST_SAMPLES = 100_000


def is_offshore(lat: Array, lon: Array) -> Array:
    """By the shipped coast, for points [°] near one another."""
    lon = np.unwrap(lon, period=360)
    land = _land_around(shapely.box(lon.min(), lat.min(), lon.max(), lat.max()))
    shapely.prepare(land)
    return ~shapely.contains_xy(land, lon, lat)


def level_near(lat: float, lon: float) -> float:
    """Of the nearest sea [m]."""
    return next((z for basin, z in _BASINS.items() if shapely.contains_xy(basin, lon, lat)), 0.0)


def _land_around(area: Shape) -> Shape:
    bounds = area.bounds + 4 * _COAST_SLACK * np.array([-1, -1, 1, 1])
    return shapely.union_all([land for _, land in countries_around(bounds)])


def flood(heights: Array, grid: Grid, area: Shape, sea_level: float | None) -> Array:
    """Set the sea's cells to its surface, and return where they are.

    Args:
        heights: Metres, with NaN in voids.
        grid: Their cells.
        area: The grid's outline in WGS 84.
        sea_level: If given, the sea is simply all that lies at or below it [m].
    """
    if sea_level is not None:
        is_sea = heights <= sea_level
        heights[is_sea] = sea_level
        return is_sea
    is_sea = np.zeros(heights.shape, bool)
    if heights.min() > 0:  # false if there is a void
        return is_sea
    land = _land_around(area)
    water, is_coastal = area - land.buffer(_COAST_SLACK, 2), ~grid.mask(land.buffer(-_COAST_SLACK))
    basins = [(area & basin, level) for basin, level in _BASINS.items()]
    for basin, level in (*basins, (area - shapely.union_all(list(_BASINS)), 0.0)):
        if basin.area:
            is_sure = grid.mask(shapely.MultiPolygon(polygons_of(water & basin)))
            is_deep = heights < LOWEST_LAND
            if basin.area < 0.999 * area.area:
                is_deep &= grid.mask(basin)
            surface = None if is_deep.any() else _flat_surface(heights, is_sure, level)
            # A flat sea spreads only at its own height, so it cannot leak into a polder.
            is_low = heights <= level if surface is None else heights == surface
            if surface is not None and surface > level + _LEVEL_SLACK:
                is_low &= is_coastal  # the raster has 0 for all below it, land too
            is_low |= np.isnan(heights) & is_coastal
            is_sure &= is_low
            is_sure |= is_deep
            if is_sure.any():
                found = binary_propagation(is_sure, mask=is_low)
                heights[found] = level if surface is None else surface
                is_sea |= found
    return is_sea


def _flat_surface(heights: Array, is_off_coast: Array, level: float) -> float | None:
    """The one height that most of the open water has, unless the raster shows a floor."""
    every = slice(None, None, int((heights.size / _MOST_SAMPLES) ** 0.5) + 1)
    some = heights[every, every][is_off_coast[every, every]]
    if not (some := some[some <= _LEVEL_SLACK]).size:
        return level
    usual = float(np.median(some))
    return usual if usual >= level - _LEVEL_SLACK and np.mean(some == usual) > 0.5 else None
