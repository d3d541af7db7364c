"""Reads what a config names, as one study: its region, rasters, background and stations."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from atlas.climate import drift_terms, gridded
from atlas.climate.background import Background, shipped_background
from atlas.climate.diffuse_split import DiffuseSplit
from atlas.climate.network import first_of_duplicates
from atlas.climate.plausibility import warn_of_implausible_raster, warn_of_implausible_stations
from atlas.climate.raster_background import read_background
from atlas.climate.study import Study, sampled_points
from atlas.config.loading import load_config
from atlas.config.schema import BackgroundSettings, Config, RegionSettings, outside_iran
from atlas.distance import distance_km
from atlas.errors import AtlasError, note, some_of
from atlas.places.boundaries import read_region
from atlas.places.iran import is_iranian
from atlas.places.named import IRAN, country_of, file_of, named_region
from atlas.places.region import Region
from atlas.places.world import find_country
from atlas.rasters import covariates
from atlas.rasters.grid_choice import within_raster
from atlas.resources import BACKGROUND, WORLD, is_shipped
from atlas.stations.collecting import StationArea
from atlas.stations.intake import table_of
from atlas.stations.table import StationTable

NEAR_KM = 300
FARTHEST_USED_KM = 1500
COAST_TOLERANCE_KM = 3
_PLANE_DEGREES = 10


def uncut_region(settings: RegionSettings) -> Region:
    if settings.place:
        is_chosen = bool(settings.bounds or settings.select)
        region = named_region(settings.place, is_complete=is_chosen)
        if not settings.select:
            return region
        chosen = region.only(settings.select, "region.select").centred()
        return replace(chosen, whole=region.whole or country_of(chosen))
    whole = read_region(settings.boundary, settings.name_field, settings.layer)
    if settings.boundary == IRAN:
        whole = replace(whole, name="Iran", name_fa="ایران", country="IR")
    if not settings.select:
        return whole
    chosen = whole.only(settings.select, f"{settings.boundary}: region.select")
    if settings.boundary != WORLD:
        return replace(chosen, whole=whole.centred(chosen.centre[0]))
    country = find_country(chosen.name)
    return replace(chosen, name_fa=country.name_fa, country=country.code) if country else chosen


def names_region(settings: RegionSettings) -> bool:
    """Whether it chooses one, rather than inherit Iran."""
    return bool(settings.place or settings.select or settings.boundary != IRAN)


def boundary_file(config: Config) -> Path | None:
    """The file that the region's lines come from; none if a terrain's own edge is the region."""
    if config.terrain.file and not names_region(config.region):
        return None
    return file_of(config.region.place) if config.region.place else config.region.boundary


def load_region(config: Config) -> tuple[Region, StationArea]:
    """The region, and the area in which its stations are expected."""
    settings, stations = config.region, config.stations
    region = uncut_region(settings)
    if settings.bounds:
        region = region.cut_to(settings.bounds)
    region = replace(
        region,
        name=settings.name or region.name,
        name_fa=settings.name_fa or region.name_fa,
        credit=settings.credit or region.credit,
    )
    # One province may draw on the stations of its whole country.
    around = region.whole or region
    if config.grid.like:
        region = within_raster(region, config.grid.like)
    is_trusted = stations.far == "refuse" and all(map(is_shipped, stations.file))
    far = "use" if is_trusted else stations.far
    return region, StationArea(around.name, around.distance_km, stations.reach_km, far)


def load_study(config: Config, where: tuple[Region, StationArea] | None = None) -> Study:
    """``where`` stands in for the config's own region."""
    region, area = where or load_region(config)
    config = drift_terms.with_rasters_that_cover(config, region)
    config = config if is_iranian(region) else outside_iran(config)
    split, none = DiffuseSplit.of(config.solar), np.zeros(0)
    nowhere = sampled_points(region, {}, none, none, {})
    unkriged = _with_kriging(config, drift=[], sunshine_correction=False)
    bare = Study(unkriged, region, StationTable([]), nowhere, split)
    if config.solar.is_clear_sky:
        return replace(bare, basis="clear-sky")
    table = _stations_for(config, region, area)
    if region.is_of_countries and len(table):
        bare = replace(bare, region=region.with_plane_amid(table.lon, table.lat))
    lat = np.concatenate([region.bounds[1::2], table.lat])
    lon = np.concatenate([region.bounds[::2], region.own_longitude(table.lon)])
    bounds = lon.min(), lat.min(), lon.max(), lat.max()
    bare = replace(bare, background=open_background(config.background, bounds))
    if bare.background and not bare.has_shipped_background:
        some = [province.shape.representative_point() for province in region.provinces[:50]]
        warn_of_implausible_raster(bare.background, *shapely.get_coordinates(some).T[::-1])
    study = _with_stations(replace(bare, config=config), table) if len(table) else None
    if study:
        return study
    if not bare.background:
        raise AtlasError("there are no stations, and background.file names no background either")
    return replace(bare, basis="background")


def with_elevation_for_kriging(config: Config, region: Region, where: str) -> Config:
    """A site needs the user's elevation only around it. The stations then keep to the shipped."""
    path, (lon, lat) = config.region.elevation, shapely.get_coordinates(region.outline).T
    if not path or is_shipped(path) or covariates.share_covered(path, lat, lon, "elevation") > 0.5:
        return config
    covariates.report_height_unit(path)
    note(f"{path} is small: it covers little of {where}, so it serves only the site itself")
    return load_config(config, {"region.elevation": load_config().region.elevation})


def study_around(config: Config, place: Region, area: StationArea) -> Study:
    """For a small place outside the config's region: the background, and any stations near it."""
    if config.kriging.drift is not None or config.kriging.method == "ordinary":
        # Terms chosen for the region may not hold, or exist, out here.
        config = load_config(config, {"kriging.method": "universal", "kriging.drift": None})
    own, (lon, lat) = config.region.elevation, np.array(place.centre)[:, None]
    if own and covariates.share_covered(own, lat, lon, "elevation"):
        config = with_elevation_for_kriging(config, place, "the land around")
    return load_study(config, (on_shared_plane(place), replace(area, far="use")))


def on_shared_plane(place: Region) -> Region:
    """With its kriging plane at a round latitude and longitude, so that neighbours share a fit."""
    x, y = (_PLANE_DEGREES * round(angle / _PLANE_DEGREES) for angle in place.centre)
    return replace(place, plane_centre=(x, y))


def _stations_for(config: Config, region: Region, area: StationArea) -> StationTable:
    """Shipped stations are inherited by every config, and so give way where they do not reach."""
    if not config.stations.file:
        return StationTable([])
    table = table_of(config, area)[0]
    is_inherited = all(map(is_shipped, config.stations.file))
    nearest, reach = region.distance_km(table.lat, table.lon).min(), max(area.reach_km, NEAR_KM)
    # The default's stations do not speak for a continent that merely holds them.
    is_small_part = region.is_of_countries and config.stations.file == load_config().stations.file
    if is_inherited and (nearest > 0 or is_small_part) and config.background.file:
        lon, lat = region.centre
        if distance_km(lat, lon, table.lat, table.lon).min() > reach and (
            nearest > reach or config.region.place
        ):
            if nearest == 0:
                note(f"The default stations cover too little of {region.name}, so none is used")
            return StationTable([])
    if nearest > reach and gridded.CLEARNESS not in drift_terms.chosen_drift(config):
        raise AtlasError(
            f"{_files(config)}: the nearest station is {nearest:,.0f} km from {region.name}. "
            "Name your stations in stations.file, or do without by --no-stations"
        )
    if nearest > FARTHEST_USED_KM:
        note(f"The nearest station is {nearest:,.0f} km away, so none is used")
        return StationTable([])
    if not is_inherited:
        warn_of_implausible_stations(table)
    return table


def _with_stations(study: Study, table: StationTable) -> Study | None:
    """None if the background reaches no station."""
    config, drift = study.config, drift_terms.chosen_drift(study.config)
    rasters, known = drift_terms.rasters_of(config), {"elevation": table.elevation}
    points = sampled_points(study.region, rasters, table.lat, table.lon, known, study.background)
    points = gridded.with_independent_clearness(points, study.background)
    study = replace(study, table=table, points=points)
    if gridded.CLEARNESS in drift and not (is_covered := gridded.is_covered(points)).all():
        note(f"Left out, as beyond the background: {some_of(table.take(~is_covered).names)}")
        if not is_covered.any():
            return None
        study = study.part(is_covered)
    is_copy = first_of_duplicates(study.table, study.points.km) != np.arange(len(study.table))
    if is_copy.any():
        copies = study.table.take(is_copy)
        note(f"Copies of another row's station are not kriged or scored: {some_of(copies.names)}")
        study = replace(study.part(~is_copy), copies=copies)
    study.split.report(study.table)
    if config.kriging.drift is None and gridded.CLEARNESS in drift:
        drift = drift_terms.supported(study.points, drift)
    drift_terms.check_drift(study.points, drift, study.table.names, _files(config))
    if "elevation" in drift:
        drift_terms.compare_elevations(study.table, rasters["elevation"])
    study = replace(study, config=_with_kriging(config, drift=drift))
    if not study.can_krige_tilt:
        study = replace(study, config=_with_kriging(study.config, strategy="clearness"))
    return replace(study, points=study.with_snow(study.points))


def _files(config: Config) -> str:
    return some_of([str(path) for path in config.stations.file])


def _with_kriging(config: Config, **changes: object) -> Config:
    return config.model_copy(update={"kriging": config.kriging.model_copy(update=changes)})


def open_background(settings: BackgroundSettings, bounds: Any) -> Background | None:
    """``bounds`` is west, south, east, north."""
    if not settings.file:
        return None
    if settings.file == [BACKGROUND]:
        return shipped_background()
    return read_background(settings, bounds)
