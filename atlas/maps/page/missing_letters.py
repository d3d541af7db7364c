"""One warning for all the words whose letters no font has."""

from collections.abc import Callable, Collection, Iterable, Iterator
from contextvars import ContextVar
from typing import Any, NamedTuple

from atlas.errors import some_of, warn
from atlas.maps.page.fonts import ELLIPSIS, STAND_IN, typeset
from atlas.maps.page.marks import Lettering, MarkedPage
from atlas.text.language import RIGHT_TO_LEFT

_PUNCTUATION = f".,;:()،؛{ELLIPSIS}{RIGHT_TO_LEFT}"
# Where one picture of many leaves its words, for the warning about them all; None otherwise.
_gathered: ContextVar[set[str] | None] = ContextVar("gathered_words", default=None)


class Drawn(NamedTuple):
    """A picture's file, and its words with letters that no font has."""

    file: bytes
    incomplete_words: set[str]


def check_letters(pages: Iterable[MarkedPage]) -> None:
    """Warn of the words on these pages that cannot be drawn in full."""
    lines = {(m.text, m.bold) for page in pages for m in page.marks if isinstance(m, Lettering)}
    words = {
        word.strip(_PUNCTUATION)
        for text, bold in lines
        if (missing := typeset(text, bold).missing)
        for word in text.split()
        if not missing.isdisjoint(word)
    }
    if (gathered := _gathered.get()) is None:
        _warn_of(words)
    else:
        gathered |= words


def drawn_quietly(draw: Callable[..., bytes], *arguments: Any) -> Drawn:
    """What ``draw`` gives, with the words that it would have warned of. Run this in the worker."""
    words: set[str] = set()
    outside = _gathered.set(words)
    try:
        return Drawn(draw(*arguments), words)
    finally:
        _gathered.reset(outside)


def files_of(pictures: Iterable[Drawn]) -> Iterator[bytes]:
    """The pictures' files. One warning for them all follows the last."""
    words: set[str] = set()
    for picture in pictures:
        words |= picture.incomplete_words
        yield picture.file
    _warn_of(words)


def _warn_of(words: Collection[str]) -> None:
    # A table may cut short, or break, a name that a map gives whole.
    whole = sorted(w for w in words if not any(w in other for other in words if other != w))
    if whole:
        warn(
            f"no font on this machine has all the letters of {some_of(list(map(repr, whole)))}. "
            f"A {STAND_IN!r} is drawn for each that is missing; only an SVG keeps them, as text. "
            "Install a font for that script, such as one of the Noto family, or use Latin letters."
        )
