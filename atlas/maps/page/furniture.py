"""Titles, colour bars and the other parts that maps, sheets and figures share."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from atlas.arrays import Array
from atlas.cartography.colours import Scale, bytes_of, round_ticks, with_open_ends
from atlas.maps.page.canvas import INK, SMALL, SOFT_INK, Page
from atlas.maps.page.fonts import line_height, text_width, wrap
from atlas.maps.page.marks import Box

MARGIN = 0.3
HEADING_HEIGHT = 1.35
COLOUR_BAR_HEIGHT = 1.3


def draw_heading(
    page: Page, start: float, top: float, width: float, title: str, subtitle: str
) -> None:
    """A line that would not fit is set smaller."""
    for text, size, bold, y in ((title, 13.0, True, 0.36), (subtitle, 9.5, False, 0.93)):
        if text:
            size = min(size, round(size * width / text_width(text, size, bold) - 0.05, 1))
            page.text(
                page.at(start), top + y, text, size, colour=INK if bold else SOFT_INK, bold=bold
            )


def footer_height(paragraphs: list[str], width: float) -> float:
    return line_height(SMALL) * sum(len(wrap(text, width, SMALL)) for text in paragraphs)


def draw_footer(
    page: Page, start: float, top: float, width: float, paragraphs: list[str], **style: Any
) -> None:
    for text in paragraphs:
        top = page.paragraph(start, top, width, text, colour=SOFT_INK, **style)


def draw_colour_bar(
    page: Page, box: Box, scale: Scale, label: str, beyond: tuple[bool, bool] = (False, False)
) -> None:
    """``beyond`` marks the ends past which the data run."""
    say = page.say
    page.text(box.right if say.is_rtl else box.left, box.top + 0.18, label, 8)
    bar = _bar_in(box)
    page.image(np.linspace(scale.ticks[0], scale.ticks[-1], 512)[None], scale, bar)
    page.fill(bar.shape, "none", edge=SOFT_INK)
    labels = with_open_ends([say.number(tick, scale.digits) for tick in scale.ticks], beyond)
    widest = max(text_width(text, SMALL) for text in labels) + 0.12
    every = int(np.ceil(widest * (len(labels) - 1) / bar.width))
    places = bar.left + bar.width * scale.share(scale.ticks)
    page.lines([[(x, bar.bottom), (x, bar.bottom + 0.08)] for x in places], SOFT_INK, 0.5)
    # Zero is among the labels that stay, unless that would cost the sign of an open end.
    zeros = np.flatnonzero(scale.ticks == 0)
    first = zeros[0] % every if zeros.size and not any(beyond) else 0
    for x, text in zip(places[first::every], labels[first::every], strict=True):
        page.text(x, bar.bottom + 0.28, text, align="center")


def draw_open_ends(page: Page, box: Box, scale: Scale, beyond: tuple[bool, bool]) -> None:
    """Points on the colour bar in ``box``. They show even where an end has no room for a label."""
    bar = _bar_in(box)
    for end, foot, tip in ((0, bar.left, box.left), (-1, bar.right, box.right)):
        if beyond[end]:
            # As a bitmap, since a PNG only approximates the colour of a fill.
            down, along = np.abs(np.linspace(-1, 1, 64))[:, None], np.linspace(0, 1, 48)
            is_paper = down > (along if tip < foot else 1 - along)
            colours = np.vstack([scale.paint(scale.ticks)[end], bytes_of("white")])
            room = Box(min(foot, tip), bar.top, abs(foot - tip), bar.height)
            page.bitmap(is_paper.astype("uint8"), colours, room)
            page.lines([[(foot, bar.top), (tip, bar.centre[1]), (foot, bar.bottom)]], SOFT_INK, 0.4)


def _bar_in(box: Box) -> Box:
    return Box(box.left + 0.25, box.top + 0.47, box.width - 0.5, 0.34)


def draw_classes(
    page: Page, start: float, top: float, width: float, scale: Scale, names: Sequence[str]
) -> None:
    columns = 2 if width > 11 else 1
    for index, (name, value) in enumerate(zip(names, scale.ticks, strict=True)):
        x = start + 5.5 * (index % columns)
        y = top + 0.17 + (0.46 if columns == 2 else 0.32) * (index // columns)
        swatch = page.box_at(x, y - 0.12, 0.5, 0.24)
        page.image(np.full((1, 1), value), scale, swatch)
        page.fill(swatch.shape, "none", edge=SOFT_INK)
        page.text(page.at(x + 0.65), y, name)


def draw_year_strip(
    page: Page, box: Box, ranges: Array, month: int, scale: Scale, calendar: str
) -> None:
    """Each month's lowest to highest value on one axis, with ``month`` (from 1) in colour."""
    say = page.say
    page.text(box.right if say.is_rtl else box.left, box.top + 0.18, say("legend.year"), 8)
    ticks = round_ticks(float(np.nanmin(ranges)), float(np.nanmax(ranges)), 8)
    plot = Box(box.left + 0.65, box.top + 0.5, box.width - 0.65, box.height - 0.85)

    def height_of(value: float) -> float:
        return plot.bottom - plot.height * (value - ticks[0]) / (ticks[-1] - ticks[0])

    labelled = round_ticks(ticks[0], ticks[-1], 4)
    for tick in labelled[(labelled >= ticks[0]) & (labelled <= ticks[-1])]:
        page.lines([[(plot.left, height_of(tick)), (plot.right, height_of(tick))]], "#cccccc", 0.3)
        page.text(
            plot.left - 0.08, height_of(tick), say.number(tick), align="right", colour=SOFT_INK
        )
    for number, (low, high) in enumerate(ranges, 1):
        x, is_own = plot.left + plot.width * (number - 0.5) / 12, number == month
        if not np.isnan(low):  # a month of polar night has no bar
            bar = Box(x - 0.1, height_of(high), 0.2, max(height_of(low) - height_of(high), 0.03))
            if is_own:
                page.image(np.linspace(high, low, 128)[:, None], scale, bar)
            face, edge = ("none", INK) if is_own else ("#b9b9b9", "none")
            page.fill(bar.shape, face, edge=edge, weight=0.6)
        mark = say.month_mark(number, calendar, 1)
        page.text(
            x,
            plot.bottom + 0.22,
            mark,
            align="center",
            bold=is_own,
            colour=INK if is_own else SOFT_INK,
        )
