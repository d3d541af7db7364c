"""Wall time and peak memory, of a call or of a command with all its child processes."""

import os
import subprocess
import threading
import time
from contextlib import suppress
from typing import NamedTuple

import psutil

# An installed program does not compile its source at every start.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)


class Cost(NamedTuple):
    seconds: float
    megabytes: float


class Result(NamedTuple):
    work: str
    outcome: str
    target: str
    is_met: bool | None
    ours: Cost | None
    baseline: Cost | None = None

    def cells(self):
        met = {True: "yes", False: "NO", None: ""}[self.is_met]
        costs = (self.ours, self.baseline)
        seconds = [f"{cost.seconds:.2f}" if cost else "" for cost in costs]
        memory = [f"{cost.megabytes:.0f}" if cost and cost.megabytes else "" for cost in costs]
        return [self.work, self.outcome, self.target, met, *seconds, *memory]


def speed_up(work, ours, baseline, target=None):
    ratio = baseline.seconds / ours.seconds
    aim, is_met = (f"{target}×", ratio >= target) if target else ("", None)
    return Result(work, f"{ratio:.2f}× as fast", aim, is_met, ours, baseline)


def _watched(process, work):
    peak, is_done = 0, threading.Event()

    def watch():
        nonlocal peak
        while True:
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
            if is_done.wait(0.05):
                return

    watcher = threading.Thread(target=watch)
    watcher.start()
    started = time.perf_counter()
    try:
        value = work()
        seconds = time.perf_counter() - started
    finally:
        is_done.set()
        watcher.join()
    return value, Cost(seconds, peak / 1e6)


def call(work):
    """The value and the cost. Memory is the whole process's, with the data that it holds."""
    return _watched(psutil.Process(), work)


def command(*arguments, env=None):
    process = subprocess.Popen(
        list(map(str, arguments)),
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
        env=env,
    )
    (_, errors), cost = _watched(psutil.Process(process.pid), process.communicate)
    if process.returncode:
        raise RuntimeError(f"{arguments} failed:\n{errors}")
    return cost


def medians(commands, rounds):
    """Each command's median cost. They take turns, so that a slow spell hits all alike."""
    costs = [[command(*line) for line in commands] for _ in range(rounds)]
    return [sorted(own)[rounds // 2] for own in zip(*costs, strict=True)]
