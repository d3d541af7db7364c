"""The registry of quantities: each one's name, unit, colours, caption, layers and formula.

Layers are fields, or sums and ratios of fields, so totals and gains agree with the monthly layers
in every cell. A site's answer uses the same formulas. In polar night a ratio is NaN, as tilt is.
"""

from collections.abc import Callable, Container, Hashable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from atlas.arrays import Array
from atlas.results.fields import Fields, mean_extraterrestrial, mean_over
from atlas.results.plan import Plan
from atlas.solar.geometry import MJ_PER_KWH, ratio
from atlas.solar.periods import YEAR, ZERO_TILT, Period, Schedule
from atlas.solar.transposition import PoaComponents


@dataclass(frozen=True)
class Layer:
    """``series`` is the name without its period: layers of one series belong together."""

    name: str
    quantity: str
    series: str
    period: Period
    schedule: Schedule | None = None
    surface: str = ""


class Ramp(NamedTuple):
    """A matplotlib colour map and the part of it used; the darkest ends would hide the labels."""

    colour_map: str
    start: float
    end: float
    is_centred_on_zero: bool = False


def _as_solved(layer: Layer, fields: Fields, lat: Array) -> Array:
    return fields[layer.series, layer.period.name]


@dataclass(frozen=True)
class Quantity:
    """The locale files hold its title under ``title.<name>``, and ``legend.<legend>``."""

    unit: str
    colours: Ramp
    legend: str
    layers: Callable[[str, Plan], Iterable[Layer]]
    derive: Callable[[Layer, Fields, Array], Array] = _as_solved
    # Whether it describes the estimate, and so exists only between stations.
    is_uncertainty: bool = False
    has_contours: bool = False
    # If its values are the codes 0, 1, ... of classes: what each means.
    classes: tuple[str, ...] = ()
    # Whether only a terrain atlas has it.
    needs_terrain: bool = False


def of_period(quantity: str, period: Period, series: str = "", surface: str = "") -> Layer:
    series = series or quantity
    return Layer(f"{series}_{period.name}", quantity, series, period, surface=surface)


def of_schedule(quantity: str, schedule: Schedule) -> Layer:
    return Layer(f"{quantity}_{schedule.name}", quantity, quantity, schedule.span, schedule)


def every_period(name: str, plan: Plan) -> list[Layer]:
    return [of_period(name, period) for period in plan.periods]


def months_and_year(name: str, plan: Plan) -> list[Layer]:
    return [of_period(name, period) for period in (*plan.months, YEAR)]


def _single(name: str, plan: Plan) -> list[Layer]:
    return [Layer(name, name, name, YEAR)]


def every_schedule(name: str, plan: Plan) -> list[Layer]:
    return [of_schedule(name, schedule) for schedule in plan.schedules]


def _irradiation_layers(name: str, plan: Plan) -> list[Layer]:
    adjusted = Layer(f"{name}_monthly_adjusted", name, name, YEAR, plan.schedules[0])
    return [*every_period(name, plan), adjusted]


def _surface_layers(name: str, plan: Plan) -> Iterator[Layer]:
    """With their gains, so that each surface's layers stand together."""
    for own, surface in plan.surfaces.items():
        for series in (own, *(f"{own}_{part}" for part in PoaComponents._fields if surface.parts)):
            yield from (of_period(name, period, series, own) for period in plan.periods)
        yield from (of_period("surface_gain", p, f"{own}_gain", own) for p in plan.periods[12:])


def _total_layers(name: str, plan: Plan) -> list[Layer]:
    horizontal = Layer(f"{name}_horizontal", name, name, YEAR)
    return [horizontal, of_schedule(name, ZERO_TILT), *every_schedule(name, plan)]


def _pv_layers(name: str, plan: Plan) -> list[Layer]:
    return months_and_year(name, plan) if plan.has_pv else []


def _collected(layer: Layer, fields: Fields, lat: Array) -> Array:
    """Mean daily irradiation under the layer's schedule, or at its period's one tilt."""
    if not layer.schedule:
        return fields["irradiation", layer.period.name]
    return mean_over(
        fields, "flat" if layer.schedule == ZERO_TILT else "irradiation", layer.schedule
    )


def _total(layer: Layer, fields: Fields, lat: Array) -> Array:
    daily = _collected(layer, fields, lat) if layer.schedule else fields["ghi", layer.period.name]
    return daily * (len(layer.period.days) / MJ_PER_KWH)


def _gain(layer: Layer, fields: Fields, lat: Array) -> Array:
    period = layer.period
    own = fields[layer.surface, period.name] if layer.surface else _collected(layer, fields, lat)
    if layer.schedule and period != YEAR:
        return 100 * (ratio(own, mean_over(fields, "flat", layer.schedule), np.nan) - 1)
    return 100 * (ratio(own, fields["flat", period.name], np.nan) - 1)


def _loss(layer: Layer, fields: Fields, lat: Array) -> Array:
    assert layer.schedule
    same_days = "monthly" if layer.period == YEAR else layer.schedule.name
    return 100 * (1 - ratio(_collected(layer, fields, lat), fields["reference", same_days], np.nan))


def _toward_south(layer: Layer, fields: Fields, lat: Array) -> Array:
    return np.where(lat < 0, -1, 1) * fields["tilt", layer.period.name]


def _clearness(layer: Layer, fields: Fields, lat: Array) -> Array:
    return ratio(fields["ghi", layer.period.name], mean_extraterrestrial(lat, layer.period), np.nan)


_DAILY = "MJ/m2/day"
_TILT = Ramp("viridis", 1.0, 0.27)
_ENERGY = Ramp("YlOrRd", 0.0, 0.88)
_ERROR = Ramp("RdPu", 0.03, 0.8)
_terrain = partial(Quantity, needs_terrain=True)

QUANTITIES = {
    "tilt": Quantity("degree", _TILT, "tilt", every_period, has_contours=True),
    "tilt_south": Quantity(
        "degree", _TILT, "toward_south", months_and_year, _toward_south, has_contours=True
    ),
    "irradiation": Quantity(
        _DAILY, _ENERGY, "irradiation", _irradiation_layers, _collected, has_contours=True
    ),
    "surface": Quantity(_DAILY, _ENERGY, "irradiation", _surface_layers, has_contours=True),
    "surface_gain": Quantity("%", Ramp("BrBG", 0.1, 0.9, True), "gain", lambda *_: [], _gain),
    "total_kwh": Quantity("kWh/m2", _ENERGY, "total", _total_layers, _total),
    "pv": Quantity("kWh/kWp", _ENERGY, "pv", _pv_layers, has_contours=True),
    "gain": Quantity("%", Ramp("YlGn", 0.03, 0.85), "gain", every_schedule, _gain),
    "loss": Quantity(
        "%", Ramp("Oranges", 0.05, 0.8), "loss", lambda *args: every_schedule(*args)[1:], _loss
    ),
    "ghi": Quantity(_DAILY, _ENERGY, "irradiation", months_and_year),
    "clearness": Quantity("1", Ramp("cividis", 0.2, 1.0), "clearness", months_and_year, _clearness),
    "tilt_se": Quantity("degree", _ERROR, "error", months_and_year, is_uncertainty=True),
    "irradiation_se": Quantity(_DAILY, _ERROR, "error", months_and_year, is_uncertainty=True),
    "extrapolation": Quantity(
        "1",
        Ramp("YlOrBr", 0.05, 0.85),
        "classes",
        _single,
        is_uncertainty=True,
        classes=("interpolated", "outside_network", "outside_covariate_range", "both"),
    ),
    "shading_loss": _terrain("%", Ramp("PuRd", 0.0, 0.9), "loss", months_and_year),
    "sky_view": _terrain("1", Ramp("cividis", 0.1, 1.0), "sky_view", _single),
    "azimuth": _terrain(
        "degree",
        Ramp("PuOr", 0.18, 0.82, True),
        "azimuth",
        lambda name, plan: [of_period(name, YEAR)],
    ),
    "ground": _terrain(_DAILY, _ENERGY, "irradiation", months_and_year),
    "sun_hours": _terrain("h/day", Ramp("plasma", 0.1, 1.0), "sun_hours", months_and_year),
    "terrain_edge": _terrain(
        "1",
        Ramp("YlOrBr", 0.05, 0.6),
        "edge_classes",
        _single,
        classes=("whole_skyline", "near_edge", "near_void"),
    ),
}


TILTS = ("tilt", "tilt_south")


def main_tilt(names: Container[Hashable]) -> str:
    """The series to show first among these layers: the one with no seam, if it was built."""
    return "tilt_south" if "tilt_south_annual" in names else "tilt"


def derive(layer: Layer, fields: Fields, lat: Array) -> Array:
    return QUANTITIES[layer.quantity].derive(layer, fields, lat)
