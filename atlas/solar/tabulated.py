"""The optimum for many cells at once, from a table of geometry that a latitude's cells share.

A plane's irradiation is linear in the day's light, with factors that depend only on latitude, day
and tilt. So one matrix product values every tabulated tilt for a whole row of cells, and parabolas
give the peak and what lies between. The tilt is within ``TOLERANCE`` of an exhaustive sweep's,
and within three times that under the midnight sun.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from atlas.arrays import Array
from atlas.solar.all_sky import AllSkyCollector
from atlas.solar.climate import Climate, Method
from atlas.solar.geometry import ratio
from atlas.solar.periods import Period
from atlas.solar.tilted import Angle, Sky

TOLERANCE = 0.05  # degrees
_TILT_STEP = 1.0
_SCAN_EVERY = 6
_LATITUDE_STEP = 0.01
_FEW_CELLS = 40  # for these the closed form values a given tilt more quickly


class TabulatedCollector(AllSkyCollector):
    """For planes that face the equator, between two different tilt limits."""

    def __init__(self, climate: Climate, method: Method) -> None:
        super().__init__(climate, method)
        low, high = method.tilt_min, method.tilt_max
        self._tilts = np.linspace(low, high, max(3, math.ceil((high - low) / _TILT_STEP) + 1))
        self._band = 2 * np.rint(self.lat / _LATITUDE_STEP) + (self.lat < 0)
        self._factors: dict[int, tuple[Array, Array]] = {}

    @staticmethod
    def serves(method: Method) -> bool:
        return not method.azimuth and method.tilt_min < method.tilt_max

    def best_tilt(self, periods: Sequence[Period]) -> Array:
        tilts, best = self._tilts, np.empty((len(periods), len(self.lat)))
        scan = np.unique([*range(0, len(tilts), _SCAN_EVERY), len(tilts) - 1])
        for found, period in zip(best, periods, strict=True):
            rough = scan[self._table(period, scan).argmax(axis=1)]
            near = self._window(rough, _SCAN_EVERY)
            table = self._table(period, near)
            node, _, slope, bend = _parabola(table, table.argmax(axis=1))
            found[:] = near.start + node + slope / np.maximum(-2 * bend, 1e-30)
        return self._unless_dark(periods, np.interp(best, [0, len(tilts) - 1], tilts[[0, -1]]))

    def irradiation(
        self, periods: Sequence[Period], tilt: Angle, azimuth: Angle | None = None
    ) -> Array:
        if azimuth is not None or not np.ndim(tilt):
            return self._on_one_plane(periods, tilt, azimuth)
        if np.shape(tilt) != (len(periods), len(self.lat)) or len(self.lat) < _FEW_CELLS:
            return super().irradiation(periods, tilt)
        return self.curve(periods, np.asarray(tilt))[0]

    def curve(self, periods: Sequence[Period], tilt: Array) -> Array:
        tilts, result = self._tilts, np.empty((3, *tilt.shape))
        step, tilt = tilts[1] - tilts[0], np.nan_to_num(tilt)
        is_beyond = tilt.min() < tilts[0] - step or tilt.max() > tilts[-1] + step
        if is_beyond or len(self.lat) < _FEW_CELLS:
            return super().curve(periods, tilt)
        for index, period in enumerate(periods):
            place = (tilt[index] - tilts[0]) / step
            nearest = np.minimum(np.maximum((place + 0.5).astype(int), 1), len(tilts) - 2)
            near, offset = self._window(nearest, 1), place - nearest
            _, centre, slope, bend = _parabola(self._table(period, near), nearest - near.start)
            result[0, index] = centre + offset * (slope + offset * bend)
            result[1, index] = (slope + 2 * offset * bend) / step
            result[2, index] = bend * (2 / step**2)
        return result

    def _window(self, nodes: Array, margin: int) -> slice:
        return slice(max(nodes.min() - margin, 0), min(nodes.max() + margin + 1, len(self._tilts)))

    def _on_one_plane(self, periods: Sequence[Period], tilt: Angle, azimuth: Angle | None) -> Array:
        """Each day is valued once, however many periods it is part of."""
        if np.ndim(tilt) or np.ndim(azimuth or 0):
            return super().irradiation(periods, tilt, azimuth)
        by_day: dict[int, Array] = {}
        energy = np.empty((len(periods), len(self.lat)))
        for found, (sky, which, weights) in zip(energy, map(self._steps, periods), strict=True):
            if id(sky) not in by_day:
                by_day[id(sky)] = sky.parts(tilt, azimuth or 0.0).total * self._scaling(sky)
            found[:] = weights @ by_day[id(sky)][which]
        return energy

    def _scaling(self, sky: Sky) -> Array:
        correction = self._correction(sky)
        return np.ones((1, 1)) if correction is None else correction

    @cached_property
    def _bands(self) -> list[Array | slice]:
        """The cells that share each latitude, to within half a step, on one side of the equator."""
        order = np.argsort(self._band, kind="stable")
        groups = np.split(order, np.flatnonzero(np.diff(self._band[order])) + 1)
        return [slice(g[0], g[-1] + 1) if g[-1] - g[0] < len(g) else g for g in groups]

    def _table(self, period: Period, nodes: Array | slice) -> Array:
        """(cells, nodes): the irradiation at some of the tabulated tilts."""
        sky, which, weights = self._steps(period)
        if id(sky) not in self._factors:
            members = (np.arange(len(self.lat))[cells] for cells in self._bands)
            sites = np.array([cells[len(cells) // 2] for cells in members])
            light = _light(sky) * self._scaling(sky)[:, None]
            self._factors[id(sky)] = _geometry(sky, sites, self._tilts), light
        geometry, light = self._factors[id(sky)]
        light = (light[which[0]] if len(which) == 1 else light[which]).reshape(-1, len(self.lat))
        geometry = geometry[:, which][..., nodes] * weights[:, None, None]
        geometry = geometry.reshape(len(geometry), len(light), -1)
        if len(geometry) == len(self.lat):  # scattered sites, each a band of its own
            return np.einsum("kc,ckn->cn", light, geometry[np.argsort(np.argsort(self._band))])
        table = np.empty((len(self.lat), geometry.shape[-1]))
        for cells, own in zip(self._bands, geometry, strict=True):
            if isinstance(cells, slice):
                np.matmul(light[:, cells].T, own, out=table[cells])
            else:
                table[cells] = light[:, cells].T @ own
        return table


def _parabola(table: Array, node: Array) -> tuple[Array, Array, Array, Array]:
    """The node used, and the value, slope and half the curvature there, per table step."""
    node = np.maximum(np.minimum(node, table.shape[1] - 2), 1)
    at = node + np.arange(0, table.size, table.shape[1])
    left, centre, right = table.take(at - 1), table.take(at), table.take(at + 1)
    return node, centre, (right - left) / 2, (left + right) / 2 - centre


def _daylight(sky: Sky) -> Array:
    """Near polar night it changes within a band, so it is taken out of the shared geometry."""
    return (
        np.sqrt(1 - sky.cos_sunset**2)
        + np.arccos(sky.cos_sunset) * sky.tan_lat * sky.tan_declination
    )


def _geometry(sky: Sky, sites: Array, tilts: Array) -> Array:
    """(sites, days, 4, tilts): what one unit of each of :func:`_light`'s kinds gives."""
    few = replace(sky, **{name: field[:, sites].T[..., None] for name, field in vars(sky).items()})
    one = ratio(1, _daylight(few))
    level, both = (replace(few, level=one, swing=n * one).parts(tilts, 0).beam for n in (0, 1))
    sky_view = np.broadcast_to((1 + np.cos(np.radians(tilts))) / 2, level.shape)
    return np.stack([level, both - level, sky_view, 1 - sky_view], axis=2)


def _light(sky: Sky) -> Array:
    """(days, 4, sites): the beam's two weights, the sky's light and the ground's."""
    with_halo = (1 + sky.circumsolar) * _daylight(sky)
    return np.stack([with_halo * sky.level, with_halo * sky.swing, sky.isotropic, sky.ground], 1)
