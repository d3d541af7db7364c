"""``atlas.site``: what tilt here, how often to adjust it, and what that gains."""

from collections.abc import Sequence
from dataclasses import replace
from numbers import Real

from atlas.config.loading import ConfigSource, Settings, load_config
from atlas.config.products import EnergyUnit
from atlas.errors import AtlasError
from atlas.siting import places
from atlas.siting.answer import SiteAnswer, checked_unit
from atlas.siting.rows import answer_for


def site(
    name: str | None = None,
    *,
    lat: float | None = None,
    lon: float | None = None,
    elevation: float | None = None,
    ghi: Sequence[float] | None = None,
    dhi: Sequence[float] | None = None,
    ghi_unit: EnergyUnit = "mj",
    tilt: float | None = None,
    azimuth: float | None = None,
    config: ConfigSource = None,
    settings: Settings | None = None,
) -> SiteAnswer:
    """The answer for a station's ``name``, for ``lat`` and ``lon``, or for ``lat`` and ``ghi``.

    ``ghi`` and ``dhi`` are twelve daily means from January, in ``ghi_unit``. With ``tilt`` the
    periods describe that fixed plane. A clear-sky ``solar.model`` needs only ``lat``.

    >>> december = site("Yazd").periods[11]
    >>> 55 < december["tilt_deg"] < 65
    True
    """
    changes = {} if dhi is None else {"solar.diffuse": "measured"}
    changes |= {**(settings or {}), **({} if azimuth is None else {"solar.azimuth": azimuth})}
    config = load_config(config, changes)
    limits = {
        "lat": (lat, 90),
        "lon": (lon, 360),
        "tilt": (tilt, 90),
        "elevation": (elevation, 9000),
    }
    for what, (value, limit) in limits.items():
        if value is not None and not (isinstance(value, Real) and -limit <= float(value) <= limit):
            raise AtlasError(f"{what} must be a number within ±{limit}, unlike {value!r}")
    ghi_unit = checked_unit(ghi_unit)
    is_clear_sky = config.solar.is_clear_sky
    if ghi is not None and (lat is None or is_clear_sky):
        raise AtlasError("ghi needs lat, and a model that is not clear-sky")
    if elevation is not None and (lon is None or ghi is not None or is_clear_sky):
        raise AtlasError("elevation is used only between stations, with lat and lon alone")
    if dhi is not None and ghi is None:
        raise AtlasError("dhi needs ghi")
    if lat is None and lon is None:
        place = places.named(config, name)
    elif lat is None or (name and ghi is None and not is_clear_sky):
        raise AtlasError("give either a station's name, or lat with lon or ghi")
    elif ghi is not None:
        place = places.given(config, lat, lon, ghi, dhi, ghi_unit)
    elif is_clear_sky:
        place = places.under_clear_sky(config, places.describe(lat, lon, "clear-sky"))
    elif lon is None:
        raise AtlasError("lat alone is not enough: add --lon, --ghi or --clear-sky")
    else:
        place = places.between_stations(config, lat, lon, elevation)
    about = place.about | {"name": place.about["name"] or name or "", "clear_sky": is_clear_sky}
    return answer_for(config, replace(place, about=about), tilt)
