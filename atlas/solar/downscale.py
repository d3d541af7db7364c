"""Between monthly means and a smooth series of 365 mean days, with every month's total kept."""

from functools import cache

import numpy as np

from atlas.arrays import Array
from atlas.solar.periods import Calendar, months


@cache
def _membership(calendar: Calendar) -> Array:
    member = np.zeros((12, 365))
    for row, month in zip(member, months(calendar), strict=True):
        row[np.array(month.days) - 1] = 1
    return member


@cache
def _smoothest_series(calendar: Calendar) -> Array:
    """The (365, 12) matrix that gives the least curved yearly cycle with given monthly means."""
    # The solution lies in the span of the months filtered by the inverse of the fourth
    # difference, plus a constant; on a cycle that filter is a division of spectra.
    member = _membership(calendar)
    stiffness = (2 - 2 * np.cos(2 * np.pi * np.arange(183) / 365)) ** 2
    stiffness[0] = np.inf
    shapes = np.fft.irfft(np.fft.rfft(member[:11]) / stiffness, 365)
    basis = np.vstack([shapes / np.abs(shapes).max(), np.ones(365)]).T
    return basis @ np.linalg.inv(monthly_means(basis, calendar))


def monthly_means(daily: Array, calendar: Calendar = "gregorian") -> Array:
    member = _membership(calendar)
    return member / member.sum(axis=1, keepdims=True) @ daily


def daily_series(monthly: Array, calendar: Calendar = "gregorian") -> Array:
    """From (12, ...) monthly means, none negative, to (365, ...) days from 1 January."""
    spread = _membership(calendar).T
    # Between very unequal months the smooth curve could dip below zero.
    daily = np.maximum(_smoothest_series(calendar) @ monthly, 0.2 * spread @ monthly)
    return daily * (spread @ (monthly / np.maximum(monthly_means(daily, calendar), 1e-30)))
