"""A list as a layer of a GeoPackage, beside whatever that holds already.

GDAL adds the layer to a copy. SQLite then writes the copy back in one transaction, so a failure
leaves the file as it was, and a program that has it open sees no half of it.
"""

import datetime
import hashlib
import sqlite3
from collections.abc import Sequence
from contextlib import closing
from itertools import chain, count
from pathlib import Path
from typing import Any

import numpy as np

from atlas.errors import AtlasError, warn
from atlas.files import draft_of, keep_copy
from atlas.formats import GEOPACKAGE_VERSION
from atlas.siting.lists.columns import (
    ListColumn,
    are_of_a_result,
    as_text,
    free_name,
    renamings,
    with_distinct_names,
)

Points = Sequence[tuple[float, float] | None]
_LAYER = "sites"
_CHECKSUM = " Checksum: "
_MOST_COLUMNS = 1998  # SQLite's 2000, less the key and the geometry
_BUSY_SECONDS = 2
_UTC, _QUARTER_HOUR = 100, datetime.timedelta(minutes=15)  # as GDAL counts time zones


def check_extensible(path: Path) -> None:
    """Refuse a file that is there but takes no layer."""
    if not path.is_file() or not path.stat().st_size:
        return
    try:
        with closing(sqlite3.connect(path, timeout=_BUSY_SECONDS)) as database:
            database.execute("SELECT 1 FROM gpkg_contents")
    except sqlite3.Error as error:
        raise AtlasError(
            f"{path}: cannot be opened as a GeoPackage ({error}); nothing was changed"
        ) from None


def write(path: Path, columns: Sequence[ListColumn], points: Points, credits: list[str]) -> None:
    from pyogrio.errors import DataLayerError, DataSourceError  # slow to load

    if len(columns) > _MOST_COLUMNS:
        raise AtlasError(f"{path}: a GeoPackage holds {_MOST_COLUMNS:,} columns; write .xlsx")
    fields = with_distinct_names(columns, str.lower)
    if changed := renamings(columns, fields):
        warn(f"{path}: a GeoPackage's names must differ by more than case, so {changed}")
    try:
        with draft_of(path) as draft:
            if path.is_file() and path.stat().st_size:
                layer = _extend(path, draft, fields, points, credits)
            else:
                layer = _add_layer(draft, _LAYER, fields, points, credits)
                draft.replace(path.resolve())
    except (sqlite3.Error, DataSourceError, DataLayerError) as error:
        raise AtlasError(
            f"{path}: cannot be written, and is as it was. Is the disk full, or the file in use? "
            f"({str(error).rpartition('failed: ')[2]})"
        ) from None
    if layer != _LAYER:
        warn(f"{path}: its layer {_LAYER} is yours or was edited, so it stays; the list is {layer}")


def _extend(
    path: Path, draft: Path, fields: Sequence[ListColumn], points: Points, credits: list[str]
) -> str:
    """Add the list to an existing file, and give its layer's name."""
    with closing(sqlite3.connect(path, timeout=_BUSY_SECONDS)) as original:
        version = original.execute("PRAGMA data_version").fetchone()
        with closing(sqlite3.connect(draft)) as copy:
            original.backup(copy, progress=_stop_if_busy)
            copy.execute("PRAGMA journal_mode = DELETE")  # so that the draft is one file
            names = chain([_LAYER], (f"{_LAYER}_{number}" for number in count(2)))
            layer = next(name for name in names if _is_replaceable(copy, name))
            if _is_list_without_checksum(copy):
                keep_copy(path, draft)  # unlike the file, the draft has the edits of its log
                layer = _LAYER
        _add_layer(draft, layer, fields, points, credits)
        if original.execute("PRAGMA data_version").fetchone() != version:
            raise sqlite3.OperationalError("another program has just changed it")
        with closing(sqlite3.connect(draft)) as copy:
            copy.backup(original, progress=_stop_if_busy)
    return layer


def _stop_if_busy(status: int, *_: int) -> None:
    """A backup would else wait for ever."""
    if status in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
        raise sqlite3.OperationalError("another program is writing to it")


def _is_replaceable(database: sqlite3.Connection, layer: str) -> bool:
    """Whether the name is free, or that of an earlier list that nobody has edited."""
    tables = database.execute("SELECT 1 FROM sqlite_master WHERE lower(name) = ?", [layer])
    if not tables.fetchall():
        return True
    found = database.execute("SELECT description FROM gpkg_contents WHERE table_name = ?", [layer])
    return any(str(text).endswith(_checksum(database, layer)) for (text,) in found.fetchall())


def _is_list_without_checksum(database: sqlite3.Connection) -> bool:
    """Whether the file is a list alone, from a release that left no way to tell edits."""
    layers = database.execute("SELECT table_name, description FROM gpkg_contents").fetchall()
    if [name for name, _ in layers] != [_LAYER] or _CHECKSUM in str(layers[0][1]):
        return False
    return are_of_a_result(name for _, name, *_ in database.execute(f"PRAGMA table_info({_LAYER})"))


def _checksum(database: sqlite3.Connection, layer: str) -> str:
    """The end of a layer's description, which sums up its names and values."""
    rows = database.execute(f"SELECT * FROM {layer}")
    digest = hashlib.sha256(repr([column[0] for column in rows.description]).encode())
    for row in rows:
        digest.update(repr(row).encode())
    return _CHECKSUM + digest.hexdigest()[:16]


def _add_layer(
    path: Path, layer: str, fields: Sequence[ListColumn], points: Points, credits: list[str]
) -> str:
    """Write the layer, in place of any of that name, and give the name."""
    import pyogrio.raw
    import shapely

    shapes = [point and shapely.Point(_within_180(point[0]), point[1]) for point in points]
    taken = {field.name.lower() for field in fields}
    pyogrio.raw.write(
        str(path),
        shapely.to_wkb(shapes),
        [_array(field) for field in fields],
        [field.name for field in fields],
        [np.array([value is None for value in field.values]) for field in fields],
        layer=layer,
        driver="GPKG",
        geometry_type="Point",
        crs="EPSG:4326",
        dataset_options={"VERSION": GEOPACKAGE_VERSION},
        layer_options={
            "FID": free_name("fid", taken.__contains__),
            "GEOMETRY_NAME": free_name("geom", taken.__contains__),
        },
        gdal_tz_offsets={
            field.name: np.array(list(map(_zone, field.values)))
            for field in fields
            if datetime.datetime in field.kinds
        },
    )
    with closing(sqlite3.connect(path)) as database, database:
        # GDAL may only log a write that failed for want of space.
        if database.execute(f"SELECT count(*) FROM {layer}").fetchone() != (len(points),):
            raise sqlite3.OperationalError("some rows were not written")
        database.execute(
            "UPDATE gpkg_contents SET description = ? WHERE table_name = ?",
            [" ".join(credits) + _checksum(database, layer), layer],
        )
    return layer


def _within_180(lon: float) -> float:
    return lon if abs(lon) <= 180 else (lon + 180) % 360 - 180


def _array(field: ListColumn) -> Any:
    """The values in the one type that holds them all. Empty cells are masked by the caller."""
    kinds, values = field.kinds, field.values
    # A 101 that was typed beside 1.5 must not become 101.0.
    if kinds in ({bool}, {int}, {float}) or (kinds == {int, float} and field.typed is None):
        kind = "bool" if bool in kinds else "float64" if float in kinds else "int64"
        return np.array([0 if value is None else value for value in values], kind)
    if kinds == {datetime.date}:
        return np.array(values, "datetime64[D]")
    if kinds and kinds <= {datetime.date, datetime.datetime}:
        local = [v.replace(tzinfo=None) if isinstance(v, datetime.datetime) else v for v in values]
        return np.array(local, "datetime64[ms]")
    return np.array([None if value is None else as_text(value) for value in values], object)


def _zone(value: object) -> int:
    offset = value.utcoffset() if isinstance(value, datetime.datetime) else None
    return 0 if offset is None else _UTC + offset // _QUARTER_HOUR
