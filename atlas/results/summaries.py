"""The atlas as rows: exact results at the stations, and statistics of the provinces."""

import numpy as np
import pyproj
import shapely
import xarray

from atlas.climate.study import Study
from atlas.results.fields import solve
from atlas.results.layers import every_layer
from atlas.results.plan import Plan
from atlas.results.quantities import QUANTITIES, derive
from atlas.solar.collectors import collector_for
from atlas.spatial.grid import Grid
from atlas.spatial.region import Region
from atlas.strings import Record, rounded


def station_rows(study: Study, plan: Plan, errors: dict[str, dict[str, float]]) -> list[Record]:
    """From each station's own data; the kriged surface passes near these values."""
    table = study.corrected_table()
    if not len(table):
        return []
    fields = solve(collector_for(study.split.climate(table), plan.method), plan)
    own = every_layer(plan, with_errors=False)
    columns = {layer.name: derive(layer, fields, table.lat) for layer in own}
    return [
        station.description()
        | {name: rounded(values[index], 3) for name, values in columns.items()}
        | errors.get(station.name, {})
        for index, station in enumerate(table)
    ]


def province_rows(dataset: xarray.Dataset, region: Region) -> list[Record]:
    """Area-weighted mean, minimum and maximum over the cells centred in each province."""
    grid, count = Grid.of(dataset), len(region.provinces) + 1
    shapes = [grid.project(province.shape) for province in region.provinces]
    names = [
        str(n) for n, layer in dataset.items() if not QUANTITIES[layer.attrs["quantity"]].classes
    ]
    area, total = np.zeros(count), np.zeros((len(names), count))
    low, high = np.full(total.shape, np.inf), np.full(total.shape, -np.inf)
    for rows in grid.strips():
        window = grid.window(rows)
        numbers = window.burn(shapes, all_touched=False)
        inside = (numbers > 0) & ~np.isnan(next(iter(dataset.values()))[rows].values)
        province, weight = numbers[inside], window.relative_cell_areas()[inside]
        area += np.bincount(province, weight, count)
        for index, name in enumerate(names):
            values = dataset[name][rows].values[inside].astype(float)
            total[index] += np.bincount(province, weight * values, count)
            np.minimum.at(low[index], province, values)
            np.maximum.at(high[index], province, values)

    result = []
    for number, one in enumerate(region.provinces, 1):
        if not area[number]:  # smaller than a cell: take the one it lies in
            point = one.shape.representative_point()
            cell = tuple(int(np.rint(i)) for i in grid.row_column(point.x, point.y))
            values = np.array([float(dataset[name][cell]) for name in names])
            area[number], total[:, number], low[:, number], high[:, number] = (
                1,
                values,
                values,
                values,
            )
        square_metres = pyproj.Geod(ellps="WGS84").geometry_area_perimeter(
            shapely.orient_polygons(one.shape)
        )[0]
        row: Record = {
            "name": one.name,
            "name_fa": one.name_fa,
            "area_km2": round(square_metres / 1e6),
        }
        statistics = {
            "mean": total[:, number] / area[number],
            "min": low[:, number],
            "max": high[:, number],
        }
        for index, name in enumerate(names):
            row |= {
                f"{name}_{what}": rounded(values[index], 3) for what, values in statistics.items()
            }
        result.append(row)
    return result
