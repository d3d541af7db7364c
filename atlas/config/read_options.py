"""What a user can say about files that do not speak for themselves."""

from dataclasses import dataclass, field
from typing import Literal

from atlas.solar.periods import Calendar


@dataclass(frozen=True)
class ReadOptions:
    """Each is a ``stations.*`` config key, and a flag of ``atlas normals`` and ``atlas check``."""

    columns: dict[str, str] = field(default_factory=dict)
    unit: str | None = None
    encoding: str | None = None
    decimal: Literal[".", ","] | None = None
    date_order: Literal["dmy", "mdy"] | None = None
    calendar: Calendar | None = None
    sheet: str | None = None
    country: str | None = None
    lat: float | None = None
    lon: float | None = None
    since: int | None = None
    min_years: int | None = None
    angstrom: tuple[float, float] | None = None
