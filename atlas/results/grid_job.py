"""An open atlas's layers, a strip of rows at a time."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import dask
import numpy as np
import shapely

from atlas.arrays import Array, chunks
from atlas.climate.registry import source_of
from atlas.climate.study import Study
from atlas.errors import warn
from atlas.places.region import Shape
from atlas.rasters import covariates
from atlas.rasters.grid import WGS84, Grid, Window
from atlas.relay import outcome_of
from atlas.results.fields import PvModel
from atlas.results.layers import every_layer, needed_for, select_layers, terrain_layers, wants_south
from atlas.results.plan import Plan, make_plan
from atlas.results.precision import as_stored
from atlas.results.quantities import QUANTITIES, Layer, derive
from atlas.results.strategies import Strategy, strategy_of
from atlas.solar.collector import Collector
from atlas.solar.geometry import POLAR_LATITUDE
from atlas.solar.model import collector_for
from atlas.solar.periods import YEAR

_SITES_FOR_DATES = 100
# On a projected grid the sun is taken at the middle of a band this wide [°], so that many cells
# share one table of its geometry, as a geographic grid's row does.
_LATITUDE_STEP = 0.01

_CELLS_PER_STRIP = 44_000


def plan_of(study: Study) -> Plan:
    def typical_sites() -> Collector:
        method = study.config.solar.method
        if study.basis == "stations":
            every = slice(None, None, len(study.table) // _SITES_FOR_DATES + 1)
            return collector_for(study.climate_of(study.table).take(every), method)
        lon, lat = shapely.get_coordinates(study.region.outline.representative_point()).T
        return collector_for(source_of(study).at(study.points_at(lat, lon, {})).climate, method)

    return make_plan(study.config, study.region.centre[1] < 0, typical_sites)


def layers_of(study: Study, plan: Plan) -> list[Layer]:
    with_south = wants_south(study.config, study.region)
    if study.config.terrain.file:
        return terrain_layers(plan, with_south, study.config.output.layers)
    possible = every_layer(plan, study.basis != "clear-sky", with_south)
    if study.basis != "stations":
        possible = [layer for layer in possible if layer.quantity != "extrapolation"]
    return select_layers(possible, study.config.output.layers)


def pv_model_for(study: Study, plan: Plan, layers: list[Layer]) -> PvModel | None:
    if any(layer.quantity == "pv" for layer in layers):
        return PvModel.of(study.config, list(study.table))
    if plan.has_pv:
        warn("pv.enabled is set, but output.layers has no PV layer; add 'pv' to it")
    return None


@dataclass(frozen=True)
class GridJob:
    """All that a worker needs to compute any strip."""

    study: Study
    strategy: Strategy
    layers: list[Layer]
    grid: Grid
    outline: Shape
    pv: PvModel | None = None

    @classmethod
    def of(cls, study: Study, plan: Plan, layers: list[Layer], grid: Grid) -> Self:
        strategy = strategy_of(study, needed_for(plan, layers))
        pv = pv_model_for(study, plan, layers)
        return cls(study, strategy, layers, grid, grid.project(study.region.outline), pv)

    def variograms(self) -> dict[str, Any]:
        return self.strategy.variograms()

    def windows(self) -> list[Window]:
        strips = chunks(self.grid.height, _CELLS_PER_STRIP // self.grid.width)
        return [(rows, slice(0, self.grid.width)) for rows in strips]

    def tasks(self, windows: Sequence[Window]) -> list[Any]:
        shared = dask.delayed(self, traverse=False)  # sent to a cluster once for all of these
        return [dask.delayed(outcome_of)(GridJob.strip, shared, rows) for rows, _ in windows]

    def strip(self, rows: slice) -> Array:
        """(layers, rows, columns). A cell that touches the region has a value; others are NaN."""
        window = self.grid.window(rows)
        values = np.full((len(self.layers), window.height, window.width), np.nan, "float32")
        inside = window.burn([self.outline], all_touched=True) > 0
        if not inside.any():
            return values
        lon, lat = window.lon_lat(*np.nonzero(inside))
        known = {
            n: covariates.on_grid(path, window, n)[..., inside]
            for n, path in self.study.rasters.items()
        }
        if (self.pv or self.study.config.solar.snow) and "elevation" not in known:
            raster = self.study.config.region.elevation
            known["elevation"] = np.full(len(lat), np.nan)
            if raster:
                known["elevation"] = covariates.on_grid(raster, window, "elevation")[inside]
        points = self.study.points_at(lat, lon, known)
        if self.grid.crs != WGS84:
            lat = (np.floor(lat / _LATITUDE_STEP) + 0.5) * _LATITUDE_STEP
            points = replace(points, covariates=points.covariates | {"latitude": lat})
        with_errors = any(QUANTITIES[layer.quantity].is_uncertainty for layer in self.layers)
        fields = self.strategy.fields(points, with_errors)
        if with_errors and self.study.basis == "stations":
            fields["extrapolation", YEAR.name] = self.study.extrapolation(points)
        if self.pv:
            climate = self.strategy.source.at(points, False).climate
            periods = self.strategy.plan.months
            fields |= self.pv.fields(climate, lon, known["elevation"], fields, [*periods, YEAR])
        has_sun, places = np.abs(lat) <= POLAR_LATITUDE, np.flatnonzero(inside)
        for layer, plane in zip(self.layers, values, strict=True):
            cells = derive(layer, fields, lat)
            if (np.isnan(cells) & has_sun).any():
                raise ArithmeticError(f"{layer.name} has cells without a value inside the region")
            plane.ravel()[places] = as_stored(cells, QUANTITIES[layer.quantity].unit)
        return values
