"""A terrain atlas's months in figures: over its cells, and in the cells of its towns."""

from collections.abc import Sequence

import numpy as np

from atlas.maps.page.canvas import SMALL, SOFT_INK, Page
from atlas.maps.page.fonts import clipped
from atlas.maps.report.text_pages import NO_VALUE, Flow, month_numbers
from atlas.solar.periods import MONTH_KEYS
from atlas.strings import Record
from atlas.text.captions import PERCENTILES, Captions
from atlas.text.findings import digits_for

_LOW, _HIGH = PERCENTILES
_STATISTICS = ("minimum", _LOW, "mean", _HIGH, "maximum")
_PITCH, _FIRST_END, _LAST_END = 0.5, 4.1, 16.3


def terrain_tables(
    captions: Captions, tabled: Sequence[str], towns: Sequence[Record]
) -> list[Page]:
    """``tabled`` are series that have all twelve months."""
    say, flow, notes = captions.say, Flow(captions.say), []
    flow.heading(say("report.over_cells"), 15)
    for series in tabled:
        names = [f"{series}_{key}" for key in (*MONTH_KEYS, "annual")]
        layers = {n: captions.about["layers"][n] for n in names if n in captions.about["layers"]}
        about = layers[names[0]]
        values = captions.factor(about) * np.array(
            [[layer.get(statistic) for layer in layers.values()] for statistic in _STATISTICS]
            + [[town[name] for name in layers] for town in towns],
            float,
        )
        digits = 0 if captions.sign(about) else min(digits_for(np.nanmax(np.abs(values))), 1)
        months = [say.month_mark(number, captions.calendar, 3) for number in range(1, 13)]
        labels = [say(f"report.{statistic}") for statistic in _STATISTICS]
        labels += [clipped(say.name(town["name"], town["name_fa"]), 3, 8) for town in towns]
        rows = [["", *months, say("report.year")][: len(layers) + 1]]
        rows += [
            [label, *(NO_VALUE if np.isnan(value) else say.number(value, digits) for value in row)]
            for label, row in zip(labels, values, strict=True)
        ]
        flow.need(_PITCH * len(rows) + 1.5)
        flow.heading(f"{captions.title(about, is_marked=False)} ({captions.unit(about)})")
        flow.table(rows, np.linspace(_FIRST_END, _LAST_END, len(layers)).tolist(), 8, _PITCH)
        notes += [say("legend.toward_south") + "."] * (series == "tilt_south")
        held = (captions.limits_reached(layer).values() for layer in layers.values())
        notes += [say("error.limit", limit=limit) for limit in sorted(set().union(*held))]
        notes += [f"{NO_VALUE} {say('legend.polar_night')}."] * bool(np.isnan(values).any())
    notes = [say("report.percentiles"), *[say("report.town_cells")] * bool(towns), *notes]
    flow.text(" ".join(dict.fromkeys(notes)), SMALL + 0.5, colour=SOFT_INK)
    month_numbers(flow, captions)
    return flow.pages
