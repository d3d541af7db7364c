"""The shape of a grid of heights: its cells on the ground, its slopes, and coarser copies of it."""

import numpy as np
import pyproj

from atlas.arrays import Array, chunks
from atlas.rasters.raster import Lattice

_GEOD = pyproj.Geod(ellps="WGS84")
_CELLS_AT_ONCE = 1_000_000
# Light from the north-west at 45°, as map readers expect: east, north, up.
_MAP_LIGHT = np.array([-0.5, 0.5, 0.5**0.5], "float32")


def cell_steps(lattice: Lattice, row: Array, column: Array) -> Array:
    """(points, 2, 2): metres east and true north, for a step of one row and of one column."""
    row, column = np.broadcast_arrays(row, column)
    lat, lon = lattice.lat_lon(row, column)
    steps = []
    for down, across in ((0.1, 0), (0, 0.1)):
        far_lat, far_lon = lattice.lat_lon(row + down, column + across)
        ends = (np.ravel(angle).tolist() for angle in (lon, lat, far_lon, far_lat))
        bearing, _, metres = np.array(_GEOD.inv(*ends))
        steps.append(10 * metres * [np.sin(np.radians(bearing)), np.cos(np.radians(bearing))])
    return np.array(steps).transpose(2, 1, 0)


def window_of(heights: Array, rows: slice, columns: slice, margin: int) -> Array:
    """With ``margin`` more cells on every side, which are NaN beyond the grid."""
    top, left = rows.start - margin, columns.start - margin
    bottom, right = rows.stop + margin, columns.stop + margin
    window = np.full((bottom - top, right - left), np.nan, "float32")
    held = heights[max(top, 0) : bottom, max(left, 0) : right]
    window[max(-top, 0) :, max(-left, 0) :][: held.shape[0], : held.shape[1]] = held
    return window


def _rises(window: Array) -> tuple[tuple[Array, Array], tuple[Array, Array]]:
    """Into each inner cell and out of it, down the rows and then along them."""
    down, across = np.diff(window[:, 1:-1], axis=0), np.diff(window[1:-1], axis=1)
    return (down[:-1], down[1:]), (across[:, :-1], across[:, 1:])


def normals(window: Array, steps: Array) -> Array:
    """(3, rows, columns): the ground's unit normal, east, north and up.

    ``window`` has a margin of one cell, and ``steps`` are each row's :func:`cell_steps`. Beside a
    void the slope is that of the other side.
    """
    down, across = (
        np.nan_to_num((np.fmax(before, after) + np.fmin(before, after)) / 2)
        for before, after in _rises(window)
    )
    cells_per_metre = np.linalg.inv(steps).astype("float32")[..., None]
    east, north = (
        -(down * cells_per_metre[:, 0, axis] + across * cells_per_metre[:, 1, axis])
        for axis in (0, 1)
    )
    return np.array([east, north, np.ones_like(east)]) / np.sqrt(east**2 + north**2 + 1)


def hillshade(normal: Array) -> Array:
    """From 0 to 1; level ground has 0.71."""
    return np.maximum(np.einsum("a,arc->rc", _MAP_LIGHT, normal), 0)


def halved(heights: Array) -> Array:
    """Cells twice as wide. A crest or a wall keeps its height, and an even slope stays in place.

    A mean would lower the crests, and a maximum raise the slopes. So each of four cells is carried
    to their common corner along the gentler of its two slopes, or level if those disagree, and the
    highest counts.
    """
    height, width = (-(-size // 2) for size in heights.shape)
    coarse = np.empty((height, width), "float32")
    for rows in chunks(height, _CELLS_AT_ONCE // (4 * width)):
        window = window_of(heights, slice(2 * rows.start, 2 * rows.stop), slice(0, 2 * width), 1)
        own = window[1:-1, 1:-1]
        down, across = (
            np.fmax(np.fmin(before, after), 0) + np.fmin(np.fmax(before, after), 0)
            for before, after in _rises(window)
        )
        highest, carried = np.full((2, rows.stop - rows.start, width), np.nan, "float32")
        for row, column in np.ndindex(2, 2):
            cells = np.s_[row::2, column::2]
            rise = (0.5 - row) * down[cells] + (0.5 - column) * across[cells]
            highest, carried = np.fmax(highest, own[cells]), np.fmax(carried, own[cells] + rise)
        coarse[rows] = np.minimum(carried, highest)
    return coarse
