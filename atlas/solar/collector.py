"""A plane under a sky: its irradiation and best orientation over any periods.

Results are (periods, sites). A model supplies its skies; everything else is shared.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from atlas.arrays import Array
from atlas.solar.climate import Method
from atlas.solar.optimiser import Rows, maximise, sweep_angles
from atlas.solar.periods import Period
from atlas.solar.tilted import Angle, Parts

# Few enough that a month's arrays for all of them stay in the processor's cache.
SITES_PER_CHUNK = 2048


def _with_fields(sky: Any, change: Callable[[Array], Array]) -> Any:
    return replace(sky, **{name: change(field) for name, field in vars(sky).items()})


@dataclass(frozen=True)
class _Problems:
    """Periods with equally many steps, side by side: fields are (steps, periods × sites)."""

    members: list[int]
    sky: Any
    weights: Array

    def mean(self, values: Array, rows: Rows = slice(None)) -> Array:
        weighted = values * self.weights[:, rows]
        return weighted[..., 0, :] if len(self.weights) == 1 else weighted.sum(axis=-2)

    def total(self, tilt: Angle, azimuth: Angle, rows: Rows) -> Array:
        sky = self.sky if isinstance(rows, slice) else _with_fields(self.sky, lambda f: f[:, rows])
        return self.mean(sky.parts(tilt, azimuth).total, rows)


class Collector(ABC):
    def __init__(self, lat: Array, method: Method) -> None:
        self.lat, self.method = lat, method

    @abstractmethod
    def _steps(self, period: Period) -> tuple[Any, Array, Array]:
        """The sky that serves a period, the period's steps in it, and their weights."""

    def _correction(self, sky: Any) -> Array | None:
        """A factor on the tilted irradiation of each step of ``sky``, if it needs one."""
        return None

    def _problems(self, periods: Sequence[Period]) -> Iterator[_Problems]:
        steps = [self._steps(period) for period in periods]
        alike: dict[tuple[int, int], list[int]] = {}
        for member, (sky, index, _) in enumerate(steps):
            alike.setdefault((id(sky), len(index)), []).append(member)
        for members in alike.values():
            sky = steps[members[0]][0]
            index, weights = (np.array([steps[m][k] for m in members]).T for k in (1, 2))

            def gather(field: Array, index: Array = index) -> Array:
                return field[index].reshape(len(index), -1, *field.shape[2:])

            weights = np.repeat(weights, len(self.lat), axis=1)
            if (correction := self._correction(sky)) is not None:
                weights = weights * gather(correction)
            yield _Problems(members, _with_fields(sky, gather), weights)

    def ghi(self, periods: Sequence[Period]) -> Array:
        """Mean daily horizontal irradiation [MJ/m²], as given."""
        steps = map(self._steps, periods)
        return np.array([weights @ sky.ghi[index] for sky, index, weights in steps])

    def parts(self, periods: Sequence[Period], tilt: Angle, azimuth: Angle | None = None) -> Parts:
        """Mean daily irradiation [MJ/m²]. Angles broadcast against (..., periods, sites)."""
        azimuth = self.method.azimuth if azimuth is None else azimuth
        shape = np.broadcast_shapes(
            np.shape(tilt), np.shape(azimuth), (len(periods), len(self.lat))
        )
        result = np.empty((3, *shape))
        for problems in self._problems(periods):
            members = problems.members
            plane = [
                np.broadcast_to(angle, shape)[..., members, :].reshape(*shape[:-2], 1, -1)
                if np.ndim(angle)
                else angle
                for angle in (tilt, azimuth)
            ]
            for whole, part in zip(result, problems.sky.parts(*plane), strict=True):
                whole[..., members, :] = problems.mean(part).reshape(*shape[:-2], len(members), -1)
        return Parts(*result)

    def irradiation(
        self, periods: Sequence[Period], tilt: Angle, azimuth: Angle | None = None
    ) -> Array:
        return self.parts(periods, tilt, azimuth).total

    def best_tilt(self, periods: Sequence[Period]) -> Array:
        """The tilt [°] that collects most over each period, its days weighted equally."""
        method = self.method
        return self._best(
            periods,
            lambda problems, tilt, rows: problems.total(tilt, method.azimuth, rows),
            sweep_angles(method.tilt_min, method.tilt_max, method.tilt_step),
            # Turned away from the meridian, a plane can have two peaks close together.
            scan_step=4 if method.azimuth else 20,
        )

    def best_azimuth(self, periods: Sequence[Period], tilt: float) -> Array:
        """The best azimuth [°] from 0 to 180; the days are symmetric, so east equals west."""
        return self._best(
            periods,
            lambda problems, azimuth, rows: problems.total(tilt, azimuth, rows),
            sweep_angles(0, 180, 1),
            scan_step=5,
        )

    def _best(
        self,
        periods: Sequence[Period],
        value: Callable[[_Problems, Array, Rows], Array],
        angles: Array,
        scan_step: float,
    ) -> Array:
        best = np.empty((len(periods), len(self.lat)))
        for problems in self._problems(periods):
            count = problems.weights.shape[1]
            found = maximise(partial(value, problems), count, angles, scan_step)
            best[problems.members] = found.reshape(len(problems.members), -1)
        return best


def day_steps(period: Period) -> tuple[Array, Array]:
    return np.array(period.days) - 1, np.full(len(period.days), 1 / len(period.days))
