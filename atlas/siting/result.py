"""What was found for a site, before it is given any form, and what it rests on."""

from dataclasses import dataclass, field

from atlas.arrays import Array
from atlas.config.schema import Config
from atlas.solar.geometry import MJ_PER_KWH
from atlas.solar.model_error import ModelError, model_error
from atlas.strings import Record, rounded
from atlas.text.language import Language
from atlas.text.provenance import pv_method, solar_method

TRACKER = "tracker"
LOSSES = ("shading", "reflection", "soiling", "heat", "system")
ESTIMATE_NOTE = "planning estimate"
MISMATCH_NOTE = "Shade costs only its share of the light: electrical mismatch is not modelled."


@dataclass(frozen=True)
class SiteResult:
    """Plain dicts and lists of them (docs/site.md). None stands for no value, as in polar night.

    The parts from ``pv`` on are None unless the question has them.
    """

    site: Record
    config: Config = field(repr=False)
    periods: list[Record]
    schedules: list[Record]
    days: list[Record] = field(repr=False)
    tilt_by_day: dict[str, Array] = field(repr=False)
    months_at_years_tilt: list[Record] = field(default_factory=list, repr=False)
    pv: Record | None = field(default=None, repr=False)
    rows: Record | None = field(default=None, repr=False)
    horizon: Record | None = field(default=None, repr=False)
    orientation: Record | None = field(default=None, repr=False)
    two_changes: Record | None = field(default=None, repr=False)
    best_plane: Record | None = field(default=None, repr=False)
    arrays: list[Record] | None = field(default=None, repr=False)

    @property
    def has_fixed_tilt(self) -> bool:
        return "optimum_tilt_deg" in self.periods[0]

    def period(self, name: str) -> Record:
        return next(row for row in self.periods if row["period"] == name)

    @property
    def model_error(self) -> ModelError | None:
        """The solar model's own error, which the standard errors leave out."""
        solar = self.config.solar
        return model_error(solar.model, solar.sky, self.site.get("hours") == "records")


def energies(name: str, value: float, digits: int = 3) -> Record:
    """One value [MJ/m²] in both units."""
    return {
        f"{name}_mj": rounded(value, digits),
        f"{name}_kwh": rounded(value / MJ_PER_KWH, digits),
    }


def method_lines(say: Language, answer: SiteResult) -> list[str]:
    """The solar model, and the PV system if there is one."""
    about = answer.site
    albedo = about["albedo"] if about.get("albedo_source") == "records" else ()
    solar = answer.config.solar.model_dump()
    if answer.config.site.facing or answer.arrays:  # the answer says the direction in words
        solar["azimuth"] = 0
    model = solar_method(say, solar, about.get("diffuse", ""), albedo)
    if about.get("hours") == "records":
        model += f". {say('method.own_hours')}"
    if not answer.pv:
        return [model]
    return [model, pv_method(say, answer.pv, answer.pv["temperature_source"])]


def credit_lines(answer: SiteResult, is_brief: bool = False) -> list[str]:
    """The background's credits, in English as the sources name themselves, with no full stops.

    The brief form lacks the sentence of attribution.
    """
    label, attribution = answer.site.get("background"), answer.site.get("attribution", "")
    data = [Language("en")("method.data", credit=label)] if label else []
    return [*data, attribution.removesuffix(".")] if attribution and not is_brief else data


def limit_notes(say: Language, answer: SiteResult) -> list[str]:
    reached = dict.fromkeys(row.get("tilt_held_at") for row in answer.periods)
    return [say("error.limit", limit=getattr(answer.config.solar, key)) for key in reached if key]


def refit_note(answer: SiteResult) -> str:
    if answer.config.solar.model != "alsadi":
        return ""
    return (
        "Months and the year use the published polynomials; other periods use one "
        "refitted to the ASHRAE model."
    )
