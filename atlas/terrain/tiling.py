"""The ground of a terrain atlas: its heights in memory, cut into tiles that stand alone."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any, NamedTuple, Self

import numpy as np
import shapely

from atlas.arrays import Array
from atlas.errors import AtlasError, note, warn
from atlas.limits import MAX_TERRAIN_CELLS
from atlas.places.region import Shape
from atlas.rasters.grid import Grid, Window
from atlas.rasters.raster import Lattice
from atlas.terrain import sea, slopes
from atlas.terrain.gaps import VOID_MARGIN, Cover, Edge, cover_of
from atlas.terrain.mosaic import Mosaic, outline_of
from atlas.terrain.skyline import EYE_HEIGHT_M, NEAR_M, REACH_M, is_coarse, warn_if_coarse

# A ray meets every cell this far. Then come rings out to twice as far, of cells twice as wide.
RING_CELLS = 48
BEARINGS = 72
# True north is taken at a tile's middle column, so coarse cells get tiles of fewer.
_TILE_M, _TILE_CELLS = 32_000, (64, 256)


class Tile(NamedTuple):
    """All that its cells' skylines need, so that any machine can compute them.

    ``rows`` and ``columns`` are in ``lattice``. ``rings`` are the heights around them, at full
    detail and then ever coarser, each with a margin of ``RING_CELLS + 1``. ``steps`` are each
    row's :func:`slopes.cell_steps`. ``cover`` is ``VOID`` outside the region too.
    """

    lattice: Lattice
    rows: slice
    columns: slice
    rings: list[Array]
    steps: Array
    cover: Array

    def heights(self, margin: int = 0) -> Array:
        inner = slice(RING_CELLS + 1 - margin, margin - RING_CELLS - 1)
        return self.rings[0][inner, inner]


def coarsened(run: slice, level: int) -> slice:
    """The cells that hold these, after halving ``level`` times."""
    return slice(run.start >> level, ((run.stop - 1) >> level) + 1)


def aligned(run: slice, size: int) -> list[slice]:
    """The run cut at every multiple of ``size``. The parts count from its start."""
    length = run.stop - run.start
    starts = range(-(run.start % size), length, size)
    return [slice(max(start, 0), min(start + size, length)) for start in starts]


def power_of_two(wanted: float, least: int, most: int) -> int:
    return int(np.clip(2 ** math.floor(math.log2(wanted)), least, most))


def check_size(grid: Grid, label: str) -> None:
    if (cells := grid.height * grid.width) > MAX_TERRAIN_CELLS:
        raise AtlasError(
            f"{label}: {cells:,} cells are past the limit of {MAX_TERRAIN_CELLS:,}. Cut the "
            "raster, coarsen it as gdalwarp -r average does, or map a part with region.bounds"
        )
    if min(grid.height, grid.width) < 3:
        raise AtlasError(f"{label}: {grid.width} × {grid.height} cells hold no terrain")


@dataclass(frozen=True)
class Ground:
    """``heights`` lie on ``whole``. The atlas has its cells ``mapped``, within ``outline``.

    Without an outline, which is in the grid's CRS, every cell of land is mapped.
    """

    label: str
    whole: Grid
    heights: Array
    is_sea: Array
    mapped: Window
    outline: Shape | None

    @classmethod
    def of(cls, mosaic: Mosaic, region: Shape | None, sea_level: float | None) -> Self:
        """Read the cells of a ``region`` (WGS 84) and those that can shade it, or else all."""
        grid, label = mosaic.grid, mosaic.label
        outline = None if region is None else grid.project(region)
        whole = grid if outline is None else _within_reach(grid, outline)
        check_size(whole, label if region is None else f"{label}, in and around the region")
        heights = mosaic.heights_on(whole)
        is_sea = sea.flood(heights, whole, outline_of(whole.lattice, label), sea_level)
        mapped = _cells_around(whole, whole.bounds if outline is None else outline.bounds, 0)
        ground = cls(label, whole, heights, is_sea, mapped, outline)
        ground._report()
        return ground

    @cached_property
    def grid(self) -> Grid:
        return self.whole.window(*self.mapped)

    @cached_property
    def cell_m(self) -> Array:
        """A middle cell's size on the ground, down the rows and along them."""
        return _cell_m(self.grid)

    @cached_property
    def _edge(self) -> Edge:
        return Edge.of(self.heights, self.cell_m)

    @cached_property
    def _levels(self) -> list[Array]:
        farthest = min(max(self.heights.shape), REACH_M / self.cell_m.min())
        levels = [self.heights]
        while RING_CELLS << (len(levels) - 1) < farthest:
            levels.append(slopes.halved(levels[-1]))
        return levels

    def windows(self) -> list[Window]:
        """The tiles, in the cells of :attr:`grid`."""
        side = power_of_two(_TILE_M / self.cell_m.max(), *_TILE_CELLS)
        rows, columns = (aligned(run, side) for run in self.mapped)
        return list(product(rows, columns))

    def _in_whole(self, window: Window) -> Window:
        rows, columns = (
            slice(run.start + own.start, run.stop + own.start)
            for run, own in zip(window, self.mapped, strict=True)
        )
        return rows, columns

    def _steps(self, rows: slice, columns: slice) -> Array:
        middle = np.array((columns.start + columns.stop) / 2)
        return slopes.cell_steps(self.whole.lattice, np.r_[rows] + 0.5, middle)

    def _is_inside(self, window: Window) -> Array | bool:
        if self.outline is None:
            return True
        return self.grid.window(*window).burn([self.outline], all_touched=True) > 0

    def cover(self, window: Window) -> Array:
        return cover_of(self.heights, self.is_sea, self._edge, *self._in_whole(window))

    def hillshade(self, window: Window) -> Array:
        cells = self._in_whole(window)
        around = slopes.window_of(self.heights, *cells, 1)
        return slopes.hillshade(slopes.normals(around, self._steps(*cells)))

    def tile(self, window: Window) -> Tile:
        rows, columns = self._in_whole(window)
        rings = [
            slopes.window_of(heights, coarsened(rows, n), coarsened(columns, n), RING_CELLS + 1)
            for n, heights in enumerate(self._levels)
        ]
        cover = np.where(self._is_inside(window), self.cover(window), np.uint8(Cover.VOID))
        return Tile(self.whole.lattice, rows, columns, rings, self._steps(rows, columns), cover)

    @cached_property
    def _counts(self) -> Array:
        """Of the region's cells, by their cover."""
        counts = np.zeros(len(Cover), int)
        for window in self.windows():
            cover = self.cover(window)[self._is_inside(window)]
            counts += np.bincount(cover.ravel(), minlength=len(Cover))
        return counts

    def description(self) -> dict[str, Any]:
        """For the manifest. Shares of marked cells are of those that have a value."""
        counts, land = self._counts, self._counts[: Cover.SEA].sum()
        return {
            "label": self.label,
            "cell_m": float(f"{self.cell_m.max():.3g}"),
            "is_coarse": is_coarse(self.cell_m.max()),
            "eye_height_m": EYE_HEIGHT_M,
            "bearings": BEARINGS,
            "edge_margin_m": self._edge.margin_m,
            "near_edge_pct": round(float(100 * counts[Cover.NEAR_EDGE] / land), 1),
            "sea_cells": int(counts[Cover.SEA]),
            "void_cells": int(counts[Cover.VOID]),
        }

    def _report(self) -> None:
        counts, label = self._counts, self.label
        if not counts[: Cover.SEA].any():
            sea_only = "it is all sea; if that is wrong, set terrain.sea_level_m below its heights"
            why = sea_only if counts[Cover.SEA] else "no cell has a usable height"
            raise AtlasError(f"{label}: there is nothing to map: {why}")
        warn_if_coarse(label, self.cell_m.max())
        if counts[Cover.SEA]:
            note(f"{label}: {counts[Cover.SEA]:,} cells are sea: level, and left without a value")
        if counts[Cover.VOID]:
            warn(
                f"{label} has no usable height in {counts[Cover.VOID]:,} of {counts.sum():,} "
                "cells. Those voids get no value and cast no shade; terrain_edge marks the "
                f"{VOID_MARGIN} cells around them"
            )
        if counts[Cover.NEAR_EDGE]:
            share, margin = self.description()["near_edge_pct"], self._edge.margin_m
            note(
                f"{share:g} % of the cells lie within {margin:,.0f} m of the raster's edge, where "
                "ridges beyond it may be missing: terrain_edge marks them"
            )
        note("Slopes reflect nothing in this model, and valley fog is unknown")


def _cell_m(grid: Grid) -> Array:
    middle = np.array([grid.height / 2]), np.array([grid.width / 2])
    return np.hypot(*slopes.cell_steps(grid.lattice, *middle)[0])


def _cells_around(grid: Grid, bounds: tuple[float, ...], margin: Array | int) -> Window:
    """``bounds`` are in the grid's CRS, and ``margin`` in rows and columns."""
    west, south, east, north = bounds
    first = np.array([grid.north - north, west - grid.west]) / grid.cell - margin + 1e-6
    last = np.array([grid.north - south, east - grid.west]) / grid.cell + margin - 1e-6
    top, left = np.maximum(np.floor(first), 0).astype(int).tolist()
    bottom, right = np.minimum(np.ceil(last), [grid.height, grid.width]).astype(int).tolist()
    return slice(top, bottom), slice(left, right)


def _within_reach(grid: Grid, outline: Shape) -> Grid:
    """As much of the grid as can shade the outline, or as fits the limit."""
    bounds = tuple(shapely.bounds(outline))
    cell_m = _cell_m(grid.window(*_cells_around(grid, bounds, 1)))
    for reach in (REACH_M, REACH_M / 3, 2 * NEAR_M, NEAR_M):
        near = grid.window(*_cells_around(grid, bounds, reach / cell_m))
        if near.height * near.width <= MAX_TERRAIN_CELLS:
            if reach < REACH_M:
                note(f"To stay within the limit, terrain over {reach / 1000:g} km away is left out")
            break
    return near
