"""Puts the report together, with its title page, contents, links and bookmarks."""

import io
from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import replace
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np
import pypdf
import shapely
from pypdf.annotations import Link
from pypdf.generic import NameObject, TextStringObject

from atlas.cartography.colours import ramp_of, range_of
from atlas.maps.layers.figures import MapFigure, TwelveMonthFigure
from atlas.maps.layers.panel import MapSubject
from atlas.maps.layers.resampling import LayerData
from atlas.maps.page import vector
from atlas.maps.page.canvas import DESIGN_WIDTH, INK, SMALL, SOFT_INK, Page
from atlas.maps.page.fonts import CM_PER_POINT, clipped, line_height, text_width, wrap
from atlas.maps.page.map_style import MapStyle
from atlas.maps.page.marks import Box
from atlas.maps.report.contents import Contents
from atlas.maps.report.province_tables import province_tables
from atlas.maps.report.terrain_tables import terrain_tables
from atlas.maps.report.text_pages import A4, BODY, START, WIDTH, Flow, about_pages, monthly_table
from atlas.text.captions import Captions
from atlas.text.findings import findings, is_by_area

_FOOT = 28.6
_ACCENT = "#2f6690"
# Terrain does not pack as smooth fields do.
_TERRAIN_DPI = 200


class Chapter(NamedTuple):
    """``group`` is the locale key of the bookmark under which it stands, if any."""

    group: str
    title: str
    pages: list[Page]


def render_report(
    subject: MapSubject, captions: Captions, style: MapStyle, contents: Contents
) -> bytes:
    say = captions.say
    style = replace(style, width_cm=DESIGN_WIDTH, dpi=_TERRAIN_DPI if subject.relief else style.dpi)
    sections = list(_sections(subject, captions, style, contents))
    found = findings(captions, [layer.name for layer in contents.maps], contents.provinces)
    by_area = is_by_area(captions, contents.provinces)
    note = say("findings.note_by_area" if by_area else "findings.note")
    if contents.provinces or not subject.relief:
        note = f"{note} {captions.province_lines}".strip()
    # The contents' own length decides the numbers in it.
    count = len(_front(captions, found, note, sections, [0] * len(sections))[0])
    starts = list(accumulate((len(section.pages) for section in sections[:-1]), initial=count))
    front, links = _front(captions, found, note, sections, starts)
    pages = [*front, *(page for section in sections for page in section.pages)]
    for number, page in enumerate(pages[1:], 2):
        page.text(page.at(START), _FOOT, captions.atlas_title, 8, colour=SOFT_INK)
        page.text(page.at(START + WIDTH), _FOOT, say.number(number), 8, "end", SOFT_INK)

    drawn = vector.pdf(pages, {"Title": captions.atlas_title, "Creator": "Tilt Atlas"})
    writer = pypdf.PdfWriter(clone_from=io.BytesIO(drawn))
    writer.add_outline_item(title=say("report.findings"), page_number=0)
    groups: dict[str, Any] = {"": None}
    for section, start, (on_page, box) in zip(sections, starts, links, strict=True):
        if section.group not in groups:
            groups[section.group] = writer.add_outline_item(
                title=say(section.group), page_number=start
            )
        writer.add_outline_item(
            title=section.title, page_number=start, parent=groups[section.group]
        )
        corners = box.left, A4.height - box.bottom, box.right, A4.height - box.top
        left, bottom, right, top = (side / CM_PER_POINT for side in corners)
        writer.add_annotation(
            on_page, Link(rect=(left, bottom, right, top), target_page_index=start)
        )
    writer.page_mode = "/UseOutlines"
    writer.root_object[NameObject("/Lang")] = TextStringObject(say.code)
    out = io.BytesIO()
    writer.write(out)
    return out.getvalue()


def _sections(
    subject: MapSubject, captions: Captions, style: MapStyle, contents: Contents
) -> Iterator[Chapter]:
    say = captions.say
    if contents.maps:
        figure = MapFigure(subject, captions, style, A4)
        for layer in contents.maps:
            # Under terrain, the ground's wide range would flatten the panels' irradiation.
            alike = [layer] if subject.relief else contents.maps
            about, shared = layer.about, _shared_range(layer, alike, captions, style)
            when = "" if about["period"] == "annual" else say(f"period.{about['period']}")
            adjusted = "schedule" in about and captions.heading(about) == captions.title(about)
            schedule = say.schedule(about["schedule"]) if adjusted else ""
            title = say.run_on(captions.heading(about), schedule, captions.plane(about), when)
            yield Chapter("report.maps", title, [_kept(figure.draw(layer, shared))])
    if contents.sheets:
        sheet = TwelveMonthFigure(subject, captions, style, A4)
        for months in contents.sheets:
            title = say.run_on(captions.title(months[0].about), captions.plane(months[0].about))
            yield Chapter("period.by_month", title, [_kept(sheet.draw(months))])
    if subject.relief and contents.tabled:
        pages = terrain_tables(captions, contents.tabled, contents.places)
        yield Chapter("report.tables", say("report.over_cells"), pages)
    for series in () if subject.relief else contents.tabled:
        if table := monthly_table(captions, series, contents.places):
            yield Chapter("report.tables", *table)
    for table in province_tables(captions, contents.provinces, contents.tabled):
        yield Chapter("report.tables", *table)
    sources = [station.kind for station in subject.geography.stations]
    yield Chapter("", say("report.about"), about_pages(captions, sources))


def _kept(page: Page) -> Page:
    """A figure draws each layer on the same page."""
    kept = copy(page)
    kept.marks = list(page.marks)
    return kept


def _shared_range(
    layer: LayerData, maps: Sequence[LayerData], captions: Captions, style: MapStyle
) -> tuple[float, float] | None:
    """Maps with the same colours and unit get the same scale, so that a colour means one value."""

    def kind(one: LayerData) -> tuple[object, ...]:
        about = one.about
        return (
            ramp_of(about["quantity"], style.colours),
            about["units"],
            about["quantity"].endswith("_se"),
        )

    alike = np.array([range_of(other.about) for other in maps if kind(other) == kind(layer)])
    alike = captions.factor(layer.about) * alike[~np.isnan(alike[:, 0])]
    return (alike.min(), alike.max()) if len(alike) > 1 else None


def _front(
    captions: Captions,
    found: Sequence[str],
    note: str,
    sections: Sequence[Chapter],
    starts: Sequence[int],
) -> tuple[list[Page], list[tuple[int, Box]]]:
    """The title, findings and contents; and the page and place of each line of the contents."""
    say = captions.say
    flow = Flow(say)
    flow.page.fill(flow.page.box_at(START, 2.0, WIDTH, 0.12).shape, _ACCENT)
    flow.text(captions.atlas_title, 24, 0.6, bold=True)
    flow.text(captions.method, BODY, 0.15, colour=SOFT_INK)
    flow.heading(say("report.findings"), 13)
    for text in found:
        y = flow.text(text, 10, 0.16, 0.45)
        flow.page.fill(shapely.Point(flow.page.at(START + 0.12), y).buffer(0.05), _ACCENT)
    flow.text(note, SMALL + 0.5, 0.2, colour=SOFT_INK)

    flow.heading(say("report.contents"), 13)
    links, group = [], None
    for section, start in zip(sections, starts, strict=True):
        if section.group and section.group != group:
            flow.need(1.2)
            flow.text(say(section.group), BODY, 0.16, bold=True)
        group, indent = section.group, 0.45 * bool(section.group)
        title, is_bold = clipped(section.title, WIDTH - 1.6, BODY), not group
        y = flow.text(title, BODY, 0.16 if is_bold else 0.02, indent, bold=is_bold)
        page, end = flow.page, START + indent + text_width(title, BODY, is_bold) + 0.2
        dots = [[(page.at(x), y + 0.1) for x in (START + WIDTH - 0.6, end)]]
        page.lines(dots, SOFT_INK, 0.5, dashes=(0.5, 2.5))
        page.text(page.at(START + WIDTH), y, say.number(start + 1), BODY, "end", INK)
        links.append((len(flow.pages) - 1, page.box_at(START, y - 0.23, WIDTH, 0.46)))
    # The credits are also under every map and on the last page, so they get no page of their own.
    lines = sum(len(wrap(text, WIDTH, SMALL + 0.5)) for text in captions.credits)
    if flow.has_room(0.7 + line_height(SMALL + 0.5) * lines):
        for index, text in enumerate(captions.credits):
            flow.text(text, SMALL + 0.5, 0 if index else 0.7, colour=SOFT_INK)
    return flow.pages, links
