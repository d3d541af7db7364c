"""What a result rests on, in words: its method, its data and their credits.

``about`` is a build's manifest, of this release or an earlier one.
"""

from collections.abc import Mapping, Sequence
from pathlib import PurePath
from typing import Any

from atlas.places.iran import LINES_ERROR
from atlas.solar.geometry import POLAR_LATITUDE
from atlas.solar.method import CLEAR_SKY_MODELS, inverter_share
from atlas.solar.model_error import LOW_SUN_LATITUDE, ModelError, model_error
from atlas.text.language import Language

Manifest = Mapping[str, Any]
LARGE_ERROR_PCT = 10


def solar_method(
    say: Language, solar: Mapping[str, Any], diffuse: str = "", own_albedo: Sequence[float] = ()
) -> str:
    """``solar`` is that section of a config, as plain data. The other two overrule it."""
    parts = [say("method.hourly" if solar["sky"] == "perez" else f"method.{solar['model']}")]
    if solar["model"] not in CLEAR_SKY_MODELS:
        parts += [say(f"method.{solar['sky']}"), say(f"method.{diffuse or solar['diffuse']}")]
    if solar.get("gcr"):
        parts.append(say("method.rows", gcr=solar["gcr"]))
    low, high = (round(end(own_albedo or solar["albedo"]), 2) for end in (min, max))
    ground = "own_albedo" if own_albedo else "snow" if solar.get("snow") else "albedo"
    albedo = say.number(low) if low == high else say("legend.range", low=low, high=high)
    turned = say("method.azimuth", azimuth=solar["azimuth"]) if solar["azimuth"] else ""
    return say.join([*parts, say(f"method.{ground}", albedo=albedo), turned])


def pv_method(say: Language, pv: Mapping[str, Any], air: str) -> str:
    """``pv`` is that section of a config; ``air`` names the temperature's source."""
    low, high = min(pv["soiling_pct"], default=0), max(pv["soiling_pct"], default=0)
    soiling = say.number(low) if low == high else say("legend.range", low=low, high=high)
    inverter = inverter_share(pv["system_loss_pct"])
    system = say(
        "method.pv",
        inverter=say("method.inverter", share=inverter) if inverter else "",
        module=say(f"method.pv_{pv['model']}", coefficient=pv["temperature_coefficient_pct"]),
        mounting=say(f"method.{pv['mounting']}"),
        losses=pv["system_loss_pct"],
        air=say(f"method.air_{air}", file=PurePath(pv["temperature_file"] or "").name),
    )
    return say.join([system, say("method.soiling", soiling=soiling) if high else ""])


def marked(say: Language, about: Manifest, title: str) -> str:
    """A title says so if no measurement stands behind it."""
    if about["config"]["solar"]["model"] in CLEAR_SKY_MODELS:
        return say("title.clear_sky", title=title)
    is_modelled = about.get("basis") == "background" and about["background"]["is_reanalysis"]
    return say(f"title.{_kind_of(about['background'])}", title=title) if is_modelled else title


def wording(say: Language, about: Manifest, key: str) -> str:
    """The key of a phrase, or of a terrain atlas's own form of it."""
    return f"{key}_terrain" if "terrain" in about and say.entry(f"{key}_terrain") else key


def _kind_of(background: Mapping[str, Any]) -> str:
    """Releases up to 0.2.0 shipped a background of reanalysis alone."""
    if not background["is_reanalysis"]:
        return "raster"
    return "satellite" if background.get("has_satellite") else "reanalysis"


def _error_of(say: Language, background: Mapping[str, Any]) -> str:
    low, high = background.get("error_range_pct", [background["usual_error_pct"]] * 2)
    return say.number(low) if low == high else say("legend.range", low=low, high=high)


def model_error_note(say: Language, error: ModelError | None) -> str:
    """What a standard error leaves out."""
    return say("error.model", **error._asdict()) if error else ""


def model_error_of(about: Manifest) -> ModelError | None:
    return model_error(about["config"]["solar"]["model"], about["config"]["solar"]["sky"])


def has_low_sun(about: Manifest) -> bool:
    return max(map(abs, about["region"]["bounds"][1::2])) > LOW_SUN_LATITUDE


def error_note(say: Language, about: Manifest) -> str:
    """What an atlas's standard errors cover, and what the model adds; empty under a clear sky."""
    if not (left_out := model_error_note(say, model_error_of(about))) or "terrain" in about:
        return left_out  # a terrain atlas shows no standard errors
    return " ".join([say("error.climate"), *[say("error.low_sun")] * has_low_sun(about), left_out])


def large_error_note(say: Language, error_pct: float, where: str = "here") -> str:
    """Empty unless the monthly irradiation's standard error is large."""
    if error_pct < LARGE_ERROR_PCT:
        return ""
    return say(f"error.large_{where}", band=round(1.96 * error_pct))


def terrain_doubts(say: Language, terrain: Mapping[str, Any]) -> list[str]:
    """What the raster lacks. ``terrain`` is that part of a manifest."""
    share, voids, cell = terrain["near_edge_pct"], terrain["void_cells"], terrain["cell_m"]
    margin = say.grouped(terrain["edge_margin_m"])
    doubts = {
        say("report.terrain_edge", share=share, margin=margin): share,
        say("report.terrain_voids", count=say.grouped(voids)): voids,
        say("report.terrain_coarse", cell=cell): terrain["is_coarse"],
    }
    return [doubt for doubt, applies in doubts.items() if applies]


def caveat(say: Language, about: Manifest) -> str:
    if terrain := about.get("terrain"):
        return " ".join([say("report.caveat_terrain"), *terrain_doubts(say, terrain)])
    return say("report.caveat_snow" if about["config"]["solar"].get("snow") else "report.caveat")


def method(say: Language, about: Manifest) -> str:
    config, count, background = about["config"], about["station_count"], about.get("background")
    basis = say(f"method.{config['kriging']['strategy']}", count=count) if count else ""
    if background and count:
        basis = say(
            "method.corrected", kriged=basis, background=say(f"method.{_kind_of(background)}")
        )
    elif background:
        basis = say(f"method.only_{_kind_of(background)}", error=_error_of(say, background))
    diffuse = "gridded_diffuse" if background and background["has_diffuse"] else ""
    sentences = [say.join([solar_method(say, config["solar"], diffuse), basis], "semicolon")]
    if terrain := about.get("terrain"):
        raster = {"label": terrain["label"], "cell": terrain["cell_m"]}
        sentences.append(say("method.terrain", **raster, eye=terrain["eye_height_m"]))
    if "air_temperature" in about:
        sentences.append(pv_method(say, config["pv"], about["air_temperature"]))
    return " ".join(f"{sentence}." for sentence in sentences)


def own_scores(about: Manifest) -> dict[str, Any]:
    """The cross-validation of the atlas's method at all stations, by quantity."""
    rows = about.get("accuracy") or []
    return {r["quantity"]: r for r in rows if (r["method"], r["stations"]) == ("atlas", "all")}


def accuracy_notes(say: Language, about: Manifest) -> list[str]:
    """Paragraphs on the errors of the background and the model, and on polar night."""
    notes, background = [], about.get("background")
    if background and about["station_count"]:
        notes.append(say(wording(say, about, "report.corrects"), label=background["label"]))
        if count := background["stations"]:
            off = {name: background[f"{name}_pct"] for name in ("rmse", "bias")}
            notes[0] += " " + say("report.background_scores", count=count, **off)
        if background.get("has_satellite"):
            notes[0] += " " + say("report.independent")
    elif background:
        key, error = f"report.only_{_kind_of(background)}", _error_of(say, background)
        notes.append(say(wording(say, about, key), label=background["label"], error=error))
        notes.append(large_error_note(say, max(background.get("error_range_pct", [0])), "parts"))
    notes.append(error_note(say, about))
    notes += [say("report.skyline_error")] * ("terrain" in about)
    if max(map(abs, about["region"]["bounds"][1::2])) > POLAR_LATITUDE:
        notes.append(say("report.polar"))
    return list(filter(None, notes))


def province_lines_note(say: Language, about: Manifest) -> str:
    """How far to trust the shipped lines behind a table of provinces; empty for other lines."""
    if about["region"].get("is_of_countries"):
        return ""
    if "atlas:geodata/iran_provinces.geojson" in about["inputs"]:
        return say("report.iran_lines", **LINES_ERROR)
    return say("report.province_lines") if about["config"]["region"].get("place") else ""


def credits(say: Language, about: Manifest) -> list[str]:
    """Paragraphs. Latin credits get one of their own in Persian, so that they read in order."""
    lines = credit_lines(say, about)
    return lines if say.is_rtl else [" ".join(lines)]


def credit_lines(say: Language, about: Manifest) -> list[str]:
    """The credits of the data, then those of the base map and the product."""
    stations, credited = about["config"]["stations"], about["credits"]
    own = say.name(stations["credit"], stations["credit_fa"]) if about["station_count"] else ""
    latin = Language("en")
    sources = [(say, [own]), (latin, credited["data"])]
    if not say.is_rtl:
        sources = [(say, [own, *credited["data"]])]
    lines = [f"{to('method.data', credit=to.join(names))}." for to, names in sources if any(names)]
    basemap = latin("method.basemap", credit=latin.join(credited["basemap"]))
    return [*lines, f"{basemap}. {latin('method.product')}."]
