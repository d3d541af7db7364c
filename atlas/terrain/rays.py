"""The skyline of every cell of a tile.

Each cell sends a ray toward each bearing. The far ground is read from coarser copies of the raster,
and traced once for each coarse cell, so the work for a cell hardly grows with the raster.
"""

from itertools import zip_longest
from typing import NamedTuple, Self

import numpy as np

from atlas.arrays import Array
from atlas.terrain import kernels
from atlas.terrain.skyline import EARTH_RADIUS_M, EYE_HEIGHT_M, REACH_M
from atlas.terrain.tiling import BEARINGS, RING_CELLS, Tile, coarsened

_NO_RIDGE = -1000.0  # a tangent
_NOT_KEPT = np.empty((0, 0), "float32")


class _Level(NamedTuple):
    """A tile in cells ``size`` times as wide. ``rows`` are the tile's own in the middle of each.

    ``lower`` and ``odd`` relate it to the next coarser level, and ``found`` holds one bearing's
    ridges, as :func:`kernels.hand_down` has them.
    """

    size: int
    window: Array
    eyes: Array
    rows: Array
    lower: Array
    odd: Array
    found: Array

    @classmethod
    def of(cls, tile: Tile, number: int, eye_m: float) -> Self:
        size, inner = 2**number, slice(RING_CELLS + 1, -RING_CELLS - 1)
        own, *coarser = (ring[inner, inner] for ring in tile.rings[number : number + 2])
        rows, columns = (np.r_[coarsened(run, number)] for run in (tile.rows, tile.columns))
        holding = np.ix_(rows // 2 - rows[0] // 2, columns // 2 - columns[0] // 2)
        return cls(
            size,
            tile.rings[number],
            own + np.float32(eye_m),
            np.clip(rows * size + size // 2 - tile.rows.start, 0, len(tile.steps) - 1),
            (coarser[0][holding] if coarser else own) - own,
            np.array([rows[0] % 2, columns[0] % 2]),
            np.empty((2, *own.shape), "float32"),
        )


def skylines(tile: Tile, eye_m: float = EYE_HEIGHT_M) -> Array:
    """(bearings, rows, columns): the tangent of each skyline's height, clockwise from true north.

    It is below 0 where the ground falls away, and NaN or ``_NO_RIDGE`` in a void.
    """
    bearing = np.radians(np.arange(BEARINGS) * 360 / BEARINGS)
    toward = np.array([np.sin(bearing), np.cos(bearing)])
    cells_per_metre = (np.linalg.inv(tile.steps) @ toward).transpose(2, 0, 1)
    step_m = 1 / np.abs(cells_per_metre).max(axis=2)
    steps = cells_per_metre * step_m[..., None]
    ahead = (toward.T @ tile.steps[len(tile.steps) // 2]).astype("float32")

    levels = [_Level.of(tile, number, eye_m) for number in range(len(tile.rings))]
    tangents = np.empty((BEARINGS, *tile.cover.shape), "float32")
    for index in range(BEARINGS):
        for level, coarser in reversed(list(zip_longest(levels, levels[1:]))):
            tangent, nearness = level.found
            if coarser:
                shift = level.size * ahead[index]
                kernels.hand_down(*coarser.found, level.lower, shift, level.odd, level.found)
            else:
                tangent[:], nearness[:] = _NO_RIDGE, 0
            is_nearest = level.size == 1
            kernels.trace_ring(
                level.window,
                level.eyes,
                steps[index, level.rows],
                level.size * step_m[index, level.rows],
                1 if is_nearest else RING_CELLS // 2,
                RING_CELLS,
                REACH_M,
                EARTH_RADIUS_M,
                tangent,
                _NOT_KEPT if is_nearest else nearness,
            )
        tangents[index] = levels[0].found[0]
    return tangents
