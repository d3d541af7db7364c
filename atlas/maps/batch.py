"""Draws a build's pictures in worker processes, while the main one writes the other files."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any, NamedTuple

from joblib import delayed

from atlas.cartography.territories import map_crs
from atlas.export.product import Product
from atlas.formats import FORMATS
from atlas.maps import workers
from atlas.maps.page.missing_letters import drawn_quietly, files_of
from atlas.maps.renderer import MapRenderer
from atlas.maps.report.contents import contents_of, layer_data
from atlas.results.layers import monthly_series


class Picture(NamedTuple):
    """``draw(renderer, *contents())`` gives the file's bytes.

    ``contents`` reads the cells, and is called only when a worker is nearly free.
    """

    file: str
    draw: Callable[..., bytes]
    contents: Callable[[], Iterable[Any]]


def maps(product: Product) -> Iterator[Picture]:
    for name in map(str, product.dataset):
        yield Picture(f"maps/{name}.png", MapRenderer.map, partial(layer_data, product, [name]))


def sheets(product: Product) -> Iterator[Picture]:
    def contents(names: list[str]) -> list[Any]:
        return [layer_data(product, names, is_sheet=True)]

    for series, names in monthly_series(product.dataset).items():
        yield Picture(f"maps/{series}_sheet.png", MapRenderer.sheet, partial(contents, names))


def report(product: Product) -> Iterator[Picture]:
    yield Picture("atlas.pdf", MapRenderer.report, lambda: [contents_of(product)])


class RendererPool:
    """Started before the grid is computed, so that the base map is ready when the layers are."""

    def __init__(self, renderer: MapRenderer, formats: list[str], layers: int, jobs: int) -> None:
        map_crs(renderer.geography.territories[0], renderer.style.projection)  # refuses it early
        self.renderer = renderer
        self.formats = [f for name, f in FORMATS.items() if name in formats and f.is_picture]
        self.jobs = jobs if self.formats else 1
        count = min(self.jobs, layers) if "maps" in formats else 0
        self.preparing = workers.run_tasks(
            (delayed(renderer.prepare)() for _ in range(count)), self.jobs
        )
        self.started = [self.preparing]

    def close(self) -> None:
        """Cancel what a failed build has left undrawn."""
        with warnings.catch_warnings(action="ignore"):  # joblib would remark on it
            for tasks in self.started:
                tasks.close()

    def start(self, product: Product) -> tuple[list[str], Iterator[bytes]]:
        """The files' names, and their contents in that order."""
        pictures = [picture for kind in self.formats for picture in kind.load()(product)]
        tasks = (delayed(drawn_quietly)(p.draw, self.renderer, *p.contents()) for p in pictures)
        contents = workers.run_tasks(tasks, self.jobs)
        self.started.append(contents)
        list(self.preparing)
        return [picture.file for picture in pictures], files_of(contents)
