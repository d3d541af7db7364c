"""``atlas.sites``: a row of answers for each farm or roof of a list."""

from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING

from atlas.config.loading import ConfigSource, Settings, load_config
from atlas.config.read_options import ReadOptions
from atlas.config.schema import Config
from atlas.errors import AtlasError, some_of, warn
from atlas.progress import track
from atlas.relay import each_warning_once
from atlas.siting.lists.reading import ListedSite, read_list
from atlas.siting.lists.solving import ListSolver
from atlas.siting.lists.writing import check_destination, typed, write_list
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


@each_warning_once()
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
        out: A ``.csv``, ``.xlsx`` or ``.gpkg`` to write the result to.
        config: A config, its file or a shipped config's name. Default: ``iran``.
        settings: Config keys laid over it, such as ``{"pv.enabled": True}``.

    Returns:
        The list's own columns, then layers by name, as ``tilt_01`` [°] and ``irradiation_annual``
        [MJ/m² a day], then ``basis`` and ``problem`` (docs/sites.md). A bad row has no values.
    """
    import pandas  # slow to load

    config, file = load_config(config, settings), Path(file)
    _check_config(config)
    if out:
        check_destination(Path(out), file)
    options = ReadOptions(**{key: getattr(config.stations, key) for key in _READING_KEYS})
    header, listed = read_list(file, options)
    solver = ListSolver(config)
    solved = (pair for part in solver.parts(listed) for pair in solver.solve(*part))
    if len(listed) >= _LONG_LIST:
        solved = (pair for pair in track(solved, len(listed), "Solving the sites"))
    values = {id(site): row for site, row in solved}
    own = _results(listed, [values.get(id(site), {}) for site in listed])
    given = zip(
        _distinct(header, list(own)), zip(*(s.cells for s in listed), strict=True), strict=True
    )
    table = pandas.DataFrame({name: typed(list(cells)) for name, cells in given} | own)
    _warn_of_rows(listed)
    if out:
        points = [None if s.lon is None or s.lat is None else (s.lon, s.lat) for s in listed]
        write_list(Path(out), table, points)
    return table


def _check_config(config: Config) -> None:
    if config.terrain.file:
        raise AtlasError(
            "a list is answered without terrain.file. Build the atlas with --terrain, and sample "
            "its layers at the sites"
        )
    if config.solar.horizon:
        raise AtlasError("solar.horizon is the skyline of one site, so it cannot serve a list")
    if stated := [key for key, value in config.site if value]:
        warn(f"site.{stated[0]} is for one site; a list takes its roofs from its own columns")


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
            columns[f"site_{axis}"] = [getattr(site, axis, nothing) for site in found]
    return columns | {
        "caution": ["; ".join(dict.fromkeys(site.notes)) for site in listed],
        "basis": [row.get("basis", "") for row in rows],
        "problem": [site.problem for site in listed],
    }


def _distinct(header: list[str], results: list[str]) -> list[str]:
    """The user's headers, numbered where they are empty or would clash."""
    taken, names = {name.lower() for name in results}, []
    for text in header:
        name, number = text, 0
        while not name or name.lower() in taken:
            number += 1
            name = f"{text or 'column'}_{number}"
        taken.add(name.lower())
        names.append(name)
    return names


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
