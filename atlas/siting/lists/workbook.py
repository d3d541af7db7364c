"""A list as an Excel workbook, with its credits on a second sheet.

No library adds a sheet to a workbook and keeps all its charts and formats. So a workbook is
replaced only if it is an earlier list. A checksum in its properties shows whether anybody has saved
it since, and then a copy is kept.
"""

import datetime
import hashlib
import io
import math
import re
import zipfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from atlas.errors import AtlasError, some_of, warn
from atlas.files import keep_copy, plain_write_errors, write_whole
from atlas.readers.parsing.cells import workbook_sheets
from atlas.siting.lists.columns import MOST_DIGITS, ListColumn, are_of_a_result, as_text

_LIST, _CREDITS = "Sites", "Credits"
_PROPERTIES = "docProps/core.xml"
_PLACEHOLDER = "checksum-of-the-other-parts"
_MOST_CHARACTERS = 32_767
_FIRST_YEAR = 1900
_NO_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def check_replaceable(path: Path) -> None:
    """Refuse a file that is there and holds more than an earlier list."""
    if _may_hold_edits(path) and not _is_earlier_list(path):
        raise AtlasError(
            f"{path}: this is no earlier list, and its sheets would be lost. "
            "Name a new file, or delete this one; nothing was changed"
        )


def _may_hold_edits(path: Path) -> bool:
    if not path.is_file() or not path.stat().st_size:
        return False
    try:
        with plain_write_errors(path), zipfile.ZipFile(path) as archive:
            return _checksum(archive) not in archive.read(_PROPERTIES)
    except (zipfile.BadZipFile, KeyError):
        return True


def _is_earlier_list(path: Path) -> bool:
    try:
        sheets = {sheet.name: sheet for sheet in workbook_sheets(path, path.read_bytes(), None)}
    except AtlasError:
        return False
    rows = sheets[_LIST].rows if sheets.keys() - {_CREDITS} == {_LIST} else []
    return bool(rows) and are_of_a_result(rows[0][1])


def write(path: Path, columns: Sequence[ListColumn], credits: Sequence[str]) -> None:
    """Write the list to the sheet "Sites", and the credits to "Credits"."""
    with plain_write_errors(path):  # openpyxl passes each sheet through a temporary file
        content = _workbook(columns, credits)
    check_replaceable(path)  # it may have been saved while the list was solved
    if _may_hold_edits(path):
        keep_copy(path)
    write_whole(path, _with_checksum(content))
    cut = [
        column.name
        for column in columns
        if any(isinstance(value, str) and _fitted(value) != value for value in column.values)
    ]
    if cut:
        warn(
            f"{path}: Excel holds no control characters, and {_MOST_CHARACTERS:,} characters in a "
            f"cell at most, so some text was changed in {some_of(cut)}"
        )


def _workbook(columns: Sequence[ListColumn], credits: Sequence[str]) -> io.BytesIO:
    import openpyxl  # slow to load
    from openpyxl.cell import WriteOnlyCell

    book = openpyxl.Workbook(write_only=True)
    book.properties.creator, book.properties.identifier = "Tilt Atlas", _PLACEHOLDER
    sheet, about = book.create_sheet(_LIST), book.create_sheet(_CREDITS)
    sheet.freeze_panes, about.column_dimensions["A"].width = "A2", 120

    def cell(value: object) -> object:
        if value is None or value != value or value == "":
            return None
        if _has_cell_type(value):
            return value
        text = WriteOnlyCell(sheet, _fitted(as_text(value)))
        text.data_type = "s"  # so that no text runs as a formula
        return text

    try:
        for row in zip(*([column.name, *column.values] for column in columns), strict=True):
            sheet.append(list(map(cell, row)))
        for sentence in credits:
            paragraph = WriteOnlyCell(about, _fitted(sentence))
            paragraph.alignment = openpyxl.styles.Alignment(wrap_text=True)
            about.append([paragraph])
        book.save(content := io.BytesIO())
    except OSError:
        # Left open, each sheet would fail again at the program's end, with a traceback.
        for own in (sheet, about):
            for stream in filter(None, [own._rows, own._writer]):
                with suppress(OSError, ValueError):
                    stream.close()
        raise
    return content


def _fitted(text: str) -> str:
    return _NO_XML.sub(" ", text)[:_MOST_CHARACTERS]


def _has_cell_type(value: object) -> bool:
    """Whether Excel holds the value exactly, other than as text."""
    if isinstance(value, int):
        return abs(value) < 10**MOST_DIGITS
    if isinstance(value, float):
        return math.isfinite(value)
    if isinstance(value, datetime.date | datetime.time):
        has_zone = getattr(value, "tzinfo", None) is not None
        return not has_zone and getattr(value, "year", _FIRST_YEAR) >= _FIRST_YEAR
    return isinstance(value, datetime.timedelta)


def _checksum(archive: zipfile.ZipFile) -> bytes:
    parts = [(part.filename, part.CRC) for part in archive.infolist()]
    others = sorted(part for part in parts if part[0] != _PROPERTIES)
    return hashlib.sha256(repr(others).encode()).hexdigest().encode()


def _with_checksum(content: io.BytesIO) -> bytes:
    signed = io.BytesIO()
    with zipfile.ZipFile(content) as archive, zipfile.ZipFile(signed, "w") as copy:
        for part in archive.infolist():
            data = archive.read(part)
            if part.filename == _PROPERTIES:
                data = data.replace(_PLACEHOLDER.encode(), _checksum(archive))
            copy.writestr(part, data)
    return signed.getvalue()
