"""The tables and weather files in a zip, as they are often downloaded."""

import zipfile
import zlib
from pathlib import PurePosixPath

from atlas.decoding import shapefiles_in
from atlas.errors import AtlasError
from atlas.limits import check_size
from atlas.readers.parsing.files import InputFile

# Only the first of these kinds that a zip has is read: the rest are its notes and companions.
_KINDS = [{".epw"}, {".csv", ".tsv", ".xlsx", ".xls", ".ods", ".tm2"}, {".json"}, {".txt", ".dat"}]


def unpacked(file: InputFile) -> list[InputFile]:
    """The file itself, unless it is a zip of tables."""
    if file.suffix != ".zip":
        return [file]
    try:
        with zipfile.ZipFile(file.path) as archive:
            check_size(file.path, sum(member.file_size for member in archive.infolist()))
            if shapefiles_in(file.path):
                return [file]
            paths = [PurePosixPath(name) for name in archive.namelist()]
            paths = [path for path in paths if not path.name.startswith(".")]
            for suffixes in _KINDS:
                if names := [str(path) for path in paths if path.suffix.lower() in suffixes]:
                    return [
                        InputFile(file.path / name.lstrip("/"), file.options, archive.read(name))
                        for name in names
                    ]
    except (zipfile.BadZipFile, zlib.error, RuntimeError, KeyError) as error:
        raise AtlasError(f"{file.path}: not a readable zip ({error})") from None
    return [file]
