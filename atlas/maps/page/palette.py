"""One short table of colours for a page's bitmaps, so that a hillshaded map stays a light file."""

from collections.abc import Sequence

import numpy as np
from scipy.cluster.vq import vq

from atlas.arrays import Array
from atlas.maps.page.marks import Bitmap, Mark

# A PNG's other 64 are for the ground, lines and lettering.
_COLOURS = 192
_ROUNDS = 6
# How plainly the eye sees a step in red, green and blue.
_SEEN = np.sqrt([3, 4, 2])


def shared(marks: Sequence[Mark], scale_shades: Array) -> list[Mark]:
    """White and every other shade of the scale stay exact; the rest go where they are needed."""
    bitmaps = [mark for mark in marks if isinstance(mark, Bitmap)]
    counts = [np.bincount(b.cells.ravel(), minlength=len(b.shades)) for b in bitmaps]
    colours, of_row = np.unique(np.vstack([b.shades for b in bitmaps]), axis=0, return_inverse=True)
    used = np.bincount(of_row.ravel(), np.concatenate(counts))
    exact = np.vstack([scale_shades[::2], (255, 255, 255)])
    table = _fitted(colours[used > 0] * _SEEN, np.sqrt(used[used > 0]), exact * _SEEN)
    shades = np.rint(table / _SEEN).astype("uint8")

    def recoloured(bitmap: Bitmap) -> Bitmap:
        nearest = vq(bitmap.shades * _SEEN, table)[0].astype("uint8")
        return bitmap._replace(cells=nearest.take(bitmap.cells), shades=shades)

    return [recoloured(mark) if isinstance(mark, Bitmap) else mark for mark in marks]


def _fitted(colours: Array, weights: Array, exact: Array) -> Array:
    """Weighted k-means, started from the colours that ``exact`` and those before serve worst."""
    chosen, error = list(exact), vq(colours, exact)[1] ** 2
    while len(chosen) < _COLOURS:
        chosen.append(colours[(weights * error).argmax()])
        error = np.minimum(error, ((colours - chosen[-1]) ** 2).sum(axis=1))
    table = np.array(chosen)
    for _ in range(_ROUNDS):
        nearest = vq(colours, table)[0]
        total, *sums = (np.bincount(nearest, weights * c, _COLOURS) for c in (1, *colours.T))
        is_moved = (total > 0) & (np.arange(_COLOURS) >= len(exact))
        table[is_moved] = np.transpose(sums)[is_moved] / total[is_moved, None]
    return table
