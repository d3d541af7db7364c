"""Stations with their climate, and the climate kriged between them."""

from typing import Any

import numpy as np

from atlas.arrays import Array
from atlas.climate.source import Estimate
from atlas.config.interpolation import KrigingSettings
from atlas.solar.climate import Climate
from atlas.solar.geometry import monthly_extraterrestrial
from atlas.spatial.drift import Drift, Points
from atlas.spatial.kriging import BatchedKriging, PyKrigeKriging
from atlas.spatial.variogram import fit_variogram

_CLEARNESS_BOUNDS = (0.05, 0.85)


class Network:
    """Stations with their climate, and how to krige between them."""

    def __init__(
        self,
        points: Points,
        climate: Climate,
        from_sunshine: Array,
        settings: KrigingSettings,
        is_erbs: bool,
    ) -> None:
        self.points, self.climate, self.settings, self.is_erbs = points, climate, settings, is_erbs
        self.noise = np.where(from_sunshine, settings.sunshine_noise, 1.0)
        self.drift = Drift(points, settings.drift or [])
        clearness = climate.ghi / monthly_extraterrestrial(climate.lat)
        low, high = _CLEARNESS_BOUNDS
        self.clearness_bounds = min(low, clearness.min()), max(high, clearness.max())

    def krige(self, values: Array) -> BatchedKriging:
        """The first twelve layers fit the variogram, so asking for more layers changes none."""
        settings, points = self.settings, self.points
        fixed = settings.range_km, settings.nugget
        design = self.drift.design(points)
        variogram = fit_variogram(
            points.km, design, values[:12], settings.variogram, self.noise, *fixed
        )
        engine = PyKrigeKriging if settings.engine == "pykrige" else BatchedKriging
        return engine(points, values, self.drift, variogram, self.noise)


def describe_fit(kriging: BatchedKriging) -> dict[str, Any]:
    variogram = kriging.variogram
    return {
        "model": variogram.model,
        "range_km": round(variogram.range_km, 1),
        "nugget_share": round(variogram.nugget, 3),
        "monthly_sills": [float(f"{sill:.5g}") for sill in kriging.sills[:12]],
        "drift": {name: list(span) for name, span in kriging.drift.ranges.items()},
    }


class KrigedClimate:
    """Monthly clearness between the stations, and the diffuse fraction unless it is Erbs's."""

    def __init__(self, network: Network) -> None:
        self.network = network
        climate = network.climate
        values = climate.ghi / monthly_extraterrestrial(climate.lat)
        if not network.is_erbs:
            values = np.vstack([values, climate.dhi / climate.ghi])
        self.kriging = network.krige(values)

    def variograms(self) -> dict[str, Any]:
        return {"clearness": describe_fit(self.kriging)}

    def at(self, points: Points, with_errors: bool = True) -> Estimate:
        estimate, variance = self.kriging.predict(points, with_errors)
        top = monthly_extraterrestrial(points.lat)
        ghi = np.clip(estimate[:12], *self.network.clearness_bounds) * top
        if self.network.is_erbs:
            climate = Climate.with_erbs(points.lat, ghi)
        else:
            climate = Climate(points.lat, ghi, np.clip(estimate[12:], 0.01, 1) * ghi)
        error = np.sqrt(self.kriging.sills[:12, None] * variance) * top
        return Estimate(climate, error, self.kriging.correlation[:12, :12])
