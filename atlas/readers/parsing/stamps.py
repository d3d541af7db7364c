"""Time stamps: a cell's date and time of day, however the two are joined or counted."""

import datetime
import re

from atlas.readers.parsing.sheets import WORKBOOK_EPOCH
from atlas.strings import latin_digits

_ISO = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}[T ][0-9]{2}:[0-9:+Z-]+")
_PACKED = re.compile(r"((?:19|20)\d{6}|1[34]\d{6}(?=\D))[:t _]?(\d\d):?(\d\d)?:?(\d\d)?(z?)")
_JOINED = re.compile(r"(.*?\d)(?:t|[ ,_-]+)(\d\d?:\d\d.*)")
_HOUR_ALONE = re.compile(r"(\d+[./-]\d+[./-]\d+)[t ](\d\d?)(?:[.h](\d\d)?)?")
_TIME_FIRST = re.compile(r"(\d\d?:\d\d(?::\d\d)?(?: ?[ap]m)?)[ ,]+(\d+\D.*\d)")
_SERIAL = re.compile(r"[1-7]\d{4}(?:[.,]\d+)?")
_UNIX = re.compile(r"(\d{9,10})(?:\d{3})?")
_TIME = re.compile(
    r"(?P<h>\d\d?)[:h](?P<m>[0-5]\d)(?::(?P<s>[0-5]\d)(?:[.,]\d+)?)? ?"
    r"(?:(?P<half>[ap])\.? ?m\.?)? ?"
    r"(?P<zone>[a-z]{1,5})? ?(?:(?P<sign>[+-])(?P<oh>\d\d?):?(?P<om>\d\d)?)?(?:/.*)?"
)


def split_stamp(cell: str) -> tuple[str, str]:
    """The date's text, and the time's, which is empty if there is none.

    >>> split_stamp("20190101:0010"), split_stamp("43466.5")
    (('20190101', '00:10:00'), ('2019-01-01', '12:00:00'))
    """
    if _ISO.fullmatch(cell):  # by far the commonest, in files that may have a million
        return cell[:10], cell[11:].lower()
    text = (cell if cell.isascii() else latin_digits(cell)).lower().removeprefix("'")
    if text.endswith(".0") and text[:-2].isdecimal():  # saved from a column of floats
        text = text[:-2]
    if found := _PACKED.fullmatch(text):
        return found[1], f"{found[2]}:{found[3] or '00'}:{found[4] or '00'}{found[5]}"
    if found := _TIME_FIRST.fullmatch(text):
        return found[2], found[1]
    if found := _JOINED.fullmatch(text):
        return found[1], found[2]
    if found := _HOUR_ALONE.fullmatch(text):
        return found[1], f"{found[2]}:{found[3] or '00'}"
    if _SERIAL.fullmatch(text):
        seconds = round(float(text.replace(",", ".")) * 86400 / 10) * 10  # the digits run out
        return _parts(WORKBOOK_EPOCH + datetime.timedelta(seconds=seconds), "")
    if found := _UNIX.fullmatch(text):
        return _parts(datetime.datetime.fromtimestamp(int(found[1]), datetime.UTC), "z")
    return text, ""


def _parts(moment: datetime.datetime, zone: str) -> tuple[str, str]:
    return moment.date().isoformat(), moment.time().isoformat() + zone


def time_of_day(text: str) -> tuple[int, int | None]:
    """Seconds since midnight, and the seconds ahead of UTC if the text has them.

    >>> time_of_day("1:30 pm"), time_of_day("24:00+03:30")
    ((48600, None), (86400, 12600))
    """
    found = _TIME.fullmatch(text)
    if not found or int(found["h"]) > 24:
        raise ValueError(f"{text!r} is not a time of day, like 13:30")
    hours = int(found["h"])
    if found["half"]:
        hours = hours % 12 + 12 * (found["half"] == "p")
    offset = 0 if found["zone"] in ("z", "utc", "gmt") else None
    if found["sign"]:
        offset = int(f"{found['sign']}1") * (3600 * int(found["oh"]) + 60 * int(found["om"] or 0))
    return 3600 * hours + 60 * int(found["m"]) + int(found["s"] or 0), offset
