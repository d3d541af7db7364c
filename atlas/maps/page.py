"""A sheet to draw on, measured in centimetres from its top left corner.

Designs are made for a width of at most 16 cm; ``zoom`` enlarges everything alike for posters.
Positions given with ``at`` are mirrored for a right-to-left language.
"""

import io
import pathlib
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any, NamedTuple

import matplotlib
import numpy as np
import shapely
from matplotlib import font_manager, patheffects
from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D

from atlas.arrays import Array
from atlas.errors import AtlasError
from atlas.resources import FONTS
from atlas.spatial.region import Shape
from atlas.text.language import RIGHT_TO_LEFT, Language

CM_PER_INCH = 2.54
CM_PER_POINT = CM_PER_INCH / 72
DESIGN_WIDTH = 16.0
SMALL = 7.0  # points; nothing is set smaller
INK, SOFT_INK = "#1c1c1c", "#505050"
# Drawing order. What lies below FIELD, and between OVERLAY and TOP, is the same on every map.
GROUND, FIELD, OVERLAY, TOP = 10, 20, 30, 40
VECTOR_STYLE: Any = {"pdf.fonttype": 42, "svg.hashsalt": "atlas", "savefig.bbox": "standard"}
UNDATED: dict[str, Any] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}, "png": {}}


class Box(NamedTuple):
    left: float
    top: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def bottom(self) -> float:
        return self.top + self.height

    @property
    def shape(self) -> Shape:
        return shapely.box(self.left, self.top, self.right, self.bottom)


def picture_format(path: pathlib.Path) -> str:
    file_format = path.suffix.lower().removeprefix(".")
    if file_format not in UNDATED:
        raise AtlasError(f"{path}: the name of a picture must end in .png, .svg or .pdf")
    return file_format


@cache
def _font(size: float, bold: bool) -> font_manager.FontProperties:
    if not any(font.name == "Vazirmatn" for font in font_manager.fontManager.ttflist):
        for path in sorted(FONTS.glob("*.ttf")):
            font_manager.fontManager.addfont(path)
    weight = "bold" if bold else "normal"
    return font_manager.FontProperties(
        family=["Vazirmatn", "DejaVu Sans"], weight=weight, size=size
    )


@cache
def text_width(text: str, size: float, bold: bool = False) -> float:
    return (
        text_to_path.get_text_width_height_descent(text, _font(size, bold), False)[0] * CM_PER_POINT
    )


def line_height(size: float) -> float:
    return 1.42 * size * CM_PER_POINT


def wrap(text: str, width: float, size: float, bold: bool = False) -> list[str]:
    lines: list[str] = []
    for word in re.split("(?<!©) ", text) if text else ():
        if lines and text_width(f"{lines[-1]} {word}", size, bold) <= width:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines


def lines_of(shape: Shape) -> list[Array]:
    """The coordinates of every line and ring in a shape."""
    if shape.is_empty or shape.geom_type == "Point":
        return []
    if shape.geom_type == "Polygon":
        return [shapely.get_coordinates(ring) for ring in (shape.exterior, *shape.interiors)]
    if hasattr(shape, "geoms"):
        return [line for part in shape.geoms for line in lines_of(part)]
    return [shapely.get_coordinates(shape)]


def path_of(shape: Shape) -> Path:
    rings = lines_of(shapely.orient_polygons(shape))
    return Path.make_compound_path(*(Path(ring, closed=True) for ring in rings if len(ring) > 3))


class Page:
    def __init__(self, width: float, height: float, say: Language, zoom: float = 1) -> None:
        self.width, self.height, self.say, self.zoom = width, height, say, zoom
        size = width * zoom / CM_PER_INCH, height * zoom / CM_PER_INCH
        self.figure = Figure(size, facecolor="white")
        self.figure.set_layout_engine("none")
        self.canvas = FigureCanvasAgg(self.figure)
        self.axes = self.figure.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(height, 0))
        self.axes.set_axis_off()
        self.artists: list[Artist] = []
        self._transform = self.axes.transData

    @contextmanager
    def shifted(self, right: float, down: float) -> Iterator[None]:
        self._transform = Affine2D().translate(right, down) + self.axes.transData
        try:
            yield
        finally:
            self._transform = self.axes.transData

    def at(self, x: float) -> float:
        """``x`` centimetres from the edge at which lines begin."""
        return self.width - x if self.say.is_rtl else x

    def box_at(self, start: float, top: float, width: float, height: float) -> Box:
        return Box(min(self.at(start), self.at(start + width)), top, width, height)

    def _add(self, artist: Any, z: float, clip: Path | None = None) -> None:
        artist.set_transform(self._transform)
        self.axes.add_artist(artist)
        artist.set_zorder(z)
        if clip is not None:
            artist.set_clip_path(clip, self._transform)
        self.artists.append(artist)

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
        start, end = ("right", "left") if self.say.is_rtl else ("left", "right")
        sides: Any = {"start": start, "end": end}
        has_persian_word = any("\u0621" <= letter <= "\u064a" for letter in text)
        drop = 0.33 * size * CM_PER_POINT  # from the middle of the digits to the baseline
        artist = Text(
            x + drop * np.sin(np.radians(angle)),
            y + drop * np.cos(np.radians(angle)),
            RIGHT_TO_LEFT * (self.say.is_rtl and has_persian_word) + text,
            color=colour,
            fontproperties=_font(size * self.zoom, bold),
            horizontalalignment=sides.get(align, align),
            verticalalignment="baseline",
            rotation=angle,
            rotation_mode="anchor",
            parse_math=False,
            usetex=False,
        )
        if halo:
            stroke = patheffects.withStroke(linewidth=1.7 * self.zoom, foreground="#ffffffd8")
            artist.set_path_effects([stroke])
        self._add(artist, z)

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
        dashed: bool = False,
    ) -> None:
        style: Any = (0, (4, 2)) if dashed else "solid"
        weights = weight * self.zoom
        self._add(
            LineCollection(
                lines, colors=colour, linewidths=weights, linestyles=style, joinstyle="round"
            ),
            z,
            clip,
        )

    def fill(
        self, shape: Shape, colour: Any, z: float = TOP, edge: str = "none", weight: float = 0.4
    ) -> None:
        if not shape.is_empty:
            self._add(
                PathPatch(
                    path_of(shape), facecolor=colour, edgecolor=edge, linewidth=weight * self.zoom
                ),
                z,
            )

    def image(self, rgba: Array, box: Box, z: float = TOP, clip: Path | None = None) -> None:
        extent = box.left, box.right, box.bottom, box.top
        image = AxesImage(self.axes, interpolation="nearest", origin="upper", extent=extent)
        image.set_data(rgba)
        self._add(image, z, clip)

    def render(self, file_format: str, dpi: float) -> bytes:
        out = io.BytesIO()
        with matplotlib.rc_context(VECTOR_STYLE):
            self.figure.savefig(out, format=file_format, dpi=dpi, metadata=UNDATED[file_format])
        return out.getvalue()
