"""Which layers the QGIS project has, and how each is named and drawn."""

from collections import Counter
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pyogrio

from atlas.cartography.colours import COLOUR, POLAR_NIGHT, Legend, Stop
from atlas.cartography.geography import Geography, base_layers_of
from atlas.distance import distance_km
from atlas.export.geopackage import MARKED
from atlas.export.product import Product
from atlas.export.qgis import styles
from atlas.export.qgis.styles import (
    INK,
    WHITE,
    Labels,
    Symbol,
    area,
    marker,
)
from atlas.export.relief import LEVEL_SHADE, RELIEF_FILE
from atlas.places.region import Shape
from atlas.places.world import KM_PER_DEGREE
from atlas.rasters.grid import WGS84
from atlas.results.quantities import main_tilt
from atlas.terrain.gaps import Cover

_MOST_NAMED_PLACES = 40
_TOWN_SPACING = 0.06  # of the main land's diagonal
# A veil that is clear on level ground, which so keeps the legend's colour. A blend mode would turn
# the layout's PDF into one picture.
_SHADES = {1: "#73000000", LEVEL_SHADE: "#00000000", LEVEL_SHADE + 1: "#00ffffff", 255: "#26ffffff"}


@dataclass(frozen=True)
class RasterLayer:
    key: str
    name: str
    legend: Legend
    caption: str
    is_shown: bool

    @property
    def source(self) -> str:
        return f"./geotiff/{self.key}.tif"


@dataclass(frozen=True)
class ReliefLayer:
    """One band of a terrain atlas's relief, which lies over its rasters."""

    key: str
    legend: Legend
    band: int
    source = f"./{RELIEF_FILE}"
    is_shown = True

    @property
    def name(self) -> str:
        return self.legend.name


@dataclass(frozen=True)
class VectorLayer:
    key: str
    name: str
    source: str
    symbol: Symbol | None
    labels: Labels | None = None
    is_shown: bool = True
    crs: str = WGS84


MapLayer = RasterLayer | ReliefLayer | VectorLayer


def raster_layers(product: Product) -> list[RasterLayer]:
    """Names stand alone, since the raster calculator and other lists show no groups."""
    captions, legends = product.captions, product.legends
    names = {
        key: ": ".join(filter(None, [legend.group, captions.when(layer.attrs, "comma")]))
        for (key, legend), layer in zip(legends.items(), product.dataset.values(), strict=True)
    }
    uses = Counter(names.values())  # a plane turned east reads like one turned west
    yearly = f"{main_tilt(product.dataset)}_annual"
    first = yearly if yearly in legends else next(iter(legends))
    return [
        RasterLayer(
            key,
            name if uses[name] == 1 else f"{name} ({key})",
            legends[key],
            captions.scale_label(product.dataset[key].attrs) * (not legends[key].has_classes),
            key == first,
        )
        for key, name in names.items()
    ]


def relief_layers(product: Product) -> list[ReliefLayer]:
    """The sea and the voids if there are any, then the hillshade; none without terrain."""
    if not product.ground:
        return []
    say, terrain = product.captions.say, product.manifest["terrain"]
    gaps = [Stop(Cover.SEA.value, COLOUR.sea, say("qgis.sea"))] * bool(terrain["sea_cells"])
    gaps += [Stop(Cover.VOID.value, INK, say("legend.void"))] * bool(terrain["void_cells"])
    shades = [Stop(value, colour, "") for value, colour in _SHADES.items()]
    layers = [
        ReliefLayer("cover", Legend("", say.join(gap.label for gap in gaps), gaps, True, []), 2),
        ReliefLayer("hillshade", Legend("", say("legend.hillshade"), shades, False, []), 1),
    ]
    return [layer for layer in layers if layer.legend.stops]


class VectorLayers(NamedTuple):
    """The base map lies over the rasters, to hide the corners of the cells that jut out.

    Under terrain it is far coarser than the cells, so it is not ticked.
    """

    places: list[VectorLayer]
    base_map: list[VectorLayer]
    ground: VectorLayer


def vector_layers(product: Product) -> VectorLayers:
    say, geography = product.captions.say, product.geography
    points = [station.shape for station in geography.stations]
    inside = [point for point in points if geography.region.outline.intersects(point)]
    is_few = len(inside) <= _MOST_NAMED_PLACES
    ranks = ", ".join(map(str, _towns_with_room(geography, inside if is_few else [])))
    sources = {key: key for key in (*base_layers_of(geography), "provinces")}
    sources |= {"land": "provinces", "polar_night": "provinces"}
    sources |= {"stations": "stations"} if points else {}
    sources |= {"towns": f'towns|subset="rank" IN ({ranks or -1})'} if geography.towns else {}

    def vector(key: str, symbol: Symbol | None, labels: Labels | None = None) -> list[VectorLayer]:
        if key not in sources:
            return []
        name = say.entry(f"qgis.{key}") or say(f"legend.{key}")
        if key == "provinces" and geography.region.is_of_countries:
            name = say("legend.countries")
        if key == "provinces" and product.ground and not product.ground.outline:
            name = say("legend.cut")
        return [VectorLayer(key, name, f"./atlas.gpkg|layername={sources[key]}", symbol, labels)]

    beside, within = Labels(styles.BESIDE_POINT, INK), Labels(styles.WITHIN_AREA, "#6b675f")
    places = [
        *vector("stations", marker("diamond", WHITE, INK, 2), beside if is_few else None),
        *vector("towns", marker("circle", INK, WHITE, 1.5), beside),
        *vector("provinces", area(None, INK, 0.15)),
    ]
    base_map = [
        *vector("sea_names", None, Labels(styles.OVER_POINT, COLOUR.sea_name, 9)),
        *vector("lakes", area(COLOUR.sea, COLOUR.border, 0.1)),
        *vector("neighbours", area(COLOUR.land, COLOUR.border, 0.1), within),
        *vector("countries", area(COLOUR.land, COLOUR.border), within),
        *vector("sea", area(COLOUR.sea)),
    ]
    if product.ground:
        base_map = [replace(layer, is_shown=False) for layer in base_map]
        if MARKED in pyogrio.list_layers(product.path("atlas.gpkg"))[:, 0]:
            name, source = say("legend.near_edge"), f"./atlas.gpkg|layername={MARKED}"
            places.append(VectorLayer(MARKED, name, source, styles.hatch(), crs=product.grid.crs))
    # Inside the region, only polar night leaves a cell empty.
    has_night = len({layer.attrs["valid_cells"] for layer in product.dataset.values()}) > 1
    key, colour = ("polar_night", POLAR_NIGHT) if has_night else ("land", COLOUR.land)
    return VectorLayers(places, base_map, *vector(key, area(colour)))


def _towns_with_room(geography: Geography, named: list[Shape]) -> list[int]:
    """The ranks of the main towns that keep their distance from each other and from ``named``."""
    west, south, east, north = geography.territories[0].bounds
    across = float(distance_km(south, west, north, east))
    if geography.region.is_global:  # its corners may lie side by side
        across = (east - west) * KM_PER_DEGREE
    spacing = _TOWN_SPACING * across
    taken, ranks = [(point.y, point.x) for point in named], []
    for town in geography.towns:
        if len(taken) >= _MOST_NAMED_PLACES:
            break
        if np.all(distance_km(town.lat, town.lon, *np.reshape(taken, (-1, 2)).T) > spacing):
            taken.append((town.lat, town.lon))
            ranks.append(town.rank)
    return ranks


def identity(layer: MapLayer) -> dict[str, str]:
    is_raster = not isinstance(layer, VectorLayer)
    other = f"{'relief' if is_raster else 'vector'}_{layer.key}_tilt_atlas"
    return {
        # The layout's title finds the atlas's own rasters by this prefix.
        "id": f"tilt_atlas_{layer.key}" if isinstance(layer, RasterLayer) else other,
        "name": layer.name,
        "source": layer.source,
        "providerKey": "gdal" if is_raster else "ogr",
    }
