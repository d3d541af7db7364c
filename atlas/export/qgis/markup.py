"""The XML that QGIS's files share."""

from functools import cache
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import pyproj

VERSION = "3.22.0"
_DOCTYPE = "<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>\n"
# West, south, east, north.
Bounds = tuple[float, float, float, float]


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
    """Of "#rrggbb"."""
    return dict(
        zip(("red", "green", "blue", "alpha"), bytes.fromhex(colour[1:] + "ff"), strict=True)
    )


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
    system = pyproj.CRS(crs)
    is_own = crs.startswith("+")
    return {
        "wkt": system.to_wkt(),
        "authid": "" if is_own else ":".join(system.to_authority(min_confidence=100) or ()),
        "description": system.name,
        "geographicflag": str(system.is_geographic).lower(),
    }
