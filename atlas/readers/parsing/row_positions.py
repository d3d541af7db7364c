"""A row's coordinates and elevation, with what their headers and companion columns add."""

import re

from atlas.readers.parsing.cells import coordinate, is_missing, number
from atlas.readers.parsing.layout import Layout
from atlas.readers.units import words_of
from atlas.strings import latin_digits

_NEGATIVE_SIDE = {"lat": ("s", "south", "جنوبی"), "lon": ("w", "west", "غربی")}
_POSITIVE_SIDE = {"lat": ("n", "north", "شمالی"), "lon": ("e", "east", "شرقی")}
_METRES_IN = {"ft": 0.3048, "feet": 0.3048, "km": 1000.0, "کیلومتر": 1000.0}
_LAND_M = (-450, 8850)


def _header_words(layout: Layout, role: str) -> set[str]:
    return set(re.findall(r"[^\W\d]+", words_of(layout.header_of(role).replace("º", " "))))


def degrees_of(layout: Layout, cells: list[str], axis: str) -> float:
    """Also from columns of minutes, seconds or hemisphere, and headers like ``Lon (°W)``."""
    text, words = layout.cell(cells, axis), _header_words(layout, axis)
    if {"dd", "mm"} <= words:
        whole, minutes = [*re.split("[.,٫]", latin_digits(text), maxsplit=1), ""][:2]
        text = f"{whole} {minutes.ljust(2, '0')[:2]}.{minutes[2:] or 0}"
    companions = [layout.cell(cells, f"{axis}_{part}") for part in ("minutes", "seconds", "side")]
    value = coordinate(" ".join([text, *(c for c in companions if not is_missing(c))]), axis)
    is_negative = words & set(_NEGATIVE_SIDE[axis]) and not words & set(_POSITIVE_SIDE[axis])
    return -abs(value) if is_negative else value


def metres_of(layout: Layout, cell: str, decimal: str | None) -> float | None:
    """None for a code that records use for "unknown"."""
    value = number(cell.removesuffix("m") if cell.endswith("m") else cell, decimal or ".")
    words = _header_words(layout, "elevation")
    metres = value * next((size for unit, size in _METRES_IN.items() if unit in words), 1)
    if _LAND_M[0] <= metres <= _LAND_M[1] and value not in (-999, -999.9, 9999):
        return metres
    if layout.is_strict:
        raise ValueError(f"{cell} is no elevation on land; leave it empty to look it up")
    return None
