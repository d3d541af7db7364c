"""A page of one map, or of twelve months. What all layers share is drawn only once."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np

from atlas.arrays import Array
from atlas.cartography.colours import (
    Scale,
    contour_interval,
    contour_levels,
    extremes_of,
    multiples_between,
    range_of,
    widened,
)
from atlas.maps.layers.panel import MapSubject, Panel
from atlas.maps.layers.resampling import LayerData, is_polar
from atlas.maps.layers.symbols import KEY_LINE, draw_key, key_height
from atlas.maps.layers.view import View
from atlas.maps.page import furniture, palette
from atlas.maps.page.canvas import DESIGN_WIDTH, SMALL, SOFT_INK, Page
from atlas.maps.page.fonts import CM_PER_INCH, text_width
from atlas.maps.page.furniture import COLOUR_BAR_HEIGHT, HEADING_HEIGHT, MARGIN
from atlas.maps.page.map_style import MapStyle
from atlas.maps.page.marks import OVERLAY, Box
from atlas.results.quantities import QUANTITIES
from atlas.text.captions import Attributes, Captions
from atlas.text.findings import digits_for

_STRIP_WIDTH = 4.9
_NARROWEST_WITH_STRIP = 14
# At the design width, a map with a frame this tall still fits a page of A4.
_TALLEST_FRAME_CM = 18.3
_LOCATOR_SIDE = 2.3

_GAP = 0.15
_PANEL_HEADING = 0.5
_NARROWEST_PANEL_CM = 2.3
# At the design width, a sheet whose panels are this tall together still fits a page of A4.
_TALLEST_PANELS_CM = 20.0
_MORE_TERRAIN_NOTES_CM = 1.5


class _Figure(ABC):
    """``paper`` sets the figure on a larger page: where it starts, and that page's size."""

    def __init__(
        self, subject: MapSubject, captions: Captions, style: MapStyle, paper: Box | None = None
    ) -> None:
        self.subject, self.captions, self.style = subject, captions, style
        left, top = (paper.left, paper.top) if paper else (0, 0)
        self.start, self.width, self.top = left + MARGIN, style.width - 2 * MARGIN, top + 0.2
        self.page = page = Page(paper.width if paper else style.width, 0, captions.say, style.zoom)
        footer = captions.map_notes
        footer_top = self._lay_out(subject.main_view(style.projection), footer)
        furniture.draw_footer(page, self.start, footer_top, self.width, footer, z=OVERLAY)
        bottom = footer_top + furniture.footer_height(footer, self.width) + 0.2
        page.height = paper.height if paper else bottom
        self._shared = len(page.marks)

    @property
    def _possible_kinds(self) -> list[str]:
        """Those of the key that only some layers have."""
        kinds = ["polar_night"] * is_polar(self.subject.focus) + ["limit"]
        if terrain := self.captions.about.get("terrain"):
            kinds += ["near_edge", *(k for k in ("sea", "void") if terrain[f"{k}_cells"]), "relief"]
        return kinds

    @property
    def _bar_height(self) -> float:
        """Under terrain a line follows, which gives the true range."""
        return COLOUR_BAR_HEIGHT + KEY_LINE * bool(self.subject.relief)

    def _range_of(self, about: Attributes) -> Array:
        """A user's own range is held against all of the values."""
        return extremes_of(about) if self.style.value_range else range_of(about)

    def _draw_terrain_bar(self, bar: Box, scale: Scale, layers: Sequence[Attributes]) -> None:
        """A terrain map's colour bar, with its open ends, and under it the extremes."""
        page, captions, about = self.page, self.captions, layers[0]
        ends = captions.factor(about) * np.array(list(map(extremes_of, layers)))
        low, high = np.nanmin(ends), np.nanmax(ends)
        beyond = scale.passed_by(low, high)
        furniture.draw_colour_bar(page, bar, scale, captions.scale_label(about), beyond)
        furniture.draw_open_ends(page, bar, scale, beyond)
        digits = 1 if about["units"] in ("degree", "%") else digits_for(max(-low, high))
        low, high = (captions.say.number(end, digits) for end in (low, high))
        words = captions.say("legend.extremes", low=low, high=high)
        page.text(page.at(self.start), bar.bottom + KEY_LINE / 2, words)

    def _finished(
        self, top: float, width: float, kinds: list[str], scale: Scale, interval: str = ""
    ) -> Page:
        """With the key, and all bitmaps in one table of colours."""
        has_relief = bool(self.subject.relief) and not scale.is_grey
        kinds = [*kinds, "relief"] if has_relief else kinds
        draw_key(self.page, self.start, top, width, kinds, scale, interval)
        if self.subject.relief:
            own = slice(self._shared, None)
            self.page.marks[own] = palette.shared(self.page.marks[own], scale.shades)
        return self.page

    def _draw_heading(self, title: str, about: Attributes, when: str = "") -> None:
        """A map of standard errors also says what they leave out."""
        captions, focus = self.captions, self.subject.focus
        if self.style.title != "":
            place = "" if self.subject.is_whole else captions.say.name(focus.name, focus.name_fa)
            left_out = captions.comment(about) if about["quantity"].endswith("_se") else ""
            parts = captions.subtitle(about, place, when), left_out.rstrip(".")
            texts = self.style.title or title, captions.say.join(parts, "dot")
            furniture.draw_heading(self.page, self.start, self.top, self.width, *texts)

    @abstractmethod
    def _lay_out(self, main: View, footer: list[str]) -> float:
        """Draw what every layer shares, add to the ``footer``, and say where that starts."""


class MapFigure(_Figure):
    def _lay_out(self, main: View, footer: list[str]) -> float:
        page, subject, style, say = self.page, self.subject, self.style, self.captions.say
        frame_width = self.width - 0.25
        tallest = min(_TALLEST_FRAME_CM * max(style.width / DESIGN_WIDTH, 1), 2 * frame_width)
        frame = Box(
            self.start + 0.25,
            self.top + (0.1 if style.title == "" else HEADING_HEIGHT),
            frame_width,
            min(frame_width * max(main.aspect, 0.42), tallest),
        )
        if subject.is_raster:
            height = min(frame_width * max(main.aspect, 0.2), tallest)
            width = min(max(height / main.aspect, 0.25 * frame_width), frame_width)
            frame = Box(frame.centre[0] - width / 2, frame.top, width, height)
        self.panel = Panel(subject, main, frame, style, say, is_captioned=True)
        self.panel.draw_land(page)
        self.kinds = self.panel.annotate(page) + self.panel.line_kinds

        is_wide = style.width >= _NARROWEST_WITH_STRIP
        self.has_strip = is_wide and not subject.relief
        self.legend_top = frame.bottom + 0.6
        self.legend_width, fullest = self.width, list(self.kinds)
        if not subject.relief:
            fullest += ["contours", *["hatch"] * bool(subject.geography.stations)]
        elif is_wide and subject.country:
            self.legend_width -= _LOCATOR_SIDE + 0.4
            corner = self.start + self.width - _LOCATOR_SIDE, self.legend_top
            self.panel.draw_locator(page, page.box_at(*corner, _LOCATOR_SIDE, _LOCATOR_SIDE))
        fullest += self._possible_kinds
        narrowest = self.legend_width - (_STRIP_WIDTH + 0.5) * self.has_strip
        keys = max(key_height(say, fullest, narrowest), 2 * KEY_LINE)
        self.legend_height = self._bar_height + keys + 0.1
        return self.legend_top + self.legend_height + 0.1

    def draw(self, layer: LayerData, shared_range: tuple[float, float] | None = None) -> Page:
        """In place of the last layer. ``shared_range``, in the shown unit, sets the colours."""
        page, captions, about, panel = self.page, self.captions, layer.about, self.panel
        del page.marks[self._shared :]
        factor = captions.factor(about)
        sampled = panel.sample(layer, factor)
        low, high, has_night = panel.survey(sampled)
        if self.subject.is_whole or self.subject.relief:
            low, high = factor * self._range_of(about)
        has_values = not np.isnan(low)
        scale, beyond = self.style.scale(about["quantity"], *(shared_range or (low, high)))
        levels = scale.contours
        if shared_range and has_values:
            levels = contour_levels(about["quantity"], low, high)
        has_contours = panel.draw_layer(page, sampled, scale, levels, about)
        is_held = panel.hatch_limits(page, sampled, captions.limits_of(about), about)
        if layer.extrapolated is not None:
            panel.draw_hatch(page, layer.extrapolated)
        cover = panel.mark_cover(page, about)

        self._draw_heading(captions.heading(about), about)
        width, top = self.legend_width, self.legend_top
        if layer.monthly_ranges is not None and self.has_strip and self.subject.is_whole:
            width -= _STRIP_WIDTH + 0.5
            strip = page.box_at(self.start + width + 0.5, top, _STRIP_WIDTH, self.legend_height)
            ranges, month = factor * layer.monthly_ranges, int(about["period"])
            furniture.draw_year_strip(page, strip, ranges, month, scale, captions.calendar)
        bar = page.box_at(self.start, top, min(width, max(12, 0.6 * width)), COLOUR_BAR_HEIGHT)
        if not has_values:
            page.paragraph(self.start, top + 0.4, width, captions.say("legend.all_night"), 8)
        elif scale.has_classes:
            names = captions.say.entry(f"legend.{QUANTITIES[about['quantity']].legend}")
            furniture.draw_classes(page, self.start, top, width, scale, names)
        elif self.subject.relief:
            self._draw_terrain_bar(bar, scale, [about])
        else:
            label = self._scale_label(about, low, high, bar.width)
            furniture.draw_colour_bar(page, bar, scale, label, beyond)
        kinds = self.kinds + ["contours"] * has_contours
        kinds += ["hatch"] * (layer.extrapolated is not None) + ["polar_night"] * has_night
        kinds += ["limit"] * is_held + cover
        return self._finished(top + self._bar_height + 0.1, width, kinds, scale)

    def _scale_label(self, about: Attributes, low: float, high: float, width: float) -> str:
        """Where the colours hardly vary, it gives the values' own range, if there is room."""
        say, label = self.captions.say, self.captions.scale_label(about)
        if widened(about["quantity"], low, high) == (low, high):
            return label
        digits = 1 if self.captions.sign(about) else digits_for(max(abs(low), abs(high)))
        first, last = (say.number(end, digits) for end in (low, high))
        key = "legend.even" if first == last else "legend.narrow"
        longer = say(key, label=label, low=first, high=last, value=first)
        return longer if text_width(longer, 8) < width else label


class TwelveMonthFigure(_Figure):
    """One colour scale compares the months; contours at one interval show each one's pattern."""

    def _lay_out(self, main: View, footer: list[str]) -> float:
        page, subject, style, say = self.page, self.subject, self.style, self.captions.say
        columns, self.frame = self._grid_for(main.aspect)
        pitch = self.frame.width + _GAP
        if subject.is_raster:
            snug = max(self.frame.height / main.aspect, _NARROWEST_PANEL_CM)
            self.frame = self.frame._replace(width=min(snug, self.frame.width))
        first = self.top + (0 if style.title == "" else HEADING_HEIGHT - 0.1) + _PANEL_HEADING
        self.corners = [
            (
                self.start + column * pitch,
                first + row * (self.frame.height + _PANEL_HEADING),
            )
            for row, column in np.ndindex(12 // columns, columns)
        ]
        self.offsets = [page.box_at(*corner, *self.frame[2:])[:2] for corner in self.corners]
        self.panel = Panel(subject, main, self.frame, style, say, is_captioned=False)
        with page.repeated(*self.offsets):
            self.panel.draw_land(page, weight=0.5)

        self.legend_top = self.corners[-1][1] + self.frame.height + 0.25
        contours = [] if subject.relief else ["contours"]
        fullest = self.panel.line_kinds + contours + self._possible_kinds
        # The series is not yet known, so the key has room for a small interval in any unit.
        units = ({"units": quantity.unit} for quantity in QUANTITIES.values())
        intervals = {self.captions.with_unit(say.number(0.005), unit) for unit in units}
        keys = max(key_height(say, fullest, self.width, interval) for interval in intervals)
        if insets := self.panel.inset_names:
            footer.insert(0, say("legend.insets", names=say.join(insets, "semicolon")))
        return self.legend_top + self._bar_height + keys + 0.1

    def _grid_for(self, aspect: float) -> tuple[int, Box]:
        """The number of columns that shows the region largest, and a panel's frame."""
        tallest = _TALLEST_PANELS_CM * max(self.style.width / DESIGN_WIDTH, 1)
        tallest -= _MORE_TERRAIN_NOTES_CM * bool(self.subject.relief)
        frames, pixel = {}, CM_PER_INCH / self.style.dpi / self.style.zoom
        for columns in (2, 3, 4, 6):
            # Panels a whole number of pixels apart repeat exactly, which a PNG stores once.
            width = (self.width + _GAP) / columns // pixel * pixel - _GAP
            height = min(width * max(aspect, 0.42), tallest * columns / 12 - _PANEL_HEADING)
            if width >= _NARROWEST_PANEL_CM:
                frames[columns] = Box(0, 0, width, height)
        return max(frames.items(), key=lambda item: min(item[1].width * aspect, item[1].height))

    def draw(self, months: Sequence[LayerData]) -> Page:
        """In place of the last series."""
        page, captions, panel, about = self.page, self.captions, self.panel, months[0].about
        del page.marks[self._shared :]
        factor, say = captions.factor(about), captions.say
        sampled = [panel.sample(month, factor) for month in months]
        surveys = np.array([panel.survey(values) for values in sampled])
        ranges = usual = surveys[:, :2]
        if self.subject.is_whole:
            ranges = factor * np.array([extremes_of(month.about) for month in months])
        if self.subject.is_whole or self.subject.relief:
            usual = factor * np.array([self._range_of(month.about) for month in months])
        lit = usual[~np.isnan(usual[:, 0])]
        scale, beyond = self.style.scale(about["quantity"], lit.min(), lit.max())
        digits = 2 if np.abs(lit).max() < 2 else 0 if np.ptp(lit, axis=1).min() > 3 else 1
        sign = captions.sign(about)
        after = "" if say.is_rtl else sign  # in a right-to-left phrase it would change sides

        interval = contour_interval(about["quantity"], lit)
        spans, is_held, has_contours = [], False, False
        for index, (values, (low, high)) in enumerate(zip(sampled, ranges, strict=True)):
            levels, span = [], say("legend.polar_night")
            if not np.isnan(low):
                levels = multiples_between(low, high, interval)
                low, high = (say.number(end, digits) + after for end in (low, high))
                span = say("legend.range", low=low, high=high)
            with page.repeated(self.offsets[index]):
                has_contours |= panel.draw_layer(page, values, scale, levels, about, weight=0.45)
                is_held |= panel.hatch_limits(page, values, captions.limits_of(about), about)
            spans.append(span)
        self._head_panels(spans)
        with page.repeated(*self.offsets):
            cover = panel.mark_cover(page, about, weight=0.5)

        self._draw_heading(captions.title(about), about, say("period.by_month"))
        bar = page.box_at(self.start, self.legend_top, self.width, COLOUR_BAR_HEIGHT)
        if self.subject.relief:
            self._draw_terrain_bar(bar, scale, [month.about for month in months])
        else:
            furniture.draw_colour_bar(page, bar, scale, captions.scale_label(about), beyond)
        drawn = {"contours": has_contours, "polar_night": surveys[:, 2].any(), "limit": is_held}
        kinds = panel.line_kinds + [kind for kind, is_drawn in drawn.items() if is_drawn] + cover
        every = captions.with_unit(say.number(interval), about)
        return self._finished(bar.top + self._bar_height, self.width, kinds, scale, every)

    def _head_panels(self, spans: Sequence[str]) -> None:
        """Each month's name and range. Names are shortened, then ranges left out, all alike."""
        page, say, calendar = self.page, self.page.say, self.captions.calendar
        forms = [
            [say.month(month, calendar) for month in range(1, 13)],
            [say.month_mark(month, calendar, 3) for month in range(1, 13)],
        ]

        def fits(name: str, span: str) -> bool:
            return text_width(name, 8.5, True) + text_width(span, SMALL) + 0.3 < self.frame.width

        usable = forms[: 1 + bool(say.entry("abbreviates_months"))]
        names = next((names for names in usable if all(map(fits, names, spans))), None)
        if self.subject.relief and not self.subject.is_whole:
            names = None  # the samples of a part miss its extremes
        for (x, y), name, span in zip(self.corners, names or forms[0], spans, strict=True):
            page.text(page.at(x), y - 0.2, name, 8.5, bold=True)
            if names:
                end = page.at(x + self.frame.width - 0.15)
                page.text(end, y - 0.2, span, align="end", colour=SOFT_INK)
