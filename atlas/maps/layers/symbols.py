"""The symbols of a map, and the key that explains them."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import shapely

from atlas.arrays import Array
from atlas.cartography.colours import COLOUR, GREY, Scale, bytes_of
from atlas.maps.page.canvas import INK, SMALL, SOFT_INK, Page
from atlas.maps.page.fonts import text_width
from atlas.maps.page.marks import TOP, Box, Offset, lines_of
from atlas.places.region import Shape
from atlas.text.language import Language

MARKER_CM = 0.062
STATION_KINDS = ("measured", "sunshine", "interpolated", "other")
CONTOUR_INK = "#202020b0"
HATCH_INK = "#30303070"
KEY_LINE = 0.38
VOID_COLOUR = "#ffffff"
NEAR_EDGE_INK = "#20202068"


def marker_kind(source: str) -> str:
    return source if source in STATION_KINDS else "other"


def draw_markers(
    page: Page, kind: str, centres: Sequence[Offset], z: float, size: float = MARKER_CM
) -> None:
    """Towns are squares. Stations are dots, white for sunshine, and diamonds if interpolated."""
    is_open = kind in ("sunshine", "interpolated")
    points = shapely.points(np.reshape(centres, (-1, 2)))
    if kind == "town":
        dots = shapely.buffer(points, 0.9 * size, cap_style="square")
    else:
        is_diamond = kind == "interpolated"
        dots = shapely.buffer(
            points, size * (1.25 if is_diamond else 1), quad_segs=1 if is_diamond else 6
        )
    face, edge, weight = ("white", INK, 0.55) if is_open else (INK, "white", 0.35)
    page.fill(shapely.multipolygons(dots), face, z, edge, weight * (size / MARKER_CM) ** 0.7)


def draw_borders(page: Page, lines: Sequence[Any], z: float, weight: float = 1) -> None:
    """Dark dashes on a pale band: one of the two shows on any colour."""
    page.lines(lines, "#ffffff78", 0.95 * weight, z)
    page.lines(lines, "#303030b8", 0.35 * weight**0.7, z, dashes=(1.7 * weight, 1.1 * weight))


def draw_cut(page: Page, lines: Sequence[Any], z: float, weight: float = 1) -> None:
    page.lines(lines, SOFT_INK, 0.7 * weight, z, dashes=(0.7 * weight, 1.8 * weight))


def draw_near_edge(page: Page, area: Shape, z: float, weight: float = 1, gap: float = 0.3) -> None:
    """Sparse, as it may cover most of a map, and across the hatching of a tilt's limit."""
    lines = hatching(area, gap, is_falling=True)
    page.lines([line + np.array([0.014, 0]) for line in lines], "#ffffff60", 0.25, z)  # on the dark
    page.lines(lines, NEAR_EDGE_INK, 0.25, z)
    page.lines(lines_of(area), CONTOUR_INK, 0.4 * weight, z)


def draw_shore(page: Page, sea: Shape, z: float, weight: float = 1) -> None:
    page.lines(lines_of(sea), SOFT_INK, 0.4 * weight, z)


def draw_void(page: Page, area: Shape, z: float, weight: float = 1) -> None:
    """Crossed, since white is also the end of some scales, and the sea in grey."""
    lines = [*hatching(area), *hatching(area, is_falling=True), *lines_of(area)]
    page.lines(lines, HATCH_INK, 0.3 * weight**0.5, z)


def hatching(area: Shape, spacing: float = 0.13, is_falling: bool = False) -> list[Array]:
    if area.is_empty:
        return []
    left, top, right, bottom = area.bounds
    starts = np.arange(left - (bottom - top), right, spacing)
    first, last = (top, bottom) if is_falling else (bottom, top)
    return lines_of(
        shapely.multilinestrings([[(x, first), (x + bottom - top, last)] for x in starts]) & area
    )


def stipple(area: Shape) -> Shape:
    """Dots over an area, like stars: they tell polar night from a grey of the scale."""
    if area.is_empty:
        return area
    left, top, right, bottom = np.floor(np.divide(area.bounds, 0.07))
    row, column = np.mgrid[top : bottom + 1, left : right + 1]
    x, y = 0.07 * column, 0.07 * row
    is_dot = ((row + column) % 2 == 0) & shapely.contains_xy(area, x, y)
    return shapely.multipolygons(
        shapely.buffer(shapely.points(x[is_dot], y[is_dot]), 0.012, quad_segs=1)
    )


def _entries(
    say: Language, kinds: Sequence[str], width: float, interval: str
) -> Iterator[tuple[str, str, float, float, int]]:
    """Each kind, with its words, its start, its symbol's width, and its row."""
    x, row = 0.0, 0
    for kind in kinds:
        label = say(f"source.{kind}" if kind in STATION_KINDS else f"legend.{kind}")
        if kind == "contours" and interval:
            label = say("legend.contours_every", interval=interval)
        symbol = 0.2 if kind in (*STATION_KINDS, "town") else 0.45
        length = symbol + 0.1 + text_width(label, SMALL)
        if x and x + length > width:
            x, row = 0, row + 1
        yield kind, label, x, symbol, row
        x += length + 0.35


def key_height(say: Language, kinds: Sequence[str], width: float, interval: str = "") -> float:
    rows = (row + 1 for *_, row in _entries(say, kinds, width, interval))
    return KEY_LINE * max(rows, default=0)


def draw_key(
    page: Page,
    start: float,
    top: float,
    width: float,
    kinds: Sequence[str],
    scale: Scale,
    interval: str = "",
) -> None:
    """``kinds`` are those of markers, or are named under ``legend`` in the locale files.

    ``interval`` is that of the contours, with its unit, if the key is to state it.
    """
    for kind, label, x, symbol_width, row in _entries(page.say, kinds, width, interval):
        y = top + KEY_LINE * (row + 0.5)
        box: Box = page.box_at(start + x, y - 0.11, symbol_width, 0.22)
        stroke = [[(box.left, y), (box.right, y)]]
        if kind == "contours":
            page.lines(stroke, CONTOUR_INK, 0.55)
        elif kind.endswith("borders"):
            draw_borders(page, stroke, TOP)
        elif kind == "cut":
            draw_cut(page, stroke, TOP)
        elif kind in ("hatch", "limit"):
            page.lines([*hatching(box.shape), *lines_of(box.shape)], "#303030a0", 0.3)
        elif kind == "polar_night":
            page.image(np.full((1, 1), np.nan), scale, box)
            page.fill(stipple(box.shape), SOFT_INK)
            page.fill(box.shape, "none", edge=SOFT_INK)
        elif kind == "near_edge":
            draw_near_edge(page, box.shape, TOP, gap=0.2)
        elif kind == "void":
            draw_void(page, box.shape, TOP)
        elif kind == "sea":
            sea = bytes_of((GREY if scale.is_grey else COLOUR).sea)
            page.bitmap(np.zeros((1, 1), "uint8"), sea, box)  # a fill's colour would not be exact
            page.fill(box.shape, "none", edge=SOFT_INK)
        elif kind == "relief":
            feet = (box.left, box.right)
            for foot, colour in zip(feet, ("#f0f0f0", "#b4b4b4"), strict=True):
                slope = [(foot, box.bottom), (box.centre[0], box.top), (box.centre[0], box.bottom)]
                page.fill(shapely.Polygon(slope), colour, edge=SOFT_INK, weight=0.25)
        else:
            draw_markers(page, kind, [box.centre], TOP)
        page.text(page.at(start + x + symbol_width + 0.1), y, label)
