"""The lands and waters around a region, from files that agree neither with it nor each other."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from itertools import compress
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyproj
import shapely
import shapely.affinity

from atlas.places.country_lines import countries_around
from atlas.places.named import country_of
from atlas.places.region import Region, Shape, polygons_of, reprojected
from atlas.places.vector_files import read_features
from atlas.places.world import find_country
from atlas.resources import ROOT
from atlas.strings import tidy

LAKES = ROOT / "geodata" / "world_waters.geojson"
_KINDS = ("country", "lake", "sea_label")
_TURNS = (-360, 0, 360)
# A sea's name may be anchored this many degrees beyond the coast that a map shows.
_SEA_REACH = 5.0
# How far two sources' lines may disagree [°]. More is allowed around a whole country, where
# nothing but their disagreement can be left over.
_SLACK, _SLACK_OF_A_COUNTRY = 0.05, 0.15
# A frame reaches this share of a continent's longer side from its middle.
_FRAME_SHARE = 0.65
_FAR_SIDE_DEG = 25


class Feature(NamedTuple):
    """``kind`` is country, lake, sea_label, province, or a station's source."""

    kind: str
    name: str
    name_fa: str
    shape: Shape


def read_context(path: Path) -> list[Feature]:
    """A vector file's countries, lakes and sea names. Without a ``kind``, all are countries."""
    frame = read_features(path, key="region.context")
    names = {name: "" for name in frame.columns if name.startswith("name")}
    return [
        Feature(
            row.get("kind", "country"),
            tidy(str(row.get("name_en") or row.get("name", ""))),
            tidy(str(row.get("name_fa", ""))),
            row["geometry"],
        )
        for row in frame.fillna(names).to_dict("records")
        if row.get("kind", "country") in _KINDS
    ]


@cache
def world_lakes() -> list[Feature]:
    return read_context(LAKES)


def window_around(territories: Sequence[Region]) -> Shape:
    """All that a map of them can show, in a frame of any usual shape [°]."""
    boxes = []
    for territory in territories:
        if territory.is_of_countries:
            boxes.append(_window_of_countries(territory))
            continue
        west, south, east, north = territory.bounds
        lon, lat = territory.centre
        squeeze = np.cos(np.radians(lat))
        reach = max(0.8 * (east - west) * squeeze, 0.8 * (north - south), 0.5)
        across = min((east - west) / 2 + reach / squeeze, 179)
        boxes.append(
            shapely.box(lon - across, max(south - reach, -85), lon + across, min(north + reach, 85))
        )
    return shapely.union_all(boxes)


def _window_of_countries(region: Region) -> Shape:
    """What a square frame shows in the region's own projection."""
    lon, lat = region.centre
    globe = shapely.box(lon - 180, -90, lon + 180, 90)
    if region.is_global:
        return globe
    west, south, east, north = reprojected(region.outline.envelope, region.map_crs).bounds
    steps = _FRAME_SHARE * max(east - west, north - south) * np.linspace(-1, 1, 61)
    x, y = np.meshgrid((west + east) / 2 + steps, (south + north) / 2 + steps)
    seen = np.array(pyproj.Proj(region.map_crs)(x.ravel(), y.ravel(), inverse=True))
    seen = seen[:, np.isfinite(seen).all(axis=0)]
    window = shapely.multipoints(np.column_stack([region.own_longitude(seen[0]), seen[1]]))
    # An azimuthal projection turns a shape inside out if that holds the far side of the globe.
    antipodes = shapely.multipoints([(lon - 180, -lat), (lon + 180, -lat)])
    far_side = antipodes.buffer(_FAR_SIDE_DEG, cap_style="square")
    return (window.envelope.buffer(0.05 * np.ptp(seen[1]), join_style="mitre") & globe) - far_side


def extent_of(features: Sequence[Feature]) -> Shape:
    """The box within which a file speaks for land and sea; empty if it holds no land."""
    lands = [feature.shape for feature in features if feature.kind == "country"]
    return shapely.box(*shapely.total_bounds(lands)) if lands else shapely.Polygon()


def within(features: Sequence[Feature], window: Shape) -> list[Feature]:
    """Cut to a window, which may run past the 180th meridian."""
    windows = {turn: shapely.affinity.translate(window, -turn) for turn in _TURNS}
    shapes = np.array([feature.shape for feature in features], object)
    is_near = np.zeros(len(features), bool)
    for view in windows.values():
        is_near |= shapely.dwithin(view, shapely.envelope(shapes), _SEA_REACH)
    seen = []
    for feature in compress(features, is_near):
        shape, pieces = feature.shape, []
        for turn, view in windows.items():
            if feature.kind == "sea_label":
                piece = shape if view.dwithin(shape, _SEA_REACH) else shapely.Point()
            elif view.intersects(shape.envelope):
                piece = areas_of(shapely.make_valid(shape, method="structure") & view)
            else:
                continue
            pieces += [shapely.affinity.translate(piece, turn)] * (not piece.is_empty)
        if pieces:
            whole = pieces[0] if len(pieces) == 1 else shapely.union_all(pieces)
            seen.append(feature._replace(shape=whole))
    return seen


def completed(own: Sequence[Feature], window: Shape) -> list[Feature]:
    """``own`` within the window, and the world's lands and lakes where ``own`` does not reach."""
    features, extent = within(own, window), extent_of(own)
    known = shapely.union_all([shapely.affinity.translate(extent, turn) for turn in _TURNS])
    places = {
        (find_country(f.name) or f).name: index
        for index, f in enumerate(features)
        if f.kind == "country" and f.name
    }
    world = [
        Feature("country", country.name, country.name_fa, land)
        for part in polygons_of(window - known)
        for country, land in countries_around(part.bounds)
    ]
    if not (window - known).is_empty:
        features += within(world_lakes(), window - known)
    for beyond in within(world, window - known):
        if (index := places.get(beyond.name)) is None:
            places[beyond.name] = len(features)
            features.append(beyond)
        else:
            features[index] = features[index]._replace(shape=features[index].shape | beyond.shape)
    return features


def fitted_to(features: Sequence[Feature], land: Shape, region: Region) -> list[Feature]:
    """Countries that meet ``land`` at its own lines, and leave ``region`` itself out.

    ``land`` is the region with all else that is from its source. What the home country has just
    beyond it becomes sea along a coast, and the neighbour's along a border.
    """
    rough = _rough(land)
    countries = {i: f.shape for i, f in enumerate(features) if f.kind == "country"}
    shared = {i: (shape & rough).area for i, shape in countries.items()}
    homes = [i for i, shape in countries.items() if shared[i] > min(shape.area, land.area) / 2]
    west, south, east, north = region.bounds
    is_whole = land is region.outline and all(shared[i] > 0.8 * countries[i].area for i in homes)
    slack = min(_SLACK_OF_A_COUNTRY if is_whole else _SLACK, 0.03 * max(east - west, north - south))

    def grown(shape: Shape, by: float) -> Shape:
        return shape.simplify(by / 8).buffer(by, 2)

    near = grown(rough, slack)
    spare = areas_of(shapely.union_all([countries[i] & near for i in homes]) - land)
    around = near.buffer(slack, 1)
    for index in sorted(countries, key=lambda i: i not in homes):
        shape = countries[index]
        if shape.intersects(near):
            sure = areas_of(shape - near if index in homes else shape - land)
            claimed = areas_of(spare & grown(sure & around, 1.6 * slack))
            spare = areas_of(spare - claimed)
            # Rounding leaves hairlines between the pieces.
            countries[index] = areas_of(sure | (claimed.buffer(1e-6, join_style="mitre") - land))
    if homes and land is not region.outline:
        countries[homes[0]] |= areas_of(land - region.outline)
    fitted = (f._replace(shape=countries.get(i, f.shape)) for i, f in enumerate(features))
    return [feature for feature in fitted if not feature.shape.is_empty]


def lines_between(shapes: list[Shape]) -> Shape:
    """Each line between two shapes once: drawn twice, its dashes would fill in."""
    if len(shapes) < 2:
        return shapely.LineString()
    every = shapely.union_all(shapely.boundary(shapes))
    return shapely.line_merge(every - shapely.union_all(shapes).boundary)


def country_around(region: Region, context: Sequence[Feature], is_raster: bool = False) -> Shape:
    """The outline of the country of which the region is a part; empty if there is none.

    ``context`` is not yet fitted to the region. A raster may be mostly sea, or lie off a
    generalised coast, so it takes the country that has most of it, or else the nearest.
    """
    land = region.whole.outline if region.whole else shapely.Polygon()
    if not region.whole and (region.cut_edges or not region.country):
        rough = _rough(region.outline)
        claims = [
            ((feature.shape & rough).area, -feature.shape.distance(rough), country.code)
            for feature in context
            if feature.kind == "country" and (country := find_country(feature.name))
        ]
        if claims and (is_raster or max(claims)[0] > rough.area / 2):
            land = country_of(replace(region, country=max(claims)[2])).outline
    is_part = land.area > 1.5 * region.outline.area
    return _rough(land, np.sqrt(land.area) / 300) if is_part else shapely.Polygon()


def _rough(shape: Shape, tolerance: float = _SLACK / 10) -> Shape:
    simple = areas_of(
        shapely.make_valid(shape.simplify(tolerance, preserve_topology=False), method="structure")
    )
    return shape if simple.is_empty else simple


def areas_of(shape: Shape) -> Shape:
    return shapely.MultiPolygon(polygons_of(shape, 1e-9))
