"""A4 print layouts. Their title and legend follow whichever raster is showing."""

import math
import uuid
from typing import NamedTuple
from xml.etree.ElementTree import Element

from atlas.export.qgis.expressions import label_text, quoted, shown_raster, title_of
from atlas.export.qgis.styles import INK, WHITE, Bounds, add, add_text_style, channels, edges
from atlas.text.captions import Captions
from atlas.text.language import LEFT_TO_RIGHT

# QGIS's codes for kinds of item, and Qt's for alignment.
_PAGE, _MAP, _LABEL, _LEGEND, _SCALE_BAR = 65638, 65639, 65641, 65642, 65646
_LEFT, _RIGHT, _TOP, _BOTTOM = 1, 2, 32, 64
# Millimetres.
_A4, _MARGIN = (210, 297), 15
_TITLE_HEIGHT, _SUBTITLE_HEIGHT, _CREDITS_HEIGHT = 14, 7, 18
_LEGEND_ROW, _LEGEND_COLUMN, _WIDE_LEGEND_COLUMN = 4.6, 44, 60
_MORE_FOR_TERRAIN = 10  # its legend and its method are longer
_MOST_LEGEND_ENTRIES = 21
_FEWEST_LEGEND_ROWS = 5  # QGIS fills many short columns unevenly
_WIDEST_ON_PORTRAIT = 1.6
MAP_ITEM = "map"
Rectangle = tuple[float, float, float, float]  # left, top, width, height


class Layout(NamedTuple):
    """The parts of a layout that its maker may add to. ``legend`` is an empty layer tree."""

    whole: Element
    frame: Element
    legend: Element


def add_map_layout(parent: Element, captions: Captions, bounds: Bounds, scale_unit: str) -> Element:
    """Add the layout of the whole region, and give its legend's layer tree, to be filled."""
    name, place = captions.say("qgis.layout"), quoted(captions.region)
    return add_layout(parent, name, captions, place, bounds, scale_unit).legend


def add_layout(
    parent: Element,
    name: str,
    captions: Captions,
    place: str,
    bounds: Bounds,
    scale_unit: str,
    figures: str = "",
) -> Layout:
    """Add a page with a title, a map, a legend and credits.

    ``place`` is an expression for the name under the title, and ``figures`` one for a further line.
    ``bounds`` is what the map must show. ``scale_unit`` is "km", "meters", or empty for no bar.
    """
    say, (west, south, east, north) = captions.say, bounds
    aspect = (east - west) / (north - south)
    page_width, page_height = _A4 if aspect < _WIDEST_ON_PORTRAIT else _A4[::-1]
    layout = add(parent, "Layout", name=name, units="mm", printResolution=300)
    pages = add(layout, "PageCollection")
    _add_item(pages, _PAGE, "page", (0, 0, page_width, page_height), background="true")

    width = page_width - 2 * _MARGIN
    under_title = _MARGIN - 5 + _TITLE_HEIGHT
    top = under_title + _SUBTITLE_HEIGHT * (2 if figures else 1)
    columns = width // (_WIDE_LEGEND_COLUMN if say.is_rtl else _LEGEND_COLUMN)
    rows = max(math.ceil(_MOST_LEGEND_ENTRIES / columns), _FEWEST_LEGEND_ROWS)
    is_terrain = "terrain" in captions.about
    more = _MORE_FOR_TERRAIN * is_terrain
    legend_height, credits_height = round(_LEGEND_ROW * rows) + more, _CREDITS_HEIGHT + more
    most = page_height - top - legend_height - credits_height - 8
    height = round(min(most, 1.2 * width / aspect), 1)
    frame = _add_item(layout, _MAP, MAP_ITEM, (_MARGIN, top, width, height), frame="true")
    per_mm = max((east - west) / width, (north - south) / height)
    x, y = (west + east) / 2, (south + north) / 2
    across, up = per_mm * width / 2, per_mm * height / 2
    add(frame, "Extent", **edges((x - across, y - up, x + across, y + up)))

    def add_text(name: str, text: str, top: float, height: float, size: float) -> None:
        is_title = name == "title"
        look = {"halign": _RIGHT if say.is_rtl else _LEFT, "valign": _BOTTOM if is_title else _TOP}
        box = (_MARGIN, top, width, height)
        label = _add_item(layout, _LABEL, name, box, labelText=text, marginX=0, marginY=0, **look)
        add(label, "LabelFont", description=_font(size, is_title))
        add(label, "FontColor", **channels(INK))

    raster = shown_raster(captions.calendar, MAP_ITEM)
    caption = f"{quoted(say('dot'))} || nullif(layer_property({raster}, 'abstract'), '')"
    add_text("title", title_of(raster), _MARGIN - 6, _TITLE_HEIGHT, 15)
    add_text("subtitle", f"[% concat({place}, {caption}) %]", under_title, _SUBTITLE_HEIGHT, 10)
    if figures:
        add_text("figures", f"[% {figures} %]", top - _SUBTITLE_HEIGHT, _SUBTITLE_HEIGHT, 10)
    # The marks keep a Latin line's full stop at its end.
    lines = captions.map_notes
    marked = (line + LEFT_TO_RIGHT * (say.is_rtl and line[0].isascii()) for line in lines)
    notes = label_text("\n".join(marked))
    add_text("credits", notes, top + height + legend_height + 2, credits_height, 7)
    if scale_unit:
        bar = (_MARGIN + 3, top + height - 13, 50, 10)
        label = say("km" if scale_unit == "km" else "metres")
        item = _add_scale_bar(layout, bar, frame.attrib["uuid"], scale_unit, label)
        # A raster, or a province's neighbours, fill the map's corners.
        item.set("background", str(is_terrain or bool(figures)).lower())
    box = (_MARGIN, top + height + 2, width, legend_height)
    return Layout(layout, frame, _add_legend(layout, box, frame.attrib["uuid"], columns))


def _add_item(
    parent: Element, kind: int, name: str, box: Rectangle, **attributes: object
) -> Element:
    left, top, width, height = box
    identifier = f"{{{uuid.uuid5(uuid.NAMESPACE_OID, name)}}}"  # the same in every build
    usual = {
        "type": kind,
        "id": name,
        "uuid": identifier,
        "position": f"{left},{top},mm",
        "size": f"{width},{height},mm",
        "zValue": len(parent),
        "background": "false",
        "outlineWidthM": "0.2,mm",
    }
    item = add(parent, "LayoutItem", **(usual | attributes))
    add(item, "FrameColor", **channels(INK))
    add(item, "BackgroundColor", **channels(WHITE))
    return item


def _add_scale_bar(layout: Element, box: Rectangle, map_id: str, unit: str, label: str) -> Element:
    bar = _add_item(
        layout,
        _SCALE_BAR,
        "scale bar",
        box,
        mapUuid=map_id,
        style="Single Box",
        unitType=unit,
        unitLabel=label,
        numMapUnitsPerScaleBarUnit=1,
        numSegments=2,
        numSegmentsLeft=0,
        segmentSizeMode=1,  # QGIS picks round lengths that fit the widths below
        minBarWidth=20,
        maxBarWidth=50,
        height=1.5,
        labelBarSpace=1,
        outlineWidth=0.2,
    )
    add_text_style(bar, 8, INK)
    return bar


def _add_legend(layout: Element, box: Rectangle, map_id: str, columns: int) -> Element:
    legend = _add_item(
        layout,
        _LEGEND,
        "legend",
        box,
        map_uuid=map_id,
        title="",
        legendFilterByMap=1,
        columnCount=columns,
        splitLayer=1,
        equalColumnWidth=0,
        columnSpace=5,
        boxSpace=0,
        symbolWidth=7,
        symbolHeight=3.5,
        rasterBorder=0,
        resizeToContents=1,
    )
    styles = add(legend, "styles")
    for name, margins in {"symbol": {"marginTop": 1.0}, "symbolLabel": {"marginLeft": 1.5}}.items():
        add(add(styles, "style", name=name, **margins), "styleFont", description=_font(8))
    return add(legend, "layer-tree-group")


def _font(points: float, is_bold: bool = False) -> str:
    return f"Arial,{points},-1,5,{75 if is_bold else 50},0,0,0,0,0"
