"""The order and groups of the layers, in the Layers panel and in a layout's legend."""

from xml.etree.ElementTree import Element

from atlas.export.qgis.layers import MapLayer, RasterLayer, ReliefLayer, VectorLayers, identity
from atlas.export.qgis.styles import add
from atlas.text.language import Language

_TICKS = {True: "Qt::Checked", False: "Qt::Unchecked"}


def fill_tree(
    tree: Element,
    rasters: list[RasterLayer],
    sliders: list[list[RasterLayer]],
    relief: list[ReliefLayer],
    vectors: VectorLayers,
    say: Language,
) -> None:
    for vector in vectors.places:
        _add_node(tree, vector)
    for vector in vectors.page_towns:
        _add_node(tree, vector).set("expanded", "0")
    base_map = _add_group(tree, say("qgis.base_map"), is_ticked=True, is_open=False)
    for vector in vectors.base_map:
        _add_node(base_map, vector)
    over_rasters: list[MapLayer] = [*vectors.veil, *relief]
    for layer in over_rasters:
        _add_node(tree, layer).set("expanded", "0")
    _add_rasters(_add_group(tree, say("qgis.rasters"), True, True), rasters, sliders)
    _add_node(tree, vectors.ground)


def _add_rasters(
    parent: Element, rasters: list[RasterLayer], sliders: list[list[RasterLayer]]
) -> None:
    """Add a group for each quantity and one for each time slider, of which only one can be ticked.

    Ticking a layer also ticks the groups around it, but ticking a group does not. So a slider's
    group stands beside its quantity's, and not inside it.
    """
    groups: dict[str, list[RasterLayer]] = {}
    for raster in rasters:
        groups.setdefault(raster.legend.group, []).append(raster)
    for name, members in groups.items():
        is_shown = any(raster.is_shown for raster in members)
        group = _add_group(parent, name, is_ticked=is_shown, is_open=is_shown)
        # Each group has a ticked layer, so that ticking the group shows something.
        usual = max(members, key=lambda raster: (raster.is_shown, raster.key.endswith("_annual")))
        for raster in members:
            _add_raster(group, raster).set("checked", _TICKS[raster is usual])
        _allow_one_tick(group)
        for months in sliders:
            if any(raster.key == months[0].key for raster in members):
                slider = _add_group(parent, months[0].legend.group, is_ticked=False, is_open=False)
                for raster in months:  # they share one legend
                    _add_raster(slider, raster).set("expanded", str(int(raster is months[0])))
    _allow_one_tick(parent)


def _allow_one_tick(group: Element) -> None:
    ticked = [child.get("checked") for child in group].index(_TICKS[True])
    group.attrib |= {"mutually-exclusive": "1", "mutually-exclusive-child": str(ticked)}


def _add_group(tree: Element, name: str, is_ticked: bool, is_open: bool) -> Element:
    state = {"checked": _TICKS[is_ticked], "expanded": int(is_open)}
    return add(tree, "layer-tree-group", name=name, **state)


def _add_node(group: Element, layer: MapLayer) -> Element:
    state = {"checked": _TICKS[layer.is_shown], "expanded": int(layer.is_shown)}
    return add(group, "layer-tree-layer", **identity(layer), **state)


def _add_raster(group: Element, raster: RasterLayer) -> Element:
    """Add a raster's node, whose legend is headed by its caption in place of the band's name."""
    node = _add_node(group, raster)
    if raster.caption:
        add(add(node, "customproperties"), "property", key="legend/label-0", value=raster.caption)
    return node


def add_legend_entry(legend: Element, layer: MapLayer, heading: str) -> None:
    """Without the layer's name, which is the page's title."""
    properties = add(_add_node(legend, layer), "customproperties")
    add(properties, "property", key="legend/title-style", value="hidden")
    if isinstance(layer, RasterLayer):  # in place of "Band 1 (Gray)"
        add(properties, "property", key="legend/label-0", value=heading)
    if isinstance(layer, ReliefLayer):  # without the band's name
        order = ",".join(str(n + 1) for n in range(len(layer.legend.stops)))
        add(properties, "property", key="legend/node-order", value=order)
