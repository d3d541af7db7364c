"""Text to rows: finds the delimiter, or the columns of a table set out with spaces."""

import csv
import io
import re
from statistics import median

from atlas.errors import AtlasError
from atlas.readers.parsing.fixed_width import spaced_rows
from atlas.readers.parsing.headers import header_score
from atlas.readers.parsing.sheets import HEADER_SEARCH_ROWS, SheetRow
from atlas.strings import tidy, unguarded

_DELIMITERS = ",;\t|،؛"
_QUOTED_LINE = re.compile(r'^"((?:[^"\n]|"")*)"[,;\t ]*$', re.M)
# Excel's line that names the delimiter, and the fences of a pasted block.
_NO_DATA = re.compile(r'^(?:"?sep=."?|```\w*)$', re.M)
_SEPARATING_COMMA = re.compile(r"\D,|,\D|,\S*,")
_UNTIDY = re.compile(r"^ | $|  | \||\| |'")


def text_rows(label: str, text: str) -> list[SheetRow]:
    """The delimiter is the one under which an early line looks most like a header."""
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    text = _NO_DATA.sub("", text)
    early = _early_lines(text)
    # A spreadsheet that took each line for one cell has saved it in quotation marks.
    quoted = (_QUOTED_LINE.fullmatch(line) for line in early)
    if sum(bool(line and re.search(r"[,;\t ]", line[1])) for line in quoted) > len(early) / 2:
        text = _QUOTED_LINE.sub(lambda line: line[1].replace('""', '"'), text)
        early = _early_lines(text)

    def likeness(delimiter: str) -> tuple[int, float]:
        """The best header's score, and the width of the rows there."""
        rows = [cells for line in early for _, cells in _split(label, line, delimiter)]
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
    return _split(label, text, delimiter)


def _early_lines(text: str) -> list[str]:
    lines = text.split("\n", HEADER_SEARCH_ROWS)[:HEADER_SEARCH_ROWS]
    return [line[:20_000] for line in lines if line.strip()]


def _split(label: str, text: str, delimiter: str) -> list[SheetRow]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows: list[SheetRow] = []
    number = 1
    try:
        for cells in reader:
            if reader.line_num > number and any(
                "\n" in cell and cell.count(delimiter) > 3 for cell in cells
            ):
                raise csv.Error
            line = "|".join(cells)
            # Most rows of a long record need no tidying, and this test is far quicker.
            is_plain = line.isascii() and line.isprintable()
            if not is_plain or ((" " in line or "'" in line) and _UNTIDY.search(line)):
                cells = [unguarded(tidy(cell)) for cell in cells]
            if any(cells):
                rows.append((number, cells))
            number = reader.line_num + 1
    except csv.Error:
        raise AtlasError(
            f"{label}, row {number}: a quotation mark opens a cell that does not end"
        ) from None
    return rows
