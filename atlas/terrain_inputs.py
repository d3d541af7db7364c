"""Reads what a terrain atlas needs: its ground, and the study that a site on it would have."""

from dataclasses import replace

import numpy as np
import shapely.affinity

from atlas.climate.study import Study
from atlas.config.loading import load_config, terrain_name
from atlas.config.schema import Config, GridSettings
from atlas.errors import AtlasError, note, option_name, warn
from atlas.inputs import (
    COAST_TOLERANCE_KM,
    load_region,
    load_study,
    names_region,
    study_around,
    with_elevation_for_kriging,
)
from atlas.places.region import Province, Region
from atlas.terrain.mosaic import Mosaic
from atlas.terrain.tiling import Ground, check_size

_MOSTLY = 0.99


def load_terrain_study(config: Config) -> tuple[Study, Ground]:
    """The study's region is what is mapped: the raster, or what it holds of a named region."""
    if config.solar.gcr:
        raise AtlasError(
            "solar.gcr: a terrain atlas has no rows. 'atlas site --terrain DEM --gcr' has, for one "
            "place"
        )
    config = _without_own_grid(config)
    mosaic, is_named = Mosaic.of(config.terrain.file), names_region(config.region)
    if is_whole := not (is_named or config.region.bounds):
        check_size(mosaic.grid, mosaic.label)
    # Bounds alone cut the raster, and not the Iran that the config inherits.
    region, area = load_region(config if is_named else load_config(config, {"region.bounds": None}))
    mosaic = mosaic.near(region.centre[0]) if is_named else mosaic
    mapped = _part_of(region, mosaic) if is_named else _region_of(mosaic, config)
    ground = Ground.of(mosaic, None if is_whole else mapped.outline, config.terrain.sea_level_m)
    lon, lat = np.array(mapped.centre)[:, None]
    if is_named or region.distance_km(lat, lon).item() <= COAST_TOLERANCE_KM:
        study = load_study(with_elevation_for_kriging(config, region, region.name), (region, area))
    else:
        study = study_around(config, mapped, area)
    plane = study.region.plane_centre or study.region.centre
    return replace(study, region=replace(mapped, plane_centre=plane)), ground


def _without_own_grid(config: Config) -> Config:
    usual = GridSettings()
    given = [
        option_name(f"grid.{key}")
        for key, value in config.grid
        if value not in (None, getattr(usual, key)) or f"grid.{key}" in config._sources.stated
    ]
    if given:
        warn(
            f"{' and '.join(given)} will not be used: a terrain atlas has the cells of its raster. "
            "For others, resample that first, as gdalwarp does"
        )
    return config.model_copy(update={"grid": GridSettings(resolution_arcmin=None)})


def _region_of(mosaic: Mosaic, config: Config) -> Region:
    """Under the raster's name, unless the config gives one that is not the default's."""
    own, default, shape = config.region, load_config().region, mosaic.footprint
    name, name_fa = (
        "" if getattr(own, key) == getattr(default, key) else getattr(own, key)
        for key in ("name", "name_fa")
    )
    stem = terrain_name(config.terrain.file[0])
    name = name or stem[0].upper() + stem[1:]
    region = Region(name, name_fa, [Province(name, name_fa, shape)], cut_edges=shape.boundary)
    return region.cut_to(own.bounds) if own.bounds else region


def _part_of(region: Region, mosaic: Mosaic) -> Region:
    shape = mosaic.footprint
    shape = shapely.affinity.translate(
        shape, 360 * round((region.centre[0] - shape.centroid.x) / 360)
    )
    if not (part := region.inside(shape)):
        raise AtlasError(f"terrain.file: {mosaic.label} holds nothing of {region.name}")
    if part.outline.area < _MOSTLY * region.outline.area:
        note(f"{mosaic.label} does not cover all of {region.name}; the atlas ends where it does")
    return replace(part, whole=region.whole or region)
