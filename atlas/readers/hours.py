"""A station's record hour by hour, or in finer steps."""

from dataclasses import dataclass

from atlas.arrays import Array


@dataclass(frozen=True, eq=False)
class Hours:
    """Whole days of local solar time, cut into equal steps. Every array has shape (steps,).

    A gap is NaN, but irradiance that is missing in the dark is 0. A day with no data at all is
    left out, so ``times`` may jump. A typical year is dated 2001.

    Attributes:
        times: The middle of each step in UTC, as rising ``datetime64[s]``.
        step_hours: The length of a step [h].
        ghi: Mean global horizontal irradiance [W/m²].
        dhi: Mean diffuse horizontal irradiance [W/m²], or None if the file has none.
        dni: Mean direct normal irradiance [W/m²], or None.
        temperature: Air temperature [°C], or None.
        wind: Wind speed [m/s] at the file's own height, or None.
    """

    times: Array
    step_hours: float
    ghi: Array
    dhi: Array | None = None
    dni: Array | None = None
    temperature: Array | None = None
    wind: Array | None = None
