"""Files that GIS programs put beside ours. They belong to one version of a file, not to its name.

Left beside a rebuilt file, a cache shows the previous atlas, and SQLite's log corrupts it.
"""

import os
import sqlite3
from contextlib import closing, suppress
from pathlib import Path

_CACHES = (".ovr", ".aux.xml", ".ovr.aux.xml")
_LOGS = ("-wal", "-journal")
_ENDINGS = {".tif": _CACHES, ".nc": _CACHES, ".gpkg": (*_LOGS, "-shm", *_CACHES)}


def endings_beside(path: Path) -> list[str]:
    """What each of the file's sidecars adds to its name."""
    return [end for end in _ENDINGS.get(path.suffix, ()) if os.path.lexists(f"{path}{end}")]


def has_pending_edits(path: Path) -> bool:
    """Whether a GeoPackage has changes in a log, which its own bytes do not show."""
    return any(Path(f"{path}{end}").stat().st_size for end in endings_beside(path) if end in _LOGS)


def is_held_open(path: Path) -> bool:
    """Whether another program's use of the file forbids moving it."""
    try:
        path.rename(path)  # changes nothing, but Windows refuses it for an open file
    except PermissionError:
        return True
    except FileNotFoundError:
        return False
    if "-journal" not in endings_beside(path):
        return False
    # A writer finds its journal by name: moved in the middle of a save, the save would be undone.
    try:
        with closing(sqlite3.connect(path, timeout=0)) as database:
            database.execute("BEGIN IMMEDIATE")
    except sqlite3.Error as error:
        return error.sqlite_errorcode == sqlite3.SQLITE_BUSY
    return False


def absorb_log(path: Path) -> None:
    """Write a GeoPackage's logged edits into the file itself, so that it can be copied alone."""
    if path.is_file() and "-wal" in endings_beside(path):
        # If this fails, the edits are still in the log beside it, where every reader finds them.
        with suppress(sqlite3.Error), closing(sqlite3.connect(path, timeout=0)) as database:
            database.execute("PRAGMA wal_checkpoint(PASSIVE)")
