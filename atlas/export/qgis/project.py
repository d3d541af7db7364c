"""atlas.qgz: its layers from the top down, in the maps' projection, with print layouts."""

import zipfile
from itertools import chain
from xml.etree.ElementTree import Element

import pyogrio

from atlas.cartography.territories import map_crs, square_projection
from atlas.export.product import Product
from atlas.export.qgis.aliases import add_aliases, field_aliases
from atlas.export.qgis.expressions import label_text, shown_raster, title_of
from atlas.export.qgis.layer_tree import add_legend_entry, fill_tree
from atlas.export.qgis.layers import (
    MapLayer,
    RasterLayer,
    VectorLayer,
    VectorLayers,
    identity,
    raster_layers,
    relief_layers,
    slider_layers,
    vector_layers,
)
from atlas.export.qgis.print_layout import add_map_layout
from atlas.export.qgis.province_pages import add_province_layout
from atlas.export.qgis.styles import (
    VERSION,
    Bounds,
    add,
    add_colours,
    add_crs,
    add_labels,
    add_symbol,
    canvas_font,
    document,
    edges,
    name_of_feature,
    rgba,
)
from atlas.export.qgis.time_slider import ANIMATED, add_month, add_time_settings
from atlas.places.region import reprojected
from atlas.text.provenance import credit_lines

_WGS84_ELLIPSOID = "EPSG:7030"
_MARGIN = 0.04
_WIDEST_IN_METRES = 8000
_TITLE_LOOK = {"BackgroundColor": rgba("#d9ffffff"), "Font": canvas_font(12)}


def write(product: Product) -> None:
    captions, (crs, bounds) = product.captions, _first_view(product)
    root = Element("qgis", version=VERSION, projectname=captions.atlas_title)
    add(root, "title", captions.atlas_title)
    add_crs(add(root, "projectCrs"), crs)
    tree = add(root, "layer-tree-group")
    _add_view(root, crs, bounds)

    rasters, vectors = raster_layers(product), vector_layers(product)
    sliders, relief = slider_layers(product, rasters), relief_layers(product)
    fill_tree(tree, rasters, sliders, relief, vectors, captions.say)
    layers, aliases = add(root, "projectlayers"), field_aliases(product)
    for raster in chain(rasters, *sliders):
        _add_raster(layers, raster, product)
    for band in relief:
        add_colours(_add_layer(layers, band, product), band.legend, band.band)
    for vector in vectors.all:
        _add_vector(layers, vector, product, aliases)
    if sliders:
        add_time_settings(root, captions.calendar)

    _add_properties(add(root, "properties"), product, has_slider=bool(sliders))
    about = add(root, "projectMetadata")
    add(about, "title", captions.atlas_title)
    add(about, "abstract", " ".join([captions.method, *captions.full_credits]))

    # One month's legend serves a slider's twelve.
    keyed: list[MapLayer] = [*rasters, *(months[0] for months in sliders), *vectors.places]
    keyed += [layer for layer in relief if layer.legend.has_classes]
    keyed += [vectors.ground] if vectors.ground.key == "polar_night" else []
    _add_layouts(add(root, "Layouts"), product, vectors, keyed, (crs, bounds))
    with zipfile.ZipFile(product.path("atlas.qgz"), "w") as archive:
        member = zipfile.ZipInfo("atlas.qgs")  # its fixed date keeps equal builds equal
        member.external_attr = 0o644 << 16
        archive.writestr(member, document(root), zipfile.ZIP_DEFLATED)


def _add_view(root: Element, crs: str, bounds: Bounds) -> None:
    canvas = add(root, "mapcanvas", name="theMapCanvas", annotationsVisible=1)
    extent = add(canvas, "extent")
    for edge, value in edges(bounds).items():
        add(extent, edge, value)
    add_crs(add(canvas, "destinationsrs"), crs)
    add_crs(add(add(root, "ProjectViewSettings"), "DefaultViewExtent", **edges(bounds)), crs)


def _add_layouts(
    layouts: Element,
    product: Product,
    vectors: VectorLayers,
    keyed: list[MapLayer],
    view: tuple[str, Bounds],
) -> None:
    """Add the print layouts, whose legends list those of the ``keyed`` layers that show."""
    captions, (crs, bounds) = product.captions, view
    has_scale = product.geography.territories[0].has_one_scale
    scale_unit = _distance_unit(product) if has_scale else ""
    legends = [add_map_layout(layouts, captions, bounds, scale_unit)]
    if vectors.veil:
        (provinces,) = (layer for layer in vectors.places if layer.key == "provinces")
        legends.append(add_province_layout(layouts, product, provinces, crs, bounds, scale_unit))
    for legend in legends:
        for layer in keyed:
            add_legend_entry(legend, layer, captions.say("qgis.legend"))


def _distance_unit(product: Product) -> str:
    is_small = product.ground and product.grid.width * product.ground.cell_m[1] < _WIDEST_IN_METRES
    return "meters" if is_small else "km"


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


def _add_layer(parent: Element, layer: MapLayer, product: Product) -> Element:
    element = add(parent, "maplayer", type="vector" if isinstance(layer, VectorLayer) else "raster")
    tags = ("id", "layername", "datasource", "provider")
    for tag, text in zip(tags, identity(layer).values(), strict=True):
        add(element, tag, text)
    add(element, "attribution", " ".join(product.captions.credits))
    add_crs(add(element, "srs"), layer.crs if isinstance(layer, VectorLayer) else product.grid.crs)
    return element


def _add_raster(parent: Element, layer: RasterLayer, product: Product) -> None:
    element = _add_layer(parent, layer, product)
    add(element, "abstract", layer.caption)
    add_colours(element, layer.legend)
    if layer.slider_month:
        add_month(element, product.captions.calendar, layer.slider_month)


def _add_vector(
    parent: Element, layer: VectorLayer, product: Product, aliases: dict[str, str]
) -> None:
    element, say = _add_layer(parent, layer, product), product.captions.say
    add_symbol(element, layer.symbol, layer.rule)
    if layer.labels:
        add_labels(element, layer.labels, say)
    fields = pyogrio.read_info(product.path("atlas.gpkg"), layer=layer.table)["fields"]
    add_aliases(element, ["fid", *fields], aliases)
    if "name_fa" in fields:
        add(element, "previewExpression", name_of_feature(say))


def _add_properties(parent: Element, product: Product, has_slider: bool) -> None:
    unit = _distance_unit(product)
    say, title = product.captions.say, title_of(shown_raster(product.captions.calendar))
    # The canvas does not wrap its label, so the credits take several lines.
    credits = [*credit_lines(say, product.manifest), say("method.borders")]
    credits += [say("web.terrain_limits")] if product.ground else []
    sections: dict[str, dict[str, str | int | bool]] = {
        "Paths": {"Absolute": False},
        "SpatialRefSys": {"ProjectionsEnabled": 1},
        # Without an ellipsoid, QGIS measures on the flat map.
        "Measure": {"Ellipsoid": _WGS84_ELLIPSOID},
        "Measurement": {"DistanceUnits": unit, "AreaUnits": "km2" if unit == "km" else "m2"},
        "PAL": {"ShowingPartialsLabels": False},
        "CopyrightLabel": {
            "Enabled": True,
            "Label": label_text("\n".join(credits)),
            "Font": canvas_font(6.5),
        },
        "TitleLabel": {"Enabled": True, "Label": title, **_TITLE_LOOK},
    }
    if has_slider:
        sections["TemporalControllerWidget"] = {"NavigationMode": ANIMATED}
    for section, entries in sections.items():
        element = add(parent, section)
        for key, value in entries.items():
            kind = {bool: "bool", int: "int", str: "QString"}[type(value)]
            add(element, key, str(value).lower() if kind == "bool" else value, type=kind)
