"""``atlas.site``: what tilt here, how often to adjust it, and what that gains."""

from collections.abc import Sequence
from dataclasses import replace
from numbers import Real
from typing import Any

from atlas.climate.study_use import with_studies
from atlas.config.loading import ConfigSource, Settings, laid_over, load_config
from atlas.config.named_files import refuse_missing_files
from atlas.config.option_use import OptionUse
from atlas.config.schema import Config, EnergyUnit, outside_iran
from atlas.config.unused_options import report_unused_options
from atlas.errors import AtlasError
from atlas.labels import plain_number, twelve_months
from atlas.places.iran import is_in_iran
from atlas.readers.parsing.positions import coordinates_in
from atlas.relay import each_warning_once
from atlas.siting.answer import SiteAnswer, checked_unit
from atlas.siting.ground import with_ground
from atlas.siting.locations import (
    Location,
    StationsByName,
    about_site,
    given,
    needs_air,
    under_clear_sky,
)
from atlas.siting.roofs import answer_for_planes, check_plane, with_yield_if_sized
from atlas.siting.served_options import served_in_placing
from atlas.siting.solving import answer_for
from atlas.solar.geometry import monthly_extraterrestrial
from atlas.solar.weather import DARK_MONTH_MJ
from atlas.stations.intake import NoCoordinatesError

_DARK_MONTHS = "The darkest months are rough: the models were not made for so low a sun"
_ELEVATION_UNUSED = "elevation is used only between stations, and for snow or a PV yield"


@each_warning_once()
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
    facing: str | float | None = None,
    kwp: float | None = None,
    arrays: Sequence[str | tuple[float, str | float, float]] | None = None,
    config: ConfigSource = None,
    settings: Settings | None = None,
) -> SiteAnswer:
    """The best tilts for one site, and what each schedule gains.

    Give a ``name``, or ``lat`` and ``lon``, or ``lat`` and ``ghi``. A clear-sky ``solar.model``
    needs only ``lat``.

    Args:
        name: A station or, failing that, a town, by its English, local or Persian name, as in
            ``Denver CO``. Or coordinates, as in ``31.9, 54.4``.
        lat: Latitude [°], north positive.
        lon: Longitude [°], east positive.
        elevation: Metres. Default: from the elevation grid.
        ghi: Twelve daily means of global horizontal irradiation, January first unless a pandas
            or xarray index names their months.
        dhi: Their diffuse parts. Default: as ``solar.diffuse`` says.
        ghi_unit: Of ``ghi`` and ``dhi``: ``mj`` or ``kwh`` per m² a day.
        tilt: A fixed tilt [°]; the periods then describe that plane.
        azimuth: The way the plane faces [°]: 0 toward the equator, west positive.
        facing: In its place: a compass word, like ``SW``, or degrees clockwise from north.
        kwp: The size of the system, for the yield in kWh.
        arrays: Several roofs to add up, each as (tilt, facing, kWp).
        config: A config, its file or a shipped config's name. Default: ``iran``.
        settings: Config keys laid over it, such as ``{"pv.enabled": True}``.

    Returns:
        An answer whose ``periods``, ``schedules`` and ``days`` are lists of dicts (docs/site.md).

    >>> december = site("Yazd").periods[11]
    >>> 55 < december["tilt_deg"] < 65
    True
    """
    lat, lon, elevation, tilt, azimuth = map(plain_number, (lat, lon, elevation, tilt, azimuth))
    if name and lat is None and lon is None and (position := coordinates_in(name)):
        name, (lat, lon) = None, position
    plane = {
        "solar.azimuth": azimuth,
        "site.facing": plain_number(facing),
        "site.kwp": plain_number(kwp),
        "site.arrays": arrays,
    }
    changes = {} if dhi is None else {"solar.diffuse": "measured"}
    changes |= laid_over(settings, {key: v for key, v in plane.items() if v is not None})
    config = with_yield_if_sized(load_config(config, changes))
    refuse_missing_files(config)
    check_plane(config, tilt, azimuth is not None)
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
    if elevation is not None and (is_clear_sky or (ghi is not None and not needs_air(config))):
        raise AtlasError(_ELEVATION_UNUSED)
    if dhi is not None and ghi is None:
        raise AtlasError("dhi needs ghi")
    if lat is None and lon is None:
        place = _named(config, name, elevation)
    elif lat is None or (name and ghi is None and not is_clear_sky):
        raise AtlasError("give either a name, or lat with lon or ghi")
    elif ghi is not None:
        place = given(config, lat, lon, *twelve_months(ghi, dhi, ghi_unit), ghi_unit)
    elif is_clear_sky:
        place = under_clear_sky(config, about_site(lat, lon, "clear-sky"))
    elif lon is None:
        raise AtlasError("lat alone is not enough: add --lon, --ghi or --clear-sky")
    else:
        place = _at_coordinates(config, lat, lon, elevation)
    # A caller that passes the default unit cannot be told from one that passes none.
    arguments = {"ghi": ghi, "dhi": dhi, "ghi_unit": None if ghi_unit == "mj" else ghi_unit}
    report_unused_options(_option_use(config, place, arguments))
    if elevation is not None and needs_air(config):
        place = replace(place, about=place.about | {"elevation_m": elevation}, elevation=elevation)
    about = place.about | {"name": place.about["name"] or name or "", "clear_sky": is_clear_sky}
    if monthly_extraterrestrial(about["lat"]).min() < DARK_MONTH_MJ:
        about["caveat"] = _DARK_MONTHS
    if not is_in_iran(place.about["lat"], place.about["lon"]):
        config = outside_iran(config)
    place = replace(place, about=about)
    return answer_for_planes(
        config,
        place.about["lat"],
        tilt,
        lambda own, fixed: answer_for(own, with_ground(own, place), fixed),
    )


def _option_use(config: Config, place: Location, arguments: dict[str, Any]) -> OptionUse:
    basis, has_town = place.about["basis"], "town" in place.about
    own = basis if arguments["ghi"] is not None or config.solar.is_clear_sky else "station"
    use = OptionUse(
        "site",
        config,
        arguments,
        served_in_placing(config, bool(place.about["name"]) and not has_town, has_town),
        [] if place.study else [own],
        has_yield=config.pv.enabled or bool(config.solar.gcr),
    )
    return with_studies(use, [place.study] if place.study else [])


def _named(config: Config, name: str | None, elevation: float | None) -> Location:
    stations = StationsByName(config)
    if place := stations.find(name):
        if elevation is not None and not needs_air(config):
            raise AtlasError(_ELEVATION_UNUSED)
        return place
    if name is None:
        raise AtlasError("give a name, or lat and lon")
    from atlas.siting.anywhere import at_town

    return at_town(config, name, elevation, stations.names)


def _at_coordinates(config: Config, lat: float, lon: float, elevation: float | None) -> Location:
    from atlas.siting.anywhere import at_point

    try:
        return at_point(config, lat, lon, elevation)
    except NoCoordinatesError:  # the files are one station's records, and these are its coordinates
        placed = load_config(config, {"stations.lat": lat, "stations.lon": lon})
    return _named(placed, None, elevation)
