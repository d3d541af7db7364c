"""Finds a file's format. A new format is a module with these two functions, and a line below."""

from pathlib import Path
from typing import Protocol

from atlas.config.read_options import ReadOptions
from atlas.errors import AtlasError
from atlas.limits import check_file
from atlas.readers import (
    climwat,
    dwd,
    epw,
    nsrdb,
    open_meteo,
    plain_table,
    points,
    power,
    pvgis,
    pvwatts,
    tmy2,
    tmy3,
)
from atlas.readers.input_file import InputFile, unpacked
from atlas.readers.parsing.sheets import Sheet

_RASTERS = (".tif", ".tiff", ".nc", ".nc4")


class Format(Protocol):
    NAME: str

    def recognises(self, file: InputFile) -> bool:
        """Whether the file is of this format, by its name or its first rows."""

    def read(self, file: InputFile) -> list[Sheet]:
        """Its tables, under headers that ``parsing.headers`` knows, with what the format tells."""


# The first that recognises a file reads it. Those that are not text come first.
FORMATS: list[Format] = [
    *(points, tmy2, climwat),
    *(epw, tmy3, nsrdb, pvgis, pvwatts, power, open_meteo, dwd, plain_table),
]


def open_sheets(path: Path, options: ReadOptions) -> list[Sheet]:
    """The tables of a file of any supported format, or of the files in a zip."""
    if path.suffix.lower() in _RASTERS:
        raise AtlasError(f"{path}: a raster is no station table; it can serve as background.file")
    check_file(path)
    try:
        return [sheet for file in unpacked(InputFile(path, options)) for sheet in _read(file)]
    except OSError as error:
        raise AtlasError(f"{path}: cannot be read ({error.strerror})") from None


def _read(file: InputFile) -> list[Sheet]:
    reader = next(format_ for format_ in FORMATS if format_.recognises(file))
    try:
        sheets = reader.read(file)
    except AtlasError:
        raise
    except (KeyError, IndexError, TypeError, ValueError, AttributeError) as error:
        raise AtlasError(f"{file.path}: not laid out as {reader.NAME} is (at {error})") from None
    for sheet in sheets:
        sheet.served |= file.served
    return sheets
