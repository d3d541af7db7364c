"""Which files are rasters, and how to write one so that a failure leaves what was there."""

import os
from pathlib import Path

from atlas.errors import AtlasError

RASTER_SUFFIXES = (
    *(".tif", ".tiff", ".nc", ".nc4", ".asc", ".img", ".bil", ".vrt", ".hgt"),
    *(".grib", ".grb", ".grib2", ".grb2"),
)


def write_whole(path: Path, data: bytes) -> None:
    if path.exists() and not (path.is_file() or path.is_dir()):  # a pipe or device
        path.write_bytes(data)
        return
    target = path.resolve()
    draft = target.with_name(f".{target.name}.{os.getpid()}.part")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            draft.write_bytes(data)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise AtlasError(f"{path}: cannot be written ({error.strerror})") from None
