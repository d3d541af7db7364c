"""One map. The parts that all layers share are drawn, and for PNG rendered, only once."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Self

import numpy as np
import shapely

from atlas.arrays import Array
from atlas.errors import AtlasError, warn
from atlas.export.colours import Scale, make_scale
from atlas.export.geography import Geography
from atlas.limits import MAX_MAP_PIXELS
from atlas.maps import furniture
from atlas.maps.basemap import Basemap, draw_markers
from atlas.maps.compositor import Compositor
from atlas.maps.furniture import COLOUR_BAR_HEIGHT, HEADING_HEIGHT, MARGIN
from atlas.maps.labels import Space
from atlas.maps.page import (
    CM_PER_INCH,
    DESIGN_WIDTH,
    FIELD,
    OVERLAY,
    SMALL,
    TOP,
    Box,
    Page,
    lines_of,
    text_width,
)
from atlas.maps.projection import Sampler, View, aspect_of, window_for
from atlas.results.quantities import QUANTITIES
from atlas.solar.periods import MONTH_KEYS
from atlas.spatial.grid import Grid
from atlas.spatial.region import Region, Shape
from atlas.text.captions import Attributes, Captions

if TYPE_CHECKING:
    import xarray

_KEY_LINE = 0.38
_STRIP_WIDTH = 4.9
_NARROWEST_WITH_STRIP = 14


@dataclass(frozen=True)
class Look:
    """``title`` None is the layer's own, and an empty one leaves the heading out."""

    width_cm: float = DESIGN_WIDTH
    dpi: int = 300
    greyscale: bool = False
    title: str | None = None
    value_range: tuple[float, float] | None = None

    def __post_init__(self) -> None:
        if 1.5 * (self.width_cm / CM_PER_INCH * self.dpi) ** 2 > MAX_MAP_PIXELS:
            raise AtlasError(
                f"a map {self.width_cm:g} cm wide at {self.dpi} dpi is past the limit of "
                f"{MAX_MAP_PIXELS:,} pixels"
            )

    @property
    def zoom(self) -> float:
        return max(1, self.width_cm / DESIGN_WIDTH)

    @property
    def width(self) -> float:
        return self.width_cm / self.zoom


@dataclass(frozen=True)
class LayerData:
    """A layer's cells under a region, small enough to send to another process."""

    about: Attributes
    values: Array
    monthly_ranges: Array | None = None
    extrapolated: Array | None = None

    @classmethod
    def of(
        cls, dataset: "xarray.Dataset", name: str, region: Region, is_whole: bool = True
    ) -> "LayerData":
        window, about = window_for(Grid.of(dataset), region), dataset[name].attrs
        months = [dataset.get(f"{about['series']}_{month}") for month in MONTH_KEYS]
        ranges = flags = None
        if is_whole and about["period"] in MONTH_KEYS and all(m is not None for m in months):
            ranges = np.array(
                [[m.attrs["minimum"], m.attrs["maximum"]] for m in months if m is not None]
            )
        if about["quantity"].endswith("_se") and "extrapolation" in dataset:
            flags = dataset["extrapolation"][window].values
        return cls(about, dataset[name][window].values, ranges, flags)


def scale_for(
    look: Look, quantity: str, low: float, high: float
) -> tuple[Scale, tuple[bool, bool]]:
    """The scale, and whether the data run past its ends."""
    own = look.value_range
    if own and (own[1] <= low or high <= own[0]):
        warn(f"the colour range misses the layer, which runs from {low:.3g} to {high:.3g}")
    scale = make_scale(quantity, *(own or (low, high)), look.greyscale, is_exact=bool(own))
    return scale, (bool(own and low < own[0]), bool(own and high > own[1]))


def _hatching(area: Shape) -> list[Array]:
    if area.is_empty:
        return []
    left, top, right, bottom = area.bounds
    starts = np.arange(left - (bottom - top), right, 0.13)
    return lines_of(
        shapely.multilinestrings([[(x, bottom), (x + bottom - top, top)] for x in starts]) & area
    )


class MapFigure:
    """``focus`` is the whole region or a part of it. ``paper`` sets the map on a larger page."""

    def __init__(
        self,
        geography: Geography,
        focus: Region,
        grid: Grid,
        captions: Captions,
        look: Look,
        paper: Box | None = None,
    ) -> None:
        self.captions, self.look, say = captions, look, captions.say
        self.place = "" if focus is geography.region else say.name(focus.name, focus.name_fa)
        left, top = (paper.left, paper.top) if paper else (0, 0)
        self.start, self.width = left + MARGIN, look.width - 2 * MARGIN
        self.top = top + 0.2
        frame_top = self.top + (0.1 if look.title == "" else HEADING_HEIGHT)
        frame_width = self.width - 0.25
        frame = Box(self.start + 0.25, frame_top, frame_width, frame_width * aspect_of(focus))
        self.has_strip = look.width >= _NARROWEST_WITH_STRIP
        self.legend_top = frame.bottom + 0.6
        self.legend_height = COLOUR_BAR_HEIGHT + _KEY_LINE * (2 if self.width > 9 else 3) + 0.1
        footer, footer_top = (
            [captions.method, *captions.credits],
            self.legend_top + self.legend_height + 0.1,
        )
        height = footer_top + furniture.footer_height(footer, self.width) + 0.2
        size = (paper.width, paper.height) if paper else (look.width, height)
        self.page = page = Page(*size, say, look.zoom)

        view = View(focus, frame, 0.08 if self.place else 0.035)
        self.sampler, self.space = Sampler(view, grid), Space(frame)
        basemap = Basemap(geography, view, look.greyscale)
        basemap.draw_land(page)
        basemap.draw_graticule(page)
        basemap.draw_scale_bar(page, self.space)
        self.marker_kinds = basemap.draw_places(page, self.space)
        furniture.draw_footer(page, self.start, footer_top, self.width, footer, z=OVERLAY)
        self.fixed = len(page.artists)
        self._hatch: list[Array] | None = None

    def draw(self, layer: LayerData) -> None:
        page, captions, about = self.page, self.captions, layer.about
        while len(page.artists) > self.fixed:
            page.artists.pop().remove()
        factor, sampler = captions.factor(about), self.sampler
        sampled = factor * sampler.sample(layer.values, bool(QUANTITIES[about["quantity"]].classes))
        low, high = factor * about["minimum"], factor * about["maximum"]
        if self.place:
            low, high = sampler.range_of(sampled)
        scale, beyond = scale_for(self.look, about["quantity"], low, high)
        furniture.draw_field(
            page, sampler, sampled, scale, scale.contours, self.space.copy(), captions.sign(about)
        )
        if layer.extrapolated is not None:
            if self._hatch is None:
                self._hatch = _hatching(
                    sampler.outline_of(sampler.sample(layer.extrapolated, True) > 0)
                )
            page.lines(self._hatch, "#30303070", 0.3, FIELD + 2)

        if self.look.title != "":
            title = self.look.title or captions.title(about)
            furniture.draw_heading(
                page, self.start, self.top, self.width, title, captions.subtitle(about, self.place)
            )
        width = self.width
        if layer.monthly_ranges is not None and self.has_strip:
            width -= _STRIP_WIDTH + 0.5
            strip = page.box_at(
                self.start + width + 0.5, self.legend_top, _STRIP_WIDTH, self.legend_height
            )
            ranges = factor * layer.monthly_ranges
            furniture.draw_year_strip(
                page, strip, ranges, int(about["period"]), scale, captions.calendar
            )
        if scale.has_classes:
            furniture.draw_classes(page, self.start, self.legend_top, width, scale)
        else:
            bar = page.box_at(self.start, self.legend_top, min(width, 12), COLOUR_BAR_HEIGHT)
            furniture.draw_colour_bar(page, bar, scale, captions.scale_label(about), beyond)
        lines = ["contours"] * (not scale.has_classes) + ["hatch"] * (
            layer.extrapolated is not None
        )
        self._draw_key(width, lines)

    def _draw_key(self, width: float, lines: list[str]) -> None:
        page, say = self.page, self.page.say
        x, y = 0.0, self.legend_top + COLOUR_BAR_HEIGHT + 0.3
        for kind in [*self.marker_kinds, *lines]:
            label = say(f"legend.{kind}" if kind in lines else f"source.{kind}")
            symbol_width = 0.45 if kind in lines else 0.2
            length = symbol_width + 0.1 + text_width(label, SMALL)
            if x and x + length > width:
                x, y = 0, y + _KEY_LINE
            symbol = page.box_at(self.start + x, y - 0.11, symbol_width, 0.22)
            if kind == "contours":
                page.lines([[(symbol.left, y), (symbol.right, y)]], furniture.CONTOUR_INK, 0.55)
            elif kind == "hatch":
                page.lines([*_hatching(symbol.shape), *lines_of(symbol.shape)], "#303030a0", 0.3)
            else:
                draw_markers(page, kind, [(symbol.left + 0.1, y)], TOP)
            page.text(page.at(self.start + x + symbol_width + 0.1), y, label)
            x += length + 0.35

    def with_base_rendered(self) -> Self:
        """Needed once before :meth:`png`."""
        base = self.page.artists[: self.fixed]
        self._compositor = Compositor(self.page, self.sampler.view, base, self.look.dpi)
        return self

    def png(self) -> bytes:
        return self._compositor.png(self.page.artists[self.fixed :])
