"""Where a skyline may lack ridges: near the raster's edge, and beside its voids."""

import math
from dataclasses import dataclass
from enum import IntEnum
from typing import Self

import numpy as np
from scipy.ndimage import binary_fill_holes, distance_transform_edt, maximum_filter

from atlas.arrays import Array
from atlas.terrain.skyline import NEAR_M

# A cell is near the edge if a ridge as tall as the raster's own relief could stand this high [°]
# just beyond it.
RIDGE_HEIGHT = 10
VOID_MARGIN = 5  # cells
_LEAST_MARGIN = 3  # cells
_MOST_CELLS_ACROSS = 600


class Cover(IntEnum):
    """What is known of a cell. The last two have no value in any layer."""

    WHOLE = 0
    NEAR_EDGE = 1
    NEAR_VOID = 2
    SEA = 3
    VOID = 4


@dataclass(frozen=True)
class Edge:
    """``is_near`` holds every ``stride``-th cell. An empty rim and a wide void count as edge."""

    margin_m: float
    is_near: Array
    stride: int

    @classmethod
    def of(cls, heights: Array, cell_m: Array) -> Self:
        """``cell_m`` is a cell's size down the rows and along them."""
        stride = math.ceil(max(heights.shape) / _MOST_CELLS_ACROSS)
        some = heights[::stride, ::stride]
        is_known, spacing = np.pad(~np.isnan(some), 1), stride * cell_m
        relief = np.ptp(np.nanpercentile(some, [1, 99])) if is_known.any() else 0.0
        margin = min(relief / math.tan(math.radians(RIDGE_HEIGHT)), NEAR_M)
        margin = float(f"{max(margin, _LEAST_MARGIN * spacing.max()):.2g}")
        inward = distance_transform_edt(binary_fill_holes(is_known), spacing) - spacing.min() / 2
        is_near = inward <= margin
        least_radius = max(margin / 4, VOID_MARGIN * spacing.max())
        if (is_wide := distance_transform_edt(~is_known, spacing) > least_radius).any():
            is_near |= distance_transform_edt(~is_wide, spacing) <= 1.25 * margin
        return cls(margin, is_near[1:-1, 1:-1], stride)

    def within(self, rows: slice, columns: slice) -> Array:
        row, column = (np.arange(run.start, run.stop) // self.stride for run in (rows, columns))
        return self.is_near[np.ix_(row, column)]


def cover_of(heights: Array, is_sea: Array, edge: Edge, rows: slice, columns: slice) -> Array:
    """The :class:`Cover` of some cells, as bytes."""
    top, left = max(rows.start - VOID_MARGIN, 0), max(columns.start - VOID_MARGIN, 0)
    is_void = np.isnan(heights[top : rows.stop + VOID_MARGIN, left : columns.stop + VOID_MARGIN])
    own = np.s_[rows.start - top : rows.stop - top, columns.start - left : columns.stop - left]
    is_beside = maximum_filter(is_void, 2 * VOID_MARGIN + 1) if is_void.any() else is_void
    cases = {
        Cover.VOID: is_void[own],
        Cover.SEA: is_sea[rows, columns],
        Cover.NEAR_EDGE: edge.within(rows, columns),
        Cover.NEAR_VOID: is_beside[own],
    }
    return np.select(list(cases.values()), list(map(np.uint8, cases)), np.uint8(Cover.WHOLE))
