"""What a column header means, in English or Persian."""

import re
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from atlas.readers.parsing.dates import month_of
from atlas.readers.units import ENERGY_UNITS, TIME_UNITS, Unit, split_unit, words_of
from atlas.solar.periods import Calendar
from atlas.strings import name_key

# Of two columns with one role, the one named earlier here is used.
_ROLES = {
    "name": "name, name en, station name, site name, english name, city, city name, capital, "
    "place, location, نام, نام ایستگاه, ایستگاه, شهر, نام شهر, province, استان",
    "name_fa": "name fa, persian name, farsi name, نام فارسی",
    "station_id": "station id, site id, wmo id, wmo, station code, id, code, کد ایستگاه, کد, شناسه",
    "station": "station, site, stn",
    "lat": "geometry lat, lat, latitude, عرض جغرافیایی, عرض, y",
    "lon": "geometry lon, lon, longitude, long, lng, طول جغرافیایی, طول, x",
    "lat_minutes": "lat min, lat minutes, latitude min, latitude minutes, دقیقه عرض",
    "lon_minutes": "lon min, lon minutes, long min, longitude min, longitude minutes, دقیقه طول",
    "lat_seconds": "lat sec, lat seconds, latitude sec, latitude seconds",
    "lon_seconds": "lon sec, lon seconds, long sec, longitude sec, longitude seconds",
    "lat_side": "n/s, lat hem, lat dir, hemisphere",
    "lon_side": "e/w, lon hem, lon dir",
    "elevation": "elevation, elev, altitude, alt, height, station elevation, ارتفاع, "
    "ارتفاع از سطح دریا",
    "country": "country, کشور",
    "source": "source, منبع",
    "years": "years",
    "sunshine_fit": "sunshine fit",
    "date": "date, data, time, datetime, timestamp, yyyymmdd, تاریخ, تاریخ میلادی, تاریخ شمسی",
    "year": "year, yr, سال, سال میلادی, سال شمسی, سال آبی",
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
# A header is read only if all its words are known: "net", "tilted" or "possible" must not slip by.
_FILLER = _VALUE_WORDS | {word for words in _QUANTITY_WORDS.values() for word in words} | {
    "values", "h", "m", "solar", "sun", "global", "horizontal", "insolat", "mean", "avg", "average",
    "daily", "monthly", "total", "sum", "per", "day", "month", "normal", "normals", "shortwave",
    "sw", "incoming", "downward", "surface", "plane", "on", "a", "the", "of", "in", "all", "sky",
    "index", "duration", "bright", "actual", "measured", "observed", "energy", "fraction", "ratio",
    "radglo24", "sshn", "میانگین", "متوسط", "مجموع", "کل", "کلی", "ماه", "ماهانه", "روزانه",
    "خورشید", "خورشیدی", "افقی", "سطح", "روی", "بر", "در", "شاخص", "ضریب", "آسمان", "هوا", "تعداد",
    "انرژی", "میزان", "دریافتی",
}  # fmt: skip
# What may follow the name of a coordinate or an elevation.
_PLACE_SUFFIX = re.compile(
    r"([\s_°º.]+(deg|degrees?|dd|decimal|[nsew]|north|south|east|west|k?m|ft|feet|a?m?sl|متر))+$",
    re.I,
)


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
    place = _ALIASES.get(name_key(_PLACE_SUFFIX.sub("", bare.strip())), ("", 0))
    if place[0] in ("lat", "lon", "elevation"):
        return Column(*place)

    unit, rest = split_unit(re.sub(r"(?<=[a-z]{3})(?=[A-Z][a-z])", " ", header))
    month, calendar, words = 0, None, set()
    for word in re.findall(r"radglo24|\d+(?:[.,]\d+)?|[^\W\d]+", rest):
        if named := month_of(word):
            calendar, month = named
        elif word.isdecimal() and 1 <= int(word) <= 12 and not month:
            month = int(word)
        elif not (len(word) == 4 and word.isdecimal()):  # the years of a normal say nothing
            words.add(word)
    if words - _FILLER:
        return Column()
    for word in words & {"radglo24", "sshn"}:
        return classify(word)._replace(month=month, calendar=calendar)
    quantity = next((q for q, known in _QUANTITY_WORDS.items() if words & known), "")
    if words & {"fraction", "ratio"}:
        return (
            Column("value", 0, "diffuse_fraction", unit, month, calendar)
            if quantity == "dhi"
            else Column()
        )
    if quantity == "sunshine" and "h" in words:
        unit = Unit("hours", "month" if "month" in words else "day" if "day" in words else "")
    if not (quantity or month or unit.base in ENERGY_UNITS + TIME_UNITS or words & _VALUE_WORDS):
        return Column()
    return Column("value", 0, quantity, unit, month, calendar)


def header_score(cells: Sequence[str]) -> int:
    """How many cells of a row read as headers. Bare numbers count only as a full set of months."""
    named = {classify(cell) for cell in cells if re.search(r"[^\W\d]", cell)}
    numbers = {words_of(cell).lstrip("0") for cell in cells}
    numbered = 12 if numbers >= set(map(str, range(1, 13))) else 0
    return sum(bool(column.role) for column in named) + numbered


def sounds_solar(header: str) -> bool:
    words = set(re.findall(r"[^\W\d]+", words_of(header)))
    return any(words & known for known in _QUANTITY_WORDS.values())
