"""NREL's TMY3 files: a line about the station, then hours that end at their stamps."""

from dataclasses import replace

from atlas.readers.observations import Clock
from atlas.readers.parsing.cells import number
from atlas.readers.parsing.files import InputFile
from atlas.readers.parsing.sheets import Sheet, place_facts

NAME = "a TMY3 file"
_HEADERS = {
    "date (mm/dd/yyyy)": "date",
    "time (hh:mm)": "hour",
    "ghi (w/m^2)": "ghi (W/m2)",
    "dni (w/m^2)": "dni (W/m2)",
    "dhi (w/m^2)": "dhi (W/m2)",
    "dry-bulb (c)": "temperature",
    "wspd (m/s)": "wind",
}
_MISSING = "-9900"


def recognises(file: InputFile) -> bool:
    if len(file.start) < 2 or len(list(filter(None, file.start[0]))) != 7:
        return False
    return [cell.lower() for cell in file.start[1][:2]] == list(_HEADERS)[:2]


def read(file: InputFile) -> list[Sheet]:
    sheet = file.sheets[0]
    (_, about), (header_row, header), *body = sheet.rows
    _, name, _, zone, lat, lon, elevation = about[:7]
    kept = {i: _HEADERS[text.lower()] for i, text in enumerate(header) if text.lower() in _HEADERS}
    rows = [
        (row, [cells[i] if i < len(cells) and cells[i] != _MISSING else "" for i in kept])
        for row, cells in body
    ]
    return [
        replace(
            sheet,
            rows=[(header_row, list(kept.values())), *rows],
            source="modelled",
            facts=place_facts(lat, lon, elevation, name),
            clock=Clock(number(zone), 1.0),
        )
    ]
