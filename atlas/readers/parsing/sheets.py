"""The form to which every format is brought: rows of text cells, with their numbers in the file."""

import datetime
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from atlas.errors import AtlasError, suggestion
from atlas.readers.observations import Clock
from atlas.readers.parsing.dates import WORKBOOK_EPOCH
from atlas.readers.parsing.numerals import Exact
from atlas.strings import tidy, unguarded

HEADER_SEARCH_ROWS = 100
SheetRow = tuple[int, list[str]]
# By row number: the values as the file has them, before they were made tidy text.
Originals = dict[int, list[Any]]


@dataclass
class Sheet:
    """A table with any title rows, and what its format tells beyond them.

    Attributes:
        label: How messages name it.
        rows: Those that are not empty.
        source: ``satellite`` or ``modelled``, where the format tells.
        row_word: What messages call a row.
        facts: Cells that hold for every row, by role: ``name``, ``lat``, ``lon``, ``elevation``.
        clock: How its time stamps are meant.
        remedy: What to advise if it has no solar column.
        name: Its name in a workbook, which counts as a title.
        originals: Gives the rows that differ in the file, for handing a user's values back.
        has_types: Whether the file tells numbers and dates from text.
        served: The options for reading that have applied to it so far.
    """

    label: str
    rows: list[SheetRow]
    source: str = ""
    row_word: str = "row"
    facts: dict[str, str] = field(default_factory=dict)
    clock: Clock = field(default_factory=Clock)
    remedy: str = ""
    name: str = ""
    originals: Callable[[], Originals] = dict
    has_types: bool = False
    served: set[str] = field(default_factory=set)


def cell_text(value: object) -> str:
    """A typed value as a cell; numbers are marked so that no locale is guessed for them."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Exact(int(value) if float(value).is_integer() else value) if value == value else ""
    if value is None or str(value) in ("", "nan", "NaT", "<NA>"):
        return ""
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    elif isinstance(value, datetime.date) and value.year <= 1900:
        # Before March 1900 Excel's dates are a day off its count.
        value = datetime.datetime.fromisoformat(value.isoformat()) - WORKBOOK_EPOCH
        value -= datetime.timedelta(1 if 1 < value.days <= 60 else 0)
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02d}:{seconds:02d}"
    if isinstance(value, datetime.datetime):
        value = (value + datetime.timedelta(seconds=0.5)).replace(microsecond=0)
    return unguarded(tidy(str(value)))


def typed_rows(header: Sequence[str], entries: Iterable[Sequence[object]]) -> list[SheetRow]:
    """Rows from typed values, as JSON has. The header is row 0."""
    return [(0, list(header))] + [(n, list(map(cell_text, e))) for n, e in enumerate(entries, 1)]


def place_facts(lat: object, lon: object, elevation: object, name: str = "") -> dict[str, str]:
    """A format's own fields as :attr:`Sheet.facts`."""
    fields = {"lat": lat, "lon": lon, "elevation": elevation, "name": name}
    return {role: v if isinstance(v, str) else cell_text(v) for role, v in fields.items()}


def chosen_sheets(path: Path, names: list[str], wanted: str | None) -> list[str]:
    if wanted is not None and wanted not in names:
        raise AtlasError(f"{path}: no sheet or layer {wanted!r}.{suggestion(wanted, names)}")
    return names if wanted is None else [wanted]
