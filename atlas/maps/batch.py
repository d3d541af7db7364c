"""Draws a build's pictures in worker processes, which hand back the files' bytes."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any
from uuid import uuid4

import xarray
from joblib import Parallel, delayed

from atlas.export.netcdf import monthly_series
from atlas.maps.captions import Captions
from atlas.maps.report import YEARLY_MAPS, render_report
from atlas.maps.scene import Scene
from atlas.maps.sheet import draw_sheet
from atlas.maps.single import LayerData, Look, MapFigure
from atlas.spatial.grid import Grid

REPORT_FILE = "atlas.pdf"
# Each process keeps the figure of the build that it last drew for.
_figures: dict[str, MapFigure] = {}


@dataclass(frozen=True)
class Studio:
    scene: Scene
    grid: Grid
    captions: Captions
    look: Look
    key: str = field(default_factory=lambda: uuid4().hex)

    def map(self, layer: LayerData) -> bytes:
        if self.key not in _figures:
            _figures.clear()
            _figures[self.key] = MapFigure(
                self.scene, self.scene.region, self.grid, self.captions, self.look
            )
        _figures[self.key].draw(layer)
        return _figures[self.key].png()

    def sheet(self, months: list[LayerData]) -> bytes:
        page = draw_sheet(
            self.scene, self.scene.region, self.grid, self.captions, self.look, months
        )
        return page.render("png", self.look.dpi)

    def report(self, *contents: Any) -> bytes:
        return render_report(self.scene, self.grid, self.captions, *contents)


def pictures(
    studio: Studio,
    dataset: xarray.Dataset,
    formats: Sequence[str],
    stations: Sequence[Mapping[str, Any]],
    jobs: int,
) -> tuple[list[str], Iterator[bytes]]:
    """The files' names, and their contents in that order. Drawing starts at once."""

    def data(name: str) -> LayerData:
        return LayerData.of(dataset, name, studio.scene.region)

    def report() -> Any:
        maps = [data(name) for name in YEARLY_MAPS if name in dataset]
        wanted = [names for series, names in sheets.items() if not series.endswith("_se")]
        return delayed(studio.report)(maps, [list(map(data, names)) for names in wanted], stations)

    sheets = monthly_series(dataset)
    # The longest come first, and each reads its cells only when a worker is about to be free.
    tasks: dict[str, Callable[[], Any]] = {REPORT_FILE: report} if "pdf" in formats else {}
    if "maps" in formats:
        for series, names in sheets.items():
            tasks[f"maps/{series}_sheet.png"] = partial(
                lambda n: delayed(studio.sheet)(list(map(data, n))), names
            )
        for name in dataset:
            tasks[f"maps/{name}.png"] = partial(lambda n: delayed(studio.map)(data(n)), name)
    workers = Parallel(
        min(jobs, max(1, len(tasks) // 4)), return_as="generator", batch_size=1, max_nbytes=None
    )
    return list(tasks), workers(task() for task in tasks.values())
