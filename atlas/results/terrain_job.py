"""A terrain atlas's layers, by tiles: the climate at a few nodes, and the light in every cell."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import Any, Self

import dask
import numpy as np

from atlas.arrays import Array
from atlas.climate.registry import source_of
from atlas.climate.source import ClimateSource
from atlas.climate.study import Study
from atlas.rasters.grid import Grid, Window
from atlas.relay import outcome_of
from atlas.results.fields import CELL_TILT_STEP, Fields, PvModel, by_period
from atlas.results.grid_job import pv_model_for
from atlas.results.plan import Plan
from atlas.results.precision import as_stored
from atlas.results.quantities import QUANTITIES, TILTS, Layer, derive
from atlas.results.tile_climate import Nodes, TileClimate
from atlas.solar.geometry import MJ_PER_KWH, POLAR_LATITUDE, ratio
from atlas.solar.model import HourlyCollector
from atlas.solar.periods import YEAR, Period
from atlas.solar.poa import view_factors
from atlas.solar.weather import Climate
from atlas.terrain import rays, slopes
from atlas.terrain.gaps import Cover
from atlas.terrain.light import Block
from atlas.terrain.sky import Skylines, normal_of, sun_paths
from atlas.terrain.tiling import Ground, Tile, aligned, power_of_two

# A block's cells share the sun's path, so it spans little latitude. Larger ones leave the cache.
_BLOCK_M, _BLOCK_ROWS, _BLOCK_CELLS = 4000, (2, 32), 2048
_LATITUDE_STEP = 0.005  # degrees; blocks side by side then reuse the path
_WITHOUT_LIGHT = ("sky_view", "terrain_edge")


@dataclass(frozen=True)
class TileSolver:
    """All that a worker needs beside the tile itself."""

    study: Study
    source: ClimateSource
    plan: Plan
    layers: list[Layer]
    pv: PvModel | None
    cell_m: float

    def _periods_of(self, *quantities: str) -> list[Period]:
        wanted = {layer.period.name for layer in self.layers if layer.quantity in quantities}
        return [period for period in self.plan.periods if period.name in wanted]

    @cached_property
    def _periods(self) -> list[Period]:
        return self._periods_of(*(QUANTITIES.keys() - _WITHOUT_LIGHT))

    def solve(self, tile: Tile) -> Array:
        """(layers, rows, columns), NaN where a cell is no land or outside the region."""
        values = np.full((len(self.layers), tile.cover.size), np.nan, "float32")
        if (is_land := tile.cover < Cover.SEA).any():
            tangents = rays.skylines(tile).reshape(-1, is_land.size)
            climate = self._climate(tile, tile.heights()[is_land]) if self._periods else None
            normals = slopes.normals(tile.heights(1), tile.steps).reshape(3, -1)
            for lat, cells in self._blocks(tile, is_land):
                skylines = Skylines.of(tangents, cells, lat)
                fields = {
                    ("sky_view", YEAR.name): skylines.sky_view,
                    ("terrain_edge", YEAR.name): tile.cover.ravel()[cells],
                }
                if climate:
                    fields |= self._lit(tile, cells, lat, skylines, climate, normals[:, cells])
                values[:, cells] = [derive(layer, fields, np.array(lat)) for layer in self.layers]
        for layer, plane in zip(self.layers, values, strict=True):
            plane[:] = as_stored(plane, QUANTITIES[layer.quantity].unit)
        return values.reshape(-1, *tile.cover.shape)

    def _blocks(self, tile: Tile, is_land: Array) -> Iterator[tuple[float, Array]]:
        """Each one's latitude, and its cells' places in the tile. None straddles the equator."""
        down = power_of_two(_BLOCK_M / self.cell_m, *_BLOCK_ROWS)
        northward = np.abs(tile.steps[:, 1, 1]).max() + 1e-9  # from one column to the next
        across = power_of_two(_BLOCK_M / northward, 8, _BLOCK_CELLS // down)
        places = np.arange(is_land.size).reshape(is_land.shape)
        for rows, columns in product(aligned(tile.rows, down), aligned(tile.columns, across)):
            if not (cells := places[rows, columns][is_land[rows, columns]]).size:
                continue
            corners = places[rows, columns][[0, 0, -1, -1], [0, -1, 0, -1]]
            lat = tile.lattice.lat_lon(*_centres(tile, corners))[0]
            if lat.min() < 0 < lat.max():
                lat = tile.lattice.lat_lon(*_centres(tile, cells))[0]
                parts = [(lat[half], cells[half]) for half in (lat < 0, lat >= 0) if half.any()]
            else:
                parts = [(lat, cells)]
            for lat, some in parts:
                yield (float(lat.mean()) // _LATITUDE_STEP + 0.5) * _LATITUDE_STEP, some

    def _climate(self, tile: Tile, heights: Array) -> TileClimate:
        if not (self.pv or self.study.config.solar.snow or "elevation" in self.study.rasters):
            heights = np.zeros(1)  # the climate has no term in height
        nodes = Nodes.over(tile, self.cell_m, heights)
        points = self.study.points_at(nodes.lat, nodes.lon, {"elevation": nodes.height})
        climate = self.source.at(points, False).climate
        assert isinstance(climate, Climate)
        method = replace(self.plan.method, tilt_step=CELL_TILT_STEP)
        days = HourlyCollector(climate, method, has_mornings=True).standing_days(self._periods)
        air = self.pv.air.at(nodes.lat, nodes.lon, nodes.height) if self.pv else None
        return TileClimate(nodes, days, air)

    def _lit(
        self,
        tile: Tile,
        cells: Array,
        lat: float,
        skylines: Skylines,
        climate: TileClimate,
        slope: Array,
    ) -> Fields:
        """The fields that need the sun. ``slope`` is the ground's normal: east, north and up."""
        heights = tile.heights()[np.unravel_index(cells, tile.cover.shape)]
        near, weights = climate.nodes.weights_at(*_centres(tile, cells), heights)
        light, paths = climate.light_at(near, weights), sun_paths(lat, *climate.calendar)
        block = Block(self.plan.method, skylines, light, paths, climate.weights)
        wanted, periods, tables = {layer.quantity for layer in self.layers}, self._periods, {}
        if wanted & {*TILTS, "irradiation"}:
            is_dark = (abs(lat) > POLAR_LATITUDE) & (block.optimum.irradiation <= 0)
            tables["tilt"] = np.where(is_dark, np.nan, block.optimum.tilt)
            tables["irradiation"] = np.maximum(block.optimum.irradiation, 0)
        if "shading_loss" in wanted:
            share = ratio(block.optimum.irradiation, block.unshaded(), np.nan)
            tables["shading_loss"] = 100 * np.maximum(1 - share, 0)
        if "sun_hours" in wanted:
            tables["sun_hours"] = block.sun_hours()
        if "ground" in wanted:
            east, north, up = slope
            normal = np.array([up, north if lat < 0 else -north, -east])
            tables["ground"] = np.maximum(block.irradiation_on(normal), 0)
        fields = by_period(tables, periods)
        if "azimuth" in wanted:
            fields["azimuth", YEAR.name] = block.best_azimuth(periods.index(YEAR))
        if climate.air is not None:
            air, node = climate.air[:, near] @ weights, near[weights.sum(axis=1).argmax()]
            for period in self._periods_of("pv"):
                fields["pv", period.name] = self._yield(block, climate, node, air, period)
        return fields

    def _yield(
        self, block: Block, climate: TileClimate, node: int, air: Array, period: Period
    ) -> Array:
        """The cell's irradiation, times what its plane would make of the nearest node's hours."""
        from atlas.solar.pv import stages_under  # loads pvlib

        assert self.pv
        index, method = self._periods.index(period), self.plan.method
        tilt, skylines = block.optimum.tilt[index].astype("float32"), block.skylines
        sky, band, _ = skylines.views_of_own(normal_of(tilt, method.azimuth))
        plane = tilt[:, None], np.array(method.azimuth, "float32")
        totals = np.zeros((2, block.cells))
        for day in np.flatnonzero(block.weights[index]).tolist():
            hours = climate.hours_at(node, day)
            visible, views = block.visible[day].T, view_factors(hours.sun, None, *plane, method)
            shaded = views._replace(
                direct=views.direct * visible,
                isotropic=sky[:, None],
                band=band[:, None],
                ground_beam_loss=hours.sun.up.clip(0) * (1 - visible),
                ground_sky_loss=1 - skylines.sky_view[:, None],
            )
            stages = stages_under(hours, shaded, plane[0], method, self.pv.system, air)
            totals += block.weights[index, day] * stages[[0, -1], 0]
        sunlight = np.maximum(block.optimum.irradiation[index], 0) * len(period.days) / MJ_PER_KWH
        return sunlight * ratio(totals[1], totals[0])


def _centres(tile: Tile, cells: Array) -> tuple[Array, Array]:
    row, column = np.unravel_index(cells, tile.cover.shape)
    return row + tile.rows.start + 0.5, column + tile.columns.start + 0.5


@dataclass(frozen=True)
class TerrainJob:
    """The heights stay with the caller, who sends each tile with its task."""

    ground: Ground
    solver: TileSolver

    @classmethod
    def of(cls, study: Study, plan: Plan, layers: list[Layer], ground: Ground) -> Self:
        pv, cell_m = pv_model_for(study, plan, layers), float(ground.cell_m.max())
        return cls(ground, TileSolver(study, source_of(study), plan, layers, pv, cell_m))

    @property
    def grid(self) -> Grid:
        return self.ground.grid

    @property
    def pv(self) -> PvModel | None:
        return self.solver.pv

    def variograms(self) -> dict[str, Any]:
        return self.solver.source.variograms()

    def windows(self) -> list[Window]:
        return self.ground.windows()

    def tasks(self, windows: Sequence[Window]) -> list[Any]:
        shared = dask.delayed(self.solver, traverse=False)
        tiles = (dask.delayed(self.ground.tile(window), traverse=False) for window in windows)
        return [dask.delayed(outcome_of)(TileSolver.solve, shared, tile) for tile in tiles]
