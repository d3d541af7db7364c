"""What goes into the report, read from a build in the main process."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from atlas.export.product import Product
from atlas.maps.layers.resampling import LayerData, cells_across
from atlas.results.layers import monthly_series
from atlas.results.quantities import QUANTITIES, main_tilt
from atlas.strings import Record

_FIRST_MAPS = ("irradiation_annual", "irradiation_monthly_adjusted")
_LAST_MAPS = ("gain_monthly", "ghi_annual", "irradiation_se_annual")
# What an atlas is computed from, or is told along with the tilt. Any other quantity gets a table.
_SUPPORTING = ("irradiation", "ghi", "clearness")
_MOST_TOWNS, _MOST_TERRAIN_TOWNS = 40, 8


class Contents(NamedTuple):
    """``places`` are the stations' rows or, without stations, the main towns'.

    ``tabled`` names the series that get a table of those places. ``provinces`` are the rows of
    the provinces' CSV table.
    """

    maps: list[LayerData]
    sheets: list[list[LayerData]]
    tabled: list[str]
    places: list[Record]
    provinces: list[Record]


def layer_data(product: Product, names: Iterable[str], is_sheet: bool = False) -> list[LayerData]:
    territories, across = (
        product.geography.territories,
        cells_across(bool(product.ground), is_sheet),
    )
    return [LayerData.of(product.dataset, name, territories, across) for name in names]


def contents_of(product: Product) -> Contents:
    dataset = product.dataset
    # Where the tilt has a twin with no seam at the equator, only that is shown.
    hidden = {"tilt"} - {main_tilt(dataset)}
    main = dict.fromkeys(
        about["series"]
        for about in (layer.attrs for layer in dataset.values())
        if about["series"] == about.get("surface", about["quantity"])
        and about["quantity"] not in (*_SUPPORTING, *hidden)
        and not QUANTITIES[about["quantity"]].is_uncertainty
        and "schedule" not in about
        and about["quantity"] != "total_kwh"
    )
    ends = "_annual", "_gain_cold", "_gain_warm", *[""] * bool(product.ground)
    own = [series + end for series in main for end in ends]
    wanted = f"{main_tilt(dataset)}_annual", *_FIRST_MAPS, *own, *_LAST_MAPS
    yearly = [name for name in dict.fromkeys(wanted) if name in dataset]
    stacks = monthly_series(dataset).items()
    monthly = [names for s, names in stacks if not s.endswith("_se") and s not in hidden]
    maps, sheets = layer_data(product, yearly), [layer_data(product, n, True) for n in monthly]
    if product.ground:  # the stations' results are for open ground, and mostly far away
        is_divided = len(product.geography.region.provinces) > 1
        tabled = [months[0].about["series"] for months in sheets]
        provinces = product.provinces if is_divided else []
        return Contents(maps, sheets, tabled, _town_rows(product, _MOST_TERRAIN_TOWNS), provinces)
    return Contents(
        maps,
        sheets,
        list(main) or ["tilt"],
        product.stations or _town_rows(product, _MOST_TOWNS),
        product.provinces,
    )


def _town_rows(product: Product, most: int) -> list[Record]:
    """The values of the cell in which each town lies."""
    grid, towns = product.grid, product.geography.towns[:most]
    lon, lat = np.reshape([(town.lon, town.lat) for town in towns], (-1, 2)).T
    row, column = np.rint(grid.row_column(lon, lat)).astype(int)
    is_on_grid = (row >= 0) & (row < grid.height) & (column >= 0) & (column < grid.width)
    cells = np.flatnonzero(is_on_grid)
    layers = {}
    for name, layer in product.dataset.variables.items():
        if layer.ndim == 2:
            picked = layer[row[cells]].values
            layers[str(name)] = picked[np.arange(len(cells)), column[cells]]
    return [
        {"name": towns[index].name, "name_fa": towns[index].name_fa, "lat": lat[index]}
        | {name: float(values[place]) for name, values in layers.items()}
        for place, index in enumerate(cells)
        # A town on the shore may lie in a cell of sea.
        if not all(np.isnan(values[place]) for values in layers.values())
    ]
