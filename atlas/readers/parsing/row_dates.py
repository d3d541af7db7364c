"""When a value was measured, from whichever of date, year, month and day its row has."""

import re

from atlas.config.read_options import ReadOptions
from atlas.errors import AtlasError, how_to_set
from atlas.readers.parsing import dates
from atlas.readers.parsing.cells import number
from atlas.readers.parsing.headers import Column
from atlas.readers.parsing.layout import Layout
from atlas.solar.periods import Calendar

_WHOLE_YEAR = {"ann", "annual", "year", "yearly", "total", "سالانه"}


class RowDates:
    def __init__(self, layout: Layout, options: ReadOptions, problems: list[str]) -> None:
        self.layout, self.calendar, self.problems = layout, options.calendar, problems
        self.order = options.date_order or dates.date_order(layout.column("date"))
        self._role = ""  # the column last read, for messages

    def of(self, cells: list[str], column: Column, row: str) -> dates.Date | None:
        """None for a row that sums the year, or whose date is a mistake, which is then noted."""
        try:
            return self._read(cells, column)
        except AtlasError:
            raise
        except ValueError as error:
            problem = f"{row}, column {self.layout.header_of(self._role)!r}: {error}"
            if isinstance(error, dates.AmbiguousOrderError):  # true of every row: say it once
                raise AtlasError(problem) from None
            self.problems.append(problem)
            return None

    def _cell(self, cells: list[str], role: str) -> str:
        self._role = role
        return self.layout.cell(cells, role)

    def _whole(self, cells: list[str], role: str) -> int:
        # A water year such as 1399-1400 goes by its first year; only the months matter.
        value = number(re.sub(r"(?<=\d{4})[-/]\d+$", "", self._cell(cells, role)))
        if not value.is_integer():
            raise ValueError(f"{value:g} is not a whole number")
        return int(value)

    def _read(self, cells: list[str], column: Column) -> dates.Date | None:
        roles = self.layout.roles
        if "date" in roles and not column.month:
            return dates.parse_date(self._cell(cells, "date"), self.order)
        year = self._whole(cells, "year") if "year" in roles else 0
        of_year = dates.calendar_of(year) if "year" in roles else None
        if "doy" in roles and "month" not in roles:
            return dates.date_from_day_of_year(year or 2001, self._whole(cells, "doy"))
        named, month = column.calendar, column.month
        if not month:
            cell = self._cell(cells, "month")
            if cell.lower() in _WHOLE_YEAR or (cell == "13" and self.layout.source):
                return None
            named, month = dates.month_of(cell) or (None, self._whole(cells, "month"))
        if named and of_year and named != of_year:
            raise ValueError(f"{year} is a {of_year} year, but the month is {named}")
        calendar = named or of_year or self._calendar_of_numbers()
        day = self._whole(cells, "day") if "day" in roles and 1 <= month <= 12 else None
        return dates.make_date(calendar, year, month, day)

    def _calendar_of_numbers(self) -> Calendar:
        layout = self.layout
        headers = "".join(layout.header[i] for i in [*layout.roles.values(), *layout.values])
        if not self.calendar and re.search("[\u0621-\u064a]", headers):
            raise AtlasError(
                f"{layout.label}: under Persian headers, month 1 may be January or Farvardin. "
                f"Use month names, or say which with {how_to_set('calendar', 'solar-hijri')}"
            )
        return self.calendar or "gregorian"
