"""Draws what surrounds and overlies a layer: seas, neighbours, provinces and the coast."""

from functools import cached_property

import shapely

from atlas.cartography.colours import Palette
from atlas.cartography.geography import Geography
from atlas.cartography.surroundings import Feature, areas_of, lines_between
from atlas.maps.layers.symbols import draw_borders, draw_cut
from atlas.maps.layers.view import View
from atlas.maps.page.canvas import INK, SOFT_INK, Page
from atlas.maps.page.marks import GROUND, OVERLAY, lines_of
from atlas.places.region import Region, Shape

_SMALLEST_LAKE_CM2 = 0.006
# The share of their weight that lines have on a map of the world, where they lie close together.
_WORLD_WEIGHT = 0.6


class Basemap:
    """The geography in a view. ``focus`` is the region, or the part of it that gets colours."""

    def __init__(
        self,
        geography: Geography,
        focus: Region,
        view: View,
        palette: Palette,
        has_outline: bool = True,
    ) -> None:
        self.has_outline = has_outline
        self.geography, self.focus, self.view, self.palette = geography, focus, view, palette
        own = {province.name for province in focus.provinces}
        others = [
            Feature("province", p.name, p.name_fa, p.shape)
            for p in geography.region.provinces
            if p.name not in own
        ]
        self._provinces = [*others, *geography.neighbours]
        self.neighbours = self._projected(self._provinces)
        self.countries, self.lakes = (
            self._projected([f for f in geography.context if f.kind == kind])
            for kind in ("country", "lake")
        )
        if view.region.is_of_countries:  # at such scales a small lake is all outline
            self.lakes = [lake for lake in self.lakes if lake.shape.area > _SMALLEST_LAKE_CM2]
        self.outline = view.outline if focus is view.region else view.project(focus.outline)
        self.whole = view.project(geography.region.outline) if others else self.outline

    def _projected(self, features: list[Feature]) -> list[Feature]:
        """Without the lines that are left where one only touches the frame."""
        drawn = (f._replace(shape=areas_of(self.view.project(f.shape))) for f in features)
        return [feature for feature in drawn if not feature.shape.is_empty]

    @cached_property
    def land(self) -> Shape:
        land = shapely.union_all([self.whole, *(f.shape for f in self.countries)])
        return land.buffer(0.01, 1)  # the shapes were simplified one by one

    @cached_property
    def borders(self) -> Shape:
        """Between provinces, but not along the focus's outline."""
        seen = shapely.box(*self.view.extent)
        own, others = (
            [p.shape for p in provinces if seen.intersects(p.shape.envelope)]
            for provinces in (self.focus.provinces, self._provinces)
        )
        lines = [self.view.project(lines_between(shapes)) for shapes in (own, others)]
        return shapely.GeometryCollection(lines).simplify(0.012)  # wiggles would blur the dashes

    @cached_property
    def cut(self) -> Shape:
        return self.view.project(self.geography.cut)

    @cached_property
    def inner_borders(self) -> Shape:
        """Between countries, where they cross a region that is an elevation raster."""
        return self.view.project(self.geography.borders)

    def draw(self, page: Page, weight: float = 1) -> None:
        view, palette = self.view, self.palette
        frame_weight = 0.6 * weight
        if view.region.is_global:
            weight *= _WORLD_WEIGHT
        page.fill(view.window, palette.sea, GROUND)
        lands = [self.whole, *(feature.shape for feature in self.countries)]
        for shape in lands:
            page.fill(shape, palette.land, GROUND + 1, palette.land, 0.25)
        # The cut, and the frame, are edges of these shapes but not of any land.
        unreal = (self.cut | view.window.boundary).buffer(0.012, 1)
        edges = shapely.boundary([land for land in lands if land is not self.outline])
        foreign = shapely.MultiLineString([line for edge in edges for line in lines_of(edge)])
        if self.whole is not self.outline or self.neighbours:
            foreign -= self.outline.buffer(0.02, 1)
        page.lines(lines_of(foreign - unreal), palette.border, 0.4 * weight, GROUND + 2)
        for lake in self.lakes:
            page.fill(lake.shape, palette.sea, OVERLAY, palette.border, 0.25 * weight)
        draw_borders(page, lines_of(self.borders), OVERLAY + 1, weight)
        draw_borders(page, lines_of(self.inner_borders), OVERLAY + 1, weight)
        page.lines(lines_of(view.edge), SOFT_INK, frame_weight, OVERLAY + 3)
        if self.has_outline:
            self._draw_outline(page, weight)

    def _draw_outline(self, page: Page, weight: float) -> None:
        # Creeks finer than the pen would print as blots.
        smooth = self.outline.simplify(0.008).buffer(0.02, 1).buffer(-0.02, 1)
        specks = [part for part in shapely.get_parts(self.outline) if not smooth.intersects(part)]
        coast = shapely.MultiLineString([line for s in (smooth, *specks) for line in lines_of(s)])
        if not self.cut.is_empty:
            coast -= self.cut.buffer(0.03, 1, cap_style="flat")
            draw_cut(page, lines_of(shapely.line_merge(self.cut)), OVERLAY + 2, weight)
        # A ragged coast in a full pen would hide the colours of its islands.
        is_ragged = coast.length > 5 * self.outline.convex_hull.length / 2
        page.lines(lines_of(coast), INK, (0.36 if is_ragged else 0.55) * weight, OVERLAY + 2)
