"""What a site's answer rests on, in words, for its text and its figure alike."""

from atlas.siting.result import SiteResult
from atlas.text.language import Language
from atlas.text.provenance import pv_method, solar_method


def method_lines(say: Language, answer: SiteResult) -> list[str]:
    """The solar model, and the PV system if there is one."""
    model = solar_method(say, answer.config.solar.model_dump(), answer.site.get("diffuse", ""))
    if answer.site.get("hours") == "records":
        model += f". {say('method.own_hours')}"
    if not answer.pv:
        return [model]
    return [model, pv_method(say, answer.pv, answer.pv["temperature_source"])]


def refit_note(answer: SiteResult) -> str:
    if answer.config.solar.model != "alsadi":
        return ""
    return (
        "Months and the year use the published polynomials; other periods use one "
        "refitted to the ASHRAE model."
    )
