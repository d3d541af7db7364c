"""What the page's roof calculator reads: the roof table of every cell, packed as layers are."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
import xarray

from atlas.arrays import Array
from atlas.climate.air_temperature import AirTemperature
from atlas.climate.registry import source_of
from atlas.climate.study import Study
from atlas.errors import AtlasError, note
from atlas.export.product import Product
from atlas.rasters import covariates
from atlas.rasters.grid import Grid
from atlas.solar.weather import Climate
from atlas.web.packing import pack
from atlas.web.roof_table import BEARINGS, TILTS, roof_table

_MOST_CELLS = 300_000
_MOST_BYTES = 900_000
# Weights are packed in steps of 2⁻¹². Divided by this, a step is some 0.05 % of a table.
_WEIGHT_SCALE = 32


def describe_roofs(product: Product) -> tuple[dict[str, Any] | None, bytes]:
    """How to read the stream of weights, and that stream. None if there can be no PV yield,
    and under terrain, which the table knows nothing of.
    """
    config, whole = product.config, product.grid
    if config.solar.is_clear_sky or product.ground:
        return None, b""
    cells = max(layer.attrs["valid_cells"] for layer in product.dataset.values())
    merged = math.ceil(math.sqrt(cells / _MOST_CELLS)) or 1
    height, width = (math.ceil(size / merged) for size in (whole.height, whole.width))
    grid = replace(whole, cell=whole.cell * merged, height=height, width=width)
    outline = grid.project(product.study.region.outline)
    inside = grid.burn([outline], all_touched=True) > 0
    try:
        climate, air = _weather(product.study, grid, inside)
    except AtlasError as error:
        note(f"index.html has no roof calculator: {error}")
        return None, b""
    table = roof_table(climate, air, config.solar.method, config.pv.system)
    layers = {}
    for index, weights in enumerate(table.weights / _WEIGHT_SCALE):
        values = np.full(inside.shape, np.nan, "float32")
        values[inside] = weights
        about = {"units": "1", "minimum": float(np.nanmin(values)), "valid_cells": len(weights)}
        layers[str(index)] = (("y", "x"), values, about)
    packed = pack(xarray.Dataset(layers), grid, outline, _MOST_BYTES)
    return {
        "stride": merged * packed.stride,
        "layers": list(packed.layers.values()),
        "tilts": TILTS.tolist(),
        "bearings": BEARINGS.tolist(),
        "lossesPct": round(100 * config.pv.system.losses, 1),
        "patterns": (table.patterns * _WEIGHT_SCALE).round(1).tolist(),
    }, packed.stream


def _weather(study: Study, grid: Grid, inside: Array) -> tuple[Climate, Array]:
    """The climate and the air temperature that a site in each cell would get."""
    lon, lat = grid.lon_lat(*np.nonzero(inside))
    rasters = {"elevation": study.config.region.elevation} | study.rasters
    known = {"elevation": np.full(len(lat), np.nan)} | {
        name: covariates.on_grid(path, grid, name)[..., inside]
        for name, path in rasters.items()
        if path
    }
    air = AirTemperature.of(study.config.pv, list(study.table)).at(lat, lon, known["elevation"])
    climate = source_of(study).at(study.points_at(lat, lon, known), False).climate
    assert isinstance(climate, Climate)
    return climate, air
