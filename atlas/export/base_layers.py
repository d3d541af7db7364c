"""The base map as plain layers, for the outputs that leave the drawing to another program."""

import shapely

from atlas.export.geography import Feature, Geography


def base_layers(geography: Geography) -> dict[str, list[Feature]]:
    """``countries`` and ``lakes`` as areas, ``seas`` as points for their names; none is empty.

    The region's own country keeps its land but loses its name, which would lie across the data.
    """
    outline = geography.region.outline
    layers: dict[str, list[Feature]] = {"countries": [], "lakes": [], "seas": []}
    for feature in geography.context:
        if feature.kind == "sea_label":
            layers["seas"].append(feature._replace(shape=feature.shape.representative_point()))
            continue
        parts = shapely.get_parts(shapely.get_parts(feature.shape))
        area = shapely.MultiPolygon([part for part in parts if part.area])
        if area.is_empty or feature.kind not in ("country", "lake"):
            continue
        if feature.kind == "country" and _is_home(area, outline):
            feature = feature._replace(name="", name_fa="")
        layers["lakes" if feature.kind == "lake" else "countries"].append(
            feature._replace(shape=area)
        )
    return {name: features for name, features in layers.items() if features}


def _is_home(country: shapely.MultiPolygon, outline: shapely.Geometry) -> bool:
    return outline.intersects(country) and (outline & country).area > 0.5 * min(
        outline.area, country.area
    )
