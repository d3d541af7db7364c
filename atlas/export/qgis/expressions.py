"""QGIS expressions: for the raster that is showing, and for text that must stand as it is."""

import re

from atlas.export.qgis.time_slider import month_expression
from atlas.solar.periods import Calendar

# The id of one of the atlas's rasters is its key between these. No key has a dot.
RASTER_PREFIX, SLIDER_SUFFIX = "tilt_atlas_", ".slider"

# A label runs what stands between "[%" and "%]", and a layout's also fills in $CURRENT_DATE.
_ACTIVE_IN_LABEL = re.compile(r"\[(?=%)|\$(?=CURRENT_DATE)")
_ACTIVE_IN_STRING = re.compile(r"%(?=\])|\$(?=CURRENT_DATE)")


def label_text(text: str) -> str:
    """For a label. QGIS has no escape, but it never reads again what an expression gives."""
    return _ACTIVE_IN_LABEL.sub(r"[% '\g<0>' %]", text)


def quoted(text: str) -> str:
    """As a string in a label's expression."""
    escaped = text.replace("\\", "\\\\").replace("'", "''")
    return "'" + _ACTIVE_IN_STRING.sub(r"\g<0>' || '", escaped) + "'"


def shown_raster(calendar: Calendar, map_item: str = "") -> str:
    """The id of the atlas's raster that shows in a layout's map of that name, or on the canvas.

    The twelve layers of the time slider are ticked together, and the map's time picks among them.
    """
    layers, time = (
        f"map_get(item_variables('{map_item}'), '{name}')" if map_item else f"@{name}"
        for name in ("map_layer_ids", "map_start_time")
    )
    top = f"array_first(array_filter({layers}, strpos(@element, '{RASTER_PREFIX}') = 1))"
    month = f"coalesce({month_expression(calendar, time)}, '01')"
    return f"regexp_replace({top}, '..[.]{SLIDER_SUFFIX[1:]}', {month} || '{SLIDER_SUFFIX}')"


def title_of(raster: str) -> str:
    """A label's text: the name of the layer whose id ``raster`` gives, or else the project's."""
    return f"[% coalesce(layer_property({raster}, 'name'), @project_title) %]"
