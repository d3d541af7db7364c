"""Month names and dates, Gregorian and Solar Hijri. A bad cell raises ValueError."""

import datetime
import re
from collections.abc import Iterable
from functools import cache

from atlas.errors import how_to_set
from atlas.solar.periods import MONTH_NAMES, Calendar
from atlas.strings import latin_digits, name_key

_OTHER_NAMES: dict[Calendar, str] = {
    "gregorian": "ژانویه فوریه مارس|مارچ آوریل|اپریل|آپریل مه|می ژوئن|جون ژوئیه|جولای "
    "اوت|آگوست|اگوست سپتامبر|sept اکتبر نوامبر دسامبر",
    "solar-hijri": "فروردین اردیبهشت خرداد تیر مرداد|امرداد|amordad شهریور مهر آبان آذر دی|dei "
    "بهمن اسفند",
}
_MONTHS = {
    name_key(spelling): (calendar, number)
    for calendar, others in _OTHER_NAMES.items()
    for number, (name, more) in enumerate(
        zip(MONTH_NAMES[calendar], others.split(), strict=True), 1
    )
    for spelling in (name, name[:3], *more.split("|"))
}
_TIME = re.compile(r"[t ]\s*\d\d?:\d\d.*$")
# (calendar, year, month, day); day 0 stands for the whole month, and year 0 for any year.
Date = tuple[Calendar, int, int, int]


class AmbiguousOrderError(ValueError):
    """A date like 01/02/2024, with nothing to show which number is the month."""


def month_of(word: str) -> tuple[Calendar, int] | None:
    """The calendar and number of a month's English or Persian name."""
    return _MONTHS.get(name_key(word).removesuffix("ماه"))


def calendar_of(year: int) -> Calendar:
    if 1250 <= year <= 1500:
        return "solar-hijri"
    if 1800 <= year <= 2200:
        return "gregorian"
    raise ValueError(f"{year} is neither a Gregorian nor a Solar Hijri year of four digits")


def make_date(calendar: Calendar, year: int, month: int, day: int | None) -> Date:
    """A checked date. Days become Gregorian; whole months stay in their calendar.

    >>> make_date("solar-hijri", 1403, 1, 15)
    ('gregorian', 2024, 4, 3)
    """
    if not 1 <= month <= 12:
        raise ValueError(f"there is no month {month}")
    if day is None:
        return calendar, year, month, 0
    try:
        if calendar == "gregorian":
            date = datetime.date(year or 2000, month, day)
        else:
            import jdatetime

            date = jdatetime.date(year or 1400, month, day).togregorian()
    except (ValueError, OverflowError):
        raise ValueError(f"month {month} of {year or 'the year'} has no day {day}") from None
    return "gregorian", date.year if year else 0, date.month, date.day


def date_from_day_of_year(year: int, day: int) -> Date:
    calendar = calendar_of(year)
    if 1 <= day <= 366:
        first, following = (
            datetime.date(*make_date(calendar, y, 1, 1)[1:]) for y in (year, year + 1)
        )
        date = first + datetime.timedelta(day - 1)
        if date < following:
            return "gregorian", date.year, date.month, date.day
    raise ValueError(f"{year} has no day {day}")


def _fields(cell: str) -> list[str]:
    text = _TIME.sub("", latin_digits(cell).lower())
    if re.fullmatch(r"\d{6}(\d\d)?", text):
        return [field for field in (text[:4], text[4:6], text[6:]) if field]
    return re.findall(r"\d+|[^\W\d_]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text))


def has_hours(cells: Iterable[str]) -> bool:
    """Whether some date comes with several times of day."""
    stamps = {cell.lower() for cell in cells if ":" in cell}
    return len({_TIME.sub("", stamp) for stamp in stamps}) < len(stamps)


def date_order(cells: Iterable[str]) -> str | None:
    """``dmy`` or ``mdy``, if some year-last date can be read only one way."""
    for fields in map(_fields, set(cells)):
        if len(fields) == 3 and all(map(str.isdecimal, fields)) and len(fields[2]) == 4:
            first, second = int(fields[0]), int(fields[1])
            if first > 12 >= second:
                return "dmy"
            if second > 12 >= first:
                return "mdy"
    return None


@cache
def parse_date(cell: str, order: str | None) -> Date:
    fields = _fields(cell)
    years = [field for field in fields if len(field) == 4 and field.isdecimal()]
    rest = [field for field in fields if field not in years]
    words = [field for field in rest if not field.isdecimal()]
    named = month_of(words[0]) if words else None
    if len(years) != 1 or len(rest) not in (1, 2) or len(words) != bool(named):
        raise ValueError(f"{cell!r} is not a date with a four-digit year, like 2024-04-03")
    year, numbers = int(years[0]), [int(field) for field in rest if field.isdecimal()]
    calendar = calendar_of(year)
    if named:
        if named[0] != calendar:
            raise ValueError(f"{cell!r} mixes the Gregorian and Solar Hijri calendars")
        numbers.insert(0, named[1])
    elif fields[0] != years[0] and len(set(numbers)) == 2:
        if order is None:
            raise AmbiguousOrderError(
                "no date in the column shows whether the day or the month comes first; "
                f"say so with {how_to_set('date_order', 'dmy')}"
            )
        numbers = numbers[::-1] if order == "dmy" else numbers
    return make_date(calendar, year, numbers[0], numbers[1] if len(numbers) > 1 else None)
