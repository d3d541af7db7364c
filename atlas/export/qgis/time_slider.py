"""QGIS's time slider: the dates of each month's layers, and the project's settings for it."""

from datetime import datetime, timedelta
from xml.etree.ElementTree import Element

from atlas.export.qgis.styles import add
from atlas.solar.periods import Calendar, months

# The slider needs a year, though the atlas's months are those of any year.
_ANY_YEAR = 2001
_FRAMES_A_SECOND = 1
# QGIS counts its steps in months of 30 days, so a whole year would get a blank thirteenth.
_TWELVE_STEPS = timedelta(days=359)
# QGIS's codes for a layer that shows through one fixed range, and for the slider with steps.
_FIXED_RANGE, ANIMATED = 0, 1


def month_start(calendar: Calendar, months_after_new_year: int) -> datetime:
    """When a month begins on the slider.

    The slider steps by Gregorian months, so every Solar Hijri month begins on a 21st there.
    """
    new_year = datetime(_ANY_YEAR, 1, 1) + timedelta(months(calendar)[0].days[0] - 1)
    years, month = divmod(new_year.month - 1 + months_after_new_year, 12)
    return new_year.replace(year=_ANY_YEAR + years, month=month + 1)


def month_expression(calendar: Calendar, time: str) -> str:
    """A QGIS expression for the month, '01' to '12', in which the expression ``time`` lies."""
    new_year = month_start(calendar, 0)
    gregorian = f"month({time} - make_interval(days:={new_year.day - 1}))"
    return f"lpad(({gregorian} + {12 - new_year.month}) % 12 + 1, 2, '0')"


def add_month(layer: Element, calendar: Calendar, month: int) -> None:
    """Let the layer show only while the slider stands at this month, which counts from 1."""
    span = add(add(layer, "temporal", enabled=1, mode=_FIXED_RANGE), "fixedRange")
    add(span, "start", _stamp(month_start(calendar, month - 1)))
    # QGIS includes the end, at which the next step would show this layer too.
    add(span, "end", _stamp(month_start(calendar, month) - timedelta(seconds=1)))


def add_time_settings(project: Element, calendar: Calendar) -> None:
    steps = {"timeStep": 1, "timeStepUnit": "mon", "frameRate": _FRAMES_A_SECOND}
    span = add(add(project, "ProjectTimeSettings", **steps), "TemporalRange")
    add(span, "start", _stamp(month_start(calendar, 0)))
    add(span, "end", _stamp(month_start(calendar, 0) + _TWELVE_STEPS))


def _stamp(time: datetime) -> str:
    return f"{time.isoformat()}Z"
