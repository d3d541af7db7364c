"""The array type of every signature, and slicing into chunks."""

from typing import Any

from numpy.typing import NDArray

Array = NDArray[Any]


def chunks(count: int, size: int) -> list[slice]:
    """Consecutive slices of at most ``size`` that cover ``count`` items."""
    size = max(1, size)
    return [slice(start, min(start + size, count)) for start in range(0, count, size)]
