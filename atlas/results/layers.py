"""Which layers an atlas has, and what must be solved for them."""

from collections.abc import Sequence
from dataclasses import replace
from fnmatch import fnmatchcase
from typing import Any

from atlas.config.schema import Config
from atlas.errors import AtlasError, suggestion, warn
from atlas.places.region import Region
from atlas.results.plan import Plan
from atlas.results.quantities import QUANTITIES, Layer
from atlas.solar.periods import HALF_YEARS, MONTH_KEYS, SEASONS, Calendar, Schedule, dates_of

_SOUTH = "tilt_south"
_TERRAIN = [name for name, quantity in QUANTITIES.items() if quantity.needs_terrain]


def wants_south(config: Config, region: Region) -> bool:
    """By name, or by default where panels turn from south to north within the region."""
    is_named = any(word.startswith(_SOUTH) for word in config.output.layers)
    return is_named or (region.crosses_equator and not config.solar.azimuth)


def every_layer(plan: Plan, with_errors: bool, with_south: bool = False) -> list[Layer]:
    layers = [
        layer
        for name, quantity in QUANTITIES.items()
        if (with_errors or not quantity.is_uncertainty) and not quantity.needs_terrain
        for layer in quantity.layers(name, plan)
    ]
    # Stored configs may have given these names to their own periods and surfaces.
    others = {layer.name for layer in layers if layer.quantity != _SOUTH}
    is_clash = any(layer.quantity == _SOUTH and layer.name in others for layer in layers)
    if is_clash or not with_south:
        layers = [layer for layer in layers if layer.quantity != _SOUTH]
    names = [layer.name for layer in layers]
    reserved = {*QUANTITIES, "flat", "reference"} - {_SOUTH, "" if plan.has_pv else "pv", *_TERRAIN}
    taken = [name for name in plan.surfaces if name in reserved]
    if clash := next(iter(taken + [name for name in names if names.count(name) > 1]), None):
        raise AtlasError(
            f"the name {clash!r} would have two meanings; rename the surface or period"
        )
    return layers


def terrain_layers(plan: Plan, with_south: bool, wanted: list[str]) -> list[Layer]:
    """Those that are wanted of a terrain atlas. Seasons and half-years must be named in full."""
    usual = {period.name for period in plan.periods} - {*SEASONS, *HALF_YEARS}
    possible = [
        layer
        for name in ("tilt", *[_SOUTH] * with_south, "irradiation", "pv", *_TERRAIN)
        for layer in QUANTITIES[name].layers(name, plan)
        if not layer.schedule and (layer.period.name in usual or layer.name in wanted)
    ]
    if plan.surfaces:
        warn(f"a terrain atlas maps no fixed surfaces, so it leaves out {', '.join(plan.surfaces)}")
    open_only = QUANTITIES.keys() - {layer.quantity for layer in possible} - {"pv"}
    for word in wanted:
        if open_only & {word, word.rpartition("_")[0]}:
            own = ", ".join(dict.fromkeys(layer.quantity for layer in possible))
            raise AtlasError(f"output.layers: a terrain atlas has no {word!r}. It has {own}")
    return select_layers(possible, wanted)


def select_layers(layers: list[Layer], wanted: list[str]) -> list[Layer]:
    """Those that match a quantity, a series, a name, or a pattern with ``*``.

    A tilt brings its twin toward the south along, where the atlas has those.
    """

    def matches(layer: Layer, word: str) -> bool:
        is_twin = layer.quantity == _SOUTH and word in ("tilt", f"tilt_{layer.period.name}")
        return word in (layer.quantity, layer.series) or fnmatchcase(layer.name, word) or is_twin

    for word in wanted:
        if not any(matches(layer, word) for layer in layers):
            known = [name for layer in layers for name in (layer.series, layer.name)]
            hint = " Add --pv for those." if word.startswith("pv") else suggestion(word, known)
            if word.startswith(tuple(_TERRAIN)) and "sky_view" not in known:
                hint = " Add --terrain for those."
            raise AtlasError(f"output.layers: nothing matches {word!r}.{hint}")
    return [layer for layer in layers if any(matches(layer, word) for word in wanted)]


def needed_for(plan: Plan, layers: list[Layer]) -> Plan:
    """The plan without the schedules and surfaces that none of the layers uses."""

    def is_used(schedule: Schedule) -> bool:
        return any(
            layer.schedule == schedule or layer.period in schedule.periods for layer in layers
        )

    used = {layer.surface for layer in layers}
    return replace(
        plan,
        schedules=(*plan.schedules[:2], *filter(is_used, plan.schedules[2:])),
        surfaces={name: surface for name, surface in plan.surfaces.items() if name in used},
    )


def attributes_of(layer: Layer, calendar: Calendar) -> dict[str, Any]:
    """What describes a layer before it has values."""
    attributes = {
        "units": QUANTITIES[layer.quantity].unit,
        "quantity": layer.quantity,
        "series": layer.series,
        "period": layer.period.name,
        "dates": dates_of(layer.period, calendar),
        "schedule": layer.schedule.name if layer.schedule else "",
        "surface": layer.surface,
    }
    return {key: value for key, value in attributes.items() if value}


def monthly_series(dataset: Any, keys: Sequence[str] = MONTH_KEYS) -> dict[str, list[str]]:
    """The layers of each of an atlas's series that has all these months."""
    series = dict.fromkeys(layer.attrs["series"] for layer in dataset.values())
    members = {name: [f"{name}_{month}" for month in keys] for name in series}
    return {name: layers for name, layers in members.items() if all(n in dataset for n in layers)}
