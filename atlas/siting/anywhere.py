"""A site that is no station: a town by name, or any point on land."""

from dataclasses import replace

import numpy as np

from atlas.climate import gridded
from atlas.climate.attribution import attributions_for
from atlas.climate.registry import source_of
from atlas.climate.study import OUTSIDE_NETWORK, OUTSIDE_RANGE, Study
from atlas.config.schema import Config
from atlas.errors import warn
from atlas.places.typed_places import town_named
from atlas.rasters import covariates
from atlas.siting.locations import Location, about_site, needs_air, under_clear_sky
from atlas.siting.surroundings import Surroundings
from atlas.solar.geometry import DAYS_IN_MONTH
from atlas.solar.weather import Climate
from atlas.strings import rounded
from atlas.terrain.skyline import height_at

_FLAGS = {
    OUTSIDE_NETWORK: "outside the station network",
    OUTSIDE_RANGE: "on terrain beyond the stations' range",
}


def home_of(config: Config) -> str:
    """The country whose towns come first."""
    return config.region.place.partition("/")[0] or config.region.name


def at_town(config: Config, name: str, elevation: float | None, stations: list[str]) -> Location:
    town = town_named(name, home_of(config), stations)
    names = {"name": town.name, "name_fa": town.name_fa, "town": town.label}
    if config.solar.is_clear_sky:
        return under_clear_sky(config, about_site(town.lat, town.lon, "clear-sky", **names))
    place = at_point(config, town.lat, town.lon, elevation, is_land=True)
    return replace(place, about=place.about | names)


def at_point(
    config: Config, lat: float, lon: float, elevation: float | None, is_land: bool = False
) -> Location:
    at = np.array([lat]), np.array([lon])
    surroundings = Surroundings(config)
    study = surroundings.study(surroundings.key(lat, lon, is_land))
    if elevation is not None and "elevation" not in study.rasters and not needs_air(config):
        warn("the elevation is not used: the climate here has no term in elevation")
    height = elevation
    if height is None and config.terrain.file:
        height = height_at(config.terrain.file, lat, lon, config.terrain.sea_level_m)
    if height is None:
        height = float(covariates.elevation_at(*at, config.region.elevation)[0])
    point = study.points_at(*at, {"elevation": np.array([height])})
    estimate = source_of(study).at(point)
    if study.basis == "stations":
        flags = int(study.extrapolation(point)[0])
        if flags:
            is_far = study.network().station_weight(point)[0] < 0.5
            warn(extrapolation_doubt(flags) + ", and rests mostly on the background" * bool(is_far))
        about = about_site(lat, lon, "kriged", stations=len(study.table), extrapolated=bool(flags))
    else:
        about = about_site(lat, lon, basis_of(study))
    assert isinstance(estimate.climate, Climate) and estimate.ghi_error is not None
    # The months count by their light, so that the darkest do not speak for the year.
    error = DAYS_IN_MONTH @ estimate.ghi_error / (DAYS_IN_MONTH @ estimate.climate.ghi)
    about["ghi_error_pct"] = rounded(100 * error[0], 0)
    if study.background and study.uses_background:
        about["background"] = study.background.label
        if attributions := attributions_for([study.background.label]):
            about["attribution"] = " ".join(attributions)
        if gridded.DIFFUSE in point.covariates and config.solar.diffuse == "erbs":
            about["diffuse"] = "gridded_diffuse"
    if "elevation" in study.rasters or needs_air(config):
        about["elevation_m"] = rounded(height, 0)
    return Location(about, estimate, height, study=study)


def basis_of(study: Study) -> str:
    if study.basis == "stations":
        return "kriged"
    return "reanalysis" if study.has_shipped_background else "raster"


def extrapolation_doubt(flags: int) -> str:
    where = " and ".join(text for flag, text in _FLAGS.items() if flags & flag)
    return where and f"extrapolated: the site is {where}"
