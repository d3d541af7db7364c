"""Reads the rows of a sheet, wide or long, into sites and their readings."""

import math
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import TypeVar

from atlas.errors import AtlasError, some_of
from atlas.limits import MAX_STATIONS
from atlas.solar.periods import Calendar
from atlas.stations import cells as parse
from atlas.stations import dates
from atlas.stations.headers import Column, classify
from atlas.stations.layout import find_layout
from atlas.stations.observations import Kind, Reading, Site
from atlas.stations.options import ReadOptions, how_to_set
from atlas.stations.sheets import Sheet
from atlas.stations.units import ENERGY_UNITS, TIME_UNITS, Unit
from atlas.text import latin_digits, name_key

_DETAILS = ("name_fa", "station", "station_id", "country", "source", "years", "sunshine_fit")
_WMO_SUNSHINE_ELEMENT = "8"
_WHOLE_YEAR = {"ann", "annual", "year", "yearly", "total", "سالانه"}
T = TypeVar("T")


class SheetReader:
    """Mistakes in single cells go to ``problems``; those that spoil the whole sheet are raised."""

    def __init__(self, sheet: Sheet, options: ReadOptions, problems: list[str]) -> None:
        self.sheet, self.options, self.problems = sheet, options, problems
        self.layout = layout = find_layout(sheet, options, problems)
        self.is_wide = any(column.month for column in layout.values.values())
        self.is_dated = bool({"date", "year"} & set(layout.roles))
        is_records = self.is_dated or "day" in layout.roles or layout.source or layout.is_wmo
        self.is_strict = not is_records
        self._settle_station_column()
        self._check_shape()
        measured = (cells[i] for _, cells in layout.body for i in layout.values)
        every = (cell for _, cells in layout.body[:200] for cell in cells)
        self.decimal = options.decimal or parse.decimal_mark(measured) or parse.decimal_mark(every)
        self.date_order = options.date_order or dates.date_order(self._column("date"))
        self._kind = cache(self._make_kind)
        self.sites: dict[str, Site] = {}
        self.site: Site | None = None
        self.row = ""

    def _column(self, role: str) -> list[str]:
        return [self.layout.cell(cells, role) for _, cells in self.layout.body]

    def _settle_station_column(self) -> None:
        """A column called ``station`` or ``site`` holds whichever of number and name is lacking."""
        roles = self.layout.roles
        if "station" in roles and not {"name", "station_id"} <= set(roles):
            is_number = all(cell.isdecimal() for cell in self._column("station") if cell)
            role = "station_id" if is_number else "name"
            if role not in roles:
                roles[role] = roles.pop("station")

    def _check_shape(self) -> None:
        layout, label = self.layout, self.sheet.label
        roles = set(layout.roles)
        if not layout.body and not self.problems:
            raise AtlasError(f"{label}: there is a header but no data row")
        if "hour" in roles and layout.values:
            raise AtlasError(f"{label}: hourly rows are read only from EPW; give daily sums")
        if layout.values and not self.is_wide and not roles & {"date", "month", "doy"}:
            raise AtlasError(
                f"{label}: the values have no months. Add a month or date column, or use twelve "
                "columns ghi_mj_jan … ghi_mj_dec"
            )
        is_station_list = {"lat", "lon"} <= roles and not roles & {"date", "year", "month"}
        if not layout.values and not is_station_list:
            raise self._no_solar_data(layout.header)

    def _no_solar_data(self, found: list[str]) -> AtlasError:
        is_power = (
            self.layout.source == "satellite"
            and "radiation database" not in str(self.layout.title).lower()
        )
        remedy = (
            "Request the parameter ALLSKY_SFC_SW_DWN from NASA POWER, or H(h)_m from PVGIS"
            if is_power
            else "Name such a column with --column ghi=HEADER (in a config, stations.columns)"
        )
        return AtlasError(
            f"{self.sheet.label}: no solar radiation, clearness or sunshine column, only "
            f"{some_of([name for name in found if name], 12)}. {remedy}"
        )

    def read(self) -> list[Site]:
        layout = self.layout
        has_solar = not layout.values
        for number, cells in layout.body:
            self.row = f"{self.sheet.label}, {self.sheet.row_word} {number}"
            parameter = layout.cell(cells, "parameter")
            if parameter and not self._parameter(parameter).role:
                continue
            has_solar = True
            site = self.site = self._site(cells, number)
            for index in layout.values:
                self._read_value(site, cells, index, parameter)
        if not has_solar and layout.body:
            raise self._no_solar_data(sorted(set(self._column("parameter"))))
        sites = list(self.sites.values())
        readings = (r for site in sites for series in site.series.values() for r in series)
        if layout.values and sites and all(math.isnan(r.value) for r in readings):
            names = {kind.column for site in sites for kind in site.series}
            if names:
                raise AtlasError(
                    f"{self.sheet.label}: no sunshine or radiation values: column "
                    f"{some_of(sorted(map(repr, names)))} is empty"
                )
        if len(sites) == 1 and not (self._column("name")[0] or sites[0].identifier):
            sites[0].name = Path(self.sheet.label.split(", ")[0]).stem
        return sites

    def _parameter(self, name: str) -> Column:
        if self.layout.is_wmo:
            is_sunshine = name.lstrip("0") == _WMO_SUNSHINE_ELEMENT
            return (
                Column("value", 0, "sunshine", Unit("hours", "mean month"))
                if is_sunshine
                else Column()
            )
        column = classify(name)
        return column if column.role == "value" else Column()

    def _parsed(self, cells: list[str], role: str, convert: Callable[[str], T]) -> T | None:
        cell = self.layout.cell(cells, role)
        try:
            return None if parse.is_missing(cell) else convert(cell)
        except ValueError as error:
            self.problems.append(f"{self.row}, column {self._header(role)!r}: {error}")
            return None

    def _header(self, role: str) -> str:
        return self.layout.header[self.layout.roles[role]] if role in self.layout.roles else role

    def _site(self, cells: list[str], number: int) -> Site:
        layout = self.layout
        name, identifier = layout.cell(cells, "name"), layout.cell(cells, "station_id")
        if layout.is_wmo:  # it writes names without spaces
            name = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", name)
        identifier = latin_digits(identifier)
        identifier = identifier.lstrip("0") if identifier.isdecimal() else identifier
        known_problems = len(self.problems)
        lat = self._parsed(cells, "lat", lambda cell: parse.coordinate(cell, "lat"))
        lon = self._parsed(cells, "lon", lambda cell: parse.coordinate(cell, "lon"))
        position = "" if lat is None or lon is None else _position_name(lat, lon)
        name = name or layout.cell(cells, "name_fa") or identifier or position
        # In a finished wide table every row is a station, so twins must show as twins.
        is_own_row = self.is_wide and not self.is_dated and "parameter" not in layout.roles
        key = (
            str(number)
            if is_own_row
            else f"{identifier} {name if name == position else name_key(name)}"
        )
        if not name and self.site and not is_own_row:
            return self.site  # merged cells: a block of rows names its station once
        if site := self.sites.get(key):
            if position and (site.lat is None or site.lon is None):
                site.lat, site.lon, site.elevation = lat, lon, self._elevation(cells)
            if (
                position
                and site.lat is not None
                and site.lon is not None
                and (abs(site.lat - (lat or 0)) + abs(site.lon - (lon or 0)) > 0.02)
            ):
                self.problems.append(
                    f"{self.row}, column {self._header('lat')!r}: {name} has other coordinates "
                    f"in {site.place}; two stations need two names"
                )
            return site
        if len(self.sites) == MAX_STATIONS:
            raise AtlasError(f"{self.row}: past the limit of {MAX_STATIONS:,} stations")
        site = self.sites[key] = Site(name, self.row, lat, lon, self._elevation(cells))
        site.is_faulty = len(self.problems) > known_problems
        site.coordinate_columns = f"columns {self._header('lat')!r} and {self._header('lon')!r}"
        details = {role: layout.cell(cells, role) for role in _DETAILS} | {"station_id": identifier}
        site.details = {role: text for role, text in details.items() if text}
        if is_own_row and self.is_strict:
            site.extras = {layout.header[i]: cells[i] for i in layout.unknown}
        return site

    def _elevation(self, cells: list[str]) -> float | None:
        def metres(cell: str) -> float | None:
            value = parse.number(
                re.sub(r"\s*m$", "", cell) if cell.endswith("m") else cell, self.decimal or "."
            )
            if value in (-999, -9999, -999.9) and not self.is_strict:
                return None
            value *= 0.3048 if re.search(r"ft\b|feet", self._header("elevation").lower()) else 1
            if -450 <= value <= 8850:
                return value
            if self.is_strict:
                raise ValueError(f"{cell} m is no elevation on land; leave it empty to look it up")
            return None

        return self._parsed(cells, "elevation", metres)

    def _read_value(self, site: Site, cells: list[str], index: int, parameter: str) -> None:
        header, cell = self.layout.header[index], cells[index]
        when = self._date(cells, self.layout.values[index])
        if when is None:
            return
        value = math.nan
        try:
            if not parse.is_missing(cell):
                value = parse.number(cell, self.decimal)
            if parse.is_fill(value) or (self.layout.is_wmo and value < 0):
                value = math.nan
                if self.is_strict:
                    raise ValueError(f"{cell} is a fill value, not a measurement")
        except ValueError as error:
            self.problems.append(f"{self.row}, column {header!r}: {error}")
            value = math.inf  # named once, here; later checks pass over it
        column = self.layout.values[index]._replace(month=0, calendar=None, rank=0)
        kind = self._kind(column, parameter, self.layout.cell(cells, "unit"), when[0])
        site.series.setdefault(kind, []).append(Reading(*when[1:], value, self.row, header))

    def _make_kind(
        self, column: Column, parameter: str, unit_cell: str, calendar: Calendar
    ) -> Kind:
        layout = self.layout
        headers = [layout.header[i] for i, c in layout.values.items() if c[2:4] == column[2:4]]
        label = parameter or " … ".join(dict.fromkeys([headers[0], headers[-1]]))
        quantity, unit = column.quantity, column.unit
        stated = [self._parameter(parameter), self._stated_unit(unit_cell, self.row)]
        stated.append(Column(unit=layout.unit_in_title(parameter or headers[0])))
        for index, other in enumerate(
            [self._stated_unit(self.options.unit or "", "unit"), *stated]
        ):
            if _fits(other, quantity):
                quantity = quantity or other.quantity
                unit = other.unit.filled_from(unit) if index == 0 else unit.filled_from(other.unit)
        if not quantity and unit.base:
            quantity = "sunshine" if unit.base in TIME_UNITS else "ghi"
        is_pyranometer = self.is_dated and not layout.source
        source = "measured" if is_pyranometer else layout.source
        return Kind(
            self.sheet.label, label, quantity, unit, calendar, source, self.is_strict, self._years()
        )

    def _years(self) -> str:
        """The period of normals, which WMO gives in the file's name and POWER in its title."""
        if self.layout.is_wmo:
            coded = re.search(r"normals_(\d\d)(\d\d)", self.sheet.label)
            return f"19{coded[1]}-{1929 + int(coded[1])}" if coded else ""
        span = re.search(r"January (\d{4}) - December (\d{4})", " ".join(self.layout.title))
        return f"{span[1]}-{span[2]}" if span else ""

    @staticmethod
    def _stated_unit(text: str, place: str) -> Column:
        column = classify("hours" + text[1:] if re.match(r"h\s*(/|$)", text) else text)
        if (
            text
            and text not in ("-", "1", "dimensionless")
            and not (column.quantity or column.unit.base)
        ):
            raise AtlasError(
                f"{place}: {text!r} is no known unit. Use MJ/m2, kWh/m2 or Wh/m2, J/cm2, cal/cm2 "
                "or hours, each with /day or /month, or W/m2 or clearness"
            )
        return column

    def _date(self, cells: list[str], column: Column) -> dates.Date | None:
        layout = self.layout
        roles = layout.roles
        role = "date" if "date" in roles and not self.is_wide else "year"

        def whole(of: str) -> int:
            nonlocal role
            role = of
            value = parse.number(layout.cell(cells, of), self.decimal)
            if not value.is_integer():
                raise ValueError(f"{value:g} is not a whole number")
            return int(value)

        try:
            if role == "date":
                return dates.parse_date(layout.cell(cells, role), self.date_order)
            year = whole("year") if "year" in roles else 0
            of_year = dates.calendar_of(year) if "year" in roles else None
            if "doy" in roles and "month" not in roles:
                return dates.date_from_day_of_year(year or 2001, whole("doy"))
            named, month = column.calendar, column.month
            if not month:
                cell = layout.cell(cells, "month")
                if cell.lower() in _WHOLE_YEAR or (cell == "13" and layout.source):
                    return None
                named, month = dates.month_of(cell) or (None, whole("month"))
            if named and of_year and named != of_year:
                raise ValueError(f"{year} is a {of_year} year, but the month is {named}")
            calendar = named or of_year or self._calendar_of_numbers()
            return dates.make_date(calendar, year, month, whole("day") if "day" in roles else None)
        except AtlasError:
            raise
        except ValueError as error:
            if "comes first" in str(error):
                raise AtlasError(f"{self.row}, column {self._header(role)!r}: {error}") from None
            self.problems.append(f"{self.row}, column {self._header(role)!r}: {error}")
            return None

    def _calendar_of_numbers(self) -> Calendar:
        headers = [self.layout.header[i] for i in self.layout.roles.values()]
        if not self.options.calendar and re.search("[\u0621-\u064a]", "".join(headers)):
            raise AtlasError(
                f"{self.sheet.label}: under Persian headers, month 1 may be January or Farvardin. "
                f"Use month names, or say which with {how_to_set('calendar', 'solar-hijri')}"
            )
        return self.options.calendar or "gregorian"


def _fits(stated: Column, quantity: str) -> bool:
    """Whether a unit given for the whole file can be meant for a column of this quantity."""
    if not quantity:
        return True
    if quantity == "sunshine":
        return stated.unit.base in TIME_UNITS
    return quantity.startswith(("ghi", "dhi")) and stated.unit.base in ENERGY_UNITS


def _position_name(lat: float, lon: float) -> str:
    return f"{abs(lat):g}°{'NS'[lat < 0]} {abs(lon):g}°{'EW'[lon < 0]}"
