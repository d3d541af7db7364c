"""The build: config → stations → grid → files."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import shapely
import xarray
from joblib import Parallel, delayed
from threadpoolctl import threadpool_limits

from atlas import __version__
from atlas.config.loading import ConfigSource, Settings, load_config
from atlas.errors import AtlasError, note
from atlas.export import qgis
from atlas.export.folder import Publication, publishing, sha256
from atlas.export.geopackage import write_geopackage
from atlas.export.geotiff import write_geotiff
from atlas.export.netcdf import write_netcdf
from atlas.maps.batch import REPORT_FILE, Studio, pictures
from atlas.maps.captions import Captions
from atlas.maps.scene import SCENE_FILE, Feature, Scene, read_context
from atlas.maps.single import Look
from atlas.maps.style import legend_of
from atlas.model import scoring
from atlas.model.dataset import Recipe, compute
from atlas.model.layers import every_layer, select_layers
from atlas.model.study import Study, load_study
from atlas.model.summaries import province_rows, station_rows
from atlas.progress import track, worker_count
from atlas.resources import WORLD, is_shipped, portable
from atlas.spatial.grid import Grid
from atlas.text import records_csv

_FILE_OF_FORMAT = {"netcdf": "atlas.nc", "geopackage": "atlas.gpkg", "pdf": REPORT_FILE}


@dataclass(frozen=True)
class Build:
    """A finished build: its folder, the files written there, and its manifest."""

    folder: Path
    files: list[Path]
    manifest: dict[str, Any]


def build(
    config: ConfigSource = None,
    out: str | Path | None = None,
    *,
    settings: Settings | None = None,
    jobs: int | None = None,
    cluster: str | None = None,
) -> Build:
    """Build an atlas into ``out``, by default ``outputs/<config name>``.

    ``settings`` overrides config keys. ``jobs`` defaults to every core, and ``cluster`` is the
    address of a dask scheduler that computes the grid.
    """
    jobs = worker_count(jobs)
    note("Reading the region and the stations")
    study = load_study(load_config(config, settings))
    config = study.config
    look = Look(config.maps.width_cm, config.maps.dpi)
    grid = Grid.covering(study.region, config.grid.resolution_arcmin, config.grid.crs)
    layers = select_layers(every_layer(study.plan, bool(len(study.table))), config.output.layers)
    formats = set(config.output.formats)
    formats |= {"geotiff", "geopackage"} if "qgis" in formats else set()
    folder = Path(out) if out is not None else Path("outputs", config.name)

    # One thread in the linear algebra makes results the same on any number of cores.
    with publishing(folder) as publication, threadpool_limits(1):
        rasters = [f"geotiff/{layer.name}.tif" for layer in layers if "geotiff" in formats]
        publication.refuse_strangers(
            [*rasters, *(_FILE_OF_FORMAT[f] for f in formats & set(_FILE_OF_FORMAT))]
        )
        _check_space(folder, grid, len(layers))
        recipe = Recipe.of(study, layers, grid)
        dataset = compute(recipe, publication.scratch, jobs, cluster)
        note("Cross-validating")
        scores, station_errors = scoring.cross_validate(study)
        manifest = _manifest(recipe, dataset, scores, sorted(formats))
        with _as_os_error():
            _write(publication, study, dataset, manifest, look, scores, station_errors, jobs)
        names = publication.commit(manifest)
    return Build(folder, [folder / name for name in names], manifest)


def _check_space(folder: Path, grid: Grid, layers: int) -> None:
    needed, free = 4 * grid.height * grid.width * (layers + 1), shutil.disk_usage(folder).free
    if needed > free:
        raise AtlasError(
            f"{folder}: {layers} layers of {grid.height * grid.width:,} cells need over "
            f"{needed / 1e6:,.0f} MB, and {free / 1e6:,.0f} MB is free"
        )


@contextmanager
def _as_os_error() -> Iterator[None]:
    """GDAL and HDF5 report a full disk through error types of their own."""
    try:
        yield
    except Exception as error:
        is_gdal = type(error).__module__.startswith(("rasterio", "pyogrio"))
        if is_gdal or str(error).startswith("NetCDF"):
            raise OSError(f"a file could not be written; is the disk full? ({error})") from error
        raise


def _manifest(
    recipe: Recipe, dataset: xarray.Dataset, scores: list[scoring.Score], formats: list[str]
) -> dict[str, Any]:
    """Also names the dataset's layers, since their captions depend on it."""
    study, region = recipe.study, recipe.study.region
    config = study.config
    inputs = [config.region.boundary, *study.rasters.values(), *config.solar.diffuse_data]
    inputs += config.stations.file if len(study.table) else []
    inputs += [config.region.context or WORLD]
    beside = [p.with_suffix(s) for p in inputs if p.suffix == ".shp" for s in (".dbf", ".prj")]
    has_own_context = config.region.context and not is_shipped(config.region.context)
    manifest: dict[str, Any] = {
        "product_version": __version__,
        "config": config.model_dump(mode="json"),
        "inputs": {portable(path): sha256(path) for path in [*inputs, *beside] if path.is_file()},
        "region": {"name": region.name, "name_fa": region.name_fa, "bounds": list(region.bounds)},
        "credits": {
            "data": ["NOAA GLOBE"] if any(map(is_shipped, study.rasters.values())) else [],
            "basemap": list(
                filter(
                    None, dict.fromkeys([region.credit, "" if has_own_context else "Natural Earth"])
                )
            ),
        },
        "station_count": len(study.table),
        "grid": asdict(recipe.grid),
        "variograms": recipe.strategy.variograms(),
        "accuracy": scoring.headline(scores) + scoring.headline(scores, "pyranometer"),
    }
    manifest["config"]["output"]["formats"] = formats
    english = Captions(manifest, "en")
    for layer in dataset.values():
        series, when = english.series(layer.attrs), english.when(layer.attrs).replace("  ·  ", ", ")
        layer.attrs |= {"series_name": series, "long_name": f"{series}: {when}" if when else series}
    return manifest | {"layers": {name: layer.attrs for name, layer in dataset.items()}}


def _write(
    publication: Publication,
    study: Study,
    dataset: xarray.Dataset,
    manifest: dict[str, Any],
    look: Look,
    scores: list[scoring.Score],
    station_errors: dict[str, dict[str, float]],
    jobs: int,
) -> None:
    config, region, path, grid = study.config, study.region, publication.path, Grid.of(dataset)
    formats = manifest["config"]["output"]["formats"]
    captions, english = (
        Captions(manifest, config.maps.language, config.maps.unit),
        Captions(manifest, "en"),
    )
    legends = {str(name): legend_of(layer.attrs, captions) for name, layer in dataset.items()}
    stations = station_rows(study, station_errors)
    places = [
        Feature(s.source, s.name, s.name_fa, shapely.Point(s.lon, s.lat)) for s in study.table
    ]
    scene = Scene(region, read_context(config.region.context, region), places)
    path(SCENE_FILE).write_text(scene.to_geojson(), "utf-8")

    if "geotiff" in formats:
        tags = {
            "METHOD": english.method,
            "CREDITS": english.credits[0],
            "CALENDAR": config.schedules.calendar,
            "TIFFTAG_SOFTWARE": f"Tilt Atlas {__version__}",
        }
        written = Parallel(jobs, prefer="threads", return_as="generator")(
            delayed(write_geotiff)(layer, grid, path(f"geotiff/{name}.tif"), tags)
            for name, layer in dataset.items()
        )
        for name, _ in zip(legends, track(written, len(legends), "Writing GeoTIFFs"), strict=True):
            qgis.write_style(legends[name], path(f"geotiff/{name}.qml"))
    if "netcdf" in formats:
        note("Writing atlas.nc")
        about = {
            "title": english.atlas_title,
            "source": english.method,
            "comment": english.credits[0],
        }
        write_netcdf(dataset, path("atlas.nc"), about | {"history": f"Tilt Atlas {__version__}"})
    provinces = province_rows(dataset, region) if {"tables", "geopackage"} & set(formats) else []
    if "tables" in formats:
        tables = {"stations": stations, "provinces": provinces, "cross_validation": scores}
        for name, rows in tables.items():
            if rows:  # the byte-order mark makes Excel read Persian
                path(f"tables/{name}.csv").write_bytes(records_csv(rows).encode("utf-8-sig"))
    if "geopackage" in formats:
        note("Writing atlas.gpkg")
        write_geopackage(path("atlas.gpkg"), dataset, legends, region, stations, provinces)
    if "qgis" in formats:
        overlays = {
            key: captions.say(f"legend.{key}") for key in ("stations", "provinces")[not stations :]
        }
        qgis.write_project(
            path("atlas.qgz"), captions.atlas_title, grid, legends, overlays, config.maps.language
        )
    if {"maps", "pdf"} & set(formats):
        names, contents = pictures(
            Studio(scene, grid, captions, look), dataset, formats, stations, jobs
        )
        for name, content in zip(names, track(contents, len(names), "Drawing maps"), strict=True):
            path(name).write_bytes(content)
