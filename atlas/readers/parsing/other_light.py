"""Words which show that a series is neither global horizontal irradiation nor sunshine."""

import re
from typing import NamedTuple

from atlas.readers.units import words_of

_ANGLE = r"(?:\W{0,3}(?:angle|of|at|deg(?:rees)?)\b)*\W{0,6}"
_MOUNT = r"(?:panel|module|array|collector|mounting|roof)"
# By kind: what such a series is, and the words for it.
_KINDS = {
    "plane": (
        "irradiation on a tilted plane",
        r"tilted|inclined|sloped|sloping|in\W?plane|poa|gti|[gh]\(i(?:\W?opt)?\)|vertical\w*"
        r"|plane\W(?:of\W(?:the\W)?)?(?:array|modules?|panels?|collectors?)"
        r"|(?:array|module|panel|collector)\W(?:plane|surface)"
        r"|on\W(?:the\W|an?\W)?(?:pv\W|solar\W)?(?:array|modules?|panels?|collectors?|wall|facade)"
        r"|(?:south|north|east|west|equator)\W?facing|facing (?:south|north|east|west|the equator)"
        r"|trackers?|tracking|(?:one|two|single|dual|1|2)\Waxis"
        r"|(?:panel|module|array|collector)\W(?:irradia\w+|radiation|insolation)"
        rf"|(?:{_MOUNT}\W(?:angle|pitch)|^angle){_ANGLE}\d+"
        rf"|(?:{_MOUNT}|(?:radiation|irradia\w+|insolation)\Wat)"
        r"\W{1,2}\d\d? ?(?:°|deg\w*)(?! ?[ne]\b| ?\d)"
        r"|(?<!calibration )(?<!regression )"
        r"(?:tilt|slope|inclination|neigung\w*|inclinaci[oó]n|inclinaison|inclinazione|e[gğ]im)"
        rf"{_ANGLE}\d+|\d+\W{{0,2}}(?:deg\w*\W)?(?:tilt|slope|inclination)"
        r"|(?:at|on)\W(?:the\W|an\W)?optim\w+\W(?:tilt|angle|slope|plane)|optimally"
        r"|latitude\Wtilt|tilt\W+(?:at\W|equal to\W)?lat\w*|geneigt\w*|modulebene|inclin[ée]e?s?"
        r"|inclinad[oa]s?|inclinat[oa]|hellend\w*|e[gğ]imli|e[gğ]ik|наклонн\w+"
        r"|شیب\w*|مایل|(?:ال)?مائل\w?",
    ),
    "direct": (
        "the direct beam",
        r"direct[ae]?|dni|bni|bhi|beam|normal (?:irradia\w+|radiation|incidence)|diret+a"
        r"|direkt(?:e|strahlung)?|прямая|مستقیم|(?:ال)?مباشر",
    ),
    "diffuse": (
        "the diffuse part",
        r"diffuse?|dhi|diffusstrahlung|dif+usa|dif[uü]z|рассеянная|پراکنده|(?:ال)?منتشر",
    ),
    "clear": (
        "a sky with no clouds",
        r"clear\W?(?:sky|skies|days?)|clr\W?sky|cloudless|cloud\W?free|ciel clair"
        r"|cielo (?:despejado|claro|sereno)|c[ée]u (?:limpo|claro)|wolkenlos\w*|klare[mr]? himmel"
        r"|a[cç][ıi]k (?:hava|g[oö]ky[uü]z[uü])|ясном небе|آسمان صاف|(?:ال)?سماء (?:ال)?صافیة",
    ),
    "space": (
        "irradiation above the atmosphere",
        r"extra\W?terr\w+|top\Wof\W(?:the\W)?atmosphere|toa(?!5)"
        r"|برون\W?جوی|فرازمینی|خارج (?:از )?جو",
    ),
    "band": (
        "another part of the radiation",
        r"net\W(?:\w+\W){0,2}(?:radiation|irradia\w+|short\W?wave)|long\W?wave|reflected|upwelling"
        r"|outgoing|ultraviolet|uv[ab]?|photosynthetic\w*|تابش خالص",
    ),
    "yield": (
        "the energy of a plant",
        r"(?:pv|photovoltaic|ac|dc|system|plant|array|inverter)\W(?:\w+\W){0,2}?"
        r"(?:output|energy|yield|production|generation|power|performance)"
        r"|(?:energy|electricity|power|specific|solar)\W"
        r"(?:output|yield|production|generation|generated|produced)|pvout|kwh\W*(?:per\W)?kwp?"
        r"|\w*ertrag|producci[oó]n|produzione|produ[cç][aã]o|[uü]retimi?|تولید (?:برق|انرژی)",
    ),
    "day": (
        "the length of the day",
        r"day\W?length|length of (?:the )?day(?:light)?|daylight(?! saving)|photoperiod"
        r"|(?:possible|potential|astronomical|theoretical)\W(?:\w+\W){0,2}?(?:sun\w*|hours)"
        r"|tagesl[aä]e?nge|dur[ée]e du jour|duraci[oó]n del d[ií]a|horas de luz"
        r"|g[uü]n uzunlu[gğ]u|طول روز|طول النهار",
    ),
    "weather": (
        "another element of the weather",
        r"temperatur\w*|precipita\w+|rain(?:fall)?|wind speed|humidity|evapo\w+|cloud cover"
        r"|pressure|niederschlag|s[ıi]cakl[ıi]k|ya[gğ][ıi][sş]|دمای?|بارش|بارندگی|رطوبت|تبخیر",
    ),
}
_FLAT = re.compile(
    rf"(?:tilt(?:ed)?|slope|inclination|inclined|angle|pitch){_ANGLE}0(?:[.,]0+)?(?![.,]?\d)"
    r"|(?<![\d.,])0\W{0,2}(?:deg\w*\W)?(?:tilt|slope|inclination)"
    r"|\b(?:not|non|no|un)\W?\w*(?:tilted|inclined)"
)


class OtherLight(NamedTuple):
    kind: str
    words: str

    def __str__(self) -> str:
        return f"says {self.words!r}, which means {_KINDS[self.kind][0]}"


def says_flat(text: str) -> bool:
    """Whether a text gives a tilt of zero."""
    return bool(_FLAT.search(words_of(text)))


def other_light(text: str, but: str = "") -> list[OtherLight]:
    """Each kind that a header or a line of a title speaks of, other than the kind ``but``.

    >>> other_light("Array Tilt (deg): 25")[0].words, other_light("Array Tilt (deg): 0")
    ('tilt (deg): 25', [])
    """
    text = _FLAT.sub("", words_of(text))
    found = {
        kind: re.search(rf"(?<![^\W\d])(?:{words})(?![^\W\d])", text)
        for kind, (_, words) in _KINDS.items()
        if kind != but
    }
    return [OtherLight(kind, match[0]) for kind, match in found.items() if match]
