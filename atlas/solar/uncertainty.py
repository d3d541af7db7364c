"""Carries the standard error of monthly horizontal irradiation through the optimiser."""

from collections.abc import Sequence

import numpy as np

from atlas.arrays import Array
from atlas.solar.all_sky import AllSkyCollector
from atlas.solar.geometry import ratio
from atlas.solar.periods import Period, months

_BRIGHTER = 0.02
_NUDGE = 1.0  # degrees


def propagate(
    collector: AllSkyCollector,
    periods: Sequence[Period],
    tilt: Array,
    ghi_error: Array,
    correlation: Array,
) -> tuple[Array, Array]:
    """First-order standard errors of the tilt [°] and its irradiation [MJ/m²].

    ``ghi_error`` is (12, sites) and ``correlation`` the (12, 12) correlation of those errors.
    The optimum moves by the change in the energy's slope over its curvature.
    """
    method, climate = collector.method, collector.climate
    cuts = [
        (p, m, period.within(months()[m]))
        for p, period in enumerate(periods)
        for m in np.flatnonzero(period.days_per_month).tolist()
    ]
    owner, month = np.array([cut[:2] for cut in cuts]).T
    pieces = [piece for _, _, piece in cuts]
    share = np.array([[len(piece.days) / len(periods[p].days)] for p, _, piece in cuts])
    centre = tilt
    if method.sky == "perez":  # its horizon band puts a corner in the curve at zero tilt
        centre = np.copysign(np.maximum(np.abs(tilt), _NUDGE), tilt)
    tilts = centre[owner] + _NUDGE * np.array([-1, 0, 1])[:, None, None]
    energy = share * collector.irradiation(pieces, tilts)
    brighter = type(collector)(climate.brightened(1 + _BRIGHTER), method)
    change = share * brighter.irradiation(pieces, tilts) - energy
    change *= ratio(ghi_error, _BRIGHTER * climate.ghi)[month]

    tilt_error, energy_error = np.empty(tilt.shape), np.empty(tilt.shape)
    for index in range(len(periods)):
        own = owner == index
        linked = correlation[np.ix_(month[own], month[own])]
        low, middle, high = energy[:, own].sum(axis=1)
        curvature = np.maximum(2 * middle - low - high, 1e-12) / _NUDGE**2
        slope_change = (change[2, own] - change[0, own]) / (2 * _NUDGE)
        tilt_error[index] = _combined(slope_change, linked) / curvature
        energy_error[index] = _combined(change[1, own], linked)
    # A tilt held at a limit does not move, and none can be wrong by more than its range.
    free = (tilt > method.tilt_min) & (tilt < method.tilt_max)
    tilt_error = np.minimum(tilt_error, method.tilt_max - method.tilt_min) * free
    return np.where(np.isnan(tilt), np.nan, tilt_error), energy_error


def _combined(errors: Array, correlation: Array) -> Array:
    return np.sqrt(np.maximum((errors * (correlation @ errors)).sum(axis=0), 0))
