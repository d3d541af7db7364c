"""``atlas build``, ``atlas map`` and ``atlas init``."""

import textwrap
import time
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

import atlas
from atlas.cli.options import (
    Assignments,
    BackgroundOption,
    ConfigArgument,
    Jobs,
    LanguageOption,
    NoStations,
    SnowOption,
    TerrainOption,
    UnitOption,
    numbers_of,
    settings_of,
    sources_of,
)
from atlas.errors import AtlasError
from atlas.formats import PICTURE_FORMATS, formats_needed
from atlas.progress import worker_count
from atlas.strings import text_table

if TYPE_CHECKING:
    from atlas.pipeline import Build


def build(
    config: ConfigArgument = None,
    region: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="A country, Spain/Sevilla, Peru+Bolivia+Chile, a continent, or World.",
        ),
    ] = None,
    stations: Annotated[
        list[Path] | None,
        typer.Option(help="A station table or records, in place of the config's."),
    ] = None,
    no_stations: NoStations = False,
    background: BackgroundOption = None,
    pv: Annotated[bool, typer.Option("--pv", help="Also map PV yield, in kWh/kWp.")] = False,
    snow: SnowOption = False,
    terrain: TerrainOption = None,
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
    """Build an atlas: a web page, GeoTIFFs, maps, tables, a QGIS project."""
    started = time.monotonic()
    flags = {
        "region.place": region,
        **sources_of(stations, no_stations, background),
        "pv.enabled": pv or None,
        "solar.snow": snow or None,
        "terrain.file": terrain,
        "grid.resolution_arcmin": resolution,
    }
    chosen = atlas.load_config(config, settings_of(assignments, flags))
    if no_maps:
        formats = [
            name for name in formats_needed(chosen.output.formats) if name not in PICTURE_FORMATS
        ]
        if not formats:
            raise AtlasError("--no-maps leaves nothing to write: output.formats has only maps")
        chosen = atlas.load_config(chosen, {"output.formats": formats})

    elif PICTURE_FORMATS & set(chosen.output.formats):
        from atlas.maps.workers import start_early

        start_early(worker_count(jobs))

    print(
        _summary(atlas.build(chosen, out, jobs=jobs, cluster=cluster), time.monotonic() - started)
    )


def _summary(result: "Build", seconds: float) -> str:
    from atlas.text.language import Language
    from atlas.text.provenance import accuracy_notes

    manifest, grid = result.manifest, result.manifest["grid"]
    count, background = manifest["station_count"], manifest["background"]
    sources = [f"{count} stations"] * bool(count) + ([background["label"]] if background else [])
    basis = " and ".join(sources) or "a clear-sky model"
    cells = f"{grid['width']} × {grid['height']}"
    tops = Counter(path.relative_to(result.folder).parts[0] for path in result.files)
    ordered = sorted(tops.items(), key=lambda top: top[0] != "index.html")
    lines = [
        f"Built the atlas of {manifest['region']['name']} in {result.folder} ({seconds:.0f} s)",
        textwrap.fill(f"{len(manifest['layers'])} layers of {cells} cells, from {basis}", 100),
        "Files: "
        + ", ".join(
            f"{name}/ ({count})" if count > 1 else name
            for name, count in ordered
            if name != "support"
        ),
    ]
    for name, label in (
        ("tilt_annual", "Yearly tilt"),
        ("irradiation_annual", "Irradiation at that tilt"),
        ("shading_loss_annual", "Lost behind the skyline"),
        ("pv_annual", "PV yield, a planning estimate"),
    ):
        if layer := manifest["layers"].get(name):
            lines.append(
                f"{label}: {layer['minimum']:.1f} to {layer['maximum']:.1f} {layer['units']}"
            )
    if "tilt_south_annual" in manifest["layers"]:
        lines.append("The sign of tilt_* turns at the equator; tilt_south_* has no such seam")
    lines += [textwrap.fill(text, 100) for text in accuracy_notes(Language("en"), manifest)]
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


def redraw(
    layer: Annotated[
        str, typer.Argument(help="A layer such as tilt_annual, or a sheet such as tilt_sheet.")
    ],
    folder: Annotated[
        Path | None,
        typer.Option(
            "--from",
            help="The finished build. Default: this folder if it is one, else outputs/iran.",
        ),
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(help="A .png, .tif (TIFF), .svg or .pdf file. Default: LAYER.png."),
    ] = None,
    width: Annotated[
        float | None, typer.Option(metavar="CM", help="The printed width, 8 to 120.")
    ] = None,
    dpi: Annotated[int | None, typer.Option(help="Dots per inch.")] = None,
    title: Annotated[str | None, typer.Option(help="Your own title.")] = None,
    no_title: Annotated[bool, typer.Option("--no-title", help="Leave the heading out.")] = False,
    unit: UnitOption = None,
    value_range: Annotated[
        str | None,
        typer.Option("--range", metavar="LOW,HIGH", help="The colour range, in the shown unit."),
    ] = None,
    province: Annotated[
        str | None, typer.Option(help="Zoom to a province, by English or Persian name.")
    ] = None,
    greyscale: Annotated[
        bool, typer.Option("--greyscale", "--grayscale", help="For black-and-white print.")
    ] = False,
    language: LanguageOption = None,
    colours: Annotated[
        str | None,
        typer.Option(
            "--colours", "--colors", metavar="NAME", help="A matplotlib colour map, such as plasma."
        ),
    ] = None,
    labels: Annotated[
        Literal["auto", "towns", "stations", "provinces", "none"] | None,
        typer.Option(case_sensitive=False, help="The places to name."),
    ] = None,
    projection: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="auto, equal-area, mercator, equirectangular, or a CRS such as EPSG:32639.",
        ),
    ] = None,
) -> None:
    """Redraw one map of a finished build, for a report."""
    from atlas.config.option_use import OptionUse
    from atlas.config.unused_options import report_unused_options
    from atlas.export.folder import MANIFEST

    ends = numbers_of("--range", value_range)
    if ends is not None and len(ends) != 2:
        raise AtlasError(f"--range {value_range}: give two numbers, like 20,35")
    titles = {"title": title, "no_title": no_title or None}
    report_unused_options(OptionUse("map", atlas.load_config(), titles))
    if folder is None:
        folder = Path() if Path(MANIFEST).exists() else Path("outputs", atlas.load_config().name)
    written = atlas.draw_map(
        folder,
        layer,
        out or f"{layer}.png",
        width_cm=width,
        dpi=dpi,
        title="" if no_title else title,
        unit=unit,
        value_range=(ends[0], ends[1]) if ends else None,
        province=province,
        greyscale=greyscale,
        language=language,
        colours=colours,
        labels=labels,
        projection=projection,
    )
    print(written)
