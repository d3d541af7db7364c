"""The sheets of an .xlsx, .xls or .ods workbook."""

import io
import zipfile
from pathlib import Path

from atlas.errors import AtlasError
from atlas.limits import check_size
from atlas.readers.parsing.sheets import Sheet, cell_text, chosen_sheets
from atlas.readers.parsing.text import text_rows

_ZIP_START, _XLS_START = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
# Reading fills in the rectangle around a sheet's cells.
_MOST_CELLS = 100_000_000


def is_workbook(path: Path, data: bytes) -> bool:
    """By content, since loggers save text under the name .xls."""
    is_named = path.suffix.lower() in (".xlsx", ".xlsm", ".xlsb", ".ods")
    return is_named or data.startswith((_ZIP_START, _XLS_START))


def workbook_sheets(path: Path, data: bytes, wanted: str | None) -> list[Sheet]:
    """The sheet ``wanted``, else all that are not hidden."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

    sheets = []
    try:
        if data.startswith(_ZIP_START):
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                check_size(path, sum(member.file_size for member in archive.infolist()))
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        shown = [
            sheet.name
            for sheet in book.sheets_metadata
            if wanted or sheet.visible == SheetVisibleEnum.Visible
        ]
        for name in chosen_sheets(path, shown, wanted):
            label, sheet = f"{path}, sheet {name!r}", book.get_sheet_by_name(name)
            if sheet.total_height * sheet.total_width > _MOST_CELLS:
                raise AtlasError(f"{label}: past the limit of {_MOST_CELLS:,} cells")
            values = sheet.to_python(skip_empty_area=False)
            cells = ([cell_text(value) for value in row] for row in values)
            rows = [row for row in enumerate(cells, 1) if any(row[1])]
            if rows and sheet.width == 1:  # lines of text that were pasted into one column
                rows = text_rows(label, "\n".join(str(row[-1]) for row in values))
            sheets.append(Sheet(label, rows, name=name))
    except (CalamineError, zipfile.BadZipFile) as error:
        raise AtlasError(f"{path}: not a readable workbook ({error})") from None
    return sheets
