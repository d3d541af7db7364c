"""Long steps: how many cores they use, and their progress, which only the program shows."""

import tempfile
import time
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, TypeVar

from atlas.errors import AtlasError, note

T = TypeVar("T")
show_bars = False
_LOGGED_EVERY_S = 15


def worker_count(jobs: int | None) -> int:
    from joblib import cpu_count

    if jobs is not None and jobs < 1:
        raise AtlasError(f"jobs must be at least 1, not {jobs}")
    return jobs or int(cpu_count())


def process_pool(jobs: int, **options: Any) -> Any:
    """A ``joblib.Parallel`` of processes, which gives the results in order as they come."""
    from joblib import Parallel

    # joblib fails on a temporary folder whose name is not ASCII, as a Persian user's is on Windows.
    # With no limit on an array's size it writes nothing there, so the disk's root will do.
    root = Path(tempfile.gettempdir()).anchor
    return Parallel(jobs, return_as="generator", max_nbytes=None, temp_folder=root, **options)


def track(items: Iterable[T], total: int, label: str) -> Iterator[T]:
    """A bar on a terminal; elsewhere a line at the start and now and then after."""
    if show_bars:
        from rich.console import Console
        from rich.progress import track as with_bar

        yield from with_bar(items, f"{label:<24}", total, console=Console(stderr=True))
        return
    note(label)
    logged = time.monotonic()
    for done, item in enumerate(items, 1):
        yield item
        if time.monotonic() - logged > _LOGGED_EVERY_S:
            note(f"{label}: {done} of {total}")
            logged = time.monotonic()
