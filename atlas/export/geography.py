"""What a map shows besides its layer. A build stores it, so that maps can be redrawn anywhere."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import shapely
import shapely.affinity
from shapely.geometry import mapping
from shapely.geometry import shape as as_shape

from atlas.errors import AtlasError
from atlas.resources import WORLD, is_shipped
from atlas.spatial.region import Province, Region, Shape, read_features
from atlas.strings import tidy

GEOGRAPHY_FILE = "support/basemap.geojson"
_CONTEXT_KINDS = ("country", "lake", "sea_label")


class Feature(NamedTuple):
    """``kind`` is country, lake, sea_label, province, or a station's source."""

    kind: str
    name: str
    name_fa: str
    shape: Shape


@dataclass(frozen=True)
class Geography:
    region: Region
    context: list[Feature]
    stations: list[Feature]

    def to_geojson(self) -> str:
        groups = {
            "region": [
                Feature("province", p.name, p.name_fa, p.shape) for p in self.region.provinces
            ],
            "context": self.context,
            "stations": self.stations,
        }
        features = [
            {
                "type": "Feature",
                "properties": {
                    "group": group,
                    "kind": f.kind,
                    "name": f.name,
                    "name_fa": f.name_fa,
                },
                "geometry": mapping(f.shape),
            }
            for group, members in groups.items()
            for f in members
        ]
        document = {"type": "FeatureCollection", "features": features}
        return json.dumps(document, ensure_ascii=False, separators=(",", ":"))


def stored_geography(folder: Path, region: dict[str, Any]) -> Geography:
    groups: dict[str, list[Feature]] = {"region": [], "context": [], "stations": []}
    try:
        for feature in json.loads((folder / GEOGRAPHY_FILE).read_text("utf-8"))["features"]:
            about = feature["properties"]
            names = about["kind"], about["name"], about["name_fa"]
            groups[about["group"]].append(Feature(*names, as_shape(feature["geometry"])))
    except (OSError, ValueError, KeyError) as error:
        raise AtlasError(
            f"{folder / GEOGRAPHY_FILE}: missing or damaged; build again ({error})"
        ) from None
    provinces = [Province(*feature[1:]) for feature in groups["region"]]
    return Geography(
        Region(region["name"], region["name_fa"], provinces), groups["context"], groups["stations"]
    )


def read_context(path: Path | None, region: Region) -> list[Feature]:
    """The surroundings. Where a shipped file does not reach, the world's countries serve."""
    west, south, east, north = region.bounds
    frame = read_features(path) if path else None
    if path and frame is not None and is_shipped(path):
        margin = 0.05 * (east - west)
        needed = shapely.box(west - margin, south - margin, east + margin, north + margin)
        frame = frame if shapely.box(*frame.total_bounds).contains(needed) else None
    if frame is None:
        frame = read_features(WORLD)
    reach = 0.7 * max(east - west, north - south)
    window = shapely.box(
        west - reach, max(south - reach, -80), east + reach, min(north + reach, 84)
    )
    window &= shapely.box(region.centre[0] - 179, -90, region.centre[0] + 179, 90)
    features = []
    for row in frame.fillna(
        {name: "" for name in frame.columns if name.startswith("name")}
    ).to_dict("records"):
        kind, whole = row.get("kind", "country"), shapely.make_valid(row["geometry"])
        turns = [shapely.affinity.translate(whole, turn) & window for turn in (-360, 0, 360)]
        if kind in _CONTEXT_KINDS and not (seen := shapely.union_all(turns)).is_empty:
            name, name_fa = row.get("name_en") or row.get("name", ""), row.get("name_fa", "")
            features.append(Feature(kind, tidy(str(name)), tidy(str(name_fa)), seen))
    return features
