"""The hourly model for a block of cells that share the sun's path, each under its own skyline.

It is ``solar.poa`` rearranged for speed, and tests hold it to a site's answer.
"""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple, Self

import numpy as np

from atlas.arrays import Array
from atlas.solar.method import Method
from atlas.solar.model import StandingDays
from atlas.solar.synthesis import STEPS_PER_DAY
from atlas.terrain import kernels
from atlas.terrain.sky import Skylines, SunPaths, Views, normal_of

# The tilts that are tried [°]; parabolas give what lies between. Near level, a low sun passes
# behind the plane and bends the curve, so they are closer there.
_TRIED = np.array([5, 10, 15, 20, 25, 30, 40, 50, 60, 70, 80])
_LEAST_GAP = 2
# In the search for the best azimuth: turns toward the light, and the sun's path [rad] in a step.
_TURNS, _SUN_STEP = 8, np.pi / STEPS_PER_DAY


class Light(NamedTuple):
    """Days of light [MJ/m²] at cells. ``sun``, normal to it, is (days, steps, cells).

    The others are (days, cells), and ``step_hours`` is the length of a step.
    """

    sun: Array
    isotropic: Array
    band: Array
    ghi: Array
    albedo: Array
    step_hours: Array

    @staticmethod
    def terms_of(days: StandingDays) -> Array:
        """(days, terms, sites), which can be interpolated between sites."""
        sky, scale = days.sky, days.scale[:, None]
        energy = (sky.beam + sky.circumsolar).swapaxes(1, 2), np.stack([sky.isotropic, sky.band], 1)
        others = np.stack([sky.albedo, sky.hours.duration[..., 0]], 1)
        scaled = (part * scale for part in (*energy, sky.ghi[:, None]))
        return np.concatenate([*scaled, others], 1, dtype=np.float32)

    @classmethod
    def of(cls, terms: Array) -> Self:
        return cls(terms[:, :STEPS_PER_DAY], *terms[:, STEPS_PER_DAY:].swapaxes(0, 1))


@cache
def _sides(low: float, high: float) -> list[Array]:
    """The tilts to try. The curve has a corner at zero, which no parabola may straddle."""
    tried, sides = np.r_[-_TRIED[::-1], _TRIED], []
    for first, last in [(0, high), (low, 0)] if low < 0 < high else [(low, high)]:
        between = tried[(tried > first + _LEAST_GAP) & (tried < last - _LEAST_GAP)]
        sides.append(np.r_[first, between if between.size else (first + last) / 2, last])
    return [side.astype("float32") for side in sides]


def _parabola(curves: Array, tilts: Array, node: Array) -> tuple[Array, Array, Array]:
    """Value, slope and half the curvature, by the degree, at each period's and cell's own node."""
    periods, _, cells = curves.shape
    at = node * cells + (np.arange(periods)[:, None] * curves[0].size + np.arange(cells))
    left, centre, right = (curves.take(at + shift) for shift in (-cells, 0, cells))
    gaps = np.maximum(np.diff(tilts), 1e-3)  # equal limits leave none
    before, after = gaps.take(node - 1), gaps.take(node)
    rise = (centre - left) / before
    bend = ((right - centre) / after - rise) / (before + after)
    return centre, rise + bend * before, bend


class Peak(NamedTuple):
    """(periods, cells). It lies ``offset`` degrees from the tried tilt at ``node``."""

    tilt: Array
    irradiation: Array
    node: Array
    offset: Array


@dataclass(frozen=True)
class Block:
    """Results are (periods, cells), as daily means. ``weights`` are (periods, days)."""

    method: Method
    skylines: Skylines
    light: Light
    paths: SunPaths
    weights: Array

    @cached_property
    def visible(self) -> Array:
        return self.skylines.visible(self.paths)

    @cached_property
    def _sun(self) -> Array:
        return self.light.sun * self.visible

    @cached_property
    def _diffuse(self) -> Array:
        """(3, periods, cells), in the order of :class:`Views`. The skyline shades the ground."""
        light, up = self.light, self.paths.toward[:, None, :, 0].clip(0)
        lost = (up @ (light.sun - self._sun))[:, 0] + light.isotropic * (1 - self.skylines.sky_view)
        return self._by_period(np.maximum(light.ghi - lost, 0))

    def _by_period(self, on_ground: Array) -> Array:
        light = self.light
        return self.weights @ np.array([light.isotropic, light.band, light.albedo * on_ground])

    @cached_property
    def _tilts(self) -> Array:
        return np.concatenate(_sides(self.method.tilt_min, self.method.tilt_max))

    @cached_property
    def _normals(self) -> Array:
        return normal_of(self._tilts, self.method.azimuth)

    def _curves(self, sun: Array, diffuse: Array, views: Views) -> Array:
        """(periods, tilts, cells)."""
        direct, noon = (self.paths.toward @ self._normals).clip(0), STEPS_PER_DAY // 2
        if not self.method.azimuth:  # a morning step meets the plane as its afternoon twin does
            direct, sun = direct[:, noon:], sun[:, noon:] + sun[:, noon - 1 :: -1]
        by_day = np.ascontiguousarray(direct.swapaxes(1, 2)) @ sun
        curves = (self.weights @ by_day.reshape(len(by_day), -1)).reshape(-1, *by_day.shape[1:])
        kernels.add_diffuse(curves, diffuse, *views)
        return curves

    @cached_property
    def optimum(self) -> Peak:
        views = self.skylines.views_of_shared(self._normals)
        curves, peaks, first = self._curves(self._sun, self._diffuse, views), [], 0
        for side in _sides(self.method.tilt_min, self.method.tilt_max):
            last, best = first + len(side) - 1, np.empty(self._diffuse.shape[1:], "float32")
            kernels.highest_node(curves, first, last, best)
            node = best.clip(first + 1, last - 1).astype(int)
            value, slope, bend = _parabola(curves, self._tilts, node)
            top = slope / np.maximum(-2 * bend, 1e-12)  # far uphill, if it does not bend down
            tried = self._tilts.take(node)
            tilt = (tried + top).clip(side[0], side[-1])
            offset = tilt - tried
            peaks.append(Peak(tilt, value + offset * (slope + offset * bend), node, offset))
            first = last + 1
        is_away = peaks[-1].irradiation > peaks[0].irradiation * (1 + 1e-6)
        return Peak(*(np.where(is_away, *two) for two in zip(peaks[-1], peaks[0], strict=True)))

    def unshaded(self) -> Array:
        """The irradiation at the optimum tilt, had the cell no skyline."""
        upward, cells = self._normals[0], np.ones(self.light.ghi.shape[1], "float32")
        sky, band = np.outer((1 + upward) / 2, cells), np.outer(np.hypot(*self._normals[1:]), cells)
        views = Views(sky, band, (1 - upward) / 2)
        curves = self._curves(self.light.sun, self._by_period(self.light.ghi), views)
        _, _, node, offset = self.optimum
        value, slope, bend = _parabola(curves, self._tilts, node)
        return value + offset * (slope + offset * bend)

    def sun_hours(self) -> Array:
        return self.weights @ (self.visible.sum(axis=1) * self.light.step_hours)

    def irradiation_on(self, normal: Array) -> Array:
        """On each cell's own plane, (3, cells)."""
        beam = np.einsum("dtc,dtc->dc", np.maximum(self.paths.toward @ normal, 0), self._sun)
        views = np.array(self.skylines.views_of_own(normal))
        return self.weights @ beam + np.einsum("kpc,kc->pc", self._diffuse, views)

    def best_azimuth(self, period: int) -> Array:
        """Of the best tilt and azimuth together, (cells,).

        Irradiation is the plane's normal times the sum of the light that it sees, as a vector. So
        the plane is turned toward that sum, again and again, which never loses any.
        """
        days = np.flatnonzero(self.weights[period])
        sun = (self._sun[days] * self.weights[period, days, None, None]).reshape(-1, self.cells)
        toward, (even, band, ground) = (
            self.paths.toward[days].reshape(-1, 3),
            self._diffuse[:, period],
        )
        high = self.method.tilt_max
        low = max(self.method.tilt_min, min(high, 0))
        start = self.optimum.tilt[period]
        tilt, azimuth = np.copysign(np.maximum(np.abs(start), 1), start), self.method.azimuth
        edge = np.full(self.cells, 1 / _SUN_STEP, "float32")
        for _ in range(_TURNS):
            normal = normal_of(tilt, azimuth)
            of_sky, of_band = self.skylines.vectors(normal)
            total = even * of_sky + band * of_band
            kernels.light_in_front(sun, toward, normal, edge, total)
            away = -1 if high < 0 else 1  # held at a negative tilt, it faces the other way
            azimuth = np.degrees(np.arctan2(away * total[2], away * total[1]))
            tilt = away * np.degrees(np.arctan2(np.hypot(*total[1:]), total[0] - ground / 2))
            tilt = tilt.clip(low, high)
        return np.where(tilt == 0, 0, azimuth)

    @property
    def cells(self) -> int:
        return int(self.light.ghi.shape[1])
