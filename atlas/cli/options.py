"""Options that several commands share."""

from collections import Counter
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from atlas.errors import AtlasError, given_flags, warn_of_repeat
from atlas.files import RASTER_SUFFIXES
from atlas.readers.parsing.numerals import number
from atlas.resources import LANGUAGES

# The flags that are not named as the last part of their config key is.
_FLAGS = {
    "region.place": "--region",
    "stations.file": "--stations",
    "stations.columns": "--column",
    "background.file": "--background",
    "terrain.file": "--terrain",
    "solar.model": "--clear-sky",
    "pv.enabled": "--pv",
    "site.arrays": "--array",
    "schedules.periods": "--period",
    "grid.resolution_arcmin": "--resolution",
}
_CONFIG_HELP = "A TOML file, or a shipped config's name. Default: iran."
ConfigArgument = Annotated[str | None, typer.Argument(help=_CONFIG_HELP, show_default=False)]
ConfigOption = Annotated[str | None, typer.Option("--config", help=_CONFIG_HELP)]
Assignments = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Override a config key; may be repeated."),
]
Jobs = Annotated[int | None, typer.Option(min=1, help="Cores to use. Default: all.")]
NoStations = Annotated[
    bool, typer.Option("--no-stations", help="Use the gridded background alone.")
]
SnowOption = Annotated[
    bool, typer.Option("--snow", help="Raise the ground's albedo where and when snow lies.")
]
BackgroundOption = Annotated[
    list[Path] | None,
    typer.Option(metavar="FILE", help="Your own gridded irradiation; may be repeated."),
]
TerrainOption = Annotated[
    list[Path] | None,
    typer.Option(metavar="DEM", help="Elevation that casts shade: a raster, tiles or a folder."),
]
StationsOption = Annotated[
    list[Path] | None, typer.Option(help="Your own station table or records.")
]
UnitOption = Annotated[
    Literal["mj", "kwh"] | None,
    typer.Option(case_sensitive=False, help="The unit of irradiation shown."),
]
LanguageOption = Annotated[
    str | None, typer.Option(metavar="|".join(LANGUAGES), help="The language of the picture.")
]
TableOrCsv = Annotated[
    Literal["table", "csv"], typer.Option("--format", help="The form of the output.")
]


class FlagsCommand(typer.core.TyperCommand):
    """Lets messages name the flags that were given, and warns of one that a repeat overrules."""

    def parse_args(self, context: Any, arguments: list[str]) -> list[str]:
        given = Counter(self.make_parser(context).parse_args(args=list(arguments))[2])
        options = [parameter for parameter in given if parameter.param_type_name == "option"]
        given_flags.set({str(option.name): option.opts[0] for option in options})
        for option in options:
            if given[option] > 1 and not (option.multiple or getattr(option, "is_flag", False)):
                warn_of_repeat(option.opts[0])
        return super().parse_args(context, arguments)


class TilesCommand(FlagsCommand):
    """Takes ``--terrain a.hgt b.hgt``, which is what a shell makes of ``--terrain *.hgt``."""

    def parse_args(self, context: Any, arguments: list[str]) -> list[str]:
        flagged: list[str] = []
        for argument in arguments:
            is_raster = Path(argument).suffix.lower() in RASTER_SUFFIXES and argument[0] != "-"
            flagged += ["--terrain"] * (flagged[-2:-1] == ["--terrain"] and is_raster) + [argument]
        return super().parse_args(context, flagged)


def settings_of(assignments: list[str] | None, flags: dict[str, Any]) -> dict[str, Any]:
    """``--set`` arguments, with the flags that were given laid over them."""
    from atlas.config.loading import laid_over, parse_settings

    given = {key: value for key, value in flags.items() if value not in (None, [], {})}
    if (names := given_flags.get()) is not None:
        names |= {key: _flag_of(key, value) for key, value in given.items()}
    return laid_over(parse_settings(assignments or []), given)


def _flag_of(key: str, value: Any) -> str:
    if (key, value) == ("stations.file", ""):
        return "--no-stations"
    return _FLAGS.get(key) or "--" + key.rpartition(".")[2].replace("_", "-")


def sources_of(
    stations: list[Path] | None, no_stations: bool, background: list[Path] | None
) -> dict[str, Any]:
    """The flags that say where the climate comes from, by their config keys."""
    if stations and no_stations:
        raise AtlasError("give --stations or --no-stations, not both")
    return {"stations.file": "" if no_stations else stations, "background.file": background}


def pairs_of(flag: str, texts: list[str] | None, example: str) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for text in texts or []:
        key, equals, value = map(str.strip, text.partition("="))
        if not equals:
            raise AtlasError(f"{flag} {text}: write it like {example}")
        if pairs.get(key, value) != value:
            warn_of_repeat(f"{flag} {key}")
        pairs[key] = value
    return pairs


def numbers_of(flag: str, text: str | None) -> list[float] | None:
    """Numbers between commas, or between semicolons or spaces."""
    if text is None:
        return None
    text = text.replace("،", ",").strip()
    has_commas_between = ";" not in text and (", " in text or " " not in text)
    try:
        return [
            number(c.strip(), None)
            for c in (text.split(",") if has_commas_between else text.replace(";", " ").split())
        ]
    except ValueError as error:
        raise AtlasError(f"{flag}: {error}") from None


def degrees_of_flag(text: str | None, axis: str) -> float | None:
    """The value of ``--lat`` or ``--lon``."""
    from atlas.readers.parsing.positions import coordinate

    try:
        return coordinate(text.strip(), axis) if text else None
    except ValueError as error:
        raise AtlasError(f"--{axis}: {error}") from None
