"""Periods and schedules: named sets of days in a 365-day year, in two calendars."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Literal

import numpy as np

from atlas.arrays import Array
from atlas.errors import AtlasError
from atlas.solar.geometry import DAYS_IN_MONTH, MONTH_OF_DAY

Calendar = Literal["gregorian", "solar-hijri"]

MONTH_NAMES: dict[str, list[str]] = {
    "gregorian": [
        "January", "February", "March", "April", "May", "June",
        "July", "August", "September", "October", "November", "December",
    ],
    "solar-hijri": [
        "Farvardin", "Ordibehesht", "Khordad", "Tir", "Mordad", "Shahrivar",
        "Mehr", "Aban", "Azar", "Dey", "Bahman", "Esfand",
    ],
}  # fmt: skip
MONTH_KEYS = [f"{month:02d}" for month in range(1, 13)]
MONTH_LENGTHS = {"gregorian": DAYS_IN_MONTH, "solar-hijri": np.array([31] * 6 + [30] * 5 + [29])}
# 1 Farvardin is taken as 21 March; in some years it is the 20th.
_NEW_YEAR = {"gregorian": 1, "solar-hijri": 80}
_FIRST_WINTER_MONTH = {"gregorian": 0, "solar-hijri": 9}
SEASONS = ("winter", "spring", "summer", "autumn")
HALF_YEARS = ("cold", "warm")


@dataclass(frozen=True)
class Period:
    """Days of the year (1 January is 1) that share one tilt, in the order they pass."""

    name: str
    days: tuple[int, ...]

    @cached_property
    def days_per_month(self) -> Array:
        """How many of the days fall in each Gregorian month."""
        return np.bincount(MONTH_OF_DAY[np.array(self.days) - 1], minlength=12)

    @cached_property
    def month_shares(self) -> tuple[Array, Array]:
        """The Gregorian months that it touches, from 0, and each one's share of its days."""
        touched = np.flatnonzero(self.days_per_month)
        return touched, self.days_per_month[touched] / len(self.days)

    @cached_property
    def is_whole_months(self) -> bool:
        counts = self.days_per_month
        return bool(np.all((counts == 0) | (counts == DAYS_IN_MONTH)))

    def within(self, other: "Period") -> "Period":
        """The days that both have, under the other's name."""
        own = set(self.days)
        if own.issuperset(other.days):
            return other
        return Period(other.name, tuple(day for day in other.days if day in own))


@dataclass(frozen=True)
class Schedule:
    """Periods that do not overlap. They need not cover the year."""

    name: str
    periods: tuple[Period, ...]

    @cached_property
    def span(self) -> Period:
        span = join(self.name, self.periods)
        return YEAR if len(span.days) == 365 else span

    @cached_property
    def weights(self) -> Array:
        """Each period's share of the schedule's days."""
        return np.array([len(period.days) for period in self.periods]) / len(self.span.days)


def join(name: str, periods: Iterable[Period]) -> Period:
    return Period(name, tuple(day for period in periods for day in period.days))


def run_of_days(name: str, first: int, count: int) -> Period:
    """``count`` days from day ``first``, through the new year if need be."""
    return Period(name, tuple((first - 1 + offset) % 365 + 1 for offset in range(count)))


@cache
def months(calendar: Calendar = "gregorian") -> tuple[Period, ...]:
    lengths = MONTH_LENGTHS[calendar]
    firsts = _NEW_YEAR[calendar] + np.cumsum(lengths) - lengths
    return tuple(map(run_of_days, MONTH_KEYS, firsts.tolist(), lengths.tolist()))


YEAR = run_of_days("annual", 1, 365)
ZERO_TILT = Schedule("zero_tilt", (YEAR,))  # what gains are measured against


def standard_schedule(name: str, calendar: Calendar, southern: bool = False) -> Schedule:
    """``daily``, ``monthly``, ``seasonal``, ``half_yearly`` or ``yearly``.

    As in the papers, the northern winter is January to March and the cold half-year October to
    March. The south's are six months later.
    """
    winter = _FIRST_WINTER_MONTH[calendar] + 6 * southern

    def split(names: Sequence[str], first: int) -> tuple[Period, ...]:
        size = 12 // len(names)
        ordered = [months(calendar)[(first + offset) % 12] for offset in range(12)]
        return tuple(join(n, ordered[i * size : (i + 1) * size]) for i, n in enumerate(names))

    match name:
        case "daily":
            return Schedule(name, tuple(Period(f"day_{day:03d}", (day,)) for day in YEAR.days))
        case "monthly":
            return Schedule(name, months(calendar))
        case "seasonal":
            return Schedule(name, split(SEASONS, winter))
        case "half_yearly":
            return Schedule(name, split(HALF_YEARS, winter - 3))
        case "yearly":
            return Schedule(name, (YEAR,))
    raise KeyError(name)


def parse_period(name: str, spec: str | Sequence[int], calendar: Calendar) -> Period:
    """Month numbers, or a date range ``MM-DD..MM-DD`` with both ends included.

    >>> len(parse_period("heating", "11-15..03-15", "gregorian").days)
    121
    """
    if isinstance(spec, str) and re.fullmatch(r"\s*\d+(\s*,\s*\d+)*\s*", spec):
        spec = [int(month) for month in spec.split(",")]
    if not isinstance(spec, str):
        if not spec or len(set(spec)) < len(spec) or not all(1 <= month <= 12 for month in spec):
            raise AtlasError(f"period {name!r}: list months from 1 to 12, each once")
        return join(name, (months(calendar)[month - 1] for month in spec))
    match = re.fullmatch(r"\s*(\d\d?)-(\d\d?)\s*\.\.\s*(\d\d?)-(\d\d?)\s*", spec)
    if not match:
        raise AtlasError(
            f"period {name!r}: {spec!r} is neither month numbers nor a range like '11-15..03-15'"
        )
    numbers = [int(group) for group in match.groups()]
    ends = []
    for month, day in (numbers[:2], numbers[2:]):
        if not (1 <= month <= 12 and 1 <= day <= MONTH_LENGTHS[calendar][month - 1]):
            raise AtlasError(
                f"period {name!r}: a {calendar} year of 365 days has no month {month}, day {day}"
            )
        ends.append(months(calendar)[month - 1].days[day - 1])
    return run_of_days(name, ends[0], (ends[1] - ends[0]) % 365 + 1)


@cache
def date_of(day: int, calendar: Calendar) -> tuple[int, int]:
    """Month and day of the month, both from 1."""
    number, month = next((n, m) for n, m in enumerate(months(calendar), 1) if day in m.days)
    return number, month.days.index(day) + 1


def dates_of(period: Period, calendar: Calendar) -> str:
    """Each unbroken run of the period's days as ``MM-DD..MM-DD``, joined by spaces.

    >>> dates_of(months("solar-hijri")[0], "gregorian")
    '03-21..04-20'
    """
    if len(period.days) == 365:
        period = join(period.name, months(calendar))
    days = np.array(period.days)
    runs = np.split(days, np.flatnonzero(np.diff(days) % 365 != 1) + 1)
    ends = ((*date_of(int(run[0]), calendar), *date_of(int(run[-1]), calendar)) for run in runs)
    return " ".join("{:02d}-{:02d}..{:02d}-{:02d}".format(*numbers) for numbers in ends)
