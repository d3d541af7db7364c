"""``atlas build`` and ``atlas init``."""

import time
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from atlas.cli.options import (
    Assignments,
    ConfigArgument,
    Jobs,
    settings_of,
)
from atlas.errors import AtlasError
from atlas.progress import worker_count
from atlas.strings import text_table

if TYPE_CHECKING:
    from atlas.pipeline import Build


def build(
    config: ConfigArgument = None,
    stations: Annotated[
        list[Path] | None,
        typer.Option(help="A station table or records, in place of the config's."),
    ] = None,
    out: Annotated[
        Path | None, typer.Option(help="The folder. Default: outputs/<config name>.")
    ] = None,
    resolution: Annotated[
        float | None, typer.Option(metavar="ARCMIN", help="The cell size.")
    ] = None,
    assignments: Assignments = None,
    no_maps: Annotated[
        bool, typer.Option("--no-maps", help="Draw no PNG maps and no PDF.")
    ] = False,
    jobs: Jobs = None,
    cluster: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="A dask scheduler to compute the grid.")
    ] = None,
) -> None:
    """Build an atlas: GeoTIFFs, maps, tables, a QGIS project."""
    from atlas.config.loading import load_config
    from atlas.formats import PICTURE_FORMATS

    started = time.monotonic()
    chosen = load_config(
        config,
        settings_of(assignments, {"stations.file": stations, "grid.resolution_arcmin": resolution}),
    )
    if no_maps:
        formats = [name for name in chosen.output.formats if name not in PICTURE_FORMATS]
        if not formats:
            raise AtlasError("--no-maps leaves nothing to write: output.formats has only maps")
        chosen = load_config(chosen, {"output.formats": formats})

    elif PICTURE_FORMATS & set(chosen.output.formats):
        from atlas.maps.workers import start_early

        start_early(worker_count(jobs))

    from atlas import pipeline

    print(
        _summary(
            pipeline.build(chosen, out, jobs=jobs, cluster=cluster), time.monotonic() - started
        )
    )


def _summary(result: "Build", seconds: float) -> str:
    manifest, grid = result.manifest, result.manifest["grid"]
    basis = (
        f"{manifest['station_count']} stations"
        if manifest["station_count"]
        else "a clear-sky model"
    )
    tops = Counter(path.relative_to(result.folder).parts[0] for path in result.files)
    lines = [
        f"Built the atlas of {manifest['region']['name']} in {result.folder} ({seconds:.0f} s)",
        f"{len(manifest['layers'])} layers of {grid['width']} × {grid['height']} cells, "
        f"from {basis}",
        "Files: "
        + ", ".join(
            f"{name}/ ({count})" if count > 1 else name
            for name, count in tops.items()
            if name != "support"
        ),
    ]
    for name, label in (
        ("tilt_annual", "Yearly tilt"),
        ("irradiation_annual", "Irradiation at that tilt"),
    ):
        if layer := manifest["layers"].get(name):
            lines.append(
                f"{label}: {layer['minimum']:.1f} to {layer['maximum']:.1f} {layer['units']}"
            )
    scores = {
        (s["method"], s["quantity"]): s for s in manifest["accuracy"] if s["stations"] == "all"
    }
    if first := next(iter(scores.values()), None):
        rows = [
            [
                method,
                f"{scores[method, 'tilt']['rmse']:.2f}",
                *(f"{scores[method, q]['rmse_pct']:.1f}" for q in ("ghi", "irradiation")),
            ]
            for method in dict.fromkeys(method for method, _ in scores)
        ]
        header = [
            f"RMSE, {first['scheme']}, {first['count']} stations",
            "Tilt °",
            "Horizontal %",
            "Tilted %",
        ]
        lines += ["", text_table(header, rows)]
    return "\n".join(lines)


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to write them.")],
) -> None:
    """Write a commented starter config and station table."""
    from atlas.starter import write_starter

    config, table = write_starter(folder)
    print(f"Wrote {config} and {table}.\nEdit them, then run: atlas build {config}")
