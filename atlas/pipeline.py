"""The build: config → stations → grid → files."""

import shutil
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import shapely
import xarray
from threadpoolctl import threadpool_limits

from atlas import __version__
from atlas.climate.study import Study, load_study
from atlas.config.loading import ConfigSource, Settings, load_config
from atlas.config.schema import Config
from atlas.errors import AtlasError, note
from atlas.evaluation.scoring import cross_validate
from atlas.export import qgis
from atlas.export.colours import legend_of
from atlas.export.folder import MANIFEST, Publication, publishing
from atlas.export.geography import GEOGRAPHY_FILE, Feature, Geography, read_context
from atlas.export.geopackage import write_geopackage
from atlas.export.geotiff import write_geotiff
from atlas.export.manifest import add_results, describe
from atlas.export.netcdf import write_netcdf
from atlas.maps.batch import REPORT_FILE, PainterPool
from atlas.maps.painter import Painter
from atlas.maps.single import Look
from atlas.progress import track, worker_count
from atlas.results.dataset import Recipe, compute
from atlas.results.layers import every_layer, select_layers
from atlas.results.plan import warn_at_limits
from atlas.results.summaries import province_rows, station_rows
from atlas.spatial.grid import Grid
from atlas.strings import Record, records_csv
from atlas.text.captions import Captions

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
    jobs, config = worker_count(jobs), _with_needed_formats(load_config(config, settings))
    note("Reading the region and the stations")
    study = load_study(config)
    look, formats = Look(config.maps.width_cm, config.maps.dpi), config.output.formats
    grid = Grid.covering(study.region, config.grid.resolution_arcmin, config.grid.crs)
    layers = select_layers(every_layer(study.plan, bool(len(study.table))), config.output.layers)
    folder = Path(out) if out is not None else Path("outputs", config.name)

    # One thread in the linear algebra makes results the same on any number of cores.
    with (
        publishing(folder) as publication,
        threadpool_limits(1),
        _plain_failures(),
        ExitStack() as ending,
    ):
        publication.refuse_strangers(
            [f"geotiff/{layer.name}.tif" for layer in layers if "geotiff" in formats]
            + [name for kind, name in _FILE_OF_FORMAT.items() if kind in formats]
        )
        _check_space(folder, grid, len(layers))
        recipe = Recipe.of(study, layers, grid)
        manifest, geography = describe(recipe), _geography_of(study)
        captions = Captions(manifest, config.maps.language, config.maps.unit)
        painters = PainterPool(Painter(geography, grid, captions, look), formats, len(layers), jobs)
        ending.callback(painters.close)
        note("Cross-validating")
        scores, station_errors = cross_validate(study)
        dataset = compute(recipe, publication.scratch, jobs, cluster)
        add_results(manifest, dataset, scores)
        tilts = (v.attrs for v in dataset.values() if v.attrs["quantity"] == "tilt")
        warn_at_limits(
            {t["period"]: (t["minimum"], t["maximum"]) for t in tilts}, study.plan.method
        )

        stations = station_rows(study, station_errors)
        names, pictures = painters.start(dataset, stations)
        publication.path(GEOGRAPHY_FILE).write_text(geography.to_geojson(), "utf-8")
        _write_data(publication, study, dataset, captions, stations, scores, jobs)
        drawn = track(pictures, len(names), "Drawing maps") if names else pictures
        for name, content in zip(names, drawn, strict=True):
            publication.path(name).write_bytes(content)
        manifest = publication.commit(manifest)
    return Build(folder, [folder / name for name in [*manifest["files"], MANIFEST]], manifest)


def _with_needed_formats(config: Config) -> Config:
    """The QGIS project is only pointers to the GeoTIFFs and the GeoPackage."""
    formats = set(config.output.formats)
    formats |= {"geotiff", "geopackage"} if "qgis" in formats else set()
    return load_config(config, {"output.formats": sorted(formats)})


def _check_space(folder: Path, grid: Grid, layers: int) -> None:
    needed, free = 4 * grid.height * grid.width * (layers + 1), shutil.disk_usage(folder).free
    if needed > free:
        raise AtlasError(
            f"{folder}: {layers} layers of {grid.height * grid.width:,} cells need over "
            f"{needed / 1e6:,.0f} MB, and {free / 1e6:,.0f} MB is free"
        )


@contextmanager
def _plain_failures() -> Iterator[None]:
    """GDAL and HDF5 report a full disk through error types of their own."""
    try:
        yield
    except Exception as error:
        is_gdal = type(error).__module__.startswith(("rasterio", "pyogrio"))
        if is_gdal or str(error).startswith("NetCDF"):
            raise OSError(f"a file could not be written; is the disk full? ({error})") from error
        raise


def _geography_of(study: Study) -> Geography:
    places = [
        Feature(s.source, s.name, s.name_fa, shapely.Point(s.lon, s.lat)) for s in study.table
    ]
    return Geography(study.region, read_context(study.config.region.context, study.region), places)


def _write_data(
    publication: Publication,
    study: Study,
    dataset: xarray.Dataset,
    captions: Captions,
    stations: list[Record],
    scores: list[Record],
    jobs: int,
) -> None:
    config, region, path, grid = study.config, study.region, publication.path, Grid.of(dataset)
    formats, english = config.output.formats, Captions(captions.about, "en")
    legends = {str(name): legend_of(layer.attrs, captions) for name, layer in dataset.items()}
    software, credits = f"Tilt Atlas {__version__}", " ".join(english.credits)

    if "geotiff" in formats:
        tags = {"METHOD": english.method, "CREDITS": credits, "TIFFTAG_SOFTWARE": software}
        tags["CALENDAR"] = config.schedules.calendar
        pool = ThreadPoolExecutor(jobs)
        try:
            written = pool.map(
                lambda name: write_geotiff(dataset[name], grid, path(f"geotiff/{name}.tif"), tags),
                legends,
            )
            for name, _ in zip(
                legends, track(written, len(legends), "Writing GeoTIFFs"), strict=True
            ):
                qgis.write_style(legends[name], path(f"geotiff/{name}.qml"))
        finally:  # no thread may still be writing when a failed build is cleared away
            pool.shutdown(cancel_futures=True)
    if "netcdf" in formats:
        note("Writing atlas.nc")
        about = {"title": english.atlas_title, "source": english.method, "comment": credits}
        write_netcdf(dataset, path("atlas.nc"), about | {"history": software})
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
        shown = ["stations", "provinces"] if stations else ["provinces"]
        overlays = {key: captions.say(f"legend.{key}") for key in shown}
        title, language = captions.atlas_title, config.maps.language
        qgis.write_project(path("atlas.qgz"), title, grid, legends, overlays, language)
