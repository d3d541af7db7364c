"""The atlas as one xarray.Dataset: a job's windows, computed by dask and put together."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Protocol

import dask
import dask.array
import numpy as np
import xarray
from threadpoolctl import threadpool_limits

from atlas.arrays import Array, chunks
from atlas.errors import AtlasError
from atlas.progress import track
from atlas.rasters.grid import Grid, Window
from atlas.relay import result_of
from atlas.results.fields import PvModel
from atlas.results.layers import attributes_of
from atlas.results.quantities import Layer
from atlas.solar.periods import Calendar

_WINDOWS_PER_WORKER = 3
_WAIT_FOR_WORKERS_S = 15
_MOST_BYTES_IN_MEMORY = 200_000_000


class Job(Protocol):
    """A way to fill a grid."""

    @property
    def grid(self) -> Grid: ...

    @property
    def pv(self) -> PvModel | None: ...

    def variograms(self) -> dict[str, Any]: ...

    def windows(self) -> list[Window]:
        """They cover the grid once, in reading order."""

    def tasks(self, windows: Sequence[Window]) -> list[Any]:
        """For dask. Each gives the ``relay.Outcome`` of one window's (layers, rows, columns)."""


@contextmanager
def scheduler(jobs: int, cluster: str | None) -> Iterator[tuple[Any, int]]:
    """A dask scheduler, and how many windows it works on at once."""
    if not cluster:
        # The windows are the parallel work; threads inside the linear algebra would only compete.
        with threadpool_limits(1), dask.config.set(num_workers=jobs):
            yield "threads", jobs
        return
    try:
        from distributed import Client
    except ImportError:
        raise AtlasError('--cluster needs the extra: pip install ".[cluster]"') from None
    try:
        client = Client(cluster, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise AtlasError(f"--cluster {cluster}: no dask scheduler answers ({error})") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_WAIT_FOR_WORKERS_S)
        except TimeoutError:
            raise AtlasError(
                f"--cluster {cluster}: the scheduler has had no worker for {_WAIT_FOR_WORKERS_S} "
                f"s. Start one with: dask worker {cluster}"
            ) from None
        yield client, max(1, sum(client.nthreads().values()))


class _DiskLayer:
    """A raster in a scratch file. Nothing stays mapped, so memory does not follow its size."""

    dtype, ndim = np.dtype("float32"), 2

    def __init__(self, path: Path, shape: tuple[int, ...]) -> None:
        self.path, self.shape = path, shape
        self._rows = np.empty((0, shape[1]), self.dtype)

    def __setitem__(self, window: Window, values: Array) -> None:
        """Windows arrive in reading order, and are written once they fill their rows."""
        columns = window[1]
        if columns.start == 0:
            self._rows = np.empty((len(values), self.shape[1]), self.dtype)
        self._rows[:, columns] = values
        if columns.stop == self.shape[1]:
            with self.path.open("ab") as stream:
                stream.write(self._rows.data)
            self._rows = self._rows[:0].copy()

    def __getitem__(self, key: Any) -> Array:
        return np.array(np.memmap(self.path, self.dtype, "r", shape=self.shape)[key])


class _Statistics:
    """Of each layer's cells that have a value. In polar night that may be none."""

    def __init__(self, layers: int) -> None:
        self.count = np.zeros(layers, int)
        self.low, self.high = np.full(layers, np.inf), np.full(layers, -np.inf)
        self.total, self.squares = np.zeros(layers), np.zeros(layers)

    def add(self, cells: Array) -> None:
        for index, plane in enumerate(cells):
            valid = plane[~np.isnan(plane)].astype(float)
            self.count[index] += valid.size
            self.low[index] = valid.min(initial=self.low[index])
            self.high[index] = valid.max(initial=self.high[index])
            self.total[index] += valid.sum()
            self.squares[index] += valid @ valid

    def of(self, index: int) -> dict[str, Any]:
        if not (count := int(self.count[index])):
            return dict.fromkeys(("minimum", "maximum", "mean", "stddev")) | {"valid_cells": 0}
        mean = float(self.total[index] / count)
        return {
            "minimum": float(self.low[index]),
            "maximum": float(self.high[index]),
            "mean": mean,
            "stddev": float(np.sqrt(max(self.squares[index] / count - mean**2, 0))),
            "valid_cells": count,
        }


def compute(
    job: Job,
    layers: list[Layer],
    calendar: Calendar,
    scratch: Path,
    jobs: int,
    cluster: str | None = None,
) -> xarray.Dataset:
    """Compute every window once. Large atlases go to ``scratch`` and are read back lazily."""
    grid, shape = job.grid, (job.grid.height, job.grid.width)
    is_large = 4 * len(layers) * grid.height * grid.width > _MOST_BYTES_IN_MEMORY
    planes: list[Any] = [
        _DiskLayer(scratch / f"{layer.name}.f32", shape) if is_large else np.empty(shape, "float32")
        for layer in layers
    ]
    statistics = _Statistics(len(planes))
    with scheduler(jobs, cluster) as (runner, workers):
        windows = job.windows()
        batches = [windows[some] for some in chunks(len(windows), workers * _WINDOWS_PER_WORKER)]
        for batch in track(batches, len(batches), "Computing the grid"):
            outcomes = dask.compute(*job.tasks(batch), scheduler=runner)
            for window, cells in zip(batch, map(result_of, outcomes), strict=True):
                statistics.add(cells)
                for plane, values in zip(planes, cells, strict=True):
                    plane[window] = values
    if is_large:
        size = (grid.strips()[0].stop, grid.width)
        meta = np.empty((0, 0), "float32")
        planes = [dask.array.from_array(plane, size, name=False, meta=meta) for plane in planes]
    variables = {
        layer.name: (
            tuple(grid.coordinates),
            plane,
            attributes_of(layer, calendar) | statistics.of(index),
        )
        for index, (layer, plane) in enumerate(zip(layers, planes, strict=True))
    }
    about = {"crs": grid.crs, "cell_size": grid.cell, "month_calendar": calendar}
    return xarray.Dataset(variables, grid.coordinates, about)
