"""What a column header means, in English or Persian."""

import re
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from atlas.solar.periods import Calendar
from atlas.stations.dates import month_of
from atlas.stations.units import ENERGY_UNITS, TIME_UNITS, Unit, split_unit, words_of
from atlas.text import name_key

# Of two columns with one role, the one named earlier here is used.
_ROLES = {
    "name": "name, name en, station name, site name, english name, city, city name, capital, "
    "place, location, نام, نام ایستگاه, ایستگاه, شهر, نام شهر",
    "name_fa": "name fa, persian name, farsi name, نام فارسی",
    "station_id": "station id, site id, wmo id, wmo, station code, id, code, کد ایستگاه, کد, شناسه",
    "station": "station, site, stn",
    "lat": "geometry lat, lat, latitude, lat deg, latitude deg, lat dd, y, عرض جغرافیایی, عرض",
    "lon": "geometry lon, lon, longitude, long, lng, lon deg, longitude deg, lon dd, x, "
    "طول جغرافیایی, طول",
    "elevation": "elevation m, elevation, elev, elev m, altitude, altitude m, alt, height, "
    "station elevation, elevation ft, ارتفاع, ارتفاع از سطح دریا",
    "country": "country, کشور",
    "source": "source, منبع",
    "years": "years",
    "sunshine_fit": "sunshine fit",
    "date": "date, data, time, datetime, timestamp, yyyymmdd, تاریخ",
    "year": "year, yr, سال",
    "month": "month, mo, mon, ماه",
    "day": "day, dy, روز",
    "doy": "doy, day of year",
    "hour": "hour, hr",
    "unit": "unit, units, واحد",
    "parameter": "parameter, variable, quantity, elem",
}
_ALIASES = {
    name_key(alias): (role, rank)
    for role, aliases in _ROLES.items()
    for rank, alias in enumerate(aliases.split(", "))
}
ROLES = list(_ROLES)
# Columns of known formats, whose units are not in their names.
_KNOWN = {
    "radglo24": ("ghi", Unit("J/cm²", "day")),
    "sshn": ("sunshine", Unit("hours", "day")),
    "hhm": ("ghi", Unit("kWh/m²", "month")),
    "kd": ("diffuse_fraction", Unit()),
    "allskysfcswdwn": ("ghi", Unit()),
    "allskysfcswdiff": ("dhi", Unit()),
    "allskykt": ("clearness", Unit()),
}
_QUANTITY_WORDS = {
    "dhi_erbs_daily": {"erbs"},
    "dhi": {"dhi", "diffuse", "پراکنده", "پخشی"},
    "clearness": {"kt", "clearness", "صافی", "شفافیت"},
    "sunshine": {"sunshine", "tsun", "آفتابی", "افتابی"},
    "ghi": {"ghi", "radiation", "irradiation", "irradiance", "srad", "تابش"},
}
_VALUE_WORDS = {"value", "rad", "rs", "insolation", "مقدار"}
_FILLER = _VALUE_WORDS | {
    "values", "h", "m", "solar", "sun", "global", "horizontal", "insolat", "mean", "avg", "average",
    "daily", "monthly", "total", "sum", "per", "day", "month", "normal",
    "میانگین", "کل", "ماه", "ماهانه", "روزانه",
}  # fmt: skip
_OTHER_QUANTITIES = {
    "dni", "direct", "beam", "tilt", "tilted", "poa", "gti", "clear", "clrsky", "toa", "net", "uv",
    "extraterrestrial", "se", "sd", "std", "error", "flag", "qc", "min", "max", "annual", "yearly",
    "ann", "مستقیم", "سالانه",
}  # fmt: skip


class Column(NamedTuple):
    """``role`` is ``value`` for measurements, and empty for a column of no known meaning.

    An empty ``quantity`` is left to the unit or the values. ``calendar`` is None for a month
    given as a number.
    """

    role: str = ""
    rank: int = 0
    quantity: str = ""
    unit: Unit = Unit()
    month: int = 0
    calendar: Calendar | None = None


@cache
def classify(header: str) -> Column:
    """
    >>> column = classify("GHI Jan (kWh/m²/day)")
    >>> column.quantity, column.month, str(column.unit)
    ('ghi', 1, 'kWh/m² a day')
    """
    if len(header) > 120 or not header:
        return Column()
    bare = re.sub(r"[(\[].*?[)\]]", "", header)
    for key in (name_key(header), name_key(bare)):
        if key in _KNOWN:
            quantity, unit = _KNOWN[key]
            return Column("value", 0, quantity, split_unit(header)[0].filled_from(unit))
        if key in _ALIASES:
            return Column(*_ALIASES[key])

    unit, rest = split_unit(re.sub(r"(?<=[a-z]{3})(?=[A-Z][a-z])", " ", header))
    month, calendar, words = 0, None, set()
    for word in re.findall(r"radglo24|\d+(?:[.,]\d+)?|[^\W\d]+", rest):
        if named := month_of(word):
            calendar, month = named
        elif word.isdecimal() and 1 <= int(word) <= 12 and not calendar:
            month = int(word)
        else:
            words.add(word)
    if words & _OTHER_QUANTITIES:
        return Column()
    for word in words & {"radglo24", "sshn"}:
        return classify(word)._replace(month=month, calendar=calendar)
    quantity = next((q for q, known in _QUANTITY_WORDS.items() if words & known), "")
    if quantity == "dhi" and words & {"fraction", "ratio"}:
        quantity = "diffuse_fraction"
    if quantity == "sunshine" and "h" in words:
        unit = Unit("hours", "month" if "month" in words else "day" if "day" in words else "")
    if not quantity:
        says_something = month or unit.base in ENERGY_UNITS + TIME_UNITS or words & _VALUE_WORDS
        if words - _FILLER or not says_something:
            return Column()
    return Column("value", 0, quantity, unit, month, calendar)


def header_score(cells: Sequence[str]) -> int:
    """How many cells of a row read as headers. Bare numbers count only as a full set of months."""
    named = {classify(cell) for cell in cells if re.search(r"[^\W\d]", cell)}
    numbers = {words_of(cell).lstrip("0") for cell in cells}
    numbered = 12 if numbers >= set(map(str, range(1, 13))) else 0
    return sum(bool(column.role) for column in named) + numbered
