"""``atlas site`` and ``atlas sites``."""

import re
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

import atlas
from atlas.cli.options import (
    Assignments,
    BackgroundOption,
    ConfigOption,
    LanguageOption,
    NoStations,
    SnowOption,
    StationsOption,
    TerrainOption,
    TilesCommand,
    UnitOption,
    degrees_of_flag,
    numbers_of,
    pairs_of,
    settings_of,
    sources_of,
)
from atlas.errors import AtlasError, note
from atlas.files import NamedFile, check_outputs
from atlas.relay import each_warning_once, outcome_of


class SiteCommand(TilesCommand):
    def parse_args(self, context: Any, arguments: list[str]) -> list[str]:
        if arguments and re.match(r"-\d", arguments[0]):
            arguments = [f" {arguments[0]}", *arguments[1:]]
        return super().parse_args(context, arguments)


def site(
    name: Annotated[
        str | None,
        typer.Argument(
            help="A station, a town like 'Denver CO', or coordinates like '31.9, 54.4'.",
            show_default=False,
        ),
    ] = None,
    lat: Annotated[
        str | None, typer.Option(metavar="DEGREES", help="Latitude, like 32.62 or 32°37′N.")
    ] = None,
    lon: Annotated[str | None, typer.Option(metavar="DEGREES", help="Longitude.")] = None,
    elevation: Annotated[
        float | None, typer.Option(help="Metres. Default: from the elevation grid.")
    ] = None,
    ghi: Annotated[
        str | None,
        typer.Option(
            metavar="V1,...,V12", help="Daily mean horizontal irradiation, January to December."
        ),
    ] = None,
    dhi: Annotated[
        str | None, typer.Option(metavar="V1,...,V12", help="Its measured diffuse part.")
    ] = None,
    ghi_unit: Annotated[
        Literal["mj", "kwh"] | None,
        typer.Option(
            case_sensitive=False, help="The unit of --ghi and --dhi, per m². Default: mj."
        ),
    ] = None,
    stations: StationsOption = None,
    no_stations: NoStations = False,
    background: BackgroundOption = None,
    clear_sky: Annotated[
        bool, typer.Option("--clear-sky", help="Use no data: the ASHRAE model. Needs only --lat.")
    ] = False,
    tilt: Annotated[float | None, typer.Option(help="A fixed tilt; 90 is a wall.")] = None,
    azimuth: Annotated[
        float | None, typer.Option(help="0 faces the equator; west is positive.")
    ] = None,
    facing: Annotated[
        str | None,
        typer.Option(
            metavar="DIRECTION", help="Like south-west or SW, or degrees clockwise from north."
        ),
    ] = None,
    kwp: Annotated[
        float | None, typer.Option(metavar="N", help="The system's size, for the yield in kWh.")
    ] = None,
    array: Annotated[
        list[str] | None,
        typer.Option(metavar="TILT,FACING,KWP", help="A roof; repeat it to add up several."),
    ] = None,
    pv: Annotated[
        bool, typer.Option("--pv", help="Estimate kWh per kWp, by the hourly model.")
    ] = False,
    snow: SnowOption = False,
    terrain: TerrainOption = None,
    gcr: Annotated[
        str | None,  # so that the config explains "40%"
        typer.Option(metavar="SHARE", help="Rows that shade each other: slant width over pitch."),
    ] = None,
    horizon: Annotated[
        str | None,
        typer.Option(
            metavar="FILE|terrain", help="A skyline: a .hor or PVGIS file, or from the elevation."
        ),
    ] = None,
    horizon_azimuths: Annotated[
        Literal["pvgis", "pvsyst", "compass"] | None,
        typer.Option(help="Where the horizon file's 0 is: south, toward the equator, or north."),
    ] = None,
    adjustments: Annotated[
        list[int] | None,
        typer.Option(metavar="N", help="Find the best dates for N changes a year."),
    ] = None,
    period: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME=DATES", help="Add a period, like heating=11-15..03-15 or pumping=5,6,7."
        ),
    ] = None,
    daily: Annotated[bool, typer.Option("--daily", help="Also list every day.")] = False,
    unit: UnitOption = None,
    output: Annotated[
        Literal["table", "csv", "json"],
        typer.Option("--format", help="CSV and JSON hold both units."),
    ] = "table",
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw a figure: .png, .tif, .svg or .pdf.")
    ] = None,
    report: Annotated[
        Path | None, typer.Option(metavar="FILE.pdf", help="Write one page to hand over.")
    ] = None,
    language: LanguageOption = None,
    config: ConfigOption = None,
    assignments: Assignments = None,
) -> None:
    """The best tilts for one site, and what each schedule gains."""
    if not (name or lat or lon or stations or ghi):
        raise AtlasError("name a station or town, as in 'atlas site Yazd', or give --lat and --lon")
    flags = {
        **sources_of(stations, no_stations, background),
        "pv.enabled": pv or None,
        "site.facing": facing,
        "site.kwp": kwp,
        "site.arrays": array,
        "site.report": report,
        "solar.snow": snow or None,
        "solar.gcr": None if gcr is None else _number_or_text(gcr),
        "terrain.file": terrain,
        "solar.horizon": horizon,
        "solar.horizon_azimuths": horizon_azimuths,
        "solar.model": "ashrae" if clear_sky and not _sets_clear_sky_model(assignments) else None,
        "schedules.adjustments": adjustments,
        "schedules.periods": pairs_of("--period", period, "heating=11-15..03-15"),
        "maps.unit": unit,
        "maps.language": language,
    }
    settings = settings_of(assignments, flags)
    report = _checked_outputs(config, settings, output, plot, {"ghi": ghi, "ghi_unit": ghi_unit})
    answer = atlas.site(
        name,
        lat=degrees_of_flag(lat, "lat"),
        lon=degrees_of_flag(lon, "lon"),
        elevation=elevation,
        ghi=numbers_of("--ghi", ghi),
        dhi=numbers_of("--dhi", dhi),
        ghi_unit=ghi_unit if ghi and ghi_unit else "mj",
        tilt=tilt,
        azimuth=azimuth,
        config=config,
        settings=settings | {"site.report": None},
    )
    shown_unit = answer.config.maps.unit
    with each_warning_once():
        if plot:
            answer.plot(plot, shown_unit)
            note(f"Wrote {plot}")
        if report:
            answer.report(report, shown_unit)
            note(f"Wrote {report}")
    if output == "table":
        print(answer.to_text(shown_unit, daily), end="")
    else:
        print(answer.to_csv(daily) if output == "csv" else answer.to_json(daily), end="")


def _sets_clear_sky_model(assignments: list[str] | None) -> bool:
    from atlas.config.loading import parse_settings
    from atlas.solar.method import CLEAR_SKY_MODELS

    models = (parse_settings([text]).get("solar.model") for text in assignments or [])
    return any(model in CLEAR_SKY_MODELS for model in models)


def _checked_outputs(
    config: str | None,
    settings: dict[str, Any],
    form: str,
    plot: Path | None,
    arguments: dict[str, Any],
) -> Path | None:
    """The report's file, once the site's outputs and their options have been checked."""
    from atlas.config.named_files import input_files
    from atlas.config.option_use import OptionUse
    from atlas.config.unused_options import report_unused_options

    # atlas.site loads the config again, and gives its warnings then.
    chosen = outcome_of(atlas.load_config, config, settings).result
    files = {"figure": plot, "report": chosen.site.report}
    outputs = {kind: path for kind, path in files.items() if path}
    check_outputs([NamedFile(p, f"the {kind}") for kind, p in outputs.items()], input_files(chosen))
    forms = [form, *outputs, *([plot.suffix.lower()] if plot else [])]
    report_unused_options(OptionUse("site-output", chosen, arguments, outputs=forms))
    return outputs.get("report")


def sites(
    file: Annotated[
        Path,
        typer.Argument(
            help="A table with lat and lon, or towns; tilt, facing and kWp are optional."
        ),
    ],
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="A .csv, .xlsx or .gpkg. Default: CSV on the screen."),
    ] = None,
    stations: StationsOption = None,
    no_stations: NoStations = False,
    background: BackgroundOption = None,
    pv: Annotated[bool, typer.Option("--pv", help="Estimate kWh per kWp for every row.")] = False,
    snow: SnowOption = False,
    config: ConfigOption = None,
    assignments: Assignments = None,
) -> None:
    """The answer for each row of a list of farms or roofs."""
    from atlas.siting.lists.question import answer_list

    flags = sources_of(stations, no_stations, background)
    flags |= {"pv.enabled": pv or None, "solar.snow": snow or None}
    result = answer_list(file, out, atlas.load_config(config, settings_of(assignments, flags)))
    if out:
        note(f"Wrote {out}: {len(result.points):,} site(s)")
    else:
        print(result.to_csv(), end="")
        result.note_credits()


def _number_or_text(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text
