"""Numbers and coordinates as people write them. A bad cell raises ValueError with its cause."""

import math
import re
from collections.abc import Iterable

from atlas.errors import how_to_set
from atlas.strings import latin_digits

_MISSING = re.compile(r"[-–—*./?]*|#?n/?a|n\.a\.|nan|null|none", re.I)
_FILL = re.compile(r"-9{2,}(\.9+|\.0)?|9{4,}(\.9+|\.0)?|999\.9+")
_THOUSANDS_OR_DECIMAL = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(?:([.,])\d{3})(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
_DEGREES = re.compile(
    r"(?P<sign>[+-]?)\s*(?P<d>\d+(?:\.\d+)?)\s*(?:[°º˚:d]|deg|درجه|\s|$)\s*"
    r"(?:(?P<m>\d+(?:\.\d+)?)\s*(?:['′’´:]|دقیقه|\s|$)\s*)?"
    r"(?:(?P<s>\d+(?:\.\d+)?)\s*(?:[\"″”]|''|′′|’’|ثانیه)?)?"
)
_HEMISPHERES = {
    "lat": {"north": 1, "south": -1, "n": 1, "s": -1, "شمالی": 1, "جنوبی": -1},
    "lon": {"east": 1, "west": -1, "e": 1, "w": -1, "شرقی": 1, "غربی": -1},
}


class Exact(str):
    """A number from a typed source, such as a workbook: its point is a decimal point."""


def is_missing(cell: str) -> bool:
    return bool(_MISSING.fullmatch(cell))


def is_fill(value: float) -> bool:
    """Whether a value is a code for "missing", such as −999."""
    return (value <= -99 or value >= 999.9) and bool(_FILL.fullmatch(str(value)))


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark of a set of cells, if those that can be read only one way agree."""
    marks = set()
    for cell in cells:
        text = latin_digits(cell)
        if isinstance(cell, Exact) or _THOUSANDS_OR_DECIMAL.fullmatch(text):
            continue
        if found := re.fullmatch(r"[+-]?[\d ]*([.,])\d+", text):
            marks.add(found[1])
    return marks.pop() if len(marks) == 1 else None


def number(cell: str, decimal: str | None = ".") -> float:
    """A number with any digits and marks; ``decimal`` settles forms like ``1,234``.

    >>> number("۱۲٫۵"), number("12,5"), number("1,234", "."), number("1,234", ",")
    (12.5, 12.5, 1234.0, 1.234)
    """
    text = cell if isinstance(cell, Exact) else _plain_number(cell, decimal)
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not math.isfinite(value) or "_" in text:
        raise ValueError(f"{cell!r} is not a number")
    return value


def clock_hours(cell: str) -> float | None:
    """A duration written like 08:30."""
    found = re.fullmatch(r"(\d+):([0-5]\d)(?::([0-5]\d))?", latin_digits(cell))
    return int(found[1]) + int(found[2]) / 60 + int(found[3] or 0) / 3600 if found else None


def _plain_number(cell: str, decimal: str | None) -> str:
    text = latin_digits(cell).removeprefix("'")
    text = re.sub(r"(?<=\d)[ '’٬](?=\d{3}(?!\d))", "", text).replace("،", ",")
    if _THOUSANDS_OR_DECIMAL.fullmatch(text):
        mark = text[-4]
        if decimal is None and mark == ",":
            raise ValueError(
                f"the comma in {cell!r} may mark decimals or thousands; name the decimal mark "
                f"with {how_to_set('decimal', ',')}"
            )
        if mark != (decimal or "."):
            return text.replace(mark, "")
    elif grouped := _GROUPED.fullmatch(text):
        text = text.replace(grouped[1], "")
    # Persian typists write the decimal sign as a slash.
    return re.sub("[,٫/]", ".", text)


def coordinate(cell: str, axis: str) -> float:
    """Decimal degrees for the axis ``lat`` or ``lon``.

    >>> round(coordinate("32°37′N", "lat"), 4), coordinate("W 3,5", "lon")
    (32.6167, -3.5)
    """
    text = re.sub("[,٫/]", ".", latin_digits(cell).lower().removeprefix("'"))
    if re.fullmatch(r"[+-]?\d*\.?\d+(e[+-]?\d+)?", text):
        return number(Exact(text))
    side = 0
    for named_axis, words in _HEMISPHERES.items():
        for word, sign in words.items():
            if not side and word in (re.findall(r"^[^\W\d]+|[^\W\dº]+$", text)):
                if named_axis != axis:
                    raise ValueError(
                        f"{cell!r} belongs to the other axis: latitude and longitude look swapped"
                    )
                side, text = sign, text.removeprefix(word).removesuffix(word).strip()
    parts = _DEGREES.fullmatch(text)
    if not parts or (parts["sign"] == "-" and side > 0) or (parts["m"] and "." in parts["d"]):
        raise ValueError(f"{cell!r} is not a coordinate like 32.617 or 32°37′N")
    minutes, seconds = float(parts["m"] or 0), float(parts["s"] or 0)
    if minutes >= 60 or seconds >= 60:
        raise ValueError(f"{cell!r} has 60 or more minutes or seconds")
    degrees = float(parts["d"]) + minutes / 60 + seconds / 3600
    return -degrees if parts["sign"] == "-" or side < 0 else degrees
