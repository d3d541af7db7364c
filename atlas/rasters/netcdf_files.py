"""NetCDF grids that follow the CF conventions, or come as near to them as NASA POWER's do."""

import itertools
import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pyproj
from affine import Affine

from atlas.arrays import Array
from atlas.errors import AtlasError
from atlas.rasters.netcdf_access import reading_netcdf
from atlas.rasters.raster import WHOLE_YEAR, Chooser, Lattice, Raster, When, with_gaps

_AXES = {
    "y": r"lat|latitude|r?lat\w?|y|degrees?_?n(orth)?|projection_y_coordinate|grid_latitude",
    "x": r"lon|longitude|r?lon\w?|x|degrees?_?e(ast)?|projection_x_coordinate|grid_longitude",
}
# ERA5 keeps its final and its latest months side by side along this dimension.
_VERSIONS = "expver"
_DAYS_FOR_A_YEAR = 330
_METRES = {r"km|kilomet(er|re)s?": 1000.0, r"m|met(er|re)s?": 1.0}
_FALSE_ORIGIN = ("false_easting", "false_northing")
_FARTHEST_ORIGIN_KM = 50_000


def is_netcdf(path: Path) -> bool:
    with path.open("rb") as stream:
        return stream.read(4).startswith((b"CDF", b"\x89HDF"))


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    try:
        with reading_netcdf(path) as file:
            yield file
    except (OSError, RuntimeError) as error:
        raise AtlasError(f"{path}: not a readable NetCDF file ({error})") from None


def _text(variable: Any, *attributes: str) -> str:
    return " ".join(str(variable.getncattr(a)) for a in attributes if a in variable.ncattrs())


def _axis_of(file: Any, dimension: str) -> str:
    if dimension not in file.variables or file[dimension].ndim != 1:
        return ""
    signs = [dimension, *_text(file[dimension], "units", "standard_name", "axis").split()]
    fits = (a for a, known in _AXES.items() if any(re.fullmatch(known, s, re.I) for s in signs))
    return next(fits, "")


def _metres_in(axis: Any) -> float | None:
    unit = _text(axis, "units").strip()
    return next((m for name, m in _METRES.items() if re.fullmatch(name, unit, re.I)), None)


def _projection(mapping: dict[str, Any], metres: float | None) -> pyproj.CRS:
    """CF gives a false origin in the axes' unit, though some files keep it in metres."""
    origin = {key: float(mapping[key]) for key in _FALSE_ORIGIN if key in mapping}
    if metres and max(map(abs, origin.values()), default=0) < _FARTHEST_ORIGIN_KM:
        mapping = mapping | {key: value * metres for key, value in origin.items()}
    return pyproj.CRS.from_cf(mapping)


def _edge_and_step(
    path: Path, axis: Any, crs: pyproj.CRS, is_longitude: bool
) -> tuple[float, float]:
    # Through text, so that 0.1 in float32 stays 0.1.
    centres = np.asarray(axis[:]).astype(str).astype(float)
    centres = np.unwrap(centres, period=360) if is_longitude else centres
    if (metres := _metres_in(axis)) and not crs.is_geographic:
        centres = centres * metres / crs.axis_info[0].unit_conversion_factor
    if len(centres) < 2:
        raise AtlasError(f"{path}: has one {axis.name} only, so it is no grid")
    step = (centres[-1] - centres[0]) / (len(centres) - 1)
    if (
        not np.abs(centres - np.linspace(centres[0], centres[-1], len(centres))).max()
        < abs(step) / 8
    ):
        raise AtlasError(f"{path}: its {axis.name} is not evenly spaced; regrid it first")
    return float(centres[0] - step / 2), float(step)


def _lattice(path: Path, file: Any, variable: Any, y: str, x: str) -> Lattice:
    crs, mapping = pyproj.CRS(4326), file.variables.get(_text(variable, "grid_mapping"))
    signs = f"{y} {_text(file[y], 'units', 'standard_name')}".lower()
    if not re.search(r"^lat|degrees?_?n|\blatitude", signs):
        try:
            crs = _projection(mapping.__dict__ if mapping is not None else {}, _metres_in(file[x]))
        except pyproj.exceptions.CRSError:
            raise AtlasError(f"{path}: the raster has no CRS for its {x} and {y}") from None
    left, across = _edge_and_step(path, file[x], crs, crs.is_geographic)
    top, down = _edge_and_step(path, file[y], crs, False)
    return Lattice(crs.to_wkt(), Affine(across, 0, left, 0, down, top), file[y].size, file[x].size)


def _dates(path: Path, file: Any, dimension: str) -> list[When] | None:
    """None if the dimension is not one of time."""
    import netCDF4

    if dimension not in file.variables:
        return None
    time, units = file[dimension], _text(file[dimension], "units")
    values = np.asarray(time[:]).ravel()
    spans = np.column_stack([values, values])
    if (bounds := _text(time, "bounds")) in file.variables:
        spans = np.asarray(file[bounds][:]).reshape(-1, 2)
        # The bounds of a climatology span its years, and their middle may be any month.
        values = spans.mean(axis=1) if np.all(spans[1:, 0] >= spans[:-1, 1]) else values
    if start := re.match(r"months since (\d+)-(\d+)", units):
        months = 12 * int(start[1]) + int(start[2]) - 1 + np.floor(values).astype(int)
        return [When(month // 12, month % 12 + 1) for month in months.tolist()]
    if " since " in units:
        try:
            moments, calendar = [*spans[0], *values], _text(time, "calendar") or "standard"
            begin, end, *stamps = np.array(netCDF4.num2date(moments, units, calendar))
        except ValueError as error:
            raise AtlasError(f"{path}: cannot read the dates in {dimension} ({error})") from None
        if len(stamps) == 1 and (end - begin).days >= _DAYS_FOR_A_YEAR:
            return [When(0, WHOLE_YEAR)]
        return [When(t.year, t.month, t.day, t.hour + t.minute / 60) for t in stamps]
    if not re.search("time|month|date", dimension, re.I) or values.dtype.kind not in "iuf":
        return None
    numbers = values.astype(int).tolist()  # 1 to 12, 202001 or 20200101
    stamped = (number if number > 999_999 else 100 * number for number in numbers)
    dates = [When(stamp // 10_000, stamp // 100 % 100, stamp % 100) for stamp in stamped]
    return dates if all(1 <= when.month <= WHOLE_YEAR for when in dates) else None


def _read(
    path: Path, name: str, axes: list[str], bands: list[int], rows: slice, columns: slice
) -> Array:
    """``axes`` says what each dimension is: x, y, band, version, or nothing if it has one entry."""
    first = min(bands)
    parts = {"y": rows, "x": columns, "band": slice(first, max(bands) + 1), "version": slice(None)}
    with _opened(path) as file:
        values = with_gaps(file[name][tuple(parts.get(axis, 0) for axis in axes)])
    missing = [axis for axis in ("version", "band") if axis not in axes]
    order = [*missing, *filter(None, axes)]
    values = values[(None,) * len(missing)].transpose(
        [order.index(axis) for axis in ("version", "band", "y", "x")]
    )
    return np.fmax.reduce(values)[np.array(bands) - first]


def open_netcdf(path: Path, choose: Chooser) -> Raster:
    with _opened(path) as file:
        axis_of = {dimension: _axis_of(file, dimension) for dimension in file.dimensions}
        titles = {
            name: _text(variable, "long_name", "standard_name")
            for name, variable in file.variables.items()
            if {"x", "y"} <= {axis_of[dimension] for dimension in variable.dimensions}
        }
        if not titles:
            raise AtlasError(
                f"{path}: no variable lies on a regular grid of latitude and longitude"
            )
        variable = file[name := choose(path, titles)]
        sizes = dict(zip(variable.dimensions, variable.shape, strict=True))
        roles = {d: axis_of[d] or ("version" if d == _VERSIONS else "") for d in sizes}
        others = [dimension for dimension, role in roles.items() if not role]
        long = [dimension for dimension in others if sizes[dimension] != 1]
        if len(long) > 1 or 0 in sizes.values():
            shape = ", ".join(f"{sizes[dimension]} of {dimension}" for dimension in long)
            raise AtlasError(f"{path}: {name} has {shape}; it may vary in place and time only")
        roles |= dict.fromkeys(long, "band")
        # A file of one month may keep its date in a coordinate with no dimension.
        clocks = long or itertools.chain(others, _text(variable, "coordinates").split())
        dated = next(filter(None, (_dates(path, file, clock) for clock in clocks)), None)
        dates: list[When | None] = [*dated] if dated else [None] * (sizes[long[0]] if long else 1)
        y, x = (next(d for d, role in roles.items() if role == axis) for axis in "yx")
        lattice = _lattice(path, file, variable, y, x)
        read = partial(_read, path, name, list(roles.values()))
        return Raster(path, name, titles[name], _text(variable, "units"), lattice, dates, read)
