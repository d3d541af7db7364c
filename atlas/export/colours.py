"""Colour scales. For colour-blind readers, lightness changes steadily from an end or from zero."""

import math
from dataclasses import dataclass

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import to_hex

from atlas.arrays import Array
from atlas.export.legend import Legend, Stop
from atlas.results.quantities import QUANTITIES, Ramp
from atlas.text.captions import Attributes, Captions

_GREYS = Ramp("Greys", 0.2, 0.75)
_MOST_STEPS = 13


@dataclass(frozen=True)
class Scale:
    """Evenly spaced round values, each with a colour (RGB, 0 to 1); linear in between."""

    ticks: Array
    colours: Array
    has_classes: bool = False

    @property
    def digits(self) -> int:
        return next(d for d in range(9) if np.allclose(self.ticks.round(d), self.ticks, 0, 1e-9))

    @property
    def contours(self) -> list[float]:
        return [] if self.has_classes else self.ticks[1:-1].tolist()

    def share(self, values: Array) -> Array:
        return (values - self.ticks[0]) / (self.ticks[-1] - self.ticks[0])

    def paint(self, values: Array) -> Array:
        """RGBA bytes."""
        steps = np.linspace(self.ticks[0], self.ticks[-1], 256)
        channels = [np.interp(steps, self.ticks, channel) for channel in self.colours.T]
        table = np.rint(255 * np.column_stack([*channels, np.ones(256)])).astype("uint8")
        index = (np.clip(self.share(values), 0, 1) * 255 + 0.5).astype("uint8")
        return table.view("uint32")[:, 0][index][..., None].view("uint8")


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


def make_scale(
    quantity: str, low: float, high: float, greyscale: bool = False, is_exact: bool = False
) -> Scale:
    """``is_exact`` keeps the ends as given, as a user's own range should be."""
    has_classes = bool(classes := QUANTITIES[quantity].classes)
    ticks = np.arange(float(len(classes))) if has_classes else round_ticks(low, high)
    if is_exact and not has_classes and (ticks[0], ticks[-1]) != (low, high):
        options = (np.linspace(low, high, steps + 1).round(6) for steps in range(10, 3, -1))
        ticks = min(options, key=lambda values: max(len(f"{value:g}") for value in values))
    name, start, end, is_centred = _GREYS if greyscale else QUANTITIES[quantity].colours
    shares = np.linspace(start, end, len(ticks))
    if is_centred:
        shares = (start + end + (end - start) * ticks / np.abs(ticks).max()) / 2
    return Scale(ticks, colormaps[name](shares)[:, :3], has_classes)


def legend_of(layer: Attributes, captions: Captions) -> Legend:
    """The colours of the layer's map, with the stops in the stored unit."""
    factor, say = captions.factor(layer), captions.say
    scale = make_scale(layer["quantity"], factor * layer["minimum"], factor * layer["maximum"])
    labels = [captions.with_unit(say.number(tick, scale.digits), layer) for tick in scale.ticks]
    if scale.has_classes:
        labels = say.entry("legend.classes")
    stops = [
        Stop(round(float(tick) / factor, 9), to_hex(colour), label)
        for tick, colour, label in zip(scale.ticks, scale.colours, labels, strict=True)
    ]
    name = captions.when(layer) or captions.title(layer)
    return Legend(
        captions.series(layer), name, stops, scale.has_classes, [s.value for s in stops[1:-1]]
    )
