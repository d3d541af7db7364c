"""What manifest.json says of a build. Captions read from it, at build time and after."""

import math
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
import xarray

from atlas import __version__
from atlas.cartography.geography import Geography
from atlas.climate.attribution import attributions_for
from atlas.climate.snow import PRECIPITATION
from atlas.climate.study import Study
from atlas.evaluation.scoring import background_report, headline
from atlas.export.folder import sha256
from atlas.inputs import boundary_file
from atlas.rasters.covariates import credit_of
from atlas.rasters.stack import files_in
from atlas.resources import is_shipped, portable
from atlas.results.gathering import Job
from atlas.strings import Record
from atlas.text.captions import PERCENTILES, Captions

_SAMPLED_CELLS = 250_000


def initial_manifest(study: Study, job: Job, geography: Geography) -> dict[str, Any]:
    """All that is known before the grid is computed."""
    region = study.region
    inputs, names = _inputs(study, geography), _Names()
    data = [credit_of(path) for path in study.rasters.values()]
    if background := background_report(study):
        data.insert(0, background["label"])
    has_normals = study.config.solar.snow or (job.pv and job.pv.air.source == "climatology")
    if has_normals and not (study.uses_background and study.has_shipped_background):
        data.append("WMO normals")
    return {
        "product_version": __version__,
        "config": names.within(study.config.model_dump()),
        "inputs": {names.of(path): sha256(path) for path in inputs if path.is_file()},
        "region": {"name": region.name, "name_fa": region.name_fa, "bounds": list(region.bounds)}
        | ({"is_of_countries": True} if region.is_of_countries else {}),
        "credits": {
            "data": list(dict.fromkeys(filter(None, data))),
            "basemap": geography.credits,
            "attributions": attributions_for(data),
        },
        "basis": study.basis,
        "station_count": len(study.table),
        "background": background,
        **({"air_temperature": job.pv.air.source} if job.pv else {}),
        "grid": asdict(job.grid),
        "variograms": job.variograms(),
    }


def _inputs(study: Study, geography: Geography) -> list[Path]:
    config = study.config
    paths = [boundary_file(config), *geography.sources, *study.rasters.values(), config.grid.like]
    paths += files_in(config.terrain.file)
    paths += config.solar.diffuse_data + (config.stations.file if len(study.table) else [])
    if study.uses_background:
        paths += files_in(config.background.file + config.background.diffuse)
    paths += [config.pv.temperature_file] if config.pv.enabled else []
    paths += [PRECIPITATION, config.pv.temperature_file] if config.solar.snow else []
    files = [path for path in paths if path]
    return files + [p.with_suffix(s) for p in files if p.suffix == ".shp" for s in (".dbf", ".prj")]


class _Names:
    """Names for the user's files that do not give away where on their machine those lie."""

    def __init__(self) -> None:
        self.given: dict[Path, str] = {}

    def of(self, path: Path) -> str:
        if is_shipped(path):
            return portable(path)
        if path not in self.given:
            options = (path.name, *(f"{n}/{path.name}" for n in range(2, len(self.given) + 2)))
            self.given[path] = next(name for name in options if name not in self.given.values())
        return self.given[path]

    def within(self, value: Any) -> Any:
        if isinstance(value, dict):
            return {key: self.within(item) for key, item in value.items()}
        if isinstance(value, list | tuple):
            return [self.within(item) for item in value]
        return self.of(value) if isinstance(value, Path) else value


def add_results(manifest: dict[str, Any], dataset: xarray.Dataset, scores: list[Record]) -> None:
    """Add the accuracy and the layers, and give the dataset's layers their English names."""
    manifest["layers"] = {name: layer.attrs for name, layer in dataset.items()}
    english = Captions(manifest, "en")
    for layer in dataset.values():
        if "terrain" in manifest:
            layer.attrs.update(_percentiles(layer))
        series, when = english.series(layer.attrs), english.when(layer.attrs, "comma")
        layer.attrs |= {"series_name": series, "long_name": f"{series}: {when}" if when else series}
        if comment := english.comment(layer.attrs):
            layer.attrs["comment"] = comment
    manifest["accuracy"] = headline(scores) + headline(scores, "pyranometer")


def _percentiles(layer: xarray.DataArray) -> dict[str, float]:
    """From an even sample of the cells; none if that holds no value."""
    step = math.ceil(math.sqrt(layer.size / _SAMPLED_CELLS))
    sample = layer.variable[::step, ::step].values
    if not (sample := sample[~np.isnan(sample)]).size:
        return {}
    ends = np.percentile(sample, list(PERCENTILES.values()), method="nearest")
    return dict(zip(PERCENTILES, ends.tolist(), strict=True))
