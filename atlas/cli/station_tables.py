"""``atlas check`` and ``atlas normals``, with a flag for each option for reading stations."""

import codecs
import inspect
from collections import Counter
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal, get_args, get_origin

import typer

import atlas
from atlas.cli.options import Assignments, ConfigOption, degrees_of_flag, pairs_of, settings_of
from atlas.config.read_options import DECLARED
from atlas.errors import AtlasError, note
from atlas.files import NamedFile, check_outputs, keep_copy, write_whole
from atlas.strings import csv_text

if TYPE_CHECKING:
    from atlas.config.schema import Config

_AXES = ("lat", "lon")
_WITHIN_KM = 20
# A config may name tables that ``atlas normals`` does not read, but makes.
_TABLES_NOT_READ = ("stations.lookup", "solar.diffuse_data")
Files = Annotated[
    list[Path],
    typer.Argument(
        metavar="FILE...", help="Tables or records; coordinates may be in one of their own."
    ),
]


def _parameter(name: str) -> inspect.Parameter:
    """Numbers are parsed by the flag; the config checks the rest, with better messages."""
    declared, about = DECLARED[name]
    kind, metavar, flag = get_args(declared)[0], about.metavar, name.replace("_", "-")
    if get_origin(kind) is Literal:
        metavar = "|".join(get_args(kind))
    if name == "columns":
        kind, flag = list[str], "column"
    elif kind not in (int, float) or name in _AXES:
        kind = str
    option = typer.Option(f"--{flag}", metavar=metavar, help=about.help)
    return inspect.Parameter(
        name,
        inspect.Parameter.KEYWORD_ONLY,
        default=None,
        annotation=Annotated[kind | None, option],
    )


def _settings(given: dict[str, Any]) -> dict[str, Any]:
    given["columns"] = pairs_of("--column", given["columns"], "ghi=Rad")
    given |= {axis: degrees_of_flag(given[axis], axis) for axis in _AXES}
    return {f"stations.{name}": value for name, value in given.items()}


def with_read_flags(command: Callable[..., None]) -> Callable[..., None]:
    """The flags take the place of the command's ``reading``, which gets them as config keys."""

    @wraps(command)
    def run(**arguments: Any) -> None:
        reading = _settings({name: arguments.pop(name) for name in DECLARED})
        command(reading=reading, **arguments)

    parameters: list[inspect.Parameter] = []
    for name, own in inspect.signature(command).parameters.items():
        parameters += map(_parameter, DECLARED) if name == "reading" else [own]
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run


def _config_of(
    config: str | None, assignments: list[str] | None, files: list[Path], reading: dict[str, Any]
) -> "Config":
    from atlas.config.loading import laid_over
    from atlas.config.named_files import refuse_missing_files

    settings = laid_over(settings_of(assignments, reading), {"stations.file": files})
    refuse_missing_files(chosen := atlas.load_config(config, settings))
    return chosen


def _first_cells(content: bytes) -> set[bytes]:
    return {line.partition(b",")[0] for line in content.splitlines() if line}


def _write(path: Path, text: str, fixed_columns: int, are_stations: bool = False) -> None:
    """Replace an earlier file of this kind, unless stations would be lost; keep any other."""
    if path.is_file() and (former := path.read_bytes()):
        start = ",".join(text.partition("\n")[0].split(",")[:fixed_columns])
        content = former.removeprefix(codecs.BOM_UTF8)
        has_more = are_stations and _first_cells(content) - _first_cells(text.encode())
        if has_more or not content.startswith(start.encode()):
            keep_copy(path)
    write_whole(path, text.encode("utf-8-sig"))


@with_read_flags
def check(
    files: Files,
    *,
    reading: dict[str, Any],
    config: Annotated[
        str | None, typer.Option(help="Also check the stations against this config's region.")
    ] = None,
    assignments: Assignments = None,
) -> None:
    """Print a station table as understood, or name its mistakes."""
    from atlas.climate.plausibility import warn_of_implausible_stations
    from atlas.config.option_use import OptionUse
    from atlas.config.unused_options import REGION_KEYS, report_unused_options
    from atlas.stations.intake import table_of

    chosen, area = _config_of(config, assignments, files, reading), None
    if config or any(text.startswith("region.") for text in assignments or []):
        from atlas.inputs import load_region

        area = load_region(chosen)[1]
    served = [*REGION_KEYS, "stations.far", "stations.reach_km"] if area else []
    report_unused_options(OptionUse("check", chosen, served=served))
    table = table_of(chosen, area)[0]
    warn_of_implausible_stations(table)
    print(table.to_csv(), end="")
    note(f"{len(table)} station(s), no mistake found")


@with_read_flags
def normals(
    files: Files,
    *,
    out: Annotated[
        Path | None, typer.Option(help="The table to write. Default: standard output.")
    ] = None,
    places: Annotated[
        Path | None,
        typer.Option(help="Make the table for these named places, from the stations near them."),
    ] = None,
    within: Annotated[
        float | None,
        typer.Option(
            metavar="KM",
            min=0,
            help=f"How near a station must be to stand for a place. Default: {_WITHIN_KM}.",
        ),
    ] = None,
    report: Annotated[
        Path | None, typer.Option(help="Write everything dropped or filled to this CSV.")
    ] = None,
    reading: dict[str, Any],
    config: ConfigOption = None,
    assignments: Assignments = None,
) -> None:
    """Turn hourly, daily or monthly records into a station table."""
    from atlas.config.named_files import input_files
    from atlas.config.option_use import OptionUse
    from atlas.config.unused_options import report_unused_options
    from atlas.readers.observations import Dropped
    from atlas.stations.intake import table_of

    chosen = _config_of(config, assignments, files, reading)
    outputs = [NamedFile(p, role) for p, role in ((out, "the table"), (report, "the report")) if p]
    for path, _ in outputs:
        if path.suffix.lower() not in ("", ".csv", ".txt"):
            raise AtlasError(f"{path}: this command writes CSV; name the file .csv")
    inputs = [NamedFile(places, "the input of --places")] if places else []
    check_outputs(outputs, [*input_files(chosen, but=_TABLES_NOT_READ), *inputs])
    report_unused_options(OptionUse("table", chosen, {"within": within, "places": places}))
    table, findings = table_of(chosen)
    for name, classes in findings.sky_classes.items():
        note(
            f"Days by sky class at {name}: "
            + ", ".join(f"{kind} {n}" for kind, n in classes.items())
        )
    if places:
        from atlas.place_tables import at_places

        table = at_places(places, table, _WITHIN_KM if within is None else within)
    if report:
        _write(report, csv_text(Dropped._fields, findings.dropped), len(Dropped._fields))
    if out:
        _write(out, table.to_csv(), len(table.stations[0].description()), are_stations=True)
    else:
        print(table.to_csv(), end="")
    sources = ", ".join(f"{n} {source}" for source, n in Counter(table.source).items())
    note(f"{len(table)} station(s): {sources}" + (f"; written to {out}" if out else ""))
