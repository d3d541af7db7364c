"""The months' names, Gregorian and Solar Hijri, in the languages that tables come in."""

import re
from functools import cache

from atlas.solar.periods import MONTH_NAMES, Calendar
from atlas.strings import name_key

# Twelve names a line, with other spellings after a bar. The first letters of each serve too.
_SHORTENED = [
    " ".join(MONTH_NAMES["gregorian"]),
    "januar|jänner februar märz|maerz|mrz april mai juni juli august september oktober november "
    "dezember",
    "janvier février mars avril mai juin juillet août septembre octobre novembre décembre",
    "enero febrero marzo abril mayo junio julio agosto septiembre|setiembre octubre noviembre "
    "diciembre",
    "janeiro fevereiro março abril maio junho julho agosto setembro outubro novembro dezembro",
    "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre",
    "januari februari maart|mrt april mei|maj juni juli augustus|augusti september oktober "
    "november desember",
    "styczeń luty marzec kwiecień maj czerwiec lipiec sierpień wrzesień październik listopad "
    "grudzień",
    "ianuarie februarie martie aprilie mai iunie iulie august septembrie octombrie noiembrie "
    "decembrie",
    "январь|января февраль|февраля март|марта апрель|апреля май|мая июнь|июня июль|июля "
    "август|августа сентябрь|сентября октябрь|октября ноябрь|ноября декабрь|декабря",
    "ocak şubat mart nisan mayıs haziran temmuz ağustos eylül ekim kasım aralık",
]
_WHOLE: list[tuple[Calendar, str]] = [
    (
        "gregorian",
        "ژانویه فوریه مارس|مارچ آوریل|اپریل|آپریل مه|می ژوئن|جون ژوئیه|جولای اوت|آگوست|اگوست "
        "سپتامبر اکتبر نوامبر دسامبر",
    ),
    (
        "gregorian",
        "يناير|جانفي فبراير|فيفري مارس أبريل|أفريل مايو|ماي يونيو|يونيه|جوان "
        "يوليو|يوليه|يوليوز|جويلية أغسطس|غشت سبتمبر|شتنبر أكتوبر نوفمبر|نونبر ديسمبر|دجنبر",
    ),
    (
        "gregorian",
        "كانون‌الثاني شباط آذار نيسان أيار حزيران تموز آب أيلول تشرين‌الأول تشرين‌الثاني كانون‌الأول",
    ),
    (
        "solar-hijri",
        "فروردین اردیبهشت خرداد تیر مرداد|امرداد|amordad شهریور مهر آبان آذر دی|dei بهمن اسفند",
    ),
    ("solar-hijri", " ".join(f"{name}|{name[:3]}" for name in MONTH_NAMES["solar-hijri"])),
]
_TWO_WORDS = re.compile("(کانون|تشرین) +(?=ال)")
# These stand for months only as a full set, in order.
SERIAL_NAMES = [
    list("jfmamjjasond"),
    ["i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii"],
]


@cache
def _months() -> dict[str, tuple[Calendar, int]]:
    meanings: dict[str, set[tuple[Calendar, int]]] = {}
    lines: list[tuple[Calendar, str]] = [("gregorian", line) for line in _SHORTENED]
    for calendar, line in lines + _WHOLE:
        for number, names in enumerate(line.split(), 1):
            for key in map(name_key, names.split("|")):
                for spelling in (key, key[:3], key[:4]) if line in _SHORTENED else (key,):
                    meanings.setdefault(spelling, set()).add((calendar, number))
    return {spelling: found.pop() for spelling, found in meanings.items() if len(found) == 1}


def month_of(word: str) -> tuple[Calendar, int] | None:
    """The calendar and number of a month's name.

    >>> month_of("Févr."), month_of("ARALIK"), month_of("Esfand")
    (('gregorian', 2), ('gregorian', 12), ('solar-hijri', 12))
    """
    return _months().get(name_key(word).removesuffix("ماه"))


def as_single_words(text: str) -> str:
    """The text with each month's name of two words joined into one."""
    return _TWO_WORDS.sub(r"\1", text)
