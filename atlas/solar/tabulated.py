"""The optimum for many cells at once, from a table of geometry that a latitude's cells share.

A plane's irradiation is linear in the day's light, with factors that depend only on latitude, day
and tilt. So one matrix product values every tabulated tilt for a whole row of cells, and parabolas
give the peak and what lies between. The tilt is within ``TOLERANCE`` of an exhaustive sweep's.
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
_TILT_STEP = 2.0
_LATITUDE_STEP = 0.02


class TabulatedCollector(AllSkyCollector):
    """For planes that face the equator, between two different tilt limits."""

    def __init__(self, climate: Climate, method: Method) -> None:
        super().__init__(climate, method)
        low, high = method.tilt_min, method.tilt_max
        self._tilts = np.linspace(low, high, max(3, math.ceil((high - low) / _TILT_STEP) + 1))
        self._factors: dict[int, tuple[Array, Array]] = {}
        self._tables: dict[tuple[int, ...], Array] = {}

    @staticmethod
    def serves(method: Method) -> bool:
        return not method.azimuth and method.tilt_min < method.tilt_max

    def best_tilt(self, periods: Sequence[Period]) -> Array:
        tilts, best = self._tilts, np.empty((len(periods), len(self.lat)))
        for found, period in zip(best, periods, strict=True):
            table = self._table(period)
            node, _, slope, bend = self._parabola(table, table.argmax(axis=1))
            found[:] = tilts[node] + (tilts[1] - tilts[0]) * slope / np.maximum(-2 * bend, 1e-30)
        return self._unless_dark(periods, np.clip(best, tilts[0], tilts[-1]))

    def irradiation(
        self, periods: Sequence[Period], tilt: Angle, azimuth: Angle | None = None
    ) -> Array:
        if azimuth is not None or not np.ndim(tilt):
            return self._on_one_plane(periods, tilt, azimuth)
        shape = np.broadcast_shapes(np.shape(tilt), (len(periods), len(self.lat)))
        place = (np.nan_to_num(tilt) - self._tilts[0]) / (self._tilts[1] - self._tilts[0])
        place, energy = np.broadcast_to(place, shape), np.empty(shape)
        for index, period in enumerate(periods):
            own = place[..., index, :]
            # Tilts given together for one cell are close, and share a parabola.
            nearest = np.rint(own.reshape(-1, len(self.lat)).mean(axis=0)).astype(int)
            node, centre, slope, bend = self._parabola(self._table(period), nearest)
            if np.abs(own - node).max() > 2:
                return super().irradiation(periods, tilt)
            energy[..., index, :] = centre + (own - node) * (slope + (own - node) * bend)
        return energy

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
        band = 2 * np.rint(self.lat / _LATITUDE_STEP) + (self.lat < 0)
        order = np.argsort(band, kind="stable")
        groups = np.split(order, np.flatnonzero(np.diff(band[order])) + 1)
        return [slice(g[0], g[-1] + 1) if g[-1] - g[0] < len(g) else g for g in groups]

    def _table(self, period: Period) -> Array:
        """(cells, tilts)."""
        if period.days not in self._tables:
            sky, which, weights = self._steps(period)
            if id(sky) not in self._factors:
                sites = np.array([np.arange(len(self.lat))[cells][0] for cells in self._bands])
                light = _light(sky) * self._scaling(sky)[:, None]
                self._factors[id(sky)] = _geometry(sky, sites, self._tilts), light
            geometry, light = self._factors[id(sky)]
            light = light[which].reshape(-1, len(self.lat))
            geometry = geometry[:, which] * weights[:, None, None]
            table = self._tables[period.days] = np.empty((len(self.lat), len(self._tilts)))
            for cells, own in zip(self._bands, geometry, strict=True):
                table[cells] = light[:, cells].T @ own.reshape(len(light), -1)
        return self._tables[period.days]

    @staticmethod
    def _parabola(table: Array, node: Array) -> tuple[Array, Array, Array, Array]:
        """The node used, and the value, slope and half the curvature there, per table step."""
        node = np.clip(node, 1, table.shape[1] - 2)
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
