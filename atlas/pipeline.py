"""The build: config → stations → grid → files."""

import copy
import errno
import shutil
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from joblib import delayed
from threadpoolctl import threadpool_limits

from atlas.cartography.geography import GEOGRAPHY_FILE, geography_of
from atlas.climate.background import shipped_background
from atlas.climate.snow import unmodelled_snow
from atlas.climate.study import Study
from atlas.climate.study_use import with_studies
from atlas.climate.world_lattice import SOUTHERN_LIMIT
from atlas.config.loading import ConfigSource, Settings, load_config
from atlas.config.named_files import input_files, refuse_missing_files
from atlas.config.option_use import OptionUse
from atlas.config.schema import Config
from atlas.config.unused_options import report_unused_options
from atlas.errors import AtlasError, note, some_of
from atlas.evaluation.scoring import cross_validate
from atlas.export.folder import MANIFEST, publishing, replaced_by_build
from atlas.export.manifest import add_results, initial_manifest
from atlas.export.product import Product
from atlas.export.relief import RELIEF_FILE, write_relief
from atlas.files import check_outputs
from atlas.formats import FORMATS, formats_needed
from atlas.inputs import load_study
from atlas.maps import workers
from atlas.maps.batch import RendererPool
from atlas.maps.page.map_style import MapStyle
from atlas.maps.renderer import MapRenderer
from atlas.places.world import KM_PER_DEGREE
from atlas.progress import track, worker_count
from atlas.rasters.covariates import ELEVATION, elevation_at, lattice_of
from atlas.rasters.grid import Grid
from atlas.rasters.grid_choice import grid_of
from atlas.relay import each_warning_once
from atlas.results.gathering import Job, compute
from atlas.results.grid_job import GridJob, layers_of, plan_of
from atlas.results.layers import needed_for
from atlas.results.plan import Plan, warn_at_limits
from atlas.results.quantities import Layer
from atlas.results.summaries import station_rows
from atlas.solar.geometry import monthly_extraterrestrial
from atlas.solar.weather import Climate
from atlas.terrain.tiling import Ground
from atlas.terrain_inputs import load_terrain_study
from atlas.text.captions import Captions

_FINE_ELEVATION_KM = 0.6
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


@dataclass(frozen=True)
class Build:
    """A finished build: its ``folder``, the ``files`` written there, and its ``manifest``."""

    folder: Path
    files: list[Path]
    manifest: dict[str, Any]

    def __repr__(self) -> str:
        region, layers = self.manifest["region"]["name"], len(self.manifest["layers"])
        return f"<Build of {region} in {self.folder}: {layers} layers, {len(self.files)} files>"


@each_warning_once()
def build(
    config: ConfigSource = None,
    out: str | Path | None = None,
    *,
    settings: Settings | None = None,
    jobs: int | None = None,
    cluster: str | None = None,
) -> Build:
    """Build an atlas, and publish it in its folder whole or not at all.

    Args:
        config: A config, its file or a shipped config's name. Default: ``iran``.
        out: The folder. Default: ``outputs/<config name>``. No input may be a file of the atlas
            that is there now.
        settings: Config keys laid over it, such as ``{"region.place": "Spain"}``.
        jobs: The number of cores to use. Default: all.
        cluster: The address of a dask scheduler that computes the grid.

    Returns:
        The ``folder``, the ``files`` written there, and the ``manifest`` as a dict.
    """
    jobs, config = worker_count(jobs), load_config(config, settings)
    config = load_config(config, {"output.formats": formats_needed(config.output.formats)})
    if config.solar.horizon:
        raise AtlasError(
            "solar.horizon is one site's skyline: use it with 'atlas site'. For every cell's own, "
            "give an elevation raster with --terrain"
        )
    refuse_missing_files(config)
    folder = Path(out) if out is not None else Path("outputs", config.name)
    check_outputs(replaced_by_build(folder), input_files(config))
    note("Reading the region and the stations")
    study, ground = (
        load_terrain_study(config) if config.terrain.file else (load_study(config), None)
    )
    if not ground:
        _say_that_elevation_casts_no_shade(study)
    if study.config.kriging.strategy != config.kriging.strategy:
        note("Kriging clearness: tilt jumps at the equator, polar night, snow and the hourly model")
    _say_what_the_ground_lacks(study)
    style, formats = MapStyle.of(config.maps), config.output.formats
    grid = ground.grid if ground else grid_of(config, study.region)
    plan = plan_of(study)
    layers, kinds = layers_of(study, plan), [f for name, f in FORMATS.items() if name in formats]
    report_unused_options(_option_use(config, out, study, needed_for(plan, layers)))

    # One thread in the linear algebra makes results the same on any number of cores.
    with (
        publishing(folder) as publication,
        threadpool_limits(1),
        _plain_failures(folder),
        ExitStack() as ending,
    ):
        files = (f.format(layer=layer.name) for k in kinds for f in k.files for layer in layers)
        publication.refuse_foreign_files(dict.fromkeys(files))
        _check_space(folder, grid, len(layers))
        # Workers that will draw are idle until the grid is ready, so one of them does this.
        has_workers = any(kind.is_picture for kind in kinds)
        scored = ending.enter_context(_cross_validating(study, jobs, has_workers))
        job = _job_for(study, plan, layers, ground or grid)
        geography = geography_of(study)
        manifest = initial_manifest(study, job, geography)
        relief = None
        if ground:
            manifest["terrain"] = ground.description()
            write_relief(ground, relief := publication.path(RELIEF_FILE))
        captions = Captions(manifest, config.maps.language, config.maps.unit)
        renderers = RendererPool(
            MapRenderer(geography, grid, captions, style, relief), formats, len(layers), jobs
        )
        ending.callback(renderers.close)
        dataset = compute(job, layers, plan.calendar, publication.scratch, jobs, cluster)
        scores, station_errors = scored()
        add_results(manifest, dataset, scores)
        tilts = [v.attrs for v in dataset.values() if v.attrs["quantity"] == "tilt"]
        tilts = [tilt for tilt in tilts if tilt["valid_cells"]]
        warn_at_limits({t["period"]: (t["minimum"], t["maximum"]) for t in tilts}, plan.method)

        stations, path = station_rows(study, plan, station_errors), publication.path
        product = Product(
            study.config,
            dataset,
            manifest,
            geography,
            stations,
            scores,
            path,
            jobs,
            study,
            plan,
            ground,
        )
        names, pictures = renderers.start(product)
        path(GEOGRAPHY_FILE).write_text(geography.to_geojson(), "utf-8")
        for kind in kinds:
            if not kind.is_picture:
                kind.load()(product)
        drawn = track(pictures, len(names), "Drawing maps") if names else pictures
        for name, content in zip(names, drawn, strict=True):
            publication.path(name).write_bytes(content)
        manifest = publication.commit(manifest)
    return Build(folder, [folder / name for name in [*manifest["files"], MANIFEST]], manifest)


def _option_use(config: Config, out: str | Path | None, study: Study, mapped: Plan) -> OptionUse:
    """``mapped`` is the part of the plan that has layers."""
    formats, has_terrain = config.output.formats, bool(config.terrain.file)
    # The stations' tables have every period and surface, and a terrain atlas tells of its own.
    is_all_shown = len(study.table) and set(formats) & {"tables", "geopackage", "pdf", "web"}
    served = [f"surfaces.{name}.*" for name in mapped.surfaces]
    served += ["surfaces.*"] if is_all_shown or has_terrain else []
    served += ["schedules.*"] if is_all_shown or mapped.schedules[2:] else []
    has_calculator = "web" in formats and not (has_terrain or config.solar.is_clear_sky)
    use = OptionUse(
        "build", config, {"out": out}, served, has_yield=config.pv.enabled or has_calculator
    )
    return with_studies(use, [study])


def _job_for(study: Study, plan: Plan, layers: list[Layer], cells: Ground | Grid) -> Job:
    if isinstance(cells, Grid):
        return GridJob.of(study, plan, layers, cells)
    from atlas.results.terrain_job import TerrainJob  # loads numba

    return TerrainJob.of(study, plan, layers, cells)


def _say_that_elevation_casts_no_shade(study: Study) -> None:
    path = study.config.region.elevation
    if path and lattice_of(path, ELEVATION).cell_deg * KM_PER_DEGREE < _FINE_ELEVATION_KM:
        note(
            f"{path.name} casts no shade here: every cell is taken as an open plain at its height. "
            "Give it as --terrain for each cell's own skyline"
        )


def _say_what_the_ground_lacks(study: Study) -> None:
    if own := [station.name for station in study.table if "albedo" in station.values]:
        note(f"A station's own albedo serves 'atlas site', and is not mapped: {some_of(own)}")
    config, (lat, lon) = study.config, study.spread
    if config.solar.snow or config.solar.is_clear_sky or lat.min() < SOUTHERN_LIMIT:
        return
    ghi = shipped_background().clearness(lat, lon) * monthly_extraterrestrial(lat)
    height = elevation_at(lat, lon, config.region.elevation)
    if advice := unmodelled_snow(config, study.table, Climate.with_erbs(lat, ghi), lon, height):
        note(advice)


@contextmanager
def _cross_validating(study: Study, jobs: int, has_workers: bool) -> Iterator[Callable[[], Any]]:
    """Starts it, and gives the call that waits for its result."""
    # Another thread pickles the task, and would fail if the study's caches filled meanwhile.
    own = copy.deepcopy(study) if has_workers and jobs > 1 else study
    task = delayed(cross_validate)(own, "tables" in study.config.output.formats, jobs)
    work = workers.run_tasks([task], jobs if has_workers else 1)

    def result() -> Any:
        if len(study.table):
            note("Cross-validating")
        return list(work).pop()

    try:
        yield result
    finally:
        with warnings.catch_warnings(action="ignore"):  # joblib would remark on unfinished work
            work.close()


def _check_space(folder: Path, grid: Grid, layers: int) -> None:
    needed, free = 4 * grid.height * grid.width * (layers + 1), shutil.disk_usage(folder).free
    if needed > free:
        raise AtlasError(
            f"{folder}: {layers} layers of {grid.height * grid.width:,} cells need over "
            f"{needed / 1e6:,.0f} MB, and {free / 1e6:,.0f} MB is free"
        )


@contextmanager
def _plain_failures(folder: Path) -> Iterator[None]:
    """GDAL reports a full disk through error types of its own, and Python names no file."""
    try:
        yield
    except Exception as error:
        if isinstance(error, OSError) and error.errno in _NO_ROOM and not error.filename:
            error.filename = str(folder)
        if type(error).__module__.startswith(("rasterio", "pyogrio")):
            raise OSError(f"a file could not be written; is the disk full? ({error})") from error
        raise
