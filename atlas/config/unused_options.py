"""The table of options that another option, or the command, leaves without effect.

An option is a config key, or the name of an argument. The first rule that fits it gives the reason.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from fnmatch import fnmatchcase
from pathlib import Path
from typing import NamedTuple

from atlas.config.option_use import OptionUse
from atlas.config.read_options import DECLARED
from atlas.errors import note, option_name, some_of, warn


class UnusedRule(NamedTuple):
    """In ``commands``, the ``options`` have no effect ``when`` that holds, for a ``reason``.

    Both are words between spaces. An option may be a pattern, and ``!`` before one excepts it.
    A config file serves several commands and runs, so its keys draw only a note, unless the rule
    ``is_mistake`` in a file too.
    """

    commands: str
    options: str
    reason: str
    when: Callable[[OptionUse], object] = lambda _: True
    is_mistake: bool = False

    def fits(self, option: str, use: OptionUse) -> bool:
        matches = [p for p in self.options.split() if fnmatchcase(option, p.removeprefix("!"))]
        is_named = bool(matches) and not any(pattern.startswith("!") for pattern in matches)
        return use.command in self.commands.split() and is_named and bool(self.when(use))


_SOLVING = "build site sites compare"
REGION_KEYS = [
    f"region.{key}"
    for key in ("boundary", "place", "select", "bounds", "layer", "name_field", "name")
]
_NOT_READING = " ".join(f"!stations.{key}*" for key in ("file", *DECLARED))
_NO_CLIMATE = "stations.* background.* kriging.* region.covariates.*"
_TEMPERATURE = "pv.temperature_file pv.temperature_c"

# fmt: off
RULES = [
    # What a command has no use for.
    UnusedRule("build compare", "site.*", "that is for 'atlas site'. An atlas takes its plane from "
               "solar.azimuth or surfaces, and its yield from --pv", is_mistake=True),
    UnusedRule("sites", "site.*", "that is for one site; a list takes its roofs from its own "
               "columns", is_mistake=True),
    UnusedRule("site", "site.report", "in Python, the answer's report() writes the report"),
    UnusedRule("build compare", "stations.lookup", "those stations are only found by name"),
    UnusedRule("site sites compare", "name grid.* output.* surfaces.* region.context region.credit "
               "region.name_fa maps.colours* maps.labels maps.projection", "that is for a build"),
    UnusedRule("site sites", "kriging.strategy", "a site's tilt is always optimised at the site"),
    UnusedRule("sites", "maps.* schedules.* !schedules.calendar",
               "a list has the months and the year, in MJ/m², and no picture"),
    UnusedRule("compare", "maps.* schedules.* stations.credit* background.credit region.name "
               "solar.horizon* terrain.sea_level_m pv.* !pv.enabled !pv.temperature_c "
               "!pv.temperature_file !schedules.calendar", "only the kriging is scored"),
    UnusedRule("check", "stations.far stations.reach_km",
               "the stations are checked against a region only with --config"),
    UnusedRule("check table", f"*.* name !region.elevation {_NOT_READING}",
               "this only reads stations"),
    UnusedRule("table", "within", "it needs --places", lambda use: not use.has("places")),
    UnusedRule("build", "name", "the folder is given", lambda use: use.has("out")),

    # Where the climate comes from.
    UnusedRule("site site-output", "ghi_unit",
               "it is the unit of --ghi; --unit chooses the one shown",
               lambda use: not use.has("ghi")),
    UnusedRule("site", "dhi", "solar.diffuse is set, and is not 'measured'",
               lambda use: use.config.solar.diffuse != "measured"),
    UnusedRule("site", _NO_CLIMATE, "the irradiation is given, by --ghi",
               lambda use: "given" in use.climates),
    UnusedRule(_SOLVING, _NO_CLIMATE, "a clear-sky model uses no data",
               lambda use: "clear-sky" in use.climates),
    UnusedRule("site sites", "background.* kriging.* region.covariates.* stations.far "
               "stations.reach_km", "a station is answered from its own values alone",
               lambda use: use.lacks("stations", "background")),
    UnusedRule("site sites", " ".join(REGION_KEYS), "no climate is interpolated in a region",
               lambda use: use.lacks("stations", "background")),
    UnusedRule(_SOLVING, "stations.* kriging.* region.covariates.*", "no station is used here",
               lambda use: use.lacks("stations", "station")),
    UnusedRule("site sites", "stations.lookup", "no station is asked for by name"),
    UnusedRule(_SOLVING, "region.elevation", "nothing here depends on the elevation",
               lambda use: not (use.has_air or use.has_terrain or use.has_own_stations)),
    UnusedRule(_SOLVING, "region.boundary region.layer region.name_field",
               "region.place names the region", lambda use: use.config.region.place),

    # Kriging.
    UnusedRule(_SOLVING, "kriging.drift region.covariates.*", "ordinary kriging has no drift",
               lambda use: use.config.kriging.method == "ordinary"),
    UnusedRule(_SOLVING, "region.covariates.*", "kriging.drift does not have it"),
    UnusedRule(_SOLVING, "kriging.sunshine_* kriging.correction_drift",
               "no station's irradiation is estimated from sunshine",
               lambda use: not use.has_sunshine),
    UnusedRule(_SOLVING, "kriging.correction_drift", "it needs kriging.sunshine_correction",
               lambda use: not use.config.kriging.sunshine_correction, True),

    # The solar model.
    UnusedRule(_SOLVING, "solar.model", "PV yield, rows, horizons, terrain and the Perez sky take "
               "the hourly model", lambda use: use.config.solar.sky == "perez"),
    UnusedRule(_SOLVING, "solar.sky", "PV yield, rows, horizons and terrain take the Perez sky",
               lambda use: use.config.solar.sky != use.stated("solar.sky")),
    UnusedRule("sites", "solar.azimuth", "every row has a direction of its own"),
    UnusedRule(_SOLVING, "solar.diffuse_data solar.diffuse_form",
               "that is for solar.diffuse = 'fitted'",
               lambda use: use.config.solar.diffuse != "fitted", True),
    UnusedRule(_SOLVING, "solar.horizon_azimuths", "it needs a skyline's file, in --horizon",
               lambda use: not isinstance(use.config.solar.horizon, Path), True),
    UnusedRule(_SOLVING, "terrain.sea_level_m", "it needs --terrain",
               lambda use: not use.has_terrain),

    # PV yield.
    UnusedRule(_SOLVING, _TEMPERATURE, "the air's temperature counts only with --pv or --snow",
               lambda use: not use.has_air),
    UnusedRule("build sites", "pv.tracker_limit_deg pv.module_efficiency_pct",
               "only 'atlas site' has a tracker, and a yield per hectare"),
    UnusedRule(_SOLVING, "pv.* !pv.enabled !pv.temperature_file !pv.temperature_c",
               "no PV yield is asked for; add --pv", lambda use: not use.has_yield),
    UnusedRule(_SOLVING, "pv.temperature_coefficient_pct", "pv.model = 'huld' has its own",
               lambda use: use.config.pv.model == "huld", True),
    UnusedRule("site", "pv.module_efficiency_pct", "the yield per hectare needs --gcr",
               lambda use: not use.config.solar.gcr),

    # A build's grid and layers. With terrain, terrain_inputs.py tells of the grid.
    UnusedRule("build", "grid.resolution_arcmin grid.cell_m grid.crs", "grid.like gives the cells",
               lambda use: use.config.grid.like and not use.has_terrain),
    UnusedRule("build", "grid.resolution_arcmin", "grid.cell_m gives the cells' size",
               lambda use: use.config.grid.cell_m and not use.has_terrain),
    UnusedRule("build", "surfaces.* schedules.* !schedules.calendar",
               "output.layers has no layer of that"),

    # Pictures and printed forms.
    UnusedRule("site-output", "maps.unit", "CSV and JSON hold both units",
               lambda use: not use.writes("table", "figure", "report")),
    UnusedRule("site-output", "maps.language", "it is that of --plot and --report",
               lambda use: not use.writes("figure", "report")),
    UnusedRule("site-output", "maps.width_cm maps.dpi", "it needs --plot",
               lambda use: not use.writes("figure")),
    UnusedRule("site-output", "maps.dpi", "the figure is a vector drawing",
               lambda use: use.writes(".svg", ".pdf")),
    UnusedRule("map", "title", "--no-title leaves it out", lambda use: use.has("no_title")),
    UnusedRule("map", "colours", "the map is in greyscale", lambda use: use.has("greyscale")),
    UnusedRule("map", "labels", "the small maps of a sheet name no places"),
    UnusedRule("map", "unit", "this layer is no daily irradiation"),
    UnusedRule("validate", "every", "CSV has every value", lambda use: use.writes("csv")),

    # Options for reading stations, where no file has what they describe.
    UnusedRule("reading", "stations.sheet", "no file has sheets or layers"),
    UnusedRule("reading", "stations.encoding", "no file is plain text or a shapefile"),
    UnusedRule("reading", "stations.crs", "the coordinates are in degrees, or have their own CRS"),
    UnusedRule("reading", "stations.lat stations.lon", "the rows have coordinates of their own"),
    UnusedRule("reading", "stations.date_order", "no column holds dates"),
    UnusedRule("reading", "stations.calendar", "no month is a bare number without a year"),
    UnusedRule("reading", "stations.stamps", "no value has a time stamp"),
    UnusedRule("reading", "stations.utc_offset", "there is no time of day that lacks a zone"),
    UnusedRule("reading", "stations.source", "the files' format tells their source"),
    UnusedRule("reading", "stations.angstrom", "no irradiation is estimated from sunshine here"),
]
# fmt: on


def report_unused_options(use: OptionUse) -> None:
    """Warn of each option that the user stated and that has no effect, with the reason."""
    stated = use.config._sources.stated
    found: dict[tuple[str, str], list[str]] = defaultdict(list)
    for option in [*filter(use.has, use.arguments), *stated]:
        if _is_among(option, use.served):
            continue
        if rule := next((rule for rule in RULES if rule.fits(option, use)), None):
            file = stated[option].file if option in stated and not rule.is_mistake else ""
            found[file, "" if file else rule.reason].append(option)
    for (file, reason), options in found.items():
        if file:
            note(f"{file}: not used here: {some_of(options)}")
        else:
            warn_of_no_effect(options, reason)


def warn_of_no_effect(options: Sequence[str], reason: str) -> None:
    """Give the one warning for options that have no effect."""
    *others, last = map(option_name, options)
    subject = f"{', '.join(others)} and {last} have" if others else f"{last} has"
    warn(f"{subject} no effect: {reason}")


def _is_among(option: str, patterns: Collection[str]) -> bool:
    return any(fnmatchcase(option, pattern) for pattern in patterns)
