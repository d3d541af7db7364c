"""The climate over a tile of terrain: solved at a few nodes, and interpolated to its cells."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from atlas.arrays import Array
from atlas.solar.model import StandingDays
from atlas.solar.weather import SkyHours
from atlas.terrain.light import Light
from atlas.terrain.sky import Spans
from atlas.terrain.tiling import Tile, power_of_two

# Nodes are at most this far apart, and this far above one another.
_NODE_M, _NODE_CELLS, _NODE_RISE_M = 4000, (8, 256), 250


@dataclass(frozen=True)
class Nodes:
    """The climate on a lattice over a tile, in rows, columns and heights.

    The nodes are the whole raster's, so neighbouring tiles meet without a seam.
    """

    axes: tuple[Array, Array, Array]
    lat: Array
    lon: Array
    height: Array

    @classmethod
    def over(cls, tile: Tile, cell_m: float, heights: Array) -> Self:
        spacing = power_of_two(_NODE_M / cell_m, *_NODE_CELLS)

        def around(low: float, high: float, step: int) -> Array:
            return step * np.arange(low // step, 1 - (-high // step))

        rows, columns = (
            np.minimum(around(run.start, run.stop, spacing), size)
            for run, size in ((tile.rows, tile.lattice.height), (tile.columns, tile.lattice.width))
        )
        axes = rows, columns, around(heights.min(), heights.max(), _NODE_RISE_M)
        row, column, height = (a.ravel().astype(float) for a in np.meshgrid(*axes, indexing="ij"))
        return cls(axes, *tile.lattice.lat_lon(row, column), height)

    def weights_at(self, *coordinates: Array) -> tuple[Array, Array]:
        """The nodes around some cells, and each one's linear weight, (nodes, cells)."""
        nodes, weights = np.zeros(1, int), np.ones((1, 1), "float32")
        for axis, values in zip(self.axes, coordinates, strict=True):
            place = np.interp(values, axis, np.arange(len(axis))).astype("float32")
            near = np.arange(int(place.min()), int(np.ceil(place.max())) + 1)
            own = np.maximum(1 - np.abs(place - near[:, None].astype("float32")), 0)
            nodes = (nodes[:, None] * len(axis) + near).ravel()
            weights = (weights[:, None] * own).reshape(len(nodes), -1)
        return nodes, weights


@dataclass(frozen=True)
class TileClimate:
    """At a tile's nodes. ``air`` [°C] is (12, nodes), if it is needed."""

    nodes: Nodes
    days: list[StandingDays]
    air: Array | None

    @cached_property
    def _terms(self) -> Array:
        return np.concatenate(list(map(Light.terms_of, self.days)))

    @cached_property
    def weights(self) -> Array:
        """(periods, days)."""
        return np.hstack([days.weights for days in self.days]).astype("float32")

    @cached_property
    def calendar(self) -> tuple[tuple[int, ...], Spans]:
        """The days, and those that each stands for."""
        return sum((d.days for d in self.days), ()), sum((d.spans for d in self.days), ())

    def light_at(self, near: Array, weights: Array) -> Light:
        terms = self._terms[..., near].reshape(-1, len(near)) @ weights
        return Light.of(terms.reshape(*self._terms.shape[:2], -1))

    def hours_at(self, node: int, day: int) -> SkyHours:
        every = [(days.sky.hours, own) for days in self.days for own in range(len(days.days))]
        hours, own = every[day]
        return hours.take(np.array([own]), slice(node, node + 1))
