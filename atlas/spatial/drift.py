"""Places with their covariates, and the drift that kriging builds from them."""

from dataclasses import dataclass

import numpy as np

from atlas.arrays import Array

COORDINATES = ("latitude", "longitude")


@dataclass(frozen=True)
class Points:
    """``km`` is (points, 2). ``covariates`` has ``latitude``, ``longitude`` and any rasters'."""

    km: Array
    covariates: dict[str, Array]

    @property
    def lat(self) -> Array:
        return self.covariates["latitude"]

    def __len__(self) -> int:
        return len(self.km)

    def take(self, which: Array | slice) -> "Points":
        return Points(self.km[which], {name: v[which] for name, v in self.covariates.items()})


class Drift:
    """A constant and linear terms, each held within the stations' range.

    A term that adds nothing to those before it, or that the stations are too few for, is left out.
    """

    def __init__(self, stations: Points, names: list[str]) -> None:
        self.ranges: dict[str, tuple[float, float]] = {}
        for name in names:
            low, high = (
                float(stations.covariates[name].min()),
                float(stations.covariates[name].max()),
            )
            if high - low > 1e-9 and len(stations) >= len(self.ranges) + 3:
                self.ranges[name] = low, high
                singular = np.linalg.svd(self.design(stations), compute_uv=False)
                if singular[-1] < 1e-3 * singular[0]:
                    del self.ranges[name]

    def design(self, points: Points) -> Array:
        """(points, terms), the terms scaled to ±1. A gap in a raster takes the middle value."""
        terms = [np.clip(self._scaled(points, name), -1, 1) for name in self.ranges]
        return np.nan_to_num(np.column_stack([np.ones(len(points)), *terms]))

    def held_back(self, points: Points) -> Array:
        """(points, terms): how far latitude and longitude go past where the design holds them."""
        past = np.zeros((len(points), 1 + len(self.ranges)))
        for column, name in enumerate(self.ranges, 1):
            if name in COORDINATES:
                scaled = self._scaled(points, name)
                past[:, column] = scaled - np.clip(scaled, -1, 1)
        return past

    def _scaled(self, points: Points, name: str) -> Array:
        low, high = self.ranges[name]
        return 2 * (points.covariates[name] - low) / (high - low) - 1
