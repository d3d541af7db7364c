"""Colour scales. For colour-blind readers, lightness changes steadily from an end or from zero."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import to_hex, to_rgb

from atlas.arrays import Array
from atlas.errors import AtlasError, suggestion
from atlas.results.quantities import QUANTITIES, TILTS, Ramp
from atlas.text.captions import PERCENTILES, Attributes, Captions
from atlas.text.language import LEFT_TO_RIGHT

_GREYS = Ramp("Greys", 0.2, 0.75)
# Orange below zero and purple above. The blue of other diverging maps would pass for the sea.
_SIGNED_TILT = Ramp("PuOr", 0.12, 0.88, is_centred_on_zero=True)
# Its darkest colours stand at least this share of a scale's span from zero. Were both sides to
# reach them, the steps between the shades would show.
_LEAST_TILT_REACH = 0.7
_MOST_STEPS = 13
_MOST_STEPS_IN_A_USUAL_PANEL, _MOST_STEPS_IN_ANY_PANEL = 7, 10
# Few enough to share a PNG's 256 colours with lines and lettering, and too many to tell apart.
SHADES = 144
POLAR_NIGHT = "#b4b9c4"
# The least range of a scale, near what the estimate can tell apart, so that noise is not drawn as
# a pattern. It is in the quantity's unit, or else a share of the values, in any unit.
_LEAST_RANGE = {
    **{"tilt": 5, "tilt_south": 5, "tilt_se": 1, "gain": 5, "surface_gain": 5, "loss": 2},
    **{"shading_loss": 5, "sky_view": 0.05, "azimuth": 10, "sun_hours": 1},
}
_CEILING = dict.fromkeys(TILTS, 90) | {"shading_loss": 100, "sky_view": 1, "sun_hours": 24}
_LEAST_SHARE, _LEAST_SHARE_OF_AN_ERROR = 0.2, 0.5
# A colour map's name for all quantities, or one for each of some.
ColourChoice = str | Mapping[str, str]


class Stop(NamedTuple):
    value: float
    colour: str
    label: str


@dataclass(frozen=True)
class Legend:
    """Colours run linearly between the stops, unless each stop is a class of its own."""

    group: str
    name: str
    stops: list[Stop]
    has_classes: bool
    contours: list[float]


class Palette(NamedTuple):
    """The colours of a base map."""

    sea: str
    land: str
    border: str
    sea_name: str
    land_name: str


COLOUR = Palette("#d5e7f2", "#f1efea", "#aaa69d", "#2f6690", "#6b675f")
GREY = Palette("#ffffff", "#f2f2f2", "#8c8c8c", "#505050", "#676767")


@dataclass(frozen=True)
class Scale:
    """Evenly spaced round values, each with a colour (RGB, 0 to 1); linear in between.

    A scale that diverges has a ``zero_colour``, since a user's range may have no tick at zero.
    """

    ticks: Array
    colours: Array
    has_classes: bool = False
    zero_colour: Array | None = None

    @property
    def digits(self) -> int:
        return next(d for d in range(9) if np.allclose(self.ticks.round(d), self.ticks, 0, 1e-9))

    @property
    def contours(self) -> list[float]:
        return [] if self.has_classes else self.ticks[1:-1].tolist()

    def passed_by(self, low: float, high: float) -> tuple[bool, bool]:
        """Whether values from ``low`` to ``high`` run past each end, by enough to show."""
        first, last = self.share(np.array([low, high]))
        return bool(first < -0.5 / SHADES), bool(last > 1 + 0.5 / SHADES)

    @property
    def is_grey(self) -> bool:
        return not np.ptp(self.colours, axis=1).round(2).any()

    def share(self, values: Array) -> Array:
        return (values - self.ticks[0]) / (self.ticks[-1] - self.ticks[0])

    @cached_property
    def shades(self) -> Array:
        """(SHADES + 1, 3) RGB bytes: even steps from end to end, then the colour of no value."""
        steps = np.linspace(self.ticks[0], self.ticks[-1], SHADES)
        if self.has_classes:
            steps = steps.round()
        stops, colours = self.ticks, self.colours
        if self.zero_colour is not None and 0 not in stops:
            at = np.searchsorted(stops, 0)
            stops, colours = np.insert(stops, at, 0), np.insert(colours, at, self.zero_colour, 0)
        table = np.column_stack([np.interp(steps, stops, c) for c in colours.T])
        night = to_rgb("0.9" if self.is_grey else POLAR_NIGHT)
        return np.rint(255 * np.vstack([table, night])).astype("uint8")

    def paint(self, values: Array) -> Array:
        """RGB bytes."""
        return self.shades[self.shade_of(values)]

    def shade_of(self, values: Array) -> Array:
        """Each value's row of :attr:`shades`."""
        low, span = float(self.ticks[0]), float(self.ticks[-1] - self.ticks[0])
        place = np.clip((values - low) * ((SHADES - 1) / span) + 0.5, 0, SHADES - 1)
        return np.fmin(place, SHADES).astype("uint8")  # fmin passes over NaN


def bytes_of(*colours: str) -> Array:
    """(colours, 3) RGB bytes."""
    return np.rint(255 * np.array(list(map(to_rgb, colours)))).astype("uint8")


def round_step(span: float, most_steps: int) -> float:
    power = 10.0 ** math.floor(math.log10(span / most_steps))
    return next(m * power for m in (1, 2, 5, 10) if span / (m * power) <= most_steps)


def round_ticks(low: float, high: float, most_steps: int = _MOST_STEPS) -> Array:
    """Round values that enclose the range. A flat field gets a scale around its value."""
    if high - low < 1e-4 * max(abs(high), 1):
        margin = 0.01 if 0 < abs(high) < 1 else 1
        low, high, most_steps = low - margin * (low != 0), high + margin, 4
    step = round_step(high - low, most_steps)
    first, last = math.floor(low / step + 1e-6), math.ceil(high / step - 1e-6)
    return np.round(step * np.arange(first, last + 1), 9) + 0.0


def widened(quantity: str, low: float, high: float) -> tuple[float, float]:
    """At least the quantity's least range, around the values but not across 0 or its ceiling.

    >>> widened("tilt", 30, 31), widened("tilt", 30, 40), widened("loss", 0.1, 0.3)
    ((28.0, 33.0), (30, 40), (0, 2))
    """
    share = _LEAST_SHARE_OF_AN_ERROR if QUANTITIES[quantity].is_uncertainty else _LEAST_SHARE
    least = _LEAST_RANGE.get(quantity, share * abs(low + high) / 2)
    if high - low >= least:
        return low, high
    floor = 0 if low >= 0 else -math.inf
    ceiling = 0 if high <= 0 > low else _CEILING.get(quantity, math.inf)
    start = min(max((low + high - least) / 2, floor), ceiling - least)
    return start, start + least


def contour_levels(quantity: str, low: float, high: float) -> list[float]:
    """For a map whose colours are shared with others: no finer than its own scale would be."""
    return round_ticks(*widened(quantity, low, high))[1:-1].tolist()


def contour_interval(quantity: str, ranges: Array) -> float:
    """One round interval for small maps with these (low, high) ranges, which crowds none of them.

    >>> contour_interval("tilt", np.array([[50, 62], [20, 35], [-8, 3]]))
    2.0
    """
    spans = [np.ptp(widened(quantity, low, high)) or 1 for low, high in ranges]
    usual = round_step(float(np.median(spans)), _MOST_STEPS_IN_A_USUAL_PANEL)
    return max(usual, round_step(float(max(spans)), _MOST_STEPS_IN_ANY_PANEL))


def multiples_between(low: float, high: float, interval: float) -> list[float]:
    """The multiples of ``interval`` that lie above ``low`` and below ``high``.

    >>> multiples_between(-4, 3.1, 2)
    [-2.0, 0.0, 2.0]
    """
    first, last = math.floor(low / interval + 1e-6), math.ceil(high / interval - 1e-6)
    return [round(float(interval) * count, 9) for count in range(first + 1, last)]


def check_colours(colours: ColourChoice) -> None:
    """Refuse a name that is no quantity's, or no matplotlib colour map's."""
    for quantity in () if isinstance(colours, str) else colours:
        if quantity not in QUANTITIES:
            hint = suggestion(quantity, QUANTITIES) or f" They are {', '.join(QUANTITIES)}."
            raise AtlasError(f"maps.colours: {quantity!r} is no quantity.{hint}")
    for name in [colours] if isinstance(colours, str) else colours.values():
        if name and name not in colormaps:
            hint = suggestion(name, colormaps) or " Give one of matplotlib's, such as 'plasma'."
            raise AtlasError(f"maps.colours: no colour map is called {name!r}.{hint}")


def ramp_of(quantity: str, colours: ColourChoice = "", changes_sign: bool = False) -> Ramp:
    """The colours chosen for a quantity, or else its own, which for a tilt depend on its signs."""
    own = QUANTITIES[quantity].colours
    if name := colours if isinstance(colours, str) else colours.get(quantity):
        return Ramp(name, 0, 1, own.is_centred_on_zero)
    return _SIGNED_TILT if changes_sign and quantity in TILTS else own


def make_scale(
    quantity: str,
    low: float | None,
    high: float | None,
    greyscale: bool = False,
    is_exact: bool = False,
    colours: ColourChoice = "",
) -> Scale:
    """A scale that encloses ``low`` to ``high``; they are None or NaN if a layer has no value.

    It is :func:`widened`, unless ``is_exact`` keeps the ends as given, as a user's own range should
    be. ``colours`` is the setting ``maps.colours``. Unless that or ``greyscale`` says otherwise, a
    scale of tilts with both signs diverges from zero, at the same rate to either side.
    """
    if low is None or high is None or math.isnan(low):
        low = high = 0
    if not is_exact:
        low, high = widened(quantity, low, high)
    has_classes = bool(classes := QUANTITIES[quantity].classes)
    ticks = np.arange(float(len(classes))) if has_classes else round_ticks(low, high)
    if is_exact and not has_classes and (ticks[0], ticks[-1]) != (low, high):
        options = (np.linspace(low, high, steps + 1).round(6) for steps in range(10, 3, -1))
        ticks = min(options, key=lambda values: max(len(f"{value:g}") for value in values))
    changes_sign = bool(ticks[0] < 0 < ticks[-1])
    ramp = _GREYS if greyscale else ramp_of(quantity, colours, changes_sign)
    name, start, end, is_centred = ramp
    shares = np.linspace(start, end, len(ticks))
    if is_centred:
        least = _LEAST_TILT_REACH * np.ptp(ticks) if ramp is _SIGNED_TILT else 0
        shares = (start + end + (end - start) * ticks / max(np.abs(ticks).max(), least)) / 2
    middle = np.array(colormaps[name]((start + end) / 2)[:3])
    zero_colour = middle if is_centred and changes_sign else None
    return Scale(ticks, colormaps[name](shares)[:, :3], has_classes, zero_colour)


def extremes_of(layer: Attributes) -> Array:
    """A layer's least and greatest value in its stored unit; NaN if it has none."""
    return np.array([layer.get("minimum"), layer.get("maximum")], float)


def range_of(layer: Attributes) -> Array:
    """What its colours span: under terrain not the extremes, which would flatten the rest."""
    usual = np.array([layer.get(name) for name in PERCENTILES], float)
    return extremes_of(layer) if np.isnan(usual).any() else usual


def with_shared_range(layers: Sequence[Attributes]) -> Attributes:
    """The first layer's attributes, with ranges that hold the values of all the layers."""

    def enclosing(ranges: list[Array]) -> list[float]:
        return [np.fmin.reduce(ranges)[0], np.fmax.reduce(ranges)[1]]

    ends = [*enclosing([*map(extremes_of, layers)]), *enclosing([*map(range_of, layers)])]
    return {**layers[0], **dict(zip(["minimum", "maximum", *PERCENTILES], ends, strict=True))}


def with_open_ends(labels: list[str], beyond: tuple[bool, bool]) -> list[str]:
    """A scale's labels, with a sign at each end that the values run ``beyond``."""
    first, last = ((LEFT_TO_RIGHT + s) * is_open for s, is_open in zip("≤≥", beyond, strict=True))
    return [first + labels[0], *labels[1:-1], last + labels[-1]]


def legend_of(layer: Attributes, captions: Captions) -> Legend:
    """The colours of the layer's map, with the stops in the stored unit."""
    factor, say = captions.factor(layer), captions.say
    low, high = factor * range_of(layer)
    colours = captions.config["maps"].get("colours", "")
    scale = make_scale(layer["quantity"], low, high, colours=colours)
    labels = [captions.with_unit(say.number(tick, scale.digits), layer) for tick in scale.ticks]
    labels = with_open_ends(labels, scale.passed_by(*factor * extremes_of(layer)))
    if scale.has_classes:
        labels = say.entry(f"legend.{QUANTITIES[layer['quantity']].legend}")
    stops = [
        Stop(round(float(tick) / factor, 9), to_hex(colour), label)
        for tick, colour, label in zip(scale.ticks, scale.colours, labels, strict=True)
    ]
    name = captions.when(layer) or captions.title(layer)
    return Legend(
        captions.series(layer), name, stops, scale.has_classes, [s.value for s in stops[1:-1]]
    )
