"""Opens NetCDF files under any name.

On Windows the NetCDF library finds a file only if its path is ASCII, so it is never given another.
"""

import mmap
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import chdir, contextmanager, suppress
from pathlib import Path
from typing import Any

# The NetCDF library is not safe in threads.
_READING = threading.Lock()
# It reads a classic file's header in blocks, and in memory it refuses one that runs past the end.
_BLOCK_BYTES = 2**16


def _library_can_find(path: Path) -> bool:
    return sys.platform != "win32" or os.fspath(path).isascii()


@contextmanager
def reading_netcdf(path: Path) -> Iterator[Any]:
    """The file as a ``netCDF4.Dataset``. Only what is asked of it is read from the disk."""
    import netCDF4

    with _READING:
        if _library_can_find(path):
            with netCDF4.Dataset(path) as file:
                yield file
        else:
            with _mapped(path) as content, netCDF4.Dataset("in memory", memory=content) as file:
                yield file


@contextmanager
def _mapped(path: Path) -> Iterator[Any]:
    if path.stat().st_size < _BLOCK_BYTES:
        yield path.read_bytes() + bytes(_BLOCK_BYTES)
        return
    with path.open("rb") as stream:
        content = mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ)
    try:
        yield content
    finally:
        with suppress(BufferError):  # the library keeps hold of a file that it failed to open
            content.close()


def create_netcdf(path: Path) -> Any:
    """A new ``netCDF4.Dataset`` to write. Its folder may have any name, but its own is ASCII."""
    import netCDF4

    if _library_can_find(path):
        return netCDF4.Dataset(path, "w")
    # For the instant of opening only. Writing in memory would take as much as the file's size.
    with chdir(path.parent):
        return netCDF4.Dataset(path.name, "w")
