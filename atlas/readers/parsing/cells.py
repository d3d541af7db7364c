"""Stage 1, bytes to cells: delimited text, tables set out with spaces, and workbooks."""

import csv
import io
import re
import zipfile
import zlib
from itertools import pairwise
from pathlib import Path
from statistics import median
from xml.etree.ElementTree import ParseError

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetVisibleEnum

from atlas.errors import AtlasError
from atlas.limits import MAX_COLUMNS
from atlas.readers.parsing.headers import classify, header_index, header_score
from atlas.readers.parsing.numerals import is_missing, is_number
from atlas.readers.parsing.sheets import (
    HEADER_SEARCH_ROWS,
    Originals,
    Sheet,
    SheetRow,
    cell_text,
    chosen_sheets,
)
from atlas.readers.parsing.stray_cells import MOST_CELLS, without_far_cells, without_strays
from atlas.strings import tidy, unguarded

_DELIMITERS = ",;\t|،؛"
_QUOTED_LINE = re.compile(r'^"((?:[^"\n]|"")*)"[,;\t ]*$', re.M)
# Excel's line that names the delimiter, and the fences of a pasted block.
_NO_DATA = re.compile(r'^(?:"?sep=."?|```\w*)$', re.M)
_SEPARATING_COMMA = re.compile(r"\D,|,\D|,\S*,")
_UNTIDY = re.compile(r"^ | $|  | \||\| |'")

_TOKEN = re.compile(r'"[^"]*"|\S+')
_RULE = re.compile(r"[-=_+| ]*")

_ZIP_START, _XLS_START = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_DAMAGE = CalamineError, zipfile.BadZipFile, zlib.error, ParseError, KeyError, NotImplementedError


def text_sheet(label: str, text: str, name: str = "") -> Sheet:
    """The table in a text, which keeps the cells that it tidies as they stood."""
    originals: Originals = {}
    return Sheet(label, text_rows(label, text, originals), name=name, originals=originals.copy)


def text_rows(label: str, text: str, originals: Originals | None = None) -> list[SheetRow]:
    """The delimiter is the one under which an early line looks most like a header."""
    originals = {} if originals is None else originals
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    text = _NO_DATA.sub("", text)
    early = _early_lines(text)
    if _is_list_of_names(early):
        lines = list(enumerate((_QUOTED_LINE.sub(r"\1", line) for line in text.split("\n")), 1))
        originals.update((number, [line]) for number, line in lines)
        return [(number, [name]) for number, line in lines if (name := tidy(line))]
    # A spreadsheet that took each line for one cell has saved it in quotation marks.
    quoted = (_QUOTED_LINE.fullmatch(line) for line in early)
    if sum(bool(line and re.search(r"[,;\t ]", line[1])) for line in quoted) > len(early) / 2:
        text = _QUOTED_LINE.sub(lambda line: line[1].replace('""', '"'), text)
        early = _early_lines(text)

    def likeness(delimiter: str) -> tuple[int, float]:
        """The best header's score, and the width of the rows there."""
        rows = [cells for line in early for _, cells in _split(label, line, delimiter, {})]
        scores = list(map(header_score, rows)) or [0]
        at = scores.index(max(scores)) if max(scores) else len(rows) // 2
        widths = [len(cells) for cells in rows[at:]] or [0]
        # Notes may outnumber the rows of a short table, but they do have spaces.
        return max(scores), max(median(widths), 0 if delimiter == " " else median(widths[:3]))

    scores = {mark: likeness(mark) for mark in _DELIMITERS if any(mark in line for line in early)}
    delimiter = max(scores, key=lambda mark: (scores[mark][1] > 1, scores[mark]), default=",")
    score, width = scores.get(delimiter, (0, 1))
    if width <= 1 or (score < 2 and delimiter == "," and not _SEPARATING_COMMA.search(early[-1])):
        spaced_score, spaced_width = likeness(" ")
        if spaced_width > 1 and spaced_score >= (1 if width <= 1 else 2):
            return spaced_rows(text.split("\n"))
    return _split(label, text, delimiter, originals)


def _is_list_of_names(early: list[str]) -> bool:
    """One column, under a header like "town". Its commas and spaces part nothing."""
    if not early or not re.fullmatch(r"[\w ]+", first := early[0].strip('" ')):
        return False
    if classify(first).role != "name":
        return False
    figures = max(len(re.findall(r"\d+", line)) for line in early)
    scores = (header_score(re.split(rf"[{_DELIMITERS}\s]+", line)) for line in early[1:])
    return not figures or (figures <= 8 and max(scores, default=0) < 2)  # else it titles a table


def _early_lines(text: str) -> list[str]:
    lines = text.split("\n", HEADER_SEARCH_ROWS)[:HEADER_SEARCH_ROWS]
    return [line[:MAX_COLUMNS] for line in lines if line.strip()]


def _split(label: str, text: str, delimiter: str, originals: Originals) -> list[SheetRow]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows: list[SheetRow] = []
    number = 1
    try:
        for cells in reader:
            if len(cells) > MAX_COLUMNS and any(cells[MAX_COLUMNS:]):
                raise AtlasError(
                    f"{label}, row {number}: past the limit of {MAX_COLUMNS:,} columns"
                )
            del cells[MAX_COLUMNS:]
            if reader.line_num > number and any(
                "\n" in cell and cell.count(delimiter) > 3 for cell in cells
            ):
                raise csv.Error
            line = "|".join(cells)
            # Most rows of a long record need no tidying, and this test is far quicker.
            is_plain = line.isascii() and line.isprintable()
            if not is_plain or ((" " in line or "'" in line) and _UNTIDY.search(line)):
                originals[number] = cells
                cells = [unguarded(tidy(cell)) for cell in cells]
            if any(cells):
                rows.append((number, cells))
            number = reader.line_num + 1
    except csv.Error:
        cause = "a quotation mark opens a cell that does not end"
        if '"' not in text:
            cause = f"a cell is past the limit of {csv.field_size_limit():,} characters"
        raise AtlasError(f"{label}, row {number}: {cause}") from None
    return rows


def _words(line: str) -> list[str]:
    """Words, each with any brackets that follow it, as in ``GHI (MJ/m2 day)``."""
    found = re.findall(r'"[^"]*"|\S+(?:\s[(\[][^)\]]*[)\]])?', line)
    return [tidy(token.strip('"')) for token in found]


def spaced_rows(lines: list[str]) -> list[SheetRow]:
    """Title lines and notes stay whole. The rest is cut at its gutters, else at every space."""
    numbered = [(n, line.expandtabs()) for n, line in enumerate(lines, 1)]
    numbered = [(n, line) for n, line in numbered if not _RULE.fullmatch(line)]
    at = header_index([(n, _words(line)) for n, line in numbered[:HEADER_SEARCH_ROWS]]) or 0
    title, table = numbered[:at], numbered[at:]
    table[0] = table[0][0], re.sub(r"^(\s*)#", r"\1 ", table[0][1])
    end = len(table)
    while end > 2 and _is_prose(table[end - 1][1]):
        end -= 1
    table, notes = table[:end], table[end:]

    rows = [(n, _words(line)) for n, line in table]
    if len({len(cells) for _, cells in rows}) > 1:
        rows = (
            _with_whole_stamps(rows) or _cut_at_gutters(table) or _cut_at_wide_spaces(table) or rows
        )
    return [(n, [tidy(line)]) for n, line in title] + rows + [(n, [tidy(t)]) for n, t in notes]


def _is_prose(line: str) -> bool:
    tokens = _TOKEN.findall(line)
    data = sum(is_number(token) or is_missing(token) for token in tokens)
    return data < len(tokens) / 2 and "  " not in line.strip() and (len(tokens) > 3 or not data)


def _with_whole_stamps(rows: list[SheetRow]) -> list[SheetRow] | None:
    """A date and a time of day under one header are one cell."""
    width, last = len(rows[0][1]), rows[-1][1]
    at = next((i for i, cell in enumerate(last) if i and re.match(r"\d\d?:\d\d", cell)), 0)
    if not at or {len(cells) for _, cells in rows[1:]} != {width + 1}:
        return None
    joined = [(n, [*c[: at - 1], f"{c[at - 1]} {c[at]}", *c[at + 1 :]]) for n, c in rows[1:]]
    return [rows[0], *joined]


def _cut_at_gutters(table: list[tuple[int, str]]) -> list[SheetRow] | None:
    """Columns are the stretches where some line has ink. None if the lines are not aligned."""
    ink = bytearray(max(len(line) for _, line in table))
    for _, line in table[:: 1 + len(table) // 5000]:
        for token in _TOKEN.finditer(line):
            ink[token.start() : token.end()] = b"x" * len(token[0])
    header, starts = table[0][1], [0]
    for run in list(re.finditer(b"x+", ink))[1:]:
        start, end = run.span()
        # The second word of a name has no header, and that of a header has no values.
        is_next_word = header[start - 2 : start + 1].count(" ") == 1 and not any(
            line[start:end].strip() for _, line in table[1:]
        )
        if header[start:end].strip() and not is_next_word:
            starts.append(start)
    edges = list(pairwise([*starts, len(ink)]))
    rows = [(n, [tidy(line[a:b]).strip('"') for a, b in edges]) for n, line in table]
    is_crowded = any(sum(map(is_number, c.split())) > 1 for _, row in rows[1:50] for c in row)
    return None if is_crowded or len(edges) < 2 else rows


def _cut_at_wide_spaces(table: list[tuple[int, str]]) -> list[SheetRow] | None:
    rows = [(n, [tidy(cell) for cell in re.split(r"\s{2,}", line.strip())]) for n, line in table]
    widths = {len(cells) for _, cells in rows}
    return rows if len(widths) == 1 and widths != {1} else None


def is_workbook(path: Path, data: bytes) -> bool:
    """By content, since loggers save text under the name .xls."""
    is_named = path.suffix.lower() in (".xlsx", ".xlsm", ".xlsb", ".ods")
    return is_named or data.startswith((_ZIP_START, _XLS_START))


def workbook_sheets(path: Path, data: bytes, wanted: str | None) -> list[Sheet]:
    """The sheet ``wanted``, else all that are not hidden."""
    sheets = []
    try:
        if data.startswith(_ZIP_START):
            data = without_strays(path, data, wanted)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        shown = [
            sheet.name
            for sheet in book.sheets_metadata
            if wanted or sheet.visible == SheetVisibleEnum.Visible
        ]
        for name in chosen_sheets(path, shown, wanted):
            label, sheet = f"{path}, sheet {name!r}", book.get_sheet_by_name(name)
            if sheet.total_height * sheet.total_width > MOST_CELLS:
                raise AtlasError(f"{label}: past the limit of {MOST_CELLS:,} cells")
            sheets.append(_workbook_sheet(label, sheet))
    except _DAMAGE as error:
        raise AtlasError(f"{path}: not a readable workbook ({error})") from None
    return sheets


def _workbook_sheet(label: str, sheet: CalamineSheet) -> Sheet:
    if not sheet.start:
        return Sheet(label, [], name=sheet.name)
    indent: list[object] = [""] * sheet.start[1]
    values = [
        (number, [*indent, *row])
        for number, row in enumerate(sheet.iter_rows(), 1)
        if row.count("") < len(row)
    ]
    without_far_cells(label, values)
    filled = {i for _, row in values for i, value in enumerate(row) if value != ""}
    if len(filled) == 1:  # lines of text that were pasted into one column
        lines = {number: str(row[max(filled)]) for number, row in values}
        text = "\n".join(lines.get(n + 1, "") for n in range(max(lines)))
        return text_sheet(label, text, sheet.name)
    width = max(filled, default=0) + 1
    rows = ((number, [cell_text(value) for value in row[:width]]) for number, row in values)

    def originals() -> Originals:
        return {number: list(map(_whole_if_so, row[:width])) for number, row in values}

    filled_rows = [row for row in rows if any(row[1])]
    return Sheet(label, filled_rows, name=sheet.name, originals=originals, has_types=True)


def _whole_if_so(value: object) -> object:
    """A workbook stores 101 as 101.0."""
    is_whole = isinstance(value, float) and value.is_integer() and abs(value) < 2**53
    return int(value) if isinstance(value, float) and is_whole else value
