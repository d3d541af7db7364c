"""atlas.nc, in CF conventions. A quantity's twelve months are one variable."""

from typing import Any

import numpy as np
import pyproj

from atlas.errors import note
from atlas.export.geotiff import NODATA, filled
from atlas.export.product import SOFTWARE, Product
from atlas.rasters.grid import Grid
from atlas.rasters.netcdf_access import create_netcdf
from atlas.results.layers import monthly_series
from atlas.results.quantities import QUANTITIES
from atlas.solar.periods import MONTH_NAMES
from atlas.text import provenance

_CF_UNITS = {
    "MJ/m2/day": "MJ m-2 day-1",
    "kWh/m2": "kW h m-2",
    "kWh/kWp": "kW h kW-1",
    "%": "percent",
    "h/day": "h day-1",
}
_NEED_DEFINING = ("azimuth", "sky_view", "sun_hours")
_TILE = 256


def write(product: Product) -> None:
    note("Writing atlas.nc")
    try:
        _write(product)
    except RuntimeError as error:  # as the NetCDF library reports a full disk
        raise OSError(f"atlas.nc could not be written; is the disk full? ({error})") from error


def _write(product: Product) -> None:
    dataset, english, path = product.dataset, product.english, product.path("atlas.nc")
    about = {"title": english.atlas_title, "source": english.method}
    caveats = [provenance.caveat(english.say, product.manifest)] if product.ground else []
    about |= {"comment": " ".join([*english.full_credits, *caveats]), "history": SOFTWARE}
    grid, calendar = Grid.of(dataset), dataset.attrs["month_calendar"]
    stacks = monthly_series(dataset)
    stacked = {name for layers in stacks.values() for name in layers}
    variables = stacks | {str(name): [str(name)] for name in dataset if name not in stacked}
    with create_netcdf(path) as file:
        file.setncatts({"Conventions": "CF-1.8", **about, "month_calendar": calendar})
        _write_coordinates(file, grid, calendar)
        tile = min(_TILE, grid.height), min(_TILE, grid.width)
        for name, layers in variables.items():
            is_stack, first = name in stacks, dataset[layers[0]].attrs
            variable = file.createVariable(
                name,
                "f4",
                ("month",) * is_stack + tuple(grid.coordinates),
                compression="zlib",
                complevel=1,
                chunksizes=(1,) * is_stack + tile,
                chunk_cache=4 * _TILE**2,  # the default, kept for every variable, adds up
                fill_value=NODATA,
            )
            variable.long_name = first["series_name" if is_stack else "long_name"]
            variable.units = _CF_UNITS.get(first["units"], first["units"])
            variable.grid_mapping = "crs"
            if comments := dict.fromkeys(
                filter(None, (dataset[n].attrs.get("comment") for n in layers))
            ):
                variable.comment = " ".join(comments)
            elif first["quantity"] in _NEED_DEFINING:
                variable.comment = english.scale_label(first)
            if classes := QUANTITIES[first["quantity"]].classes:
                variable.flag_values = np.arange(len(classes), dtype="f4")
                variable.flag_meanings = " ".join(classes)
            for month, layer in enumerate(layers):
                for rows in grid.strips(_TILE):
                    variable[(month,) * is_stack + (rows,)] = filled(dataset[layer], rows)


def _write_coordinates(file: Any, grid: Grid, calendar: str) -> None:
    crs = pyproj.CRS(grid.crs)
    axes = {axis["axis"]: axis for axis in crs.cs_to_cf()}
    for (name, centres), axis in zip(grid.coordinates.items(), "YX", strict=True):
        file.createDimension(name, len(centres))
        coordinate = file.createVariable(name, "f8", (name,))
        coordinate.setncatts(axes.get(axis, {"axis": axis}))
        coordinate[:] = centres
    file.createDimension("month", 12)
    month = file.createVariable("month", "i4", ("month",))
    month.setncatts(
        {"long_name": f"month of the year, from {MONTH_NAMES[calendar][0]}", "units": "1"}
    )
    month[:] = np.arange(1, 13)
    file.createVariable("crs", "i4").setncatts(crs.to_cf())
