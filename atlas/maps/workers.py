"""The processes that draw. joblib keeps them between calls, and starts them alike on every OS."""

import gc
import os
import signal
import time
import warnings
from collections.abc import Generator, Iterable, Iterator
from importlib import import_module
from threading import Thread
from typing import Any

from joblib import delayed

from atlas.progress import process_pool
from atlas.relay import Outcome, outcome_of, result_of

# Each holds a few hundred MB, and past this many they only wait for the main process.
_MOST_WORKERS = 12


class TaskResults(Iterator[Any]):
    """Taking a result raises its task's warnings."""

    def __init__(self, outcomes: Generator[Outcome, None, None]) -> None:
        self._outcomes = outcomes

    def __next__(self) -> Any:
        return result_of(next(self._outcomes))

    def close(self) -> None:
        """Cancel the tasks that are left."""
        self._outcomes.close()


def run_tasks(tasks: Iterable[Any], jobs: int) -> TaskResults:
    """Start the tasks at once; their results follow in order."""
    # joblib replaces a worker that has grown or idled. No work is lost, so nobody need be told.
    warnings.filterwarnings("ignore", "A worker stopped while")
    pool = process_pool(
        min(jobs, _MOST_WORKERS), batch_size=1, initializer=_set_up, initargs=(os.getpid(),)
    )
    return TaskResults(pool(delayed(outcome_of)(task, *args, **keys) for task, args, keys in tasks))


def _set_up(parent: int) -> None:
    def leave_with_parent() -> None:
        # On Windows a launcher may stand between the two, and the number never changes.
        while os.name == "nt" or os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the main process's to handle
    Thread(target=leave_with_parent, daemon=True).start()
    gc.disable()
    import_module("atlas.maps.renderer")
    gc.freeze()  # later collections, and the worker's exit, then skip all that was imported
    gc.enable()


def start_early(jobs: int) -> None:
    """Let the workers load their libraries while the caller loads its own."""
    if jobs > 1:
        # The workers inherit this, and so ignore Ctrl-C from their first instant.
        handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
        try:
            tasks = run_tasks([delayed(os.getpid)()], jobs)
        finally:
            signal.signal(signal.SIGINT, handler)
        Thread(target=list, args=[tasks], daemon=True).start()
