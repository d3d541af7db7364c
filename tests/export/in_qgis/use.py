"""What a user gets from ticking layers, moving the slider and printing the provinces.

use.py PROJECT LON LAT PAGE.png OTHER_LON OTHER_LAT

The page is that of the province around the first place. The other place lies in a neighbour.
"""

from common import canvas_settings, click, colour_drawn, colours_printed, moved, opened, run
from qgis.core import (
    QgsExpression,
    QgsExpressionContextUtils,
    QgsGeometry,
    QgsInterval,
    QgsTemporalNavigationObject,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QLineF, QPointF
from qgis.PyQt.QtGui import QPolygonF


def shown(project):
    layers = project.layerTreeRoot().checkedLayers()
    return [layer.id() for layer in layers if layer.id().startswith("tilt_atlas_")]


def tick_everything(project):
    """The rasters that show after a click on each group, and then on each layer."""
    root = project.layerTreeRoot()
    nodes = [n for n in root.findLayers() if n.layerId().startswith("tilt_atlas_")]
    groups, layers = {}, {}
    for group in nodes[0].parent().parent().children():
        click(group)
        groups[group.name()] = shown(project)
    for node in nodes[::2] + nodes[1::2]:
        if not node.layerId().endswith(".slider"):
            click(node)
            layers[node.layerId()] = shown(project)
    return {"groups": groups, "layers": layers}


def slide(project, point):
    """The colour and the canvas's title at each step of the slider, for the tilt."""
    click(project.layerTreeRoot().findLayer("tilt_atlas_tilt_01.slider").parent())
    times, slider = project.timeSettings(), QgsTemporalNavigationObject()
    slider.setTemporalExtents(times.temporalRange())
    slider.setFrameDuration(QgsInterval(times.timeStep(), times.timeStepUnit()))
    steps = []
    for step in range(slider.totalFrameCount()):
        settings, context = canvas_settings(project, 200), project.createExpressionContext()
        settings.setIsTemporal(True)
        settings.setTemporalRange(slider.dateTimeRangeForFrameNumber(step))
        context.appendScope(QgsExpressionContextUtils.mapSettingsScope(settings))
        label = project.readEntry("TitleLabel", "/Label")[0]
        title = QgsExpression.replaceExpressionText(label, context)
        steps.append({"colour": colour_drawn(settings, point), "title": title})
    return steps


def on_paper(frame, point):
    return frame.mapToItemCoords(QPointF(point.x(), point.y()))


def print_provinces(project, page, point, other):
    click(project.layerTreeRoot().findLayer("tilt_atlas_irradiation_06"))
    (layout,) = (one for one in project.layoutManager().printLayouts() if one.atlas().enabled())
    pages, texts, colours = layout.atlas(), {}, None
    place = QgsGeometry.fromPointXY(moved(point, pages.coverageLayer().crs()))
    pages.beginRender()
    for number in range(pages.count()):
        pages.seekTo(number)
        province, frame = layout.reportContext(), layout.itemById("map")
        x, y = province.feature().geometry().pointOnSurface().asPoint()
        here, north = (on_paper(frame, moved((x, y + up), frame.crs())) for up in (0, 0.1))
        (hull,) = province.currentGeometry(frame.crs()).convexHull().asPolygon()
        outline = QPolygonF([on_paper(frame, point) for point in hull]).boundingRect()
        paper = frame.rect()
        texts[pages.nameForPage(number)] = {
            **{n: layout.itemById(n).currentText() for n in ("title", "subtitle", "figures")},
            "north": QLineF(here, north).angle() - 90,
            "is_whole": paper.contains(outline),
            "filled": max(outline.width() / paper.width(), outline.height() / paper.height()),
        }
        if province.feature().geometry().contains(place):
            colours = colours_printed(layout, page, point, other)
    pages.endRender()
    return {"pages": texts, "colours": colours}


def use(path, lon, lat, page, *other):
    project = opened(path)
    aliases = {
        layer.id(): {field.name(): field.alias() for field in layer.fields()}
        for layer in project.mapLayers().values()
        if isinstance(layer, QgsVectorLayer)
    }
    return {
        "aliases": aliases,
        "ticks": tick_everything(project),
        "slider": slide(project, (lon, lat)),
        "provinces": print_provinces(project, page, (lon, lat), other),
    }


run(use)
