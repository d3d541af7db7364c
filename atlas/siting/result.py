"""What was found for a site, before it is given any form."""

from dataclasses import dataclass, field

from atlas.arrays import Array
from atlas.config.schema import Config
from atlas.solar.geometry import MJ_PER_KWH
from atlas.strings import Record, rounded

TRACKER = "tracker"
ESTIMATE_NOTE = "planning estimate"
MISMATCH_NOTE = "Shade costs only its share of the light: electrical mismatch is not modelled."


@dataclass(frozen=True)
class SiteResult:
    """Plain dicts and lists of them (docs/site.md). None stands for no value, as in polar night.

    ``pv``, ``rows``, ``horizon`` and ``orientation`` are None unless the question has them.
    """

    site: Record
    config: Config = field(repr=False)
    periods: list[Record]
    schedules: list[Record]
    days: list[Record] = field(repr=False)
    tilt_by_day: dict[str, Array] = field(repr=False)
    pv: Record | None = field(default=None, repr=False)
    rows: Record | None = field(default=None, repr=False)
    horizon: Record | None = field(default=None, repr=False)
    orientation: Record | None = field(default=None, repr=False)

    def period(self, name: str) -> Record:
        return next(row for row in self.periods if row["period"] == name)


def energies(name: str, value: float, digits: int = 3) -> Record:
    """One value [MJ/m²] in both units."""
    return {
        f"{name}_mj": rounded(value, digits),
        f"{name}_kwh": rounded(value / MJ_PER_KWH, digits),
    }
