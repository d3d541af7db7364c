"""atlas.qgz: its layers from the top down, in the maps' projection, with a print layout."""

import zipfile
from collections import Counter
from dataclasses import dataclass, replace
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np
import pyogrio

from atlas.cartography.colours import COLOUR, POLAR_NIGHT, Legend, Stop
from atlas.cartography.geography import Geography, base_layers_of
from atlas.cartography.territories import map_crs, square_projection
from atlas.distance import distance_km
from atlas.export.geopackage import MARKED
from atlas.export.product import Product
from atlas.export.qgis import styles
from atlas.export.qgis.expressions import label_text
from atlas.export.qgis.print_layout import add_layout
from atlas.export.qgis.styles import (
    INK,
    VERSION,
    WHITE,
    Bounds,
    Labels,
    Symbol,
    add,
    add_colours,
    add_crs,
    add_labels,
    add_symbol,
    area,
    document,
    edges,
    marker,
)
from atlas.export.relief import LEVEL_SHADE, RELIEF_FILE
from atlas.places.region import Shape, reprojected
from atlas.places.world import KM_PER_DEGREE
from atlas.rasters.grid import WGS84
from atlas.results.quantities import main_tilt
from atlas.terrain.gaps import Cover

_MOST_NAMED_PLACES = 40
_TOWN_SPACING = 0.06  # of the main land's diagonal

_WGS84_ELLIPSOID = "EPSG:7030"
_MARGIN = 0.04
_WIDEST_IN_METRES = 8000
# A veil that is clear on level ground, which so keeps the legend's colour. A blend mode would turn
# the layout's PDF into one picture.
_SHADES = {1: "#73000000", LEVEL_SHADE: "#00000000", LEVEL_SHADE + 1: "#00ffffff", 255: "#26ffffff"}


@dataclass(frozen=True)
class RasterLayer:
    key: str
    name: str
    legend: Legend
    caption: str
    is_shown: bool

    @property
    def source(self) -> str:
        return f"./geotiff/{self.key}.tif"


@dataclass(frozen=True)
class ReliefLayer:
    """One band of a terrain atlas's relief, which lies over its rasters."""

    key: str
    legend: Legend
    band: int
    source = f"./{RELIEF_FILE}"
    is_shown = True

    @property
    def name(self) -> str:
        return self.legend.name


@dataclass(frozen=True)
class VectorLayer:
    key: str
    name: str
    source: str
    symbol: Symbol | None
    labels: Labels | None = None
    is_shown: bool = True
    crs: str = WGS84


MapLayer = RasterLayer | ReliefLayer | VectorLayer


def raster_layers(product: Product) -> list[RasterLayer]:
    """Names stand alone, since the raster calculator and other lists show no groups."""
    captions, legends = product.captions, product.legends
    names = {
        key: ": ".join(filter(None, [legend.group, captions.when(layer.attrs, "comma")]))
        for (key, legend), layer in zip(legends.items(), product.dataset.values(), strict=True)
    }
    uses = Counter(names.values())  # a plane turned east reads like one turned west
    yearly = f"{main_tilt(product.dataset)}_annual"
    first = yearly if yearly in legends else next(iter(legends))
    return [
        RasterLayer(
            key,
            name if uses[name] == 1 else f"{name} ({key})",
            legends[key],
            captions.scale_label(product.dataset[key].attrs) * (not legends[key].has_classes),
            key == first,
        )
        for key, name in names.items()
    ]


def relief_layers(product: Product) -> list[ReliefLayer]:
    """The sea and the voids if there are any, then the hillshade; none without terrain."""
    if not product.ground:
        return []
    say, terrain = product.captions.say, product.manifest["terrain"]
    gaps = [Stop(Cover.SEA.value, COLOUR.sea, say("qgis.sea"))] * bool(terrain["sea_cells"])
    gaps += [Stop(Cover.VOID.value, INK, say("legend.void"))] * bool(terrain["void_cells"])
    shades = [Stop(value, colour, "") for value, colour in _SHADES.items()]
    layers = [
        ReliefLayer("cover", Legend("", say.join(gap.label for gap in gaps), gaps, True, []), 2),
        ReliefLayer("hillshade", Legend("", say("legend.hillshade"), shades, False, []), 1),
    ]
    return [layer for layer in layers if layer.legend.stops]


class VectorLayers(NamedTuple):
    """The base map lies over the rasters, to hide the corners of the cells that jut out.

    Under terrain it is far coarser than the cells, so it is not ticked.
    """

    places: list[VectorLayer]
    base_map: list[VectorLayer]
    ground: VectorLayer


def vector_layers(product: Product) -> VectorLayers:
    say, geography = product.captions.say, product.geography
    points = [station.shape for station in geography.stations]
    inside = [point for point in points if geography.region.outline.intersects(point)]
    is_few = len(inside) <= _MOST_NAMED_PLACES
    ranks = ", ".join(map(str, _towns_with_room(geography, inside if is_few else [])))
    sources = {key: key for key in (*base_layers_of(geography), "provinces")}
    sources |= {"land": "provinces", "polar_night": "provinces"}
    sources |= {"stations": "stations"} if points else {}
    sources |= {"towns": f'towns|subset="rank" IN ({ranks or -1})'} if geography.towns else {}

    def vector(key: str, symbol: Symbol | None, labels: Labels | None = None) -> list[VectorLayer]:
        if key not in sources:
            return []
        name = say.entry(f"qgis.{key}") or say(f"legend.{key}")
        if key == "provinces" and geography.region.is_of_countries:
            name = say("legend.countries")
        if key == "provinces" and product.ground and not product.ground.outline:
            name = say("legend.cut")
        return [VectorLayer(key, name, f"./atlas.gpkg|layername={sources[key]}", symbol, labels)]

    beside, within = Labels(styles.BESIDE_POINT, INK), Labels(styles.WITHIN_AREA, "#6b675f")
    places = [
        *vector("stations", marker("diamond", WHITE, INK, 2), beside if is_few else None),
        *vector("towns", marker("circle", INK, WHITE, 1.5), beside),
        *vector("provinces", area(None, INK, 0.15)),
    ]
    base_map = [
        *vector("sea_names", None, Labels(styles.OVER_POINT, COLOUR.sea_name, 9)),
        *vector("lakes", area(COLOUR.sea, COLOUR.border, 0.1)),
        *vector("neighbours", area(COLOUR.land, COLOUR.border, 0.1), within),
        *vector("countries", area(COLOUR.land, COLOUR.border), within),
        *vector("sea", area(COLOUR.sea)),
    ]
    if product.ground:
        base_map = [replace(layer, is_shown=False) for layer in base_map]
        if MARKED in pyogrio.list_layers(product.path("atlas.gpkg"))[:, 0]:
            name, source = say("legend.near_edge"), f"./atlas.gpkg|layername={MARKED}"
            places.append(VectorLayer(MARKED, name, source, styles.hatch(), crs=product.grid.crs))
    # Inside the region, only polar night leaves a cell empty.
    has_night = len({layer.attrs["valid_cells"] for layer in product.dataset.values()}) > 1
    key, colour = ("polar_night", POLAR_NIGHT) if has_night else ("land", COLOUR.land)
    return VectorLayers(places, base_map, *vector(key, area(colour)))


def _towns_with_room(geography: Geography, named: list[Shape]) -> list[int]:
    """The ranks of the main towns that keep their distance from each other and from ``named``."""
    west, south, east, north = geography.territories[0].bounds
    across = float(distance_km(south, west, north, east))
    if geography.region.is_global:  # its corners may lie side by side
        across = (east - west) * KM_PER_DEGREE
    spacing = _TOWN_SPACING * across
    taken, ranks = [(point.y, point.x) for point in named], []
    for town in geography.towns:
        if len(taken) >= _MOST_NAMED_PLACES:
            break
        if np.all(distance_km(town.lat, town.lon, *np.reshape(taken, (-1, 2)).T) > spacing):
            taken.append((town.lat, town.lon))
            ranks.append(town.rank)
    return ranks


def write(product: Product) -> None:
    captions, (crs, bounds) = product.captions, _first_view(product)
    root = Element("qgis", version=VERSION, projectname=captions.atlas_title)
    add(root, "title", captions.atlas_title)
    add_crs(add(root, "projectCrs"), crs)
    tree = add(root, "layer-tree-group")
    canvas = add(root, "mapcanvas", name="theMapCanvas", annotationsVisible=1)
    extent = add(canvas, "extent")
    for edge, value in edges(bounds).items():
        add(extent, edge, value)
    add_crs(add(canvas, "destinationsrs"), crs)
    add_crs(add(add(root, "ProjectViewSettings"), "DefaultViewExtent", **edges(bounds)), crs)

    rasters, vectors = raster_layers(product), vector_layers(product)
    relief = relief_layers(product)
    _fill_tree(tree, rasters, relief, vectors, captions.say("qgis.base_map"))
    layers, credits = add(root, "projectlayers"), " ".join(captions.credits)
    keyed: list[MapLayer] = [*rasters, *vectors.places]
    for layer in [*keyed, *relief, *vectors.base_map, vectors.ground]:
        _add_layer(layers, layer, product, credits)
    keyed += [layer for layer in relief if layer.legend.has_classes]
    keyed += [vectors.ground] if vectors.ground.key == "polar_night" else []

    notes, unit = [*captions.credits, captions.say("method.borders")], "km"
    if product.ground:
        notes.append(captions.say("web.terrain_limits"))
        width = product.grid.width * product.ground.cell_m[1]
        unit = "meters" if width < _WIDEST_IN_METRES else unit
    _add_properties(add(root, "properties"), notes, unit)
    about = add(root, "projectMetadata")
    add(about, "title", captions.atlas_title)
    add(about, "abstract", f"{captions.method} {credits}")
    has_scale = product.geography.territories[0].has_one_scale
    legend = add_layout(add(root, "Layouts"), captions, bounds, unit * has_scale)
    for layer in keyed:
        _add_legend_entry(legend, layer, captions.say("qgis.legend"))
    with zipfile.ZipFile(product.path("atlas.qgz"), "w") as archive:
        member = zipfile.ZipInfo("atlas.qgs")  # its fixed date keeps equal builds equal
        member.external_attr = 0o644 << 16
        archive.writestr(member, document(root), zipfile.ZIP_DEFLATED)


def _first_view(product: Product) -> tuple[str, Bounds]:
    """The maps' CRS, and the main land's bounds in it."""
    main, grid = product.geography.territories[0], product.grid
    projection = product.config.maps.projection
    if product.ground and projection == "auto":
        projection = square_projection(main, grid)
    crs = map_crs(main, projection)
    if main.is_global and projection == "auto":
        crs = grid.crs  # in Equal Earth, QGIS repeats the cells beyond the globe's edge
    elif grid.is_geographic and (grid.bounds[0] < -180 or grid.bounds[2] > 180):
        # QGIS would look for the cells past 180° at −180°, where the raster has none.
        own = crs if crs.startswith("+") else main.map_crs
        crs = f"{own} +over"
    west, south, east, north = reprojected(main.outline, crs).bounds
    margin = _MARGIN * max(east - west, north - south)
    return crs, (west - margin, south - margin, east + margin, north + margin)


def _identity(layer: MapLayer) -> dict[str, str]:
    is_raster = not isinstance(layer, VectorLayer)
    other = f"{'relief' if is_raster else 'vector'}_{layer.key}_tilt_atlas"
    return {
        # The layout's title finds the atlas's own rasters by this prefix.
        "id": f"tilt_atlas_{layer.key}" if isinstance(layer, RasterLayer) else other,
        "name": layer.name,
        "source": layer.source,
        "providerKey": "gdal" if is_raster else "ogr",
    }


def _fill_tree(
    tree: Element,
    rasters: list[RasterLayer],
    relief: list[ReliefLayer],
    vectors: VectorLayers,
    base_name: str,
) -> None:
    for vector in vectors.places:
        _add_node(tree, vector)
    base_map = _add_group(tree, base_name, is_open=False)
    for vector in vectors.base_map:
        _add_node(base_map, vector)
    for band in relief:
        _add_node(tree, band).set("expanded", "0")
    groups: dict[str, list[RasterLayer]] = {}
    for raster in rasters:
        groups.setdefault(raster.legend.group, []).append(raster)
    for name, members in groups.items():
        group = _add_group(tree, name, is_open=any(raster.is_shown for raster in members))
        for raster in members:
            _add_node(group, raster)
    _add_node(tree, vectors.ground)


def _add_group(tree: Element, name: str, is_open: bool) -> Element:
    return add(tree, "layer-tree-group", name=name, checked="Qt::Checked", expanded=int(is_open))


def _add_node(group: Element, layer: MapLayer) -> Element:
    checked = "Qt::Checked" if layer.is_shown else "Qt::Unchecked"
    state = {"checked": checked, "expanded": int(layer.is_shown)}
    return add(group, "layer-tree-layer", **_identity(layer), **state)


def _add_legend_entry(legend: Element, layer: MapLayer, heading: str) -> None:
    """Without the layer's name, which is the page's title."""
    properties = add(_add_node(legend, layer), "customproperties")
    add(properties, "property", key="legend/title-style", value="hidden")
    if isinstance(layer, RasterLayer):  # in place of "Band 1 (Gray)"
        add(properties, "property", key="legend/label-0", value=heading)
    if isinstance(layer, ReliefLayer):  # without the band's name
        order = ",".join(str(n + 1) for n in range(len(layer.legend.stops)))
        add(properties, "property", key="legend/node-order", value=order)


def _add_layer(parent: Element, layer: MapLayer, product: Product, credits: str) -> None:
    element = add(parent, "maplayer", type="vector" if isinstance(layer, VectorLayer) else "raster")
    tags = ("id", "layername", "datasource", "provider")
    for tag, text in zip(tags, _identity(layer).values(), strict=True):
        add(element, tag, text)
    add(element, "attribution", credits)
    add_crs(add(element, "srs"), layer.crs if isinstance(layer, VectorLayer) else product.grid.crs)
    if isinstance(layer, ReliefLayer):
        add_colours(element, layer.legend, layer.band)
        return
    if isinstance(layer, RasterLayer):
        add(element, "abstract", layer.caption)
        add_colours(element, layer.legend)
        return
    add_symbol(element, layer.symbol)
    if layer.labels:
        add_labels(element, layer.labels, product.captions.say)


def _add_properties(parent: Element, credits: list[str], unit: str) -> None:
    sections: dict[str, dict[str, str | int | bool]] = {
        "Paths": {"Absolute": False},
        "SpatialRefSys": {"ProjectionsEnabled": 1},
        # Without an ellipsoid, QGIS measures on the flat map.
        "Measure": {"Ellipsoid": _WGS84_ELLIPSOID},
        "Measurement": {"DistanceUnits": unit, "AreaUnits": "km2" if unit == "km" else "m2"},
        "PAL": {"ShowingPartialsLabels": False},
        "CopyrightLabel": {"Enabled": True, "Label": label_text("\n".join(credits))},
    }
    for section, entries in sections.items():
        element = add(parent, section)
        for key, value in entries.items():
            kind = {bool: "bool", int: "int", str: "QString"}[type(value)]
            add(element, key, str(value).lower() if kind == "bool" else value, type=kind)
