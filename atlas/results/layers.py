"""The atlas's layers: their names, and how each follows from the fields of a strategy.

Fields are what is solved or kriged. Layers are the fields themselves, or sums and ratios of them,
so that totals and gains agree with the monthly layers in every cell.
"""

from dataclasses import dataclass, replace
from fnmatch import fnmatchcase

from atlas.arrays import Array
from atlas.errors import AtlasError, suggestion
from atlas.results.fields import Fields, mean_extraterrestrial, mean_over
from atlas.results.plan import Plan
from atlas.solar.geometry import MJ_PER_KWH
from atlas.solar.periods import YEAR, ZERO_TILT, Period, Schedule
from atlas.solar.tilted import Parts

_DAILY_ENERGY = "MJ/m2/day"
UNITS = {
    "tilt": "degree",
    "irradiation": _DAILY_ENERGY,
    "surface": _DAILY_ENERGY,
    "surface_gain": "%",
    "total_kwh": "kWh/m2",
    "gain": "%",
    "loss": "%",
    "ghi": _DAILY_ENERGY,
    "clearness": "1",
    "tilt_se": "degree",
    "irradiation_se": _DAILY_ENERGY,
    "extrapolation": "1",
}
ERRORS = ("tilt_se", "irradiation_se")


@dataclass(frozen=True)
class Layer:
    """``series`` is the name without its period: layers of one series belong together."""

    name: str
    quantity: str
    series: str
    period: Period
    schedule: Schedule | None = None
    surface: str = ""


def every_layer(plan: Plan, with_errors: bool) -> list[Layer]:
    def series(
        quantity: str, periods: list[Period], name: str = "", surface: str = ""
    ) -> list[Layer]:
        name = name or quantity
        return [Layer(f"{name}_{p.name}", quantity, name, p, surface=surface) for p in periods]

    def by_schedule(quantity: str, schedules: tuple[Schedule, ...]) -> list[Layer]:
        return [Layer(f"{quantity}_{s.name}", quantity, quantity, s.span, s) for s in schedules]

    basic = [*plan.months, YEAR]
    layers = [*series("tilt", plan.periods), *series("irradiation", plan.periods)]
    layers.append(
        Layer("irradiation_monthly_adjusted", "irradiation", "irradiation", YEAR, plan.schedules[0])
    )
    for name, surface in plan.surfaces.items():
        layers += series("surface", plan.periods, name, name)
        for part in Parts._fields if surface.parts else ():
            layers += series("surface", plan.periods, f"{name}_{part}", name)
        layers += series("surface_gain", plan.periods[12:], f"{name}_gain", name)
    layers.append(Layer("total_kwh_horizontal", "total_kwh", "total_kwh", YEAR))
    layers.append(Layer("total_kwh_zero_tilt", "total_kwh", "total_kwh", YEAR, ZERO_TILT))
    layers += by_schedule("total_kwh", plan.schedules) + by_schedule("gain", plan.schedules)
    layers += (
        by_schedule("loss", plan.schedules[1:]) + series("ghi", basic) + series("clearness", basic)
    )
    if with_errors:
        layers += series("tilt_se", basic) + series("irradiation_se", basic)
        layers.append(Layer("extrapolation", "extrapolation", "extrapolation", YEAR))
    names = [layer.name for layer in layers]
    taken = [name for name in plan.surfaces if name in (*UNITS, "flat", "reference")]
    for name in taken + [name for name in names if names.count(name) > 1]:
        raise AtlasError(f"the name {name!r} would have two meanings; rename the surface or period")
    return layers


def select_layers(layers: list[Layer], wanted: list[str]) -> list[Layer]:
    """Those that match a quantity, a series, a name, or a pattern with ``*``."""

    def matches(layer: Layer, word: str) -> bool:
        return word in (layer.quantity, layer.series) or fnmatchcase(layer.name, word)

    for word in wanted:
        if not any(matches(layer, word) for layer in layers):
            known = [name for layer in layers for name in (layer.series, layer.name)]
            raise AtlasError(f"output.layers: nothing matches {word!r}.{suggestion(word, known)}")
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


def derive(layer: Layer, fields: Fields, lat: Array) -> Array:
    period, schedule = layer.period.name, layer.schedule
    to_total = len(layer.period.days) / MJ_PER_KWH
    if schedule:
        collected = mean_over(fields, "flat" if schedule == ZERO_TILT else "irradiation", schedule)
        match layer.quantity:
            case "total_kwh":
                return collected * to_total
            case "gain":
                flat = (
                    fields["flat", period]
                    if layer.period == YEAR
                    else mean_over(fields, "flat", schedule)
                )
                return 100 * (collected / flat - 1)
            case "loss":
                return 100 * (1 - collected / fields["reference", schedule.name])
        return collected
    match layer.quantity:
        case "total_kwh":
            return fields["ghi", period] * to_total
        case "clearness":
            return fields["ghi", period] / mean_extraterrestrial(lat, layer.period)
        case "surface_gain":
            return 100 * (fields[layer.surface, period] / fields["flat", period] - 1)
    return fields[layer.series, period]
