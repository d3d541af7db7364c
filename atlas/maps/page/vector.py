"""Pages as PDF and SVG, in which text stays text."""

import base64
import io
import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import matplotlib
from matplotlib.artist import Artist
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, IdentityTransform

from atlas.maps.page.fonts import CM_PER_INCH, FAMILIES, FONT_FILES, typeset
from atlas.maps.page.marks import HALO, HALO_WEIGHT, Drawing, Lettering, MarkedPage, Pen, face_of
from atlas.maps.page.missing_letters import check_letters
from atlas.text.language import RIGHT_TO_LEFT

_STYLE: Any = {
    "pdf.fonttype": 42,
    "pdf.use14corefonts": False,
    "svg.hashsalt": "atlas",
    "svg.image_inline": True,
    "savefig.bbox": "standard",
}
_EMBED_RIGHT_TO_LEFT, _END_EMBEDDING = "\u202b", "\u202c"


class _PdfPen(Pen):
    def drawing(self, mark: Drawing) -> None:
        """What a sheet repeats in every panel is stored once."""
        if len(mark.offsets) == 1 or mark.clip is not None:
            return super().drawing(mark)
        style, places = self.style(mark.edge, mark.weight, mark.dashes), self.transform()
        shape = Affine2D().scale(self.per_cm, -self.per_cm)
        at = Path(places.transform(mark.offsets))
        self.renderer.draw_markers(style, mark.path, shape, at, IdentityTransform(), face_of(mark))

    def lettering(self, mark: Lettering) -> None:
        line = typeset(mark.text, mark.bold)
        # Matplotlib would embed PostScript outlines as TrueType, which makes a faulty PDF.
        if not all(face.is_truetype for face in line.borrowed):
            return super().lettering(mark)
        if mark.halo:
            self.outlines(mark, HALO, None)
        (x, y), turn = self.anchor(mark), math.radians(mark.angle)
        back = mark.before and mark.before * mark.width * self.per_cm
        start = x - back * math.cos(turn), y - back * math.sin(turn)
        face = line.font(mark.size * self.zoom)
        self.renderer.draw_text(self.style(mark.colour, 0), *start, line.text, face, mark.angle)


class _SvgPen(Pen):
    def lettering(self, mark: Lettering) -> None:
        """A halo is a stroked copy beneath: not every program knows ``paint-order``."""
        x, y, text = mark.x * self.per_cm, mark.y * self.per_cm, mark.text
        if text.startswith(RIGHT_TO_LEFT):  # in SVG the mark does not set a line's direction
            text = _EMBED_RIGHT_TO_LEFT + text[1:] + _END_EMBEDDING
        families = [*FAMILIES, *(face.family for face in typeset(mark.text, mark.bold).borrowed)]
        common = {
            "x": f"{x:.2f}",
            "y": f"{y:.2f}",
            "font-family": ", ".join([*(f"'{name}'" for name in families), "sans-serif"]),
            "font-size": f"{mark.size * self.zoom:.2f}",
            "font-weight": "bold" if mark.bold else "normal",
            "text-anchor": {0: "start", 0.5: "middle", 1: "end"}[mark.before],
            "xml:space": "preserve",
        }
        if mark.angle:
            common["transform"] = f"rotate({-mark.angle:.2f} {x:.2f} {y:.2f})"
        halo = {
            "fill": "none",
            "stroke": HALO[:7],
            "stroke-opacity": f"{int(HALO[7:], 16) / 255:.2f}",
            "stroke-width": f"{HALO_WEIGHT * self.zoom:.2f}",
        }
        writer = self.renderer.writer
        writer.start("g")
        for paint in [halo] * mark.halo + [{"fill": mark.colour}]:
            writer.element("text", text, attrib=common | paint)
        writer.end("g")


class _Marks(Artist):
    def __init__(self, page: MarkedPage, pen: Callable[..., Pen]) -> None:
        super().__init__()
        self.page, self.pen = page, pen

    def draw(self, renderer: Any) -> None:
        page = self.page
        self.pen(renderer, page.height * page.zoom / CM_PER_INCH * 72, page.zoom).draw(page.marks)


def _figure(page: MarkedPage, pen: Callable[..., Pen]) -> Figure:
    size = page.width * page.zoom / CM_PER_INCH, page.height * page.zoom / CM_PER_INCH
    figure = Figure(size, facecolor="white")
    figure.set_layout_engine("none")
    figure.add_artist(_Marks(page, pen))
    return figure


def pdf(pages: Sequence[MarkedPage], metadata: Mapping[str, str] | None = None) -> bytes:
    check_letters(pages)
    out, undated = io.BytesIO(), {**(metadata or {}), "CreationDate": None}
    with matplotlib.rc_context(_STYLE), PdfPages(out, metadata=undated) as file:
        for page in pages:
            file.savefig(_figure(page, _PdfPen))
    return out.getvalue()


def svg(page: MarkedPage) -> bytes:
    """With the typeface inside, for the programs that read it from there."""
    check_letters([page])
    out = io.BytesIO()
    with matplotlib.rc_context(_STYLE):
        _figure(page, _SvgPen).savefig(out, format="svg", metadata={"Date": None})
    faces = "".join(
        f"@font-face{{font-family:'{FAMILIES[0]}';font-weight:{'bold' if bold else 'normal'};"
        f"src:url(data:font/ttf;base64,{base64.b64encode(path.read_bytes()).decode()})}}"
        for bold, path in FONT_FILES.items()
    )
    return out.getvalue().replace(b"</style>", faces.encode() + b"</style>", 1)
