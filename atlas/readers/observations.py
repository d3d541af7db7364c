"""What the files say, before any unit is converted or value judged."""

from dataclasses import dataclass, field
from statistics import fmean
from typing import NamedTuple

from atlas.arrays import Array
from atlas.errors import how_to_set
from atlas.readers.units import Unit
from atlas.solar.periods import Calendar

TEMPERATURES = ("temperature", "temperature_max", "temperature_min")
ALBEDO = "albedo"
MONTHLY_WEATHER = (*TEMPERATURES, ALBEDO)
BEAM = ("dni", "bhi")  # normal to the sun, and on the horizontal
# What is read beside the solar quantities, but cannot make a station.
WEATHER = (*MONTHLY_WEATHER, "wind", *BEAM)

# The detail of a site whose light has already passed a skyline: how that is known.
TERRAIN = "terrain"
PVGIS_TERRAIN = {TERRAIN: "PVGIS counts the horizon unless it is told not to"}

# A typical year from these sources is a finished weather file, and is taken as it is.
COMPUTED = ("modelled", "satellite")
# The sources that are, or may be, an instrument on the ground, whose faults must be screened for.
SCREENED = ("measured", "records")


class Reading(NamedTuple):
    """Day 0 stands for a whole month, and year 0 for a long-term mean. NaN is missing.

    ``days`` is the time that it covers, where the file tells: part of a month, or the daylight.
    """

    year: int
    month: int
    day: int
    value: float
    row: str
    column: str
    days: float | None = None

    @property
    def place(self) -> str:
        return f"{self.row}, column {self.column!r}"


class Kind(NamedTuple):
    """What the readings of one column, or one set of month columns, have in common.

    ``strict`` marks a finished table, where a gap is a mistake; in records it is only a gap.
    ``duplicates`` is the user's choice among values of one time.
    """

    file: str
    column: str
    quantity: str
    unit: Unit
    calendar: Calendar
    source: str
    strict: bool
    years: str = ""
    duplicates: str | None = None

    def one_of(self, duplicates: list[float]) -> float:
        if self.duplicates == "mean":
            return fmean(duplicates)
        return duplicates[-1 if self.duplicates == "last" else 0]


def advice_on_duplicates() -> str:
    return (
        f"For two instruments at one place give {how_to_set('duplicates', 'mean')}, "
        "or choose the first or last"
    )


class Clock(NamedTuple):
    """What a file tells of its time stamps. What is None is found from the sun.

    ``utc_offset`` is in hours. ``position`` is where in its step a stamp stands: 0 at the start,
    1 at the end. ``is_users`` marks an offset that the user gave, ``is_users_position`` a position.
    """

    utc_offset: float | None = None
    position: float | None = None
    is_users: bool = False
    is_users_position: bool = False


class TimeSeries(NamedTuple):
    """One column of an hourly or finer record, as arrays of one length. NaN is missing."""

    kind: Kind
    clock: Clock
    stamps: Array
    values: Array
    rows: Array
    is_typical: bool


@dataclass(eq=False)
class Site:
    """``details`` holds the descriptive cells by role, and ``extras`` those of unknown columns.

    ``series`` (solar) and ``weather`` are by day or month; ``steps`` is anything finer.
    ``unscreened_days`` are the plain sums of the steps by quantity and source, and ``unscreened``
    the plain monthly means by quantity: the screens' results are compared with them.
    """

    name: str
    place: str
    lat: float | None = None
    lon: float | None = None
    elevation: float | None = None
    details: dict[str, str] = field(default_factory=dict)
    extras: dict[str, str] = field(default_factory=dict)
    series: dict[Kind, list[Reading]] = field(default_factory=dict)
    weather: dict[Kind, list[Reading]] = field(default_factory=dict)
    steps: list[TimeSeries] = field(default_factory=list)
    unscreened_days: dict[tuple[str, str], list[Reading]] = field(default_factory=dict)
    unscreened: dict[str, Array] = field(default_factory=dict)
    coordinate_columns: str = ""
    is_named: bool = True
    is_faulty: bool = False

    @property
    def is_strict(self) -> bool:
        return not self.steps and all(kind.strict for kind in self.series)

    @property
    def is_solar(self) -> bool:
        return bool(self.series) or any(s.kind.quantity not in WEATHER for s in self.steps)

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
    """Mistakes, which stop the run, and what the screens did, which is reported.

    ``served`` are the options for reading that applied to some table.
    """

    problems: list[str] = field(default_factory=list)
    dropped: list[Dropped] = field(default_factory=list)
    sky_classes: dict[str, dict[str, int]] = field(default_factory=dict)
    remarks: dict[str, list[str]] = field(default_factory=dict)
    lacks_all_coordinates: bool = False
    served: set[str] = field(default_factory=set)

    def remark(self, decision: str, site: Site) -> None:
        """Note a decision, which is reported once for all the stations that it concerns."""
        self.remarks.setdefault(decision, []).append(site.name)

    def reject(self, site: Site, place: str, cause: str, reason: str) -> None:
        """A fault stops a finished table; from records the station is only left out."""
        site.is_faulty = True
        if site.is_strict:
            self.problems.append(f"{place}: {cause}")
        else:
            self.dropped.append(Dropped(site.name, "", "station", reason, f"{place}: {cause}"))
