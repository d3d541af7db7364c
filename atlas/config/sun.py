"""The sections ``solar``, ``schedules`` and ``surfaces``: what is computed."""

from typing import Annotated, Literal, Self

from pydantic import (
    BeforeValidator,
    Field,
    field_validator,
    model_validator,
)

from atlas.config.section import File, Listed, Name, Section
from atlas.solar.climate import CLEAR_SKY_MODELS, ClearSkyModel, Method
from atlas.solar.diffuse_fit import FORMS
from atlas.solar.periods import HALF_YEARS, SEASONS, Calendar, parse_period
from atlas.solar.schedules import MAX_ADJUSTMENTS
from atlas.solar.tilted import BeamModel, SkyModel

Tilt = Annotated[float, Field(ge=-90, le=90)]
Azimuth = Annotated[float, Field(ge=-180, le=180)]
_TAKEN_NAMES = {
    *SEASONS,
    *HALF_YEARS,
    *("annual", "daily", "monthly", "seasonal", "half_yearly", "yearly", "horizontal", "zero_tilt"),
    *("sheet", "fixed"),
}


class SolarSettings(Section):
    model: Literal[BeamModel, ClearSkyModel] = "klein-theilacker"
    sky: SkyModel = "isotropic"
    albedo: Annotated[list[Annotated[float, Field(ge=0, le=1)]], Listed] = [0.2]
    tilt_min: Tilt = -10
    tilt_max: Tilt = 90
    azimuth: Azimuth = 0
    diffuse: Literal["erbs", "erbs-daily", "measured", "fitted"] = "erbs"
    diffuse_data: Annotated[list[File], Listed] = []
    diffuse_form: str = "best"

    @field_validator("albedo")
    @classmethod
    def _one_or_twelve(cls, value: list[float]) -> list[float]:
        if len(value) not in (1, 12):
            raise ValueError(f"give one value or twelve, not {len(value)}")
        return value

    @field_validator("diffuse_form")
    @classmethod
    def _known_form(cls, value: str) -> str:
        if value not in (choices := ["best", "cross-validated", *FORMS]):
            raise ValueError(f"choose from {', '.join(choices)}")
        return value

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        if self.tilt_min > self.tilt_max:
            raise ValueError(f"tilt_min ({self.tilt_min:g}) is above tilt_max ({self.tilt_max:g})")
        if self.model == "alsadi" and self.azimuth:
            raise ValueError("Alsadi's polynomials hold only for azimuth 0; use model 'ashrae'")
        if self.is_clear_sky and (self.sky, self.diffuse) != ("isotropic", "erbs"):
            raise ValueError(f"the clear-sky model {self.model!r} has its own sky and diffuse")
        return self

    @property
    def is_clear_sky(self) -> bool:
        return self.model in CLEAR_SKY_MODELS

    @property
    def method(self) -> Method:
        albedo = tuple(self.albedo * (12 // len(self.albedo)))
        limits = self.tilt_min, self.tilt_max
        return Method(self.model, self.sky, albedo, *limits, azimuth=self.azimuth)


class ScheduleSettings(Section):
    calendar: Calendar = "gregorian"
    standard: Annotated[list[Literal["seasonal", "half-yearly", "monthly", "yearly"]], Listed] = [
        "seasonal",
        "half-yearly",
    ]
    adjustments: Annotated[list[Annotated[int, Field(ge=1, le=MAX_ADJUSTMENTS)]], Listed] = []
    periods: dict[
        Name,
        Annotated[list[int] | str, BeforeValidator(lambda v: [v] if isinstance(v, int) else v)],
    ] = {}
    custom: dict[Name, Annotated[list[str], Listed, Field(min_length=1)]] = {}

    @model_validator(mode="after")
    def _periods_are_sound(self) -> Self:
        days = {
            name: parse_period(name, spec, self.calendar).days
            for name, spec in self.periods.items()
        }
        names = [*self.periods, *self.custom]
        for name in names:
            if name in _TAKEN_NAMES or name.startswith(("best_", "day_")) or names.count(name) > 1:
                raise ValueError(f"the name {name!r} is already in use")
        for name, members in self.custom.items():
            if unknown := [member for member in members if member not in days]:
                raise ValueError(f"custom.{name}: {unknown[0]!r} is not in schedules.periods")
            every = [day for member in members for day in days[member]]
            if len(set(every)) < len(every):
                raise ValueError(f"custom.{name}: its periods overlap")
        return self


class Surface(Section):
    tilt: Tilt
    azimuth: Azimuth = 0
    parts: bool = False
