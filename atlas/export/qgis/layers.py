"""Which layers the QGIS project has, and how each is named and drawn."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import compress
from typing import NamedTuple

import numpy as np
import pyogrio
import shapely

from atlas.cartography.colours import (
    COLOUR,
    POLAR_NIGHT,
    Legend,
    Stop,
    legend_of,
    with_shared_range,
)
from atlas.cartography.geography import Geography, MappedTown, base_layers_of
from atlas.distance import distance_km
from atlas.export.geopackage import MARKED
from atlas.export.product import Product
from atlas.export.qgis import styles
from atlas.export.qgis.expressions import RASTER_PREFIX, SLIDER_SUFFIX
from atlas.export.qgis.styles import INK, WHITE, Labels, Symbol, area, marker
from atlas.export.relief import LEVEL_SHADE, RELIEF_FILE
from atlas.places.region import Shape
from atlas.places.world import KM_PER_DEGREE
from atlas.rasters.grid import WGS84
from atlas.results.layers import monthly_series
from atlas.results.quantities import main_tilt
from atlas.terrain.gaps import Cover
from atlas.text.captions import Attributes, Captions

_MOST_NAMED_PLACES = 40
_TOWN_SPACING = 0.06  # of the diagonal of the main land, or of a printed province
_MOST_NAMED_IN_PROVINCE = 15
_TOWN, _BESIDE = marker("circle", INK, WHITE, 1.5), Labels(styles.BESIDE_POINT, INK)
# Nearly the colour of foreign land: under a white veil, blue values would pass for water.
_OTHER_PROVINCES = "#e0" + COLOUR.land[1:]
# A veil that is clear on level ground, which so keeps the legend's colour. A blend mode would turn
# the layout's PDF into one picture.
_SHADES = {1: "#73000000", LEVEL_SHADE: "#00000000", LEVEL_SHADE + 1: "#00ffffff", 255: "#26ffffff"}


@dataclass(frozen=True)
class RasterLayer:
    """One of the atlas's GeoTIFFs. Only a layer of the time slider has a ``slider_month``."""

    key: str
    name: str
    legend: Legend
    caption: str
    is_shown: bool
    slider_month: int | None = None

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
    """A table of the GeoPackage. ``subset`` picks its rows, and ``rule`` those to draw."""

    key: str
    name: str
    table: str
    symbol: Symbol | None
    labels: Labels | None = None
    is_shown: bool = True
    crs: str = WGS84
    subset: str = ""
    rule: str = ""

    @property
    def source(self) -> str:
        subset = f"|subset={self.subset}" if self.subset else ""
        return f"./atlas.gpkg|layername={self.table}{subset}"


MapLayer = RasterLayer | ReliefLayer | VectorLayer


def standalone_names(layers: Mapping[str, Attributes], captions: Captions) -> dict[str, str]:
    """Each layer's full name, with its quantity, since the raster calculator shows no groups."""
    names = {
        key: ": ".join(filter(None, [captions.series(layer), captions.when(layer, "comma")]))
        for key, layer in layers.items()
    }
    return _told_apart(names)


def _told_apart(names: dict[str, str]) -> dict[str, str]:
    uses = Counter(names.values())  # a plane turned east reads like one turned west
    return {key: name if uses[name] == 1 else f"{name} ({key})" for key, name in names.items()}


def raster_layers(product: Product) -> list[RasterLayer]:
    """The atlas's layers, each under the colours of its own map."""
    captions, legends, layers = product.captions, product.legends, product.manifest["layers"]
    yearly = f"{main_tilt(product.dataset)}_annual"
    first = yearly if yearly in legends else next(iter(legends))
    return [
        RasterLayer(
            key,
            name,
            legends[key],
            "" if legends[key].has_classes else captions.scale_label(layers[key]),
            is_shown=key == first,
        )
        for key, name in standalone_names(layers, captions).items()
    ]


def slider_layers(product: Product, rasters: list[RasterLayer]) -> list[list[RasterLayer]]:
    """The twelve months of each series once more, under one colour scale, for the time slider."""
    say, layers = product.captions.say, product.manifest["layers"]
    by_key, series = {raster.key: raster for raster in rasters}, monthly_series(product.dataset)
    titles = _told_apart({name: by_key[keys[0]].legend.group for name, keys in series.items()})
    sliders = []
    for name, keys in series.items():
        legend = legend_of(with_shared_range([layers[key] for key in keys]), product.captions)
        legend = replace(legend, group=say("qgis.slider", series=titles[name]))
        sliders.append(
            [
                replace(
                    by_key[key],
                    name=say("qgis.on_slider", layer=by_key[key].name),
                    legend=legend,
                    is_shown=True,
                    slider_month=month,
                )
                for month, key in enumerate(keys, 1)
            ]
        )
    return sliders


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

    Under terrain it is far coarser than the cells, so it is not ticked. ``page_towns`` and ``veil``
    draw only in the layout that has a page for each province; a lone province has neither.
    """

    places: list[VectorLayer]
    page_towns: list[VectorLayer]
    base_map: list[VectorLayer]
    veil: list[VectorLayer]
    ground: VectorLayer

    @property
    def all(self) -> list[VectorLayer]:
        return [*self.places, *self.page_towns, *self.base_map, *self.veil, self.ground]


def vector_layers(product: Product) -> VectorLayers:
    say, geography = product.captions.say, product.geography
    points = [station.shape for station in geography.stations]
    inside = [point for point in points if geography.region.outline.intersects(point)]
    is_few = len(inside) <= _MOST_NAMED_PLACES
    named, main = inside if is_few else [], geography.territories[0]
    across = _diagonal_km(main.bounds)
    if geography.region.is_global:  # its corners may lie side by side
        across = (main.bounds[2] - main.bounds[0]) * KM_PER_DEGREE
    towns = _towns_with_room(geography.towns, named, _TOWN_SPACING * across, _MOST_NAMED_PLACES)
    tables = {key: key for key in (*base_layers_of(geography), "provinces")}
    tables |= {"land": "provinces", "polar_night": "provinces"}
    tables |= {"stations": "stations"} if points else {}

    def vector(key: str, symbol: Symbol | None, labels: Labels | None = None) -> list[VectorLayer]:
        if key not in tables:
            return []
        name = say.entry(f"qgis.{key}") or say(f"legend.{key}")
        if key == "provinces" and geography.region.is_of_countries:
            name = say("legend.countries")
        if key == "provinces" and product.ground and not product.ground.outline:
            name = say("legend.cut")
        subset = _subset_of(towns) if key == "towns" else ""
        return [VectorLayer(key, name, tables[key], symbol, labels, subset=subset)]

    within = Labels(styles.WITHIN_AREA, "#6b675f")
    places = [
        *vector("stations", marker("diamond", WHITE, INK, 2), _BESIDE if is_few else None),
        *vector("towns", _TOWN, _BESIDE),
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
            name = say("legend.near_edge")
            places.append(VectorLayer(MARKED, name, MARKED, styles.hatch(), crs=product.grid.crs))
    # Inside the region, only polar night leaves a cell empty.
    has_night = len({layer.attrs["valid_cells"] for layer in product.dataset.values()}) > 1
    key, colour = ("polar_night", POLAR_NIGHT) if has_night else ("land", COLOUR.land)
    named += [shapely.Point(town.lon, town.lat) for town in towns]
    page_towns, veil = _layers_for_pages(product, named)
    return VectorLayers(places, page_towns, base_map, veil, *vector(key, area(colour)))


def _layers_for_pages(
    product: Product, named: list[Shape]
) -> tuple[list[VectorLayer], list[VectorLayer]]:
    """More towns in the printed province, and a veil over the other provinces.

    Both draw only while a province's page is printed: elsewhere QGIS has no current province.
    """
    say, geography = product.captions.say, product.geography
    if len(geography.region.provinces) < 2:
        return [], []
    towns = VectorLayer(
        "page_towns",
        say("qgis.page_towns"),
        "towns",
        _TOWN,
        _BESIDE,
        subset=_subset_of(_towns_for_pages(geography, named)),
        rule="intersects($geometry, @atlas_geometry)",
    )
    cover, others = area(_OTHER_PROVINCES), "$id != @atlas_featureid"
    veil = VectorLayer("page_veil", say("qgis.page_veil"), "provinces", cover, rule=others)
    return [towns] if geography.towns else [], [veil]


def _towns_for_pages(geography: Geography, named: list[Shape]) -> list[MappedTown]:
    """The towns that have room on their province's page, beside the points already ``named``."""
    lon, lat = np.reshape([(town.lon, town.lat) for town in geography.towns], (-1, 2)).T
    towns = []
    for province in geography.region.provinces:
        within = compress(geography.towns, shapely.contains_xy(province.shape, lon, lat))
        near = [point for point in named if province.shape.intersects(point)]
        spacing = _TOWN_SPACING * _diagonal_km(province.shape.bounds)
        towns += _towns_with_room(list(within), near, spacing, _MOST_NAMED_IN_PROVINCE)
    return towns


def _diagonal_km(bounds: Sequence[float]) -> float:
    west, south, east, north = bounds
    return float(distance_km(south, west, north, east))


def _towns_with_room(
    towns: list[MappedTown], named: list[Shape], spacing_km: float, most: int
) -> list[MappedTown]:
    """The first towns that keep their distance from each other and from the ``named`` points."""
    taken, kept = [(point.y, point.x) for point in named], []
    for town in towns:
        if len(taken) >= most:
            break
        if np.all(distance_km(town.lat, town.lon, *np.reshape(taken, (-1, 2)).T) > spacing_km):
            taken.append((town.lat, town.lon))
            kept.append(town)
    return kept


def _subset_of(towns: list[MappedTown]) -> str:
    return f'"rank" IN ({", ".join(str(town.rank) for town in towns) or -1})'


def identity(layer: MapLayer) -> dict[str, str]:
    """The id, name, source and provider by which the project's parts refer to a layer."""
    is_raster = not isinstance(layer, VectorLayer)
    own = f"{'relief' if is_raster else 'vector'}_{layer.key}_tilt_atlas"
    if isinstance(layer, RasterLayer):
        own = RASTER_PREFIX + layer.key + (SLIDER_SUFFIX if layer.slider_month else "")
    return {
        "id": own,
        "name": layer.name,
        "source": layer.source,
        "providerKey": "gdal" if is_raster else "ogr",
    }
