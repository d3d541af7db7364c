"""The models of a plane under a measured climate, daily and hourly, and the choice of one."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from atlas.arrays import Array, chunks
from atlas.solar.clearsky import AlsadiCollector, AshraeCollector
from atlas.solar.collector import Collector, PeriodDays, every_day_of
from atlas.solar.geometry import (
    DAYS_IN_MONTH,
    MEAN_DAYS,
    MONTH_OF_DAY,
    YEAR_DAYS,
    Angle,
    extraterrestrial,
    mean_of_days,
    ratio,
    share_by_day,
)
from atlas.solar.method import Method
from atlas.solar.optimum import TiltTable
from atlas.solar.periods import Period, months
from atlas.solar.poa import HourlySky
from atlas.solar.synthesis import daily_series, monthly_means, synthetic_hours, visible_shares
from atlas.solar.transposition import DailySky, PoaComponents, daily_sky
from atlas.solar.weather import Climate, Cloudless, SkyHours, measured_hours

# For fewer sites the closed form values a given tilt more quickly. The table agrees to five digits.
_FEW_SITES = 40
# Under a larger diffuse fraction a day's beam may come out below zero. The closed form clips that,
# and a table, being linear, cannot. Erbs's correlation stays under it.
_OVERCAST = 0.75
_MOST_TABLE_VALUES = 10_000_000
_MOST_STEPS_AT_ONCE = 2_000_000

# The 24 pieces into which the two calendars' months cut each other. A day in the middle of each
# stands for it, which spares a Solar Hijri map the hours of all 365 days.
_FIRSTS = np.union1d(*([m.days[0] for m in months(c)] for c in ("gregorian", "solar-hijri")))
_LENGTHS = np.diff(_FIRSTS, append=366)
_MIDDLES = _FIRSTS + (_LENGTHS - 1) // 2
_PIECE_OF_DAY = np.repeat(np.arange(len(_FIRSTS)), _LENGTHS)
_MONTH_OF_PIECE = MONTH_OF_DAY[_FIRSTS - 1]

_CLEAR_SKY = {"ashrae": AshraeCollector, "alsadi": AlsadiCollector}


class DailyCollector(Collector):
    """Under a measured climate. Whole months use Klein's mean days, as the papers do.

    Near polar night a mean day cannot stand for its month, so there the days are summed.
    """

    def __init__(self, climate: Climate, method: Method) -> None:
        super().__init__(climate.lat, method)
        self.climate = climate

    def curve(self, periods: Sequence[Period], tilt: Array) -> Array:
        """(3, periods, sites): irradiation at ``tilt``, and its two derivatives by the degree."""
        if self.method.sky == "perez":  # its horizon band puts a corner in the curve at zero tilt
            tilt = np.copysign(np.maximum(np.abs(tilt), 1), tilt)
        low, middle, high = self.irradiation(periods, tilt + np.array([-1, 0, 1])[:, None, None])
        return np.array([middle, (high - low) / 2, low + high - 2 * middle])

    def _own_albedo(self, day: Array) -> Array | None:
        return None if self.climate.albedo is None else self.climate.albedo[MONTH_OF_DAY[day - 1]]

    def _sky(self, day: Array, ghi: Array, dhi: Array) -> DailySky:
        albedo = self._own_albedo(day)
        if albedo is None:
            albedo = np.array(self.method.albedo)[MONTH_OF_DAY[day - 1], None]
        return daily_sky(
            self.lat, day[:, None], ghi, dhi, albedo, self.method.model, self.method.sky
        )

    @cached_property
    def _by_day(self) -> Array:
        return share_by_day(self.lat)

    @cached_property
    def _edge_days(self) -> Array:
        """The days of the months that some site sums by day."""
        return YEAR_DAYS[self._by_day.max(axis=1, initial=0)[MONTH_OF_DAY] > 0]

    @cached_property
    def _day_over_month(self) -> Array:
        """(365, sites): a day's light over its month's mean, at one clearness all month."""
        latitudes, place = np.unique(self.lat, return_inverse=True)
        ghi_extra = extraterrestrial(latitudes, YEAR_DAYS[:, None])
        return ratio(ghi_extra, mean_of_days(ghi_extra)[MONTH_OF_DAY]).take(place, axis=1)

    @cached_property
    def _months(self) -> DailySky:
        """The twelve mean days, then the edge days, each scaled by its share of its month."""
        ghi, dhi, days = self.climate.ghi, self.climate.dhi, self._edge_days
        if not days.size:
            return self._sky(MEAN_DAYS, ghi, dhi)
        month, spread = MONTH_OF_DAY[days - 1], self._day_over_month[days - 1]
        light = (np.vstack([values, values[month] * spread]) for values in (ghi, dhi))
        shares = np.vstack([1 - self._by_day, self._by_day[month]])
        return self._sky(np.concatenate([MEAN_DAYS, days]), *light).scaled(shares)

    def _spread_over_days(self, monthly: Array) -> Array:
        smooth = daily_series(monthly)
        if not self._edge_days.size:
            return smooth
        share = self._by_day[MONTH_OF_DAY]
        return (1 - share) * smooth + share * monthly[MONTH_OF_DAY] * self._day_over_month

    @cached_property
    def _days(self) -> DailySky:
        ghi, dhi = self.climate.ghi, self.climate.dhi
        if not self.climate.is_daily:
            ghi, dhi = self._spread_over_days(ghi), self._spread_over_days(dhi)
        return self._sky(YEAR_DAYS, ghi, np.minimum(dhi, ghi))

    @cached_property
    def _days_to_mean_days(self) -> Array:
        # A month's days add up to slightly more or less than its mean day. Scaled to agree at the
        # month's best tilt, schedules by date and by month can be compared.
        tilt = np.nan_to_num(self.best_tilt(months()))
        by_day = monthly_means(self._days.parts(tilt[MONTH_OF_DAY], self.method.azimuth).total)
        return ratio(self.irradiation(months(), tilt), by_day)[MONTH_OF_DAY]

    def _days_of(self, period: Period) -> PeriodDays:
        if self.climate.is_daily:
            return every_day_of(self._days, period)
        if not period.is_whole_months:
            return every_day_of(self._days, period, self._days_to_mean_days)
        if not self._edge_days.size:
            return PeriodDays(self._months, *period.month_shares)
        days = period.days_per_month
        days = np.concatenate([days, days[MONTH_OF_DAY[self._edge_days - 1]] > 0])
        which = np.flatnonzero(days)
        return PeriodDays(self._months, which, days[which] / len(period.days))


class TabulatedCollector(DailyCollector):
    """The daily methods for a map's cells: planes that face the equator, and are free to tilt."""

    def __init__(self, climate: Climate, method: Method) -> None:
        super().__init__(climate, method)
        self._tables: dict[int, TiltTable] = {}
        self._overcast = np.flatnonzero((climate.dhi > _OVERCAST * climate.ghi).any(axis=0))
        self._closed_form = DailyCollector(climate.take(self._overcast), method)

    @staticmethod
    def serves(method: Method) -> bool:
        return not method.azimuth and method.tilt_min < method.tilt_max

    def _table(self, days: PeriodDays) -> TiltTable:
        if (key := id(days.sky)) not in self._tables:
            limits = self.method.tilt_min, self.method.tilt_max
            self._tables[key] = TiltTable(days.sky, days.scale, slice(None), self.lat, limits)
        return self._tables[key]

    def best_tilt(self, periods: Sequence[Period]) -> Array:
        steps = map(self._days_of, periods)
        best = np.array([self._table(days).best(days.which, days.weights)[0] for days in steps])
        if self._overcast.size:
            best[:, self._overcast] = self._closed_form.best_tilt(periods)
        return self._unless_dark(periods, best)

    def irradiation(
        self, periods: Sequence[Period], tilt: Angle, azimuth: Angle | None = None
    ) -> Array:
        if not (np.ndim(tilt) or np.ndim(0 if azimuth is None else azimuth)):
            return self._on_one_plane(periods, tilt, azimuth or 0.0)
        is_each_sites_own = azimuth is None and np.shape(tilt) == (len(periods), len(self.lat))
        if is_each_sites_own and len(self.lat) >= _FEW_SITES:
            return self.curve(periods, np.asarray(tilt))[0]
        return super().irradiation(periods, tilt, azimuth)

    def curve(self, periods: Sequence[Period], tilt: Array) -> Array:
        tilt, method = np.nan_to_num(tilt), self.method
        if tilt.min() < method.tilt_min or tilt.max() > method.tilt_max:
            return super().curve(periods, tilt)
        curves = np.empty((3, *tilt.shape))
        for index, days in enumerate(map(self._days_of, periods)):
            curves[:, index] = self._table(days).curve(days.which, days.weights, tilt[index])
        if self._overcast.size:
            curves[..., self._overcast] = self._closed_form.curve(periods, tilt[:, self._overcast])
        return curves

    def _on_one_plane(self, periods: Sequence[Period], tilt: Angle, azimuth: Angle) -> Array:
        """Each day is valued once, however many periods it is part of."""
        energy = np.empty((len(periods), len(self.lat)))
        for members, steps in self._by_sky(periods):
            sky, scale = steps[0].sky, steps[0].scale
            by_day = sky.parts(tilt, azimuth).total * (1 if scale is None else scale)
            energy[members] = [days.weights @ by_day[days.which] for days in steps]
        return energy


class PeriodHours(NamedTuple):
    """The days of some periods, one period after another.

    ``period`` (days,) is each day's place in the caller's list, and ``weight`` (days, sites) the
    number of days that it counts for.
    """

    hours: SkyHours
    period: Array
    weight: Array


class StandingDays(NamedTuple):
    """The days of one sky that some periods are made of.

    ``days`` are days of the year, and each stands for those of its span. ``weights`` are
    (periods, days), and ``scale`` (days, sites) is a factor on the light.
    """

    sky: HourlySky
    days: tuple[int, ...]
    spans: tuple[tuple[int, ...], ...]
    weights: Array
    scale: Array


class HourlyCollector(DailyCollector):
    """The mean days of the daily models, each spread into day types and their hours.

    Where they mirror the afternoons, mornings are left out, unless it ``has_mornings``.
    """

    def __init__(self, climate: Climate, method: Method, has_mornings: bool = False) -> None:
        super().__init__(climate, method)
        self.record = climate.record
        self.is_symmetric = not (self.record or method.horizon or has_mornings)
        self._faces_noon = self.is_symmetric and not method.azimuth

    def _sky(self, day: Array, ghi: Array, dhi: Array) -> Any:
        method, climate = self.method, self.climate
        days = Climate(self.lat, ghi, dhi, climate.dhi_weight)
        hours = synthetic_hours(days, day, not climate.is_daily, self._faces_noon)
        if method.horizon:
            all_year = visible_shares(self.lat, YEAR_DAYS, method.horizon)
            visible = all_year[day - 1]
            if np.array_equal(day[:12], MEAN_DAYS):  # a ridge may hide the sun for half a month
                visible[:12] = [all_year[m == MONTH_OF_DAY].mean(axis=0) for m in range(12)]
            hours = replace(hours, visible=visible)
        return HourlySky.of(replace(hours, albedo=self._own_albedo(day)), method)

    @cached_property
    def _measured(self) -> HourlySky:
        assert self.record
        hours = measured_hours(self.record, float(self.lat[0]))
        if self.method.horizon:
            hours = replace(hours, visible=self.method.horizon.shows(*hours.sun).astype(np.float32))
        return HourlySky.of(replace(hours, albedo=self._own_albedo(YEAR_DAYS)), self.method)

    @cached_property
    def _pieces(self) -> tuple[HourlySky, Array]:
        """The pieces' middle days, and the factor that makes them agree with the mean days.

        Near polar night a piece's days differ too much. There the 365 days follow, and take over.
        """
        climate, day = self.climate, _MIDDLES
        ghi, dhi = (
            np.add.reduceat(daily_series(monthly), _FIRSTS - 1) / _LENGTHS[:, None]
            for monthly in (climate.ghi, climate.dhi)
        )
        sky = self._sky(day, ghi, np.minimum(dhi, ghi))
        tilt = np.nan_to_num(self.best_tilt(months()))
        by_piece = sky.parts(tilt[_MONTH_OF_PIECE], self.method.azimuth).total
        sums = (np.arange(12)[:, None] == _MONTH_OF_PIECE) * _LENGTHS @ by_piece
        scale = ratio(self.irradiation(months(), tilt) * DAYS_IN_MONTH[:, None], sums)
        if not self._edge_days.size:
            return sky, scale[_MONTH_OF_PIECE]
        ghi = np.vstack([ghi, self._spread_over_days(climate.ghi)])
        dhi = np.vstack([dhi, self._spread_over_days(climate.dhi)])
        sky = self._sky(np.concatenate([day, YEAR_DAYS]), ghi, np.minimum(dhi, ghi))
        is_counted = (np.arange(len(ghi))[:, None] >= len(day)) == self._by_day.any(axis=0)
        return sky.scaled(is_counted), np.vstack([scale[_MONTH_OF_PIECE], self._days_to_mean_days])

    def _days_of(self, period: Period) -> PeriodDays:
        if self.record:
            return every_day_of(self._measured, period)
        if period.is_whole_months or self.climate.is_daily or self.method.horizon:
            return super()._days_of(period)
        day = np.array(period.days) - 1
        counts = np.bincount(_PIECE_OF_DAY[day], minlength=len(_FIRSTS))
        if np.any((counts > 0) & (counts < _LENGTHS)) or self._by_day.any(axis=0).all():
            return super()._days_of(period)
        if self._edge_days.size:
            counts = np.concatenate([counts, np.bincount(day, minlength=365)])
        (sky, scale), which = self._pieces, np.flatnonzero(counts)
        return PeriodDays(sky, which, counts[which] / len(day), scale)

    def best_tilt(self, periods: Sequence[Period]) -> Array:
        if not self.method.is_tabulated:
            return super().best_tilt(periods)
        # The curve has a corner at zero tilt, which no parabola may straddle.
        low, high = self.method.tilt_min, self.method.tilt_max
        sides = [(0, high), (low, 0)] if low < 0 < high else [(low, high)]
        peaks = np.empty((len(sides), 2, len(periods), len(self.lat)))
        row = np.unique(self.lat, return_inverse=True)[1]
        for members, steps in self._by_sky(periods):
            sky, scale = steps[0].sky, steps[0].scale
            values_per_row = sky.beam[:, 0].size * int(high - low + 3)
            for rows in chunks(row.max() + 1, _MOST_TABLE_VALUES // values_per_row):
                sites = np.flatnonzero((row >= rows.start) & (row < rows.stop))
                for found, limits in zip(peaks, sides, strict=True):
                    table = TiltTable(sky, scale, sites, self.lat[sites], limits)
                    for place, days in zip(members, steps, strict=True):
                        found[:, place, sites] = table.best(days.which, days.weights)
        (toward, its_energy), (away, energy_away) = peaks[0], peaks[-1]
        return self._unless_dark(periods, np.where(energy_away > its_energy, away, toward))

    def _best_of(self, periods: Sequence[Period], tilts: Array) -> Array:
        # The horizon's bright band lights a plane tipped either way, so there can be a peak on
        # each side of level.
        best_of = super()._best_of
        if tilts[0] >= 0 or tilts[-1] <= 0:
            return best_of(periods, tilts)
        peaks = np.array([best_of(periods, side) for side in (tilts[tilts >= 0], tilts[tilts < 0])])
        toward, away = self.irradiation(periods, peaks)
        return np.where(away > toward * (1 + 1e-9), peaks[1], peaks[0])

    def parts(
        self, periods: Sequence[Period], tilt: Angle, azimuth: Angle | None = None
    ) -> PoaComponents:
        """As for any collector; but a sweep of many planes goes in portions, to bound memory."""
        azimuth = self.method.azimuth if azimuth is None else azimuth
        if max(np.ndim(tilt), np.ndim(azimuth)) < 3:
            return super().parts(periods, tilt, azimuth)
        tilts, azimuths = np.broadcast_arrays(tilt, azimuth)
        size = sum(len(s.which) * s.sky.beam[0].size for s in map(self._days_of, periods))
        portions = [
            super(HourlyCollector, self).parts(periods, tilts[some], azimuths[some])
            for some in chunks(len(tilts), _MOST_STEPS_AT_ONCE // size)
        ]
        return PoaComponents(*map(np.concatenate, zip(*portions, strict=True)))

    def standing_days(self, periods: Sequence[Period]) -> list[StandingDays]:
        """For a caller that shades the hours itself."""
        found = []
        for members, steps in self._by_sky(periods):
            sky, scale = steps[0].sky, steps[0].scale
            weights = np.zeros((len(periods), len(sky.ghi)))
            for place, own in zip(members, steps, strict=True):
                weights[place, own.which] = own.weights
            used = np.flatnonzero(weights.any(axis=0))
            every = self._spans_of(sky)
            days, spans = zip(*(every[day] for day in used), strict=True)
            sky = HourlySky.of(sky.hours.take(used), self.method)
            scale = np.ones(sky.ghi.shape) if scale is None else scale[used]
            found.append(StandingDays(sky, days, spans, weights[:, used], scale))
        return found

    def _spans_of(self, sky: HourlySky) -> list[tuple[int, tuple[int, ...]]]:
        """Each of its days, with those that it stands for."""
        single: list[tuple[int, tuple[int, ...]]] = [(day, (day,)) for day in YEAR_DAYS.tolist()]
        if sky is self._months:
            whole = zip(MEAN_DAYS.tolist(), (month.days for month in months()), strict=True)
            return [*whole, *(single[day - 1] for day in self._edge_days)]
        if len(sky.ghi) == 365:
            return single
        pieces = (tuple(days.tolist()) for days in np.split(YEAR_DAYS, _FIRSTS[1:] - 1))
        return [*zip(_MIDDLES.tolist(), pieces, strict=True), *single]

    def hours_of(self, periods: Sequence[Period]) -> Iterator[PeriodHours]:
        """The hours behind the periods, for what is not linear in the light."""
        lengths = np.array([len(period.days) for period in periods])
        for members, steps in self._by_sky(periods):
            sky, scale = steps[0].sky, steps[0].scale
            which = np.concatenate([own.which for own in steps])
            period = np.repeat(members, [len(own.which) for own in steps])
            weight = (np.concatenate([own.weights for own in steps]) * lengths[period])[:, None]
            if scale is not None:
                weight = weight * scale[which]
            yield PeriodHours(sky.hours.take(which), period, weight)


def collector_for(climate: Climate | Cloudless, method: Method) -> Collector:
    if isinstance(climate, Cloudless):
        return _CLEAR_SKY[method.model](climate.lat, method)
    if method.sky == "perez":
        return HourlyCollector(climate, method)
    return DailyCollector(climate, method)
