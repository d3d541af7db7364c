"""Opens any supported file as sheets, rewriting those formats that are not plain tables."""

import json
import re
from collections import defaultdict
from pathlib import Path
from typing import Any

from atlas.config.read_options import ReadOptions
from atlas.decoding import read_text
from atlas.errors import AtlasError, some_of, warn
from atlas.limits import check_file
from atlas.readers.parsing.cells import decimal_mark, number
from atlas.readers.parsing.sheets import (
    Sheet,
    SheetRow,
    cell_text,
    point_sheets,
    text_sheet,
    workbook_sheets,
)

_EPW_MISSING = 9999
_EPW_FIELDS = {"month": 1, "day": 2, "hour": 3, "global": 13, "diffuse": 15}


def open_sheets(path: Path, options: ReadOptions) -> list[Sheet]:
    check_file(path)
    suffix = path.suffix.lower()
    if suffix in (".xls", ".ods"):
        raise AtlasError(f"{path}: save this workbook as .xlsx or CSV")
    if suffix in (".xlsx", ".xlsm"):
        return workbook_sheets(path, options.sheet)
    if suffix in (".gpkg", ".shp", ".zip"):
        return point_sheets(path, options.sheet)
    text = read_text(path, options.encoding)
    if not text.lstrip().startswith("{"):
        start = re.match(r'\s*"?LOCATION"?\s*([,;\t])', text, re.I)
        if suffix == ".epw" or (start and "DATA PERIODS" in text[:20_000].upper()):
            return [_epw(text_sheet(str(path), text, start[1] if start else ","))]
        return [text_sheet(str(path), text)]
    try:
        document = json.loads(text)
    except json.JSONDecodeError as error:
        raise AtlasError(f"{path}, line {error.lineno}: not valid JSON ({error.msg})") from None
    try:
        if "outputs" in document:
            return [_pvgis_json(str(path), document)]
        if "parameters" in document:
            return [_power_json(str(path), document)]
    except (KeyError, TypeError, ValueError, AttributeError, IndexError) as error:
        raise AtlasError(
            f"{path}: not laid out as NASA POWER or PVGIS monthly radiation JSON (at {error})"
        ) from None
    return point_sheets(path, options.sheet)


def _made_sheet(label: str, source: str, header: list[str], rows: list[list[Any]]) -> Sheet:
    cells = ([cell_text(value) for value in row] for row in [header, *rows])
    return Sheet(label, list(enumerate(cells)), source, row_word="entry")


def _pvgis_json(label: str, document: dict[str, Any]) -> Sheet:
    place = document["inputs"]["location"]
    entries = document["outputs"]["monthly"]
    keys = list(entries[0])
    where = [place["latitude"], place["longitude"], place.get("elevation")]
    rows = [[*where, *(entry.get(key) for key in keys)] for entry in entries]
    return _made_sheet(label, "satellite", ["lat", "lon", "elevation", *keys], rows)


def _power_json(label: str, document: dict[str, Any]) -> Sheet:
    units = {name: about["units"] for name, about in document["parameters"].items()}
    rows, is_dated = [], False
    for feature in document.get("features", [document]):
        lon, lat, *height = feature["geometry"]["coordinates"]
        for name, values in feature["properties"]["parameter"].items():
            for when, value in values.items():
                is_dated = when.isdecimal()
                if when.upper() != "ANN" and when[4:] != "13":  # month 13 is the year
                    rows.append([lat, lon, *(height or [None]), name, units[name], when, value])
    header = ["lat", "lon", "elevation", "parameter", "unit", "date" if is_dated else "month"]
    return _made_sheet(label, "satellite", [*header, "value"], rows)


def _epw(sheet: Sheet) -> Sheet:
    """Daily sums of an EnergyPlus weather file. Its years are mixed, so they are not read."""
    location = next((cells for _, cells in sheet.rows if cells[0].upper() == "LOCATION"), [])
    if len(location) < 10:
        raise AtlasError(f"{sheet.label}, row 1: an EPW file starts with ten LOCATION fields")
    lines = [row for row in sheet.rows if re.fullmatch(r"\d{1,4}", row[1][0])]
    mark = decimal_mark(cell for _, cells in lines[:100] for cell in cells)
    days: dict[tuple[float, float], list[list[float]]] = defaultdict(list)
    first_row: dict[tuple[float, float], int] = {}
    problems = []
    for row, cells in lines:
        try:
            month, day, *record = (number(cells[index], mark) for index in _EPW_FIELDS.values())
        except (ValueError, IndexError) as error:
            cause = error if isinstance(error, ValueError) else "an EPW record needs 16 fields"
            problems.append(f"{sheet.label}, row {row}: {cause}")
            continue
        days[month, day].append(record)
        first_row.setdefault((month, day), row)
    if problems:
        raise AtlasError(*problems)
    # A gap at an hour that is dark all month costs nothing.
    lit = {
        (month, r[0]) for (month, _), day in days.items() for r in day if 0 < r[1] < _EPW_MISSING
    }

    def daily_sum(month: float, records: list[list[float]], field: int) -> float | None:
        gaps = {record[0] for record in records if record[field] >= _EPW_MISSING}
        if len({record[0] for record in records}) < 24 or any((month, h) in lit for h in gaps):
            return None
        return 24 * sum(r[field] for r in records if r[field] < _EPW_MISSING) / len(records)

    name = "" if location[1].lower() == "unknown" else location[1]
    place = [name, location[6], location[7], location[9]]
    header = [
        "name",
        "lat",
        "lon",
        "elevation",
        "month",
        "day",
        "ghi (Wh/m2/day)",
        "dhi (Wh/m2/day)",
    ]
    rows: list[SheetRow] = [(0, header)]
    for (month, day), records in days.items():
        values = [month, day, daily_sum(month, records, 1), daily_sum(month, records, 2)]
        rows.append((first_row[month, day], [*place, *map(cell_text, values)]))
    if dark := [str(row) for row, cells in rows if cells[-2] == "0"]:
        warn(f"{sheet.label}: no radiation on the day from row {some_of(dark)}; kept as it is")
    return Sheet(sheet.label, rows, "modelled")
