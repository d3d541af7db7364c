"""Draws what surrounds and overlies a layer: seas, neighbours, provinces, places, graticule."""

from typing import NamedTuple

import numpy as np
import shapely
import shapely.affinity

from atlas.export.colours import round_step
from atlas.export.geography import Geography
from atlas.maps.labels import Space, beside_points, footprint, shortened, within_area
from atlas.maps.page import GROUND, INK, OVERLAY, SMALL, SOFT_INK, Box, Page, lines_of, text_width
from atlas.maps.projection import View
from atlas.spatial.region import Region, Shape

_MOST_NAMED_STATIONS = 120
_MARKER_CM = 0.062
_SOURCES = ("measured", "sunshine", "interpolated")
_GRATICULE_STEPS = (0.1, 0.25, 0.5, 1, 2, 5, 10, 20, 30)


class Palette(NamedTuple):
    sea: str
    land: str
    border: str
    sea_name: str


COLOUR = Palette("#d5e7f2", "#f1efea", "#aaa69d", "#2f6690")
GREY = Palette("#ffffff", "#f2f2f2", "#8c8c8c", SOFT_INK)


def marker_kind(source: str) -> str:
    return source if source in _SOURCES else "other"


def draw_markers(
    page: Page, kind: str, centres: list[tuple[float, float]], z: float, size: float = _MARKER_CM
) -> None:
    """Black dots, white dots for sunshine, and white diamonds for interpolated stations."""
    is_open = kind in ("sunshine", "interpolated")
    sides, radius = (1, size * 1.25) if kind == "interpolated" else (6, size)
    dots = shapely.MultiPolygon([shapely.Point(centre).buffer(radius, sides) for centre in centres])
    page.fill(
        dots, "white" if is_open else INK, z, INK if is_open else "white", 0.55 if is_open else 0.35
    )


def _inner_borders(region: Region) -> Shape:
    """Each line between two provinces once: drawn twice, its dashes would fill in."""
    every = shapely.union_all([province.shape.boundary for province in region.provinces])
    return shapely.line_merge(every - region.outline.boundary)


class Basemap:
    """The geography in a view. Shapes are projected once, and can be drawn in many panels."""

    def __init__(self, geography: Geography, view: View, greyscale: bool) -> None:
        self.geography, self.view, self.palette = geography, view, GREY if greyscale else COLOUR
        self.context = [f._replace(shape=view.project(f.shape)) for f in geography.context]
        self.context = [feature for feature in self.context if not feature.shape.is_empty]
        self.whole = (
            view.outline
            if view.region is geography.region
            else view.project(geography.region.outline)
        )
        self.borders = lines_of(view.project(_inner_borders(geography.region)))
        # Creeks finer than the pen would print as blots.
        self.coast = lines_of(
            shapely.simplify(view.outline, 0.008).buffer(0.02, 1).buffer(-0.02, 1)
        )
        # Other sources' lines near the region's own outline would show as a double edge.
        others = shapely.union_all(shapely.boundary(self._shapes("country")))
        self.foreign_lines = lines_of(others - self.whole.simplify(0.03).buffer(0.08, 1))
        if view.region is not geography.region:
            self.foreign_lines += lines_of(self.whole)

    def _shapes(self, kind: str) -> list[Shape]:
        return [feature.shape for feature in self.context if feature.kind == kind]

    def draw_land(self, page: Page, weight: float = 1) -> None:
        view, palette = self.view, self.palette
        page.fill(view.box.shape, palette.sea, GROUND)
        for shape in [*self._shapes("country"), self.whole]:
            page.fill(shape, palette.land, GROUND + 1, palette.land, 0.2)
        page.lines(self.foreign_lines, palette.border, 0.4 * weight, GROUND + 2)
        for lake in self._shapes("lake"):
            page.fill(lake, palette.sea, OVERLAY, palette.border, 0.25 * weight)
        page.lines(self.borders, "#30303090", 0.35 * weight, OVERLAY + 1, dashed=weight == 1)
        page.lines(self.coast, INK, 0.55 * weight, OVERLAY + 2)
        page.lines(lines_of(view.box.shape), SOFT_INK, 0.6 * weight, OVERLAY + 3)

    def draw_graticule(self, page: Page) -> None:
        view, box, say = self.view, self.view.box, page.say
        lon, lat = view.to_lon_lat(*shapely.get_coordinates(shapely.segmentize(box.shape, 0.5)).T)
        step = next((s for s in _GRATICULE_STEPS if np.ptp(lon) / s <= box.width / 1.4), 45)
        edges = {
            "lon": shapely.LineString([(box.left, box.bottom), (box.right, box.bottom)]),
            "lat": shapely.LineString([(box.left, box.top), (box.left, box.bottom)]),
        }
        for axis, own, other in (("lon", lon, lat), ("lat", lat, lon)):
            along = np.linspace(other.min() - 0.5, other.max() + 0.5, 60)
            for value in step * np.arange(np.ceil(own.min() / step), own.max() / step):
                fixed = np.full_like(along, value)
                ends = (fixed, along.clip(-89, 89)) if axis == "lon" else (along, fixed)
                line = shapely.linestrings(*view.to_page(*ends))
                weight = 0.8 if axis == "lat" and value == 0 else 0.25
                page.lines(lines_of(line & box.shape), "#40404060", weight, OVERLAY)
                signed = (value + 180) % 360 - 180
                side = ("east", "west") if axis == "lon" else ("north", "south")
                label = (
                    say(side[int(signed < 0)], value=abs(signed))
                    if signed % 180
                    else say.number(abs(signed)) + "°"
                )
                for x, y in shapely.get_coordinates(line & edges[axis])[:1]:
                    if axis == "lat" and box.top + 0.4 < y < box.bottom - 0.4:
                        page.text(
                            x - 0.22, y, label, align="center", colour=SOFT_INK, angle=90, z=OVERLAY
                        )
                    elif axis == "lon" and box.left + 0.4 < x < box.right - 0.4:
                        page.text(x, y + 0.24, label, align="center", colour=SOFT_INK, z=OVERLAY)

    def draw_scale_bar(self, page: Page, space: Space) -> None:
        """In the corner that the region covers least."""
        box, say = self.view.box, page.say
        km_per_cm = self.view.metres_per_cm / 1000
        length_km = round_step(km_per_cm * box.width * 0.075, 1)
        length, unit = length_km / km_per_cm, say("km")
        width = length + text_width(unit, SMALL) + 0.75
        corners = [
            Box(left, top, width, 0.75)
            for top in (box.bottom - 0.9, box.top + 0.15)
            for left in (box.left + 0.15, box.right - 0.15 - width)
        ]
        room = min(corners, key=lambda corner: round((corner.shape & self.view.outline).area, 2))
        space.take(room)
        left, z = room.left + 0.2, OVERLAY + 5
        for half, colour in enumerate((INK, "white")):
            bar = Box(left + half * length / 2, room.top + 0.48, length / 2, 0.1)
            page.fill(bar.shape, colour, z, INK)
        for share in (0, 0.5, 1) if length > 1.5 else (0, 1):
            label = say.number(share * length_km)
            page.text(left + share * length, room.top + 0.26, label, align="center", halo=True, z=z)
        page.text(left + length + 0.12, room.top + 0.53, unit, align="left", halo=True, z=z)

    def draw_places(self, page: Page, space: Space) -> list[str]:
        """Stations, then the names of seas and neighbours. Returns the kinds of marker drawn."""
        view, say, z = self.view, page.say, OVERLAY + 6
        markers: dict[str, list[tuple[float, float]]] = {}
        names = []
        for station in self.geography.stations:
            x, y = map(float, view.to_page(station.shape.x, station.shape.y))
            dot = Box(x - _MARKER_CM, y - _MARKER_CM, 2 * _MARKER_CM, 2 * _MARKER_CM)
            if Space(view.box).is_free(dot):
                markers.setdefault(marker_kind(station.kind), []).append((x, y))
                names.append((x, y, say.name(station.name, station.name_fa)))
                space.take(dot)
        is_crowded = len(names) > _MOST_NAMED_STATIONS
        for kind, centres in markers.items():
            draw_markers(page, kind, centres, z, _MARKER_CM / (1 + is_crowded))
        for name, box in beside_points(space, [] if is_crowded else shortened(names)):
            centre = box.left + box.width / 2, box.top + box.height / 2
            page.text(*centre, name, align="center", halo=True, z=z)

        own = self.whole
        for feature in self.context:
            name = say.name(feature.name, feature.name_fa)
            if feature.kind == "sea_label" and feature.shape.geom_type == "Point":
                self._name_sea(page, space, name, feature.shape)
            elif (
                feature.kind == "country"
                and name
                and (feature.shape & own).area < 0.5 * min(own.area, feature.shape.area)
            ):
                area = feature.shape - own
                if area.area > 0.4 and (spot := within_area(space, area, name.upper(), SMALL)):
                    page.text(*spot, name.upper(), align="center", colour="#6b675f", z=z)
        return [kind for kind in (*_SOURCES, "other") if kind in markers]

    def _name_sea(self, page: Page, space: Space, name: str, near: Shape) -> None:
        """On open water near its point, turned to follow a narrow sea if need be."""
        land = np.array([*self._shapes("country"), self.whole])
        shapely.prepare(land)
        offsets = sorted(np.ndindex(7, 7), key=lambda o: np.hypot(o[0] - 3, o[1] - 3))
        for angle in (0, -35, 35, -60, 60):
            for across, down in offsets:
                x, y = near.x + 0.15 * (across - 3), near.y + 0.15 * (down - 3)
                outline = shapely.affinity.rotate(footprint(x, y, name, 7.5).shape, -angle)
                box = footprint(x, y, name, 7.5, angle)
                if space.is_free(box) and not shapely.intersects(land, outline).any():
                    space.take(box)
                    page.text(
                        x, y, name, 7.5, "center", self.palette.sea_name, angle=angle, z=OVERLAY + 6
                    )
                    return
