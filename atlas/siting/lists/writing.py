"""A list's result, and how it is written as CSV, an Excel workbook or a GeoPackage."""

from collections import UserString
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from atlas.errors import AtlasError, note
from atlas.files import write_whole
from atlas.siting.lists import point_layer, workbook
from atlas.siting.lists.columns import ListColumn, as_text
from atlas.strings import csv_text


@dataclass(frozen=True)
class ListResult:
    """``points`` are each row's longitude and latitude, where they are known."""

    columns: list[ListColumn]
    points: point_layer.Points
    credits: list[str]

    def to_csv(self) -> str:
        """The table as CSV. A text file's cells come back as they stood."""
        rows = zip(*map(_csv_cells, self.columns), strict=True)
        header: list[Any] = [
            column.name if column.typed is None else UserString(column.name)
            for column in self.columns
        ]
        return csv_text(header, rows)

    def write(self, out: Path) -> None:
        """Write the format that the file's suffix names."""
        match out.suffix.lower():
            case ".csv":  # the mark tells Excel that it is UTF-8
                write_whole(out, self.to_csv().encode("utf-8-sig"))
                self.note_credits()
            case ".xlsx":
                workbook.write(out, self.columns, self.credits)
            case _:
                point_layer.write(out, self.columns, self.points, self.credits)

    def note_credits(self) -> None:
        """Tell the credits, which CSV has no place for."""
        note(f"If you pass this table on, give its credits with it. {' '.join(self.credits)}")


def check_format(out: Path) -> None:
    """Refuse a file of no known format, or one that cannot take the list without a loss."""
    match out.suffix.lower():
        case ".csv":
            pass
        case ".xlsx":
            workbook.check_replaceable(out)
        case ".gpkg":
            point_layer.check_extensible(out)
        case _:
            raise AtlasError(f"{out}: its name must end in .csv, .xlsx or .gpkg")


def _csv_cells(column: ListColumn) -> list[object]:
    if column.typed is not None:
        # csv_text would put an apostrophe before a str such as "+98 21" or "-33.9".
        return list(map(UserString, column.typed))
    return [as_text(value) if isinstance(value, bytes) else value for value in column.values]
