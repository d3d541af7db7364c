"""A plane under a measured climate, by the papers' daily methods."""

from functools import cached_property
from typing import Any

import numpy as np

from atlas.arrays import Array
from atlas.solar.climate import Climate, Method
from atlas.solar.collector import Collector, Steps, day_steps
from atlas.solar.downscale import daily_series, monthly_means
from atlas.solar.geometry import MEAN_DAYS, MONTH_OF_DAY, YEAR_DAYS
from atlas.solar.periods import Period, months
from atlas.solar.tilted import Sky, make_sky


class AllSkyCollector(Collector):
    """Under a measured climate. Whole months use Klein's mean days, as the papers do."""

    def __init__(self, climate: Climate, method: Method) -> None:
        super().__init__(climate.lat, method)
        self.climate = climate

    def _sky(self, day: Array, ghi: Array, dhi: Array) -> Sky:
        albedo = np.array(self.method.albedo)[MONTH_OF_DAY[day - 1], None]
        return make_sky(
            self.lat, day[:, None], ghi, dhi, albedo, self.method.model, self.method.sky
        )

    @cached_property
    def _mean_days(self) -> Sky:
        return self._sky(MEAN_DAYS, self.climate.ghi, self.climate.dhi)

    @cached_property
    def _days(self) -> Sky:
        ghi, dhi = self.climate.ghi, self.climate.dhi
        if not self.climate.is_daily:
            ghi, dhi = daily_series(ghi), daily_series(dhi)
        return self._sky(YEAR_DAYS, ghi, np.minimum(dhi, ghi))

    @cached_property
    def _days_to_mean_days(self) -> Array:
        # A month's days add up to slightly more or less than its mean day. Scaled to agree at the
        # month's best tilt, schedules by date and by month can be compared.
        tilt, azimuth = self.best_tilt(months()), self.method.azimuth
        by_day = monthly_means(self._days.parts(tilt[MONTH_OF_DAY], azimuth).total)
        return (self._mean_days.parts(tilt, azimuth).total / np.maximum(by_day, 1e-30))[
            MONTH_OF_DAY
        ]

    def _correction(self, sky: Any) -> Array | None:
        made_from_months = len(sky.ghi) == 365 and not self.climate.is_daily
        return self._days_to_mean_days if made_from_months else None

    def _steps(self, period: Period) -> Steps:
        if self.climate.is_daily or not period.is_whole_months:
            return day_steps(self._days, period)
        index = np.flatnonzero(period.days_per_month)
        return Steps(self._mean_days, index, period.days_per_month[index] / len(period.days))
