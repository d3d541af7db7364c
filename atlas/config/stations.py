"""The section ``stations``."""

from dataclasses import fields
from typing import Annotated, Literal

from pydantic import (
    Field,
    field_validator,
)

from atlas.config.read_options import ReadOptions
from atlas.config.section import File, Listed, Section
from atlas.solar.periods import Calendar


class StationSettings(Section):
    file: Annotated[list[File], Listed, Field(min_length=1)]
    lookup: Annotated[list[File], Listed] = []
    credit: str = ""
    credit_fa: str = ""
    far: Literal["refuse", "drop", "use"] = "refuse"
    reach_km: float = Field(300, ge=0)
    columns: dict[str, str] = {}
    unit: str | None = None
    encoding: str | None = None
    decimal: Literal[".", ","] | None = None
    date_order: Literal["dmy", "mdy"] | None = None
    calendar: Calendar | None = None
    sheet: str | None = None
    country: str | None = None
    lat: float | None = Field(None, ge=-90, le=90)
    lon: float | None = Field(None, ge=-180, le=360)
    since: int | None = Field(None, ge=0)
    min_years: int | None = Field(None, ge=1)
    angstrom: Annotated[tuple[float, float], Listed] | None = None

    @field_validator("angstrom")
    @classmethod
    def _is_physical(cls, value: tuple[float, float] | None) -> tuple[float, float] | None:
        if value and not (min(value) > 0 and sum(value) < 1):
            raise ValueError("a and b must be above 0, and their sum below 1")
        return value

    @property
    def options(self) -> ReadOptions:
        return ReadOptions(
            **{field.name: getattr(self, field.name) for field in fields(ReadOptions)}
        )
