"""Numbers and coordinates as people write them. A bad cell raises ValueError with its cause."""

import math
import re
from collections.abc import Iterable

from atlas.errors import how_to_set
from atlas.strings import latin_digits

_PLAIN = re.compile(r"-?[0-9]+(?:\.[0-9]+)?")
_MISSING = re.compile(r"[-–—*./?]*|#?n/?a|n\.[ad]\.|nan|null|none|missing|#div/0!|#value!", re.I)
_FILL = re.compile(r"-9{2,}(\.9+|\.0)?|9{4,}(\.9+|\.0)?|999\.9+")
_THOUSANDS_OR_DECIMAL = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(?:([.,])\d{3})(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
_DURATION = re.compile(r"(?:(\d+) days?,? )?(\d+)(?::| ?h ?)([0-5]\d)(?::([0-5]\d)| ?m(?:in)?)?")
_NUMBER_LIKE = re.compile(r"'?[+-]?[.,]?\d[\d.,:٫٬' ]*(e[+-]?\d+)?[*#]?", re.I)
_DEGREES = re.compile(
    r"(?P<sign>[+-]?)\s*(?P<d>\d+(?:\.\d+)?)\s*(?:deg(?:rees?)?\.?|[°º˚:d-]|درجه|\s|$)\s*"
    r"(?:(?P<m>\d+(?:\.\d+)?)\s*(?:min(?:utes?)?\.?|['′’´:-]|دقیقه|\s|$)\s*)?"
    r"(?:(?P<s>\d+(?:\.\d+)?)\s*(?:[\"″”]|''|′′|’’|sec|ثانیه)?)?"
)
# A lone O is left out: it is east in German and west in Spanish.
HEMISPHERES = {
    "lat": dict.fromkeys(
        ["n", "north", "nord", "norte", "noord", "kuzey", "شمالی", "شمال", "شمالا"], 1
    )
    | dict.fromkeys(
        ["s", "south", "sud", "süd", "sur", "sul", "zuid", "güney", "جنوبی", "جنوب", "جنوبا"], -1
    ),
    "lon": dict.fromkeys(
        ["e", "east", "est", "este", "leste", "ost", "oost", "doğu", "شرقی", "شرق", "شرقا"], 1
    )
    | dict.fromkeys(["w", "west", "ouest", "oeste", "ovest", "batı", "غربی", "غرب", "غربا"], -1),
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
        text = cell if cell.isascii() else latin_digits(cell)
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
    is_plain = isinstance(cell, Exact) or (decimal != "," and _PLAIN.fullmatch(cell))
    text = cell if is_plain else _plain_number(cell, decimal)
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not math.isfinite(value) or "_" in text:
        raise ValueError(f"{cell!r} is not a number")
    return value


def clock_hours(cell: str) -> float | None:
    """The hours in a duration like 08:30, 8h30 or, as pandas writes it, 1 days 02:00:00."""
    found = _DURATION.fullmatch(latin_digits(cell))
    if not found:
        return None
    days, hours, minutes, seconds = (int(part or 0) for part in found.groups())
    return 24 * days + hours + minutes / 60 + seconds / 3600


def is_number(cell: str) -> bool:
    """Whether a cell looks like a number or a duration, in any locale."""
    return bool(_NUMBER_LIKE.fullmatch(latin_digits(cell)))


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


def coordinate(cell: str, axis: str, label: str = "") -> float:
    """Decimal degrees for the axis ``lat`` or ``lon``, from a cell, a title or a flag.

    ``label`` is the header over the cell, which may name the side, as ``Lon (°W)`` does.

    >>> round(coordinate("32°37′N", "lat"), 4), coordinate("W 3,5", "lon")
    (32.6167, -3.5)
    """
    words = re.findall(r"[^\W\d_º]+", label.lower())
    sides = {HEMISPHERES[axis][word] for word in words if word in HEMISPHERES[axis]}
    degrees = _signed_degrees(cell, axis)
    # "Lon (west negative)" tells how signs are used, not which side this is.
    is_convention = re.search(r"(?i)neg|minus|[(\[,] ?[-−]", label)
    return -abs(degrees) if sides == {-1} and not is_convention else degrees


def _signed_degrees(cell: str, axis: str) -> float:
    text = re.sub("[,٫/]", ".", latin_digits(cell).lower().removeprefix("'"))
    if re.fullmatch(r"[+-]?\d*\.?\d+(e[+-]?\d+)?", text):
        return number(Exact(text))
    side = 0
    for named_axis, words in HEMISPHERES.items():
        for word, sign in words.items():
            if not side and word in (re.findall(r"^[^\W\d]+|[^\W\dº]+$", text)):
                if named_axis != axis:
                    raise ValueError(
                        f"{cell!r} belongs to the other axis: latitude and longitude look swapped"
                    )
                side, text = sign, text.removeprefix(word).removesuffix(word).strip()
    if side and (packed := re.fullmatch(r"(\d{2,3}?)(\d\d)(\d\d)?", text)):  # 3154N
        text = " ".join(filter(None, packed.groups()))
    parts = _DEGREES.fullmatch(text)
    if not parts or (parts["sign"] == "-" and side > 0) or (parts["m"] and "." in parts["d"]):
        raise ValueError(f"{cell!r} is not a coordinate like 32.617 or 32°37′N")
    minutes, seconds = float(parts["m"] or 0), float(parts["s"] or 0)
    if minutes >= 60 or seconds >= 60:
        raise ValueError(f"{cell!r} has 60 or more minutes or seconds")
    degrees = float(parts["d"]) + minutes / 60 + seconds / 3600
    return -degrees if parts["sign"] == "-" or side < 0 else degrees
