"""How a layer is to be shown, as the maps decide it and QGIS repeats it."""

from dataclasses import dataclass
from typing import NamedTuple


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
