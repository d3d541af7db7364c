"""The weather at sites: monthly means, a record's own hours, and hours ready for a plane."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, Self

import numpy as np

from atlas.arrays import Array, LookupTable
from atlas.errors import warn
from atlas.solar.decomposition import LOWEST_BEAM, erbs_hourly, erbs_monthly
from atlas.solar.geometry import (
    MEAN_DAYS,
    MONTH_OF_DAY,
    SOLAR_CONSTANT,
    WH_PER_MJ,
    YEAR_DAYS,
    SunVector,
    eccentricity,
    extraterrestrial,
    mean_of_days,
    monthly_extraterrestrial,
    ratio,
    sunset_angle,
)
from atlas.solar.transposition import SkyComponents, perez_components

# Under less extraterrestrial irradiation than this [MJ/m² a day], twilight and refraction are a
# large part of the light, and a month's clearness says nothing of its clouds.
DARK_MONTH_MJ = 1.0

_LEAP_DAY = 60


def is_possible(ghi: Array, ghi_extra: Array) -> Array:
    """Whether monthly means lie between zero and the extraterrestrial, ``ghi_extra``."""
    in_twilight = (ghi >= 0) & (ghi < DARK_MONTH_MJ)
    return np.where(ghi_extra < DARK_MONTH_MJ, in_twilight, (ghi > 0) & (ghi < ghi_extra))


@dataclass(frozen=True, eq=False)
class HourlyRecord:
    """Whole days of local solar time, cut into equal steps. Every array has shape (steps,).

    A gap is NaN, but irradiance that is missing in the dark is 0. A day with no data at all is
    left out, so ``times`` may jump. A typical year is dated 2001.

    Attributes:
        lon: The station's longitude [°].
        times: The middle of each step in UTC, as rising ``datetime64[s]``.
        step_hours: The length of a step [h].
        ghi: Mean global horizontal irradiance [W/m²].
        dhi: Mean diffuse horizontal irradiance [W/m²], or None if the file has none.
        dni: Mean direct normal irradiance [W/m²], or None.
        temperature: Air temperature [°C], or None.
        wind: Wind speed [m/s] at the file's own height, or None.
        minutes_off_noon: How long after solar noon the light of clear days is centred, if that
            is enough to put the clock in doubt. Otherwise 0.
    """

    lon: float
    times: Array
    step_hours: float
    ghi: Array
    dhi: Array | None = None
    dni: Array | None = None
    temperature: Array | None = None
    wind: Array | None = None
    minutes_off_noon: float = 0.0

    def or_nan(self, column: Array | None) -> Array:
        """One of its columns, or NaN throughout for one that it lacks."""
        return np.full(len(self.times), np.nan) if column is None else column


@dataclass(frozen=True)
class Cloudless:
    """Sites under a clear-sky model, which needs only their latitudes."""

    lat: Array


@dataclass(frozen=True)
class Climate:
    """Global and diffuse irradiation [MJ/m² a day]: (12, sites), or (365, sites) if daily.

    ``dhi_weight``, one value or (sites,), is 1 where the diffuse is known, and 0 where it is only
    Erbs's monthly estimate, which the hourly model replaces with his hourly one.
    A single site may have the ``record`` of hours that its means came from. ``albedo``,
    (12, sites), takes the place of the method's.
    """

    lat: Array
    ghi: Array
    dhi: Array
    dhi_weight: Array | float = 1.0
    record: HourlyRecord | None = None
    albedo: Array | None = None

    @classmethod
    def with_erbs(cls, lat: Array, ghi: Array, smooth: bool = False) -> Self:
        ghi_extra = monthly_extraterrestrial(lat)
        ghi = ghi * (ghi_extra > 0)  # twilight counts for nothing
        latitudes, place = np.unique(lat, return_inverse=True)
        sunset = sunset_angle(latitudes, MEAN_DAYS[:, None]).take(place, axis=1)
        return cls(lat, ghi, ghi * erbs_monthly(ratio(ghi, ghi_extra), sunset, smooth), 0.0)

    @property
    def is_daily(self) -> bool:
        return len(self.ghi) == 365

    def take(self, sites: Array | slice) -> "Climate":
        weight = np.broadcast_to(self.dhi_weight, self.lat.shape)[sites]
        albedo = None if self.albedo is None else self.albedo[:, sites]
        light = self.ghi[:, sites], self.dhi[:, sites]
        return Climate(self.lat[sites], *light, weight, albedo=albedo)

    def brightened(self, factor: float) -> "Climate":
        """More global irradiation, with the change in diffuse that Erbs's correlation expects."""
        before = Climate.with_erbs(self.lat, self.ghi)
        after = Climate.with_erbs(self.lat, self.ghi * factor)
        dhi = np.minimum(self.dhi * ratio(after.dhi, before.dhi), after.ghi)
        return Climate(self.lat, after.ghi, dhi, self.dhi_weight, albedo=self.albedo)


@dataclass(frozen=True)
class SkyHours:
    """Arrays are (days, sites, steps); ``light`` is (day types, days, sites, steps).

    A day is the mean of its types. ``duration`` [h] is a step's weight in the day, ``visible``
    the share of it in which the sun clears the skyline, and ``month`` (days,) counts from 0.
    ``temp_departure`` [K] is the air's usual departure from the month's mean at that time of day;
    ``temp_air`` [°C] and ``wind_speed`` [m/s] are measured, or NaN. If ``is_afternoon_only``, the
    steps stand for the morning too. ``albedo``, (days, sites), is the sites' own, if any.
    """

    month: Array
    sun: SunVector
    light: SkyComponents
    duration: Array
    temp_departure: Array
    visible: Array | None = None
    temp_air: Array | None = None
    wind_speed: Array | None = None
    is_afternoon_only: bool = False
    albedo: Array | None = None

    def albedo_or(self, monthly: tuple[float, ...]) -> Array:
        """The sites' own, or else one of twelve values for each day."""
        return np.array(monthly)[self.month, None] if self.albedo is None else self.albedo

    def take(self, days: Array, sites: slice = slice(None)) -> Self:
        arrays: dict[str, Any] = {
            name: values[days] if name == "month" else values[:, sites][days]
            for name, values in vars(self).items()
            if isinstance(values, np.ndarray)
        }
        sun = SunVector(*(axis[:, sites][days] for axis in self.sun))
        light = SkyComponents(*(power[:, :, sites].take(days, axis=1) for power in self.light))
        return replace(self, sun=sun, light=light, **arrays)

    def by_step(self, power: Array) -> Array:
        """Energy [Wh] in each step, from a power [W] shaped as the light is."""
        return power.mean(axis=0) * self.duration

    def by_day(self, power: Array) -> Array:
        """Energy [Wh], (days, sites)."""
        return np.einsum("dst,dst->ds", power.sum(axis=0), self.duration).astype(float) / len(power)


@LookupTable
def _daily_cycle(time_of_day: Array) -> Array:
    t = 2 * np.pi * (time_of_day - 1 / 24)
    terms = [(0.4632, 3.805), (0.0984, 0.360), (0.0168, 0.822), (0.0138, 3.513)]
    return np.sum([size * np.cos(n * t - lag) for n, (size, lag) in enumerate(terms, 1)], axis=0)


def temperature_departure(hour_angle: Array, clearness: Array) -> Array:
    """The air's departure [K] from its monthly mean, at hour angles in radians.

    By Erbs, Klein and Beckman (1983), ASHRAE Journal 25(6), 60, from the month's clearness.
    """
    daily_range = np.maximum(25.8 * np.minimum(clearness, 0.85) - 5.21, 0).astype(np.float32)
    return daily_range * _daily_cycle(hour_angle / (2 * np.pi) + 0.5)


@lru_cache(maxsize=1)  # a site asks for the same hours at every ground cover
def measured_hours(record: HourlyRecord, lat: float) -> SkyHours:
    """The lit hours of each day, side by side. Days with fewer are padded with empty steps."""
    import pandas  # both are slow to load
    import pvlib

    row, day, duration, hour_angle = _year_of(record, lat)
    order = np.flatnonzero(record.ghi[row] > 0)
    order = order[np.argsort(day[order], kind="stable")]
    row, day, duration, hour_angle = (v[order] for v in (row, day, duration, hour_angle))
    column = np.arange(len(day)) - np.searchsorted(day, day)

    def by_day(values: Array) -> Array:
        table = np.zeros((365, 1, column.max(initial=0) + 1), np.float32)
        table[day, 0, column] = values
        return table

    times = pandas.DatetimeIndex(record.times[row], tz="UTC")
    position = pvlib.solarposition.get_solarposition(times, lat, record.lon)
    zenith, bearing = np.radians(position[["apparent_zenith", "azimuth"]].to_numpy().T)
    level, up = np.sin(zenith), np.cos(zenith)
    sun = SunVector(up, level * np.cos(bearing) * (1 if lat < 0 else -1), -level * np.sin(bearing))

    dni_extra = SOLAR_CONSTANT * eccentricity(day + 1)
    columns = record.ghi, record.dni, record.dhi, record.temperature, record.wind
    ghi, dni, dhi, temp_air, wind_speed = (record.or_nan(values)[row] for values in columns)
    dni, dhi = _beam_and_diffuse(ghi, dni, dhi, up, dni_extra)
    light = perez_components(ghi, dni, dhi, up, dni_extra)
    daily = np.bincount(day, ghi * duration, 365)[:, None] / WH_PER_MJ
    clearness = ratio(mean_of_days(daily), mean_of_days(extraterrestrial(lat, YEAR_DAYS[:, None])))
    return SkyHours(
        MONTH_OF_DAY,
        SunVector(*map(by_day, sun)),
        SkyComponents(*(by_day(power)[None] for power in light)),
        by_day(duration),
        by_day(temperature_departure(hour_angle, clearness[MONTH_OF_DAY[day], 0])),
        temp_air=by_day(temp_air),
        wind_speed=by_day(wind_speed),
    )


def _beam_and_diffuse(
    ghi: Array, dni: Array, dhi: Array, up: Array, dni_extra: Array
) -> list[Array]:
    """The file's own. One that it lacks follows from the other; if both, from Erbs's model."""
    from_beam = np.where(
        np.isnan(dni), erbs_hourly(ghi, up, dni_extra), ghi - dni * np.maximum(up, 0)
    )
    dhi = np.clip(np.where(np.isnan(dhi), from_beam, dhi), 0, ghi)
    from_diffuse = (ghi - dhi) / np.maximum(up, LOWEST_BEAM)
    dni = np.clip(np.where(np.isnan(dni), from_diffuse, dni), 0, dni_extra)
    return [dni * (up > 0), np.where(up > 0, dhi, ghi)]


def _year_of(record: HourlyRecord, lat: float) -> tuple[Array, Array, Array, Array]:
    """Rows of the record, with the day (from 0), hours and hour angle that each stands for.

    A time of day that no year has is taken from the nearest day that has it.
    """
    # Whole hours of longitude keep the file's intervals in their slots.
    zone = round(((record.lon + 180) % 360 - 180) / 15)
    local = record.times + np.timedelta64(zone, "h")
    date, year = local.astype("datetime64[D]"), local.astype("datetime64[Y]")
    day = (date - year).astype(int) + 1
    is_leap = (year + 1).astype("datetime64[D]") - year == np.timedelta64(366, "D")
    row = np.flatnonzero(~np.isnan(record.ghi) & ~(is_leap & (day == _LEAP_DAY)))
    day = (day - 1 - (is_leap & (day > _LEAP_DAY)))[row]
    clock = ((local - date) / np.timedelta64(1, "h"))[row]
    slots = round(24 / record.step_hours)
    slot = (clock / record.step_hours + 1e-6).astype(int) % slots
    count = np.zeros((365, slots), int)
    np.add.at(count, (day, slot), 1)

    def hour_angle(clock: Array) -> Array:
        return (15 * (clock - zone) + record.lon) % 360 - 180

    from_noon = np.abs(hour_angle((np.arange(slots) + 0.5) * record.step_hours))
    is_daylight = from_noon + 7.5 * record.step_hours < sunset_angle(lat, YEAR_DAYS[:, None])
    lacking = is_daylight & (count == 0) & count.any(axis=0)
    taken, days = [np.arange(len(row))], [day]
    for own in np.flatnonzero(lacking.any(axis=0)):
        there = np.flatnonzero(slot == own)
        for empty in np.flatnonzero(lacking[:, own]):
            apart = np.abs((day[there] - empty + 182) % 365 - 182)
            taken.append(there[apart == apart.min()])
            days.append(np.full(len(taken[-1]), empty))
            count[empty, own] = len(taken[-1])
    if lacking.any():
        warn(
            f"the hourly records lack {lacking.sum() * record.step_hours:,.0f} hours of daylight "
            f"on {lacking.any(axis=1).sum()} day(s) of the year; each is taken from the same time "
            "on the nearest day"
        )
    index, day = np.concatenate(taken), np.concatenate(days)
    duration = record.step_hours / count[day, slot[index]]
    return row[index], day, duration, np.radians(hour_angle(clock[index]))
