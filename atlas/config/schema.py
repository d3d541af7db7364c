"""Every key of the config, section by section. config/iran.toml explains them."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self, get_args

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    PrivateAttr,
    ValidationInfo,
    create_model,
    field_validator,
    model_validator,
)

from atlas.config.read_options import DECLARED, ReadOptions
from atlas.config.roofs import arrays_of, checked_facing
from atlas.config.sources import ConfigSources
from atlas.formats import FORMATS
from atlas.resources import BACKGROUND, LANGUAGES, portable
from atlas.solar.decomposition import DIFFUSE_FORMS
from atlas.solar.method import (
    CLEAR_SKY_MODELS,
    DEFAULT_SYSTEM_LOSS_PCT,
    ClearSkyModel,
    Method,
    PvSystem,
)
from atlas.solar.periods import HALF_YEARS, SEASONS, Calendar, parse_period
from atlas.solar.schedules import MAX_ADJUSTMENTS
from atlas.solar.transposition import BeamModel, SkyModel

File = Annotated[Path, PlainSerializer(portable, when_used="json")]
# Names become file names and layer names.
Name = Annotated[str, Field(pattern=r"^[a-z][a-z0-9_]{0,39}$")]

Tilt = Annotated[float, Field(ge=-90, le=90)]
Azimuth = Annotated[float, Field(ge=-180, le=180)]
_TAKEN_NAMES = {
    *SEASONS,
    *HALF_YEARS,
    *("annual", "daily", "monthly", "seasonal", "half_yearly", "yearly", "horizontal", "zero_tilt"),
    *("sheet", "fixed"),
}

Percent = Annotated[float, Field(ge=0, lt=100)]

if TYPE_CHECKING:
    Format = str
    LanguageCode = str
else:
    Format, LanguageCode = Literal[*FORMATS], Literal[*LANGUAGES]
EnergyUnit = Literal["mj", "kwh"]
LabelChoice = Literal["auto", "towns", "stations", "provinces", "none"]


def _listed(value: Any) -> Any:
    """One item, or ``a,b`` from the command line, where a list is expected."""
    if value is None:
        return []
    if isinstance(value, str):
        return [item.strip() for item in value.split(",") if item.strip()]
    return value if isinstance(value, list | tuple) else [value]


Listed = BeforeValidator(_listed)


class ConfigSection(BaseModel):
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


def _one_or_twelve(values: list[float]) -> list[float]:
    if len(values) not in (0, 1, 12):
        raise ValueError(f"give one value or twelve, not {len(values)}")
    return values


OneOrTwelve = AfterValidator(_one_or_twelve)


def each_month(values: list[float]) -> tuple[float, ...]:
    return tuple(values * (12 // len(values)))


class RegionSettings(ConfigSection):
    boundary: File
    place: str = ""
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


def _key(name: str) -> Any:
    kind: Any
    kind, about = DECLARED[name]
    if kind == tuple[float, float] | None:
        kind = Annotated[tuple[float, float], Listed] | None
    limits: dict[str, Any] = {"ge": about.low, "le": about.high}
    finite = {side: limit for side, limit in limits.items() if abs(limit) != float("inf")}
    return kind, Field(getattr(ReadOptions(), name), **finite)


if TYPE_CHECKING:

    class _ReadKeys(ConfigSection):
        def __getattr__(self, name: str) -> Any: ...

else:
    _ReadKeys = create_model("_ReadKeys", __base__=ConfigSection, **{n: _key(n) for n in DECLARED})


class StationSettings(_ReadKeys):
    file: Annotated[list[File], Listed]
    lookup: Annotated[list[File], Listed] = []
    credit: str = ""
    credit_fa: str = ""
    far: Literal["refuse", "drop", "use"] = "refuse"
    reach_km: float = Field(300, ge=0)

    @field_validator("file", mode="before")
    @classmethod
    def _blank_is_no_file(cls, value: Any) -> Any:
        return [] if value is None else value

    @field_validator("angstrom", check_fields=False)
    @classmethod
    def _is_physical(cls, value: tuple[float, float] | None) -> tuple[float, float] | None:
        if value and not (min(value) > 0 and sum(value) < 1):
            raise ValueError("a and b must be above 0, and their sum below 1")
        return value

    @property
    def options(self) -> ReadOptions:
        return ReadOptions(**{name: getattr(self, name) for name in DECLARED})


class BackgroundSettings(ConfigSection):
    file: Annotated[list[File], Listed] = [BACKGROUND]
    variable: str = ""
    unit: str | None = None
    diffuse: Annotated[list[File], Listed] = []
    diffuse_variable: str = ""
    credit: str = ""

    @field_validator("file", "diffuse", mode="before")
    @classmethod
    def _empty_is_none(cls, value: Any) -> Any:
        return value or []

    @model_validator(mode="after")
    def _describes_a_file(self) -> Self:
        given = [key for key, value in self if value and key != "file"]
        if given and self.file in ([], [BACKGROUND]):
            raise ValueError(
                f"{given[0]} describes a raster of your own; name it in background.file"
            )
        return self


class KrigingSettings(ConfigSection):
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


def with_hours(solar: dict[str, Any]) -> dict[str, Any]:
    """The section with the hourly model in place of a daily sky. An unknown sky stays, to fail."""
    is_daily = solar.get("sky", "isotropic") in get_args(SkyModel)
    return solar | {"sky": "perez"} if is_daily else solar


# Unless stated, the albedo gives way to a weather file's, and the lowest tilt to the true optimum.
GIVING_WAY = ("albedo", "tilt_min")


class SolarSettings(ConfigSection):
    model: Literal[BeamModel, ClearSkyModel] = "klein-theilacker"
    sky: Literal[SkyModel, "perez"] = "isotropic"
    albedo: Annotated[
        list[Annotated[float, Field(ge=0, le=1)]], Listed, Field(min_length=1), OneOrTwelve
    ] = [0.2]
    snow: bool = Field(False, strict=True)
    tilt_min: Tilt = -10
    tilt_max: Tilt = 90
    azimuth: Azimuth = 0
    diffuse: Literal["erbs", "erbs-daily", "measured", "fitted"] = "erbs"
    diffuse_data: Annotated[list[File], Listed] = []
    diffuse_form: str = "best"
    gcr: float = 0
    horizon: Annotated[Literal["terrain"] | File | None, Field(union_mode="left_to_right")] = None
    horizon_azimuths: Literal["pvgis", "pvsyst", "compass"] | None = None

    @model_validator(mode="before")
    @classmethod
    def _shade_needs_hours(cls, given: Any) -> Any:
        is_shaded = isinstance(given, dict) and (given.get("gcr") or given.get("horizon"))
        return with_hours(given) if is_shaded else given

    @field_validator("gcr")
    @classmethod
    def _is_a_share(cls, value: float) -> float:
        if not 0 <= value <= 1:
            raise ValueError(
                f"the ground cover ratio is a share from 0 to 1, like 0.4, not {value:g}"
            )
        return value

    @field_validator("horizon", mode="before")
    @classmethod
    def _terrain_is_no_file(cls, value: Any) -> Any:
        # The loader has made a path of the word by now.
        is_word = isinstance(value, Path) and value.name == "terrain" and not value.is_file()
        return "terrain" if is_word else value

    @field_validator("diffuse_form")
    @classmethod
    def _known_form(cls, value: str) -> str:
        if value not in (choices := ["best", "cross-validated", *DIFFUSE_FORMS]):
            raise ValueError(f"choose from {', '.join(choices)}")
        return value

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        if self.tilt_min > self.tilt_max:
            raise ValueError(f"tilt_min ({self.tilt_min:g}) is above tilt_max ({self.tilt_max:g})")
        if self.model == "alsadi" and self.azimuth:
            raise ValueError("Alsadi's polynomials hold only for azimuth 0; use model 'ashrae'")
        if self.is_clear_sky and self.sky == "perez":
            raise ValueError(
                "PV yield, rows, horizons, terrain and the Perez sky need radiation data, and the "
                f"clear-sky model {self.model!r} uses none"
            )
        if self.is_clear_sky and self.snow:
            raise ValueError(f"snow needs a climate, and the clear-sky {self.model!r} has none")
        if self.is_clear_sky and (self.sky, self.diffuse) != ("isotropic", "erbs"):
            raise ValueError(f"the clear-sky model {self.model!r} has its own sky and diffuse")
        return self

    def states(self, key: str) -> bool:
        """Whether a config or a setting gave it. A key of ``GIVING_WAY`` otherwise gives way."""
        return key in self.model_fields_set

    @property
    def is_clear_sky(self) -> bool:
        return self.model in CLEAR_SKY_MODELS

    @property
    def method(self) -> Method:
        """Without the horizon, which belongs to a site."""
        plane = self.model_dump(include={"tilt_min", "tilt_max", "azimuth", "gcr"})
        return Method(self.model, self.sky, each_month(self.albedo), **plane)


class ScheduleSettings(ConfigSection):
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


class Surface(ConfigSection):
    tilt: Tilt
    azimuth: Azimuth = 0
    parts: bool = False


class PvSettings(ConfigSection):
    enabled: bool = Field(False, strict=True)
    model: Literal["linear", "huld"] = "linear"
    temperature_coefficient_pct: float = Field(-0.37, ge=-1, le=0)
    mounting: Literal["open-rack", "roof"] = "open-rack"
    system_loss_pct: Percent = DEFAULT_SYSTEM_LOSS_PCT
    soiling_pct: Annotated[list[Percent], Listed, OneOrTwelve] = [0]
    temperature_file: File | None = None
    temperature_c: Annotated[list[Annotated[float, Field(ge=-70, le=50)]], Listed, OneOrTwelve] = []
    wind_m_s: float = Field(2, ge=0, le=30)
    tracker_limit_deg: float = Field(60, gt=0, le=90)
    module_efficiency_pct: float = Field(21, ge=1, le=50)

    @model_validator(mode="after")
    def _one_temperature(self) -> Self:
        if self.temperature_file and self.temperature_c:
            raise ValueError("give temperature_file or temperature_c, not both")
        return self

    @property
    def system(self) -> PvSystem:
        return PvSystem(
            self.model,
            self.temperature_coefficient_pct / 100,
            self.mounting,
            self.system_loss_pct / 100,
            tuple(loss / 100 for loss in each_month(self.soiling_pct or [0])),
            self.wind_m_s,
            self.tracker_limit_deg,
        )


class SiteSettings(ConfigSection):
    """For ``atlas site`` alone."""

    facing: Annotated[str | None, BeforeValidator(checked_facing)] = None
    kwp: float | None = Field(None, gt=0)
    arrays: Annotated[list[tuple[float, str, float]], BeforeValidator(arrays_of)] = []
    report: File | None = None


class TerrainSettings(ConfigSection):
    file: Annotated[list[File], Listed] = []
    sea_level_m: float | None = None


class GridSettings(ConfigSection):
    # None leaves it to the size of the region.
    resolution_arcmin: float | None = Field(2, gt=0, le=120)
    cell_m: float | None = Field(None, gt=0, le=250_000)
    like: File | None = None
    crs: Annotated[str, BeforeValidator(lambda v: f"EPSG:{v}" if isinstance(v, int) else v)] = (
        "EPSG:4326"
    )


class MapSettings(ConfigSection):
    language: LanguageCode = "en"
    unit: EnergyUnit = "mj"
    width_cm: float = Field(16, ge=8, le=120)
    dpi: int = Field(300, ge=30, le=1200)
    colours: str | dict[str, str] = ""
    labels: LabelChoice = "auto"
    projection: Annotated[
        str, BeforeValidator(lambda v: f"EPSG:{v}" if isinstance(v, int) else v)
    ] = "auto"


class OutputSettings(ConfigSection):
    layers: Annotated[list[str], Listed, Field(min_length=1)] = ["*"]
    formats: Annotated[list[Format], Listed, Field(min_length=1)] = list(FORMATS)


class Config(ConfigSection):
    """A frozen config. Its attributes are the sections and keys of docs/config.md."""

    name: str = Field(pattern=r"^[^/\\:]*[^/\\:.][^/\\:]*$")
    region: RegionSettings
    stations: StationSettings
    background: BackgroundSettings = Field(default_factory=BackgroundSettings)
    solar: SolarSettings = Field(default_factory=SolarSettings)
    pv: PvSettings = Field(default_factory=PvSettings)
    site: SiteSettings = Field(default_factory=SiteSettings)
    terrain: TerrainSettings = Field(default_factory=TerrainSettings)
    schedules: ScheduleSettings = Field(default_factory=ScheduleSettings)
    surfaces: dict[Name, Surface] = {}
    grid: GridSettings = Field(default_factory=GridSettings)
    kriging: KrigingSettings = Field(default_factory=KrigingSettings)
    maps: MapSettings = Field(default_factory=MapSettings)
    output: OutputSettings = Field(default_factory=OutputSettings)
    _sources: ConfigSources = PrivateAttr(default_factory=ConfigSources)

    def __repr__(self) -> str:
        return f"<Config {self.name!r}: model_dump() gives every key>"

    @model_validator(mode="before")
    @classmethod
    def _yield_and_terrain_need_hours(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        pv, terrain, solar = given.get("pv"), given.get("terrain"), given.get("solar", {})
        has_pv = isinstance(pv, dict) and pv.get("enabled") is True
        has_terrain = isinstance(terrain, dict) and terrain.get("file")
        if (has_pv or has_terrain) and isinstance(solar, dict):
            return given | {"solar": with_hours(solar)}
        return given


def outside_iran(config: Config) -> Config:
    """The source papers' −10° would cut off the tropics' optimum, so there it must be stated."""
    if config.solar.states("tilt_min"):
        return config
    return config.model_copy(update={"solar": config.solar.model_copy(update={"tilt_min": -90.0})})
