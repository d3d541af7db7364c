"""Run by QGIS's own Python: what QGIS makes of a project or raster, as JSON.

qgis_inspect.py SOURCE LON LAT
"""

import json
import sys


def describe(layer, node, point):
    from qgis.core import QgsRaster, QgsRasterLayer

    about = {"name": layer.name(), "valid": layer.isValid(), "crs": layer.crs().authid()}
    about |= {"source": layer.source(), "renderer": layer.renderer().type()}
    if node:
        about |= {"group": node.parent().name(), "visible": node.isVisible()}
    if not isinstance(layer, QgsRasterLayer):
        return about | {"features": layer.featureCount(), "labelled": layer.labelsEnabled()}
    provider = layer.dataProvider()
    value = provider.identify(point, QgsRaster.IdentifyFormatValue).results().get(1)
    about |= {"nodata": provider.sourceNoDataValue(1), "value": value or None}
    about["legend"] = [label for label, _ in layer.renderer().legendSymbologyItems()]
    if value and about["renderer"] == "singlebandpseudocolor":
        about["colour"] = layer.renderer().shader().shade(value)[1:4]
    return about


def inspect(source, lon, lat):
    from qgis.core import QgsPointXY, QgsProject, QgsRasterLayer

    point = QgsPointXY(float(lon), float(lat))
    if not source.endswith(".qgz"):
        return [describe(QgsRasterLayer(source, "raster"), None, point)]
    project = QgsProject.instance()
    project.read(source)
    layers = [describe(node.layer(), node, point) for node in project.layerTreeRoot().findLayers()]
    project.clear()
    return layers


if __name__ == "__main__":
    from qgis.core import QgsApplication

    application = QgsApplication([], False)
    application.initQgis()
    print(json.dumps(inspect(*sys.argv[1:])))
    application.exitQgis()
