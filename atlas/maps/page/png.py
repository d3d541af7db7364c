"""Light PNGs of 256 colours, and quick ones of many maps on one base.

The ground and the layer's shades keep their exact colours. Only the pixels under lines and
lettering are approximated, by the colours that the palette has left.
"""

import io
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.backends.backend_agg import RendererAgg
from PIL import Image

from atlas.arrays import Array
from atlas.maps.page.fonts import CM_PER_INCH
from atlas.maps.page.marks import FIELD, OVERLAY, TOP, Bitmap, Drawing, Mark, Offset, Pen

_GROUND_COLOURS = 32
# Packed pixels, whose top byte is their opacity.
_WHITE, _OPAQUE, _HALF_OPAQUE, _FAINTEST_INK = 0xFFFFFFFF, 0xFE000000, 0x80000000, 0x0C000000
# A picture of the default width [pixels] that is heavier than this is packed again, with more
# effort: fewer colours for the edges of lines, and a slower level of zlib.
_LIGHT_BYTES, _LIGHT_WIDTH = 600_000, 1900
_EFFORTS = ((64, 4), (32, 7), (22, 9))


class _Base(NamedTuple):
    """What all layers share. ``is_open`` is where a layer's own lines may show."""

    indices: Array
    colours: Array
    overlay: Array
    is_open: Array


class PngRenderer:
    """A page of ``width`` by ``height`` centimetres, on which one layer after another is drawn."""

    def __init__(self, width: float, height: float, zoom: float, dpi: int) -> None:
        self.dpi = dpi
        columns, rows = (int(side * zoom / CM_PER_INCH * dpi + 1e-6) for side in (width, height))
        renderer = RendererAgg(columns, rows, dpi)
        self.pen = Pen(renderer, rows, zoom)
        self.pixels = np.asarray(renderer.buffer_rgba()).view("<u4")[..., 0]
        self._masks: dict[tuple[int, Offset], Array] = {}
        self._base: _Base | None = None

    def _base_of(self, marks: Sequence[Mark]) -> _Base:
        pixels, on_layer = self.pixels, np.zeros(self.pixels.shape, bool)
        pixels[:] = 0
        self.pen.draw(mark for mark in marks if OVERLAY <= mark.z < TOP)
        overlay = pixels.copy()
        for mark in marks:
            if isinstance(mark, Bitmap) and mark.clip is not None:
                window, key = self._cells_of(mark)[0], (id(mark.clip), mark.offset)
                pixels[window] = 0
                self.pen.drawing(Drawing(mark.clip, "k", "none", 0, (), None, (mark.offset,), 0))
                self._masks[key] = (pixels[window] >= _HALF_OPAQUE) & (overlay[window] < _OPAQUE)
                on_layer[window] |= self._masks[key]
        pixels[:] = _WHITE
        self.pen.draw(mark for mark in marks if mark.z < FIELD)
        beside = np.flatnonzero((overlay >= _FAINTEST_INK) & ~on_layer)
        pixels.put(beside, np.asarray(_over(overlay.take(beside), pixels.take(beside))).view("<u4"))
        overlay[~on_layer] = 0
        return _Base(*_commonest_colours(pixels), overlay, on_layer & (overlay < _HALF_OPAQUE))

    def png(self, marks: Sequence[Mark]) -> bytes:
        """The marks that layers share, and their clips, are taken from the first call alone."""
        bitmaps = [mark for mark in marks if isinstance(mark, Bitmap)]
        if not bitmaps:  # a chart, whose flat colours pack well as they are
            self.pixels[:] = _WHITE
            self.pen.draw(marks)
            return self._saved(_image_of(self.pixels).convert("RGB"))
        base = self._base = self._base or self._base_of(marks)
        indices, palette = base.indices.copy(), np.vstack([base.colours, bitmaps[0].shades])
        for bitmap in bitmaps:
            window, (rows, columns) = self._cells_of(bitmap)
            shades = (bitmap.cells + _GROUND_COLOURS).take(columns, axis=1)[rows]
            inside = True if bitmap.clip is None else self._masks[id(bitmap.clip), bitmap.offset]
            np.copyto(indices[window], shades, where=inside)

        # Lines on the layer are kept within it, and under the names, by undoing the rest.
        self.pixels[:] = base.overlay
        self.pen.draw(
            mark._replace(clip=None)
            for mark in marks
            if isinstance(mark, Drawing) and FIELD <= mark.z < OVERLAY
        )
        changed = np.flatnonzero(self.pixels != base.overlay)
        undone = changed[~base.is_open.take(changed)]
        self.pixels.put(undone, base.overlay.take(undone))
        self.pen.draw(mark for mark in marks if mark.z >= TOP and not isinstance(mark, Bitmap))

        inked = np.flatnonzero(self.pixels >= _FAINTEST_INK)
        packed = np.pad(palette, ((0, 0), (0, 1)), constant_values=255).view("<u4")[:, 0]
        blended = _over(self.pixels.take(inked), packed.take(indices.take(inked))).convert("RGB")
        room = 256 - len(palette)  # a hillshade leaves little, and more effort does not pack it
        for inks, compression in _EFFORTS if room >= _EFFORTS[0][0] else [(room, 6)]:
            reduced = blended.quantize(inks, Image.Quantize.FASTOCTREE)
            indices.put(inked, np.asarray(reduced) + len(palette))
            picture = Image.fromarray(indices)
            picture.putpalette(
                [*palette.ravel().tolist(), *(reduced.getpalette() or [])[: 3 * inks]]
            )
            file = self._saved(picture, compression)
            if len(file) <= _LIGHT_BYTES or picture.width > _LIGHT_WIDTH:
                break
        return file

    def _cells_of(self, bitmap: Bitmap) -> tuple[tuple[slice, ...], list[Array]]:
        """The pixels under a bitmap, and the row and column of the cell at the centre of each."""
        box, scale = bitmap.box, self.pen.per_cm
        spans, cells = [], []
        for start, length, count, limit in zip(
            (box.top + bitmap.offset[1], box.left + bitmap.offset[0]),
            (box.height, box.width),
            bitmap.cells.shape,
            self.pixels.shape,
            strict=True,
        ):
            first, stop = (min(max(round(cm * scale), 0), limit) for cm in (start, start + length))
            share = ((np.arange(first, stop) + 0.5) / scale - start) / length
            spans.append(slice(first, stop))
            cells.append(np.clip(share * count, 0, count - 1).astype(int))
        return tuple(spans), cells

    def _saved(self, picture: Image.Image, compression: int = 6) -> bytes:
        out = io.BytesIO()
        picture.save(out, "png", dpi=(self.dpi, self.dpi), compress_level=compression)
        return out.getvalue()


def _image_of(packed: Array) -> Image.Image:
    return Image.frombuffer("RGBA", packed.shape[::-1], packed, "raw", "RGBA", 0, 1)


def _over(above: Array, below: Array) -> Image.Image:
    """A row of packed pixels, laid on another."""
    return Image.alpha_composite(_image_of(below[None]), _image_of(above[None]))


def _commonest_colours(packed: Array) -> tuple[Array, Array]:
    """Each pixel's row in a table of ``_GROUND_COLOURS``, of which the flat areas' are exact."""
    flat = packed.reshape(-1)
    starts = np.flatnonzero(np.concatenate([[True], flat[1:] != flat[:-1]]))
    lengths = np.diff(starts, append=flat.size)
    colours, of_run = np.unique(flat[starts], return_inverse=True)
    rgb = colours.view("uint8").reshape(-1, 4)[:, :3]
    weights = np.sqrt(np.bincount(of_run, lengths))
    chosen, error, nearest = [], np.full(len(colours), np.inf), np.zeros(len(colours), "uint8")
    for row in range(_GROUND_COLOURS):
        chosen.append(int((weights * np.minimum(error, 400)).argmax()))
        own = np.abs(rgb - rgb[chosen[-1]].astype(float)).sum(axis=1)
        nearest[own < error], error = row, np.minimum(error, own)
    return np.repeat(nearest[of_run], lengths).reshape(packed.shape), rgb[chosen]
