"""All that lies within one frame: the main land, its insets, and a layer's colours on them."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely

from atlas.arrays import Array
from atlas.cartography.colours import COLOUR, GREY, Scale
from atlas.cartography.geography import Geography, is_all_cut
from atlas.cartography.territories import square_projection, territories_of
from atlas.maps.layers import graticule, place_labels
from atlas.maps.layers.basemap import Basemap
from atlas.maps.layers.country_labels import name_countries
from atlas.maps.layers.label_space import LabelSpace, along_line
from atlas.maps.layers.place_labels import FEW_STATIONS, draw_places, name_places
from atlas.maps.layers.resampling import LayerData, Sampler, cells_across
from atlas.maps.layers.symbols import CONTOUR_INK, HATCH_INK, STATION_KINDS, hatching, stipple
from atlas.maps.layers.terrain_cells import CellSampler
from atlas.maps.layers.view import View, arrange
from atlas.maps.page.canvas import INK, SMALL, SOFT_INK, Page
from atlas.maps.page.fonts import CM_PER_INCH, text_width
from atlas.maps.page.map_style import MapStyle
from atlas.maps.page.marks import FIELD, Box
from atlas.places.region import Province, Region
from atlas.rasters.grid import Grid
from atlas.results.quantities import QUANTITIES
from atlas.solar.method import AT_LIMIT_DEG
from atlas.text.captions import Attributes
from atlas.text.language import Language

_LOCATOR_SHARE = 0.2  # of the frame's width
_LOCATOR_COLOUR = "#c62828"
# The base map's lines may be a kilometre or two off, which would show on a smaller map [°].
_CLOSE_RADIUS = 0.3
_LEAST_PER_CM = 44


class MapSubject(NamedTuple):
    """What is mapped. ``focus`` is the geography's region or a part of it.

    Only a terrain atlas has a file of ``relief``.
    """

    geography: Geography
    grid: Grid
    focus: Region
    territories: list[Region]
    relief: Path | None = None

    @classmethod
    def of(
        cls,
        geography: Geography,
        grid: Grid,
        part: Region | None = None,
        relief: Path | None = None,
    ) -> "MapSubject":
        if part is None:
            return cls(geography, grid, geography.region, geography.territories, relief)
        return cls(geography, grid, part, territories_of(part), relief)

    @property
    def is_close(self) -> bool:
        """Whether it is terrain seen from too near for the base map."""
        return bool(self.relief) and self.focus.radius_deg < _CLOSE_RADIUS

    @property
    def is_raster(self) -> bool:
        """Whether the outline is an elevation raster's, and no region's."""
        is_cut = is_all_cut(self.focus.outline, self.geography.cut)
        return bool(self.relief) and self.is_whole and is_cut

    def main_view(self, projection: str) -> View:
        if self.is_raster and projection == "auto":
            projection = square_projection(self.focus, self.grid)
        return View(self.territories[0], projection)

    @property
    def is_whole(self) -> bool:
        return self.focus is self.geography.region

    @property
    def country(self) -> Region | None:
        """What a locator shows, if the focus is part of something larger."""
        geography, focus = self.geography, self.focus.outline
        land = geography.region.outline if geography.country.is_empty else geography.country
        if land.area < 1.5 * focus.area:
            return None
        if geography.region.is_of_countries:
            return geography.territories[0]
        lands = [one.outline for one in territories_of(Region("", "", [Province("", "", land)]))]
        main = min(lands, key=focus.distance) if self.relief else lands[0]
        return Region("", "", [Province("", "", main if main.intersects(focus) else main | focus)])


class Panel:
    """``is_captioned`` leaves room for the insets' names and a locator; sheets have none.

    Terrain needs all of its frame, so its locator is left to :meth:`draw_locator`.
    """

    def __init__(
        self,
        subject: MapSubject,
        main: View,
        frame: Box,
        style: MapStyle,
        say: Language,
        is_captioned: bool,
    ) -> None:
        self.subject, self.style = subject, style
        self.palette = GREY if style.greyscale else COLOUR
        islands, country = subject.territories[1:], subject.country if is_captioned else None
        widest = 0.3 * frame.width if is_captioned else 8
        self._names = {id(island): _name_of(island, say, widest) for island in islands}
        widths = [max(text_width(name, SMALL) + 0.25, 1.5) for name in self._names.values()]
        self._locator, room = View(country) if country else None, None
        if self._locator and not subject.relief:
            side, aspect = _LOCATOR_SHARE * frame.width, np.clip(self._locator.aspect, 0.4, 2.5)
            room = side / aspect**0.5, side * aspect**0.5
        margin = (0.08 if room else 0.035) if is_captioned else 0.02
        margin *= not subject.is_raster
        self.layout = layout = arrange(main, islands, frame, margin, widths * is_captioned, room)
        views = [layout.main, *layout.insets]
        around, palette = subject.geography, self.palette
        if subject.is_close:
            bare = replace(around, context=[], neighbours=[], borders=shapely.LineString())
            around, palette = bare, palette._replace(sea=palette.land)
        self.basemaps = [
            Basemap(around, subject.focus, view, palette, not subject.is_raster) for view in views
        ]
        self.spaces = {id(view): LabelSpace(view.box, view.holes) for view in views}
        self.samplers = [self._sampler(*shown, not is_captioned) for shown in layout.shown]
        self._hatch: list[Array] | None = None

    def _sampler(self, view: View, land: Region, is_sheet: bool) -> Sampler:
        grid, relief = self.subject.grid, self.subject.relief
        across = cells_across(bool(relief), is_sheet)
        if relief:
            per_cm = max(round(self.style.dpi * self.style.zoom / CM_PER_INCH), _LEAST_PER_CM)
            return CellSampler(view, land, grid, per_cm, across, relief)
        # A sheet has twelve pictures to carry.
        return Sampler(view, land, grid, _LEAST_PER_CM if is_sheet else 60, across)

    @property
    def inset_names(self) -> list[str]:
        """From top to bottom, then from left to right."""
        insets = sorted(self.layout.insets, key=lambda v: (round(v.box.bottom, 1), v.box.left))
        return [self._names[id(view.region)] for view in insets]

    @property
    def line_kinds(self) -> list[str]:
        """The lines that the key must explain."""
        borders = any(not basemap.borders.is_empty for basemap in self.basemaps)
        kind = "country_borders" if self.subject.geography.region.is_of_countries else "borders"
        crossed = any(not basemap.inner_borders.is_empty for basemap in self.basemaps)
        is_cut = any(b.has_outline and not b.cut.is_empty for b in self.basemaps)
        return [kind] * borders + ["country_borders"] * crossed + ["cut"] * is_cut

    def draw_land(self, page: Page, weight: float = 1) -> None:
        for basemap in self.basemaps:
            basemap.draw(page, weight)

    def draw_locator(self, page: Page, box: Box) -> None:
        if self._locator:
            colour = INK if self.style.greyscale else _LOCATOR_COLOUR
            view = self._locator.framed(box, 0.06)
            graticule.draw_locator(page, view, self.subject.focus.outline, self.palette, colour)

    def annotate(self, page: Page) -> list[str]:
        """Graticule, scale bars, locator, places and names. Returns the kinds of marker drawn."""
        layout, geography, labels = self.layout, self.subject.geography, self.style.labels
        graticule.draw_graticule(page, layout.main, self.subject.is_close)
        if layout.locator:
            self.draw_locator(page, layout.locator)
        kinds, is_crowded = set[str](), False
        for basemap in self.basemaps:
            view, space = basemap.view, self.spaces[id(basemap.view)]
            if view is layout.main:
                graticule.draw_scale_bar(page, view, space, basemap.outline, self.subject.is_close)
            else:
                graticule.draw_inset_captions(page, view, space, self._names[id(view.region)])
            if labels != "none":
                place_labels.name_seas(page, space, basemap)
            if labels == "auto" and view.region.is_of_countries:
                name_countries(page, space, basemap)
            marked, names, size = name_places(
                geography,
                view,
                basemap.outline if view is layout.main else view.outline,
                space,
                page.say,
                labels,
                is_crowded,
            )
            draw_places(page, marked, names, size)
            kinds |= {place.kind for place in marked}
            is_crowded |= sum(place.kind != "town" for place in marked) > FEW_STATIONS
            if labels == "provinces":
                place_labels.name_provinces(page, space, basemap)
            if labels != "none":
                place_labels.name_neighbours(page, space, basemap)
        return [kind for kind in ("town", *STATION_KINDS) if kind in kinds]

    def sample(self, layer: LayerData, factor: float) -> list[Array]:
        """The layer on each territory, times ``factor``."""
        has_classes = bool(QUANTITIES[layer.about["quantity"]].classes)
        pairs = zip(self.samplers, layer.values, strict=True)
        return [sampler.sample(factor * values, has_classes) for sampler, values in pairs]

    def survey(self, sampled: Sequence[Array]) -> tuple[float, float, bool]:
        """The least and greatest value shown, NaN if none is, and whether any land is in night."""
        pairs = list(zip(self.samplers, sampled, strict=True))
        shown = np.concatenate([s.shown(v) for s, v in pairs])
        ends = (float(reduce.reduce(shown, initial=np.nan)) for reduce in (np.fmin, np.fmax))
        return next(ends), next(ends), any(s.shown(s.in_night(v)).any() for s, v in pairs)

    def draw_layer(
        self,
        page: Page,
        sampled: Sequence[Array],
        scale: Scale,
        levels: list[float],
        about: Attributes,
        weight: float = 0.55,
    ) -> bool:
        """Colours and labelled contours; True if there is any contour."""
        has_contours = False
        sign, jumps = "°" * (about["units"] == "degree"), about["quantity"] == "tilt"
        spaces = {key: space.copy() for key, space in self.spaces.items()}
        for sampler, values in zip(self.samplers, sampled, strict=True):
            if sampler.outline.is_empty:  # islets too small for this scale
                continue
            sampler.paint(page, values, scale, self.palette)
            contours = sampler.contours(values, levels, jumps)
            has_contours |= bool(contours)
            contours.sort(key=lambda item: -len(item[1]))
            page.lines([line for _, line in contours], CONTOUR_INK, weight, FIELD, sampler.clip)
            if sampler.shown(is_night := sampler.in_night(values)).any():
                page.fill(stipple(sampler.outline_of(is_night)), SOFT_INK, FIELD)
            has_room, space = sampler.room_for_labels(contours), spaces[id(sampler.view)]
            for level, line in contours:
                label = page.say.number(level) + sign
                for x, y, angle in along_line(space, line, label, has_room):
                    page.text(x, y, label, align="center", bold=True, halo=True, angle=angle)
        return has_contours

    def mark_cover(self, page: Page, about: Attributes, weight: float = 1) -> list[str]:
        """A terrain atlas's edge, sea and voids. Returns the kinds for the key."""
        own = [sampler for sampler in self.samplers if isinstance(sampler, CellSampler)]
        marks_edge = about["quantity"] != "terrain_edge"  # which shows it in colour
        kinds = [kind for sampler in own for kind in sampler.mark_cover(page, marks_edge, weight)]
        return list(dict.fromkeys(kinds))

    def hatch_limits(
        self, page: Page, sampled: Sequence[Array], limits: Sequence[float], about: Attributes
    ) -> bool:
        """Where a tilt is held at ``limits``, which count toward the equator; True if anywhere."""
        is_any = False
        for limit, (sampler, tilt) in product(limits, zip(self.samplers, sampled, strict=True)):
            is_turned = (sampler.lat < 0) & (about["quantity"] == "tilt_south")
            is_held = np.abs(np.where(is_turned, -tilt, tilt) - limit) < AT_LIMIT_DEG
            if sampler.shown(is_held).any() and (area := sampler.outline_of(is_held)):
                page.lines(hatching(area), HATCH_INK, 0.3, FIELD + 2)
                is_any = True
        return is_any

    def draw_hatch(self, page: Page, flags: Sequence[Array]) -> None:
        """Where the atlas extrapolates, which is the same for all layers."""
        if self._hatch is None:
            self._hatch = [
                line
                for sampler, values in zip(self.samplers, flags, strict=True)
                for line in hatching(sampler.outline_of(sampler.sample(values, True) > 0))
            ]
        page.lines(self._hatch, HATCH_INK, 0.3, FIELD + 2)


def _name_of(island: Region, say: Language, width: float) -> str:
    """By its provinces, if their names fit in ``width``, else by its position."""
    name, (lon, lat) = say.name(island.name, island.name_fa), island.centre
    if name and text_width(name, SMALL) < width:
        return name
    return say.join(
        graticule.coordinate_label(say, *at) for at in (("lat", round(lat)), ("lon", round(lon)))
    )
