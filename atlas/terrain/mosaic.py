"""Elevation rasters, one or many tiles, as a single north-up grid of heights in metres."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

import numpy as np
import pyproj
import shapely

from atlas.arrays import Array, chunks
from atlas.errors import AtlasError, note, some_of, warn
from atlas.places.region import Shape
from atlas.rasters.covariates import elevation_stack
from atlas.rasters.grid import Grid
from atlas.rasters.grid_choice import crs_name, has_square_cells
from atlas.rasters.heights import HIGHEST_LAND, metres_per_unit
from atlas.rasters.patch import points_over, read_patch, span_of
from atlas.rasters.raster import Lattice, applied
from atlas.rasters.stack import Stack, files_in

_DEEPEST_SEA = -11_000  # metres
_IN_STEP = 0.01  # of a cell
_SIDE_READ = 1024
_POINTS_PER_SIDE = 16


@dataclass(frozen=True)
class Mosaic:
    """Only the tiles' headers are read until :meth:`heights_on` is called."""

    label: str
    tiles: list[Stack]
    grid: Grid

    @classmethod
    def of(cls, paths: Sequence[Path]) -> Self:
        """On the cells of the finest tile. Folders and patterns stand for their rasters."""
        files = files_in(paths)
        label = files[0].name + f" and {len(files) - 1} more" * (len(files) > 1)
        tiles = list(map(elevation_stack, files))
        finest = min((tile.lattice for tile in tiles), key=lambda one: round(one.cell_deg, 10))
        return cls(label, tiles, _grid_around([tile.lattice for tile in tiles], finest).near(0))

    def near(self, lon: float) -> Self:
        return replace(self, grid=self.grid.near(lon))

    @property
    def footprint(self) -> Shape:
        """What the tiles cover, in WGS 84."""
        whole = outline_of(self.grid.lattice, self.label)
        parts = [outline_of(tile.lattice, self.label, whole.centroid.x) for tile in self.tiles]
        # Closes the hairlines between tiles.
        slack = self.grid.lattice.cell_deg / 10
        joined = shapely.union_all(shapely.buffer(parts, slack, join_style="mitre"))
        return joined.buffer(-slack, join_style="mitre") & whole

    def heights_on(self, window: Grid) -> Array:
        """Metres on a window of the grid; NaN in voids. Where tiles overlap, the first counts."""
        heights = np.full((window.height, window.width), np.nan, "float32")
        resampled = []
        for tile in self.tiles:
            top, bottom, left, right = _extent_in(window, tile.lattice)
            is_copied = _is_in_step(tile.lattice, window)
            resampled += [Path(tile.label).name] * (not is_copied)
            for rows in _runs(top, bottom, window.height):
                for columns in _runs(left, right, window.width):
                    read = (
                        tile.read(_shifted(rows, -top), _shifted(columns, -left))[0]
                        if is_copied
                        else _resampled(tile, window.window(rows, columns))
                    )
                    read *= metres_per_unit(tile)
                    is_usable = (read >= _DEEPEST_SEA) & (read <= HIGHEST_LAND)
                    own = heights[rows, columns]
                    np.copyto(own, read, "same_kind", where=is_usable & np.isnan(own))
        if resampled:
            note(f"Interpolated onto square cells with north up: {some_of(resampled)}")
        self._report_units()
        return heights

    def _report_units(self) -> None:
        for tile in self.tiles:
            for doubt in tile.doubts:
                warn(doubt)
            if metres_per_unit(tile) != 1 and not tile.doubts:
                note(f"{tile.label}: its heights are in {tile.unit}, and are converted to metres")


def _border(lattice: Lattice) -> tuple[Array, Array]:
    """Rows and columns around its edge."""
    box = shapely.box(0, 0, 1, 1).exterior.segmentize(1 / _POINTS_PER_SIDE)
    down, across = shapely.get_coordinates(box).T
    return down * lattice.height, across * lattice.width


def outline_of(lattice: Lattice, label: str, near_lon: float | None = None) -> Shape:
    """In WGS 84, on the side of the 180th meridian that is nearest to a longitude, or its own."""
    if near_lon is None:
        near_lon = lattice.transform.c * lattice.is_geographic
    lat, lon = lattice.lat_lon(*_border(lattice))
    if np.isfinite([lat, lon]).all():
        lon = np.unwrap(lon, period=360)
        if abs(lon[-1] - lon[0]) < 180:
            turns = 360 * round((near_lon - lon.mean()) / 360)
            return shapely.Polygon(np.column_stack([lon + turns, lat]))
    raise AtlasError(f"{label}: it holds a pole, or reaches beyond the globe. Is its CRS right?")


def _extent_in(grid: Grid, lattice: Lattice) -> tuple[int, int, int, int]:
    """Top, bottom, left and right of the grid's cells that the lattice reaches."""
    own, (row, column) = grid.lattice, _border(lattice)
    x, y = applied(lattice.transform, column, row)
    if crs_name(lattice.crs) != grid.crs:
        x, y = pyproj.Transformer.from_crs(lattice.crs, grid.crs, always_xy=True).transform(x, y)
        x = np.unwrap(x, period=360) if own.is_geographic else x
    if not np.isfinite([x, y]).all():
        raise AtlasError("terrain.file: the tiles are too far apart to share one CRS")
    column, row = applied(~own.transform, x + own.turns_to(x.mean()), y)
    top, left = (math.floor(index.min() + _IN_STEP) for index in (row, column))
    bottom, right = (math.ceil(index.max() - _IN_STEP) for index in (row, column))
    return top, bottom, left, right


def _grid_around(lattices: list[Lattice], finest: Lattice) -> Grid:
    across, turn, west, skew, down, north = finest.transform[:6]
    cell = min(math.hypot(across, skew), math.hypot(turn, down))
    cell = abs(across) if has_square_cells(finest) else cell
    first = Grid(crs_name(finest.crs), west, north, cell, finest.height, finest.width)
    extents = np.array([_extent_in(first, lattice) for lattice in lattices])
    (top, left), (bottom, right) = extents[:, ::2].min(0).tolist(), extents[:, 1::2].max(0).tolist()
    return Grid(first.crs, west + left * cell, north - top * cell, cell, bottom - top, right - left)


def _is_in_step(lattice: Lattice, grid: Grid) -> bool:
    """Whether its cells are the grid's own."""
    top, bottom, left, right = _extent_in(grid, lattice)
    is_same_size = (bottom - top, right - left) == (lattice.height, lattice.width)
    across, down = lattice.transform.a, -lattice.transform.e
    drift = max(abs(across / grid.cell - 1), abs(down / grid.cell - 1)) * lattice.height
    return is_same_size and drift < 2 * _IN_STEP and crs_name(lattice.crs) == grid.crs


def _runs(start: int, stop: int, size: int) -> list[slice]:
    start = max(start, 0)
    return [_shifted(run, start) for run in chunks(min(stop, size) - start, _SIDE_READ)]


def _shifted(run: slice, by: int) -> slice:
    return slice(run.start + by, run.stop + by)


def _resampled(tile: Stack, window: Grid) -> Array:
    lon, lat = window.lon_lat(*points_over((-0.5, -0.5, window.width - 0.5, window.height - 0.5)))
    if not (span := span_of(tile.lattice, lat, lon, 2)):
        return np.full((window.height, window.width), np.nan)
    return read_patch(tile, span).on(window, is_averaged=False)[0]
