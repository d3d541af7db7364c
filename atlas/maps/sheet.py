"""Twelve months on one page. One colour scale compares the months; contours show each pattern."""

import numpy as np

from atlas.export.colours import round_ticks
from atlas.export.geography import Geography
from atlas.maps import furniture
from atlas.maps.basemap import Basemap
from atlas.maps.furniture import COLOUR_BAR_HEIGHT, HEADING_HEIGHT, MARGIN
from atlas.maps.labels import Space
from atlas.maps.page import SMALL, SOFT_INK, Box, Page, text_width
from atlas.maps.projection import Sampler, View, aspect_of
from atlas.maps.single import LayerData, Look, scale_for
from atlas.spatial.grid import Grid
from atlas.spatial.region import Region
from atlas.text.captions import Captions

_GAP = 0.15
_PANEL_HEADING = 0.5
_TALLEST_PANELS_CM = 20.6


def draw_sheet(
    geography: Geography,
    focus: Region,
    grid: Grid,
    captions: Captions,
    look: Look,
    months: list[LayerData],
    paper: Box | None = None,
) -> Page:
    say, about = captions.say, months[0].about
    left, top = (paper.left, paper.top) if paper else (0, 0)
    start, width, aspect = left + MARGIN, look.width - 2 * MARGIN, aspect_of(focus)
    columns = 2 if aspect < 0.5 or width < 11 else 3
    rows, pitch = 12 // columns, (width + _GAP) / columns
    panel_height = min((pitch - _GAP) * aspect, _TALLEST_PANELS_CM / rows - _PANEL_HEADING)
    panels_top = top + 0.2 + (0 if look.title == "" else HEADING_HEIGHT - 0.1)
    legend_top = panels_top + rows * (panel_height + _PANEL_HEADING) + 0.25
    footer, footer_top = [captions.method, *captions.credits], legend_top + COLOUR_BAR_HEIGHT + 0.1
    height = footer_top + furniture.footer_height(footer, width) + 0.2
    page = Page(*((paper.width, paper.height) if paper else (look.width, height)), say, look.zoom)

    # Every panel is the first one, drawn with the page shifted under it.
    frame = Box(0, 0, pitch - _GAP, panel_height)
    view = View(focus, frame, 0.02)
    sampler, basemap = Sampler(view, grid), Basemap(geography, view, look.greyscale)
    factor, is_whole = captions.factor(about), focus is geography.region
    sampled = [factor * sampler.sample(month.values) for month in months]
    ranges = factor * np.array([[m.about["minimum"], m.about["maximum"]] for m in months])
    if not is_whole:
        ranges = np.array([sampler.range_of(values) for values in sampled])
    scale, beyond = scale_for(look, about["quantity"], ranges.min(), ranges.max())
    digits = 2 if np.abs(ranges).max() < 2 else 0 if np.ptp(ranges, axis=1).min() > 3 else 1
    sign = captions.sign(about)
    after = "" if say.is_rtl else sign  # in a Persian phrase it would land on the wrong side

    for index, (values, (low, high)) in enumerate(zip(sampled, ranges, strict=True)):
        row, column = divmod(index, columns)
        y = panels_top + row * (panel_height + _PANEL_HEADING) + _PANEL_HEADING
        box = page.box_at(start + column * pitch, y, frame.width, frame.height)
        with page.shifted(box.left, box.top):
            basemap.draw_land(page, weight=0.5)
            levels = round_ticks(low, high, 7)[1:-1].tolist()
            furniture.draw_field(
                page, sampler, values, scale, levels, Space(frame), sign, weight=0.45
            )
        name = say.month(index + 1, captions.calendar)
        page.text(page.at(start + column * pitch), y - 0.2, name, 8.5, bold=True)
        span = say(
            "legend.range",
            low=say.number(low, digits) + after,
            high=say.number(high, digits) + after,
        )
        if text_width(name, 8.5, True) + text_width(span, SMALL) + 0.35 < frame.width:
            page.text(
                page.at(start + column * pitch + frame.width - 0.25),
                y - 0.2,
                span,
                align="end",
                colour=SOFT_INK,
            )

    if look.title != "":
        place = "" if is_whole else say.name(focus.name, focus.name_fa)
        subtitle = captions.subtitle(about, place, say("period.by_month"))
        furniture.draw_heading(
            page, start, top + 0.2, width, look.title or captions.title(about), subtitle
        )
    bar = page.box_at(start, legend_top, width, COLOUR_BAR_HEIGHT)
    furniture.draw_colour_bar(page, bar, scale, captions.scale_label(about), beyond)
    furniture.draw_footer(page, start, footer_top, width, footer)
    return page
