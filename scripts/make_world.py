"""Writes geodata/world.geojson from Natural Earth's 1:50m countries.

npm pack world-atlas@2.0.2 && tar xf world-atlas-2.0.2.tgz
python scripts/make_world.py package/countries-50m.json
"""

import json
import sys

import geopandas
import numpy as np
import shapely
from shapely.affinity import translate

from atlas.resources import WORLD


def planar(polygon):
    """The source's rings run across the 180th meridian; cut them there."""

    def unwrapped(ring):
        lon, lat = np.array(ring.coords).T
        return np.column_stack([np.unwrap(lon, period=360), lat])

    whole = shapely.Polygon(unwrapped(polygon.exterior), [unwrapped(r) for r in polygon.interiors])
    whole = shapely.make_valid(whole, method="structure", keep_collapsed=False)
    globe = shapely.box(-180, -90, 180, 90)
    return [translate(whole, shift).intersection(globe) for shift in (-360, 0, 360)]


def main(source):
    lines = []
    for country in geopandas.read_file(source, layer="countries").itertuples():
        if country.name == "Antarctica":
            continue
        pieces = [piece for part in shapely.get_parts(country.geometry) for piece in planar(part)]
        land = shapely.set_precision(shapely.union_all([p for p in pieces if p.area]), 0.001)
        feature = {
            "type": "Feature",
            "properties": {"kind": "country", "name_en": country.name},
            "geometry": land.__geo_interface__,
        }
        lines.append(json.dumps(feature, separators=(",", ":"), ensure_ascii=False))
    head = '{"type":"FeatureCollection","attribution":"Natural Earth","features":[\n'
    WORLD.write_text(head + ",\n".join(lines) + "\n]}\n", encoding="utf-8")


if __name__ == "__main__":
    main(sys.argv[1])
