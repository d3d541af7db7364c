"""The options that have an effect on finding a site, wherever its climate comes from."""

from atlas.config.schema import Config
from atlas.config.unused_options import REGION_KEYS


def served_in_placing(config: Config, has_station: bool, has_town: bool) -> list[str]:
    """The keys that count for a site that was named as a station, or as a town."""
    served = ["stations.lookup"] if has_station or has_town else []
    served += ["region.place", "region.name"] if has_town else []  # its towns come first
    if has_station and config.solar.is_clear_sky:  # the table gives the latitude
        served += ["stations.*"]
    elif has_station and config.kriging.sunshine_correction:
        served += ["kriging.sunshine_correction", "kriging.correction_drift", *REGION_KEYS]
    return served
