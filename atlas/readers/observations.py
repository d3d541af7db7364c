"""What the files say, before any unit is converted or value judged."""

from dataclasses import dataclass, field
from typing import NamedTuple

from atlas.readers.units import Unit
from atlas.solar.periods import Calendar


class Reading(NamedTuple):
    """Day 0 stands for a whole month, and year 0 for a long-term mean. NaN is missing."""

    year: int
    month: int
    day: int
    value: float
    row: str
    column: str

    @property
    def place(self) -> str:
        return f"{self.row}, column {self.column!r}"


class Kind(NamedTuple):
    """What the readings of one column, or one set of month columns, have in common.

    ``strict`` marks a finished table, where a gap is a mistake; in records it is only a gap.
    """

    file: str
    column: str
    quantity: str
    unit: Unit
    calendar: Calendar
    source: str
    strict: bool
    years: str = ""


@dataclass(eq=False)
class Site:
    """``details`` holds the descriptive cells by role, and ``extras`` those of unknown columns."""

    name: str
    place: str
    lat: float | None = None
    lon: float | None = None
    elevation: float | None = None
    details: dict[str, str] = field(default_factory=dict)
    extras: dict[str, str] = field(default_factory=dict)
    series: dict[Kind, list[Reading]] = field(default_factory=dict)
    coordinate_columns: str = ""
    is_named: bool = True
    is_faulty: bool = False

    @property
    def is_strict(self) -> bool:
        return all(kind.strict for kind in self.series)

    @property
    def identifier(self) -> str:
        return self.details.get("station_id", "")


class Dropped(NamedTuple):
    station: str
    quantity: str
    what: str
    reason: str
    place: str = ""


@dataclass
class Findings:
    """Mistakes, which stop the run, and what the screens did, which is reported."""

    problems: list[str] = field(default_factory=list)
    dropped: list[Dropped] = field(default_factory=list)
    sky_classes: dict[str, dict[str, int]] = field(default_factory=dict)

    def reject(self, site: Site, place: str, cause: str, reason: str) -> None:
        """A fault stops a finished table; from records the station is only left out."""
        site.is_faulty = True
        if site.is_strict:
            self.problems.append(f"{place}: {cause}")
        else:
            self.dropped.append(Dropped(site.name, "", "station", reason, f"{place}: {cause}"))
