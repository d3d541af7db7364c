"""The solar model as two functions over arrays, plain or labelled, with months last."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeVar, get_args

import numpy as np
from numpy.typing import ArrayLike

from atlas.arrays import Array, chunks
from atlas.config.percentages import likely_meaning
from atlas.errors import AtlasError, warn
from atlas.labels import SiteAxes, aligned, from_january, is_labelled
from atlas.solar.collector import SITES_PER_CHUNK
from atlas.solar.decomposition import warn_outside_erbs_range
from atlas.solar.geometry import check_latitude, monthly_extraterrestrial, ratio
from atlas.solar.method import Method
from atlas.solar.model import collector_for
from atlas.solar.periods import MONTH_KEYS, MONTH_NAMES, Period, dates_of, months, standard_schedule
from atlas.solar.transposition import BeamModel, PoaComponents, SkyModel
from atlas.solar.weather import Climate, is_possible

if TYPE_CHECKING:
    import xarray

SkyName = Literal[SkyModel, "perez"]
ScheduleName = Literal["daily", "monthly", "seasonal", "half-yearly", "yearly"]

_DAILY = "MJ/m2/day"
_ATTRIBUTES = {
    "tilt": {"units": "degree", "long_name": "Optimum tilt, positive toward the equator"},
    "irradiation": {"units": _DAILY, "long_name": "Irradiation at the optimum tilt"},
    "beam": {"units": _DAILY, "long_name": "Beam irradiation on the plane"},
    "diffuse": {"units": _DAILY, "long_name": "Sky diffuse irradiation on the plane"},
    "reflected": {"units": _DAILY, "long_name": "Ground-reflected irradiation on the plane"},
    "total": {"units": _DAILY, "long_name": "Global irradiation on the plane"},
}


class _Result:
    """Arrays that remember their sites and periods, beside the tuple that they unpack as."""

    _variables: tuple[str, ...]
    _sites = SiteAxes()
    _periods: Sequence[Period] = ()

    def to_xarray(self) -> "xarray.Dataset":
        """A Dataset with the inputs' own dimensions and ``period``, and units as attributes.

        Periods are named ``01`` to ``12``, ``annual``, ``day_001``, or like ``jan-mar``. Their
        ``dates`` and ``days`` are coordinates, and for months their number, ``month``.
        """
        periods: dict[str, list[Any]] = {
            "period": list(map(_name_of, self._periods)),
            "dates": [dates_of(period, "gregorian") for period in self._periods],
            "days": [len(period.days) for period in self._periods],
        }
        if periods["period"] == list(MONTH_KEYS):
            periods["month"] = list(range(1, 13))
        variables = {name: (getattr(self, name), _ATTRIBUTES[name]) for name in self._variables}
        return self._sites.to_dataset(variables, periods if self._periods else {})

    def __repr__(self) -> str:
        def span(values: Array) -> str:
            known = values[~np.isnan(values)]
            ends = (known.min(), known.max()) if known.size else (np.nan,)
            return " to ".join(dict.fromkeys(f"{end:.1f}" for end in ends))

        arrays = {name: getattr(self, name) for name in self._variables}
        spans = ", ".join(f"{name} {span(values)}" for name, values in arrays.items())
        return f"<{type(self).__name__} of shape {arrays[self._variables[0]].shape}: {spans}>"


def _name_of(period: Period) -> str:
    """A season goes by its months, since its name would be wrong in one hemisphere."""
    if not 31 < len(period.days) < 365:
        return period.name
    ends = (int(date[:2]) for date in dates_of(period, "gregorian").split(".."))
    return "-".join(MONTH_NAMES["gregorian"][month - 1][:3].lower() for month in ends)


class _OptimumFields(NamedTuple):
    tilt: Array
    irradiation: Array


class Optimum(_Result, _OptimumFields):
    """``tilt`` [°] and the mean daily ``irradiation`` [MJ/m²] at it; periods on the last axis."""

    _variables = ("tilt", "irradiation")


class PlaneIrradiation(_Result, PoaComponents):
    """``beam``, ``diffuse``, ``reflected`` and ``total`` [MJ/m² a day]; months on the last axis."""

    _variables = ("beam", "diffuse", "reflected", "total")


_R = TypeVar("_R", Optimum, PlaneIrradiation)


def tilted_irradiation(
    lat: ArrayLike,
    ghi: ArrayLike,
    tilt: ArrayLike,
    azimuth: ArrayLike = 0.0,
    *,
    dhi: ArrayLike | None = None,
    model: BeamModel = "klein-theilacker",
    sky: SkyName = "isotropic",
    albedo: float | Sequence[float] = 0.2,
) -> PlaneIrradiation:
    """Each month's mean daily irradiation on a plane.

    Its other arguments are those of :func:`optimum_tilt`, and all may be labelled as there.

    Args:
        tilt: [°] from −90 to 90, positive toward the equator; broadcasts against (..., 12).
        azimuth: [°] from the equator, west positive; broadcasts likewise.

    Returns:
        ``beam``, ``diffuse`` and ``reflected`` [MJ/m² a day], each (..., 12). It unpacks as
        these three; their sum is its ``total``.

    >>> isfahan = [11.8, 15.59, 19.3, 21.59, 25.58, 27.8, 26.77, 24.95, 21.95, 17.37, 12.57, 10.71]
    >>> round(float(tilted_irradiation(32.37, isfahan, tilt=90).total[0]), 1)
    16.2
    """
    method = _method_of(model, sky, albedo)
    sites = _Sites(lat, ghi, dhi, tilt=tilt, azimuth=azimuth)
    try:
        tilts, azimuths = angles = np.array([sites.by_month(name) for name in ("tilt", "azimuth")])
    except ValueError:
        raise AtlasError(
            f"tilt and azimuth must broadcast to the shape {(*sites.shape, 12)}"
        ) from None
    if np.any(np.abs(tilts) > 90) or np.any(np.abs(azimuths) > 180):
        raise AtlasError("tilt must lie within ±90° and azimuth within ±180°")
    # The optimum has no tilt in polar night, where any plane collects nothing.
    has_no_plane = np.isnan(angles).any(axis=0) & (sites.climate.ghi > 0)
    if has_no_plane.any() and not sites.is_labelled:
        raise AtlasError("tilt and azimuth must be numbers, and one is NaN")
    parts = np.empty((3, *tilts.shape))
    for some in chunks(len(sites.climate.lat), SITES_PER_CHUNK):
        collector = collector_for(sites.climate.take(some), method)
        parts[..., some] = collector.parts(months(), *np.nan_to_num(angles[..., some]))
    return sites.result(PlaneIrradiation, np.where(has_no_plane, np.nan, parts), months())


def optimum_tilt(
    lat: ArrayLike,
    ghi: ArrayLike,
    schedule: ScheduleName = "monthly",
    *,
    azimuth: float = 0.0,
    dhi: ArrayLike | None = None,
    model: BeamModel = "klein-theilacker",
    sky: SkyName = "isotropic",
    albedo: float | Sequence[float] = 0.2,
    tilt_min: float = -10.0,
    tilt_max: float = 90.0,
    tilt_step: float = 0.1,
) -> Optimum:
    """The tilt that collects most in each period of a schedule.

    Inputs may be xarray or pandas objects. They are matched by dimension and index, in any order,
    and NaN in them gives NaN. The results are plain arrays; ``to_xarray()`` labels them.

    Args:
        lat: Latitude [°], north positive; shape (...).
        ghi: Mean daily global horizontal irradiation [MJ/m²], January first; shape (..., 12).
            It is 0 in polar night.
        schedule: ``daily`` (365 periods), ``monthly`` (12), ``seasonal`` (January-March to
            October-December), ``half-yearly`` (October-March, April-September) or ``yearly``.
            The order is the same in both hemispheres.
        azimuth: The way the plane faces [°]: 0 toward the equator, west positive.
        dhi: The diffuse part of ``ghi``, in its unit and shape. Default: Erbs's monthly
            correlation.
        model: The beam model, ``klein-theilacker`` or ``liu-jordan``.
        sky: The diffuse sky, ``isotropic`` or ``hay-davies``; ``perez`` is the hourly model
            (docs/pv.md), which has no use for ``model``.
        albedo: The ground's reflectance, 0 to 1; one value or twelve.
        tilt_min: The lowest tilt tried [°]; a negative one faces away from the equator.
        tilt_max: The highest tilt tried [°].
        tilt_step: The spacing of the tilts tried [°].

    Returns:
        ``tilt`` [°] and the mean daily ``irradiation`` [MJ/m²] at it, each (..., periods). In a
        period of polar night the tilt is NaN and the irradiation 0.

    >>> ilam = [9.79, 11.69, 17.91, 21.59, 25.23, 29.21, 27.13, 25.38, 20.49, 13.6, 11.22, 9.15]
    >>> float(optimum_tilt(33.63, ilam, model="liu-jordan").tilt[1])
    47.4
    """
    _check_choice("schedule", str(schedule).replace("_", "-"), ScheduleName)
    if np.size(azimuth) > 1:
        raise AtlasError("azimuth must be one number; tilted_irradiation takes an array of them")
    if not (-90 <= tilt_min <= tilt_max <= 90 and tilt_step >= 0.001 and abs(azimuth) <= 180):
        raise AtlasError(
            "need −90 ≤ tilt_min ≤ tilt_max ≤ 90, tilt_step ≥ 0.001 and azimuth within ±180"
        )
    method = _method_of(model, sky, albedo)
    method = replace(
        method, tilt_min=tilt_min, tilt_max=tilt_max, tilt_step=tilt_step, azimuth=azimuth
    )
    periods = standard_schedule(schedule.replace("-", "_"), "gregorian").periods
    sites = _Sites(lat, ghi, dhi)
    found = np.empty((2, len(periods), len(sites.climate.lat)))
    for some in chunks(len(sites.climate.lat), SITES_PER_CHUNK):
        collector = collector_for(sites.climate.take(some), method)
        tilt = collector.best_tilt(periods)
        found[..., some] = tilt, collector.irradiation(periods, tilt)
    return sites.result(Optimum, found, periods)


class _Sites:
    """A caller's arrays as a checked ``climate`` of those sites that have values."""

    def __init__(self, lat: Any, ghi: Any, dhi: Any, **angles: Any) -> None:
        self._inputs, self._axes = {"lat": lat, "ghi": ghi, "dhi": dhi, **angles}, SiteAxes()
        self.is_labelled = any(is_labelled(v) or np.ma.isMA(v) for v in self._inputs.values())
        if self.is_labelled:
            self._inputs, self._axes = aligned(lat, ghi, dhi, **angles)
        lat, ghi = self._inputs["lat"], self._inputs["ghi"]
        if np.shape(ghi)[-1:] != (12,):
            raise AtlasError(
                f"ghi needs twelve months on its last axis; its shape is {np.shape(ghi)}"
            )
        self._taken: Array | slice = slice(None)
        try:
            self.shape = np.broadcast_shapes(np.shape(lat), np.shape(ghi)[:-1])
            self._axes.lat = np.array(lat, float)
            lat = np.broadcast_to(self._axes.lat, self.shape).ravel()
            total, diffuse = self.by_month("ghi"), self.by_month("ghi" if dhi is None else "dhi")
        except ValueError as error:
            raise AtlasError(
                f"lat, ghi and dhi must be numbers of matching shapes: {error}"
            ) from None

        gaps = np.isnan(total + diffuse + lat)
        if not self.is_labelled:  # there only a whole cell may be empty, as the sea's are
            gaps[:] = np.isnan(total).all(axis=0) & bool(self.shape)
        self._taken = taken = ~gaps.all(axis=0)
        self._gaps = gaps[:, taken]
        self.climate = _checked_climate(
            lat[taken], total[:, taken], None if dhi is None else diffuse[:, taken], self._gaps
        )

    def by_month(self, name: str) -> Array:
        """An input as (12, sites)."""
        values = np.broadcast_to(np.asarray(self._inputs[name], float), (*self.shape, 12))
        return np.ascontiguousarray(values.reshape(-1, 12)[self._taken].T)

    def result(self, kind: type[_R], found: Array, periods: Sequence[Period]) -> _R:
        """From (variables, periods, sites). A period that draws on a missing month is NaN."""
        # Single days come from a curve through all twelve months.
        uses = np.array([(p.days_per_month > 0) | (not p.is_whole_months) for p in periods])
        whole = np.full((len(found), math.prod(self.shape), len(periods)), np.nan)
        whole[:, self._taken] = np.where(uses @ self._gaps, np.nan, found).swapaxes(1, 2)
        result = kind(*whole.reshape(len(found), *self.shape, len(periods)))
        result._sites, result._periods = self._axes, periods
        return result


def _checked_climate(lat: Array, ghi: Array, dhi: Array | None, gaps: Array) -> Climate:
    """Months in ``gaps`` get a middling sky, whose results are then left out."""
    check_latitude(lat, "lat")
    ghi_extra = monthly_extraterrestrial(lat)
    ghi = np.where(gaps, ghi_extra / 2, ghi)
    if (impossible := np.argwhere(~is_possible(ghi, ghi_extra))).size:
        month, site = impossible[0]
        raise AtlasError(
            f"ghi: {ghi[month, site]:g} MJ/m² a day in month {month + 1} at latitude "
            f"{lat[site]:g}° is not between 0 and the extraterrestrial {ghi_extra[month, site]:.1f}"
        )
    if dhi is None:
        warn_outside_erbs_range(ratio(ghi, ghi_extra))
        return Climate.with_erbs(lat, ghi)
    dhi = np.where(gaps, ghi / 2, dhi)
    if not np.all((dhi >= 0) & (dhi <= ghi)):
        raise AtlasError("dhi must lie between 0 and ghi in every month")
    return Climate(lat, ghi * (ghi_extra > 0), dhi * (ghi_extra > 0))


def _method_of(model: BeamModel, sky: SkyName, albedo: float | Sequence[float]) -> Method:
    _check_choice("model", model, BeamModel)
    _check_choice("sky", sky, SkyName)
    if sky == "perez" and model != "klein-theilacker":
        warn(f"model={model!r} has no effect: the Perez sky takes the hourly model")
    values = np.asarray(from_january("albedo", albedo), float)
    if values.shape not in ((), (12,)) or not np.all((values >= 0) & (values <= 1)):
        meaning = likely_meaning("solar.albedo", values.ravel().tolist())
        raise AtlasError(f"albedo must be one value or twelve, from 0 to 1{meaning}")
    return Method(model, sky, tuple(np.broadcast_to(values, 12).tolist()))


def _check_choice(name: str, value: str, choices: object) -> None:
    if value not in get_args(choices):
        raise AtlasError(f"{name} is {value!r}; choose from {', '.join(get_args(choices))}")
