"""A weather file's own hours, as the hourly model takes them."""

from dataclasses import dataclass

from atlas.arrays import Array
from atlas.solar.climate import Climate


@dataclass(frozen=True, eq=False)
class HourlyRecord:
    """Evenly spaced intervals of ``step`` hours at the longitude ``lon`` [°]; gaps are allowed.

    ``time`` is each interval's middle in UTC. ``ghi``, ``dni`` and ``dhi`` [W/m²], ``air`` [°C]
    and ``wind`` [m/s] are as long, and NaN where unknown.
    """

    lon: float
    step: float
    time: Array
    ghi: Array
    dni: Array
    dhi: Array
    air: Array
    wind: Array


@dataclass(frozen=True)
class RecordedClimate(Climate):
    """One site's means, with the hours that they came from."""

    record: HourlyRecord
