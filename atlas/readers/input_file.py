"""A file that is being read, or a member of a zip, in the forms that formats ask for."""

import json
import re
import zipfile
import zlib
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path, PurePosixPath
from typing import Any

from atlas.config.read_options import ReadOptions
from atlas.decoding import decoded, shapefiles_in
from atlas.errors import AtlasError
from atlas.limits import check_size
from atlas.readers.parsing.cells import is_workbook, text_sheet, workbook_sheets
from atlas.readers.parsing.sheets import Sheet, SheetRow
from atlas.strings import name_key

_START_ROWS = 40

# Only the first of these kinds that a zip has is read: the rest are its notes and companions.
_KINDS = [{".epw"}, {".csv", ".tsv", ".xlsx", ".xls", ".ods", ".tm2"}, {".json"}]
_KINDS += [{".pen"}, {".txt", ".dat"}]


@dataclass
class InputFile:
    """``unpacked`` is the content of a file that lies in an archive."""

    path: Path
    options: ReadOptions
    unpacked: bytes | None = None

    @property
    def suffix(self) -> str:
        return self.path.suffix.lower()

    @property
    def served(self) -> set[str]:
        """The options for reading that apply to a file of its kind."""
        if self.suffix in (".shp", ".zip", ".geojson", ".json"):
            return {"sheet", "encoding"}
        is_binary = self.suffix == ".gpkg" or is_workbook(self.path, self.data)
        return {"sheet" if is_binary else "encoding"}

    @cached_property
    def data(self) -> bytes:
        return self.path.read_bytes() if self.unpacked is None else self.unpacked

    @cached_property
    def text(self) -> str:
        """Empty for a workbook."""
        if is_workbook(self.path, self.data):
            return ""
        return decoded(self.data, self.path, self.options.encoding)

    @cached_property
    def documents(self) -> list[dict[str, Any]]:
        """The parsed object of a JSON file, or its list of objects; none for any other file."""
        if not re.match(r"\s*(\[\s*)?\{", self.text):
            return []
        try:
            parsed = json.loads(self.text)
        except json.JSONDecodeError as error:
            raise AtlasError(
                f"{self.path}, line {error.lineno}: not valid JSON ({error.msg})"
            ) from None
        except (RecursionError, ValueError):
            raise AtlasError(f"{self.path}: JSON nested too deeply, or a number too long") from None
        return parsed if isinstance(parsed, list) else [parsed]

    @property
    def document(self) -> dict[str, Any]:
        """The first of them, or an empty one."""
        return self.documents[0] if self.documents else {}

    @cached_property
    def sheets(self) -> list[Sheet]:
        """A workbook's sheets, or the one of a text file; none for JSON."""
        if is_workbook(self.path, self.data):
            return workbook_sheets(self.path, self.data, self.options.sheet)
        return [] if self.document else [text_sheet(str(self.path), self.text)]

    @cached_property
    def start(self) -> list[list[str]]:
        """The cells of the first rows, by which a format knows its files."""
        rows: list[SheetRow] = self.sheets[0].rows if self.sheets else []
        return [cells for _, cells in rows[:_START_ROWS]]

    def rows_from(self, *headers: str) -> list[SheetRow]:
        """The rows from the first that has all these cells, however spelled; else none."""
        wanted = set(map(name_key, headers))
        found = (i for i, cells in enumerate(self.start) if wanted <= set(map(name_key, cells)))
        at = next(found, None)
        return [] if at is None else self.sheets[0].rows[at:]

    def mentions(self, words: str) -> bool:
        """Whether a cell of the first rows has these words, in any case."""
        return any(words.lower() in cell.lower() for cells in self.start for cell in cells)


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
