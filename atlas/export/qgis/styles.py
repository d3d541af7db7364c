"""How layers look in QGIS, and the XML that its files share."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import pyproj

from atlas.cartography.colours import Legend
from atlas.rasters.grid import WGS84
from atlas.text.language import Language

VERSION = "3.22.0"
_DOCTYPE = "<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>\n"
# Its number in QGIS's own list. For a CRS with the number 0, QGIS reads the WKT.
_WGS84_IN_QGIS = "3452"
# West, south, east, north.
Bounds = tuple[float, float, float, float]

INK = "#282828"
WHITE = "#ffffff"
# QGIS takes the first that the machine has, and warns for each layer if it has none. It would try
# to download a font of Google's, such as Noto Sans, so none of those is named.
_FONTS = ("Arial", "Liberation Sans", "DejaVu Sans")
# QGIS's codes for where a label goes.
OVER_POINT, WITHIN_AREA, BESIDE_POINT = 1, 4, 6


def add(parent: Element, tag: str, text: object = None, /, **attributes: object) -> Element:
    element = SubElement(parent, tag, {key: str(value) for key, value in attributes.items()})
    element.text = None if text is None else str(text)
    return element


def document(root: Element) -> bytes:
    indent(root)
    return (_DOCTYPE + tostring(root, encoding="unicode") + "\n").encode()


def edges(bounds: Bounds) -> dict[str, float]:
    return dict(zip(("xmin", "ymin", "xmax", "ymax"), bounds, strict=True))


def channels(colour: str) -> dict[str, int]:
    """The four channels of "#rrggbb" or "#aarrggbb", each from 0 to 255."""
    values = bytes.fromhex(colour[-6:] + (colour[1:-6] or "ff"))
    return dict(zip(("red", "green", "blue", "alpha"), values, strict=True))


def rgba(colour: str) -> str:
    return ",".join(map(str, channels(colour).values()))


def add_options(parent: Element, options: dict[str, object]) -> None:
    listing = add(parent, "Option", type="Map")
    for name, value in options.items():
        add(listing, "Option", type="QString", name=name, value=value)


def add_crs(parent: Element, crs: str) -> None:
    element = add(parent, "spatialrefsys")
    for tag, text in _described(crs).items():
        add(element, tag, text)


@cache
def _described(crs: str) -> dict[str, str]:
    """The elements by which QGIS knows a CRS.

    QGIS 3.44 opens the layers' files in threads, and keeps each CRS that they meet under its WKT.
    Such a CRS dies with its thread, and a layer that has taken it by then draws nothing. So our WKT
    is indented, and never the same text as the single line that those threads get from GDAL.
    """
    system = pyproj.CRS(crs)
    is_own = crs.startswith("+")
    authority = "" if is_own else ":".join(system.to_authority(min_confidence=100) or ())
    return {
        "wkt": system.to_wkt(pretty=True),
        "srsid": _WGS84_IN_QGIS if authority == WGS84 else "0",
        "authid": authority,
        "description": system.name,
        "geographicflag": str(system.is_geographic).lower(),
    }


@dataclass(frozen=True)
class Symbol:
    kind: str
    style: str
    options: dict[str, object]


@dataclass(frozen=True)
class Labels:
    placement: int
    colour: str
    size: float = 8


def area(colour: str | None, line: str | None = None, width_mm: float = 0.15) -> Symbol:
    inside = {"color": rgba(colour)} if colour else {"style": "no"}
    edge = {"outline_color": rgba(line)} if line else {"outline_style": "no"}
    return Symbol("fill", "SimpleFill", {**inside, **edge, "outline_width": width_mm})


def hatch() -> Symbol:
    lines = {"angle": 45, "distance": 2, "line_width": 0.1, "color": rgba(INK)}
    return Symbol("fill", "LinePatternFill", lines)


def marker(shape: str, colour: str, line: str, size_mm: float) -> Symbol:
    colours = {"color": rgba(colour), "outline_color": rgba(line), "outline_width": 0.2}
    return Symbol("marker", "SimpleMarker", {"name": shape, "size": size_mm, **colours})


def add_symbol(layer: Element, symbol: Symbol | None, rule: str = "") -> None:
    """Set how a layer is drawn. A ``rule`` is an expression that picks the features to draw."""
    kind = "nullSymbol" if not symbol else "RuleRenderer" if rule else "singleSymbol"
    renderer = add(layer, "renderer-v2", type=kind)
    if rule:
        add(add(renderer, "rules"), "rule", symbol=0, filter=rule)
    if symbol:
        whole = add(add(renderer, "symbols"), "symbol", type=symbol.kind, name=0, alpha=1)
        add_options(add(whole, "layer", enabled=1, **{"class": symbol.style}), symbol.options)


def name_of_feature(say: Language) -> str:
    """A QGIS expression for a place's name in the language."""
    return say.name('"name"', 'coalesce(nullif("name_fa", \'\'), "name")')


def add_labels(layer: Element, labels: Labels, say: Language) -> None:
    layer.set("labelsEnabled", "1")
    settings = add(add(layer, "labeling", type="simple"), "settings")
    field = name_of_feature(say)
    style = add_text_style(settings, labels.size, labels.colour, fieldName=field, isExpression=1)
    is_on_data = labels.placement == BESIDE_POINT
    add_halo(style, is_on_data)
    where = {"placement": labels.placement, "dist": 1.2, "distUnits": "MM", "quadOffset": 4}
    fit = {"fitInPolygonOnly": int(labels.placement == WITHIN_AREA)}
    add(settings, "placement", priority=8 if is_on_data else 3, **where, **fit)
    add(settings, "rendering", drawLabels=1, obstacle=int(is_on_data))


def add_text_style(parent: Element, size: float, colour: str, **more: object) -> Element:
    font = {"fontFamily": _FONTS[0], "fontSize": size, "fontSizeUnit": "Point", "fontWeight": 50}
    style = add(parent, "text-style", textColor=rgba(colour), textOpacity=1, **font, **more)
    families = add(style, "families")
    for family in _FONTS:
        add(families, "family", name=family)
    return style


def add_halo(style: Element, is_drawn: bool = True) -> None:
    halo = {"bufferSize": 0.6, "bufferSizeUnits": "MM", "bufferColor": rgba(WHITE)}
    add(style, "text-buffer", bufferDraw=int(is_drawn), bufferOpacity=1, **halo)


def canvas_font(size: float) -> str:
    """The lettering of a label on the canvas, as the XML text that a project keeps it in."""
    style = add_text_style(Element("font"), size, INK)
    add_halo(style)
    return tostring(style, encoding="unicode")


def add_colours(parent: Element, legend: Legend, band: int = 1) -> None:
    """A stop's colour may be "#aarrggbb". Values beyond the ends take the ends' colours."""
    low, high = legend.stops[0].value, legend.stops[-1].value
    renderer = add(
        add(parent, "pipe"),
        "rasterrenderer",
        type="singlebandpseudocolor",
        band=band,
        opacity=1,
        alphaBand=-1,
        classificationMin=low,
        classificationMax=high,
    )
    ramp = add(
        add(renderer, "rastershader"),
        "colorrampshader",
        colorRampType="EXACT" if legend.has_classes else "INTERPOLATED",
        classificationMode=2,
        clip=0,
        minimumValue=low,
        maximumValue=high,
    )
    for value, colour, label in legend.stops:
        alpha = channels(colour)["alpha"]
        add(ramp, "item", value=value, color=f"#{colour[-6:]}", label=label, alpha=alpha)
    add(ramp, "rampLegendSettings", useContinuousLegend=0)  # or the labels' units go unseen


def write_style(legend: Legend, path: Path) -> None:
    """QGIS finds ``name.qml`` beside ``name.tif``."""
    root = Element("qgis", version=VERSION, styleCategories="Symbology")
    add_colours(root, legend)
    path.write_bytes(document(root))
