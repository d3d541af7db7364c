"""Which layers the project has, from the top down, and what each is called."""

from collections import Counter
from dataclasses import dataclass

from atlas.export.base_layers import base_layers_of
from atlas.export.colours import COLOUR, POLAR_NIGHT
from atlas.export.legend import Legend
from atlas.export.product import Product
from atlas.export.qgis import styles
from atlas.export.qgis.styles import INK, WHITE, Labels, Symbol, area, marker

_MOST_NAMED_PLACES = 40


@dataclass(frozen=True)
class Raster:
    key: str
    name: str
    legend: Legend
    caption: str
    is_shown: bool

    @property
    def source(self) -> str:
        return f"./geotiff/{self.key}.tif"


@dataclass(frozen=True)
class Vector:
    key: str
    name: str
    source: str
    symbol: Symbol | None
    labels: Labels | None = None
    is_shown: bool = True
    is_in_legend: bool = False


def rasters_of(product: Product) -> list[Raster]:
    """Names stand alone, since the raster calculator and other lists show no groups."""
    captions, legends = product.captions, product.legends
    names = {
        key: ": ".join(filter(None, [legend.group, captions.when(layer.attrs, "comma")]))
        for (key, legend), layer in zip(legends.items(), product.dataset.values(), strict=True)
    }
    uses = Counter(names.values())  # a plane turned east reads like one turned west
    first = "tilt_annual" if "tilt_annual" in legends else next(iter(legends))
    return [
        Raster(
            key,
            name if uses[name] == 1 else f"{name} ({key})",
            legends[key],
            captions.scale_label(product.dataset[key].attrs) * (not legends[key].has_classes),
            key == first,
        )
        for key, name in names.items()
    ]


def vectors_of(product: Product) -> tuple[list[Vector], list[Vector]]:
    """Those above the rasters, and the base map beneath them."""
    say, count = product.captions.say, len(product.stations)
    names_stations = 0 < count <= _MOST_NAMED_PLACES
    beside, within = Labels(styles.BESIDE_POINT, INK), Labels(styles.WITHIN_AREA, "#6b675f")
    tables = {"provinces", *base_layers_of(product.geography), *(["stations"] if count else [])}

    def vector(
        key: str, symbol: Symbol | None, labels: Labels | None = None, **more: bool
    ) -> Vector:
        name = say.entry(f"qgis.{key}") or say(f"legend.{key}")
        table = "provinces" if key in ("land", "polar_night") else key
        only = f'|subset="rank" < {_MOST_NAMED_PLACES}' if key == "towns" else ""
        source = f"./atlas.gpkg|layername={table}{only}" if table in tables else ""
        return Vector(key, name, source, symbol, labels, **more)

    diamond, dot = marker("diamond", WHITE, INK, 2), marker("circle", INK, WHITE, 1.5)
    above = [
        vector("stations", diamond, beside if names_stations else None, is_in_legend=True),
        vector("towns", dot, beside, is_shown=not names_stations, is_in_legend=True),
        vector("provinces", area(None, INK, 0.15), is_in_legend=True),
        vector("lakes", area(COLOUR.sea, COLOUR.border, 0.1)),
    ]
    # Inside the region, only polar night leaves a cell empty.
    has_night = len({layer.attrs["valid_cells"] for layer in product.dataset.values()}) > 1
    beneath = [
        vector("sea_names", None, Labels(styles.OVER_POINT, COLOUR.sea_name, 9)),
        vector("polar_night", area(POLAR_NIGHT), is_in_legend=True)
        if has_night
        else vector("land", area(COLOUR.land)),
        vector("neighbours", area(COLOUR.land, COLOUR.border, 0.1), within),
        vector("countries", area(COLOUR.land, COLOUR.border), within),
        vector("sea", area(COLOUR.sea)),
    ]
    return [v for v in above if v.source], [v for v in beneath if v.source]
