"""A file to rows, each with its place and roof, or with the cause why it has none."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple, TypeVar

from atlas.compass import bearing_of
from atlas.config.read_options import ReadOptions
from atlas.errors import AtlasError, note
from atlas.readers.parsing.headers import classify, is_units_row, without_brackets
from atlas.readers.parsing.numerals import Exact, decimal_mark, is_missing, number
from atlas.readers.parsing.positions import degrees_of, metres_of, unprojected
from atlas.readers.parsing.sheets import HEADER_SEARCH_ROWS, Sheet
from atlas.readers.registry import open_sheets
from atlas.siting.lists.columns import ListColumn, as_text, own_column
from atlas.strings import name_key

T = TypeVar("T")
# By role, in order of preference. Coordinates and elevation have the station tables' headers.
_HEADERS = {
    "town": "town, city, city name, place, location, locality, village, coordinates, شهر, نام شهر, "
    "محل, ville, ciudad, stadt, ort",
    "province": "province, state, region, استان",
    "country": "country, کشور",
    "tilt": "tilt, tilt deg, tilt angle, surface tilt, slope, pitch, roof pitch, inclination, شیب",
    "facing": "facing, direction, orientation, bearing, aspect, surface azimuth, جهت",
    "azimuth": "azimuth, azimuth deg",
    "kwp": "kwp, kw, kwdc, capacity, capacity kwp, capacity kw, size, size kwp, size kw, power, "
    "peak power, system size, ظرفیت",
}
_ROLES = {
    name_key(header): (role, rank)
    for role, headers in _HEADERS.items()
    for rank, header in enumerate(headers.split(", "))
}
_KWP_IN = {"": 1, "kw": 1, "mw": 1000, "w": 0.001}
_LAYER_LATITUDE = "geometry lat"
_QUANTITIES = ("lat", "lon", "elevation", "tilt", "facing", "azimuth", "kwp")


@dataclass
class ListedSite:
    """It has a ``town`` only if it has no coordinates. ``bearing`` is clockwise from north."""

    cells: list[str]
    row: str
    lat: float | None = None
    lon: float | None = None
    town: str = ""
    elevation: float | None = None
    tilt: float | None = None
    bearing: float | None = None
    azimuth: float | None = None
    kwp: float | None = None
    problem: str = ""
    notes: list[str] = field(default_factory=list)


class SiteList(NamedTuple):
    """A list's own columns and its rows. A layer's first two columns are its coordinates.

    ``served`` are the options for reading that applied to it.
    """

    columns: list[ListColumn]
    sites: list[ListedSite]
    served: set[str]


def read_list(path: Path, options: ReadOptions) -> SiteList:
    """The list's columns as the file has them, and each of its rows as a site."""
    found = [(sheet, _header_row(sheet)) for sheet in open_sheets(path, options)]
    tables = [(sheet, at) for sheet, at in found if at is not None]
    if not tables:
        raise AtlasError(
            f"{path}: no header names a place. A list has lat and lon, or town; and may have "
            "tilt, facing and kwp"
        )
    for other, _ in tables[1:]:
        note(f"Not read: {other.label}. Choose it with --set stations.sheet=NAME")
    sheet, at = tables[0]
    (header_number, header), *body = sheet.rows[at:]
    roles = _roles(header)
    captions = dict(enumerate(header))
    if (
        body
        and "lat" in roles
        and is_units_row(body[0][1])
        and not body[0][1][roles["lat"]].isalpha()
    ):
        captions |= {i: f"{captions.get(i, '')} ({u})" for i, u in enumerate(body.pop(0)[1]) if u}
    if not body:
        raise AtlasError(f"{sheet.label}: there is a header but no site")
    if "name" in roles and not {"lat", "town"} & set(roles):
        roles["town"] = roles["name"]
    filled = (i + 1 for _, cells in sheet.rows[at:] for i, cell in enumerate(cells) if cell)
    named, width = max(i + 1 for i, text in enumerate(header) if text), max(filled)
    rows = [(n, (cells + [""] * width)[:width]) for n, cells in body]
    figures = [i for role, i in roles.items() if role in ("lat", "lon", "tilt", "kwp")]
    decimal = options.decimal or decimal_mark(cells[i] for _, cells in rows for i in figures)
    reader = _RowReader(roles, captions, decimal, options.crs)
    sites = [ListedSite(cells, f"{sheet.label}, {sheet.row_word} {n}") for n, cells in rows]
    for site in sites:
        try:
            if any(site.cells[named:]):
                raise ValueError("it has more cells than headers; a comma needs quotation marks")
            reader.fill(site)
        except ValueError as error:  # an AtlasError is one too
            site.problem = str(error).removeprefix(f"{site.row}: ")
    is_layer = header[0] == _LAYER_LATITUDE
    originals = sheet.originals()
    table = [originals.get(n, cells) for n, cells in [(header_number, header), *rows]]
    if not is_layer:
        table = [(cells + [""] * width)[:width] for cells in table]
    quantities = set() if is_layer else {roles.get(role) for role in _QUANTITIES}
    columns = [
        own_column(as_text(name), cells, not sheet.has_types, index in quantities)
        for index, (name, *cells) in enumerate(zip(*table, strict=True))
    ]
    if is_layer:
        columns = [
            ListColumn(axis, [getattr(site, axis) for site in sites]) for axis in ("lat", "lon")
        ] + columns
    served = sheet.served | {"decimal"} | ({"crs"} if "lat" in roles and not is_layer else set())
    return SiteList(columns, sites, served)


def _roles(header: list[str]) -> dict[str, int]:
    claims = []
    for index, text in enumerate(header):
        column = classify(text)
        role, rank = _ROLES.get(name_key(without_brackets(text)), (column.role, column.rank))
        claims.append((rank, index, "name" if role == "station" else role))
    return {role: index for _, index, role in sorted(claims, reverse=True) if role}


def _header_row(sheet: Sheet) -> int | None:
    """The early row that names most; a place must be among them."""
    roles = [set(_roles(cells)) for _, cells in sheet.rows[:HEADER_SEARCH_ROWS]]
    merits = [
        len(own & {"lat", "lon", "name", *_HEADERS})
        * bool({"lat", "lon"} <= own or own & {"town", "name"})
        for own in roles
    ]
    return merits.index(max(merits)) if any(merits) else None


@dataclass
class _RowReader:
    roles: dict[str, int]
    captions: dict[int, str]
    decimal: str | None
    crs: str | None

    def _cell(self, site: ListedSite, role: str) -> str:
        cell = site.cells[self.roles[role]] if role in self.roles else ""
        return (
            cell
            if role in ("facing", "town", "province", "country") or not is_missing(cell)
            else ""
        )

    def _parsed(self, site: ListedSite, role: str, parse: Callable[[str, str], T]) -> T | None:
        if not (cell := self._cell(site, role)):
            return None
        caption = self.captions[self.roles[role]]
        try:
            return parse(cell, caption)
        except ValueError as error:
            raise ValueError(f"column {caption!r}: {error}") from None

    def _angle(self, cell: str, most: float) -> float:
        value = number(cell if isinstance(cell, Exact) else cell.rstrip("° "), self.decimal)
        if not abs(value) <= most:
            raise ValueError(f"{cell} is not within ±{most}°")
        return value

    def _kwp(self, cell: str, caption: str) -> float:
        unit = re.search(r"(?<![a-z])([km]?w)(?:p|dc)?\b", f"{cell} {caption}".lower())
        figure = cell if isinstance(cell, Exact) else re.sub(r"(?i)\s*[km]?w(p|dc)?$", "", cell)
        if not 0 < (value := number(figure, self.decimal)) < float("inf"):
            raise ValueError(f"{cell} is not above 0")
        return value * _KWP_IN[unit[1] if unit else ""]

    def _degrees(self, site: ListedSite, axis: str) -> float | None:
        parts = [self._cell(site, f"{axis}_{part}") for part in ("minutes", "seconds", "side")]
        return self._parsed(
            site, axis, lambda cell, caption: degrees_of(cell, parts, axis, caption)
        )

    def _place(self, site: ListedSite) -> None:
        y, x = self._cell(site, "lat"), self._cell(site, "lon")
        if not (x or y):
            if not self._cell(site, "town"):
                raise ValueError("it has no coordinates and no town")
            parts = (self._cell(site, role) for role in ("town", "province", "country"))
            site.town = ", ".join(filter(None, parts))
            return
        is_layer = self.captions.get(self.roles.get("lat", -1)) == _LAYER_LATITUDE
        position = None if is_layer else unprojected(x, y, self.crs, self.decimal, site.row)
        lat, lon = position or (self._degrees(site, "lat"), self._degrees(site, "lon"))
        if lat is None or lon is None:
            raise ValueError(f"it has no {'latitude' if lat is None else 'longitude'}")
        if abs(lat) > 90 or abs(lon) > 360:
            raise ValueError(f"latitude {lat:g}, longitude {lon:g} is not on Earth")
        site.lat, site.lon = lat, lon

    def fill(self, site: ListedSite) -> None:
        self._place(site)
        site.elevation = self._parsed(
            site, "elevation", lambda cell, caption: metres_of(cell, caption, self.decimal, True)
        )
        site.tilt = self._parsed(site, "tilt", lambda cell, _: self._angle(cell, 90))
        site.bearing = self._parsed(site, "facing", lambda cell, _: bearing_of(cell))
        site.azimuth = self._parsed(site, "azimuth", self._azimuth)
        site.kwp = self._parsed(site, "kwp", self._kwp)
        if site.bearing is not None and site.azimuth is not None:
            raise ValueError("it has a facing and an azimuth; give one")

    def _azimuth(self, cell: str, _: str) -> float:
        try:
            return self._angle(cell, 180)
        except ValueError as error:
            raise ValueError(f"{error}. For compass directions, call the column facing") from None
