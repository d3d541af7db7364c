"""Stage 5, when each row was measured: its date and, in finer records, its time of day."""

import re
from functools import cache, cached_property

import numpy as np

from atlas.arrays import Array
from atlas.errors import AtlasError, how_to_set, note
from atlas.readers.observations import Clock
from atlas.readers.parsing.columns import ParsedTable
from atlas.readers.parsing.dates import (
    AmbiguousOrderError,
    Date,
    calendar_of,
    date_from_day_of_year,
    date_order,
    make_date,
    parse_date,
    split_stamp,
    time_of_day,
    with_century,
)
from atlas.readers.parsing.headers import Column
from atlas.readers.parsing.numerals import is_number, number
from atlas.readers.parsing.vocabulary import SERIAL_NAMES, SUMMARY_WORDS, month_of, word_keys
from atlas.solar.periods import Calendar
from atlas.strings import latin_digits

_ROMAN = SERIAL_NAMES[1]

TYPICAL_YEAR = 2001
_POSITIONS = {"start": 0.0, "middle": 0.5, "end": 1.0}
_DAY_ROLES = ("year", "month", "day", "doy")


class RowDates:
    """``stamps`` holds each cell of the date column, split into its date and its time."""

    def __init__(self, table: ParsedTable, problems: list[str]) -> None:
        self.table, self.problems = table, problems
        self.stamps = {cell: split_stamp(cell) for cell in set(table.column("date"))}
        days = {day for day, _ in self.stamps.values()}
        self._full = {day: with_century(day) for day in days}
        self.order = table.options.date_order or date_order(self._full.values())
        if any(day != full for day, full in self._full.items()):
            self._check_short_years()
        self.faulty_rows: list[str] = []
        self._role = ""  # the column last read, for messages

    @cached_property
    def says_end(self) -> bool:
        """Whether values are stamped at their ends, as Campbell's loggers do in TOA5 files."""
        table = self.table
        words = word_keys(f"{table.caption_of('date')} {table.caption_of('hour')}")
        is_toa5 = any(line.startswith("TOA5") for line in table.title.lines)
        given = table.options.stamps
        return given == "end" if given else is_toa5 or bool(words & {"end", "ending"})

    @cached_property
    def are_of_the_next_day(self) -> bool:
        """Whether daily or monthly values bear the date after theirs, as one of midnight does."""
        table = self.table
        if not self.says_end:
            return False
        times = {time for _, time in self.stamps.values()} | set(table.distinct("hour"))
        if hours := [int(found[0]) for time in times if (found := re.match(r"\d\d?(?=:)", time))]:
            return max(hours) < 12 and not any("pm" in time.lower() for time in times)
        days = {when[3] for _, cells in table.body if (when := self._quietly(cells))}
        # A month that is stamped with its own last day is where it belongs.
        return days == {1} or (
            table.options.stamps == "end" and min(days, default=0) in range(1, 28)
        )

    def _quietly(self, cells: list[str]) -> Date | None:
        try:
            return self._read(cells, Column())
        except ValueError:
            return None

    def reject(self, row: str, problem: str) -> None:
        self.faulty_rows.append(row)
        self.problems.append(problem)

    def _check_short_years(self) -> None:
        """In 19/01/02 the year stands first if the last numbers run through a month's days."""
        years = {int(full[-4:]) for day, full in self._full.items() if day != full}
        column = f"{self.table.label}, column {self.table.header_of('date')!r}"
        if set(range(1, 29)) <= {year % 100 for year in years} <= set(range(1, 32)):
            raise AtlasError(f"{column}: write the dates with four-digit years, like 2024-04-03")
        span = " to ".join(dict.fromkeys(map(str, (min(years), max(years)))))
        note(f"{column}: years of two digits are read as {span}")

    def of(self, cells: list[str], column: Column, row: str, is_empty: bool = False) -> Date | None:
        """None for a row that sums others, or whose date is a mistake, which is then noted.

        A table of days by months has cells for days that do not exist, and those may be empty.
        """
        try:
            return self._read(cells, column)
        except AtlasError:
            raise
        except ValueError as error:
            problem = f"{row}, column {self.table.header_of(self._role)!r}: {error}"
            if isinstance(error, AmbiguousOrderError):  # true of every row: say it once
                raise AtlasError(problem) from None
            words = word_keys(self.table.cell(cells, self._role))
            if not (words & SUMMARY_WORDS or (is_empty and self._role == "day")):
                self.reject(row, problem)
            return None

    def _cell(self, cells: list[str], role: str) -> str:
        self._role = role
        return self.table.cell(cells, role)

    def _whole(self, cells: list[str], role: str) -> int:
        # A water year such as 1399-1400 goes by its first year; only the months matter.
        value = number(re.sub(r"(?<=\d{4})[-/]\d+$", "", self._cell(cells, role)))
        if not value.is_integer():
            raise ValueError(f"{value:g} is not a whole number")
        return int(value)

    def _read(self, cells: list[str], column: Column) -> Date | None:
        roles = self.table.roles
        if "date" in roles and not column.month:
            return parse_date(self._full[self.stamps[self._cell(cells, "date")][0]], self.order)
        year = self._whole(cells, "year") if "year" in roles else 0
        of_year = calendar_of(year) if "year" in roles else None
        if "doy" in roles and not {"month", "day"} <= set(roles):
            date = date_from_day_of_year(year or 2001, self._whole(cells, "doy"))
            return date if year else (date[0], 0, *date[2:])
        named, month = column.calendar, column.month
        if not month:
            cell = self._cell(cells, "month").lower()
            if cell == "13" and self.table.sheet.source:
                return None
            roman = (None, _ROMAN.index(cell) + 1) if cell in _ROMAN else None
            named, month = month_of(cell) or roman or (None, self._whole(cells, "month"))
        if named and of_year and named != of_year:
            raise ValueError(f"{year} is a {of_year} year, but the month is {named}")
        calendar = named or of_year or self._calendar_of_numbers()
        day = self._whole(cells, "day") if "day" in roles and 1 <= month <= 12 else None
        return make_date(calendar, year, month, day)

    def _calendar_of_numbers(self) -> Calendar:
        table, given = self.table, self.table.options.calendar
        table.sheet.served.add("calendar")
        headers = " ".join(table.header[i] for i in [*table.roles.values(), *table.values])
        is_arabic = re.search(r"\bال\w{3}|ة", headers)
        if not given and re.search("[\u0621-\u064a]", headers) and not is_arabic:
            raise AtlasError(
                f"{table.label}: under Persian headers, month 1 may be January or Farvardin. "
                f"Use month names, or say which with {how_to_set('calendar', 'solar-hijri')}"
            )
        return given or "gregorian"


class RowTimes:
    def __init__(self, table: ParsedTable, dates: RowDates) -> None:
        self.table, self.dates = table, dates

    @cached_property
    def _days(self) -> list[object]:
        """For each row, something that is the same for all rows of its day."""
        table = self.table
        if "date" in table.roles:
            return [self.dates.stamps[cell][0] for cell in table.column("date")]
        return list(zip(*map(table.column, _DAY_ROLES), strict=True))

    @cached_property
    def _times(self) -> list[str]:
        """Each row's time of day, written like 13:30."""
        table = self.table
        stamped = [self.dates.stamps[cell][1] for cell in table.column("date")]
        if "hour" not in table.roles or len(set(stamped)) > 2:
            return stamped
        cells = list(zip(table.column("hour"), table.column("minute"), strict=True))
        hours = {hour: _plain(hour) for hour, _ in cells}
        most = max((value for value in hours.values() if value is not None), default=0)
        written = {(hour, m): _written(hour, hours[hour], m, most) for hour, m in set(cells)}
        return [written[pair] for pair in cells]

    def are_within_days(self) -> bool:
        """Whether the stations' days have several times each."""
        if len(set(self._times)) < 2:
            return False
        stations = zip(*map(self.table.column, ("name", "station_id", "lat", "lon")), strict=True)
        days = list(zip(self._days, stations, strict=True))
        return len(set(zip(days, self._times, strict=True))) > 1.5 * len(set(days))

    def read(self) -> tuple[Array, Array, Clock]:
        """Each row's date (NaT if it has none) and seconds since then, and how they are meant.

        Rows with no year are dated in year 0.
        """
        table = self.table
        if not {"date", "day", "doy"} & set(table.roles):
            raise AtlasError(
                f"{table.label}: the rows have hours but no days. Give each month's daily sum, "
                f"or name the days' column with {how_to_set('columns', 'date=HEADER')}"
            )
        dated: dict[object, np.datetime64] = {}
        for day, (number_, cells) in zip(self._days, table.body, strict=True):
            if day not in dated:
                date = self.dates.of(cells, Column(), table.row_name(number_))
                dated[day] = np.datetime64(
                    "{1:04d}-{2:02d}-{3:02d}".format(*date) if date and date[3] else "NaT", "D"
                )
        days = np.array([dated[day] for day in self._days], "datetime64[D]")
        seconds, offsets = self._seconds(np.isnat(days))
        clock, given = table.sheet.clock, table.options.utc_offset
        if stamps := table.options.stamps:
            clock = clock._replace(position=_POSITIONS[stamps], is_users_position=True)
        elif clock.position is None and self.dates.says_end:
            clock = clock._replace(position=_POSITIONS["end"])
        if np.isfinite(offsets).mean() > 0.5:
            offsets[np.isnan(offsets)] = np.nanmedian(offsets)
            # Counted from the usual offset, a stamp stays near the day that its row names.
            usual = float(np.median(offsets))
            seconds, clock = seconds - (offsets - usual), clock._replace(utc_offset=usual / 3600)
        elif given is not None:
            table.sheet.served.add("utc_offset")
            clock = clock._replace(utc_offset=given, is_users=True)
        elif clock.utc_offset is None:
            headers = f"{table.caption_of('date')} {table.caption_of('hour')}"
            clock = clock._replace(utc_offset=table.title.utc_offset(headers))
        days[np.isnan(seconds)] = np.datetime64("NaT")
        return days, np.nan_to_num(seconds).astype("timedelta64[s]"), clock

    def _seconds(self, is_skipped: Array) -> tuple[Array, Array]:
        header = self.table.header_of("hour" if "hour" in self.table.roles else "date")

        @cache
        def parsed(text: str) -> tuple[float, float] | ValueError:
            try:
                seconds, offset = time_of_day(text or "0:00")
            except ValueError as error:
                return error
            return seconds, np.nan if offset is None else offset

        found = list(map(parsed, self._times))
        for index, result in enumerate(found):
            if isinstance(result, ValueError):
                found[index] = np.nan, np.nan
                if not is_skipped[index]:
                    row = self.table.row_name(self.table.body[index][0])
                    self.dates.reject(row, f"{row}, column {header!r}: {result}")
        seconds, offsets = np.array(found, float).T
        return seconds, offsets


def _plain(cell: str) -> float | None:
    try:
        return number(cell) if is_number(cell) else None
    except ValueError:
        return None


def _written(cell: str, value: float | None, minute: str, most: float) -> str:
    """An hour column holds hours, hhmm, or shares of a day; its largest value, ``most``, tells."""
    if value is None:
        span = re.fullmatch(
            r"(\d\d?)(:\d\d)? ?- ?\d\d?(?(2):\d\d)", text := latin_digits(cell).lower()
        )
        packed = re.fullmatch(r"(\d\d)(\d\d) ?(utc|z)", text)
        if span:
            return f"{span[1]}{span[2] or ':00'}"
        return f"{packed[1]}:{packed[2]}z" if packed else text
    hours = value * 24 if most <= 1 else value // 100 + value % 100 / 60 if most >= 100 else value
    minutes = round(60 * hours + (_plain(minute) or 0))
    return f"{minutes // 60}:{minutes % 60:02d}"


def on_calendar(days: Array) -> tuple[Array, bool]:
    """One station's dates, and whether they are a typical year, which is then dated 2001.

    A typical year has no years, or takes each month from a year of its own. 29 February is NaT.
    """
    months = days.astype("datetime64[M]")
    count, size = np.unique(months.astype(int), return_counts=True)
    count = count[size > size.max() / 10]  # the last stamp of a month may fall in the next
    is_mixed = len(count) == len(set(count % 12)) == 12 and np.ptp(count) > 11
    if not (is_mixed or days.min() < np.datetime64("0001")):
        return days, False
    typical = np.datetime64(f"{TYPICAL_YEAR}-01") + months.astype(int) % 12
    moved = typical + (days - months)
    moved[moved.astype("datetime64[M]") != typical] = np.datetime64("NaT")
    return moved, True
