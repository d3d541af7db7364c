"""What tells a reader where a map lies and how large it is: graticule, scale bar and locator."""

import numpy as np
import shapely

from atlas.cartography.colours import Palette, round_step
from atlas.maps.layers.label_space import LabelSpace
from atlas.maps.layers.view import View, find_room
from atlas.maps.page.canvas import INK, SMALL, SOFT_INK, Page
from atlas.maps.page.fonts import text_width
from atlas.maps.page.marks import OVERLAY, Box, lines_of
from atlas.places.region import Shape
from atlas.places.world import KM_PER_DEGREE
from atlas.text.language import Language

_STEPS = (0.01, 0.02, 0.05, 0.1, 0.25, 0.5, 1, 2, 5, 10, 20, 30)
_CLOSE_STEPS = (0.0001, 0.0002, 0.0005, 0.001, 0.002, 0.005)
_GLOBE_STEP = 30


def coordinate_label(say: Language, axis: str, value: float) -> str:
    """``axis`` is lon or lat."""
    signed = round((value + 180) % 360 - 180, 6)
    side = ("east", "west") if axis == "lon" else ("north", "south")
    if signed % 180:
        digits = len(f"{signed:f}".rstrip("0").partition(".")[2])
        return say(side[int(signed < 0)], value=say.number(abs(signed), digits))
    return say.number(abs(signed)) + "°"


def draw_graticule(page: Page, view: View, is_close: bool = False) -> None:
    """A map that ``is_close`` may show no more than a few roofs."""
    if view.shows_globe:
        _draw_on_globe(page, view)
        return
    box, (west, south, east, north) = view.box, view.extent
    if view.region.is_global:  # the globe may end short of the frame
        left, top, right, bottom = view.edge.buffer(-0.02).bounds
        box = Box(left, top, right - left, bottom - top)
    edges = {
        "lon": shapely.LineString([(box.left, box.bottom), (box.right, box.bottom)]),
        "lat": shapely.LineString([(box.left, box.top), (box.left, box.bottom)]),
    }
    degrees_per_cm = (north - south) / box.height
    if view.region.is_of_countries:  # the frame may reach over the pole
        degrees_per_cm = view.metres_per_cm / 1000 / KM_PER_DEGREE
        north = 90 if east - west > 270 else north
    for axis, (low, high) in (("lon", (west, east)), ("lat", (south, north))):
        squeeze = np.cos(np.radians(view.region.centre[1])) if axis == "lon" else 1
        steps = _CLOSE_STEPS * is_close + _STEPS
        step = next((s for s in steps if s * squeeze / degrees_per_cm >= 1.8), 45)
        previous = -np.inf
        for value in step * np.arange(np.ceil(low / step), high / step):
            ends = [(value, south - 1), (value, north + 1)]
            if axis == "lat":
                ends = [(west - 1, value), (east + 1, value)]
            line = _draw_line(page, view, ends, is_equator=axis == "lat" and value == 0)
            label = coordinate_label(page.say, axis, value)
            half = text_width(label, SMALL) / 2
            if len(crossings := shapely.get_coordinates(line & edges[axis])):
                x, y = crossings[0]
                at, start, end = (
                    (x, box.left, box.right) if axis == "lon" else (y, box.top, box.bottom)
                )
                if start + half < at < end - half and abs(at - previous) > 2 * half + 0.2:
                    x, y, angle = (x, y + 0.24, 0) if axis == "lon" else (x - 0.22, y, 90)
                    page.text(x, y, label, align="center", colour=SOFT_INK, angle=angle, z=OVERLAY)
                    previous = at


def _draw_on_globe(page: Page, view: View) -> None:
    """The labels follow the globe's edge."""
    west, _, east, _ = view.extent
    previous = -np.inf
    for lon in _GLOBE_STEP * np.arange(np.ceil(west / _GLOBE_STEP), east // _GLOBE_STEP + 1):
        x, y = _draw_line(page, view, [(lon, -90), (lon, 90)]).coords[0]
        label = coordinate_label(page.say, "lon", lon)
        if lon % (2 * _GLOBE_STEP) == 0 and x - previous > text_width(label, SMALL) + 0.2:
            page.text(x, y + 0.24, label, align="center", colour=SOFT_INK, z=OVERLAY)
            previous = x
    for lat in range(_GLOBE_STEP - 90, 90, _GLOBE_STEP):
        _draw_line(page, view, [(west, lat), (east, lat)], is_equator=lat == 0)
        x, y = map(float, view.to_page(np.array(west), np.array(lat)))
        label, gap = coordinate_label(page.say, "lat", lat), 0.08 + 0.002 * abs(lat)
        if x - gap - text_width(label, SMALL) > view.box.left - 0.3:
            page.text(x - gap, y, label, align="right", colour=SOFT_INK, z=OVERLAY)
        else:
            page.text(x - 0.22, y, label, align="center", colour=SOFT_INK, angle=90, z=OVERLAY)


def _draw_line(
    page: Page, view: View, ends: list[tuple[float, float]], is_equator: bool = False
) -> Shape:
    line = _bent(view, ends)
    page.lines(lines_of(line & view.window), "#40404060", 0.8 if is_equator else 0.25, OVERLAY)
    return line


def _bent(view: View, ends: list[tuple[float, float]]) -> Shape:
    lon, lat = np.linspace(ends[0], ends[1], 240 if view.region.is_of_countries else 80).T
    lon = view.region.centre[0] + (lon - view.region.centre[0]).clip(-179.9, 179.9)
    points = np.column_stack(view.to_page(lon, lat.clip(-89, 89)))
    points = points[np.isfinite(points).all(axis=1)]
    return shapely.LineString(points if len(points) > 1 else None)


def draw_scale_bar(
    page: Page, view: View, space: LabelSpace, land: Shape, is_close: bool = False
) -> None:
    """At an edge that ``land`` leaves free; not at all where the scale varies too much."""
    if (km_per_cm := view.km_per_cm) is None:
        return
    box, say = view.box, page.say
    length_km = round_step(km_per_cm * box.width * 0.075, 1)
    unit, per_km = (say("metres"), 1000) if is_close and length_km < 1 else (say("km"), 1)
    length = length_km / km_per_cm
    size, corner = (length + text_width(unit, SMALL) + 0.6, 0.75), (box.left, box.bottom)
    holes = shapely.MultiPolygon([hole.shape for hole in view.holes])
    room = find_room(box, size, land | holes, corner, 3) or find_room(box, size, holes, corner)
    if room is None:
        return
    space.take(room)
    left, z = room.left + 0.2, OVERLAY + 5
    for half, colour in enumerate((INK, "white")):
        bar = Box(left + half * length / 2, room.top + 0.48, length / 2, 0.1)
        page.fill(bar.shape, colour, z, INK)
    for share in (0, 0.5, 1) if length > 1.5 else (0, 1):
        label = say.number(share * length_km * per_km)
        page.text(left + share * length, room.top + 0.26, label, align="center", halo=True, z=z)
    page.text(left + length + 0.12, room.top + 0.53, unit, align="left", halo=True, z=z)


def draw_inset_captions(page: Page, view: View, space: LabelSpace, name: str) -> None:
    """Its name above, and its own scale below."""
    box, z = view.box, OVERLAY + 5
    page.text(box.centre[0], box.top + 0.22, name, align="center", halo=True, z=z)
    space.take(box._replace(height=0.38))
    if (km_per_cm := view.km_per_cm) is not None:
        length_km = round_step(km_per_cm * min(0.14 * box.width, 0.4), 1)
        left, y, length = box.left + 0.12, box.bottom - 0.2, length_km / km_per_cm
        label = f"{page.say.number(length_km)} {page.say('km')}"
        if length + text_width(label, SMALL) + 0.25 > box.width:
            label = page.say.number(length_km)  # the main bar gives the unit
        page.lines([[(left, y), (left + length, y)]], INK, 1.2, z)
        page.text(left + length + 0.07, y, label, align="left", halo=True, z=z)
        space.take(Box(left, y - 0.15, length + text_width(label, SMALL) + 0.1, 0.3))


def draw_locator(page: Page, view: View, focus: Shape, palette: Palette, colour: str) -> None:
    """``view`` shows the country, in which ``focus`` [°] is picked out."""
    z = OVERLAY + 4
    page.fill(view.box.shape, "white", z, SOFT_INK, 0.6)
    page.fill(view.outline, palette.land, z, SOFT_INK, 0.3)
    place = view.project(focus)
    if place.area < 0.01:  # too small to see
        place = shapely.Point(view.to_page(*focus.centroid.coords[0])).buffer(0.06)
    page.fill(place, colour, z, colour, 0.3)
