"""Reads the rows of a sheet, wide or long, into sites and their readings."""

import math
import re
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import TypeVar

from atlas.config.read_options import ReadOptions
from atlas.errors import AtlasError, note, some_of
from atlas.limits import MAX_STATIONS
from atlas.readers.observations import Reading, Site
from atlas.readers.parsing import cells as parse
from atlas.readers.parsing.dates import has_hours
from atlas.readers.parsing.headers import sounds_solar
from atlas.readers.parsing.kinds import kind_of, parameter_of
from atlas.readers.parsing.layout import find_layout
from atlas.readers.parsing.row_dates import RowDates
from atlas.readers.parsing.row_positions import degrees_of, metres_of
from atlas.readers.parsing.sheets import Sheet
from atlas.strings import latin_digits, name_key

_DETAILS = ("name_fa", "station", "station_id", "country", "source", "years", "sunshine_fit")
_SAME_POSITION_DEGREES = 0.02
T = TypeVar("T")


class SheetReader:
    """Mistakes in single cells go to ``problems``; those that spoil the whole sheet are raised."""

    def __init__(self, sheet: Sheet, options: ReadOptions, problems: list[str]) -> None:
        self.sheet, self.problems = sheet, problems
        self.layout = layout = find_layout(sheet, options, problems)
        self._settle_roles()
        self._check_shape()
        measured = (cells[i] for _, cells in layout.body for i in layout.values)
        every = (cell for _, cells in layout.body[:200] for cell in cells)
        self.decimal = options.decimal or parse.decimal_mark(measured) or parse.decimal_mark(every)
        self.dates = RowDates(layout, options, problems)
        self._kind = cache(partial(kind_of, layout, given=options.unit or ""))
        # In a finished wide table every row is a station, so twins must show as twins.
        self.is_own_row = layout.is_wide and not layout.is_dated and "parameter" not in layout.roles
        self.sites: dict[str, Site] = {}
        self.site: Site | None = None
        self.row = ""

    def _settle_roles(self) -> None:
        """Some headers mean what their cells show: a month may be a date, a station a number."""
        roles = self.layout.roles
        has_years = any(re.search(r"\d{4}", cell) for cell in self.layout.column("month")[:3])
        if has_years and not self.layout.is_dated:
            roles["date"] = roles.pop("month")
        if "station" in roles and not {"name", "station_id"} <= set(roles):
            is_number = all(cell.isdecimal() for cell in self.layout.column("station") if cell)
            role = "station_id" if is_number else "name"
            if role not in roles:
                roles[role] = roles.pop("station")

    def _check_shape(self) -> None:
        layout, label = self.layout, self.sheet.label
        roles = set(layout.roles)
        if not layout.body and not self.problems:
            raise AtlasError(f"{label}: there is a header but no data row")
        if layout.values and ("hour" in roles or has_hours(layout.column("date"))):
            raise AtlasError(f"{label}: hourly rows are read only from EPW; give daily sums")
        if layout.values and not self.layout.is_wide and not roles & {"date", "month", "doy"}:
            raise AtlasError(
                f"{label}: the values have no months. Add a month or date column, or use twelve "
                "columns ghi_mj_jan … ghi_mj_dec. For another header use --column date=HEADER"
            )
        is_station_list = ({"lat", "lon"} <= roles or "name_fa" in roles) and not roles & {
            "date",
            "year",
            "month",
        }
        unused = [layout.header[i] for i in layout.unknown if sounds_solar(layout.header[i])]
        if not layout.values and (unused or not is_station_list):
            raise self._no_solar_data(unused or layout.header)
        if unused and not layout.is_wide:
            note(f"{label}: not used: {some_of(unused)}. To use one, give --column ghi=HEADER")

    def _no_solar_data(self, found: list[str]) -> AtlasError:
        is_power = (
            self.layout.source == "satellite"
            and "radiation database" not in str(self.layout.title).lower()
        )
        remedy = (
            "Request the parameter ALLSKY_SFC_SW_DWN from NASA POWER, or H(h)_m from PVGIS"
            if is_power
            else "If one is global horizontal irradiation or sunshine, say so with "
            "--column ghi=HEADER or sunshine=HEADER (in a config, stations.columns)"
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
            if parameter and not parameter_of(layout, parameter).role:
                continue
            has_solar = True
            site = self.site = self._site(cells, number)
            for index in layout.values:
                self._read_value(site, cells, index, parameter)
        if not has_solar and layout.body:
            raise self._no_solar_data(sorted(set(self.layout.column("parameter"))))
        sites = list(self.sites.values())
        readings = (r for site in sites for series in site.series.values() for r in series)
        if layout.values and sites and all(math.isnan(r.value) for r in readings):
            names = {kind.column for site in sites for kind in site.series}
            if names:
                raise AtlasError(
                    f"{self.sheet.label}: no sunshine or radiation values: column "
                    f"{some_of(sorted(map(repr, names)))} is empty"
                )
        if len(sites) == 1 and not (self.layout.column("name")[0] or sites[0].identifier):
            sites[0].name = Path(self.sheet.label.split(", ")[0]).stem
            sites[0].is_named = False
        return sites

    def _parsed(self, cells: list[str], role: str, convert: Callable[[str], T]) -> T | None:
        cell = self.layout.cell(cells, role)
        try:
            return None if parse.is_missing(cell) else convert(cell)
        except ValueError as error:
            self.problems.append(f"{self.row}, column {self.layout.header_of(role)!r}: {error}")
            return None

    def _site(self, cells: list[str], number: int) -> Site:
        layout = self.layout
        name, identifier = layout.cell(cells, "name"), layout.cell(cells, "station_id")
        if layout.is_wmo:  # it writes names without spaces
            name = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", name)
        identifier = latin_digits(identifier)
        identifier = identifier.lstrip("0") if identifier.isdecimal() else identifier
        known_problems = len(self.problems)
        lat = self._parsed(cells, "lat", lambda _: degrees_of(layout, cells, "lat"))
        lon = self._parsed(cells, "lon", lambda _: degrees_of(layout, cells, "lon"))
        position = "" if lat is None or lon is None else _position_name(lat, lon)
        name = name or layout.cell(cells, "name_fa") or identifier or position
        is_own_row, plain_name = self.is_own_row, name if name == position else name_key(name)
        key = str(number) if is_own_row else f"{identifier} {plain_name}"
        if self.site and not (is_own_row or name or lat or lon):
            return self.site  # merged cells: a block of rows names its station once
        if site := self.sites.get(key):
            if lat is None or lon is None:
                return site
            if site.lat is None or site.lon is None:
                site.lat, site.lon, site.elevation = lat, lon, self._elevation(cells)
            elif abs(site.lat - lat) + abs(site.lon - lon) > _SAME_POSITION_DEGREES:
                self.problems.append(
                    f"{self.row}, column {layout.header_of('lat')!r}: {name} has other "
                    f"coordinates in {site.place}; two stations need two names"
                )
            return site
        if len(self.sites) == MAX_STATIONS:
            raise AtlasError(f"{self.row}: past the limit of {MAX_STATIONS:,} stations")
        site = self.sites[key] = Site(name, self.row, lat, lon, self._elevation(cells))
        site.is_faulty = len(self.problems) > known_problems
        site.coordinate_columns = (
            f"columns {self.layout.header_of('lat')!r} and {self.layout.header_of('lon')!r}"
        )
        details = {role: layout.cell(cells, role) for role in _DETAILS} | {"station_id": identifier}
        site.details = {role: text for role, text in details.items() if text}
        if is_own_row and self.layout.is_strict:
            site.extras = {layout.header[i]: cells[i] for i in layout.unknown}
        return site

    def _elevation(self, cells: list[str]) -> float | None:
        return self._parsed(cells, "elevation", lambda c: metres_of(self.layout, c, self.decimal))

    def _read_value(self, site: Site, cells: list[str], index: int, parameter: str) -> None:
        header, cell = self.layout.header[index], cells[index]
        when = self.dates.of(cells, self.layout.values[index], self.row)
        if when is None:
            return
        column = self.layout.values[index]._replace(month=0, calendar=None, rank=0)
        value = math.nan
        try:
            if not parse.is_missing(cell):
                hours = parse.clock_hours(cell) if column.quantity == "sunshine" else None
                value = parse.number(cell, self.decimal) if hours is None else hours
            if parse.is_fill(value) or (self.layout.is_wmo and value < 0):
                value = math.nan
                if self.layout.is_strict:
                    raise ValueError(f"{cell} is a fill value, not a measurement")
        except ValueError as error:
            self.problems.append(f"{self.row}, column {header!r}: {error}")
            value = math.inf  # named once, here; later checks pass over it
        kind = self._kind(column, parameter, self.layout.cell(cells, "unit"), when[0])
        site.series.setdefault(kind, []).append(Reading(*when[1:], value, self.row, header))


def _position_name(lat: float, lon: float) -> str:
    return f"{abs(lat):g}°{'NS'[lat < 0]} {abs(lon):g}°{'EW'[lon < 0]}"
