"""Reads all the files of one command into sites, and says each cause of a mistake once."""

import re
from collections.abc import Sequence
from pathlib import Path

from atlas.config.read_options import ReadOptions
from atlas.errors import AtlasError, note
from atlas.readers.observations import Findings, Site
from atlas.readers.parsing.layout import NoHeaderError, NoSolarError
from atlas.readers.parsing.sheet_reader import SheetReader
from atlas.readers.parsing.sheets import Sheet
from atlas.readers.registry import open_sheets
from atlas.stations.placement import merge
from atlas.strings import name_key

_MOST_ALIKE = 8


def read_sites(paths: Sequence[Path], options: ReadOptions, findings: Findings) -> list[Site]:
    """The sites of all files, joined. Raises if some file could not be read at all."""
    tables: dict[Path, list[list[Site]]] = {path: [] for path in paths}
    # Sheets with nothing solar, which are a mistake only if no other has.
    passed_over: dict[Path, list[NoSolarError]] = {path: [] for path in paths}
    failures: list[str] = []

    def read(path: Path, sheet: Sheet, stations: set[str] | None) -> bool:
        """False if the sheet is to be tried again, once the other files' stations are known."""
        try:
            reader = SheetReader(sheet, options, findings, stations or ())
            tables[path].append(reader.read())
            passed_over[path] += filter(None, [reader.refusal])
        except NoSolarError as error:
            if stations is None:
                return False
            passed_over[path].append(error)
        except AtlasError as error:
            failures.extend(error.problems)
        return True

    waiting = []
    for path in tables:
        try:
            waiting += [(path, s) for s in open_sheets(path, options) if not read(path, s, None)]
        except AtlasError as error:
            failures += error.problems
    sites = [site for own in tables.values() for table in own for site in table]
    names = {
        name_key(n) for s in sites for n in (s.name, s.identifier, s.details.get("name_fa", ""))
    }
    for path, sheet in waiting:
        read(path, sheet, names - {""})

    sites_by_sheet = [table for own in tables.values() for table in own]
    is_solar = any(site.is_solar for table in sites_by_sheet for site in table)
    for path, refusals in passed_over.items():
        telling = [error for error in refusals if not isinstance(error, NoHeaderError)]
        if not (is_solar or failures) or not (tables[path] or failures):
            failures += [
                str(error) for error in (telling or ([] if tables[path] else refusals))[:1]
            ]
        elif is_solar and any(site.is_solar for table in tables[path] for site in table):
            for unread in telling:
                note(f"Nothing solar is read from {str(unread).partition(': ')[0]}")
    if failures:
        raise refusal([*findings.problems, *failures])
    return merge(sites_by_sheet, findings)


def refusal(problems: list[str]) -> AtlasError:
    """One error, in which a mistake that a file has many times is shown by its first."""
    groups: dict[tuple[str, ...], list[str]] = {}
    for problem in dict.fromkeys(problems):
        words = re.findall(r"\b[a-z]+\b", re.sub(r"(?<!\w)'[^']*'", "", problem.partition(": ")[2]))
        groups.setdefault((re.split("[,:] ", problem)[0], *words[-3:]), []).append(problem)
    many = {group[0]: len(group) for group in groups.values() if len(group) > _MOST_ALIKE}
    shown = {problem for group in groups.values() if len(group) <= _MOST_ALIKE for problem in group}
    return AtlasError(
        *(
            problem if problem in shown else f"{problem} (and {many[problem] - 1:,} more like it)"
            for problem in problems
            if problem in shown or problem in many
        )
    )
