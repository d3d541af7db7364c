"""Published correlations for the diffuse share of horizontal irradiation."""

from collections.abc import Sequence

import numpy as np
from numpy.polynomial.polynomial import polyval
from numpy.typing import ArrayLike

from atlas.arrays import Array
from atlas.errors import some_of, warn

ERBS_RANGE = (0.3, 0.8)
_SHORT_DAY_SUNSET = 81.4
_BLEND = 0.8  # degrees of sunset angle


def erbs_monthly(clearness: ArrayLike, sunset_angle: ArrayLike, smooth: bool = False) -> Array:
    """Monthly diffuse fraction of Erbs et al. (Mohammadi, Eq. 23); sunset angle in degrees.

    Outside the fitted range of clearness, 0.3 to 0.8, the value at the nearer end holds. With
    ``smooth``, the formulas for short and long days go over into each other, and leave no step.
    """
    k, sunset = np.clip(np.asarray(clearness), *ERBS_RANGE), np.asarray(sunset_angle)
    short = 1.391 + k * (-3.560 + k * (4.189 - 2.137 * k))
    long = 1.311 + k * (-3.022 + k * (3.427 - 1.821 * k))
    if smooth:
        return short + (long - short) * np.clip((sunset - _SHORT_DAY_SUNSET) / _BLEND + 0.5, 0, 1)
    return np.where(sunset <= _SHORT_DAY_SUNSET, short, long)


def erbs_daily(clearness: ArrayLike, sunset_angle: ArrayLike) -> Array:
    """Diffuse fraction of a single day by Erbs et al. (Ilam paper, Eq. 9 and 10)."""
    k = np.asarray(clearness)
    short = np.where(k < 0.715, polyval(k, (1.0, -0.272, 2.4495, -11.9514, 9.3879)), 0.143)
    long = np.where(k < 0.722, polyval(k, (1.0, 0.2832, -2.5557, 0.8448)), 0.175)
    # The long-day polynomial passes 1 by a hair on the darkest days.
    return np.minimum(np.where(np.asarray(sunset_angle) <= _SHORT_DAY_SUNSET, short, long), 1.0)


def warn_outside_erbs_range(clearness: Array, names: Sequence[str] = ()) -> None:
    """Say where :func:`erbs_monthly` holds its end value; ``clearness`` is (12, sites)."""
    low, high = ERBS_RANGE
    outside = ((clearness > 0) & (clearness < low)) | (clearness > high)  # 0 is polar night
    if outside.any():
        sites = [name for name, hit in zip(names, outside.T, strict=False) if hit.any()]
        warn(
            f"clearness is outside {low}-{high}, the range of Erbs's correlation, in "
            f"{outside.sum()} month(s){' at ' + some_of(sites) if sites else ''}; the diffuse "
            "fraction at the nearer end is used"
        )
