"""Skylines from files: .hor, PVGIS's CSV and JSON, and the list of heights that PVGIS takes."""

import json
import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from atlas.config.unused_options import warn_of_no_effect
from atlas.decoding import read_text
from atlas.distance import distance_km
from atlas.errors import AtlasError, note, warn
from atlas.limits import check_file
from atlas.readers.parsing.positions import position_in
from atlas.solar.shading import Skyline
from atlas.strings import latin_digits

_FEWEST_POINTS = 3
_WIDEST_GAP = 100  # degrees
_SAME_PLACE_KM = 2
_STEEPEST_PIT = 80
_PVGIS_COLUMNS = 6
_LONGEST_TITLE = 2000
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_AZIMUTH = re.compile(r"^(a|a_hor|az)\b|a[cz]imut|bearing|compass|heading|direction|richtung|سمت")
_HEIGHT = re.compile(
    r"^(h|h_hor|el|alt)\b|height|elev|altitude|altura|hauteur|h(ö|oe)he|zenith|ارتفاع"
    r"|^(horizon|skyline)([ _]angle)?\b"
)
_FROM_NORTH = re.compile(r"compass|bearing|heading|from north|\b0\W*n(orth)?\b|\bn(orth)? ?= ?0")
_FROM_SOUTH = re.compile(r"pvgis|\bh_hor\b|from south|\b0\W*s(outh)?\b|\bs(outh)? ?= ?0")
_LENGTH = re.compile(r"[(\[_ ](k?m|ft)[)\]]?$")
_CHOOSE = "--horizon-azimuths {} (in a config, solar.horizon_azimuths)"


class _Point(NamedTuple):
    place: str
    numbers: list[float]


def read_skyline(path: Path, lat: float, lon: float | None, azimuths: str | None = None) -> Skyline:
    """The site's position is checked against the file's, if it has one.

    ``azimuths`` is pvgis (0 south, west positive), pvsyst (0 toward the equator, west positive) or
    compass. Without it the file decides, and what that leaves open draws a warning.
    """
    check_file(path)
    text = latin_digits(read_text(path))
    if text.lstrip().startswith("{"):
        points, header = _json_points(text, path), ""
    else:
        points, header = _by_headers(*_text_points(text, path))
    if len(points) < _FEWEST_POINTS:
        raise AtlasError(
            f"{path}: a horizon needs at least {_FEWEST_POINTS} lines of azimuth and height in "
            f"degrees, like '-90 4.5'; it has {len(points)}"
        )
    _check(points)
    _compare_positions(text, path, lat, lon)
    columns = np.array([point.numbers for point in points]).T
    if columns[:2][-1].min() > _STEEPEST_PIT:
        raise AtlasError(
            f"{path}: the horizon is over {_STEEPEST_PIT}° high all round, which leaves no sky. "
            "Heights count up from level, not down from the zenith"
        )
    if len(columns) == 1:
        note(f"{path}: one height a line; read as PVGIS does, evenly clockwise from north")
        if azimuths:
            warn_of_no_effect(["solar.horizon_azimuths"], f"{path} has no azimuths")
        return Skyline(np.arange(len(points)) * 360 / len(points), columns[0])
    azimuth, height = columns[:2]
    if azimuth.max() > 180 and azimuth.min() < 0:
        raise AtlasError(f"{path}: azimuths must run from −180 to 180, or from 0 to 360")
    azimuths = azimuths or _stated(header, text) or _likeliest(path, text, azimuth.max(), lat)
    is_mirrored = azimuths == "pvsyst" and lat < 0
    bearing = -azimuth if is_mirrored else azimuth if azimuths == "compass" else azimuth + 180
    bearing = np.where(bearing == 360, 360, bearing % 360)
    if np.sum(np.diff(bearing) < 0) > np.sum(np.diff(bearing) > 0):
        bearing, height = bearing[::-1], height[::-1]
    order = np.argsort(bearing, kind="stable")
    if (gap := np.diff(bearing[order], append=bearing.min() + 360).max()) > _WIDEST_GAP:
        warn(f"{path}: {gap:g}° of the horizon have no point; a straight line bridges them")
    return Skyline(bearing[order], height[order])


def _stated(header: str, text: str) -> str | None:
    """What the azimuths' header says of their zero, else what the title does."""
    for words in (header, text.lower()):
        if bool(is_south := _FROM_SOUTH.search(words)) != bool(_FROM_NORTH.search(words)):
            return "pvgis" if is_south else "compass"
    return None


def _likeliest(path: Path, text: str, highest: float, lat: float) -> str:
    if highest > 180:
        warn(
            f"{path}: azimuths run past 180°, so they are read as compass bearings, 0 north and 90 "
            "east. A .hor file has 0 south and −90 east. Say which with "
            f"{_CHOOSE.format('compass')}, or pvgis"
        )
        return "compass"
    if lat >= 0:
        return "pvgis"
    if "pvsyst" in f"{path.name} {text}".lower():
        warn(
            f"{path} names PVsyst, so azimuth 0 is read as north, as PVsyst has it in the southern "
            f"hemisphere. If 0 is south, give {_CHOOSE.format('pvgis')}"
        )
        return "pvsyst"
    warn(
        f"{path}: azimuth 0 is read as south, as PVGIS has it. In the southern hemisphere PVsyst's "
        f"0 is north: for its files give {_CHOOSE.format('pvsyst')}, and for PVGIS's, pvgis"
    )
    return "pvgis"


def _by_headers(points: list[_Point], above: list[str]) -> tuple[list[_Point], str]:
    """The azimuths and heights, where a line ``above`` names them; and the azimuths' header."""
    widths = {len(point.numbers) for point in points}
    for line in reversed(above):
        for gap in (r"\s*[,;\t]\s*", r"\s{2,}", r"\s+(?![(\[])"):
            names = re.split(rf"{gap}(?![^(\[]*[)\]])", line.lower().strip(",; \t"))
            names = list(filter(None, names))
            turns = [i for i, name in enumerate(names) if _AZIMUTH.search(name)]
            heights = [
                i
                for i, name in enumerate(names)
                if i not in turns and _HEIGHT.search(name) and not _LENGTH.search(name)
            ]
            if widths == {len(names)} and turns and heights:
                top, sign = (90, -1) if "zenith" in names[heights[0]] else (0, 1)
                pairs = [_Point(p, [v[turns[0]], top + sign * v[heights[0]]]) for p, v in points]
                return pairs, names[turns[0]]
    return points, ""


def _json_points(text: str, path: Path) -> list[_Point]:
    try:
        rows = json.loads(text)["outputs"]["horizon_profile"]
        return [
            _Point(
                f"{path}, point {n}", [float(row.get("A", row.get("A_hor"))), float(row["H_hor"])]
            )
            for n, row in enumerate(rows, 1)
        ]
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise AtlasError(
            f"{path}: not PVGIS's horizon JSON, whose outputs.horizon_profile lists A and H_hor"
        ) from None


def _text_points(text: str, path: Path) -> tuple[list[_Point], list[str]]:
    """Lines that start with a number, and the titles and headers above them."""
    points: list[_Point] = []
    above, problems = [], []
    for number, whole in enumerate(text.replace('"', "").splitlines(), 1):
        line = whole.partition("#")[0].strip()
        if len(line) > _LONGEST_TITLE and re.match(r"[-+.]?\d", line):
            raise AtlasError(f"{path}, line {number}: too long for an azimuth and a height")
        if not re.match(r"[-+.]?\d", line):
            above += [whole.strip("# ")[:_LONGEST_TITLE]] * (not points)
            continue
        # A comma between digits is a decimal mark if something else parts the columns.
        if re.search(r"[\d°][;\s]+[-+.]?\d", line):
            line = re.sub(r"(?<=\d),(?=\d)", ".", line)
        cells, place = re.findall(r"[^,;\s°]+", line), f"{path}, line {number}"
        if all(re.fullmatch(_NUMBER, cell) for cell in cells):
            points.append(_Point(place, [float(cell) for cell in cells]))
        elif points or not re.search(r"[^\W\d]{3}", line):  # a title may start with a number
            problems.append(f"{place}: {line!r} is not an azimuth and a height")
    if problems:
        raise AtlasError(*problems)
    return points, above


def _check(points: list[_Point]) -> None:
    width, problems = len(points[0].numbers), []
    if width not in (1, 2, _PVGIS_COLUMNS):
        raise AtlasError(f"{points[0].place}: {width} columns, where a horizon has azimuth, height")
    for place, numbers in points:
        if len(numbers) != width:
            problems.append(f"{place}: {len(numbers)} number(s), where the first line has {width}")
        elif not -10 <= (height := numbers[min(width - 1, 1)]) <= 90:
            problems.append(
                f"{place}: a height of {height:g}° is not between −10 and 90. The azimuth comes "
                "first, and both are in degrees"
            )
        elif not -180 <= numbers[0] <= 360:
            problems.append(f"{place}: {numbers[0]:g}° is no azimuth")
    if problems:
        raise AtlasError(*problems)


def _compare_positions(text: str, path: Path, lat: float, lon: float | None) -> None:
    try:
        found = position_in(text[:_LONGEST_TITLE].lower().replace('"', "").replace("\t", " "), "")
    except AtlasError:
        note(f"{path}: the position in its title cannot be read, so it is not checked")
        return
    if found:
        own_lat, own_lon = float(found["lat"]), float(found["lon"])
        away = distance_km(own_lat, own_lon, lat, own_lon if lon is None else lon)
        if away > _SAME_PLACE_KM:
            warn(f"{path} is the horizon at {own_lat:g}, {own_lon:g}, {away:,.0f} km from the site")
