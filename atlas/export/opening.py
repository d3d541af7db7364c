"""Opens a finished atlas."""

from pathlib import Path
from typing import Any

import dask
import dask.array
import numpy as np
import rasterio
import xarray

from atlas.arrays import Array
from atlas.errors import AtlasError
from atlas.export.folder import MANIFEST, read_manifest, recover
from atlas.rasters.grid import Grid
from atlas.rasters.netcdf_access import reading_netcdf
from atlas.results.layers import monthly_series
from atlas.solar.periods import MONTH_KEYS


def open_manifest(folder: Path) -> dict[str, Any]:
    recover(folder)
    manifest = read_manifest(folder)
    if manifest is None:
        raise AtlasError(f"{folder}: no atlas here ({MANIFEST} is missing); run atlas build first")
    return manifest


def open_atlas(folder: str | Path, months: bool = False) -> xarray.Dataset:
    """Open a finished build. Cells are read when used: ``load()`` keeps them past a rebuild.

    Args:
        folder: The build's output folder, written with the ``geotiff`` or ``netcdf`` format. Only
            files that its manifest lists are read.
        months: Whether to join ``tilt_01`` to ``tilt_12`` into ``tilt``, with a ``month``
            dimension, and likewise every other monthly series. Other layers keep their names.

    Returns:
        One float32 variable for each layer, under its GeoTIFF's name and NaN outside the region.
            Each has the shape (lat, lon), in degrees, or (y, x) on a projected grid, in the CRS's
            unit. Coordinates are cell centres, north first; across 180°, longitudes run past 180.
            A variable's ``units`` attribute is ``degree`` (positive toward the equator),
            ``MJ/m2/day`` (a daily mean), ``kWh/m2`` or ``kWh/kWp`` (a period's total), ``%`` or
            ``1``. The dataset's attributes are ``crs``, ``cell_size`` (in the CRS's unit) and
            ``month_calendar``.

    Raises:
        AtlasError: If the folder holds no atlas, or none with a grid.
    """
    folder = Path(folder).resolve()
    manifest = open_manifest(folder)
    grid, hashes = Grid(**manifest["grid"]), manifest["files"]
    variables = {}
    for name, attributes in manifest["layers"].items():
        sources = {f: hashes[f] for f in (f"geotiff/{name}.tif", "atlas.nc") if f in hashes}
        if not sources:
            raise AtlasError(
                f"{folder}: built without the geotiff or netcdf format, so it holds no grid"
            )
        strips = [
            dask.array.from_delayed(
                dask.delayed(_read)(folder, sources, name, attributes, rows),
                (rows.stop - rows.start, grid.width),
                "float32",
            )
            for rows in grid.strips()
        ]
        variables[name] = (tuple(grid.coordinates), dask.array.concatenate(strips), attributes)
    calendar = manifest["config"]["schedules"]["calendar"]
    about = {"crs": grid.crs, "cell_size": grid.cell, "month_calendar": calendar}
    dataset = xarray.Dataset(variables, grid.coordinates, about)
    return _with_month_dimension(dataset) if months else dataset


def _with_month_dimension(dataset: xarray.Dataset) -> xarray.Dataset:
    """``month`` has those that any layer has. A series that lacks some of them stays apart."""
    keys = sorted({layer.attrs["period"] for layer in dataset.values()} & set(MONTH_KEYS))
    if not keys:
        return dataset
    calendar = {"month_calendar": dataset.attrs["month_calendar"]}
    joined = dataset.assign_coords(month=("month", list(map(int, keys)), calendar))
    for series, names in monthly_series(dataset, keys).items():
        first = dataset[names[0]]
        about = {key: first.attrs[key] for key in ("units", "quantity", "series")}
        about["long_name"] = first.attrs["series_name"]
        values = dask.array.stack([dataset[name].data for name in names])
        joined = joined.drop_vars(names).assign({series: (("month", *first.dims), values, about)})
    return joined


def _read(
    folder: Path, hashes: dict[str, str], name: str, attributes: dict[str, Any], rows: slice
) -> Array:
    source = next((file for file in hashes if (folder / file).exists()), next(iter(hashes)))
    if (read_manifest(folder) or {"files": hashes})["files"].get(source) != hashes[source]:
        raise AtlasError(f"{folder}: rebuilt since it was opened; open it again")
    path = folder / source
    try:
        if path.suffix == ".tif":
            with rasterio.open(path) as raster:
                window = (rows.start, rows.stop), (0, raster.width)
                return raster.read(1, window=window, masked=True).filled(np.nan)
        with reading_netcdf(path) as file:
            if name in file.variables:
                return file[name][rows].filled(np.nan)
            return file[attributes["series"]][int(attributes["period"]) - 1, rows].filled(np.nan)
    except (OSError, RuntimeError) as error:
        raise AtlasError(f"{path}: the layer {name} cannot be read ({error})") from None
