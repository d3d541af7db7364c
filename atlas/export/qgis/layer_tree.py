"""The order and groups of the layers, in the Layers panel and in a layout's legend."""

from xml.etree.ElementTree import Element

from atlas.export.qgis.layers import MapLayer, RasterLayer, ReliefLayer, VectorLayers, identity
from atlas.export.qgis.styles import (
    add,
)


def fill_tree(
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
    return add(group, "layer-tree-layer", **identity(layer), **state)


def add_legend_entry(legend: Element, layer: MapLayer, heading: str) -> None:
    """Without the layer's name, which is the page's title."""
    properties = add(_add_node(legend, layer), "customproperties")
    add(properties, "property", key="legend/title-style", value="hidden")
    if isinstance(layer, RasterLayer):  # in place of "Band 1 (Gray)"
        add(properties, "property", key="legend/label-0", value=heading)
    if isinstance(layer, ReliefLayer):  # without the band's name
        order = ",".join(str(n + 1) for n in range(len(layer.legend.stops)))
        add(properties, "property", key="legend/node-order", value=order)
