"""Every config key, its type and its default. config/iran.toml explains them."""

from dataclasses import fields
from pathlib import Path
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    ValidationInfo,
    field_validator,
    model_validator,
)

from atlas.config.read_options import ReadOptions
from atlas.resources import portable
from atlas.solar.climate import CLEAR_SKY_MODELS, ClearSkyModel, Method
from atlas.solar.diffuse_fit import FORMS
from atlas.solar.periods import HALF_YEARS, SEASONS, Calendar, parse_period
from atlas.solar.schedules import MAX_ADJUSTMENTS
from atlas.solar.tilted import BeamModel, SkyModel


def _listed(value: Any) -> Any:
    """One item, or ``a,b`` from the command line, where a list is expected."""
    if isinstance(value, str):
        return [item.strip() for item in value.split(",") if item.strip()]
    return value if isinstance(value, list | tuple) else [value]


Listed = BeforeValidator(_listed)
File = Annotated[Path, PlainSerializer(portable, when_used="json")]
# Names become file names and layer names.
Name = Annotated[str, Field(pattern=r"^[a-z][a-z0-9_]{0,39}$")]
Tilt = Annotated[float, Field(ge=-90, le=90)]
Azimuth = Annotated[float, Field(ge=-180, le=180)]
Format = Literal["geotiff", "maps", "sheets", "tables", "qgis", "netcdf", "geopackage", "pdf"]
PICTURE_FORMATS = {"maps", "sheets", "pdf"}
LanguageCode = Literal["en", "fa"]
EnergyUnit = Literal["mj", "kwh"]
_TAKEN_NAMES = {
    *SEASONS,
    *HALF_YEARS,
    *("annual", "daily", "monthly", "seasonal", "half_yearly", "yearly", "horizontal", "zero_tilt"),
    *("sheet", "fixed"),
}


class Section(BaseModel):
    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        defer_build=True,
    )

    @field_validator("*", mode="before")
    @classmethod
    def _true_is_no_number(cls, value: Any, info: ValidationInfo) -> Any:
        if (
            isinstance(value, bool)
            and cls.model_fields[str(info.field_name)].annotation is not bool
        ):
            raise ValueError("takes a value, not true or false")
        return value


class RegionSettings(Section):
    boundary: File
    select: Annotated[list[str], Listed] = []
    name: str = ""
    name_fa: str = ""
    layer: str = ""
    name_field: str = ""
    bounds: Annotated[list[float], Listed, Field(min_length=4, max_length=4)] | None = None
    credit: str = ""
    context: File | None = None
    elevation: File | None = None
    covariates: dict[Name, File] = {}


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


class GridSettings(Section):
    resolution_arcmin: float = Field(2, gt=0, le=120)
    crs: Annotated[str, BeforeValidator(lambda v: f"EPSG:{v}" if isinstance(v, int) else v)] = (
        "EPSG:4326"
    )


class KrigingSettings(Section):
    strategy: Literal["results", "clearness"] = "results"
    method: Literal["universal", "ordinary"] = "universal"
    drift: Annotated[list[str], Listed] | None = None
    variogram: Literal["exponential", "spherical", "gaussian", "linear"] = "exponential"
    range_km: float | None = Field(None, gt=0)
    nugget: float | None = Field(None, ge=0, le=1)
    sunshine_noise: float = Field(1, ge=0.01, le=100)
    sunshine_correction: bool = False
    correction_drift: Annotated[list[Literal["latitude", "longitude"]], Listed] = []
    engine: Literal["batched", "pykrige"] = "batched"

    @model_validator(mode="after")
    def _engine_can_weigh(self) -> Self:
        if self.engine == "pykrige" and self.sunshine_noise != 1:
            raise ValueError("PyKrige gives all stations one nugget, so sunshine_noise must be 1")
        return self


class MapSettings(Section):
    language: LanguageCode = "en"
    unit: EnergyUnit = "mj"
    width_cm: float = Field(16, ge=8, le=120)
    dpi: int = Field(300, ge=30, le=1200)


class OutputSettings(Section):
    layers: Annotated[list[str], Listed, Field(min_length=1)] = ["*"]
    formats: Annotated[list[Format], Listed, Field(min_length=1)] = list(get_args(Format))


class Config(Section):
    name: str = Field(pattern=r"^[^/\\:]*[^/\\:.][^/\\:]*$")
    region: RegionSettings
    stations: StationSettings
    solar: SolarSettings = Field(default_factory=SolarSettings)
    schedules: ScheduleSettings = Field(default_factory=ScheduleSettings)
    surfaces: dict[Name, Surface] = {}
    grid: GridSettings = Field(default_factory=GridSettings)
    kriging: KrigingSettings = Field(default_factory=KrigingSettings)
    maps: MapSettings = Field(default_factory=MapSettings)
    output: OutputSettings = Field(default_factory=OutputSettings)
