"""Units as headers name them, and their factors to MJ/m² a day or hours a day."""

import re
import unicodedata
from typing import NamedTuple

from atlas.strings import latin_digits, tidy

_AREA = r"(?:\W*(?:per\s*)?(?:sq\.?\s*)?m\W{0,2}2|\W*(?:بر|در)\s*متر\s*مربع)"
_SQUARE_CM = r"(?:\W*(?:per\s*)?cm\W{0,2}2|\W*(?:بر|در)\s*سانتی\W*متر\s*مربع)"
# Tried in order; each factor gives MJ/m², or hours.
_BASES = {
    "kWh/m²": (rf"(?:kw\W?hr?|کیلو\W?وات\W?ساعت){_AREA}?", 3.6),
    "Wh/m²": (rf"(?:w\W?hr?|وات\W?ساعت){_AREA}?", 0.0036),
    "MJ/m²": (rf"(?:mj|مگا\W?ژول){_AREA}?", 1.0),
    "kJ/m²": (rf"kj{_AREA}?", 0.001),
    "J/cm²": (rf"(?:j|ژول){_SQUARE_CM}", 0.01),
    "J/m²": (rf"j{_AREA}", 1e-6),
    "cal/cm²": (rf"(?:cal|کالری){_SQUARE_CM}?|langleys?|ly", 0.04184),
    "W/m²": (rf"(?:w|وات){_AREA}", 0.0864),
    "hours": (r"hours?|hrs?|ساعات|ساعت", 1.0),
    "minutes": (r"minutes?|mins", 1 / 60),
    "seconds": (r"seconds|(?<=\()s(?=\))", 1 / 3600),
    "%": (r"%|percent|pct|درصد", 0.01),
}
_PERIODS = {
    "day": r"(?:/|per|در)\s*(?:day|d|روز)|(?<=\s)(?:day|d)(?:\W?1)?$|daily|روزانه",
    "month": r"(?:/|per|در)\s*(?:month|mon|mo|ماه)|(?<=\s)month(?:\W?1)?$",
}
ENERGY_UNITS = [name for name in _BASES if "m²" in name]
TIME_UNITS = ["hours", "minutes", "seconds"]


class Unit(NamedTuple):
    """``base`` and ``per`` are empty where the file does not say."""

    base: str = ""
    per: str = ""

    @property
    def factor(self) -> float:
        return _BASES[self.base][1] if self.base else 1.0

    def __str__(self) -> str:
        return self.base + (f" a {self.per.split()[-1]}" if self.per else "")

    def filled_from(self, other: "Unit") -> "Unit":
        return Unit(self.base or other.base, self.per or other.per)


def words_of(text: str) -> str:
    """Lower case, with plain digits, and spaces for underscores."""
    text = unicodedata.normalize("NFKC", tidy(text))
    return latin_digits(text).lower().replace("_", " ").strip()


def split_unit(text: str) -> tuple[Unit, str]:
    """The unit named in a text, and the text without it.

    >>> split_unit("GHI (kW-hr/m^2/day)")[0]
    Unit(base='kWh/m²', per='day')
    """
    text = words_of(text)

    def take(patterns: dict[str, str]) -> str:
        nonlocal text
        for name, pattern in patterns.items():
            start = "" if pattern.startswith(("(?:/", "%")) else r"(?<![^\W\d])"
            text, found = re.subn(rf"{start}(?:{pattern})(?![^\W\d])", " ", text)
            if found:
                return name
        return ""

    base = take({name: pattern for name, (pattern, _) in _BASES.items()})
    per = take(_PERIODS) if base else ""
    return Unit(base, "" if base == "W/m²" else per), text
