"""What the scripts in this folder share. QGIS's own Python runs them, and they print JSON."""

import json
import os
import sys

from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsLayerTreeModel,
    QgsLayoutExporter,
    QgsMapRendererParallelJob,
    QgsMapSettings,
    QgsProject,
)
from qgis.PyQt.QtCore import QPointF, QSize, Qt
from qgis.PyQt.QtGui import QImage

_DPI = 110


def run(job):
    application = QgsApplication([], False)
    application.initQgis()
    print(json.dumps(job(*sys.argv[1:])), flush=True)
    os._exit(0)  # QGIS may crash as it frees layers that Python still holds


def opened(path):
    project = QgsProject.instance()
    assert project.read(path), project.error()
    return project


def moved(point, crs):
    degrees = QgsCoordinateReferenceSystem("EPSG:4326")
    transform = QgsCoordinateTransform(degrees, crs, QgsProject.instance())
    return transform.transform(*map(float, point))


def click(node):
    """Tick a layer or a group, by the call that a click in the Layers panel makes."""
    model = QgsLayerTreeModel(QgsProject.instance().layerTreeRoot())
    model.setFlag(QgsLayerTreeModel.AllowNodeChangeVisibility)
    assert model.setData(model.node2index(node), Qt.Checked, Qt.CheckStateRole)


def canvas_settings(project, size=400):
    """Those of the window as the project opens, but for labels, whose size varies with fonts."""
    settings = QgsMapSettings()
    settings.setFlag(QgsMapSettings.DrawLabeling, False)
    settings.setLayers(project.layerTreeRoot().checkedLayers())
    settings.setDestinationCrs(project.crs())
    settings.setTransformContext(project.transformContext())
    settings.setOutputSize(QSize(size, size))
    settings.setExtent(project.viewSettings().defaultViewExtent())
    return settings


def colour_drawn(settings, point):
    job = QgsMapRendererParallelJob(settings)
    job.start()
    job.waitForFinished()
    pixel = settings.mapToPixel().transform(moved(point, settings.destinationCrs()))
    return job.renderedImage().pixelColor(int(pixel.x()), int(pixel.y())).getRgb()[:3]


def colours_printed(layout, page, *points):
    """Export the layout to the file ``page``, and give its colour at each place."""
    settings = QgsLayoutExporter.ImageExportSettings()
    settings.dpi = _DPI
    assert QgsLayoutExporter(layout).exportToImage(page, settings) == QgsLayoutExporter.Success
    frame, image, colours = layout.itemById("map"), QImage(page), []
    for point in points:
        place = moved(point, frame.crs())
        spot = frame.mapToScene(frame.mapToItemCoords(QPointF(place.x(), place.y())))
        colours.append(image.pixelColor((spot * (_DPI / 25.4)).toPoint()).getRgb()[:3])
    return colours
