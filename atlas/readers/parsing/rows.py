"""Stage 6, rows to sites and their readings: wide or long, monthly to minutely."""

import math
import re
from collections.abc import Callable, Collection
from functools import cache, partial
from pathlib import Path
from typing import TypeVar

import numpy as np

from atlas.arrays import Array
from atlas.config.read_options import ReadOptions
from atlas.errors import AtlasError, how_to_set, note, some_of
from atlas.limits import MAX_STATIONS
from atlas.readers.observations import (
    MONTHLY_WEATHER,
    TEMPERATURES,
    TERRAIN,
    Dropped,
    Findings,
    Kind,
    Reading,
    Site,
    TimeSeries,
)
from atlas.readers.parsing.columns import NoSolarError, ParsedTable, parse_table
from atlas.readers.parsing.dates import day_before, month_length
from atlas.readers.parsing.headers import TIME_ROLES, Column, classify, quantities_named
from atlas.readers.parsing.measurements import (
    check_title,
    kind_of,
    no_solar_data,
    note_unused_weather,
    parameter_of,
)
from atlas.readers.parsing.numerals import (
    Exact,
    clock_hours,
    decimal_mark,
    is_fill,
    is_missing,
    number,
)
from atlas.readers.parsing.positions import degrees_of, metres_of, unprojected
from atlas.readers.parsing.sheets import Sheet
from atlas.readers.parsing.spans import Spans
from atlas.readers.parsing.times import RowDates, RowTimes, on_calendar
from atlas.readers.parsing.vocabulary import other_light
from atlas.readers.units import DAYLIGHT, POWER_UNITS
from atlas.strings import latin_digits, name_key

# Records mark a value that is estimated or provisional.
_FLAG = re.compile(r"(?<=\d)\s*[*#]*(\s*provisional)?$", re.I)

_DETAILS = (
    "name_fa",
    "station",
    "station_id",
    "country",
    "source",
    "years",
    "sunshine_fit",
    TERRAIN,
)
_IDENTIFYING = ("name", "name_fa", "station_id", "lat", "lon")
_STAMPED_AT_END = "Values are stamped at their ends, so each belongs to the day before its date"
_SAME_POSITION_DEGREES = 0.02
T = TypeVar("T")


class SheetReader:
    """Mistakes in single cells go to ``findings``; those that spoil the whole sheet are raised.

    A sheet with temperatures but nothing solar is read, for the stations of other files. Its
    ``refusal`` is kept in case there are none.
    """

    def __init__(
        self, sheet: Sheet, options: ReadOptions, findings: Findings, stations: Collection[str] = ()
    ) -> None:
        self.findings, self.problems = findings, findings.problems
        self.table = table = parse_table(sheet, options, self.problems, stations)
        self.refusal: NoSolarError | None = None
        self._parameter = cache(partial(parameter_of, table))
        self._kind = cache(partial(kind_of, table))
        self._check_shape()
        spread = table.body[:: 1 + len(table.body) // 10_000]
        measured = {cells[i] for _, cells in spread for i in table.values}
        every = (cell for _, cells in table.body[:200] for cell in cells)
        self.decimal = options.decimal or decimal_mark(measured) or decimal_mark(every)
        self._value = cache(self._parsed_value)
        self.dates = RowDates(table, self.problems)
        self.sites = RowSites(table, self.decimal, self.problems)
        self.spans = Spans(table)

    def _check_shape(self) -> None:
        table, roles = self.table, set(self.table.roles)
        if not table.body and not self.problems:
            raise AtlasError(f"{table.label}: there is a header but no data row")
        has_times = table.is_wide or bool(roles & {"date", "month", "doy"})
        if table.values and not has_times:
            raise AtlasError(
                f"{table.label}: the values have no months. Add a month or date column, or use "
                "twelve columns ghi_mj_jan … ghi_mj_dec. Name another header with "
                + how_to_set("columns", "date=HEADER")
            )
        if not has_times:
            table.weather.clear()
        parameters = {name: self._parameter(name) for name in table.distinct("parameter")}
        solar = parameters or {table.header[i]: column for i, column in table.values.items()}
        first_month = min((c.month for c in solar.values() if c.month), default=0)
        for name, column in solar.items():
            if column.role == "value" and column.month in (0, first_month):
                check_title(table, name, column)
        unused = [
            text
            for i, text in enumerate(table.header)
            if i not in table.values | table.weather
            and quantities_named(text)
            and (i in table.unknown or classify(text).role == "value")
        ]
        is_list = ({"lat", "lon"} <= roles or "name_fa" in roles) and not roles & TIME_ROLES
        if parameters:
            if not any(column.role == "value" for column in parameters.values()):
                self._refuse(sorted(parameters), parameters.values())
        elif not table.values and (unused or table.weather or not is_list):
            self._refuse(unused or table.header, table.weather.values())
        elif not (table.is_wide or table.sheet.source) and (
            unused := [text for text in unused if not other_light(text)]
        ):
            advice = how_to_set("columns", "ghi=HEADER")
            note(f"{table.label}: not used: {some_of(unused)}. To use one, give {advice}")

    def _refuse(self, found: list[str], columns: Collection[Column]) -> None:
        self.refusal = no_solar_data(self.table, found)
        if not any(column.quantity in TEMPERATURES for column in columns):
            raise self.refusal

    def read(self) -> list[Site]:
        table, times = self.table, RowTimes(self.table, self.dates)
        if (table.values or table.weather) and times.are_within_days():
            self._read_steps(times)
            note_unused_weather(table)
        else:
            self._read_rows()
        sites = self.sites.all()
        kinds = {kind: readings for site in sites for kind, readings in site.series.items()}
        values = (r.value for site in sites for series in site.series.values() for r in series)
        if kinds and all(map(math.isnan, values)):
            raise self._empty(kinds)
        applies = {axis: axis not in table.roles for axis in ("lat", "lon")}
        applies["date_order"] = "date" in table.roles
        applies["stamps"] = bool(TIME_ROLES & set(table.roles))
        applies["source"] = not table.sheet.source
        self.findings.served |= table.sheet.served | set(filter(applies.get, applies))
        return sites

    def _empty(self, kinds: Collection[Kind]) -> NoSolarError:
        names = some_of(sorted({repr(kind.column) for kind in kinds}))
        return NoSolarError(
            f"{self.table.label}: no sunshine or radiation values: column {names} is empty"
        )

    def _kind_at(self, cells: list[str], column: Column, calendar: str = "gregorian") -> Kind:
        parameter, unit = (self.table.cell(cells, role) for role in ("parameter", "unit"))
        plain = Column(column.role, column.rank, column.quantity, column.unit)
        return self._kind(plain, parameter if column.role == "value" else "", unit, calendar)

    def _meaning(self, cells: list[str], column: Column) -> Column:
        parameter = self.table.cell(cells, "parameter")
        return self._parameter(parameter) if parameter and column.role == "value" else column

    def _parsed_value(self, cell: str, is_exact: bool) -> float:
        """NaN if missing. ``is_exact`` keeps a typed number from being cached as text."""
        if not (is_exact or cell[-1:].isdecimal() or self.table.is_strict):
            cell = _FLAG.sub("", cell)
        if is_missing(cell):
            return math.nan
        hours = None if "." in cell else clock_hours(cell)
        return number(cell, self.decimal) if hours is None else hours

    def _read_rows(self) -> None:
        table = self.table
        columns = table.values | {
            i: column for i, column in table.weather.items() if column.quantity in MONTHLY_WEATHER
        }
        for row_number, cells in table.body:
            parameter = table.cell(cells, "parameter")
            named = self._parameter(parameter) if parameter else Column("value")
            if named.role == "value" or named.quantity in MONTHLY_WEATHER:
                site, row = self.sites.of(cells, row_number), table.row_name(row_number)
                for index, column in columns.items():
                    self._read_value(site, cells, index, column, row)

    def _read_value(
        self, site: Site, cells: list[str], index: int, column: Column, row: str
    ) -> None:
        header, cell = self.table.header[index], cells[index]
        when = self.dates.of(cells, column, row, is_missing(cell) or cell.startswith("-9"))
        if when is None:
            return
        if self.dates.are_of_the_next_day:
            when = day_before(when)
            self.findings.remark(_STAMPED_AT_END, site)
        kind = self._kind_at(cells, column, when[0])
        is_solar = kind.quantity not in MONTHLY_WEATHER
        try:
            value = self._value(cell, isinstance(cell, Exact))
            if self._is_fill(value, kind) or (self.table.is_wmo and is_solar and value < 0):
                value = math.nan
                if self.table.is_strict and is_solar:
                    raise ValueError(f"{cell} is a fill value, not a measurement")
        except ValueError as error:
            if not is_solar:
                dropped = Dropped(site.name, kind.quantity, "value", "not a number", row)
                self.findings.dropped.append(dropped)
                return
            self.problems.append(f"{row}, column {header!r}: {error}")
            value = math.inf  # named once, here; later checks pass over it
        reading = Reading(*when[1:], value, row, header)
        if not is_solar:
            site.weather.setdefault(kind, []).append(reading)
        elif self.spans.is_daytime and kind.unit.base in POWER_UNITS:
            kind = kind._replace(unit=kind.unit._replace(per=DAYLIGHT))
            self.findings.remark(f"Column {header!r} is read as a mean over the daylight", site)
            reading = reading._replace(days=self.spans.daylight(cells))
            site.series.setdefault(kind, []).append(reading)
        else:
            site.series.setdefault(kind, []).append(
                self._counted(site, kind, reading, cells, index)
            )

    def _counted(
        self, site: Site, kind: Kind, reading: Reading, cells: list[str], index: int
    ) -> Reading:
        """With its count of days, if that is short of its month."""
        if self.spans.counts.get(index) is None or not reading.year or kind.unit.per == DAYLIGHT:
            return reading
        length = month_length(kind.calendar, reading.year, reading.month)
        days = self.spans.days_counted(cells, index, length)
        if days is None or days >= length or math.isnan(reading.value):
            return reading
        return reading._replace(days=days)

    @staticmethod
    def _is_fill(value: float, kind: Kind) -> bool:
        return is_fill(value) and not (value == 999.9 and kind.unit.base == "W/m²")

    def _read_steps(self, times: RowTimes) -> None:
        table = self.table
        days, seconds, clock = times.read()
        if self.dates.faulty_rows == [table.row_name(table.body[-1][0])]:
            note(f"{self.problems.pop()}. The last row is taken as cut short, and is not read")
        groups: dict[tuple[Site, str], list[int]] = {}
        parameters = table.column("parameter")
        for index in np.flatnonzero(~np.isnat(days)).tolist():
            row_number, cells = table.body[index]
            groups.setdefault((self.sites.of(cells, row_number), parameters[index]), []).append(
                index
            )
        solar: dict[Kind, bool] = {}
        for (site, _), indices in groups.items():
            dates, is_typical = on_calendar(days[indices])
            kept = np.array(indices)[~np.isnat(dates)]
            stamps = dates[~np.isnat(dates)] + seconds[kept]
            rows = [table.body[index] for index in kept]
            numbers = np.array([row_number for row_number, _ in rows])
            for index, column in (table.values | table.weather).items():
                if role := self._meaning(rows[0][1], column).role:
                    kind = self._kind_at(rows[0][1], column)
                    values = self._values(site, kind, [cells[index] for _, cells in rows], numbers)
                    if np.isfinite(values).any():
                        site.steps.append(
                            TimeSeries(kind, clock, stamps, values, numbers, is_typical)
                        )
                    if role == "value":
                        solar[kind] = solar.get(kind, False) or bool(np.isfinite(values).any())
        if solar and not any(solar.values()):
            raise self._empty(solar)

    def _values(self, site: Site, kind: Kind, cells: list[str], numbers: Array) -> Array:
        """A logger's stray words are gaps; a column that is mostly words is a mistake."""
        values: dict[str, float] = {}
        errors: dict[str, ValueError] = {}
        for cell in set(cells):
            try:
                value = self._parsed_value(cell, isinstance(cell, Exact))
                values[cell] = math.nan if self._is_fill(value, kind) else value
            except ValueError as error:
                values[cell], errors[cell] = math.nan, error
        bad = [i for i, cell in enumerate(cells) if cell in errors] if errors else []
        places = [f"{self.table.row_name(numbers[i])}, column {kind.column!r}" for i in bad]
        if len(bad) > len(cells) / 10 and kind.quantity not in (*MONTHLY_WEATHER, "wind"):
            raise AtlasError(f"{places[0]}: {errors[cells[bad[0]]]}, nor are {len(bad) - 1:,} more")
        self.findings.dropped += [
            Dropped(site.name, kind.quantity, "step", "not a number", place) for place in places
        ]
        return np.array([values[cell] for cell in cells])


class RowSites:
    def __init__(self, table: ParsedTable, decimal: str | None, problems: list[str]) -> None:
        self.table, self.decimal, self.problems = table, decimal, problems
        # In a finished wide table every row is a station, so twins must show as twins.
        self.is_own_row = (
            table.is_wide and not table.is_dated and not {"parameter", "day"} & set(table.roles)
        )
        self._columns = [i for role, i in table.roles.items() if role.startswith(_IDENTIFYING)]
        self._by_key: dict[str, Site] = {}
        self._by_cells: dict[tuple[str, ...], Site] = {}
        self._last: Site | None = None
        self._row = ""
        self._coordinate_columns = (
            f"columns {table.header_of('lat')!r} and {table.header_of('lon')!r}"
        )

    def of(self, cells: list[str], row_number: int) -> Site:
        own = tuple([cells[index] for index in self._columns])
        if self._last and not self.is_own_row and not any(own):
            return self._last  # merged cells: a block of rows names its station once
        if self.is_own_row or own not in self._by_cells:
            self._row = self.table.row_name(row_number)
            self._by_cells[own] = self._find(cells, row_number)
        self._last = self._by_cells[own]
        return self._last

    def all(self) -> list[Site]:
        """A lone station that has no name takes its file's."""
        sites = list(self._by_key.values())
        if len(sites) > 1 and "lat" in self.table.facts and "lat" not in self.table.roles:
            if self.table.options.lat is not None:
                raise AtlasError(
                    f"{self.table.label}: one latitude and longitude cannot serve {len(sites)} "
                    "stations. Add a file with their names or numbers, lat and lon"
                )
            for site in sites:  # a title's position is not that of each
                site.lat = site.lon = None
        if len(sites) == 1 and not (self.table.distinct("name") or sites[0].identifier):
            sites[0].name = Path(self.table.label.split(", ")[0]).stem
            sites[0].is_named = False
        return sites

    def _parsed(self, cells: list[str], role: str, convert: Callable[[str], T]) -> T | None:
        cell = self.table.cell(cells, role)
        try:
            return None if is_missing(cell) else convert(cell)
        except ValueError as error:
            self.problems.append(f"{self._row}, column {self.table.header_of(role)!r}: {error}")
            return None

    def _position(self, cells: list[str]) -> tuple[float | None, float | None]:
        table = self.table

        def degrees(axis: str) -> float | None:
            companions = [table.cell(cells, f"{axis}_{p}") for p in ("minutes", "seconds", "side")]
            caption = table.caption_of(axis)
            return self._parsed(cells, axis, lambda c: degrees_of(c, companions, axis, caption))

        if table.header_of("lat") != "geometry lat" and {"lat", "lon"} <= set(table.roles):
            x, y = (table.cell(cells, axis) for axis in ("lon", "lat"))
            place = f"{self._row}, {self._coordinate_columns}"
            if position := unprojected(x, y, table.options.crs, self.decimal, place):
                table.sheet.served.add("crs")
                return position
        return degrees("lat"), degrees("lon")

    def _elevation(self, cells: list[str]) -> float | None:
        caption, is_strict = self.table.caption_of("elevation"), self.table.is_strict
        return self._parsed(
            cells, "elevation", lambda cell: metres_of(cell, caption, self.decimal, is_strict)
        )

    def _find(self, cells: list[str], row_number: int) -> Site:
        table = self.table
        name, identifier = table.cell(cells, "name"), table.cell(cells, "station_id")
        if table.is_wmo:  # it writes names without spaces
            name = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", name)
        identifier = latin_digits(identifier).removesuffix(".0")
        identifier = identifier.lstrip("0") if identifier.isdecimal() else identifier
        known_problems = len(self.problems)
        lat, lon = self._position(cells)
        position = "" if lat is None or lon is None else _position_name(lat, lon)
        name = name or table.cell(cells, "name_fa") or identifier or position
        plain_name = name if name == position else name_key(name)
        key = str(row_number) if self.is_own_row else f"{identifier} {plain_name}"
        if site := self._by_key.get(key):
            if lat is None or lon is None:
                return site
            if site.lat is None or site.lon is None:
                site.lat, site.lon, site.elevation = lat, lon, self._elevation(cells)
            elif abs(site.lat - lat) + abs(site.lon - lon) > _SAME_POSITION_DEGREES:
                self.problems.append(
                    f"{self._row}, column {table.header_of('lat')!r}: {name} has other "
                    f"coordinates in {site.place}; two stations need two names"
                )
            return site
        if len(self._by_key) == MAX_STATIONS:
            raise AtlasError(f"{self._row}: past the limit of {MAX_STATIONS:,} stations")
        site = self._by_key[key] = Site(name, self._row, lat, lon, self._elevation(cells))
        site.is_faulty = len(self.problems) > known_problems
        site.coordinate_columns = self._coordinate_columns
        details = {role: table.cell(cells, role) for role in _DETAILS} | {"station_id": identifier}
        site.details = {role: text for role, text in details.items() if text}
        if self.is_own_row and table.is_strict:
            site.extras = {table.header[i]: cells[i] for i in table.unknown}
        return site


def _position_name(lat: float, lon: float) -> str:
    return f"{abs(lat):g}°{'NS'[lat < 0]} {abs(lon):g}°{'EW'[lon < 0]}"
