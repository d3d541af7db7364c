"""QGIS styles and the project file, written without QGIS."""

import zipfile
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import pyproj

from atlas.export.legend import Legend
from atlas.export.product import Product
from atlas.spatial.grid import WGS84

_VERSION = "3.22.0"
_DOCTYPE = "<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>\n"
_INK = "40,40,40,255"


def _add(parent: Element, tag: str, text: object = None, /, **attributes: object) -> Element:
    element = SubElement(parent, tag, {key: str(value) for key, value in attributes.items()})
    element.text = None if text is None else str(text)
    return element


def _document(root: Element) -> bytes:
    indent(root)
    return (_DOCTYPE + tostring(root, encoding="unicode") + "\n").encode()


def _add_colours(parent: Element, legend: Legend) -> None:
    low, high = legend.stops[0].value, legend.stops[-1].value
    renderer = _add(
        _add(parent, "pipe"),
        "rasterrenderer",
        type="singlebandpseudocolor",
        band=1,
        opacity=1,
        alphaBand=-1,
        classificationMin=low,
        classificationMax=high,
    )
    ramp = _add(
        _add(renderer, "rastershader"),
        "colorrampshader",
        colorRampType="EXACT" if legend.has_classes else "INTERPOLATED",
        classificationMode=2,
        clip=0,
        minimumValue=low,
        maximumValue=high,
    )
    for stop in legend.stops:
        _add(ramp, "item", value=stop.value, color=stop.colour, label=stop.label, alpha=255)
    _add(ramp, "rampLegendSettings", useContinuousLegend=0)  # or the labels' units go unseen


def write_style(legend: Legend, path: Path) -> None:
    """QGIS finds ``name.qml`` beside ``name.tif``."""
    root = Element("qgis", version=_VERSION, styleCategories="Symbology")
    _add_colours(root, legend)
    path.write_bytes(_document(root))


def _add_crs(parent: Element, crs: str) -> None:
    system = pyproj.CRS(crs)
    element = _add(parent, "spatialrefsys")
    _add(element, "wkt", system.to_wkt())
    _add(element, "authid", ":".join(system.to_authority(min_confidence=100) or ()))
    _add(element, "description", system.name)
    _add(element, "geographicflag", str(system.is_geographic).lower())


def _add_symbol(layer: Element, kind: str, style: str, /, **options: object) -> None:
    symbols = _add(_add(layer, "renderer-v2", type="singleSymbol"), "symbols")
    part = _add(
        _add(symbols, "symbol", type=kind, name=0, alpha=1), "layer", enabled=1, **{"class": style}
    )
    listing = _add(part, "Option", type="Map")
    for name, value in options.items():
        _add(listing, "Option", type="QString", name=name, value=value)


def _add_labels(layer: Element, language: str) -> None:
    layer.set("labelsEnabled", "1")
    settings = _add(_add(layer, "labeling", type="simple"), "settings")
    is_persian = language == "fa"
    field = 'coalesce(nullif("name_fa", \'\'), "name")' if is_persian else "name"
    style = _add(
        settings,
        "text-style",
        fieldName=field,
        isExpression=int(is_persian),
        fontSize=9,
        fontWeight=50,
        textColor=_INK,
        textOpacity=1,
    )
    _add(
        style,
        "text-buffer",
        bufferDraw=1,
        bufferSize=0.7,
        bufferSizeUnits="MM",
        bufferColor="255,255,255,255",
        bufferOpacity=1,
    )
    _add(settings, "placement", placement=6, dist=1.2, distUnits="MM")
    _add(settings, "rendering", drawLabels=1, obstacle=1)


def write(product: Product) -> None:
    path, grid, legends = product.path("atlas.qgz"), product.grid, product.legends
    title, language = product.captions.atlas_title, product.config.maps.language
    vectors = ["stations", "provinces"] if product.stations else ["provinces"]
    overlays = {key: product.captions.say(f"legend.{key}") for key in vectors}
    root = Element("qgis", version=_VERSION, projectname=title)
    _add(root, "title", title)
    _add_crs(_add(root, "projectCrs"), grid.crs)
    tree = _add(root, "layer-tree-group")
    canvas = _add(root, "mapcanvas", name="theMapCanvas", annotationsVisible=1)
    west, south, east, north = grid.bounds
    margin = 0.03 * (east - west)
    view = {
        "xmin": west - margin,
        "ymin": south - margin,
        "xmax": east + margin,
        "ymax": north + margin,
    }
    extent = _add(canvas, "extent")
    for edge, value in view.items():
        _add(extent, edge, value)
    _add_crs(_add(canvas, "destinationsrs"), grid.crs)
    layers = _add(root, "projectlayers")

    def add_layer(group: Element, key: str, name: str, source: str, shown: bool) -> Element:
        is_raster, identifier = source.endswith(".tif"), f"tilt_atlas_{key}"
        provider = "gdal" if is_raster else "ogr"
        checked = "Qt::Checked" if shown else "Qt::Unchecked"
        _add(
            group,
            "layer-tree-layer",
            id=identifier,
            name=name,
            source=source,
            providerKey=provider,
            checked=checked,
            expanded=int(shown),
        )
        layer = _add(layers, "maplayer", type="raster" if is_raster else "vector")
        for tag, text in {"id": identifier, "datasource": source, "layername": name}.items():
            _add(layer, tag, text)
        _add_crs(_add(layer, "srs"), grid.crs if is_raster else WGS84)
        _add(layer, "provider", provider)
        return layer

    for key, name in overlays.items():
        layer = add_layer(tree, key, name, f"./atlas.gpkg|layername={key}", shown=True)
        if key == "stations":
            _add_symbol(
                layer,
                "marker",
                "SimpleMarker",
                name="circle",
                color=_INK,
                size=1.8,
                outline_color="255,255,255,255",
            )
            _add_labels(layer, language)
        else:
            _add_symbol(
                layer, "fill", "SimpleFill", style="no", outline_color=_INK, outline_width=0.2
            )

    first = "tilt_annual" if "tilt_annual" in legends else next(iter(legends))
    groups: dict[str, Element] = {}
    for key, legend in legends.items():
        if legend.group not in groups:
            is_open = legend.group == legends[first].group
            groups[legend.group] = _add(
                tree,
                "layer-tree-group",
                name=legend.group,
                checked="Qt::Checked",
                expanded=int(is_open),
            )
        layer = add_layer(
            groups[legend.group], key, legend.name, f"./geotiff/{key}.tif", key == first
        )
        _add_colours(layer, legend)

    properties = _add(root, "properties")
    _add(_add(properties, "Paths"), "Absolute", "false", type="bool")
    _add(_add(properties, "SpatialRefSys"), "ProjectionsEnabled", 1, type="int")
    with zipfile.ZipFile(path, "w") as archive:
        member = zipfile.ZipInfo("atlas.qgs")  # its fixed date keeps equal builds equal
        member.external_attr = 0o644 << 16
        archive.writestr(member, _document(root), zipfile.ZIP_DEFLATED)
