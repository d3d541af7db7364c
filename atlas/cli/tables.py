"""``atlas check`` and ``atlas normals``."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from atlas.cli.options import Assignments, ConfigOption, pairs_of, settings_of
from atlas.errors import AtlasError, note
from atlas.files import write_whole
from atlas.strings import csv_text

if TYPE_CHECKING:
    from atlas.config.schema import Config

Files = Annotated[
    list[Path],
    typer.Argument(
        metavar="FILE...", help="Tables or records; coordinates may be in one of their own."
    ),
]
Columns = Annotated[
    list[str] | None,
    typer.Option(
        "--column",
        metavar="MEANING=HEADER",
        help="Say what a column holds, like ghi=Rad or date=When.",
    ),
]
ValueUnit = Annotated[
    str | None, typer.Option(help="The values' unit, like kWh/m2/day or hours/month.")
]
Encoding = Annotated[str | None, typer.Option(help="The text encoding, like cp1256.")]
Decimal = Annotated[str | None, typer.Option(metavar=".|,", help="The decimal mark.")]
DateOrder = Annotated[
    str | None, typer.Option(metavar="dmy|mdy", help="For dates like 01/02/2024.")
]
Calendar = Annotated[
    str | None,
    typer.Option(metavar="gregorian|solar-hijri", help="For numbered months with no year."),
]
Sheet = Annotated[str | None, typer.Option(help="The one sheet or layer to read.")]
Country = Annotated[str | None, typer.Option(help="Keep one country of a file that has several.")]
Degrees = Annotated[
    float | None, typer.Option(help="For one station's records that have no coordinates.")
]
Since = Annotated[
    int | None, typer.Option(metavar="YEAR", help="The first year of radiation to use.")
]
MinYears = Annotated[int | None, typer.Option(help="Years of radiation needed in every month.")]
Angstrom = Annotated[
    str | None, typer.Option(metavar="A,B", help="Your own Ångström-Prescott coefficients.")
]


def _config_of(given: dict[str, Any]) -> "Config":
    """Flags that are named as ``stations.*`` keys set those keys."""
    from atlas.config.loading import load_config
    from atlas.config.stations import StationSettings

    flags = {
        f"stations.{key}": value
        for key, value in given.items()
        if key in StationSettings.model_fields
    }
    flags["stations.file"] = [Path(file) for file in given["files"]]
    flags["stations.columns"] = pairs_of("--column", given["column"], "ghi=Rad")
    return load_config(given["config"], settings_of(given["assignments"], flags))


def check(
    context: typer.Context,
    files: Files,
    column: Columns = None,
    unit: ValueUnit = None,
    encoding: Encoding = None,
    decimal: Decimal = None,
    date_order: DateOrder = None,
    calendar: Calendar = None,
    sheet: Sheet = None,
    country: Country = None,
    lat: Degrees = None,
    lon: Degrees = None,
    since: Since = None,
    min_years: MinYears = None,
    angstrom: Angstrom = None,
    config: Annotated[
        str | None, typer.Option(help="Also check the stations against this config's region.")
    ] = None,
    assignments: Assignments = None,
) -> None:
    """Print a station table as understood, or name its mistakes."""
    from atlas.stations.configured import table_of

    chosen, area = _config_of(context.params), None
    if config or any(text.startswith("region.") for text in assignments or []):
        from atlas.climate.area import load_region

        area = load_region(chosen)[1]
    table = table_of(chosen, area)[0]
    print(table.to_csv(), end="")
    note(f"{len(table)} station(s), no mistake found")


def normals(
    context: typer.Context,
    files: Files,
    out: Annotated[
        Path | None, typer.Option(help="The table to write. Default: standard output.")
    ] = None,
    places: Annotated[
        Path | None,
        typer.Option(help="Make the table for these named places, from the stations near them."),
    ] = None,
    within: Annotated[
        float,
        typer.Option(metavar="KM", min=0, help="How near a station must be to stand for a place."),
    ] = 20,
    report: Annotated[
        Path | None, typer.Option(help="Write everything dropped or filled to this CSV.")
    ] = None,
    column: Columns = None,
    unit: ValueUnit = None,
    encoding: Encoding = None,
    decimal: Decimal = None,
    date_order: DateOrder = None,
    calendar: Calendar = None,
    sheet: Sheet = None,
    country: Country = None,
    lat: Degrees = None,
    lon: Degrees = None,
    since: Since = None,
    min_years: MinYears = None,
    angstrom: Angstrom = None,
    config: ConfigOption = None,
    assignments: Assignments = None,
) -> None:
    """Turn daily or monthly records into a station table."""
    from collections import Counter

    from atlas.readers.observations import Dropped
    from atlas.stations.configured import table_of

    chosen = _config_of(context.params)
    taken = {*chosen.stations.file, *([places.resolve()] if places else [])}
    for path in filter(None, (out, report)):
        if path.suffix.lower() not in ("", ".csv", ".txt"):
            raise AtlasError(f"{path}: this command writes CSV; name the file .csv")
        if path.resolve() in taken:
            raise AtlasError(f"{path}: writing here would overwrite another file of this command")
        taken.add(path.resolve())
    table, findings = table_of(chosen)
    for name, classes in findings.sky_classes.items():
        note(
            f"Days by sky class at {name}: "
            + ", ".join(f"{kind} {n}" for kind, n in classes.items())
        )
    if places:
        from atlas.climate.place_tables import at_places

        table = at_places(places, table, within)
    if report:
        write_whole(report, csv_text(Dropped._fields, findings.dropped).encode("utf-8-sig"))
    if out:
        write_whole(out, table.to_csv().encode("utf-8-sig"))
    else:
        print(table.to_csv(), end="")
    sources = ", ".join(f"{count} {source}" for source, count in Counter(table.source).items())
    note(f"{len(table)} station(s): {sources}" + (f"; written to {out}" if out else ""))
