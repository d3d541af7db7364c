"""Text as people type it, and as files must hold it so that it stays text."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import Any

# One row of a table, by column name.
Record = dict[str, Any]

_DIGITS = str.maketrans("۰۱۲۳۴۵۶۷۸۹٠١٢٣٤٥٦٧٨٩０１２３４５６７８９．−–", "0123456789" * 3 + ".--")
_PERSIAN_LETTERS = str.maketrans("يىك", "ییک")
_INVISIBLE = re.compile(
    "[\x00-\x08\x0e-\x1f\x7f\u200b\u200e\u200f\u202a-\u202e\u2066-\u2069\ufeff\ufffe\uffff]"
)
_FORMULA_STARTS = ("=", "+", "-", "@")


def tidy(text: str) -> str:
    """Without stray spaces or invisible marks, and with Persian letters for their Arabic twins."""
    if text.isascii() and text.isprintable():
        return " ".join(text.split())
    text = _INVISIBLE.sub("", unicodedata.normalize("NFC", text))
    return " ".join(text.translate(_PERSIAN_LETTERS).split())


def latin_digits(text: str) -> str:
    return text.translate(_DIGITS)


def name_key(name: str) -> str:
    """What two spellings of a name share: no case, accents, spaces or punctuation.

    >>> name_key("Bandar-Abbas ") == name_key("bandar abbas")
    True
    """
    if name.isascii():
        return "".join(filter(str.isalnum, name.lower())) or name
    decomposed = unicodedata.normalize("NFKD", latin_digits(tidy(name)).casefold())
    decomposed = decomposed.replace("ı", "i").replace("ł", "l")  # these do not decompose
    return "".join(letter for letter in decomposed if letter.isalnum()) or name


def unguarded(cell: str) -> str:
    """Undo the apostrophe that :func:`csv_text` puts before a would-be formula."""
    return cell[1:] if cell.startswith("'") and cell[1:].startswith(_FORMULA_STARTS) else cell


def csv_text(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """CSV in which no text can run as a spreadsheet formula. None and NaN are empty cells."""

    def cell(value: object) -> object:
        if isinstance(value, str) and value.startswith(_FORMULA_STARTS):
            return "'" + value
        return "" if value != value else value

    out = io.StringIO()
    csv.writer(out, lineterminator="\n").writerows(map(cell, row) for row in [header, *rows])
    return out.getvalue()


def records_csv(records: Sequence[dict[str, object]]) -> str:
    """:func:`csv_text` of rows given as dicts, with every key that any of them has."""
    header = list(dict.fromkeys(key for record in records for key in record))
    return csv_text(header, ([record.get(key) for key in header] for record in records))


def rounded(value: float, digits: int) -> float:
    """A plain float that never prints as −0.0."""
    return round(float(value), digits) + 0.0


def text_table(header: Sequence[str], rows: Iterable[Sequence[str]], text_columns: int = 1) -> str:
    """Aligned columns for a terminal: text to the left, then numbers to the right."""
    lines = [list(header), *map(list, rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * width for width in widths])

    def aligned(cells: list[str]) -> str:
        sized = enumerate(zip(cells, widths, strict=True))
        return "  ".join(c.ljust(w) if i < text_columns else c.rjust(w) for i, (c, w) in sized)

    return "\n".join(aligned(cells).rstrip() for cells in lines)
