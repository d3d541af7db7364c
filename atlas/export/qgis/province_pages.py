"""The layout that prints a page for each province, by what QGIS calls an atlas."""

from string import Formatter
from xml.etree.ElementTree import Element

import numpy as np
import pyproj
import shapely

from atlas.export.product import Product
from atlas.export.qgis.aliases import STATISTICS
from atlas.export.qgis.expressions import RASTER_PREFIX, SLIDER_SUFFIX, quoted, shown_raster
from atlas.export.qgis.layers import VectorLayer, identity
from atlas.export.qgis.print_layout import MAP_ITEM, add_layout
from atlas.export.qgis.styles import Bounds, add, name_of_feature
from atlas.places.region import Shape
from atlas.rasters.grid import WGS84
from atlas.text.captions import Attributes, Captions

# QGIS's code for a map that zooms to each feature, and the share of its size to leave around it.
_TO_FEATURE, _MARGIN = 2, 0.12
_BY_EXPRESSION = 3  # QGIS's code for a setting that an expression gives
_STEP_NORTH = 0.01  # degrees
_DIGITS = {"degree": 1, "%": 1, "h/day": 1, "kWh/m2": 0, "kWh/kWp": 0}
_OTHER_DIGITS = 2


def add_province_layout(
    parent: Element,
    product: Product,
    provinces: VectorLayer,
    crs: str,
    bounds: Bounds,
    scale_unit: str,
) -> Element:
    """Add the layout, and give its legend's layer tree, to be filled."""
    captions, say = product.captions, product.captions.say
    of_countries = product.geography.region.is_of_countries
    name = say("qgis.country_layout" if of_countries else "qgis.province_layout")
    province = name_of_feature(say)
    place = province if of_countries else f"{province} || {quoted(say('comma') + captions.region)}"
    # Provinces have any shape, so their frame does not take the region's.
    west, south, east, north = bounds
    side = min(east - west, north - south)
    square = west, south, west + side, south + side
    layout = add_layout(parent, name, captions, place, square, scale_unit, _figures(product))
    add(layout.frame, "AtlasMap", atlasDriven=1, scalingMode=_TO_FEATURE, margin=_MARGIN)
    _turn_north_up(layout.frame, [one.shape for one in product.geography.region.provinces], crs)
    about = identity(provinces)
    add(
        layout.whole,
        "Atlas",
        enabled=1,
        coverageLayer=about["id"],
        coverageLayerName=about["name"],
        coverageLayerSource=about["source"],
        coverageLayerProvider=about["providerKey"],
        pageNameExpression=province,
        sortFeatures=1,
        sortKey=province,
        sortAscending=1,
        # With the number, since two may share a name; and without what no file's name may hold.
        filenamePattern=f"@atlas_featurenumber || ' ' || regexp_replace({province}, '[/:]', ' ')",
    )
    return layout.legend


def _turn_north_up(frame: Element, provinces: list[Shape], crs: str) -> None:
    """Turn each page's map: at the ends of a wide region, the projection's north is far from up.

    A projection for each page would draw a continent's sea inside out.
    """
    lon, lat = shapely.get_coordinates(shapely.point_on_surface(provinces)).T
    to_map = pyproj.Transformer.from_crs(WGS84, crs, always_xy=True).transform
    east, north = np.subtract(to_map(lon, lat + _STEP_NORTH), to_map(lon, lat))
    # Worked out here, since the expressions of QGIS 3.22 know no CRS without a code.
    angles = np.nan_to_num(-np.degrees(np.arctan2(east, north))).round(1) + 0.0
    turn = f"array_get(array({', '.join(map(str, angles))}), @atlas_featureid - 1)"
    collection = add(add(add(frame, "LayoutObject"), "dataDefinedProperties"), "Option", type="Map")
    properties = add(collection, "Option", type="Map", name="properties")
    setting = add(properties, "Option", type="Map", name="dataDefinedMapRotation")
    add(setting, "Option", type="bool", name="active", value="true")
    add(setting, "Option", type="int", name="type", value=_BY_EXPRESSION)
    add(setting, "Option", type="QString", name="expression", value=turn)


def _figures(product: Product) -> str:
    """An expression for the province's mean and range in the raster that is showing."""
    captions = product.captions
    keys: dict[str, list[str]] = {}
    for key, layer in product.manifest["layers"].items():
        keys.setdefault(_sentence(layer, captions), []).append(quoted(key))
    cases = " ".join(f"WHEN @key IN ({', '.join(own)}) THEN {text}" for text, own in keys.items())
    raster = shown_raster(captions.calendar, MAP_ITEM)
    key = f"replace({raster}, array('{RASTER_PREFIX}', '{SLIDER_SUFFIX}'), '')"
    return f"with_variable('key', {key}, CASE {cases} END)"


def _sentence(layer: Attributes, captions: Captions) -> str:
    """An expression for a province's mean and range in a layer; NULL if the table has none."""
    say, digits = captions.say, _DIGITS.get(layer["units"], _OTHER_DIGITS)
    unit = captions.with_unit("0", layer).removeprefix("0")
    numbers = {
        statistic: f"replace(format_number(attribute(@atlas_feature, @key || '_{statistic}') "
        f"* {captions.factor(layer)}, {digits}, '{say.code}'), '-', '−') || {quoted(unit)}"
        for statistic in STATISTICS
    }
    parts = []
    for words, field, _, _ in Formatter().parse(say.entry("qgis.figures")):
        parts += [quoted(words), numbers[field]] if field else [quoted(words)]
    return " || ".join(parts)
