"""What a value column measures, and in which unit, from all that its file and the user say."""

import re

from atlas.errors import AtlasError
from atlas.readers.observations import Kind
from atlas.readers.parsing.headers import Column, classify
from atlas.readers.parsing.layout import Layout
from atlas.readers.units import ENERGY_UNITS, TIME_UNITS, Unit
from atlas.solar.periods import Calendar

_WMO_SUNSHINE_ELEMENT = "8"
_NO_UNIT = ("", "-", "1", "dimensionless")


def parameter_of(layout: Layout, name: str) -> Column:
    """The meaning of a cell in a ``parameter`` column; no role if it is not solar."""
    if layout.is_wmo:
        sunshine = Column("value", 0, "sunshine", Unit("hours", "mean month"))
        return sunshine if name.lstrip("0") == _WMO_SUNSHINE_ELEMENT else Column()
    column = classify(name)
    return column if column.role == "value" else Column()


def kind_of(
    layout: Layout, column: Column, parameter: str, unit_cell: str, calendar: Calendar, given: str
) -> Kind:
    """The user's unit, ``given``, overrules the header; the rest only fill in what it lacks."""
    quantity, unit = column.quantity, column.unit
    alike = [i for i, c in layout.values.items() if (c.quantity, c.unit) == (quantity, unit)]
    first, last = layout.header[alike[0]], layout.header[alike[-1]]
    if _fits(own := _stated(given, "unit"), quantity):
        quantity, unit = quantity or own.quantity, own.unit.filled_from(unit)
    for hint in (
        parameter_of(layout, parameter),
        _stated(unit_cell, f"{layout.label}, unit column"),
        Column(unit=layout.unit_in_title(parameter or first)),
    ):
        if _fits(hint, quantity):
            quantity, unit = quantity or hint.quantity, unit.filled_from(hint.unit)
    if not quantity and unit.base:
        quantity = "sunshine" if unit.base in TIME_UNITS else "ghi"
    label = parameter or " … ".join(dict.fromkeys([first, last]))
    source = layout.source or ("measured" if layout.is_dated else "")
    return Kind(
        layout.label, label, quantity, unit, calendar, source, layout.is_strict, _years(layout)
    )


def _stated(text: str, place: str) -> Column:
    column = classify("hours" + text[1:] if re.match(r"h\s*(/|$)", text) else text)
    if text not in _NO_UNIT and not (column.quantity or column.unit.base):
        raise AtlasError(
            f"{place}: {text!r} is no known unit. Use MJ/m2, kWh/m2 or Wh/m2, J/cm2, cal/cm2 "
            "or hours, each with /day or /month, or W/m2 or clearness"
        )
    return column


def _fits(stated: Column, quantity: str) -> bool:
    """Whether a unit given for the whole file can be meant for a column of this quantity."""
    if not quantity:
        return True
    if quantity == "sunshine":
        return stated.unit.base in TIME_UNITS
    return quantity.startswith(("ghi", "dhi")) and stated.unit.base in ENERGY_UNITS


def _years(layout: Layout) -> str:
    """The period of normals, which WMO gives in the file's name and POWER in its title."""
    if layout.is_wmo:
        coded = re.search(r"normals_(\d\d)\d\d", layout.label)
        return f"19{coded[1]}-{1929 + int(coded[1])}" if coded else ""
    span = re.search(r"January (\d{4}) - December (\d{4})", " ".join(layout.title))
    return f"{span[1]}-{span[2]}" if span else ""
