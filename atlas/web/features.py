"""Where the page's cells lie, what it draws around them, and the places that it can search.

The page knows no projections. Positions are in cells from the grid's north-west corner; any CRS but
WGS 84 degrees comes with a polynomial from there to the globe, which assets/frame.js reads.
"""

from typing import Any

import numpy as np
import shapely
from numpy.polynomial.polynomial import polyval2d, polyvander2d

from atlas.arrays import Array
from atlas.cartography.geography import Geography, base_layers_of
from atlas.cartography.surroundings import Feature, window_around
from atlas.distance import EARTH_RADIUS_KM, unit_vectors
from atlas.errors import warn
from atlas.export.product import Product
from atlas.places.region import Region, Shape, polygons_of
from atlas.places.towns import towns_within
from atlas.rasters.grid import WGS84, Grid

_DEGREE = 11
_REACH = 1.05  # the polynomial holds a little past the grid's edges
_CLOSEST_FIT = 1e-4  # in radii of the globe; assets/frame.js finds no point beyond this

# Coordinates are whole numbers of this share of the grid's longer side.
_STEPS_ACROSS = 40_000
_NEAR = 0.22  # of the grid's size: how far out a neighbour's name may stand


def describe_frame(grid: Grid) -> dict[str, Any]:
    frame = {key: getattr(grid, key) for key in ("west", "north", "cell", "width", "height")}
    inverse = ~grid.transform
    return frame | {
        "inverse": [inverse.a, inverse.c, inverse.e, inverse.f],
        "isGeographic": grid.is_geographic,
        "fit": None if grid.crs == WGS84 else {"reach": _REACH, "terms": _fit(grid)},
    }


def _fit(grid: Grid) -> list[list[list[float]]]:
    """(3, powers of u, powers of v): a unit vector, which is smooth at 180° and at the poles."""
    nodes = np.cos(np.linspace(0, np.pi, 2 * _DEGREE + 3))
    u, v = (axis.ravel() for axis in np.meshgrid(nodes, nodes))
    row, column = (1 + _REACH * v) * grid.height / 2, (1 + _REACH * u) * grid.width / 2
    place = np.array(grid.lon_lat(row - 0.5, column - 0.5))
    known = np.isfinite(place).all(axis=0)
    vectors = unit_vectors(*place[:, known])
    terms = np.linalg.lstsq(polyvander2d(u[known], v[known], [_DEGREE] * 2), vectors)[0]
    return terms.T.reshape(3, _DEGREE + 1, _DEGREE + 1).round(13).tolist()


def _warn_of_poor_fit(grid: Grid, outline: Shape) -> None:
    """No polynomial follows a projection of the whole globe."""
    lon, lat = shapely.get_coordinates(outline).T
    row, column = grid.row_column(lon, lat)
    u, v = (
        (2 * (at + 0.5) / size - 1) / _REACH
        for at, size in ((column, grid.width), (row, grid.height))
    )
    fitted = np.transpose([polyval2d(u, v, terms) for terms in _fit(grid)])
    miss = np.linalg.norm(fitted - unit_vectors(lon, lat), axis=1).max()
    if miss > _CLOSEST_FIT:
        warn(
            f"index.html places points up to {miss * EARTH_RADIUS_KM:,.0f} km amiss on this "
            "projected grid, and may not find them. For the page, build on a grid in degrees"
        )


def in_cells(grid: Grid, shape: Shape) -> Shape:
    """From WGS 84, with longitudes on the region's side of 180°."""

    def moved(points: Array) -> Array:
        x, y = points.T
        if grid.is_geographic:
            middle = grid.west + grid.cell * grid.width / 2
            x = x - 360 * np.round((x - middle) / 360)
        # What a projection cannot show goes far away, where it is cut off.
        cells = np.column_stack([x - grid.west, grid.north - y]) / grid.cell
        return np.nan_to_num(cells, posinf=1e7, neginf=-1e7)

    return shapely.transform(grid.project(shape), moved)


def _short_of_the_seam(shape: Shape, region: Region, grid: Grid) -> Shape:
    """Land half a turn from the grid's middle would be drawn across the page to its other side."""
    middle, reach = region.centre[0], 179.4  # a projection's meridian is rounded
    if grid.is_geographic:
        middle, reach = grid.west + grid.cell * grid.width / 2, 180
    elif region.is_global:
        reach = 179.99
    west, _, east, _ = shape.bounds
    if middle - reach <= west and east <= middle + reach:
        return shape
    return shapely.clip_by_rect(shape, middle - reach + 1e-6, -90, middle + reach - 1e-6, 90)


def describe_basemap(product: Product) -> dict[str, Any]:
    geography, grid = product.geography, product.grid
    size = max(grid.width, grid.height)
    unit = size / _STEPS_ACROSS
    box = shapely.box(0, 0, grid.width, grid.height)
    world, near = (box.buffer(size * reach, join_style="mitre") for reach in (1.5, _NEAR))

    def drawn(shape: Shape, coarseness: float = 2) -> Shape:
        if geography.region.is_of_countries:  # generalised already, with no small country lost
            plain = in_cells(grid, _short_of_the_seam(shape, geography.region, grid))
            if plain.is_valid:
                return plain if world.covers(plain) else plain & world
        else:
            plain = in_cells(grid, shape).simplify(coarseness * unit, preserve_topology=False)
        return shapely.make_valid(plain, method="structure") & world

    def paths(shape: Shape) -> list[list[int]]:
        """Rings or lines, each as x, y and then the steps from point to point."""
        parts = shapely.get_parts(shapely.get_parts(shape))
        lines = [*shapely.get_rings(parts), *(p for p in parts if p.geom_type == "LineString")]
        whole = (np.rint(shapely.get_coordinates(line) / unit).astype(int) for line in lines)
        return [np.diff(points, axis=0, prepend=0).ravel().tolist() for points in whole]

    def place(feature: Any, point: Shape) -> dict[str, Any]:
        at = [round(point.x, 3), round(point.y, 3)]
        return {"name": feature.name, "nameFa": feature.name_fa, "at": at}

    def spot(feature: Any, lon: float, lat: float) -> dict[str, Any]:
        where = {"lon": round((lon + 180) % 360 - 180, 5), "lat": round(lat, 5)}
        return place(feature, in_cells(grid, shapely.Point(lon, lat))) | where

    def area(feature: Any, shape: Shape, named_in: Shape) -> dict[str, Any]:
        if not (parts := polygons_of(named_in)):
            return {"paths": paths(shape)}
        main = max(parts, key=lambda part: part.area)
        room = shapely.maximum_inscribed_circle(main.simplify(size / 500), size / 500)
        about = {"paths": paths(shape), "room": round(room.length, 3), "bounds": main.bounds}
        return place(feature, shapely.get_point(room, 0)) | about

    def areas(features: list[Feature]) -> list[dict[str, Any]]:
        shapes = ((feature, drawn(feature.shape, 4)) for feature in features)
        return [area(f, shape, shape & near) for f, shape in shapes if not shape.is_empty]

    # Beside a terrain atlas's own shores and valleys, the shipped ones would lie far off.
    around, outline = {} if product.ground else base_layers_of(geography), geography.region.outline
    if geography.region.is_of_countries and grid.crs != WGS84:
        _warn_of_poor_fit(grid, outline)
    aliases = _aliases(geography)
    main = drawn(geography.territories[0].outline).bounds
    sea = around["sea"][0].shape if around else shapely.Polygon()
    if around and geography.region.is_of_countries:  # land is painted over it, so it needs no coast
        sea = window_around(geography.territories).segmentize(0.5)
    return {
        "unit": unit,
        "isOfCountries": geography.region.is_of_countries,
        "home": main,
        "sea": paths(drawn(sea)),
        "outline": paths(drawn(outline)),
        "border": paths(drawn(outline.boundary - geography.cut.buffer(1e-6))),
        "provinces": [area(p, s := drawn(p.shape), s) for p in geography.region.provinces],
        "countries": areas(around.get("countries", [])),
        "neighbours": areas(around.get("neighbours", [])),
        "lakes": [paths(drawn(lake.shape)) for lake in around.get("lakes", [])],
        "seas": [place(sea, in_cells(grid, sea.shape)) for sea in around.get("sea_names", [])],
        "towns": [
            spot(town, town.lon, town.lat) | {"aliases": aliases.get((town.name, town.lat), [])}
            for town in geography.towns
        ],
        "stations": [
            spot(Feature("", row["name"], row["name_fa"], None), row["lon"], row["lat"])
            | {"source": row["source"], "values": [_own(row, str(n)) for n in product.dataset]}
            for row in product.stations
        ],
    }


def _aliases(geography: Geography) -> dict[tuple[str, float], list[str]]:
    """Other spellings of its towns, by name and latitude."""
    nearby = towns_within(geography.region.outline.envelope.buffer(0.1).bounds)
    mapped = {(town.name, town.lat) for town in geography.towns}
    return {(t.name, t.lat): sorted(t.search_names) for t in nearby if (t.name, t.lat) in mapped}


def _own(station: dict[str, Any], layer: str) -> float | str | None:
    """JSON has no NaN, so polar night is spelled out. None: stations have no such value."""
    value = station.get(layer)
    return "night" if value != value else value
