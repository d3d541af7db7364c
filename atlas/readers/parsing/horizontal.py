"""Refuses a table whose title or headers show that it holds something else than we need."""

import re

from atlas.errors import how_to_set, some_of
from atlas.readers.parsing import vocabulary
from atlas.readers.parsing.headers import EXPLICIT, MAPPED, Column, quantities_named
from atlas.readers.parsing.layout import Layout, NoSolarError
from atlas.readers.parsing.other_light import other_light
from atlas.readers.parsing.vocabulary import word_keys
from atlas.readers.units import TIME_UNITS, split_unit
from atlas.strings import name_key

_NEEDED = "Global horizontal irradiation or sunshine is needed"
_TILT_HEADER = re.compile(r"(array|panel|surface)?(tilt|inclination)(angle)?(deg|degrees)?")


def check_title(layout: Layout, header: str, column: Column) -> None:
    """Raise if the title speaks of other light, and ``header`` does not rule that out."""
    if column.rank == MAPPED or name_key(header) in vocabulary.KNOWN_COLUMNS:
        return
    for line in _lines_about(layout, header):
        for other in other_light(line):
            if not _is_ruled_out(other.kind, layout, header, column):
                raise NoSolarError(
                    f"{layout.label}: the title {other} ({line[:80]!r}). {_NEEDED}; if the values "
                    f"are that, say so with {_advice(header, column)}"
                )


def _advice(header: str, column: Column) -> str:
    meaning = "sunshine" if column.quantity == "sunshine" else "ghi"
    quoted = header if re.fullmatch(r"[\w.]+", header) else f'"{header}"'
    return how_to_set("columns", f"{meaning}={quoted}")


def _lines_about(layout: Layout, header: str) -> list[str]:
    """The title without the legends of other columns, and any column that gives a tilt."""
    title = layout.title
    others = {layout.header[i] for i in (*layout.unknown, *layout.weather)}
    others = (others | set(layout.distinct("parameter"))) - {header}
    legends = tuple(filter(None, map(title.legend, others)))
    lines = [line for line in title.lines + title.notes if not line.endswith(legends)]
    for index in layout.unknown:
        if _TILT_HEADER.fullmatch(name_key(layout.header[index])):
            lines += [f"tilt: {cell}" for cell in {cells[index] for _, cells in layout.body}]
    return [line.replace(" |", "") for line in lines]


def _is_ruled_out(kind: str, layout: Layout, header: str, column: Column) -> bool:
    own, title = word_keys(header), " ".join(layout.title.lines)
    is_sunshine = column.quantity == "sunshine" or column.unit.base in TIME_UNITS
    is_solar = bool(column.quantity or own & {"solar", "insolation", "global"})
    # The title may be about another column.
    has_own_column = any(
        other.kind == kind
        for text in {*layout.header, *layout.distinct("parameter")} - {header}
        for other in other_light(text)
    )
    if kind == "weather":
        has_unit = column.unit.base or layout.title.unit(header).base
        return bool(is_solar or has_unit or quantities_named(title) or has_own_column)
    if kind == "day":
        return has_own_column or (not is_sunshine and bool(column.quantity or column.unit.base))
    if is_sunshine:
        return True
    if kind == "yield":
        return is_solar or bool(quantities_named(title))
    if kind in ("clear", "space"):
        return has_own_column or column.quantity == "clearness" or {"all", "sky"} <= own
    if kind == "plane":
        return (column.rank == EXPLICIT and column.quantity != "dhi") or _has_ghi(layout)
    is_global = bool((own | word_keys(title)) & (vocabulary.GLOBAL | {"ghi"}))
    return is_global or has_own_column or column.quantity not in ("", "ghi")


def _has_ghi(layout: Layout) -> bool:
    return any(c.quantity == "ghi" and c.rank <= EXPLICIT for c in layout.values.values())


def no_solar_data(layout: Layout, found: list[str]) -> NoSolarError:
    """The refusal of a table whose columns, or parameters, are only those ``found``."""
    found = [name for name in found if name]
    remedy = layout.sheet.remedy or (
        "If one is global horizontal irradiation or sunshine, say so with "
        + how_to_set("columns", "ghi=HEADER")
    )
    for name in found:
        text = f"{name} {layout.title.legend(name)}"
        others = [other for other in other_light(text) if other.kind != "weather"]
        if others and (quantities_named(text) or split_unit(text)[0].base or len(found) == 1):
            return NoSolarError(
                f"{layout.label}: no solar radiation of the kind needed: {name!r} {others[0]}. "
                f"{_NEEDED}. {remedy}"
            )
    if not layout.sheet.remedy and len(layout.unknown) > 1 and "name" not in layout.roles:
        remedy += ". If the columns are stations, add a file with their name, lat and lon"
    return NoSolarError(
        f"{layout.label}: no solar radiation, clearness or sunshine column, only "
        f"{some_of(found, 12)}. {remedy}"
    )
