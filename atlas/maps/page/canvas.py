"""A page to draw on, measured in centimetres from its top left corner.

Positions given with ``at`` are mirrored for a right-to-left language.
"""

import math
import pathlib
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from matplotlib.path import Path

from atlas.arrays import Array
from atlas.cartography.colours import Scale
from atlas.errors import AtlasError
from atlas.maps.page.fonts import CM_PER_POINT, line_height, wrap
from atlas.maps.page.marks import (
    TOP,
    Bitmap,
    Box,
    Drawing,
    Lettering,
    MarkedPage,
    Offset,
    path_of,
    path_through,
)
from atlas.maps.page.missing_letters import check_letters
from atlas.maps.page.png import PngRenderer
from atlas.maps.page.tiff import tiff_of
from atlas.places.region import Shape
from atlas.text.language import RIGHT_TO_LEFT, Language

DESIGN_WIDTH = 16.0
SMALL = 7.0  # points; nothing is set smaller
INK, SOFT_INK = "#1c1c1c", "#505050"
_FORMATS = {".png": "png", ".tif": "tiff", ".tiff": "tiff", ".svg": "svg", ".pdf": "pdf"}


def picture_format(path: pathlib.Path) -> str:
    """The format that a file's name asks for, as :meth:`Page.render` takes it."""
    if (suffix := path.suffix.lower()) not in _FORMATS:
        *others, last = _FORMATS
        raise AtlasError(f"{path}: the name of a picture must end in {', '.join(others)} or {last}")
    return _FORMATS[suffix]


class Page(MarkedPage):
    def __init__(self, width: float, height: float, say: Language, zoom: float = 1) -> None:
        super().__init__(width, height, zoom)
        self.say = say
        self._offsets: tuple[Offset, ...] = ((0, 0),)
        self._raster: PngRenderer | None = None

    @contextmanager
    def repeated(self, *offsets: Offset) -> Iterator[None]:
        """What is drawn meanwhile appears once at each offset, right and down."""
        self._offsets = offsets
        try:
            yield
        finally:
            self._offsets = ((0, 0),)

    def at(self, x: float) -> float:
        """``x`` centimetres from the edge at which lines begin."""
        return self.width - x if self.say.is_rtl else x

    def box_at(self, start: float, top: float, width: float, height: float) -> Box:
        return Box(min(self.at(start), self.at(start + width)), top, width, height)

    def text(
        self,
        x: float,
        y: float,
        text: str,
        size: float = SMALL,
        align: str = "start",
        colour: str = INK,
        bold: bool = False,
        halo: bool = False,
        angle: float = 0,
        z: float = TOP,
    ) -> None:
        """One line, centred on ``y``. ``align`` is start, end, left, right or center."""
        is_rtl = self.say.is_rtl
        if not (text := text.replace("\n", " ")).strip():
            return
        if is_rtl and any(unicodedata.bidirectional(letter) in ("R", "AL") for letter in text):
            text = RIGHT_TO_LEFT + text
        before = {"start": is_rtl, "end": not is_rtl, "left": 0, "center": 0.5, "right": 1}[align]
        drop = 0.33 * size * CM_PER_POINT  # from the middle of the digits to the baseline
        x, y = x + drop * math.sin(math.radians(angle)), y + drop * math.cos(math.radians(angle))
        self.marks += [
            Lettering(x + right, y + down, text, size, bold, before, colour, halo, angle, z)
            for right, down in self._offsets
        ]

    def paragraph(
        self, start: float, top: float, width: float, text: str, size: float = SMALL, **style: Any
    ) -> float:
        """Wrapped text; returns its bottom."""
        for line in wrap(text, width, size, style.get("bold", False)):
            self.text(self.at(start), top + line_height(size) / 2, line, size, **style)
            top += line_height(size)
        return top

    def lines(
        self,
        lines: Sequence[Any],
        colour: str,
        weight: float,
        z: float = TOP,
        clip: Path | None = None,
        dashes: tuple[float, ...] = (),
    ) -> None:
        """``weight``, and ``dashes`` (ink, gap, ...), are in points."""
        if len(lines):
            path = path_through(lines)
            self.marks.append(Drawing(path, "none", colour, weight, dashes, clip, self._offsets, z))

    def fill(
        self, shape: Shape, colour: Any, z: float = TOP, edge: str = "none", weight: float = 0.4
    ) -> None:
        if not shape.is_empty:
            path = path_of(shape)
            self.marks.append(Drawing(path, colour, edge, weight, (), None, self._offsets, z))

    def image(
        self, values: Array, scale: Scale, box: Box, z: float = TOP, clip: Path | None = None
    ) -> None:
        """``values`` (rows, columns) in the colours of a scale. A page has one scale."""
        self.bitmap(scale.shade_of(values), scale.shades, box, z, clip)

    def bitmap(
        self, cells: Array, shades: Array, box: Box, z: float = TOP, clip: Path | None = None
    ) -> None:
        """Bitmaps with different ``shades`` must be given one table: see ``palette.shared``."""
        self.marks += [Bitmap(cells, shades, box, clip, at, z) for at in self._offsets]

    def render(self, file_format: str, dpi: int) -> bytes:
        """A PNG or TIFF at ``dpi``, or an SVG or PDF.

        Between one PNG or TIFF and the next, only a layer's marks may change.
        """
        if file_format == "tiff":
            return tiff_of(self.render("png", dpi), dpi)
        if file_format == "png":
            check_letters([self])
            if self._raster is None or self._raster.dpi != dpi:
                self._raster = PngRenderer(self.width, self.height, self.zoom, dpi)
            return self._raster.png(self.marks)
        from atlas.maps.page import vector  # its backends are slow to load

        return vector.svg(self) if file_format == "svg" else vector.pdf([self])
