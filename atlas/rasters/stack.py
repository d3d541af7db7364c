"""Files to a stack of one layer or twelve months, each the mean of the bands that make it up."""

import calendar
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from atlas.arrays import Array, chunks
from atlas.errors import AtlasError, some_of, suggestion
from atlas.files import RASTER_SUFFIXES, is_pattern, rasters_in
from atlas.limits import check_file
from atlas.rasters.gdal_files import open_gdal
from atlas.rasters.netcdf_files import is_netcdf, open_netcdf
from atlas.rasters.power_tables import is_power_table, open_power_table
from atlas.rasters.raster import WHOLE_YEAR, Chooser, Lattice, Raster, When, dates_in

VALUES_AT_ONCE = 4_000_000
_DAYS_FOR_A_MONTH = 25
_UNUSED = -1


@dataclass(frozen=True)
class Stack:
    """``layer_of`` gives, for each raster, the layer of each band. Months run from January.

    ``notes`` tell what was decided in reading it and ``doubts`` what was guessed, for the caller
    to pass on once.
    """

    label: str
    rasters: list[Raster]
    layer_of: list[Array]
    count: int
    years: tuple[int, ...] = ()
    notes: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()

    @property
    def lattice(self) -> Lattice:
        return self.rasters[0].lattice

    @property
    def unit(self) -> str:
        """As the files spell it; empty if they do not."""
        return self.rasters[0].unit

    def read(self, rows: slice, columns: slice) -> Array:
        """(layers, rows, columns), NaN in gaps. The slices must lie within the lattice."""
        shape = rows.stop - rows.start, columns.stop - columns.start
        total, seen = np.zeros((2, self.count, *shape), "float32")
        for raster, layers in zip(self.rasters, self.layer_of, strict=True):
            used = np.flatnonzero(layers != _UNUSED)
            for part in chunks(len(used), VALUES_AT_ONCE // (shape[0] * shape[1])):
                bands = used[part].tolist()
                for band, values in zip(bands, raster.read(bands, rows, columns), strict=True):
                    total[layers[band]] += np.nan_to_num(values)
                    seen[layers[band]] += ~np.isnan(values)
        return total / np.where(seen, seen, np.nan)


def by_name(variable: str, usual: Sequence[str], advice: str) -> Chooser:
    """Chooses a NetCDF's ``variable``, else the first of the ``usual`` names, else its only one.

    ``advice`` ends the message if that fails.
    """

    def choose(path: Path, titles: dict[str, str]) -> str:
        own = {name.lower(): name for name in titles}
        for name in [variable] if variable else usual:
            if name.lower() in own:
                return own[name.lower()]
        if not variable and len(titles) == 1:
            return next(iter(titles))
        lack = f"no variable {variable!r}" if variable else "several variables"
        listed = f"It has {some_of(list(titles), 20)}.{suggestion(variable, titles)}"
        raise AtlasError(f"{path}: {lack}. {listed} {advice}")

    return choose


def files_in(paths: Iterable[Path]) -> list[Path]:
    """With each folder, and each pattern such as ``srad_*.tif``, replaced by its rasters."""
    files = []
    for path in paths:
        if not (path.is_dir() or is_pattern(path)):
            files.append(path)
            continue
        if not (rasters := rasters_in(path)):
            raise AtlasError(f"{path}: holds no raster ({', '.join(RASTER_SUFFIXES)})")
        files += rasters
    return list(dict.fromkeys(files))


def open_raster(path: Path, choose: Chooser) -> Raster:
    check_file(path, most_bytes=np.inf)  # read in windows, so any size will do
    if path.suffix.lower() == ".zip":
        raise AtlasError(f"{path}: unpack the archive, and name the raster or its folder")
    if is_power_table(path):
        return open_power_table(path, choose)
    return (open_netcdf if is_netcdf(path) else open_gdal)(path, choose)


def _dates_of(label: str, rasters: list[Raster]) -> tuple[list[When], list[str]]:
    """The date of every band, from the files or else from their names or order; and notes."""
    dates = [when for raster in rasters for when in raster.dates]
    if all(dates) and len(set(dates)) > 1:
        return [when for when in dates if when], []
    if len(rasters) == 1 and len(dates) == 12:
        months = [When(0, month) for month in range(1, 13)]
        return months, [f"{label}: its twelve bands are taken as January to December"]
    if len(rasters) == 1 or len(dates) > len(rasters):
        odd = next(raster for raster in rasters if len(raster.dates) > 1)
        raise AtlasError(
            f"{odd.path}: has {len(odd.dates)} bands with no dates, where one band or twelve "
            "months are expected. Save what is wanted alone, as gdal_translate -b does"
        )
    named = dates_in([raster.path.stem for raster in rasters])
    if not all(named):
        named = dates_in([str(raster.path) for raster in rasters]) if not any(named) else named
    if nameless := [r.path.name for r, when in zip(rasters, named, strict=True) if not when]:
        raise AtlasError(
            f"{label}: no month is in the name of {some_of(nameless)}. Name one file, or twelve "
            "with names like ghi_01.tif or ghi_jan.tif"
        )
    return [when for when in named if when], []


def _months_of(label: str, dates: list[When]) -> tuple[Array, list[str]]:
    """The layer of each date. Days are averaged, if they make up most of their month."""
    notes, within = [], defaultdict(list)
    for when in dates:
        within[when[:2]].append(when)
    if twice := [when for when, count in Counter(dates).items() if count > 1]:
        year, month = twice[0][:2]
        raise AtlasError(f"{label}: month {month}{f' of {year}' * bool(year)} is there twice")
    if any(len({when.day for when in month}) < len(month) for month in within.values()):
        raise AtlasError(f"{label}: holds several values a day; get or make monthly means")
    is_daily = max(map(len, within.values())) > 1
    short = {key for key, days in within.items() if is_daily and len(days) < _DAYS_FOR_A_MONTH}
    if short:
        months = some_of([f"{year}-{month:02}" for year, month in sorted(short)])
        notes.append(f"{label}: left out, with under {_DAYS_FOR_A_MONTH} days: {months}")
    layers = np.array(
        [_UNUSED if w.month == WHOLE_YEAR or w[:2] in short else w.month - 1 for w in dates]
    )
    if lacking := [calendar.month_name[month + 1] for month in range(12) if month not in layers]:
        raise AtlasError(f"{label}: has no {some_of(lacking, 12)}; all twelve months are needed")
    return layers, notes


def open_stack(paths: Sequence[Path], choose: Chooser) -> Stack:
    """One band, or twelve months from bands, files, folders, patterns or years of means.

    ``choose`` picks a NetCDF's variable; see :func:`by_name`.
    """
    rasters = [open_raster(path, choose) for path in files_in(paths)]
    first = rasters[0]
    label = str(paths[0]) if len(paths) == 1 else f"{paths[0]} and {len(paths) - 1} more"
    for other in rasters[1:]:
        if not other.lattice.matches(first.lattice):
            raise AtlasError(f"{other.path}: its cells are not those of {first.path.name}")
        if other.unit != first.unit:
            raise AtlasError(
                f"{other.path}: its unit is {other.unit!r}, but {first.path.name}'s {first.unit!r}"
            )
    if len(rasters) == len(first.dates) == 1:
        return Stack(label, rasters, [np.zeros(1, int)], 1)
    dates, notes = _dates_of(label, rasters)
    layers, more = _months_of(label, dates)
    used = [when for when, layer in zip(dates, layers, strict=True) if layer != _UNUSED]
    years = tuple(sorted({when.year for when in used if when.year}))
    by_raster = np.split(layers, np.cumsum([len(raster.dates) for raster in rasters])[:-1])
    return Stack(label, rasters, by_raster, 12, years, (*notes, *more))
