"""Ways to hold stations out for cross-validation. A fold is an array of station indices."""

import numpy as np

from atlas.arrays import Array

MOST_LEFT_OUT_SINGLY = 150
_MIXED_FOLDS = 10
_BLOCKS = (3, 2)


def mixed(indices: Array, count: int = _MIXED_FOLDS) -> list[Array]:
    shuffled = np.random.default_rng(0).permutation(indices)
    return np.array_split(shuffled, min(count, len(indices)))


def blocked(km: Array) -> list[Array]:
    """Six compact blocks of equally many stations: three along the long axis, two across."""
    centred = km - km.mean(axis=0)
    axes = np.linalg.svd(centred, full_matrices=False)[2]
    along, across = (axes * np.where(axes[:, :1] < 0, -1, 1)) @ centred.T
    strips = np.array_split(np.argsort(along, kind="stable"), _BLOCKS[0])
    ordered = (strip[np.argsort(across[strip], kind="stable")] for strip in strips)
    return [block for strip in ordered for block in np.array_split(strip, _BLOCKS[1]) if block.size]


def schemes(km: Array) -> dict[str, list[Array]]:
    """Leave-one-out (ten mixed folds, where stations are many) and spatial blocks."""
    every = np.arange(len(km))
    if len(km) > MOST_LEFT_OUT_SINGLY:
        return {"ten-fold": mixed(every), "blocked": blocked(km)}
    return {"leave-one-out": list(every[:, None]), "blocked": blocked(km)}
