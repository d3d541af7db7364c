"""The grid that a config asks for: in minutes, in metres, like a raster's, or to suit a region."""

import math
from functools import lru_cache
from pathlib import Path

import numpy as np
import pyproj
import shapely

from atlas.config.schema import Config
from atlas.errors import AtlasError, note, warn
from atlas.limits import MAX_CELLS
from atlas.places.region import Region
from atlas.rasters.grid import WGS84, Grid, map_system
from atlas.rasters.raster import Lattice
from atlas.rasters.stack import open_raster

_STEPS_ARCMIN = (0.005, 0.01, 0.02, 0.05, 0.1, 0.25, 0.5, 1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, 15, 30)
# Iran at 2′ has about 260,000 cells.
_MOST_CELLS = 280_000
# The data hold nothing finer than this; a small region gets finer cells only for its outline.
_FINEST_USEFUL_ARCMIN, _FEWEST_CELLS = 0.5, 10_000
# The shipped background's own cell. The world is mostly sea, so it has few such cells to compute.
_COARSEST_FOR_COUNTRIES_ARCMIN = 15
_WIDEST_FOR_UTM_DEG, _LAST_UTM_LATITUDE = 20, 84
# A raster so much larger than the region is not matched in extent.
_MOST_TIMES_LARGER, _ALWAYS_MATCHED_CELLS = 4, 2_000_000


def suited_to(region: Region, crs: str = WGS84) -> Grid:
    """The finest round resolution that makes no more cells than the default atlas has."""
    west, south, east, north = region.bounds
    square_arcmin = (east - west) * (north - south) * 3600
    finest = min(_FINEST_USEFUL_ARCMIN, math.sqrt(square_arcmin / _FEWEST_CELLS) / 2)
    least = max(finest, math.sqrt(square_arcmin / _MOST_CELLS))
    arcmin = next((step for step in _STEPS_ARCMIN if step >= least), _STEPS_ARCMIN[-1])
    if region.is_of_countries:
        arcmin = min(arcmin, _COARSEST_FOR_COUNTRIES_ARCMIN)
    note(f"Cells of {arcmin:g}′ suit {region.name}; --resolution chooses others")
    return Grid.covering(region, arcmin, crs)


def _metric_crs(region: Region) -> tuple[str, str]:
    """A CRS in metres for the region, and its name."""
    (west, _, east, north), (lon, lat) = region.bounds, region.centre
    if east - west <= _WIDEST_FOR_UTM_DEG and north <= _LAST_UTM_LATITUDE:
        crs = f"EPSG:{(32601 if lat >= 0 else 32701) + int((lon + 180) % 360 // 6)}"
        return crs, f"{pyproj.CRS(crs).name} ({crs})"
    if region.is_global:
        return region.map_crs, f"an equal-area projection ({region.map_crs})"
    crs = f"+proj=laea +lat_0={lat:.0f} +lon_0={(lon + 180) % 360 - 180:.0f} +datum=WGS84 +units=m"
    return crs, f"an equal-area projection ({crs})"


def with_cells_in_metres(region: Region, cell_m: float, crs: str = WGS84) -> Grid:
    """Cells of ``cell_m`` in a projected ``crs``; for a geographic one, a projection is chosen."""
    if map_system(crs).is_geographic:
        crs, name = _metric_crs(region)
        note(f"grid.cell_m needs a projection: taking {name}; grid.crs chooses another")
    cell = cell_m / map_system(crs).axis_info[0].unit_conversion_factor
    return Grid.around(region, crs, cell, f"grid.cell_m: {cell_m:g} m")


def has_square_cells(lattice: Lattice) -> bool:
    """They count as square if the difference adds up to under a hundredth of one."""
    across, turn, _, skew, down, _ = lattice.transform[:6]
    return not (turn or skew) and abs(abs(across) - abs(down)) * lattice.height <= abs(across) / 100


@lru_cache(16)
def crs_name(crs: str) -> str:
    """Its code, if it has one."""
    system = pyproj.CRS(crs)
    if system.equals(WGS84, ignore_axis_order=True):
        return WGS84
    return ":".join(system.to_authority(min_confidence=90) or [crs])


def _grid_of_raster(path: Path) -> Grid:
    lattice = open_raster(path, lambda _, titles: next(iter(titles))).lattice
    across, turn, left, skew, down, top = lattice.transform[:6]
    if turn or skew:
        raise AtlasError(f"grid.like: {path} is rotated, and an atlas has north up")
    if not has_square_cells(lattice):
        raise AtlasError(
            f"grid.like: the cells of {path} are {abs(across):g} by {abs(down):g}, and an atlas "
            "has square ones. Resample it first, or build with grid.crs and warp the result to it"
        )
    west, north = min(left, left + across * lattice.width), max(top, top + down * lattice.height)
    return Grid(crs_name(lattice.crs), west, north, abs(across), lattice.height, lattice.width)


def _is_global(grid: Grid) -> bool:
    return grid.is_geographic and grid.width * grid.cell > 360 - grid.cell


def within_raster(region: Region, path: Path) -> Region:
    """The part of the region that a grid like the raster can hold."""
    grid = _grid_of_raster(path).near(region.centre[0])
    west, south, east, north = grid.bounds
    around = 180 * _is_global(grid)
    extent = shapely.box(west - around, south, east + around, north)
    outline = grid.project(region.outline)
    if np.isfinite(outline.bounds).all() and extent.covers(outline.envelope):
        return region
    x, y = shapely.get_coordinates(extent.segmentize(extent.length / 400)).T
    if not grid.is_geographic:
        x, y = pyproj.Transformer.from_crs(grid.crs, WGS84, always_xy=True).transform(x, y)
        x = np.unwrap(x, period=360) + region.own_longitude(x[0]) - x[0]
    frame = shapely.Polygon(np.column_stack([x, y]))
    if not (frame.is_valid and (part := region.inside(frame))):
        raise AtlasError(f"grid.like: {path} holds nothing of {region.name}")
    if not extent.buffer(grid.cell).covers(outline.envelope):
        warn(f"grid.like: {path} does not cover all of {region.name}; the atlas ends where it does")
    return part


def like(region: Region, path: Path) -> Grid:
    """A raster's own CRS, cells and extent. Of a far larger one, the cells around the region.

    The region must lie :func:`within_raster`.
    """
    grid = (own := _grid_of_raster(path)).near(region.centre[0])
    cells, corner = grid.height * grid.width, (grid.west, grid.north)
    if _is_global(grid) or cells > _ALWAYS_MATCHED_CELLS:
        near = Grid.around(region, grid.crs, grid.cell, f"grid.like: the cell of {path}", corner)
        if _is_global(grid) or cells > _MOST_TIMES_LARGER * near.height * near.width:
            note(f"{path} is far larger than {region.name}: taking its cells around the region")
            return near
    if cells > MAX_CELLS:
        raise AtlasError(f"grid.like: {path} has {cells:,} cells, past the limit of {MAX_CELLS:,}")
    if grid != own:
        note(f"{path}: the atlas has its cells, with longitudes from {grid.west:g}°")
    return grid


def grid_of(config: Config, region: Region) -> Grid:
    """By ``grid.like``, else ``grid.cell_m``, else the resolution, else the region's size."""
    settings = config.grid
    if settings.like:
        return like(region, settings.like)
    if settings.cell_m:
        return with_cells_in_metres(region, settings.cell_m, settings.crs)
    if settings.resolution_arcmin is None:
        return suited_to(region, settings.crs)
    return Grid.covering(region, settings.resolution_arcmin, settings.crs)
