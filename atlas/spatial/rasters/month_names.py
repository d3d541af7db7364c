"""The months that a set of file names or band names stand for."""

import re
from collections.abc import Sequence

from atlas.spatial.rasters.raster import WHOLE_YEAR, When

_MONTHS = "january february march april may june july august september october november december"
_NUMBERS = {
    name[:letters]: number
    for number, name in enumerate(_MONTHS.split(), 1)
    for letters in (3, 4, 9)
} | dict.fromkeys(("ann", "annual", "year", "yearly"), WHOLE_YEAR)


def _date_in(words: list[str]) -> When | None:
    digits = [word for word in words if word.isdecimal()]
    if stamp := next((word for word in digits if len(word) in (6, 8)), None):
        year, month, day = int(stamp[:4]), int(stamp[4:6]), int(stamp[6:] or 0)
    else:
        year = next((int(word) for word in digits if len(word) == 4), 0)
        short = [int(word) for word in digits if len(word) <= 2]
        named = [_NUMBERS[word] for word in words if word in _NUMBERS]
        month = next(iter(named or short), 0)
        day = short[1] if len(short) > 1 and not named else 0
    return When(year, month, day) if 1 <= month <= WHOLE_YEAR else None


def dates_in(names: Sequence[str]) -> list[When | None]:
    """Only the words in which the names differ count, so versions and sizes do not mislead.

    >>> [when.month for when in dates_in(["wc2.1_10m_srad_01", "wc2.1_10m_srad_12"])]
    [1, 12]
    """
    words = [re.findall(r"[a-z]+|\d+", name.lower()) for name in names]
    for end in (0, -1):
        while all(words) and len({own[end] for own in words}) == 1:
            for own in words:
                del own[end]
    return [_date_in(own) for own in words]
