"""What manifest.json says of a build. Captions read from it, at build time and after."""

from dataclasses import asdict
from typing import Any

import xarray

from atlas import __version__
from atlas.evaluation import scoring
from atlas.export.folder import sha256
from atlas.resources import WORLD, is_shipped, portable
from atlas.results.recipe import Recipe
from atlas.strings import Record
from atlas.text.captions import Captions


def describe(recipe: Recipe) -> dict[str, Any]:
    """All that is known before the grid is computed."""
    study, region = recipe.study, recipe.study.region
    config = study.config
    context = config.region.context or WORLD
    inputs = [config.region.boundary, context, *study.rasters.values(), *config.solar.diffuse_data]
    inputs += config.stations.file if len(study.table) else []
    inputs += [p.with_suffix(s) for p in inputs if p.suffix == ".shp" for s in (".dbf", ".prj")]
    basemap = [region.credit, "Natural Earth" if is_shipped(context) else ""]
    return {
        "product_version": __version__,
        "config": config.model_dump(mode="json"),
        "inputs": {portable(path): sha256(path) for path in inputs if path.is_file()},
        "region": {"name": region.name, "name_fa": region.name_fa, "bounds": list(region.bounds)},
        "credits": {
            "data": ["NOAA GLOBE"] if any(map(is_shipped, study.rasters.values())) else [],
            "basemap": list(dict.fromkeys(filter(None, basemap))),
        },
        "basis": study.basis,
        "station_count": len(study.table),
        "grid": asdict(recipe.grid),
        "variograms": recipe.strategy.variograms(),
    }


def add_results(manifest: dict[str, Any], dataset: xarray.Dataset, scores: list[Record]) -> None:
    """Add the accuracy and the layers, and give the dataset's layers their English names."""
    english = Captions(manifest, "en")
    for layer in dataset.values():
        series, when = english.series(layer.attrs), english.when(layer.attrs, "comma")
        layer.attrs |= {"series_name": series, "long_name": f"{series}: {when}" if when else series}
    manifest["accuracy"] = scoring.headline(scores) + scoring.headline(scores, "pyranometer")
    manifest["layers"] = {name: layer.attrs for name, layer in dataset.items()}
