"""Sun geometry and extraterrestrial irradiation, in the form that all five papers use.

Monthly arrays have the month on their first axis throughout the package.
"""

import numpy as np
from numpy.typing import ArrayLike

from atlas.arrays import Array
from atlas.errors import AtlasError, warn

SOLAR_CONSTANT = 1367.0  # W/m²
MJ_PER_KWH = 3.6
DAYS_IN_MONTH = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
# Klein's mean days: their extraterrestrial irradiation is closest to the month's mean.
MEAN_DAYS = np.array([17, 47, 75, 105, 135, 162, 198, 228, 258, 288, 318, 344])
YEAR_DAYS = np.arange(1, 366)
MONTH_OF_DAY = np.repeat(np.arange(12), DAYS_IN_MONTH)

VALID_LATITUDE = 60.0
POLAR_LATITUDE = 66.0


def declination(day: ArrayLike) -> Array:
    """Solar declination [°] on a day of the year (Ilam paper, Eq. 5)."""
    return 23.45 * np.sin(2 * np.pi * (284 + np.asarray(day)) / 365)


def eccentricity(day: ArrayLike) -> Array:
    """Extraterrestrial irradiance as a multiple of its yearly mean."""
    return 1 + 0.033 * np.cos(2 * np.pi * np.asarray(day) / 365)


def sunset_angle(lat: ArrayLike, day: ArrayLike) -> Array:
    """Sunset hour angle [°]: 0 in polar night, 180 in polar day (Ilam paper, Eq. 4)."""
    cosine = -np.tan(np.radians(lat)) * np.tan(np.radians(declination(day)))
    return np.degrees(np.arccos(np.clip(cosine, -1, 1)))


def day_length(lat: ArrayLike, day: ArrayLike) -> Array:
    """Hours from sunrise to sunset."""
    return sunset_angle(lat, day) * 2 / 15


def extraterrestrial(lat: ArrayLike, day: ArrayLike) -> Array:
    """Daily irradiation [MJ/m²] on a horizontal surface above the air (Ilam paper, Eq. 8).

    >>> round(float(extraterrestrial(32.37, 17)), 2)
    19.86
    """
    phi, delta = np.radians(lat), np.radians(declination(day))
    sunset = np.radians(sunset_angle(lat, day))
    shape = np.cos(phi) * np.cos(delta) * np.sin(sunset) + sunset * np.sin(phi) * np.sin(delta)
    return 86400e-6 / np.pi * SOLAR_CONSTANT * eccentricity(day) * shape


def monthly_extraterrestrial(lat: ArrayLike) -> Array:
    """Extraterrestrial irradiation on the twelve mean days; shape (12, *lat.shape)."""
    return extraterrestrial(lat, MEAN_DAYS.reshape(12, *[1] * np.ndim(lat)))


def monthly_day_length(lat: ArrayLike) -> Array:
    """Day length [h] on the twelve mean days; shape (12, *lat.shape)."""
    return day_length(lat, MEAN_DAYS.reshape(12, *[1] * np.ndim(lat)))


def check_latitude(lat: ArrayLike, subject: str) -> None:
    """Warn where a mean day stands poorly for its month; refuse where the sun may not rise."""
    farthest = float(np.max(np.abs(lat), initial=0))
    if not farthest <= POLAR_LATITUDE:
        raise AtlasError(
            f"{subject} reaches latitude {farthest:g}°. The methods need a sunrise and a sunset "
            f"every day, so they stop at ±{POLAR_LATITUDE:g}°"
        )
    if farthest > VALID_LATITUDE:
        warn(
            f"{subject} reaches latitude {farthest:g}°. Past ±{VALID_LATITUDE:g}° a mean day "
            "stands poorly for a winter month: treat those results as rough"
        )
