"""Readable names for the GeoPackage's fields, which QGIS shows in tables and forms."""

from collections.abc import Iterable
from xml.etree.ElementTree import Element

from atlas.export.product import Product
from atlas.export.qgis.layers import standalone_names
from atlas.export.qgis.styles import add
from atlas.results.layers import attributes_of, every_layer
from atlas.text.captions import Captions

STATISTICS = ("mean", "min", "max")


def field_aliases(product: Product) -> dict[str, str]:
    """An alias for each field that a table of the atlas may have, in the maps' language."""
    # Fields are in MJ, whatever unit the maps show.
    captions = Captions(product.manifest, product.config.maps.language)
    say, plan = captions.say, product.plan
    # The stations have results for layers that are not mapped too.
    layers = {
        layer.name: attributes_of(layer, plan.calendar)
        for layer in every_layer(plan, with_errors=False, with_south=True)
    } | product.manifest["layers"]
    aliases = dict(say.entry("field"))
    for key, name in standalone_names(layers, captions).items():
        unit = captions.unit(layers[key])
        in_unit = f" ({unit})" if unit else ""
        aliases[key] = name + in_unit
        for statistic in STATISTICS:
            aliases[f"{key}_{statistic}"] = say.join([name, say(f"qgis.{statistic}")]) + in_unit
    return aliases


def add_aliases(layer: Element, fields: Iterable[str], aliases: dict[str, str]) -> None:
    listing = add(layer, "aliases")
    for index, field in enumerate(fields):
        add(listing, "alias", field=field, index=index, name=aliases.get(field, ""))
