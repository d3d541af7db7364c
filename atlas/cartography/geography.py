"""What a map shows besides its layer. A build stores it, so that maps can be redrawn anywhere."""

import json
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import shapely
from shapely.geometry import mapping
from shapely.geometry import shape as as_shape

from atlas.cartography import continental, surroundings
from atlas.cartography.surroundings import Feature, window_around
from atlas.cartography.territories import territories_of
from atlas.errors import AtlasError
from atlas.places import towns as gazetteer
from atlas.places.continents import CONTINENTS
from atlas.places.country_lines import IRAN, iran
from atlas.places.region import Province, Region, Shape, polygons_of
from atlas.places.world import PROVINCES
from atlas.resources import is_shipped

if TYPE_CHECKING:
    from atlas.climate.study import Study

GEOGRAPHY_FILE = "support/basemap.geojson"
_WORLD_CREDIT = "Natural Earth"
_MOST_TOWNS = 3000
# A town on the shore may lie this far [°] outside a generalised coast.
_SHORE = 0.05


class MappedTown(NamedTuple):
    """``rank`` counts from 0: the capital, then by population, a province's largest town double."""

    name: str
    name_fa: str
    lon: float
    lat: float
    rank: int


@dataclass(frozen=True)
class Geography:
    """Shapes are in WGS 84 degrees, on the region's side of the 180th meridian.

    ``context`` is the countries, lakes and sea names around the region. ``towns`` lie in it, in
    order of rank. If it is part of a country, ``country`` is that one's outline and ``neighbours``
    are the provinces nearby. ``cut`` is the lines along which ``region.bounds`` ends it.
    ``credits`` are owed for all this, and ``sources`` are the files that served, but for the
    region's boundary. ``borders`` are the countries' within a region that is an elevation raster.
    """

    region: Region
    context: list[Feature]
    stations: list[Feature]
    towns: list[MappedTown] = field(default_factory=list)
    neighbours: list[Feature] = field(default_factory=list)
    country: Shape = field(default_factory=shapely.Polygon)
    cut: Shape = field(default_factory=shapely.LineString)
    credits: list[str] = field(default_factory=list)
    sources: list[Path] = field(default_factory=list)
    borders: Shape = field(default_factory=shapely.LineString)

    @cached_property
    def territories(self) -> list[Region]:
        """The main land, then the far islands."""
        return territories_of(self.region)

    def to_geojson(self) -> str:
        groups = {
            "region": _as_features(self.region.provinces),
            "context": self.context,
            "stations": self.stations,
            "towns": [
                Feature("town", t.name, t.name_fa, shapely.Point(t.lon, t.lat)) for t in self.towns
            ],
            "neighbours": self.neighbours,
            "country": [Feature("country", "", "", self.country)] * (not self.country.is_empty),
            "cut": [Feature("cut", "", "", self.cut)] * (not self.cut.is_empty),
            "borders": [Feature("borders", "", "", self.borders)] * (not self.borders.is_empty),
        }
        features = [
            {
                "type": "Feature",
                "properties": {
                    "group": group,
                    "kind": f.kind,
                    "name": f.name,
                    "name_fa": f.name_fa,
                },
                "geometry": mapping(f.shape),
            }
            for group, members in groups.items()
            for f in members
        ]
        document = {"type": "FeatureCollection", "version": 2, "features": features}
        document |= {"is_of_countries": True} if self.region.is_of_countries else {}
        return json.dumps(document, ensure_ascii=False, separators=(",", ":"))


def geography_of(study: "Study") -> Geography:
    """All that the maps of a study show besides their layers."""
    settings, region = study.config.region, study.region
    own = surroundings.read_context(settings.context) if settings.context else []
    is_own_shipped = settings.context is not None and is_shipped(settings.context)
    if is_own_shipped and not surroundings.extent_of(own).contains(region.outline.envelope):
        own = []  # made for another part of the world
    stations = [
        Feature(s.source, s.name, s.name_fa, shapely.Point(s.lon, s.lat)) for s in study.table
    ]
    sources = [settings.context] if own and settings.context else []
    is_raster = bool(study.config.terrain.file) and is_all_cut(region.outline, region.cut_edges)
    return _assembled(region, own, stations, sources, is_raster)


def is_all_cut(outline: Shape, cut: Shape | None) -> bool:
    """Whether no part of an outline is a coast or a border, as none of a raster's is."""
    return cut is not None and cut.length > 0.999 * outline.length


def stored_geography(folder: Path, manifest: Mapping[str, Any]) -> Geography:
    """As a build left it. What an older build did not store comes from the shipped data."""
    groups: dict[str, list[Feature]] = defaultdict(list)
    try:
        document = json.loads((folder / GEOGRAPHY_FILE).read_text("utf-8"))
        for feature in document["features"]:
            about = feature["properties"]
            names = about["kind"], about["name"], about["name_fa"]
            groups[about["group"]].append(Feature(*names, as_shape(feature["geometry"])))
        if not groups["region"]:
            raise ValueError("it holds no region")
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise AtlasError(
            f"{folder / GEOGRAPHY_FILE}: missing or damaged; build again ({error})"
        ) from None
    provinces = [Province(*feature[1:]) for feature in groups["region"]]
    region = Region(manifest["region"]["name"], manifest["region"]["name_fa"], provinces)
    region = replace(region, is_of_countries=document.get("is_of_countries", False))
    if "version" not in document:
        region = replace(region, cut_edges=_cut_of(region, manifest["config"]["region"]["bounds"]))
        return _assembled(region, groups["context"], groups["stations"], [])
    return Geography(
        region,
        groups["context"],
        groups["stations"],
        [
            MappedTown(t.name, t.name_fa, t.shape.x, t.shape.y, n)
            for n, t in enumerate(groups["towns"])
        ],
        groups["neighbours"],
        next((feature.shape for feature in groups["country"]), shapely.Polygon()),
        next((feature.shape for feature in groups["cut"]), shapely.LineString()),
        manifest["credits"]["basemap"],
        borders=next((feature.shape for feature in groups["borders"]), shapely.LineString()),
    )


def _assembled(
    region: Region,
    own: list[Feature],
    stations: list[Feature],
    sources: list[Path],
    is_raster: bool = False,
) -> Geography:
    window = surroundings.window_around(territories_of(region))
    if region.is_of_countries and not own:
        return _of_countries(region, window, stations)
    nearby = surroundings.within(
        _as_features(region.whole.provinces if region.whole else []), window
    )
    outside = (f._replace(shape=f.shape - region.outline) for f in nearby)
    neighbours = [feature for feature in outside if feature.shape.area > 1e-6]
    land = shapely.union_all([f.shape for f in nearby]) if neighbours else region.outline
    context = surroundings.completed(own, window)
    country = surroundings.country_around(region, context, is_raster)
    crossing = [f.shape for f in context if f.kind == "country" and is_raster and not region.whole]
    borders = surroundings.lines_between(crossing) & region.outline
    context = surroundings.fitted_to(context, land, region)
    towns = _towns_of(region, context)
    sources = sources + [PROVINCES, surroundings.LAKES] * (
        not surroundings.extent_of(own).contains(window)
    )
    credited = [region.credit, _WORLD_CREDIT * any(map(is_shipped, sources))]
    return Geography(
        region,
        context,
        stations,
        towns,
        neighbours,
        country,
        region.cut_edges or shapely.LineString(),
        list(dict.fromkeys(filter(None, [*credited, gazetteer.CREDIT * bool(towns)]))),
        sources + [gazetteer.TOWNS] * bool(towns),
        borders,
    )


def _of_countries(region: Region, window: Shape, stations: list[Feature]) -> Geography:
    towns = continental.towns_of(region, _MOST_TOWNS)
    credited = [*region.credit.split(", "), _WORLD_CREDIT, gazetteer.CREDIT]
    return Geography(
        region,
        continental.context_of(region, window),
        stations,
        [MappedTown(t.name, t.name_fa, t.lon, t.lat, n) for n, t in enumerate(towns)],
        cut=region.cut_edges or shapely.LineString(),
        credits=list(dict.fromkeys(filter(None, credited))),
        sources=[PROVINCES, CONTINENTS, surroundings.LAKES, gazetteer.TOWNS]
        + [IRAN] * any(country.name == iran().name for country in region.provinces),
    )


def _as_features(provinces: Sequence[Province]) -> list[Feature]:
    return [Feature("province", p.name, p.name_fa, p.shape) for p in provinces]


def _towns_of(region: Region, context: Sequence[Feature]) -> list[MappedTown]:
    west, south, east, north = region.bounds
    found = gazetteer.towns_within((west - _SHORE, south - _SHORE, east + _SHORE, north + _SHORE))
    points = shapely.points(np.reshape([(town.lon, town.lat) for town in found], (-1, 2)))
    shapely.prepare(region.outline)
    codes = np.array([town.country for town in found])
    homes = codes[shapely.contains(region.outline, points)]
    homes = np.array([region.country]) if region.country in codes else homes
    is_own = shapely.dwithin(region.outline, points, _SHORE) & np.isin(codes, homes)
    abroad = [feature.shape for feature in context if feature.kind == "country"]
    is_own[shapely.STRtree(points).query(np.array(abroad, object), "contains")[1]] = False
    own = sorted(
        (town for town, is_kept in zip(found, is_own, strict=True) if is_kept),
        key=lambda town: (town.rank != "capital", -town.population * (1 + (town.rank != "other"))),
    )
    return [MappedTown(t.name, t.name_fa, t.lon, t.lat, n) for n, t in enumerate(own[:_MOST_TOWNS])]


def _cut_of(region: Region, bounds: Sequence[float] | None) -> Shape:
    """For a stored region, which has been cut already."""
    edges = shapely.box(*bounds).boundary.buffer(1e-7) if bounds else shapely.Polygon()
    along = shapely.get_parts(region.outline.boundary & edges)
    return shapely.MultiLineString(list(along[shapely.length(along) > 1e-4]))


def base_layers_of(geography: Geography) -> dict[str, list[Feature]]:
    """``sea``, ``countries``, ``neighbours`` (provinces) and ``lakes`` are multipolygons;
    ``sea_names`` and ``towns`` (in order of rank) are points. Empty layers are left out.

    ``sea`` is all around the region, under the other land, as far as the base map reaches.
    """

    def of_kind(kind: str) -> list[Feature]:
        return [feature for feature in geography.context if feature.kind == kind]

    def unless_divided(country: Feature) -> Feature:
        """A country whose provinces are named needs no name across them."""
        held = (
            country.shape.contains(n.shape.representative_point()) for n in geography.neighbours
        )
        return country._replace(name="", name_fa="") if any(held) else country

    window = shapely.segmentize(window_around(geography.territories), 0.5)
    layers = {
        "sea": _areas([Feature("sea", "", "", window - geography.region.outline)]),
        "countries": _areas([unless_divided(country) for country in of_kind("country")]),
        "neighbours": _areas(geography.neighbours),
        "lakes": _areas(of_kind("lake")),
        "sea_names": [
            f._replace(shape=f.shape.representative_point()) for f in of_kind("sea_label")
        ],
        "towns": [
            Feature("town", town.name, town.name_fa, shapely.Point(town.lon, town.lat))
            for town in geography.towns
        ],
    }
    return {name: features for name, features in layers.items() if features}


def _areas(features: list[Feature]) -> list[Feature]:
    """Those that have an area. Long edges are divided, so that they can bend."""
    return [
        feature._replace(shape=shapely.multipolygons(shapely.segmentize(parts, 0.5)))
        for feature in features
        if (parts := polygons_of(feature.shape))
    ]
