"""``atlas.sites``: a row of answers for each farm or roof of a list."""

from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING

from atlas.climate.study_use import with_studies
from atlas.config.loading import ConfigSource, Settings, load_config, without_stated
from atlas.config.named_files import input_files, refuse_missing_files
from atlas.config.option_use import OptionUse
from atlas.config.read_options import ReadOptions
from atlas.config.schema import Config
from atlas.config.unused_options import report_unused_options
from atlas.errors import AtlasError, some_of, warn
from atlas.files import NamedFile, check_outputs
from atlas.progress import track
from atlas.relay import each_warning_once
from atlas.siting.lists.columns import ListColumn, as_dataframe, joined
from atlas.siting.lists.credits import credits_of
from atlas.siting.lists.placing import Places
from atlas.siting.lists.reading import ListedSite, read_list
from atlas.siting.lists.solving import ListSolver
from atlas.siting.lists.writing import ListResult, check_format
from atlas.siting.served_options import served_in_placing
from atlas.solar.periods import MONTH_KEYS
from atlas.strings import Record

if TYPE_CHECKING:
    import pandas

_LONG_LIST = 200
_MOST_NAMED = 5
_PERIODS = (*MONTH_KEYS, "annual")
_ALWAYS = [f"{layer}_{period}" for layer in ("tilt", "irradiation", "ghi") for period in _PERIODS]
_IF_ANY = [*(f"pv_{period}" for period in _PERIODS), "pv_kwh", "facing_annual"]
_IF_ANY += ["best_tilt_annual", "below_best_pct", "tilt_se_annual", "irradiation_se_annual"]
# How the stations' files are written says nothing of the list, but for these.
_READING_KEYS = ("encoding", "decimal", "crs", "sheet")


def sites(
    file: str | Path,
    *,
    out: str | Path | None = None,
    config: ConfigSource = None,
    settings: Settings | None = None,
) -> "pandas.DataFrame":
    """What :func:`atlas.site` answers, for each row of a list.

    Args:
        file: A table or point layer with ``lat`` and ``lon``, or ``town``. It may have ``tilt``
            [°], ``facing``, ``kwp`` and ``elevation`` [m].
        out: A ``.csv``, ``.xlsx`` or ``.gpkg`` to write the result to. It must be none of
            the inputs. A GeoPackage keeps its other layers.
        config: A config, its file or a shipped config's name. Default: ``iran``.
        settings: Config keys laid over it, such as ``{"pv.enabled": True}``.

    Returns:
        The list's own columns, then layers by name, as ``tilt_01`` [°] and ``irradiation_annual``
        [MJ/m² a day], then ``basis`` and ``problem`` (docs/sites.md). A bad row has no values.
        ``attrs["credits"]`` names the data's sources, and must go with the table.
    """
    result = answer_list(Path(file), Path(out) if out else None, load_config(config, settings))
    table = as_dataframe(result.columns)
    table.attrs["credits"] = " ".join(result.credits)
    return table


@each_warning_once()
def answer_list(file: Path, out: Path | None, config: Config) -> ListResult:
    """The list with its answers, which is also written to ``out`` if that is given."""
    _check_config(config)
    refuse_missing_files(config)
    if out:
        inputs = [*input_files(config), NamedFile(file, "the list itself")]
        check_outputs([NamedFile(out, "the result")], inputs)
        check_format(out)
    options = ReadOptions(**{key: getattr(config.stations, key) for key in _READING_KEYS})
    own, listed, served = read_list(file, options)
    # What has served in reading the list need not apply to the stations too.
    config = without_stated(config, [f"stations.{key}" for key in served])
    if any(site.bearing is None and site.azimuth is None for site in listed):
        config = without_stated(config, ["solar.azimuth"])  # it turns those rows
    solver = ListSolver(config)
    solved = (pair for part in solver.parts(listed) for pair in solver.solve(*part))
    if len(listed) >= _LONG_LIST:
        solved = (pair for pair in track(solved, len(listed), "Solving the sites"))
    values = {id(site): row for site, row in solved}
    results = _results(listed, [values.get(id(site), {}) for site in listed])
    use = _option_use(config, listed, solver.places)
    if values:
        report_unused_options(use)
    columns = joined(own, [ListColumn(name, cells) for name, cells in results.items()])
    _warn_of_rows(listed)
    points = [None if s.lon is None or s.lat is None else (s.lon, s.lat) for s in listed]
    result = ListResult(columns, points, credits_of(config, solver.places, use.has_air))
    if out:
        result.write(out)
    return result


def _option_use(config: Config, listed: list[ListedSite], places: Places) -> OptionUse:
    if all(site.kwp for site in listed) and not config.solar.is_clear_sky:
        config = load_config(config, {"pv.enabled": True})  # as each row is solved
    at_stations = ["station"] if places.has_station else []
    use = OptionUse(
        "sites",
        config,
        served=served_in_placing(config, places.has_station, places.has_town),
        climates=["clear-sky"] if config.solar.is_clear_sky else at_stations,
        has_yield=config.pv.enabled or any(site.kwp for site in listed),
    )
    return with_studies(use, places.studies.values())


def _check_config(config: Config) -> None:
    if config.terrain.file:
        raise AtlasError(
            "a list is answered without terrain.file. Build the atlas with --terrain, and sample "
            "its layers at the sites"
        )
    if config.solar.horizon:
        raise AtlasError("solar.horizon is the skyline of one site, so it cannot serve a list")


def _results(listed: list[ListedSite], rows: list[Record]) -> dict[str, list[object]]:
    nothing = float("nan")
    columns: dict[str, list[object]] = {
        name: [row.get(name, nothing) for row in rows] for name in (*_ALWAYS, *_IF_ANY)
    }
    columns = {n: v for n, v in columns.items() if n in _ALWAYS or any(x == x for x in v)}
    if any(site.town for site in listed):
        found = [site if row else None for site, row in zip(listed, rows, strict=True)]
        columns["site_town"] = [site.town if site else "" for site in found]
        for axis in ("lat", "lon"):
            degrees = (getattr(site, axis, None) for site in found)
            columns[f"site_{axis}"] = [nothing if d is None else float(d) for d in degrees]
    return columns | {
        "caution": ["; ".join(dict.fromkeys(site.notes)) for site in listed],
        "basis": [row.get("basis", "") for row in rows],
        "problem": [site.problem for site in listed],
    }


def _warn_of_rows(listed: list[ListedSite]) -> None:
    bad = [site for site in listed if site.problem]
    for site in bad[:_MOST_NAMED]:
        warn(f"{site.row}: {site.problem}")
    if bad:
        warn(f"{len(bad):,} of {len(listed):,} sites have no answer; see the column problem")
    if kinds := Counter(note for site in listed for note in dict.fromkeys(site.notes)):
        count = sum(bool(site.notes) for site in listed)
        commonest = some_of([note for note, _ in kinds.most_common()], 1)
        warn(f"{count:,} site(s) have something in the column caution: {commonest}")
