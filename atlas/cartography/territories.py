"""A region as a map shows it: its main land, its far islands, and the projection of each."""

from dataclasses import replace

import numpy as np
import pyproj
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from atlas.arrays import Array
from atlas.distance import EARTH_RADIUS_KM
from atlas.errors import AtlasError, suggestion
from atlas.places.region import Province, Region, Shape
from atlas.rasters.grid import WGS84, Grid

MOST_INSETS = 5
# Parts nearer than this share of the side of a square of the region's area are one group.
_NEAR = 0.2
# A group joins the main land if it costs the map less than this share of its scale ...
_SMALL_GROWTH = 0.15
# ... or has at least this share of the main land's area.
_LARGE_SHARE = 1 / 3
# With more groups left than insets, the main map takes them until it spans this much more.
_SCATTER_GROWTH = 1.8
# With less of the area than this, the largest group is one of many, and the map shows them all.
_LEAST_MAIN_SHARE = 0.6
# Countries that span this much are shown on a map of the world, with every island in its place.
_ROUND_THE_GLOBE_DEG = 270
# A raster of up to this radius [°] keeps its own axes, if they are turned no more than this [°].
_WIDEST_SQUARE_DEG, _MOST_TURN_DEG = 2.5, 10
_NAMED_PROJECTIONS = {
    "equal-area": "+proj=laea +lon_0={lon:.2f} +lat_0={lat:.2f} +datum=WGS84",
    "mercator": "+proj=merc +lon_0={lon:.2f} +lat_ts={lat:.2f} +datum=WGS84",
    "equirectangular": "+proj=eqc +lon_0={lon:.2f} +lat_ts={lat:.2f} +datum=WGS84",
}
PROJECTIONS = ("auto", *_NAMED_PROJECTIONS)


def map_crs(region: Region, projection: str = "auto") -> str:
    """The CRS of a map of ``region``. ``projection`` is one of ``PROJECTIONS``, or a CRS."""
    if projection == "auto" or (projection == "equal-area" and region.is_global):
        return region.map_crs
    lon, lat = region.centre
    if projection in _NAMED_PROJECTIONS:
        return _NAMED_PROJECTIONS[projection].format(lon=lon, lat=lat)
    try:
        system = pyproj.CRS(projection)
    except pyproj.exceptions.CRSError:
        hint = suggestion(projection, PROJECTIONS) or (
            f" Give {', '.join(PROJECTIONS)}, or a CRS such as 'EPSG:32639'."
        )
        raise AtlasError(f"maps.projection: {projection!r} is not known.{hint}") from None
    if system.is_geographic:
        return _NAMED_PROJECTIONS["equirectangular"].format(lon=lon, lat=0)
    if not system.is_projected:
        raise AtlasError(f"maps.projection: {projection!r} is not a CRS for maps")
    there = pyproj.Transformer.from_crs(WGS84, system, always_xy=True, force_over=True)
    points = shapely.get_coordinates(region.outline.convex_hull).T
    if region.is_global:  # the way back may fail on the globe's very edge
        points[0] = region.centre[0] + 0.99 * (points[0] - region.centre[0])
    x, y = there.transform(points[0], points[1])
    back = np.array(there.transform(x, y, direction="INVERSE"))
    if not (np.isfinite(back).all() and np.abs((back - points + 180) % 360 - 180).max() < 0.01):
        raise AtlasError(f"maps.projection: {projection!r} cannot show all of {region.name}")
    return projection


def square_projection(region: Region, grid: Grid) -> str:
    """One in which a raster fills a frame; ``auto`` if it would distort it, or north is not up."""
    if region.radius_deg > _WIDEST_SQUARE_DEG:
        return "auto"
    if grid.is_geographic:
        return "mercator"
    lon, lat = region.centre
    row, column = grid.row_column(lon + np.array([0, 1e-3, 0]), lat + np.array([0, 0, 1e-3]))
    turn = np.degrees(np.arctan2(column[2] - column[0], row[0] - row[2]))
    return grid.crs if abs(turn) < _MOST_TURN_DEG and column[1] > column[0] else "auto"


def territories_of(region: Region) -> list[Region]:
    """The main land, then up to ``MOST_INSETS`` far groups of islands, the largest first.

    A region with no far part is its own only territory. A far group is named after the provinces
    that lie mostly in it, if any do. Of several countries, each has its greater part in the main
    land.
    """
    parts = shapely.get_parts(region.outline)
    west, _, east, _ = region.bounds
    if len(parts) == 1 or (region.is_global and east - west > _ROUND_THE_GLOBE_DEG):
        return [region]
    middle = _largest_part(region.outline).centroid
    plane = pyproj.Proj(proj="aeqd", lon_0=middle.x, lat_0=middle.y, R=EARTH_RADIUS_KM)
    flat = shapely.transform(parts, plane, interleaved=False)
    areas, hulls = shapely.area(flat), shapely.convex_hull(flat)
    pairs = shapely.STRtree(hulls).query(hulls, "dwithin", _NEAR * np.sqrt(areas.sum()))
    count, labels = connected_components(coo_array((np.ones(pairs.shape[1]), pairs)))
    groups = [np.flatnonzero(labels == label) for label in range(count)]
    main, *others = sorted(groups, key=lambda group: -areas[group].sum())
    if region.is_of_countries:
        seats = [_largest_part(country.shape).point_on_surface() for country in region.provinces]
        held = labels[shapely.STRtree(parts).query(seats, "intersects")[1]]
        main = np.concatenate([main, *(group for group in others if labels[group[0]] in held)])
        others = [group for group in others if labels[group[0]] not in held]

    def span(*groups: Array) -> float:
        west, south, east, north = shapely.total_bounds(hulls[np.concatenate(groups)])
        return float(np.hypot(east - west, north - south))

    far, allowed = [], (1 + _SMALL_GROWTH) * span(main)
    for group in others:
        if areas[group].sum() >= _LARGE_SHARE * areas[main].sum():
            main = np.concatenate([main, group])
            allowed = (1 + _SMALL_GROWTH) * span(main)
        elif span(main, group) <= allowed:
            main = np.concatenate([main, group])
        else:
            far.append(group)
    if len(far) > MOST_INSETS:  # a scatter of islands is better seen in its place
        allowed = _SCATTER_GROWTH * span(main)
        for index in np.argsort([span(main, group) for group in far]):
            if span(main, far[index]) <= allowed:
                main, far[index] = np.concatenate([main, far[index]]), far[index][:0]
        far = [group for group in far if group.size]
    if not far or areas[main].sum() < _LEAST_MAIN_SHARE * areas.sum():
        return [region]
    while len(far) > MOST_INSETS:
        choices = ((i, j) for j in range(len(far)) for i in range(j))
        i, j = min(choices, key=lambda pair: span(far[pair[0]], far[pair[1]]))
        far[i] = np.concatenate([far[i], far.pop(j)])
    first, *rest = (_within(region, shapely.multipolygons(parts[group])) for group in (main, *far))
    first = replace(first, is_of_countries=region.is_of_countries)
    return [replace(first, name=region.name, name_fa=region.name_fa), *rest]


def _largest_part(shape: Shape) -> Shape:
    parts = shapely.get_parts(shape)
    return parts[shapely.area(parts).argmax()]


def _within(region: Region, land: Shape) -> Region:
    shapely.prepare(land)
    provinces, own = [], []
    for province in region.provinces:
        pieces = shapely.get_parts(province.shape)
        pieces = pieces[shapely.intersects(land, shapely.point_on_surface(pieces))]
        if shapely.area(pieces).sum():
            shape = shapely.multipolygons(pieces[shapely.area(pieces) > 0])
            provinces.append(Province(province.name, province.name_fa, shape))
            own += [province] * (shape.area > province.shape.area / 2)
    persian = "، ".join(p.name_fa for p in own) if all(p.name_fa for p in own) else ""
    return Region(", ".join(p.name for p in own), persian, provinces, region.credit)
