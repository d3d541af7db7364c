"""atlas.qgz: its layers from the top down, in the maps' projection, with a print layout."""

import zipfile
from xml.etree.ElementTree import Element

from atlas.cartography.territories import map_crs, square_projection
from atlas.export.product import Product
from atlas.export.qgis.expressions import label_text
from atlas.export.qgis.layer_tree import add_legend_entry, fill_tree
from atlas.export.qgis.layers import (
    MapLayer,
    RasterLayer,
    ReliefLayer,
    VectorLayer,
    identity,
    raster_layers,
    relief_layers,
    vector_layers,
)
from atlas.export.qgis.print_layout import add_layout
from atlas.export.qgis.styles import (
    VERSION,
    Bounds,
    add,
    add_colours,
    add_crs,
    add_labels,
    add_symbol,
    document,
    edges,
)
from atlas.places.region import reprojected

_WGS84_ELLIPSOID = "EPSG:7030"
_MARGIN = 0.04
_WIDEST_IN_METRES = 8000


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
    fill_tree(tree, rasters, relief, vectors, captions.say("qgis.base_map"))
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
        add_legend_entry(legend, layer, captions.say("qgis.legend"))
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


def _add_layer(parent: Element, layer: MapLayer, product: Product, credits: str) -> None:
    element = add(parent, "maplayer", type="vector" if isinstance(layer, VectorLayer) else "raster")
    tags = ("id", "layername", "datasource", "provider")
    for tag, text in zip(tags, identity(layer).values(), strict=True):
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
