"""The region that a config names, and the area in which its stations are expected."""

from dataclasses import replace

from atlas.config.schema import Config
from atlas.resources import WORLD, is_shipped
from atlas.spatial.region import Region, read_region
from atlas.stations.placement import Area


def load_region(config: Config) -> tuple[Region, Area]:
    """The region, and the area in which its stations are expected."""
    settings, stations = config.region, config.stations
    whole = region = read_region(settings.boundary, settings.name_field, settings.layer)
    if settings.select:
        region = whole.only(settings.select, f"{settings.boundary}: region.select")
    if settings.bounds:
        region = region.cut_to(settings.bounds)
    region = replace(
        region,
        name=settings.name or region.name,
        name_fa=settings.name_fa or region.name_fa,
        credit=settings.credit or region.credit,
    )
    # One province may draw on the stations of its whole country.
    around = region if settings.boundary == WORLD or not settings.select else whole
    is_trusted = stations.far == "refuse" and all(map(is_shipped, stations.file))
    far = "use" if is_trusted else stations.far
    return region, Area(around.name, around.distance_km, stations.reach_km, far)
