"""What a result rests on, in words: its method, its data and their credits.

``about`` is a build's manifest, of this release or an earlier one.
"""

from collections.abc import Mapping
from typing import Any

from atlas.solar.climate import CLEAR_SKY_MODELS
from atlas.text.language import Language

Manifest = Mapping[str, Any]


def solar_method(say: Language, solar: Mapping[str, Any]) -> str:
    """``solar`` is that section of a config, as plain data."""
    parts = [say(f"method.{solar['model']}")]
    if solar["model"] not in CLEAR_SKY_MODELS:
        parts += [say(f"method.{solar['sky']}"), say(f"method.{solar['diffuse']}")]
    low, high = min(solar["albedo"]), max(solar["albedo"])
    albedo = say.number(low) if low == high else say("legend.range", low=low, high=high)
    turned = say("method.azimuth", azimuth=solar["azimuth"]) if solar["azimuth"] else ""
    return say.join([*parts, say("method.albedo", albedo=albedo), turned])


def marked(say: Language, about: Manifest, title: str) -> str:
    is_clear_sky = about["config"]["solar"]["model"] in CLEAR_SKY_MODELS
    return say("title.clear_sky", title=title) if is_clear_sky else title


def method(say: Language, about: Manifest) -> str:
    config, count = about["config"], about["station_count"]
    kriged = say(f"method.{config['kriging']['strategy']}", count=count) if count else ""
    return say.join([solar_method(say, config["solar"]), kriged], "semicolon") + "."


def credits(say: Language, about: Manifest) -> list[str]:
    """Paragraphs. Latin credits get one of their own in Persian, so that they read in order."""
    stations, owed = about["config"]["stations"], about["credits"]
    own = say.name(stations["credit"], stations["credit_fa"])
    data = say.join([own if about["station_count"] else "", *owed["data"]])
    latin = Language("en")
    basemap = latin("method.basemap", credit=latin.join(owed["basemap"]))
    lines = [say("method.data", credit=data) + "."] if data else []
    lines.append(f"{basemap}. {latin('method.product')}.")
    return lines if say.is_rtl else [" ".join(lines)]
