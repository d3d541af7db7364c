"""The one optimiser: the best of evenly spaced angles, for many problems at once.

It returns what an exhaustive sweep returns, from about a dozen evaluations: a coarse scan finds
the peaks, parabolas close in on each, and the answer must beat both its neighbours. A problem
that does not settle is swept.
"""

import math
from collections.abc import Callable

import numpy as np

from atlas.arrays import Array, chunks

Rows = Array | slice
Objective = Callable[[Array, Rows], Array]

_NARROWING = 14
_SETTLING_ROUNDS = 6


def sweep_angles(low: float, high: float, step: float) -> Array:
    """Every candidate angle, both ends included."""
    count = math.ceil((high - low) / step - 1e-9) + 1
    return np.round(np.minimum(low + step * np.arange(count), high), 9) + 0.0  # no −0.0


def maximise(objective: Objective, count: int, angles: Array, scan_step: float) -> Array:
    """The best of ``angles`` for each of ``count`` problems.

    ``objective(angle, rows)`` values the problems ``rows``, each at its own angle or all at one.
    Peaks closer together than ``scan_step`` degrees are taken as one.
    """

    def value(index: Array, rows: Rows) -> Array:
        return objective(angles[index], rows)

    last = len(angles) - 1
    if last < 8:
        return angles[_sweep(value, np.arange(count), last)]
    points = min(last, max(2, math.ceil((angles[-1] - angles[0]) / scan_step))) + 1
    scan = np.linspace(0, last, points).round().astype(int)
    heights = np.stack([value(index, slice(None)) for index in scan])
    rising = heights[1:] >= heights[:-1]
    peaks = np.ones(heights.shape, bool)
    peaks[1:] &= rising
    peaks[:-1] &= ~rising

    best, best_height = np.zeros(count, int), np.full(count, -np.inf)
    rows = np.arange(count)
    while rows.size:
        peak = peaks[:, rows].argmax(axis=0)
        middle = np.clip(peak, 1, points - 2)
        around = [heights[middle + offset, rows] for offset in (-1, 0, 1)]
        start = scan[peak] + scan[1] * np.clip(middle - peak + vertex(*around), -0.5, 0.5)
        index, height = _climb(value, rows, count, start, int(scan[1]), last)
        lost = ~(height >= heights[peak, rows])
        if lost.any():
            index[lost] = _sweep(value, rows[lost], last)
            height[lost] = value(index[lost], rows[lost])
        # Of two equal peaks, as an east-facing plane has at ±β, the later and positive one wins.
        better = height >= best_height[rows] - 1e-12
        best[rows[better]], best_height[rows[better]] = index[better], height[better]
        peaks[peak, rows] = False
        rows = rows[peaks[:, rows].any(axis=0)]
    return angles[best]


def vertex(left: Array, centre: Array, right: Array) -> Array:
    """The top of the parabola through three points, in their spacing; far uphill if it has none."""
    bend = np.maximum(2 * centre - left - right, 1e-30)
    return np.clip((right - left) / (2 * bend), -_NARROWING / 2, _NARROWING / 2)


def _climb(
    value: Objective, rows: Array, count: int, position: Array, width: int, last: int
) -> tuple[Array, Array]:
    """Index and height of the peak near ``position``; the height is NaN if none was found."""

    def stencil(position: Array, rows: Array, width: int) -> tuple[Array, list[Array]]:
        centre = np.clip(np.rint(position).astype(int), width, last - width)
        chosen: Rows = slice(None) if len(rows) == count else rows  # a slice copies nothing
        return centre, [value(centre + offset, chosen) for offset in (-width, 0, width)]

    while width > _NARROWING * 1.5:
        width = max(2, width // _NARROWING)
        centre, around = stencil(position, rows, width)
        position = centre + width * vertex(*around)

    index, height = np.zeros(len(rows), int), np.full(len(rows), np.nan)
    moving = np.arange(len(rows))
    for _ in range(_SETTLING_ROUNDS):
        centre, (left, middle, right) = stencil(position, rows[moving], 1)
        top = np.maximum(np.maximum(left, right), middle)
        found = centre + np.where(middle == top, 0, np.where(right == top, 1, -1))
        settled = (found == centre) | (found == 0) | (found == last)
        index[moving[settled]], height[moving[settled]] = found[settled], top[settled]
        position = (centre + vertex(left, middle, right))[~settled]
        moving = moving[~settled]
        if not moving.size:
            break
    return index, height


def _sweep(value: Objective, rows: Array, last: int) -> Array:
    every = np.arange(last + 1)
    best = np.zeros(len(rows), int)
    for part in chunks(len(rows), 10_000 // len(every)):
        heights = value(np.tile(every, len(rows[part])), np.repeat(rows[part], len(every)))
        best[part] = heights.reshape(-1, len(every)).argmax(axis=1)
    return best
