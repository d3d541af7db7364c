"""PV yield: from a plane's hours to electricity, one named loss after another."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pvlib

from atlas.arrays import Array, LookupTable
from atlas.solar.method import Method, PvSystem
from atlas.solar.model import HourlyCollector, PeriodHours
from atlas.solar.periods import Period
from atlas.solar.poa import ViewFactors, poa_irradiance, view_factors
from atlas.solar.weather import SkyHours

_ON_ROOF = pvlib.temperature.TEMPERATURE_MODEL_PARAMETERS["sapm"]["close_mount_glass_glass"]
# How far the cells stand above the air [K] in 1000 W/m², by the wind [m/s]: Faiman (2008), and
# King et al. (2004).
_CELL_HEATING: dict[str, Callable[[Array], Array]] = {
    "open-rack": lambda wind: pvlib.temperature.faiman(1000, 0, wind),
    "roof": lambda wind: pvlib.temperature.sapm_cell(1000, 0, wind, **_ON_ROOF),
}


@LookupTable
def iam_beam(cos_aoi: Array) -> Array:
    """The share of a beam that passes the glass, by Martin and Ruiz (2001)."""
    return pvlib.iam.martin_ruiz(np.degrees(np.arccos(cos_aoi)))


@LookupTable
def iam_diffuse(steepness: Array) -> Array:
    """The same for an even sky and for the ground, by the tilt as a share of 90°."""
    passed = pvlib.iam.martin_ruiz_diffuse(np.maximum(90 * steepness, 0.01))
    return np.array(list(passed.values()) if isinstance(passed, dict) else passed)


class Yield(NamedTuple):
    """What is left [kWh/kWp] after each loss. ``unshaded`` is also the plane's kWh/m²."""

    unshaded: Array
    shading: Array
    reflection: Array
    soiling: Array
    heat: Array
    system: Array

    @property
    def delivered(self) -> Array:
        return self.system

    def losses(self) -> dict[str, Array]:
        """Each as a percentage of what the one before it left; NaN where there is no light."""
        with np.errstate(invalid="ignore"):
            steps = zip(self._fields[1:], self[:-1], self[1:], strict=True)
            return {name: 100 * (1 - after / before) for name, before, after in steps}


def fixed_yield(
    collector: HourlyCollector,
    system: PvSystem,
    air: Array,
    periods: Sequence[Period],
    tilt: Array,
    azimuth: Array | None = None,
) -> Yield:
    """The total over each period, (periods, sites).

    Args:
        collector: The sites' light, the plane's azimuth, and what shades it.
        system: The modules and their losses.
        air: Monthly mean air temperature [°C], (12, sites), for hours that have none.
        periods: The days to sum.
        tilt: [°], (periods, sites); NaN in polar night.
        azimuth: Each site's own [°], (sites,). The collector's must then not be 0, since that
            leaves out the mornings.
    """
    tilt = np.nan_to_num(tilt).astype(np.float32)[..., None]
    tilt = np.broadcast_to(tilt, (len(periods), len(collector.lat), 1))
    turn = collector.method.azimuth if azimuth is None else azimuth[:, None]
    return _summed(collector, system, air, periods, lambda run: tilt[run.period], turn)


def tracker_yield(
    collector: HourlyCollector, system: PvSystem, air: Array, periods: Sequence[Period]
) -> Yield:
    """As :func:`fixed_yield`, for a level north-south axis. In rows the trackers backtrack."""
    gcr = collector.method.gcr

    def to_west(run: PeriodHours) -> Array:
        up, equatorward, west = (axis.ravel().astype(float) for axis in run.hours.sun)
        turned = pvlib.tracking.singleaxis(
            np.degrees(np.arccos(np.clip(up, -1, 1))),
            180 + np.degrees(np.arctan2(west, equatorward)),
            axis_azimuth=180,
            max_angle=system.tracker_limit,
            backtrack=bool(gcr),
            gcr=gcr or 1,
        )
        return np.nan_to_num(turned["tracker_theta"]).reshape(run.hours.duration.shape)

    return _summed(collector, system, air, periods, to_west, 90)


def _summed(
    collector: HourlyCollector,
    system: PvSystem,
    air: Array,
    periods: Sequence[Period],
    tilt_of: Callable[[PeriodHours], Array],
    azimuth: Array | float,
) -> Yield:
    totals = np.empty((len(Yield._fields), len(periods), len(collector.lat)))
    for run in collector.hours_of(periods):
        plane = tilt_of(run), np.asarray(azimuth, np.float32)
        by_day = _stages(run.hours, *plane, collector.method, system, air) * run.weight
        members, firsts = np.unique(run.period, return_index=True)
        totals[:, members] = np.add.reduceat(by_day, firsts, axis=1)
    return Yield(*totals)


def _stages(
    hours: SkyHours, tilt: Array, azimuth: Array, method: Method, system: PvSystem, air: Array
) -> Array:
    """A day's kWh/kWp: (stages of a Yield, days, sites)."""
    views = view_factors(hours.sun, hours.visible, tilt, azimuth, method)
    stages = stages_under(hours, views, tilt, method, system, air)
    unshaded = stages[0]
    if method.is_shaded:
        views = view_factors(hours.sun, None, tilt, azimuth, replace(method, gcr=0.0, horizon=None))
        unshaded = hours.by_day(_irradiance(hours, views, tilt, method)[0]) / 1000
    return np.array([unshaded, *stages])


def stages_under(
    hours: SkyHours, views: ViewFactors, tilt: Array, method: Method, system: PvSystem, air: Array
) -> Array:
    """A day's kWh/kWp on planes with these views: (stages of a Yield from shading on, days, sites).

    The hours may be of one site, and serve all the planes.
    """
    hours = replace(hours, duration=np.broadcast_to(hours.duration, views.direct.shape))
    clean = 1 - np.array(system.soiling, np.float32)[hours.month, None]
    poa_global, effective = _irradiance(hours, views, tilt, method)
    shaded, after_reflection = hours.by_day(poa_global), hours.by_day(effective)

    temp_air = air[hours.month, :, None].astype(np.float32) + hours.temp_departure
    wind = np.asarray(system.wind)
    if hours.temp_air is not None and hours.wind_speed is not None:
        temp_air = np.where(np.isnan(hours.temp_air), temp_air, hours.temp_air)
        wind = np.where(np.isnan(hours.wind_speed), wind, hours.wind_speed)
    heating = (_CELL_HEATING[system.mounting](wind) / 1000).astype(np.float32)
    temp_cell = temp_air + poa_global * heating
    if any(system.soiling):
        effective *= clean[..., None]
    dc_energy = hours.by_day(_power(effective, temp_cell, system))
    stages = [shaded, after_reflection, after_reflection * clean, dc_energy]
    stages.append(dc_energy * (1 - system.losses))
    return np.array(stages) / 1000


def _irradiance(
    hours: SkyHours, views: ViewFactors, tilt: Array, method: Method
) -> tuple[Array, Array]:
    """On the plane, and past the glass [W/m²]; shaped as the light is."""

    def each_step(factor: Array) -> Array:
        # numpy is slow to broadcast along a short last axis, so that is done once for all types.
        return np.ascontiguousarray(np.broadcast_to(factor, hours.duration.shape), np.float32)

    albedo = hours.albedo_or(method.albedo).astype(np.float32)[..., None]
    views = views._replace(
        isotropic=each_step(views.isotropic),
        band=each_step(views.band),
        ground=each_step(views.ground),
    )
    poa_global, circumsolar, sky, ground = poa_irradiance(hours.light, views, albedo)
    poa_global += circumsolar
    effective = poa_global * iam_beam(views.cos_aoi)
    for part, iam in zip((sky, ground), iam_diffuse(np.abs(tilt) / 90), strict=True):
        poa_global += part
        part *= each_step(iam)
        effective += part
    return poa_global, effective


def _power(effective: Array, temp_cell: Array, system: PvSystem) -> Array:
    """[W/kWp] from the irradiance at the cells [W/m²], by Dobos (2014) or Huld et al. (2011)."""
    if system.model == "huld":
        # PVGIS 6 has other coefficients, which may become pvlib's default.
        power = pvlib.pvarray.huld(
            effective, temp_cell, 1000.0, cell_type="cSi", k_version="pvgis5"
        )
        return np.maximum(power, 0)  # the fit falls below zero in the faintest light
    return pvlib.pvsystem.pvwatts_dc(effective, temp_cell, 1000.0, system.temperature_coefficient)
