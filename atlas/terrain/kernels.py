"""The loops that a terrain atlas spends its time in, compiled by numba.

Arrays are float32 with the cells last, and every innermost loop runs along the cells without a
branch, so that the processor takes eight or more at once. They release the GIL: tiles run side by
side in threads.
"""

import math
from collections.abc import Callable
from typing import Any

import numba
import numpy as np

from atlas.arrays import Array

f32 = np.float32
_ZERO, _HALF, _ONE, _TINY = f32(0), f32(0.5), f32(1), f32(1e-20)


def _compiled(function: Callable[..., Any]) -> Callable[..., Any]:
    # Of fast math only fused multiplication, since voids rely on NaN comparing false.
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy", "fastmath": {"contract"}}
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:  # no folder can hold the compiled code
        return numba.njit(**options)(function)


@numba.njit(inline="always")
def _either(condition: Any, one: Any, other: Any) -> Any:
    # Without the zero, an update is compiled as a masked store, which is slow on AMD processors.
    return (one if condition else other) + _ZERO


@numba.njit(inline="always")
def _crossing(window: Any, start: Any, along: Any, step_m: Any, step: Any, radius_m: Any) -> Any:
    """The two runs of heights that a row's rays pass between, and the second one's weight.

    Then one over their distance, and the tangent that the Earth's curve takes there.
    """
    y, x, away = start[0] + step * along[0], start[1] + step * along[1], step * step_m
    top, left = int(y + 1e-4), int(x + 1e-4)
    down, across = int(y - top > 1e-4), int(x - left > 1e-4)
    share = f32(down * (y - top) + across * (x - left))
    one, other = window[top, left:], window[top + down, left + across :]
    return one, other, share, f32(1 / away), f32(away / (2 * radius_m))


@_compiled
def trace_ring(
    window: Array,
    eyes: Array,
    steps: Array,
    step_m: Array,
    first: int,
    last: int,
    reach_m: float,
    radius_m: float,
    tangent: Array,
    nearness: Array,
) -> None:
    """Raise skylines toward one bearing by the ground from ``first`` to ``last`` steps away.

    Args:
        window: Heights, with an equal margin around the cells.
        eyes: The heights to look from, (rows, columns).
        steps: Each row's step in rows and columns, (rows, 2); one of the two is ±1.
        step_m: Its length.
        first: The nearest step.
        last: The farthest step.
        reach_m: The farthest distance.
        radius_m: The Earth's.
        tangent: Of each skyline's height so far; updated.
        nearness: One over the distance to that ridge; updated, unless it is empty.
    """
    height, width = eyes.shape
    margin = (window.shape[0] - height) // 2
    for row in range(height):
        own, best = eyes[row], tangent[row]
        end, start = min(last, int(reach_m / step_m[row])), (row + margin, margin)
        # Two steps to a pass, since reading and writing the skyline costs as much as a step.
        for step in range(first, end + 1, 2):
            a, b, to_b, near, dip = _crossing(
                window, start, steps[row], step_m[row], step, radius_m
            )
            c, d, to_d, far, drop = _crossing(
                window, start, steps[row], step_m[row], min(step + 1, end), radius_m
            )
            if nearness.size:
                ridge = nearness[row]
                for i in range(width):
                    one = (a[i] + to_b * (b[i] - a[i]) - own[i]) * near - dip
                    two = (c[i] + to_d * (d[i] - c[i]) - own[i]) * far - drop
                    so_far, its = best[i], ridge[i]
                    its, so_far = (near, one) if one > so_far else (its, so_far)
                    best[i] = _either(two > so_far, two, so_far)
                    ridge[i] = _either(two > so_far, far, its)
            else:
                for i in range(width):
                    one = (a[i] + to_b * (b[i] - a[i]) - own[i]) * near - dip
                    two = (c[i] + to_d * (d[i] - c[i]) - own[i]) * far - drop
                    so_far = one if one > best[i] else best[i]
                    best[i] = _either(two > so_far, two, so_far)


@_compiled
def hand_down(
    tangent: Array, nearness: Array, lower: Array, ahead: Array, odd: Array, found: Array
) -> None:
    """See the ridges of coarse cells again, from each of the four cells within them.

    Args:
        tangent: Of the coarse cells' skylines.
        nearness: One over the distance to their ridges.
        lower: How far each fine cell's eye is below its coarse cell's.
        ahead: How much nearer [m] one row down and one column across are to the ridge.
        odd: Whether the first fine row, and the first column, is the second of its pair.
        found: Takes the fine cells' tangent and nearness, (2, rows, columns).
    """
    height, width = lower.shape
    for row in range(height):
        coarse, down = (row + odd[0]) >> 1, f32((row + odd[0]) & 1) - _HALF
        for i in range(width):
            column, across = (i + odd[1]) >> 1, f32((i + odd[1]) & 1) - _HALF
            near = nearness[coarse, column]
            closer = _ONE / (_ONE - near * (down * ahead[0] + across * ahead[1]))
            found[0, row, i] = (tangent[coarse, column] + lower[row, i] * near) * closer
            found[1, row, i] = near * closer


@numba.njit(inline="always")
def _angle(rise: Any, run: Any) -> Any:
    """``arctan2`` within the first quadrant, to 1e-5, without a call that would stop SIMD."""
    half = rise / (run + math.sqrt(rise * rise + run * run) + _TINY)
    quarter = half / (_ONE + math.sqrt(_ONE + half * half))
    square, series = quarter * quarter, f32(1 / 9) - quarter * quarter * f32(1 / 11)
    series = f32(1 / 3) - square * (f32(1 / 5) - square * (f32(1 / 7) - square * series))
    return f32(4) * quarter * (_ONE - square * series)


@_compiled
def sky_below(tangent: Array, bearings: Array, cells: Array, found: Array) -> None:
    """From some of the skylines' tangents: their height e [rad], and the even sky below it.

    ``found`` is (3, sectors, cells). That sky sends ``e + sin e cos e`` to a wall that faces it,
    and ``sin² e`` to level ground.
    """
    own = np.empty(len(cells), f32)
    for sector in range(len(bearings)):
        for i in range(len(cells)):
            own[i] = tangent[bearings[sector], cells[i]]
        height, on_wall, on_level = found[0, sector], found[1, sector], found[2, sector]
        for i in range(len(own)):
            rise = own[i] if own[i] > _ZERO else _ZERO
            angle, both = _angle(rise, _ONE), rise / (_ONE + rise * rise)
            height[i], on_wall[i], on_level[i] = angle, angle + both, rise * both


@_compiled
def hide_sun(
    skyline: Array,
    highest: Array,
    sun: Array,
    place: Array,
    day: Array,
    weight: Array,
    visible: Array,
) -> None:
    """Take from each step of each day the share in which the sun is behind the skyline.

    Args:
        skyline: Heights, (sectors, cells).
        highest: The highest of those in each sector.
        sun: The sun's height along some paths, (paths, points), at even times from rise to set.
        place: Its azimuth there, counted in sectors.
        day: The day that each path is part of.
        weight: The share of a step that one stretch of that path stands for.
        visible: (days, steps, cells); updated.
    """
    sectors, cells = skyline.shape
    per_step = (sun.shape[1] - 1) // visible.shape[1]
    for path in range(len(sun)):
        for point in range(sun.shape[1] - 1):
            a, c = int(place[path, point]), int(place[path, point + 1])
            to_b, to_d = f32(place[path, point] - a), f32(place[path, point + 1] - c)
            a, b, c, d = a % sectors, (a + 1) % sectors, c % sectors, (c + 1) % sectors
            first, second, share = sun[path, point], sun[path, point + 1], _HALF * weight[path]
            if first >= max(highest[a], highest[b]) and second >= max(highest[c], highest[d]):
                continue
            at_a, at_b, at_c, at_d = skyline[a], skyline[b], skyline[c], skyline[d]
            own = visible[day[path], point // per_step]
            for i in range(cells):
                before = at_a[i] + to_b * (at_b[i] - at_a[i]) - first
                after = at_c[i] + to_d * (at_d[i] - at_c[i]) - second
                both = abs(before) + abs(after)
                own[i] -= share * (before + after + both) / (both + _TINY)


@_compiled
def hide_sky(
    below: Array, highest: Array, ahead: Array, upward: Array, lowest: Array, sky: Array
) -> None:
    """Take what skylines hide from the even ``sky`` (planes, cells) of planes that all cells share.

    ``below`` is from :func:`sky_below`. ``ahead`` (planes, sectors) and ``upward`` (planes,) are
    the normals' parts toward a sector and up, and ``lowest`` the height from which a plane sees it.
    """
    for plane in range(len(ahead)):
        own, up = sky[plane], upward[plane]
        for sector in range(ahead.shape[1]):
            forward, low = ahead[plane, sector], lowest[plane, sector]
            if low >= highest[sector]:
                continue
            height, on_wall, on_level = below[0, sector], below[1, sector], below[2, sector]
            for i in range(len(own)):
                lost = forward * (on_wall[i] - low) + up * on_level[i]
                own[i] -= lost if height[i] > low else _ZERO


@_compiled
def seen_sky(below: Array, toward: Array, normal: Array, found: Array) -> None:
    """Add up the even sky that each cell's own plane sees, as a vector.

    ``toward`` (sectors, 3) and ``normal`` (3, cells) are unit vectors, with up first.
    """
    up, x, y = normal[0], normal[1], normal[2]
    sum_up, sum_x, sum_y = found[0], found[1], found[2]
    wall = np.empty(len(up), f32)
    for sector in range(len(toward)):
        along_x, along_y = toward[sector, 1], toward[sector, 2]
        height, on_wall, on_level = below[0, sector], below[1, sector], below[2, sector]
        for i in range(len(up)):
            behind = -(x[i] * along_x + y[i] * along_y)
            behind = behind if behind > _ZERO else _ZERO
            low, part = _angle(behind, up[i]), behind / (behind * behind + up[i] * up[i] + _TINY)
            is_own, of_wall, of_level = low > height[i], on_wall[i], on_level[i]
            wall[i] = f32(np.pi / 2) - (low + part * up[i] if is_own else of_wall)
            sum_up[i] += _ONE - (part * behind if is_own else of_level)
        for i in range(len(up)):
            sum_x[i] += wall[i] * along_x
            sum_y[i] += wall[i] * along_y


@_compiled
def light_in_front(energy: Array, toward: Array, normal: Array, edge: Array, found: Array) -> None:
    """Add up the beams (beams, cells) that reach each cell's own plane, as a vector.

    A beam has a width: it fades out as the cosine of its incidence falls through ``1 / edge``.
    """
    up, x, y = normal[0], normal[1], normal[2]
    sum_up, sum_x, sum_y = found[0], found[1], found[2]
    lit = np.empty(len(up), f32)
    for beam in range(len(energy)):
        own, along_up = energy[beam], toward[beam, 0]
        along_x, along_y = toward[beam, 1], toward[beam, 2]
        for i in range(len(up)):
            share = _HALF + edge[i] * (up[i] * along_up + x[i] * along_x + y[i] * along_y)
            share = share if share > _ZERO else _ZERO
            lit[i] = own[i] * (share if share < _ONE else _ONE)
        for i in range(len(up)):
            sum_up[i] += lit[i] * along_up
            sum_x[i] += lit[i] * along_x
            sum_y[i] += lit[i] * along_y


@_compiled
def add_diffuse(curves: Array, light: Array, sky: Array, band: Array, ground: Array) -> None:
    """To (periods, tilts, cells), add ``light`` (3, periods, cells) by its three view factors."""
    for period in range(len(curves)):
        even, low, reflected = light[0, period], light[1, period], light[2, period]
        for tilt in range(curves.shape[1]):
            own, of_sky, of_band = curves[period, tilt], sky[tilt], band[tilt]
            of_ground = ground[tilt]
            for i in range(len(own)):
                own[i] += even[i] * of_sky[i] + low[i] * of_band[i] + reflected[i] * of_ground


@_compiled
def highest_node(curves: Array, first: int, last: int, node: Array) -> None:
    """For (periods, tilts, cells), the best tilt's index from ``first`` to ``last``."""
    best = np.empty(curves.shape[2], f32)
    for period in range(len(curves)):
        own = node[period]
        for i in range(len(own)):
            best[i], own[i] = curves[period, first, i], first
        for tilt in range(first + 1, last + 1):
            values, index = curves[period, tilt], f32(tilt)
            for i in range(len(own)):
                value, so_far, its = values[i], best[i], own[i]
                best[i] = _either(value > so_far, value, so_far)
                own[i] = _either(value > so_far, index, its)
