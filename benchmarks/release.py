"""This checkout against release 0.1.0, in the same run and with the same libraries."""

import io
import os
import statistics
import subprocess
import sys
import tarfile
import tempfile
import time
from pathlib import Path

from atlas.resources import ROOT
from benchmarks import measure
from benchmarks.measure import Cost, Result, speed_up

RELEASE = "5df8281"
ROUNDS = 3


def _program(tree):
    """Run in another folder, Python finds the tree that is first on its path."""
    return sys.executable, "-P", "-m", "atlas", os.environ | {"PYTHONPATH": str(tree)}


def _grid_seconds(tree, out):
    """From the build's line "Computing the grid" to its first line about anything else."""
    *program, environment = _program(tree)
    arguments = ["build", "iran-network", "--set", "output.formats=netcdf", "--out", out]
    pipes = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([*program, *arguments], env=environment, **pipes) as build:
        lines = [(time.perf_counter(), "Computing the grid" in line) for line in build.stderr]
    assert build.returncode == 0
    start = next(moment for moment, is_grid in lines if is_grid)
    return next(moment for moment, is_grid in lines if moment > start and not is_grid) - start


def _whole_build(tree, out):
    *program, environment = _program(tree)
    return measure.command(*program, "build", "--out", out, env=environment)


def _megabytes(folder):
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file()) / 1e6


def run():
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        archive = subprocess.check_output(["git", "-C", ROOT, "archive", RELEASE])
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(scratch / "release", filter="data")
        trees = {"ours": ROOT, "theirs": scratch / "release"}
        builds, grids = {key: [] for key in trees}, {key: [] for key in trees}
        for turn in range(ROUNDS):
            for key, tree in trees.items():
                builds[key].append(_whole_build(tree, scratch / f"{key}{turn}"))
                grids[key].append(_grid_seconds(tree, scratch / f"{key}-network"))
        size, old_size = (_megabytes(scratch / f"{key}0") for key in trees)
        maps = [p for p in (scratch / "ours0").glob("maps/*.png") if "_sheet" not in p.name]
        largest = max(path.stat().st_size for path in maps) / 1e3
    ours, theirs = (sorted(builds[key])[ROUNDS // 2] for key in trees)
    grid, old_grid = (Cost(statistics.median(grids[key]), 0) for key in trees)
    return [
        speed_up("The default build, against 0.1.0", ours, theirs, 1),
        speed_up("The grid of iran-network, against 0.1.0", grid, old_grid, 3),
        Result(
            "The default folder", f"{size:.0f} MB, from {old_size:.0f}", "140 MB", size <= 140, None
        ),
        Result("Its largest map", f"{largest:.0f} kB", "600 kB", largest <= 600, None),
    ]
