"""A terrain atlas's cells for the page. Rough ground packs badly, so the year's detail comes first.

Values are rounded to the digits that the page shows. The yearly layers, the hillshade and the cover
share one stream, and the other periods get what room is left in another.
"""

import rasterio
import xarray

from atlas.export.product import Product
from atlas.export.relief import RELIEF_FILE
from atlas.places.region import Shape
from atlas.solar.periods import YEAR
from atlas.terrain.gaps import Cover
from atlas.web.packing import Packed, pack

_STEPS = {"sky_view": 0.01, "azimuth": 1, "pv": 1, "terrain_edge": 1, "hillshade": 9, "cover": 1}
_USUAL_STEP = 0.1
_MOST_SHARE_FOR_YEAR = 0.75


def pack_terrain(product: Product, outline: Shape, most_bytes: int) -> dict[str, Packed]:
    """By the id of the page's element. A block of ``periods`` is whole blocks of ``cells``."""
    grid = product.grid
    with rasterio.open(product.path(RELIEF_FILE)) as relief:
        bands = dict(zip(relief.descriptions, relief.read(), strict=True))
    year, periods = xarray.Dataset(), xarray.Dataset()
    for name, layer in product.dataset.items():
        step = _STEPS.get(layer.attrs["quantity"], _USUAL_STEP)
        own = year if layer.attrs["period"] == YEAR.name else periods
        own[name] = layer.assign_attrs(step=step).variable
    for name, band in bands.items():
        about = {"step": _STEPS[name], "minimum": 0, "valid_cells": band.size}
        year[name] = tuple(grid.coordinates), band, about
    if not periods:
        return {"cells": pack(year, grid, outline, most_bytes)}
    fine = pack(year, grid, outline, int(_MOST_SHARE_FOR_YEAR * most_bytes))
    room, is_land = most_bytes - len(fine.stream), bands["cover"] < Cover.SEA
    return {"cells": fine, "periods": pack(periods, grid, outline, room, fine.stride, is_land)}
