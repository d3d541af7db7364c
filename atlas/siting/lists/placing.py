"""Listed sites to their climates, in batches that one call can solve."""

import logging
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from atlas.arrays import Array
from atlas.climate.air_temperature import AirTemperature
from atlas.climate.registry import source_of
from atlas.climate.source import Estimate
from atlas.climate.study import Study
from atlas.config.schema import Config
from atlas.errors import AtlasError, kept_warnings
from atlas.places.towns import Town
from atlas.places.typed_places import town_named
from atlas.rasters.covariates import elevation_at
from atlas.readers.parsing.positions import coordinates_in
from atlas.siting.anywhere import basis_of, extrapolation_doubt, home_of
from atlas.siting.ground import with_ground
from atlas.siting.lists.reading import ListedSite
from atlas.siting.locations import Location, StationsByName
from atlas.siting.surroundings import Key, Surroundings
from atlas.solar.weather import Climate, Cloudless


@contextmanager
def doubts_to(site: ListedSite) -> Iterator[None]:
    """Warnings become the site's notes, and an error its problem."""
    outside = kept_warnings.set(site.notes)
    try:
        yield
    except AtlasError as error:
        site.problem = str(error)
    finally:
        kept_warnings.reset(outside)


def _town_and_remarks(name: str, home: str, stations: list[str]) -> tuple[Town, list[str]]:
    """What a list says of a town belongs in its row, and not a thousand times on the screen."""
    remarks: list[str] = []

    def keep(record: logging.LogRecord) -> bool:
        remarks.append(record.getMessage())
        return False

    logger = logging.getLogger("atlas")
    level = logger.level
    logger.setLevel(logging.INFO)
    logger.addFilter(keep)
    try:
        return town_named(name, home, stations), remarks
    finally:
        logger.removeFilter(keep)
        logger.setLevel(level)


@dataclass(frozen=True)
class Batch:
    """Sites with one source of climate: a station, or the study under a key."""

    sites: list[ListedSite]
    source: Location | Key


class Places:
    """Finds the sites' places and climates, and remembers the sources that have served so far."""

    def __init__(self, config: Config) -> None:
        self.config, self._stations = config, StationsByName(config)
        self.studies: dict[Key, Study] = {}
        self.has_station = self.has_town = False
        self._station = cache(self._stations.find)
        self._town = cache(
            lambda name: _town_and_remarks(name, home_of(config), self._stations.names)
        )
        self._surroundings = cache(lambda: Surroundings(config, is_shared=True))
        self._source = cache(lambda key: source_of(self._surroundings().study(key)))

    def batches(self, sites: Sequence[ListedSite]) -> list[Batch]:
        """Gives each site its coordinates, or its problem."""
        members: dict[object, list[ListedSite]] = defaultdict(list)
        sources: dict[object, Location | Key] = {}
        # A fault in the config's own files is no fault of a row, so it is raised here.
        if any(site.town for site in sites):
            self._stations.read_all()
        if not self.config.solar.is_clear_sky:
            self._surroundings()
        for site in (site for site in sites if not site.problem):
            with doubts_to(site):
                source = self._source_for(site)
                label = id(source) if isinstance(source, Location) else source
                sources[label] = source
                members[label].append(site)
        return [Batch(own, sources[label]) for label, own in members.items()]

    def _source_for(self, site: ListedSite) -> Location | Key:
        if position := site.town and coordinates_in(site.town):
            (site.lat, site.lon), site.town = position, ""
        if site.town and (station := self._station(site.town)):
            site.lat, site.lon, site.town = (station.about[key] for key in ("lat", "lon", "name"))
            self.has_station = True
            return station
        if site.town:
            town, remarks = self._town(site.town)
            self.has_town = True
            site.notes += remarks
            site.lat, site.lon, site.town = town.lat, town.lon, town.label
        assert site.lat is not None and site.lon is not None
        if self.config.solar.is_clear_sky:
            return ()
        return self._surroundings().key(site.lat, site.lon, is_land=bool(site.town))

    def climate(self, batch: Batch, config: Config) -> tuple[Estimate, Array | None, str]:
        """With the air's temperature if ``config`` asks for a yield, and the basis."""
        lat, lon, height = (
            np.array([getattr(site, name) for site in batch.sites], float)
            for name in ("lat", "lon", "elevation")
        )
        if config.solar.is_clear_sky:
            return Estimate(Cloudless(lat)), None, "clear-sky"
        if isinstance(batch.source, Location):
            return self._at_station(batch.source, config, height)
        study = self.studies[batch.source] = self._surroundings().study(batch.source)
        height = np.where(np.isnan(height), elevation_at(lat, lon, config.region.elevation), height)
        points = study.points_at(lat, lon, {"elevation": height})
        if study.basis == "stations":
            for site, flags in zip(batch.sites, study.extrapolation(points), strict=True):
                site.notes += filter(None, [extrapolation_doubt(flags)])
        air = None
        if config.pv.enabled:
            air = AirTemperature.of(config.pv, list(study.table)).at(lat, lon, height)
            if np.isnan(air).any():
                raise AtlasError(f"{config.pv.temperature_file} has no temperature there")
        return self._source(batch.source).at(points), air, basis_of(study)

    @staticmethod
    def _at_station(
        place: Location, config: Config, height: Array
    ) -> tuple[Estimate, Array | None, str]:
        """The sites of a batch at a station have one ``height``, or none."""
        if not np.isnan(height[0]):
            place = replace(place, elevation=float(height[0]))
        has_ground = config.solar.snow or (place.station and "albedo" in place.station.values)
        place = with_ground(config, place) if has_ground else place
        climate, copies, air = place.estimate.climate, np.zeros(len(height), int), None
        assert isinstance(climate, Climate)
        if config.solar.sky == "perez":
            from atlas.siting.hourly_model import air_at, collector_at  # loads pvlib

            air = air_at(config, place)[0][:, copies] if config.pv.enabled else None
            climate = collector_at(config, place, None).climate
        return (
            Estimate(climate if climate.record else climate.take(copies)),
            air,
            place.about["basis"],
        )
