"""Every layer's cells, packed without loss for the page. assets/cells.js is the inverse.

One zlib stream holds a byte for each cell, 1 inside the region, and then the layers. A layer is a
code for each inside cell: 0 for no value, else ``value / step - zero``. Layers share their relief,
so the change of code from cell to cell is predicted from that of the layers before, and only the
miss is kept: zigzag-coded, one byte plane after another. A layer with a ``step`` among its
attributes is rounded to that.
"""

import math
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import xarray

from atlas.arrays import Array
from atlas.places.region import Shape
from atlas.rasters.grid import Grid
from atlas.results.precision import step_of

# What a phone's browser can hold.
_MOST_VALUES = 40_000_000
_MOST_CELLS = 4_000_000
_PREDICTORS = 3
_WEIGHT_UNIT = 256
_CELLS_TO_FIT = 4000


@dataclass(frozen=True)
class Packed:
    """One cell of every ``stride`` × ``stride`` is held; ``layers`` says how to unpack each."""

    stream: bytes
    stride: int
    layers: dict[str, dict[str, Any]]


def pack(
    dataset: xarray.Dataset,
    grid: Grid,
    outline: Shape,
    most_bytes: int,
    multiple: int = 1,
    is_wanted: Array | bool = True,
) -> Packed:
    """All cells if they fit in ``most_bytes`` and a browser's memory, else evenly fewer.

    ``outline`` is the region, in the grid's CRS, and ``is_wanted`` narrows its cells. The stride
    is a whole number of times ``multiple``.
    """
    values = len(dataset) * max(layer.attrs["valid_cells"] for layer in dataset.values())
    excess = max(values / _MOST_VALUES, grid.height * grid.width / _MOST_CELLS)
    stride = math.ceil(math.sqrt(excess))
    wanted = np.broadcast_to(is_wanted, (grid.height, grid.width))
    while True:
        stride += -stride % multiple
        packed = _pack(dataset, grid, outline, stride, wanted)
        if len(packed.stream) <= most_bytes:
            return packed
        stride = max(stride + 1, int(stride * math.sqrt(len(packed.stream) / most_bytes)))


def _pack(
    dataset: xarray.Dataset, grid: Grid, outline: Shape, stride: int, wanted: Array
) -> Packed:
    strips = grid.strips(stride)
    picks = [
        _chosen_cells(
            (grid.window(rows).burn([outline], all_touched=True) > 0) & wanted[rows], stride
        )
        for rows in strips
    ]
    compressor = zlib.compressobj(strategy=zlib.Z_RLE)
    parts = [compressor.compress((pick >= 0).tobytes()) for pick in picks]
    picks = [pick[pick >= 0] for pick in picks]
    layers: dict[str, dict[str, Any]] = {}
    earlier: list[Array] = []
    for name, layer in dataset.items():
        own = [layer.variable[r].values.take(pick) for r, pick in zip(strips, picks, strict=True)]
        step = layer.attrs.get("step") or step_of(layer.attrs["units"])
        zero = round((layer.attrs["minimum"] or 0) / step) - 1
        codes = np.rint(np.concatenate(own, dtype=float) / step) - zero
        codes[np.isnan(codes)] = 0
        changes = np.diff(codes, prepend=0)
        weights = _weights(earlier, changes)
        foreseen = sum(weight * before for weight, before in zip(weights, earlier, strict=True))
        planes = list(_byte_planes(changes - np.floor(foreseen / _WEIGHT_UNIT + 0.5)))
        parts += map(compressor.compress, planes)
        layers[str(name)] = {
            "step": step,
            "zero": zero,
            "top": int(codes.max(initial=0)),
            "weights": weights,
            "planes": len(planes),
        }
        earlier = [changes, *earlier][:_PREDICTORS]
    return Packed(b"".join([*parts, compressor.flush()]), stride, layers)


def _chosen_cells(inside: Array, stride: int) -> Array:
    """For each block, the flat index of its inside cell nearest the middle, or −1."""
    numbers = np.where(inside, np.arange(inside.size).reshape(inside.shape), -1)
    chosen = numbers[::stride, ::stride].copy()
    middle = [(stride - 1) / 2] * 2
    for row, column in sorted(
        product(range(stride), repeat=2), key=lambda at: -math.dist(at, middle)
    ):
        offered = numbers[row::stride, column::stride]
        np.copyto(chosen[: offered.shape[0], : offered.shape[1]], offered, where=offered >= 0)
    return chosen


def _weights(earlier: list[Array], changes: Array) -> list[int]:
    """Whole numbers, so that Python and the browser predict alike to the last bit."""
    if not earlier:
        return []
    some = slice(1, None, len(changes) // _CELLS_TO_FIT + 1)
    fit = np.linalg.lstsq(np.transpose([before[some] for before in earlier]), changes[some])[0]
    return np.rint(_WEIGHT_UNIT * fit.clip(-16, 16)).astype(int).tolist()


def _byte_planes(misses: Array) -> Iterator[bytes]:
    signed = misses.astype("int64")
    zigzag = (signed << 1) ^ (signed >> 63)
    for shift in range(0, int(zigzag.max(initial=0)).bit_length(), 8):
        yield (zigzag >> shift).astype("uint8").tobytes()
