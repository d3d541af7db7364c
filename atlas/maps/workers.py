"""The processes that draw. joblib keeps them between calls, and starts them alike on every OS."""

import gc
from collections.abc import Iterable, Iterator
from importlib import import_module
from threading import Thread
from typing import Any

from joblib import Parallel, delayed

# Each holds a few hundred MB, and past this many they only wait for the main process.
_MOST_WORKERS = 12


def run(tasks: Iterable[Any], jobs: int) -> Iterator[Any]:
    """Start the tasks at once; their results follow in order."""
    count = min(jobs, _MOST_WORKERS)
    return Parallel(count, return_as="generator", batch_size=1, max_nbytes=None)(tasks)


def _load_libraries() -> None:
    gc.disable()
    import_module("atlas.maps.studio")
    gc.freeze()  # later collections, and the worker's exit, then skip all that was imported
    gc.enable()


def start_early(jobs: int) -> None:
    """Let the workers load their libraries while the caller loads its own."""
    if jobs > 1:
        tasks = run((delayed(_load_libraries)() for _ in range(min(jobs, _MOST_WORKERS))), jobs)
        Thread(target=list, args=[tasks]).start()
