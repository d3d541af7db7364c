"""A build's main results in sentences, from the statistics of its layers."""

from collections.abc import Sequence

import numpy as np

from atlas.results.quantities import TILTS, main_tilt
from atlas.solar.periods import MONTH_KEYS
from atlas.strings import Record
from atlas.text.captions import PERCENTILES, Attributes, Captions
from atlas.text.provenance import model_error_note, model_error_of, own_scores, terrain_doubts

# Those with sentences of their own, under ``findings.<layer>``, in the order in which they stand.
_WORDED = ("irradiation_annual", "total_kwh_yearly", "gain_yearly", "gain_monthly", "ghi_annual")
_TOLD_OF_TERRAIN = (*TILTS, "irradiation", "pv", "shading_loss", "sky_view")


def digits_for(largest: float) -> int:
    """Three significant figures."""
    return 0 if abs(largest) >= 100 else 1 if abs(largest) >= 10 else 2


def findings(captions: Captions, mapped: Sequence[str], provinces: Sequence[Record]) -> list[str]:
    """``mapped`` names the layers that the report shows; ``provinces`` are rows of their means."""
    say, every = captions.say, captions.about["layers"]
    layers = {name: layer for name, layer in every.items() if layer.get("mean") is not None}
    if is_by_area(captions, provinces):
        layers = {name: own | _mean_by_area(name, provinces) for name, own in layers.items()}
    if "terrain" in captions.about:
        return _under_terrain(captions, layers, mapped, provinces)
    found = []
    if (yearly := f"{main_tilt(set(layers))}_annual") in layers:
        found.append(say(f"findings.{yearly}", **_figures(captions, layers[yearly])))
    names = [f"tilt_{month}" for month in MONTH_KEYS]
    # Across the equator a month's mean tilt would mix summer and winter.
    if all(name in every for name in names) and yearly == "tilt_annual":
        months = [layers[name] for name in names if name in layers]
        low, high = (pick(months, key=lambda layer: layer["mean"]) for pick in (min, max))
        found.append(
            say(
                "findings.tilt_months",
                low=_value(captions, low, low["mean"], has_unit=True),
                low_month=captions.when(low),
                high=_value(captions, high, high["mean"], has_unit=True),
                high_month=captions.when(high),
            )
        )
    # 90° is only touched on the edge of polar night, which is no main finding.
    reached = (captions.limits_reached(layer).values() for layer in layers.values())
    found += [say("error.limit", limit=limit) for limit in sorted(set().union(*reached) - {90})]
    found += [say(f"findings.{n}", **_figures(captions, layers[n])) for n in _WORDED if n in layers]
    for name in mapped:
        layer = layers.get(name)
        is_told = name in (*_WORDED, yearly, "irradiation_monthly_adjusted")
        if layer and not is_told and layer["period"] == "annual" and "_se" not in layer["quantity"]:
            what = say.run_on(captions.title(layer), captions.plane(layer), captions.when(layer))
            found.append(say("findings.other", what=what, **_figures(captions, layer)))
    return found + _best_province(captions, layers, provinces) + _accuracy(captions)


def _under_terrain(
    captions: Captions,
    layers: dict[str, Attributes],
    mapped: Sequence[str],
    provinces: Sequence[Record],
) -> list[str]:
    """A few cells make the extremes, so the range of the rest comes first."""
    say, found = captions.say, []
    losses = [layers[name] for m in MONTH_KEYS if (name := f"shading_loss_{m}") in layers]
    shown = [layers[name] for name in mapped if name in layers]
    worst = [max(losses, key=lambda layer: layer["mean"])] if len(losses) > 1 else []
    for layer in shown + worst:
        if layer["quantity"] not in _TOLD_OF_TERRAIN or not PERCENTILES.keys() <= layer.keys():
            continue
        what = captions.heading(layer, is_marked=False)
        if layer["quantity"] == "tilt_south":
            what = say("legend.toward_south")
        if layer in worst:
            what = say("findings.worst_month", month=captions.when(layer))
        first, last = (layer[name] for name in PERCENTILES)
        usual = {
            "first": _value(captions, layer, first),
            "last": _value(captions, layer, last, True),
        }
        found.append(say("findings.terrain", what=what, **usual, **_figures(captions, layer)))
    found += _best_province(captions, layers, provinces)
    found += terrain_doubts(say, captions.about["terrain"])
    return [*found, f"{_accuracy(captions)[0]} {say('report.skyline_error')}"]


def is_by_area(captions: Captions, provinces: Sequence[Record]) -> bool:
    """Over a continent, the many small cells toward the pole would outweigh the rest."""
    return bool(provinces and captions.about["region"].get("is_of_countries"))


def _mean_by_area(layer: str, provinces: Sequence[Record]) -> dict[str, float]:
    means = np.array([row.get(f"{layer}_mean") for row in provinces], float)
    areas = np.array([row["area_km2"] for row in provinces]) * ~np.isnan(means)
    return {"mean": np.nan_to_num(means) @ areas / areas.sum()} if areas.any() else {}


def _value(captions: Captions, layer: Attributes, value: float, has_unit: bool = False) -> str:
    factor = captions.factor(layer)
    largest = factor * max(abs(layer["minimum"]), abs(layer["maximum"]))
    digits = 0 if captions.sign(layer) else min(digits_for(largest), 1 + (layer["units"] != "%"))
    text = captions.say.number(factor * value, digits)
    # A degree sign follows every number; other units, only the last.
    return captions.with_unit(text, layer) if has_unit or captions.unit(layer) == "°" else text


def _figures(captions: Captions, layer: Attributes) -> dict[str, str]:
    return {
        "low": _value(captions, layer, layer["minimum"]),
        "high": _value(captions, layer, layer["maximum"], has_unit=True),
        "mean": _value(captions, layer, layer["mean"]),
    }


def _best_province(
    captions: Captions, layers: dict[str, Attributes], provinces: Sequence[Record]
) -> list[str]:
    column, say = "irradiation_annual_mean", captions.say
    rows = [row for row in provinces if row.get(column) is not None]
    if len(rows) < 2:
        return []
    low, high = (pick(rows, key=lambda row: row[column]) for pick in (min, max))
    layer = layers["irradiation_annual"]
    words = {
        "best": say.name(high["name"], high["name_fa"]),
        "high": _value(captions, layer, high[column], has_unit=True),
        "worst": say.name(low["name"], low["name_fa"]),
        "low": _value(captions, layer, low[column]),
    }
    parts = "countries" if captions.about["region"].get("is_of_countries") else "provinces"
    return [say(f"findings.{parts}", **words)]


def _accuracy(captions: Captions) -> list[str]:
    say, own = captions.say, own_scores(captions.about)
    model = model_error_note(say, model_error_of(captions.about))
    if not own:
        return [f"{say('report.no_scores')} {model}".strip()]
    tilt, energy = say.number(own["tilt"]["rmse"], 1), say.number(own["irradiation"]["rmse_pct"], 1)
    return [f"{say('findings.accuracy', tilt=tilt, irradiation=energy)} {model}"]
