"""The typeface: the widths and outlines of words, and their breaking into lines."""

import pathlib
import re
from functools import cache, lru_cache
from typing import Any, NamedTuple
from unicodedata import category
from unicodedata import name as unicode_name

import matplotlib
import numpy as np
from matplotlib import font_manager
from matplotlib.path import Path
from matplotlib.textpath import text_to_path

from atlas.maps.page.system_fonts import Face, letters_of, system_faces
from atlas.resources import FONTS

CM_PER_INCH = 2.54
CM_PER_POINT = CM_PER_INCH / 72
FAMILIES = ("Vazirmatn", "DejaVu Sans")
FONT_FILES = {False: FONTS / "Vazirmatn-Regular.ttf", True: FONTS / "Vazirmatn-Bold.ttf"}
STAND_IN, ELLIPSIS = "?", "…"
_DEJAVU_FILES = {False: "DejaVuSans.ttf", True: "DejaVuSans-Bold.ttf"}
# Unicode's categories of what has no ink, and of what means something else in every font.
_INVISIBLE, _PRIVATE = ("Cc", "Cf"), ("Co", "Cs")


class TypesetLine(NamedTuple):
    """A line as it can be drawn: ``text`` has a stand-in for each of the ``missing`` letters.

    ``borrowed`` are the machine's faces that it needs, after our own.
    """

    text: str
    bold: bool
    borrowed: tuple[Face, ...] = ()
    missing: frozenset[str] = frozenset()

    def font(self, size: float) -> font_manager.FontProperties:
        return _font(_own_faces(self.bold) + self.borrowed, size)


@lru_cache(maxsize=16384)
def typeset(text: str, bold: bool) -> TypesetLine:
    """A line with the faces to draw it in. The machine's fill in only what ours lack."""
    own = [letters_of(face) for face in _own_faces(bold)]
    lacking = {letter for letter in text if not any(letter in known for known in own)}
    blanks = {c: " " if c.isspace() else "" for c in lacking if _has_no_ink(c)}
    lacking -= blanks.keys()
    borrowed = system_faces(frozenset(c for c in lacking if category(c) not in _PRIVATE), bold)
    missing = frozenset(c for c in lacking if not any(c in letters_of(face) for face in borrowed))
    replacements = str.maketrans(blanks | dict.fromkeys(missing, STAND_IN))
    return TypesetLine(text.translate(replacements), bold, borrowed, missing)


def _has_no_ink(letter: str) -> bool:
    is_selector = "VARIATION SELECTOR" in unicode_name(letter, "")
    return letter.isspace() or is_selector or category(letter) in _INVISIBLE


@cache
def _own_faces(bold: bool) -> tuple[Face, ...]:
    """The shipped face, then the one that comes with matplotlib."""
    dejavu = pathlib.Path(matplotlib.get_data_path(), "fonts", "ttf", _DEJAVU_FILES[bold])
    files = zip((FONT_FILES[bold], dejavu), FAMILIES, strict=True)
    return tuple(Face(str(path), 0, family) for path, family in files)


@cache
def _font(faces: tuple[Face, ...], size: float) -> font_manager.FontProperties:
    plain: Any = dict.fromkeys(("style", "variant", "weight", "stretch"), "normal")
    return font_manager.FontProperties(family=list(map(_registered, faces)), size=size, **plain)


@cache
def _registered(face: Face) -> str:
    """A family name that leads matplotlib to this very face, and to no namesake on the machine."""
    name = f"{face.path}#{face.number}"
    entry = font_manager.FontEntry(face.path, face.number, name, size="scalable")
    font_manager.fontManager.ttflist.append(entry)
    return name


@lru_cache(maxsize=16384)
def _ems(text: str, bold: bool) -> float:
    line = typeset(text, bold)
    return text_to_path.get_text_width_height_descent(line.text, line.font(1), False)[0]


def text_width(text: str, size: float, bold: bool = False) -> float:
    """In centimetres, at ``size`` points."""
    return _ems(text, bold) * size * CM_PER_POINT


@lru_cache(maxsize=4096)
def glyphs(text: str, bold: bool) -> Path:
    """The outlines at a size of 1, with y upward."""
    line = typeset(text, bold)
    vertices, codes = text_to_path.get_text_path(line.font(1), line.text)
    return Path(np.reshape(vertices, (-1, 2)) / text_to_path.FONT_SCALE, codes)


def line_height(size: float) -> float:
    return 1.42 * size * CM_PER_POINT


def wrap(text: str, width: float, size: float, bold: bool = False) -> list[str]:
    """Words are measured one by one, since they recur and lines do not."""
    lines: list[str] = []
    space, used = text_width("x x", size, bold) - 2 * text_width("x", size, bold), 0.0
    for word in re.split("(?<!©) (?!%)", text) if text else ():
        length = text_width(word, size, bold)
        if length > width:
            lines += _broken(word, width, size, bold)
            used = text_width(lines[-1], size, bold)
        elif lines and used + space + length <= width:
            lines[-1] += f" {word}"
            used += space + length
        else:
            lines.append(word)
            used = length
    return lines


def _broken(word: str, width: float, size: float, bold: bool) -> list[str]:
    """A word that is wider than a line, such as a name in a script without spaces, in pieces."""
    pieces = [word[:1]]
    for letter in word[1:]:
        is_accent = category(letter).startswith("M")
        if is_accent or text_width(pieces[-1] + letter, size, bold) <= width:
            pieces[-1] += letter
        else:
            pieces.append(letter)
    return pieces


def clipped(text: str, width: float, size: float) -> str:
    """With its end replaced by an ellipsis, if it is wider than ``width`` centimetres."""
    while len(text) > 2 and text_width(text, size) > width:
        text = text[:-2].rstrip() + ELLIPSIS
    return text
