"""Finer weather from monthly means, keeping their totals: smooth days, and synthetic hours."""

from functools import cache

import numpy as np

from atlas.arrays import Array, LookupTable
from atlas.solar.decomposition import LOWEST_BEAM, erbs_hourly
from atlas.solar.geometry import (
    MONTH_OF_DAY,
    SOLAR_CONSTANT,
    WH_PER_MJ,
    SunVector,
    declination,
    eccentricity,
    ratio,
    sunset_angle,
)
from atlas.solar.periods import Calendar, months
from atlas.solar.shading import Horizon
from atlas.solar.transposition import klein_theilacker, perez_components
from atlas.solar.weather import Climate, SkyHours, temperature_departure

DAY_TYPES, STEPS_PER_DAY = 5, 24
_DARKEST_DAY = 0.05
_GLANCES_PER_STEP = 10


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


@LookupTable
def bendt_day_types(clearness: Array) -> Array:
    """(types, ...): the mean clearness of each fifth of a month's days, over the month's.

    By Bendt, Collares-Pereira and Rabl (1981), Solar Energy 27, 1, the density of daily clearness
    is exponential, from 0.05 to the maximum of Hollands and Huget (1983), Solar Energy 30, 195.
    """
    mean = np.clip(clearness, 0.1, 0.82)
    span = 0.6313 + 0.267 * mean - 11.9 * (mean - 0.75) ** 8 - _DARKEST_DAY
    rates = np.linspace(-40, 40, 2000)
    rate = np.interp((mean - _DARKEST_DAY) / span, 1 / -np.expm1(-rates) - 1 / rates, rates)
    quantiles = (np.arange(DAY_TYPES * 40)[:, None] + 0.5) / (DAY_TYPES * 40)
    days = _DARKEST_DAY + span * np.log1p(quantiles * np.expm1(rate)) / rate
    return days.reshape(DAY_TYPES, 40, -1).mean(axis=1) / days.mean(axis=0)


def _sun_path(lat: Array, day: Array, moments: Array) -> tuple[Array, Array, SunVector]:
    """Sunset angle, hour angles and sun at ``moments``: −1 is sunrise and 1 sunset."""
    lat, day = lat[:, None], day[:, None, None]
    sunset = np.radians(sunset_angle(lat, day)).astype(np.float32)
    hour_angle = sunset * moments.astype(np.float32)
    return sunset, hour_angle, SunVector.at(lat, declination(day), hour_angle)


def _moments(count: int) -> Array:
    return (2 * np.arange(count) + 1) / count - 1


def sun_in_steps(lat: Array, day: Array) -> SunVector:
    """(days, sites, steps): the sun in the middle of each step of :func:`synthetic_hours`."""
    return _sun_path(lat, day, _moments(STEPS_PER_DAY))[2]


def visible_shares(lat: Array, day: Array, horizon: Horizon) -> Array:
    """(days, sites, steps): the share of each step in which the sun clears the skyline."""
    shows = horizon.shows(*_sun_path(lat, day, _moments(STEPS_PER_DAY * _GLANCES_PER_STEP))[2])
    return shows.reshape(len(day), len(lat), STEPS_PER_DAY, -1).mean(axis=-1, dtype=np.float32)


def synthetic_hours(days: Climate, day: Array, is_mean: bool, is_afternoon_only: bool) -> SkyHours:
    """A day's total spread over hours, by Collares-Pereira and Rabl (1979), Solar Energy 22, 155.

    Args:
        days: Global and diffuse irradiation [MJ/m² a day], (days, sites). The hours' diffuse is
            Erbs's, moved toward this one as far as its ``dhi_weight`` says.
        day: Their days of the year, (days,).
        is_mean: Whether each day is a mean of many, to be spread from cloudy to clear.
        is_afternoon_only: Whether to make only the afternoon, and count it twice.
    """
    moments = _moments(STEPS_PER_DAY)[STEPS_PER_DAY // 2 * is_afternoon_only :]
    sunset, hour_angle, sun = _sun_path(days.lat, day, moments)
    up, step = np.maximum(sun.up, 0), sunset * (24 / np.pi / len(moments))
    dni_extra = (SOLAR_CONSTANT * eccentricity(day)).astype(np.float32)[:, None, None]
    a, b = klein_theilacker(np.zeros_like(sunset), sunset)
    profile = up * (a + b * np.cos(hour_angle))

    def over_day(power: Array) -> Array:
        return np.einsum("dst->ds", power)[..., None] * step

    total = WH_PER_MJ * days.ghi[..., None]
    clearness = ratio(total, dni_extra * over_day(up))
    hourly = (profile * ratio(total, over_day(profile)).astype(np.float32))[None]
    if is_mean:
        hourly = hourly * bendt_day_types(clearness)
    diffuse = erbs_hourly(hourly, up, dni_extra)
    if np.any(days.dhi_weight):
        # Light moves from diffuse to beam, or back, by the same share in every hour.
        beam, movable = hourly - diffuse, diffuse * (up >= LOWEST_BEAM)
        lack = WH_PER_MJ * days.dhi[..., None] - over_day(diffuse.mean(axis=0))
        lack *= np.reshape(days.dhi_weight, (-1, 1))
        for source, sign in ((beam, 1), (movable, -1)):
            share = np.clip(ratio(sign * lack, over_day(source.mean(axis=0))), 0, 1)
            diffuse += source * (sign * share).astype(np.float32)
    dni = np.maximum(hourly - diffuse, 0) / np.maximum(up, LOWEST_BEAM)
    temp_departure = temperature_departure(hour_angle, clearness)
    if is_afternoon_only:
        temp_departure = (temp_departure + temperature_departure(-hour_angle, clearness)) / 2
    light = perez_components(hourly, dni, diffuse, up, dni_extra)
    duration = np.repeat(step, len(moments), axis=-1)
    return SkyHours(
        MONTH_OF_DAY[day - 1],
        sun,
        light,
        duration,
        temp_departure,
        is_afternoon_only=is_afternoon_only,
    )
