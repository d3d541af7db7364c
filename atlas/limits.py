"""Sizes past which input is refused before anything is allocated (docs/stations.md)."""

from pathlib import Path

from atlas.errors import AtlasError

MAX_CELLS = 500_000_000
MAX_TERRAIN_CELLS = 120_000_000  # held in memory; nine tiles of 1″ fit
MAX_STATIONS = 10_000
MAX_COLUMNS = 16_384  # as in a workbook
MAX_EMPTY_CELLS = 20_000_000
MAX_RASTER_CELLS = 20_000_000_000  # in the part that is read
MAX_FILE_BYTES = 250_000_000
MAX_MAP_PIXELS = 150_000_000


def check_file(path: Path, most_bytes: float = MAX_FILE_BYTES) -> None:
    """Refuse a path that is no file, or is empty or too large."""
    if not path.is_file():
        raise AtlasError(f"{path}: {'not a file' if path.exists() else 'no such file'}")
    size = path.stat().st_size
    if size == 0:
        raise AtlasError(f"{path}: the file is empty")
    check_size(path, size, most_bytes)


def check_size(path: Path, size: int, most_bytes: float = MAX_FILE_BYTES) -> None:
    if size > most_bytes:
        raise AtlasError(
            f"{path}: {size / 1e6:,.0f} MB is past the limit of {most_bytes / 1e6:,.0f} MB "
            "for one file"
        )
