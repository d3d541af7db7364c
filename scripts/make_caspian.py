"""Writes geodata/caspian.tif: how open each place is to the Caspian's moist air.

The value is 1 at the shore. Along the easiest path inland it falls by a factor e for every
200 km travelled and every 1000 m climbed, so it fades slowly over plains and ends at the Alborz
crest. The two scales are round estimates, not fitted to the stations.
"""

import geopandas
import numpy as np
import rasterio
import shapely
from rasterio.enums import Resampling
from rasterio.features import rasterize
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

from atlas.resources import ROOT

DISTANCE_SCALE_KM = 200
CLIMB_SCALE_M = 1000
KM_PER_DEGREE = 111.2
GEODATA = ROOT / "geodata"


def exposure(height, transform, sea):
    index = np.arange(height.size).reshape(height.shape)
    rows, columns = np.indices(height.shape)
    cos_lat = np.cos(np.radians(transform.f + transform.e * (rows + 0.5)))
    edges = []
    for down in range(-2, 3):
        for right in range(-2, 3):
            if np.gcd(down, right) != 1:  # sixteen directions keep the spread nearly round
                continue
            inside = (rows + down >= 0) & (rows + down < height.shape[0])
            inside &= (columns + right >= 0) & (columns + right < height.shape[1])
            to = rows[inside] + down, columns[inside] + right
            km = KM_PER_DEGREE * transform.a * np.hypot(down, right * cos_lat[inside])
            climb = np.maximum(height[to] - height[inside], 0)
            edges.append((km / DISTANCE_SCALE_KM + climb / CLIMB_SCALE_M, index[inside], index[to]))
    cost, start, end = map(np.concatenate, zip(*edges, strict=True))
    graph = coo_array((cost, (start, end)), shape=(height.size, height.size)).tocsr()
    return np.exp(-dijkstra(graph, indices=index[sea], min_only=True)).reshape(height.shape)


def sea_named(name, shape, transform):
    context = geopandas.read_file(GEODATA / "context.geojson")
    label = context[context.name_en == name].geometry.item()
    waters = shapely.get_parts(context[context.kind == "water"].geometry.item())
    sea = next(water for water in waters if water.contains(label))
    return rasterize([sea], shape, transform=transform).astype(bool)


def main():
    with rasterio.open(GEODATA / "elevation.tif") as source:
        shape = source.height // 2, source.width // 2
        height = source.read(1, out_shape=shape, resampling=Resampling.average).astype(float)
        transform = source.transform @ source.transform.scale(2)
    values = exposure(height, transform, sea_named("Caspian Sea", shape, transform))
    layout = {"height": shape[0], "width": shape[1], "count": 1, "transform": transform}
    storage = {"dtype": "int16", "compress": "deflate", "predictor": 2}
    with rasterio.open(GEODATA / "caspian.tif", "w", crs="EPSG:4326", **layout, **storage) as out:
        out.write(np.round(1000 * values).astype("int16"), 1)
        out.scales = [0.001]


if __name__ == "__main__":
    main()
