"""Ways from a climate to fields at any points."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import replace
from typing import Any, Protocol

import numpy as np

from atlas.arrays import Array, chunks
from atlas.climate.network import KrigedClimate, Network, describe_fit
from atlas.climate.registry import source_of
from atlas.climate.source import ClimateSource
from atlas.climate.study import Study
from atlas.results.fields import Fields, joined, mean_extraterrestrial, solve, standard_errors
from atlas.results.plan import Plan
from atlas.solar.climate import Cloudless
from atlas.solar.collector import SITES_PER_CHUNK
from atlas.solar.collectors import collector_for
from atlas.solar.periods import YEAR
from atlas.spatial.drift import Points
from atlas.spatial.kriging import BatchedKriging, Interpolator, InverseDistance

_BEYOND_STATIONS = (0.5, 1.25)
# Finer than at stations, where 0.1° is the papers' step: terraces would show in contours.
_CELL_TILT_STEP = 0.01


class Strategy(Protocol):
    plan: Plan

    def fields(self, points: Points, with_errors: bool) -> Fields: ...

    def variograms(self) -> dict[str, Any]: ...


class _OfStationResults(ABC):
    """Optimise at the stations, then interpolate the results."""

    def __init__(self, network: Network, plan: Plan) -> None:
        self.network, self.plan = network, plan
        solved = solve(collector_for(network.climate, plan.method), plan)
        # All energies share one set of weights, which keeps their sums and ratios consistent.
        families = {
            "tilt": [key for key in solved if key[0] == "tilt"],
            "irradiation": [key for key in solved if key[0] != "tilt"],
        }
        self.families = {
            name: (keys, self._interpolator(np.array([solved[key] for key in keys])))
            for name, keys in families.items()
        }
        method, (low, high) = plan.method, _BEYOND_STATIONS
        self.bounds = {key: (low * v.min(), high * v.max()) for key, v in solved.items()}
        self.bounds |= dict.fromkeys(families["tilt"], (method.tilt_min, method.tilt_max))

    @abstractmethod
    def _interpolator(self, values: Array) -> Interpolator: ...

    def fields(self, points: Points, with_errors: bool) -> Fields:
        fields: Fields = {}
        for name, (keys, interpolator) in self.families.items():
            estimates, variance = interpolator.predict(points, with_errors)
            for key, estimate in zip(keys, estimates, strict=True):
                fields[key] = np.clip(estimate, *self.bounds[key], out=estimate)
            if with_errors:
                own = [index for index, key in enumerate(keys) if key[0] == name]
                # Tilt goes on changing with latitude where the drift stops: a known error.
                bias = interpolator.held_back(points, own)
                errors = np.sqrt(interpolator.sills[own, None] * variance + bias**2)
                fields |= {(f"{name}_se", keys[i][1]): e for i, e in zip(own, errors, strict=True)}
        self._hold_to_physics(fields, points.lat)
        return fields

    def _hold_to_physics(self, fields: Fields, lat: Array) -> None:
        latitudes, row = np.unique(lat, return_inverse=True)  # a row of cells shares one
        method = self.plan.method
        for period in self.plan.periods:
            top = mean_extraterrestrial(latitudes, period)[row]
            ghi, best = fields["ghi", period.name], fields["irradiation", period.name]
            np.minimum(ghi, self.network.clearness_bounds[1] * top, out=ghi)
            if method.tilt_min <= 0 <= method.tilt_max:
                np.maximum(best, fields["flat", period.name], out=best)


class KrigedResults(_OfStationResults):
    def _interpolator(self, values: Array) -> Interpolator:
        return self.network.krige(values)

    def variograms(self) -> dict[str, Any]:
        return {
            name: describe_fit(kriging)
            for name, (_, kriging) in self.families.items()
            if isinstance(kriging, BatchedKriging)
        }


class WeightedResults(_OfStationResults):
    """By inverse distance; only ever a yardstick."""

    def _interpolator(self, values: Array) -> Interpolator:
        return InverseDistance(self.network.points, values)

    def variograms(self) -> dict[str, Any]:
        return {}


class SolvedEverywhere:
    """Ask a source for the climate, then optimise at every point."""

    def __init__(self, source: ClimateSource, plan: Plan) -> None:
        self.source, self.plan = source, plan

    def variograms(self) -> dict[str, Any]:
        return self.source.variograms()

    def fields(self, points: Points, with_errors: bool) -> Fields:
        is_by_day = not all(period.is_whole_months for period in self.plan.periods)
        parts = chunks(len(points), SITES_PER_CHUNK // (8 if is_by_day else 1))
        return joined([self._solved(points.take(part), with_errors) for part in parts])

    def _solved(self, points: Points, with_errors: bool) -> Fields:
        estimate = self.source.at(points, with_errors)
        method = replace(self.plan.method, tilt_step=_CELL_TILT_STEP)
        collector = collector_for(estimate.climate, method)
        fields = solve(collector, self.plan)
        if with_errors:
            fields |= standard_errors(collector, estimate, fields, [*self.plan.months, YEAR])
        return fields


class AlongMeridian:
    """A clear sky depends on latitude alone, so it is solved along one meridian."""

    def __init__(self, south: float, north: float, plan: Plan) -> None:
        self.plan = plan
        evenly = np.linspace(south - 0.1, north + 0.1, int((north - south) * 4) + 2)
        # The tilt's sign flips at the equator, so both of its sides are solved.
        self.lat = np.union1d(evenly, [-1e-9, 0.0] if south < 0 < north else [])
        method = replace(plan.method, tilt_step=_CELL_TILT_STEP)
        collectors = (
            collector_for(Cloudless(self.lat[part]), method) for part in chunks(len(self.lat), 4)
        )
        self.solved = joined([solve(collector, plan) for collector in collectors])

    def fields(self, points: Points, with_errors: bool) -> Fields:
        return {key: np.interp(points.lat, self.lat, values) for key, values in self.solved.items()}

    def variograms(self) -> dict[str, Any]:
        return {}


BETWEEN_STATIONS: dict[str, Callable[[Network, Plan], Strategy]] = {
    "results": KrigedResults,
    "clearness": lambda network, plan: SolvedEverywhere(KrigedClimate(network), plan),
    "inverse-distance": WeightedResults,
}


def strategy_of(study: Study, plan: Plan) -> Strategy:
    if study.basis == "clear-sky":
        return AlongMeridian(*study.region.bounds[1::2], plan)
    if study.basis == "stations":
        return BETWEEN_STATIONS[study.config.kriging.strategy](study.network(), plan)
    return SolvedEverywhere(source_of(study), plan)
