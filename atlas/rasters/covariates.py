"""Covariate rasters, such as elevation: one band or twelve months, in any CRS.

A gap takes the nearest value within two cells. Past that it reads NaN, or, for the covariate
named ``elevation``, what the shipped grids give. :func:`raster_for_region` says so, once.
"""

from collections.abc import Callable
from functools import lru_cache
from pathlib import Path

import numpy as np
import shapely

from atlas.arrays import Array
from atlas.errors import AtlasError, note, warn
from atlas.places.region import Region
from atlas.rasters.grid import Grid
from atlas.rasters.heights import in_metres, metres_per_unit, with_likeliest_unit
from atlas.rasters.patch import Patch, Span, coarsening, points_over, read_patch, span_of
from atlas.rasters.raster import Lattice
from atlas.rasters.stack import VALUES_AT_ONCE, Stack, by_name, open_stack
from atlas.resources import ROOT, is_shipped

ELEVATION = "elevation"
_USUAL_VARIABLES = {
    ELEVATION: ("elev", "altitude", "alt", "orog", "topo", "dem", "height", "hgt", "z"),
    "temperature": ("t2m", "tas", "tavg", "tmp", "air"),
}
_FILL_CELLS = 2
_MARGIN = _FILL_CELLS + 2
_TILE = 256
_TILES_SEARCHED, _CELLS_SEARCHED = 100, 2000

IRAN_ELEVATION = ROOT / "geodata" / "elevation.tif"
WORLD_ELEVATION = ROOT / "geodata" / "world_elevation.tif"
_SIDE_COMPARED = 5


@lru_cache(32)
def _opened(path: Path, name: str, version: object) -> Stack:
    usual = (name, *_USUAL_VARIABLES.get(name, ()))
    advice = f"Save the one that is wanted alone, or under the name {name or 'of the covariate'}"
    stack = open_stack([path], by_name("", usual, advice))
    if name == ELEVATION and stack.count > 1:
        raise AtlasError(f"{path}: has twelve bands, and an elevation grid has one")
    if name == ELEVATION and not (stack.unit or is_shipped(path)):
        shares = (np.mgrid[:_SIDE_COMPARED, :_SIDE_COMPARED].reshape(2, -1) + 0.5) / _SIDE_COMPARED
        lattice = stack.lattice
        points = lattice.lat_lon(shares[0] * lattice.height, shares[1] * lattice.width)
        own, known = (
            _at_points(one, "", *points, fills=False)[0]
            for one in (stack, _stack(WORLD_ELEVATION, name))
        )
        return with_likeliest_unit(stack, own, known)
    return stack


def _stack(path: Path, name: str) -> Stack:
    about = path.stat() if path.exists() else None
    return _opened(path, name, about and (about.st_mtime_ns, about.st_size))


def _read(stack: Stack, span: Span, name: str, border: int = 0) -> Patch:
    patch = read_patch(stack, span, coarsening(stack, span, VALUES_AT_ONCE), border)
    return in_metres(patch, stack) if name == ELEVATION else patch


def _filled(stack: Stack, span: Span, name: str) -> Patch:
    return _read(stack, span, name, _FILL_CELLS).filled(_FILL_CELLS)


def _at_points(stack: Stack, name: str, lat: Array, lon: Array, fills: bool = True) -> Array:
    values = np.full((stack.count, len(lat)), np.nan)
    tiles = np.nan_to_num(np.column_stack(stack.lattice.row_column(lat, lon)), nan=-1) // _TILE
    tile_of = np.unique(tiles, axis=0, return_inverse=True)[1].ravel()
    for tile in np.unique(tile_of):
        near = tile_of == tile
        if span := span_of(stack.lattice, lat[near], lon[near], _MARGIN):
            patch = (_filled if fills else _read)(stack, span, name)
            values[:, near] = patch.at(lat[near], lon[near])
    return values


def _on_grid(stack: Stack, name: str, grid: Grid, is_averaged: bool) -> Array:
    row, column = points_over((-0.5, -0.5, grid.width - 0.5, grid.height - 0.5))
    lon, lat = grid.lon_lat(row, column)
    if not (span := span_of(stack.lattice, lat, lon, _MARGIN)):
        return np.full((stack.count, grid.height, grid.width), np.nan)
    if stack.count * span.size <= VALUES_AT_ONCE or grid.height * grid.width == 1:
        return _filled(stack, span, name).on(grid, is_averaged)
    axis, half = int(grid.width > grid.height), max(grid.height, grid.width) // 2
    halves = (
        grid.window(slice(None), part) if axis else grid.window(part)
        for part in (slice(half), slice(half, None))
    )
    return np.concatenate([_on_grid(stack, name, part, is_averaged) for part in halves], axis + 1)


def _layers(path: Path, name: str, sample: Callable[[Stack], Array]) -> Array:
    values = sample(_stack(path, name))
    for spare in (IRAN_ELEVATION, WORLD_ELEVATION):
        if name == ELEVATION and spare != path and np.isnan(values).any():
            values = np.where(np.isnan(values), sample(_stack(spare, name)), values)
    return values[0] if len(values) == 1 else values


def at_points(path: Path, lat: Array, lon: Array, name: str = "") -> Array:
    """Bilinear at points [°]: (points,), or (12, points) from a monthly raster.

    ``name`` is the covariate's. It chooses among a NetCDF's variables, and marks elevation.
    """
    return _layers(path, name, lambda stack: _at_points(stack, name, lat, lon))


def on_grid(path: Path, grid: Grid, name: str = "") -> Array:
    """Averaged over each cell, or interpolated where the raster is the coarser.

    (rows, columns), or (12, rows, columns). ``name`` is the covariate's, which chooses among a
    NetCDF's variables, and marks elevation.
    """

    def sample(stack: Stack) -> Array:
        return _on_grid(stack, name, grid, grid.arcmin / 60 > 2**0.5 * stack.lattice.cell_deg)

    return _layers(path, name, sample)


def elevation_at(lat: Array, lon: Array, path: Path | None = None) -> Array:
    """Metres at points [°] anywhere, from the raster at ``path`` or else the shipped grids."""
    return at_points(path or IRAN_ELEVATION, lat, lon, ELEVATION)


def own_elevation_at(lat: Array, lon: Array, path: Path) -> Array:
    """Metres at points [°] from this raster alone: NaN beyond it and in its gaps."""
    return _at_points(_stack(path, ELEVATION), ELEVATION, lat, lon, fills=False)[0]


def elevation_stack(path: Path) -> Stack:
    """With its likeliest unit, if it names none."""
    return _stack(path, ELEVATION)


def lattice_of(path: Path, name: str = "") -> Lattice:
    return _stack(path, name).lattice


def unit_of(path: Path, name: str = "") -> str:
    """As the file spells it; empty if it does not."""
    return _stack(path, name).unit


def credit_of(path: Path) -> str:
    """For the credit line of a map that used the raster; empty for the user's own."""
    if path == WORLD_ELEVATION:
        return "Mapzen terrain tiles"
    return "NOAA GLOBE" if is_shipped(path) else ""


def share_covered(path: Path, lat: Array, lon: Array, name: str = "") -> float:
    """The share of the points that lie within the raster's extent."""
    lattice = lattice_of(path, name)
    row, column = lattice.row_column(lat, lon)
    is_within = (row <= lattice.height + 1) & (column <= lattice.width + 1)
    return float(np.mean(is_within & (np.minimum(row, column) >= -1)))


def _share_empty(stack: Stack, name: str, region: Region) -> float:
    """Of the raster's cells in the region. A large raster is judged by a sample of its tiles."""
    if not (span := span_of(stack.lattice, *points_over(region.bounds), 0)):
        return 0.0
    tops, lefts = range(span.top, span.bottom, _TILE), range(span.left, span.right, _TILE)
    random, count, inside = np.random.default_rng(0), len(tops) * len(lefts), np.zeros(2)
    for tile in random.choice(count, min(count, _TILES_SEARCHED), replace=False):
        top, left = tops[tile // len(lefts)], lefts[tile % len(lefts)]
        ends = min(top + _TILE, span.bottom), min(left + _TILE, span.right)
        patch = _read(stack, Span(top, ends[0], left, ends[1], span.turns), name)
        gaps = np.isnan(patch.values).any(axis=0)
        for kind, cells in enumerate((np.argwhere(gaps), np.argwhere(~gaps))):
            if len(some := random.permutation(cells)[:_CELLS_SEARCHED]):
                lat, lon = patch.lattice.lat_lon(*(some.T + 0.5))
                is_inside = shapely.contains_xy(region.outline, region.own_longitude(lon), lat)
                inside[kind] += len(cells) * is_inside.mean()
    return float(inside[0] / max(inside.sum(), 1))


def report_height_unit(path: Path) -> None:
    for doubt in _stack(path, ELEVATION).doubts:
        warn(doubt)


def raster_for_region(name: str, path: Path, region: Region) -> Path | None:
    """The raster that serves a covariate over a region, and a word on whatever it lacks.

    Shipped rasters are inherited by every config, and so give way where they do not reach: to the
    world's elevation, or to nothing.
    """
    lon, lat = shapely.get_coordinates(region.outline).T
    covered, stack = share_covered(path, lat, lon, name), _stack(path, name)
    if is_shipped(path):
        spare = WORLD_ELEVATION if name == ELEVATION else None
        return path if covered == 1 else spare
    if name == ELEVATION:
        report_height_unit(path)
    empty = _share_empty(stack, name, region)
    if covered <= 0.5 or empty == 1:
        raise AtlasError(f"{path}: the raster for {name} misses most of {region.name}")
    for line in stack.notes:
        note(line)
    if name == ELEVATION and metres_per_unit(stack) != 1 and not stack.doubts:
        note(f"{path}: its heights are in {stack.unit}, and are converted to metres")
    lacks = [f"does not cover all of {region.name}"] * (covered < 1)
    share = f"{100 * empty:.2g} %" if empty < 0.99 else "nearly all"
    lacks += [f"has no usable value in {share} of its cells in {region.name}"] * (empty > 0)
    if lacks:
        rest = (
            "the shipped elevation"
            if name == ELEVATION
            else "the middle of the stations' range; see the extrapolation layer"
        )
        warn(
            f"{path} {', and '.join(lacks)}. Gaps take the nearest value within {_FILL_CELLS} "
            f"cells, and beyond that {rest}"
        )
    return path
