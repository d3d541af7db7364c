"""A list's columns: the user's own with their values unchanged, and the results beside them."""

import re
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import chain, count
from typing import TYPE_CHECKING, Any

from atlas.errors import some_of, warn

if TYPE_CHECKING:
    import pandas

_PLAIN_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?")
MOST_DIGITS = 15  # that Excel keeps


@dataclass(frozen=True)
class ListColumn:
    """A column, in whose ``values`` None is a gap. ``typed`` has a text file's own cells."""

    name: str
    values: Sequence[Any]
    typed: Sequence[str] | None = None

    @property
    def kinds(self) -> set[type]:
        return {type(value) for value in self.values if value is not None}


def own_column(name: str, cells: Sequence[Any], is_text: bool, is_quantity: bool) -> ListColumn:
    """A user's column. That of a text file holds numbers only if they read back as they were typed.

    A quantity that the list is solved with, such as a latitude, is a number however it is padded.

    >>> own_column("parcel", ["1.10", "1.1"], True, False).values
    ['1.10', '1.1']
    >>> own_column("id", ["101", ""], True, False).values
    [101, None]
    """
    values = list(cells)
    if is_text and all(_is_number(cell, is_quantity) for cell in cells if cell):
        values = [cell and (float(cell) if "." in cell else int(cell)) for cell in cells]
    if is_quantity and {type(value) for value in values if value != ""} == {int, float}:
        values = [value if value == "" else float(value) for value in values]
    if not all(isinstance(value, str | None) for value in values):
        values = [None if value == "" else value for value in values]
    return ListColumn(name, values, cells if is_text else None)


def _is_number(cell: str, is_quantity: bool) -> bool:
    if not _PLAIN_NUMBER.fullmatch(cell):
        return False
    if is_quantity and ("." in cell or len(cell) <= MOST_DIGITS):
        return True
    if sum(map(str.isdigit, cell)) > MOST_DIGITS:
        return False
    # Excel would show 2.0 as 2.
    return str(float(cell) if "." in cell else int(cell)) == cell and not cell.endswith(".0")


def are_of_a_result(names: Iterable[object]) -> bool:
    """Whether a table with these columns is a list with its answers, from any release."""
    return {"tilt_annual", "irradiation_annual", "basis", "problem"} <= set(names)


def free_name(name: str, is_taken: Callable[[str], bool]) -> str:
    """The name itself if it is free, else the first free one of ``name_1``, ``name_2``, …"""
    names = chain([name] if name else [], (f"{name or 'column'}_{n}" for n in count(1)))
    return next(free for free in names if not is_taken(free))


def with_distinct_names(
    columns: Sequence[ListColumn], key: Callable[[str], str], reserved: Collection[str] = ()
) -> list[ListColumn]:
    """The columns, numbered where a name is empty, or by its ``key`` is repeated or reserved."""
    seen, every = set(map(key, reserved)), {key(column.name) for column in columns}
    named = []
    for column in columns:
        name = column.name
        if not name or key(name) in seen:
            name = free_name(name, lambda other: key(other) in seen or key(other) in every)
        seen.add(key(name))
        named.append(replace(column, name=name))
    return named


def renamings(before: Iterable[ListColumn], after: Iterable[ListColumn]) -> str:
    """The changed names, for a message; empty if there is none."""
    pairs = ((old.name, new.name) for old, new in zip(before, after, strict=True))
    return some_of([f"{old} is {new}" for old, new in pairs if old and old != new])


def joined(own: Sequence[ListColumn], results: Sequence[ListColumn]) -> list[ListColumn]:
    """The user's columns, then the results.

    Programs find a result by its name, so a user's column of that name gets a number.
    """
    taken = {column.name.lower() for column in results}
    reserved = [column.name for column in own if column.name.lower() in taken]
    users = with_distinct_names(own, str, [*taken, *reserved])
    if changed := renamings(own, users):
        warn(f"a name may stand only once in the result, so the list's {changed}")
    return [*users, *results]


def as_dataframe(columns: Sequence[ListColumn]) -> "pandas.DataFrame":
    """A frame in which gaps make no floats of whole numbers, and mixed columns stay mixed."""
    import pandas  # slow to load

    def series(column: ListColumn) -> "pandas.Series":
        kinds, has_gaps = column.kinds, None in column.values
        if has_gaps and kinds in ({int}, {bool}):
            return pandas.Series(column.values, dtype="Int64" if int in kinds else "boolean")
        return pandas.Series(column.values, dtype=object if len(kinds) > 1 else None)

    return pandas.DataFrame({column.name: series(column) for column in columns})


def as_text(value: object) -> str:
    """A value for a format that has no type for it."""
    return value.hex() if isinstance(value, bytes) else str(value)
