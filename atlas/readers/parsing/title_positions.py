"""The position that a table's title gives. What could be read in two ways is refused."""

import re

from atlas.errors import AtlasError, how_to_set
from atlas.readers.parsing import vocabulary
from atlas.readers.parsing.cells import HEMISPHERES, Exact, coordinate

_END = r"(?![^\W\d_])"
_SIDE = "(?:{}|o){}".format("|".join(side for axis in HEMISPHERES.values() for side in axis), _END)
DECIMAL = r"\d+(?:[.,٫]\d+)?"
_SIXTIETHS = rf"\d\d?(?:[.,]\d+)?(?![\d/]| ?(?:m|met\w+|ft){_END})"
_DEGREES = (
    rf"[+-]?\d+(?:[.,٫/]\d+(?: ?(?:[°º˚]|deg\w*))?|(?: ?(?:[°º˚]|deg\w*\.?|درجه))?"
    rf"(?:[ :d-]?{_SIXTIETHS}(?: ?(?:['′’´](?!['′’])|min\w*|دقیقه))?"
    rf"(?:[ :-]?{_SIXTIETHS}(?: ?(?:[\"″”]|''|′′|’’|sec))?)?)?)"
)
_COORDINATE = rf"(?:{_SIDE} ?{_DEGREES}|{_DEGREES}(?:[ |]*{_SIDE})?)"
BETWEEN = r"\.?(?P<label>(?: ?[(\[][^)\]]*[)\]]|[ _](?:deg\w*|dd|m|ft))*)[ :=|]*"
_NOT_LABELS = {"x", "y", "height", "عرض", "طول"}


def labels_of(role: str) -> str:
    names = sorted(set(vocabulary.ROLE_NAMES[role].split(", ")) - _NOT_LABELS, key=len)
    return rf"(?<![^\W\d_])(?:{'|'.join(reversed(names))}){_END}"


# Words that may follow a coordinate without casting doubt on its last part.
_MAY_FOLLOW = {"of", "and", "at", "m"} | {
    name.split()[0] for names in vocabulary.ROLE_NAMES.values() for name in names.split(", ")
} - {"year", "years", "month", "months", "day", "x", "y"}
_RESPELLINGS = [
    (rf"(?<![(\[])\b{_SIDE} (?:is |are |= ?)?(?:nega|posi)tive", ""),
    (rf"(?<=[\d°º'′\"″]) ?[(\[]({_SIDE})[)\]]", r" \1"),
    (r"(\d)d ?(\d\d?)m", r"\1 \2 "),
    (rf"(\d) \| (\d\d?) \| (?={_SIDE})", r"\1 \2 "),
]


def position_in(text: str, file: str) -> dict[str, str]:
    """Cells for ``lat`` and ``lon`` from a title in lower case, or nothing."""
    for pattern, spelling in _RESPELLINGS:
        text = re.sub(pattern, spelling, text)
    label = {axis: labels_of(axis) for axis in ("lat", "lon")}
    pair = rf"(?P<lat>{_COORDINATE})[ ,;/|]+(?P<lon>{_COORDINATE})"
    if found := re.search(rf"{label['lat']}[ ,/|&]+{label['lon']}{BETWEEN}{pair}", text):
        rest = {"lat": "", "lon": text[found.end() :]}
        return {axis: _degrees(found[axis], axis, file, rest=rest[axis]) for axis in label}
    own = {
        axis: re.search(rf"(?P<side>[^\W\d]{{3,}} )?{name}{BETWEEN}(?P<cell>{_COORDINATE})", text)
        for axis, name in label.items()
    }
    if all(own.values()):
        return {
            axis: _degrees(
                at["cell"], axis, file, (at["side"] or "") + at["label"], text[at.end() :]
            )
            for axis, at in own.items()
            if at
        }
    sided = rf"(?<![\w.])(?P<lat>{_DEGREES} ?[ns])[ ,;/|]+(?P<lon>{_DEGREES} ?[ew]){_END}"
    found = re.search(sided, text)
    return {axis: _degrees(found[axis], axis, file) for axis in label} if found else {}


def _degrees(cell: str, axis: str, file: str, label: str = "", rest: str = "") -> str:
    try:
        cell = _without_doubt(" ".join(cell.replace("|", " ").split()), axis, rest)
        return Exact(coordinate(cell, axis, label))
    except ValueError as error:
        raise AtlasError(
            f"{file}, title: {error}. Correct it, or give {how_to_set(axis, 'DEGREES')}"
        ) from None


def _without_doubt(cell: str, axis: str, rest: str) -> str:
    """The cell, unless the ``rest`` of its line shows that it may be cut short or run on."""
    if re.match(r" \| \d", rest) and cell.lstrip("+-").isdecimal():
        raise ValueError(f"the number after {cell} may be decimals or minutes")
    word = re.match(r" ?([^\W\d_]+)", rest)
    if not word or word[1] in _MAY_FOLLOW:
        return cell
    number, _, last = cell.rpartition(" ")
    if len(word[1]) == 1 and not cell[-1].isalpha():
        raise ValueError(f"{word[1].upper()!r} after {cell} is none of N, S, E and W")
    if number and last.isalpha() and len(last) > 1 and last not in HEMISPHERES[axis]:
        return number  # as in "32 West Azerbaijan"
    if number and (last.isdecimal() or (len(last) > 1 and HEMISPHERES[axis].get(last) == -1)):
        raise ValueError(f"{last!r} may belong to the coordinate {number}, or to {word[1]!r}")
    return cell
