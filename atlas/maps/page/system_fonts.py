"""Font files, the letters that each has, and the machine's own for letters that ours lack."""

from functools import cache
from typing import NamedTuple

from matplotlib import font_manager
from matplotlib.ft2font import FaceFlags, FT2Font

# Only a font of placeholder boxes, such as Last Resort, claims this code, which is no letter's.
_NO_LETTER = 0x10FFFF
_WEIGHTS = {False: 400, True: 700}


class Face(NamedTuple):
    """One typeface in a font file, of which a collection holds several."""

    path: str
    number: int
    family: str
    weight: int = 400
    is_plain: bool = True  # upright, and of normal width
    is_truetype: bool = True


@cache
def letters_of(face: Face) -> str:
    """All the letters that a face has. As a string they take little memory."""
    return "".join(map(chr, FT2Font(face.path, face_index=face.number).get_charmap()))


@cache
def system_faces(letters: frozenset[str], bold: bool) -> tuple[Face, ...]:
    """A few of the machine's faces that have as many of ``letters`` as can be found.

    A face that has them all comes before several, so that a name is set in one style.
    """
    best, most = None, frozenset[str]()
    for face in _by_likeness(bold) if letters else ():
        known = letters_of(face)
        if len(own := frozenset(letter for letter in letters if letter in known)) > len(most):
            best, most = face, own
        if most == letters:
            break
    return (best, *system_faces(letters - most, bold)) if best else ()


@cache
def _by_likeness(bold: bool) -> list[Face]:
    """The machine's faces, from the likest to ours, in an order that does not vary between runs."""

    def unlikeness(face: Face) -> tuple[object, ...]:
        is_sans = "Sans" in face.family and "Mono" not in face.family
        return not face.is_plain, abs(face.weight - _WEIGHTS[bold]), not is_sans, face.family, face

    return sorted(_installed(), key=unlikeness)


@cache
def _installed() -> list[Face]:
    """Matplotlib's own list is not used: it would miss a font installed since it was first made."""
    return [face for path in font_manager.findSystemFonts() for face in _faces_in(path)]


def _faces_in(path: str) -> list[Face]:
    """Those with outlines of letters. A damaged file has none."""
    try:
        fonts = [FT2Font(path, face_index=number) for number in range(FT2Font(path).num_faces)]
        return [_described(font) for font in fonts if _has_outlines(font)]
    except (OSError, RuntimeError, ValueError):
        return []


def _has_outlines(font: FT2Font) -> bool:
    is_plain_ink = FaceFlags.SCALABLE in font.face_flags and FaceFlags.COLOR not in font.face_flags
    return is_plain_ink and not font.get_char_index(_NO_LETTER)


def _described(font: FT2Font) -> Face:
    entry, profile = font_manager.ttfFontProperty(font), font.get_sfnt_table("maxp")
    weight = font_manager.weight_dict.get(str(entry.weight)) or int(entry.weight)
    is_plain = entry.style == entry.stretch == "normal"
    is_truetype = profile is not None and profile["version"] == (1, 0)  # PostScript's is 0.5
    return Face(entry.fname, font.face_index, entry.name, weight, is_plain, is_truetype)
