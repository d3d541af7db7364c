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
from atlas.spatial.grid import Grid


def open_manifest(folder: Path) -> dict[str, Any]:
    recover(folder)
    manifest = read_manifest(folder)
    if manifest is None:
        raise AtlasError(f"{folder}: no atlas here ({MANIFEST} is missing); run atlas build first")
    return manifest


def open_atlas(folder: str | Path) -> xarray.Dataset:
    """A build's layers under their GeoTIFF names, read lazily; NaN outside the region."""
    folder = Path(folder).resolve()
    manifest = open_manifest(folder)
    grid = Grid(**manifest["grid"])
    if not {"geotiff", "netcdf"} & set(manifest["config"]["output"]["formats"]):
        raise AtlasError(
            f"{folder}: built without the geotiff or netcdf format, so it holds no grid"
        )
    variables = {}
    for name, attributes in manifest["layers"].items():
        strips = [
            dask.array.from_delayed(
                dask.delayed(_read)(folder, name, attributes, rows),
                (rows.stop - rows.start, grid.width),
                "float32",
            )
            for rows in grid.strips()
        ]
        variables[name] = (tuple(grid.coordinates), dask.array.concatenate(strips), attributes)
    calendar = manifest["config"]["schedules"]["calendar"]
    about = {"crs": grid.crs, "cell_size": grid.cell, "month_calendar": calendar}
    return xarray.Dataset(variables, grid.coordinates, about)


def _read(folder: Path, name: str, attributes: dict[str, Any], rows: slice) -> Array:
    path, bundle = folder / "geotiff" / f"{name}.tif", folder / "atlas.nc"
    try:
        if path.exists() or not bundle.exists():
            with rasterio.open(path) as raster:
                window = (rows.start, rows.stop), (0, raster.width)
                return raster.read(1, window=window, masked=True).filled(np.nan)
        with xarray.open_dataset(bundle, decode_timedelta=False) as file:
            if name in file:
                return file[name][rows].values
            return file[attributes["series"]].sel(month=int(attributes["period"]))[rows].values
    except OSError as error:
        raise AtlasError(f"{folder}: the layer {name} cannot be read ({error})") from None
