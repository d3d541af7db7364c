"""Horizontal irradiation at sites, and the settings of the solar model."""

from dataclasses import dataclass
from typing import Literal, Self

import numpy as np

from atlas.arrays import Array
from atlas.solar.diffuse import erbs_monthly
from atlas.solar.geometry import MEAN_DAYS, monthly_extraterrestrial, sunset_angle
from atlas.solar.tilted import BeamModel, SkyModel

ClearSkyModel = Literal["ashrae", "alsadi"]
CLEAR_SKY_MODELS = ("ashrae", "alsadi")


@dataclass(frozen=True)
class Method:
    """The solar model and the plane. Equal tilt limits hold the plane at that tilt."""

    model: BeamModel | ClearSkyModel = "klein-theilacker"
    sky: SkyModel = "isotropic"
    albedo: tuple[float, ...] = (0.2,) * 12
    tilt_min: float = -10.0
    tilt_max: float = 90.0
    tilt_step: float = 0.1
    azimuth: float = 0.0


@dataclass(frozen=True)
class Cloudless:
    """Sites under a clear-sky model, which needs only their latitudes."""

    lat: Array


@dataclass(frozen=True)
class Climate:
    """Global and diffuse irradiation [MJ/m² a day]: (12, sites), or (365, sites) if daily."""

    lat: Array
    ghi: Array
    dhi: Array

    @classmethod
    def with_erbs(cls, lat: Array, ghi: Array) -> Self:
        clearness = ghi / monthly_extraterrestrial(lat)
        return cls(lat, ghi, ghi * erbs_monthly(clearness, sunset_angle(lat, MEAN_DAYS[:, None])))

    @property
    def is_daily(self) -> bool:
        return len(self.ghi) == 365

    def take(self, sites: Array | slice) -> "Climate":
        return Climate(self.lat[sites], self.ghi[:, sites], self.dhi[:, sites])

    def brightened(self, factor: float) -> "Climate":
        """More global irradiation, with the change in diffuse that Erbs's correlation expects."""
        before = Climate.with_erbs(self.lat, self.ghi)
        after = Climate.with_erbs(self.lat, self.ghi * factor)
        return Climate(
            self.lat, after.ghi, np.minimum(self.dhi * after.dhi / before.dhi, after.ghi)
        )
