"""Light PNGs of 256 colours, and quick ones of many maps on one base.

The ground and the layer's shades keep their exact colours. Only the pixels under lines and
lettering are approximated, by the colours that the palette has left.
"""

import io
from collections.abc import Sequence

import numpy as np
from matplotlib.backends.backend_agg import RendererAgg
from PIL import Image

from atlas.arrays import Array
from atlas.maps.fonts import CM_PER_INCH
from atlas.maps.marks import FIELD, OVERLAY, TOP, Bitmap, Drawing, Mark, Pen

_GROUND_COLOURS = 16
_COMPRESSION = 4  # higher levels take twice the time to save a twentieth


class Raster:
    """A page of ``width`` by ``height`` centimetres, with the shared ones of ``marks`` drawn."""

    def __init__(
        self, width: float, height: float, zoom: float, dpi: int, marks: Sequence[Mark]
    ) -> None:
        self.dpi = dpi
        columns, rows = (int(side * zoom / CM_PER_INCH * dpi + 1e-6) for side in (width, height))
        renderer = RendererAgg(columns, rows, dpi)
        self.pen = Pen(renderer, rows, zoom)
        self.pixels = np.asarray(renderer.buffer_rgba()).view("<u4")[..., 0]
        self._masks: dict[tuple[int, tuple[float, float]], Array] = {}
        self.pixels[:] = 0xFFFFFFFF
        self.pen.draw(mark for mark in marks if mark.z < FIELD)
        self.ground, self.ground_colours = _commonest_colours(self.pixels)
        self.pixels[:] = 0
        self.pen.draw(mark for mark in marks if OVERLAY <= mark.z < TOP)
        self.overlay = self.pixels.copy()
        self.is_open = self.overlay < 0x80000000

    def png(self, marks: Sequence[Mark]) -> bytes:
        """The shared marks, with those of ``marks`` that belong to one layer."""
        bitmaps = [mark for mark in marks if isinstance(mark, Bitmap)]
        if not bitmaps:  # a chart, whose flat colours pack well as they are
            self.pixels[:] = 0xFFFFFFFF
            self.pen.draw(marks)
            return self._saved(_image_of(self.pixels).convert("RGB"))
        indices, may_change = self.ground.copy(), np.zeros(self.pixels.shape, bool)
        for bitmap in bitmaps:
            self._lay(bitmap, indices, may_change)
        palette = np.vstack([self.ground_colours, bitmaps[0].shades])

        # Lines on the layer are kept within it, and under the names, by undoing the rest.
        self.pixels[:] = self.overlay
        self.pen.draw(
            mark._replace(clip=None)
            for mark in marks
            if isinstance(mark, Drawing) and FIELD <= mark.z < OVERLAY
        )
        pixels, indices_flat = self.pixels.reshape(-1), indices.reshape(-1)
        changed = np.flatnonzero(self.pixels != self.overlay)
        undone = changed[~(may_change.take(changed) & self.is_open.take(changed))]
        pixels[undone] = self.overlay.take(undone)
        self.pen.draw(mark for mark in marks if mark.z >= TOP and not isinstance(mark, Bitmap))

        inked = np.flatnonzero(pixels >= 0x04000000)
        packed = np.pad(palette, ((0, 0), (0, 1)), constant_values=255).view("<u4")[:, 0]
        below = _image_of(packed.take(indices_flat.take(inked))[None])
        blended = Image.alpha_composite(below, _image_of(pixels.take(inked)[None])).convert("RGB")
        reduced = blended.quantize(256 - len(palette), Image.Quantize.FASTOCTREE)
        indices_flat[inked] = np.asarray(reduced)[0] + len(palette)
        picture = Image.fromarray(indices)
        picture.putpalette([*palette.ravel().tolist(), *(reduced.getpalette() or [])][:768])
        return self._saved(picture)

    def _lay(self, bitmap: Bitmap, indices: Array, covered: Array) -> None:
        """Each pixel takes the cell in which its centre lies."""
        box, scale = bitmap.box, self.pen.per_cm
        spans, cells = [], []
        for start, length, count, limit in zip(
            (box.top + bitmap.offset[1], box.left + bitmap.offset[0]),
            (box.height, box.width),
            bitmap.cells.shape,
            indices.shape,
            strict=True,
        ):
            first, stop = (min(max(round(cm * scale), 0), limit) for cm in (start, start + length))
            share = ((np.arange(first, stop) + 0.5) / scale - start) / length
            spans.append(slice(first, stop))
            cells.append(np.clip(share * count, 0, count - 1).astype(int))
        window, inside = tuple(spans), np.array(True)
        if bitmap.clip is not None:
            if (key := (id(bitmap.clip), bitmap.offset)) not in self._masks:
                self.pixels[window] = 0
                self.pen.drawing(
                    Drawing(bitmap.clip, "black", "none", 0, (), None, (bitmap.offset,), FIELD)
                )
                self._masks[key] = self.pixels[window] >= 0x80000000
            inside = self._masks[key]
            covered[window] |= inside
        shades = (bitmap.cells + _GROUND_COLOURS).take(cells[1], axis=1)[cells[0]]
        np.copyto(indices[window], shades, where=inside)

    def _saved(self, picture: Image.Image) -> bytes:
        out = io.BytesIO()
        picture.save(out, "png", dpi=(self.dpi, self.dpi), compress_level=_COMPRESSION)
        return out.getvalue()


def _image_of(packed: Array) -> Image.Image:
    return Image.frombuffer("RGBA", packed.shape[::-1], packed, "raw", "RGBA", 0, 1)


def _commonest_colours(packed: Array) -> tuple[Array, Array]:
    """Each pixel's row in a table of ``_GROUND_COLOURS``, of which the flat areas' are exact."""
    flat = packed.reshape(-1)
    starts = np.flatnonzero(np.concatenate([[True], flat[1:] != flat[:-1]]))
    lengths = np.diff(starts, append=flat.size)
    colours, of_run = np.unique(flat[starts], return_inverse=True)
    rgb = colours.view("uint8").reshape(-1, 4)[:, :3]
    weights = np.sqrt(np.bincount(of_run, lengths))
    chosen, error = [], np.full((1, len(colours)), 400.0)
    for _ in range(_GROUND_COLOURS):
        chosen.append(int((weights * error.min(axis=0)).argmax()))
        error = np.vstack([error, np.abs(rgb - rgb[chosen[-1]].astype(float)).sum(axis=1)])
    nearest = error[1:].argmin(axis=0).astype("uint8")
    return np.repeat(nearest[of_run], lengths).reshape(packed.shape), rgb[chosen]
