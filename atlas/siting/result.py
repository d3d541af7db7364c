"""What was found for a site, before it is given any form."""

from dataclasses import dataclass, field

from atlas.arrays import Array
from atlas.config.schema import Config
from atlas.strings import Record


@dataclass(frozen=True)
class SiteResult:
    """``periods``, ``schedules`` and ``days`` are lists of plain dicts (docs/site.md)."""

    site: Record
    config: Config = field(repr=False)
    periods: list[Record]
    schedules: list[Record]
    days: list[Record] = field(repr=False)
    tilt_by_day: dict[str, Array] = field(repr=False)
