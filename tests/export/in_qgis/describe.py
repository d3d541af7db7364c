"""What QGIS makes of a project or a raster.

describe.py SOURCE LON LAT [PAGE.png [RASTER]]

The layout is exported to PAGE.png, after RASTER is ticked in place of the one that shows.
"""

from common import click, colours_printed, moved, opened, run
from qgis.analysis import QgsRasterCalculatorEntry
from qgis.core import QgsDistanceArea, QgsExpression, QgsRaster, QgsRasterLayer

TEHRAN, MASHHAD = (51.389, 35.689), (59.606, 36.297)


def describe(layer, node, point):
    about = {"name": layer.name(), "valid": layer.isValid(), "crs": layer.crs().authid()}
    about |= {"source": layer.source(), "renderer": layer.renderer().type()}
    if node:
        about |= {"group": node.parent().name(), "visible": node.isVisible()}
    if not isinstance(layer, QgsRasterLayer):
        return about | {"features": layer.featureCount(), "labelled": layer.labelsEnabled()}
    provider = layer.dataProvider()
    found = provider.identify(moved(point, layer.crs()), QgsRaster.IdentifyFormatValue)
    value = found.results().get(1)
    about |= {"nodata": provider.sourceNoDataValue(1), "value": value or None}
    about["legend"] = [label for label, _ in layer.renderer().legendSymbologyItems()]
    if value and about["renderer"] == "singlebandpseudocolor":
        about["colour"] = layer.renderer().shader().shade(value)[1:4]
    return about


def measure(project):
    """As the measuring tools do: in the project's CRS, on its ellipsoid, in its units."""
    ruler = QgsDistanceArea()
    ruler.setEllipsoid(project.ellipsoid())
    ruler.setSourceCrs(project.crs(), project.transformContext())
    length = ruler.measureLine(*(moved(town, project.crs()) for town in (TEHRAN, MASHHAD)))
    length = ruler.convertLengthMeasurement(length, project.distanceUnits())
    provinces = project.mapLayer("vector_provinces_tilt_atlas")
    ruler.setSourceCrs(provinces.crs(), project.transformContext())
    area = sum(ruler.measureArea(feature.geometry()) for feature in provinces.getFeatures())
    return {"length": length, "area": ruler.convertAreaMeasurement(area, project.areaUnits())}


def print_layout(project, point, page, raster=None):
    if raster:
        click(project.layerTreeRoot().findLayer(f"tilt_atlas_{raster}"))
    (layout,) = (one for one in project.layoutManager().printLayouts() if not one.atlas().enabled())
    (colour,) = colours_printed(layout, page, point)
    bar, legend = map(layout.itemById, ["scale bar", "legend"])
    size, model = layout.pageCollection().page(0).pageSize(), legend.model()
    entries = [e for n in model.rootGroup().findLayers() for e in model.layerLegendNodes(n)]
    return {
        "texts": {n: layout.itemById(n).currentText() for n in ("title", "subtitle", "credits")},
        "legend": [entry.data(0) for entry in entries],
        "legend_ends": legend.sceneBoundingRect().getCoords()[2:],
        "credits_top": layout.itemById("credits").pos().y(),
        "page": [size.width(), size.height()],
        "segment": bar.unitsPerSegment(),
        "colour": colour,
    }


def inspect(source, lon, lat, *printing):
    point = float(lon), float(lat)
    if not source.endswith(".qgz"):
        return describe(QgsRasterLayer(source, "raster"), None, point)
    project = opened(source)
    nodes = [n for n in project.layerTreeRoot().findLayers() if not n.layerId().endswith(".slider")]
    layers = [describe(node.layer(), node, point) for node in nodes]
    label = project.readEntry("CopyrightLabel", "/Label")[0]
    return {
        "rasters": [layer for layer in layers if "nodata" in layer],
        "vectors": {layer["name"]: layer for layer in layers if "nodata" not in layer},
        "crs": project.crs().toProj(),
        # The call by which QGIS's window draws its copyright label.
        "credits": QgsExpression.replaceExpressionText(label, project.createExpressionContext()),
        "title": project.title(),
        "calculator": [entry.ref for entry in QgsRasterCalculatorEntry.rasterEntries()],
        **measure(project),
        "layout": print_layout(project, point, *printing) if printing else None,
    }


run(inspect)
