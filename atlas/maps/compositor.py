"""Quick PNGs of many maps on one base: the base is rendered once, and each layer slid in."""

import io
import struct
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from isal import isal_zlib
from matplotlib.artist import Artist
from matplotlib.colors import to_rgba
from matplotlib.font_manager import FontProperties
from matplotlib.image import AxesImage
from matplotlib.path import Path
from matplotlib.patheffects import PathEffectRenderer
from matplotlib.text import Text
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D
from PIL.PngImagePlugin import putchunk

from atlas.arrays import Array
from atlas.maps.page import CM_PER_INCH, FIELD, OVERLAY, TOP, Page
from atlas.maps.projection import View

_PNG_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_RGB, _FILTER_UP = 2, 2


@lru_cache(maxsize=4096)
def _outline(text: str, font: FontProperties) -> tuple[Path, float]:
    """The glyphs, and their width, in points."""
    vertices, codes = text_to_path.get_text_path(font, text)
    scale = font.get_size_in_points() / text_to_path.FONT_SCALE
    width = text_to_path.get_text_width_height_descent(text, font, False)[0]
    return Path(np.reshape(vertices, (-1, 2)) * scale, codes), width


class Compositor:
    """Gives what ``page.render`` gives. ``base`` is the artists that all maps share."""

    def __init__(self, page: Page, view: View, base: Sequence[Artist], dpi: int) -> None:
        self.dpi = dpi
        page.figure.set_dpi(dpi)
        self.renderer = page.canvas.get_renderer()
        self.pixels = np.asarray(self.renderer.buffer_rgba())
        self.packed = self.pixels.view("uint32")[..., 0]

        self.renderer.clear()
        page.fill(view.outline, "black", FIELD)
        self._paint(page.artists[-1:], FIELD, TOP)
        page.artists.pop().remove()
        self.inside = self.pixels[..., 3] > 127
        # Where the centre of each row and column of pixels lies in the frame, from 0 to 1.
        per_cm, box = dpi * page.zoom / CM_PER_INCH, view.box
        height, width = self.packed.shape
        self.down = (
            page.height - (height - 0.5 - np.arange(height)) / per_cm - box.top
        ) / box.height
        self.across = ((np.arange(width) + 0.5) / per_cm - box.left) / box.width

        self.renderer.clear()
        self._paint(base, OVERLAY, TOP)
        self.covered = np.flatnonzero(self.pixels[..., 3])
        overlay = self.pixels.reshape(-1, 4)[self.covered].astype("uint16")
        self.kept = 255 - overlay[:, 3:]
        overlay[:, 3] = 255
        self.added = overlay * (255 - self.kept) + 127
        self.pixels[:] = 255
        self._paint(base, 0, FIELD)
        self.ground = self.pixels.copy()

    def _paint(self, artists: Sequence[Artist], low: float, high: float) -> None:
        for artist in sorted(artists, key=Artist.get_zorder):
            if not low <= artist.get_zorder() < high:
                continue
            if isinstance(artist, Text):
                self._paint_text(artist)
            else:
                artist.draw(self.renderer)

    def _paint_text(self, text: Text) -> None:
        """From cached outlines: the same few words and numbers recur on every map."""
        outline, width = _outline(text.get_text(), text.get_fontproperties())
        start = -width * {"left": 0, "center": 0.5, "right": 1}[text.get_horizontalalignment()]
        anchor = text.get_transform().transform(text.get_position())
        place = Affine2D().translate(start, 0).scale(self.dpi / 72).rotate_deg(text.get_rotation())
        pen = self.renderer.new_gc()
        pen.set_linewidth(0)
        pen.set_snap(False)
        effects = text.get_path_effects()
        painter = PathEffectRenderer(effects, self.renderer) if effects else self.renderer
        painter.draw_path(pen, outline, place.translate(*anchor), to_rgba(text.get_color()))

    def png(self, own: Sequence[Artist]) -> bytes:
        """The base with a layer's artists, of which the first is its image."""
        field = own[0]
        assert isinstance(field, AxesImage)
        colours = np.ascontiguousarray(field.get_array()).view("uint32")[..., 0]
        rows, columns = (
            np.clip(share * size, 0, size - 1).astype(int)
            for share, size in zip((self.down, self.across), colours.shape, strict=True)
        )
        self.pixels[:] = self.ground
        np.copyto(self.packed, colours.take(columns, axis=1)[rows], where=self.inside)
        self._paint(own[1:], FIELD, OVERLAY)
        packed = self.packed.reshape(-1)
        below = packed[self.covered].view("uint8").reshape(-1, 4)
        blended = ((below * self.kept + self.added) // 255).astype("uint8")
        packed[self.covered] = blended.view("uint32")[:, 0]
        self._paint(own, TOP, np.inf)
        return encode_png(self.pixels, self.dpi)


def encode_png(rgba: Array, dpi: int) -> bytes:
    """Opaque RGB. Pillow tries five filters on every row, which took half of a map's time."""
    height, width, _ = rgba.shape
    lines = np.empty((height, 1 + 3 * width), "uint8")
    lines[:, 0] = _FILTER_UP
    for channel in range(3):
        plane, filtered = rgba[..., channel], lines[:, 1 + channel :: 3]
        filtered[0] = plane[0]
        np.subtract(plane[1:], plane[:-1], out=filtered[1:])
    per_metre = round(dpi * 100 / CM_PER_INCH)
    out = io.BytesIO()
    out.write(_PNG_SIGNATURE)
    putchunk(out, b"IHDR", struct.pack(">IIBBBBB", width, height, 8, _RGB, 0, 0, 0))
    putchunk(out, b"pHYs", struct.pack(">IIB", per_metre, per_metre, 1))
    putchunk(out, b"IDAT", isal_zlib.compress(lines.data, 2))
    putchunk(out, b"IEND")
    return out.getvalue()
