"""The one way in: any mix of tables and records to a checked station table."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import compress
from pathlib import Path

import numpy as np

from atlas.arrays import Array
from atlas.config.loading import ConfigSource, Settings, laid_over, load_config
from atlas.config.named_files import refuse_missing_files
from atlas.config.option_use import OptionUse
from atlas.config.read_options import ReadOptions
from atlas.config.schema import Config
from atlas.config.unused_options import report_unused_options
from atlas.distance import distance_km
from atlas.errors import AtlasError, how_to_set, note, some_of, suggestion, warn
from atlas.limits import MAX_STATIONS
from atlas.readers.observations import SCREENED, Findings, Site
from atlas.solar.geometry import monthly_extraterrestrial
from atlas.solar.periods import MONTH_NAMES
from atlas.solar.weather import DARK_MONTH_MJ, HourlyRecord
from atlas.stations import sunshine
from atlas.stations.collecting import StationArea, check_positions, read_sites, refusal
from atlas.stations.conversion import Series, convert
from atlas.stations.hourly import DAYLIGHT_FILLED, add_days
from atlas.stations.normals import Years, YearsRequired, station_of
from atlas.stations.screens import GAP_FILLED
from atlas.stations.table import StationTable
from atlas.stations.unscreened import warn_of_moved_means
from atlas.strings import name_key

ElevationLookup = Callable[[Array, Array], Array]

# Monthly radglo24 has jumps of scale and spikes before this year.
_RADGLO24_SETTLED = 2008
_WANTED_YEARS = 3
_NEIGHBOURS = 5
_NEIGHBOURHOOD_KM = 500
_ODD_YEAR = 1.25
_ALIKE = 1.16
_ODD_MONTH = 1.6


class NoCoordinatesError(AtlasError):
    """The files give no station a position."""


def read_table(
    paths: Sequence[Path],
    options: ReadOptions,
    area: StationArea | None = None,
    elevation_at: ElevationLookup | None = None,
) -> tuple[StationTable, Findings]:
    """Raises one error that names every mistake found."""
    findings = Findings()
    files = some_of([str(path) for path in paths])
    sites = [site for site in read_sites(paths, options, findings) if site.is_solar]
    if not sites and not findings.problems:
        raise AtlasError(
            f"{files}: no solar radiation, clearness or sunshine column. A station table has "
            "ghi_mj_jan … ghi_mj_dec; name other headers with "
            + how_to_set("columns", "ghi=HEADER")
        )
    if len(sites) > MAX_STATIONS:
        raise AtlasError(f"{files}: past the limit of {MAX_STATIONS:,} stations")
    sites = _of_country(sites, options.country, files)
    sites = check_positions(sites, area, findings, options.duplicates)
    hours = {site: _hours(site, findings) for site in sites}
    series = convert(sites, options.stamps, findings)
    required = _years_required([one for own in series.values() for one in own], options)
    stations = [station_of(site, series[site], hours[site], required, findings) for site in sites]
    if findings.problems:
        error = refusal(findings.problems)
        raise NoCoordinatesError(*error.problems) if findings.lacks_all_coordinates else error
    table = StationTable(station for station in stations if station)
    if not len(table):
        lost = [d.place for d in findings.dropped if d.what == "station"]
        screened = [
            s for s in summary(findings) if s.startswith("Dropped") and "station(s)" not in s
        ]
        raise AtlasError(f"{files}: no usable station. {'; '.join([*lost[:3], *screened])}")
    findings.served |= {"angstrom"} if np.isnan(table.ghi[0]).any() else set()
    table = _from_sunshine(_with_elevation(table, elevation_at), options)
    for site, station in zip(compress(sites, stations), table, strict=True):
        warn_of_moved_means(site, station)
    _warn_of_odd_stations(table)
    return table, findings


def _hours(site: Site, findings: Findings) -> dict[str, HourlyRecord]:
    try:
        return add_days(site, findings)
    except AtlasError as error:
        findings.problems += error.problems
        site.is_faulty = True
        return {}


def summary(findings: Findings) -> list[str]:
    """One line for each decision, and each reason that something was dropped or filled."""
    stations: dict[tuple[str, str, str], list[str]] = {}
    for dropped in findings.dropped:
        key = dropped.quantity, dropped.what, dropped.reason
        stations.setdefault(key, []).append(dropped.station)
    lines = [
        f"{decision} ({some_of(list(dict.fromkeys(names)), 4)})"
        for decision, names in findings.remarks.items()
    ]
    for (quantity, what, reason), names in stations.items():
        verb = "Filled" if reason in (GAP_FILLED, DAYLIGHT_FILLED) else "Dropped"
        things = f"{quantity} {what}{'' if what == 'series' else '(s)'}".strip()
        where = some_of(list(dict.fromkeys(names)), 4)
        lines.append(f"{verb} {len(names):,} {things}: {reason} ({where})")
    return lines


def _of_country(sites: list[Site], country: str | None, files: str) -> list[Site]:
    if not country:
        return sites
    countries = {site.details.get("country", "") for site in sites}
    if name_key(country) not in map(name_key, countries):
        raise AtlasError(
            f"{files}: no station of the country {country!r}.{suggestion(country, countries)}"
        )
    return [s for s in sites if name_key(s.details.get("country", country)) == name_key(country)]


def _years_required(series: list[Series], options: ReadOptions) -> YearsRequired:
    """Three years of every month, where the records are long enough to ask for that."""
    dated = [s for s in series if s.kind.quantity == "ghi" and s.is_dated]
    if (options.since or options.min_years) and series and not dated:
        warn("the first year and the number of years have no effect: no radiation here is dated")
    measured = [s for s in dated if s.kind.source in SCREENED]
    months = {r[:2] for s in measured for r in s.readings if not np.isnan(r.value)}

    def years_from(first: int) -> int:
        counts = Counter(month for year, month in months if year >= first or year < 1500)
        return min(counts[month] for month in range(1, 13))

    since = options.since
    if since is None:
        is_radglo = any(name_key(s.kind.column) == "radglo24" and not s.is_daily for s in measured)
        since = (
            _RADGLO24_SETTLED if is_radglo and years_from(_RADGLO24_SETTLED) >= _WANTED_YEARS else 0
        )
    is_long = years_from(since) >= 2 * _WANTED_YEARS
    return YearsRequired(
        Years(since, options.min_years or (_WANTED_YEARS if is_long else 1)),
        Years(options.since or 0, options.min_years or 1),
    )


def _with_elevation(table: StationTable, elevation_at: ElevationLookup | None) -> StationTable:
    lacking = np.isnan(table.elevation)
    if not (lacking.any() and elevation_at):
        return table
    height = np.where(lacking, elevation_at(table.lat, table.lon), table.elevation)
    if filled := table.take(lacking & ~np.isnan(height)).names:
        note(f"Elevation taken from the elevation grid for {some_of(filled)}")
    return StationTable(replace(s, elevation=float(h)) for s, h in zip(table, height, strict=True))


def _from_sunshine(table: StationTable, options: ReadOptions) -> StationTable:
    waiting = np.isnan(table.ghi[0])
    if not waiting.any():
        return table
    if options.angstrom:
        return sunshine.estimated(table, waiting, sunshine.Angstrom(*options.angstrom))
    near = sunshine.within_reach(table)
    if (waiting & near).any() and (fit := sunshine.fit_angstrom(table.take(near))):
        used = sunshine.calibrating(table)
        what = "pyranometer stations" if all(used.source == "measured") else "stations' radiation"
        note(
            f"Sunshine at {(waiting & near).sum()} station(s): {fit} on "
            f"{len(used)} {what}; leave-one-out RMSE "
            f"{sunshine.leave_one_out_rmse(table):.1f} %"
        )
        table = sunshine.estimated(table, waiting & near, fit)
        waiting &= ~near
    if waiting.any():
        warn(
            f"too few pyranometers to calibrate the sunshine of {waiting.sum()} station(s), so "
            f"{sunshine.FAO_56} is used. Give local coefficients with "
            + how_to_set("angstrom", "A,B")
        )
        table = sunshine.estimated(table, waiting, sunshine.FAO_56)
    return table


def _warn_of_odd_stations(table: StationTable) -> None:
    # In a dim month twilight makes clearness meaningless.
    is_lit = monthly_extraterrestrial(table.lat) > DARK_MONTH_MJ
    clearness = np.where(is_lit, table.clearness, np.mean(table.clearness, axis=0, where=is_lit))
    for index, station in enumerate(table):
        away = distance_km(station.lat, station.lon, table.lat, table.lon)
        near = [i for i in np.argsort(away)[1 : _NEIGHBOURS + 1] if away[i] < _NEIGHBOURHOOD_KM]
        if len(near) < 3:
            continue
        ratio = clearness[:, index] / np.median(clearness[:, near], axis=1)
        worst = int(np.abs(np.log(ratio)).argmax())
        # A cloudy coast differs from its hinterland, but has its like further along.
        yearly = clearness[:, away < _NEIGHBOURHOOD_KM].mean(axis=0) / clearness[:, index].mean()
        is_alone = np.sum(np.abs(np.log(yearly)) < np.log(_ALIKE)) == 1
        if is_alone and abs(np.log(ratio.mean())) > np.log(_ODD_YEAR):
            when, off = "over the year", ratio.mean()
        elif abs(np.log(ratio[worst] / ratio.mean())) > np.log(_ODD_MONTH):
            when, off = f"in {MONTH_NAMES['gregorian'][worst]}", ratio[worst]
        else:
            continue
        warn(
            f"{station.name} is out of line with its neighbours: its clearness {when} is "
            f"{off - 1:+.0%} from theirs ({some_of([table.names[i] for i in near], 3)})"
        )


def table_of(config: Config, area: StationArea | None = None) -> tuple[StationTable, Findings]:
    raster = config.region.elevation

    def look_up(lat: Array, lon: Array) -> Array:
        from atlas.rasters.covariates import elevation_at

        assert raster
        return elevation_at(lat, lon, raster)

    table, findings = read_table(
        config.stations.file, config.stations.options, area, look_up if raster else None
    )
    for line in summary(findings):
        note(line)
    served = [f"stations.{option}" for option in findings.served]
    report_unused_options(OptionUse("reading", config, served=served))
    return table, findings


def read_stations(
    files: str | Path | Sequence[str | Path],
    *,
    config: ConfigSource = None,
    settings: Settings | None = None,
) -> StationTable:
    """Station tables or records of any supported kind, checked, as ``atlas normals`` reads them.

    Args:
        files: One path or several. Stations are matched across files by number, else by name, so
            coordinates may be in a file of their own.
        config: A config, its file or a shipped config's name. Its ``stations.*`` keys say how to
            read, and ``region.elevation`` fills in missing elevations.
        settings: Config keys laid over it, such as ``{"stations.unit": "kWh/m2/day"}``.

    Returns:
        The stations with their monthly means. ``ghi`` is in MJ/m² a day, shape (12, stations).

    Raises:
        AtlasError: Naming every mistake, with its file, row and column.

    >>> len(read_stations("atlas:stations/iran_capitals.csv"))
    31
    """
    config = load_config(config, laid_over(settings, {"stations.file": files}))
    refuse_missing_files(config)
    report_unused_options(OptionUse("table", config))
    return table_of(config)[0]
