"""The atlas as rows: exact results at the stations, and statistics of the provinces."""

import numpy as np
import pyproj
import shapely
import xarray

from atlas.arrays import Array
from atlas.climate.study import Study
from atlas.places.region import Region
from atlas.rasters.grid import Grid
from atlas.results.fields import PvModel, solve, stacked
from atlas.results.layers import every_layer, wants_south
from atlas.results.plan import Plan
from atlas.results.quantities import QUANTITIES, derive
from atlas.solar.geometry import ratio
from atlas.solar.method import limits_reached
from atlas.solar.model import collector_for
from atlas.solar.periods import YEAR
from atlas.stations.table import StationTable
from atlas.strings import Record, rounded


def station_rows(study: Study, plan: Plan, errors: dict[str, dict[str, float]]) -> list[Record]:
    """From each station's own data; the kriged surface passes near these values."""
    table = StationTable([*study.corrected_table(), *(study.copies or ())])
    if not len(table):
        return []
    climate = study.climate_of(table)
    fields = solve(collector_for(climate, plan.method), plan)
    if plan.has_pv:
        model, periods = PvModel.of(study.config, list(table)), [*plan.months, YEAR]
        fields |= model.fields(climate, table.lon, table.elevation, fields, periods)
    own = every_layer(plan, False, wants_south(study.config, study.region))
    columns = {layer.name: derive(layer, fields, table.lat) for layer in own}
    limits = plan.method.tilt_min, plan.method.tilt_max
    held = [
        " ".join(
            p.name for p, t in zip(plan.periods, own, strict=True) if limits_reached(t, t, *limits)
        )
        for own in stacked(fields, "tilt", plan.periods).T
    ]
    return [
        station.description()
        | {name: rounded(values[index], 3) for name, values in columns.items()}
        | errors.get(station.name, {})
        | ({"tilt_held_in": held[index]} if any(held) else {})
        for index, station in enumerate(table)
    ]


def province_rows(dataset: xarray.Dataset, region: Region) -> list[Record]:
    """Area-weighted mean, minimum and maximum over the cells centred in each province."""
    grid, count = Grid.of(dataset), len(region.provinces) + 1
    shapes = [grid.project(province.shape) for province in region.provinces]
    names = [
        str(n) for n, layer in dataset.items() if not QUANTITIES[layer.attrs["quantity"]].classes
    ]
    area, total = np.zeros((2, len(names), count))
    low, high = np.full((2, len(names), count), np.nan)
    has_cells = np.zeros(count, bool)
    for rows in grid.strips():
        window = grid.window(rows)
        numbers = window.burn(shapes, all_touched=False).ravel()
        cells = np.flatnonzero(numbers)
        cells = cells[np.argsort(numbers[cells], kind="stable")]
        present, starts = np.unique(numbers[cells], return_index=True)
        has_cells[present] = True
        weight = window.relative_cell_areas().ravel()[cells]
        for index, name in enumerate(names if cells.size else ()):
            values, own = dataset[name][rows].values.ravel()[cells], (index, present)
            area[own] += np.add.reduceat(weight * ~np.isnan(values), starts)
            total[own] += np.add.reduceat(weight * np.nan_to_num(values), starts)
            low[own] = np.fmin(low[own], np.fmin.reduceat(values, starts))
            high[own] = np.fmax(high[own], np.fmax.reduceat(values, starts))
    mean = ratio(total, area, np.nan)  # polar night leaves some layers without a value

    if small := np.flatnonzero(~has_cells[1:]).tolist():  # each takes the cell that it lies in
        points = [region.provinces[index].shape.representative_point() for index in small]
        at = np.rint(grid.row_column(*shapely.get_coordinates(points).T)).astype(int)
        for index, name in enumerate(names):
            column = index, np.add(small, 1)
            mean[column] = low[column] = high[column] = _values_at(dataset[name], grid, *at)

    result = []
    for number, one in enumerate(region.provinces, 1):
        square_metres = pyproj.Geod(ellps="WGS84").geometry_area_perimeter(
            shapely.orient_polygons(one.shape)
        )[0]
        row: Record = {
            "name": one.name,
            "name_fa": one.name_fa,
            "area_km2": round(square_metres / 1e6) or float(f"{square_metres / 1e6:.2g}"),
        }
        statistics = {"mean": mean[:, number], "min": low[:, number], "max": high[:, number]}
        for index, name in enumerate(names):
            row |= {
                f"{name}_{what}": rounded(values[index], 3) for what, values in statistics.items()
            }
        result.append(row)
    return result


def _values_at(layer: xarray.DataArray, grid: Grid, row: Array, column: Array) -> Array:
    """By strips, as a layer on disk is as slow to give one cell as a strip of them."""
    values = np.full(len(row), np.nan)
    for rows in grid.strips():
        if (is_in := (rows.start <= row) & (row < rows.stop)).any():
            values[is_in] = layer.variable[rows].values[row[is_in] - rows.start, column[is_in]]
    return values
