"""Draws a build's pictures in worker processes, while the main one writes the other files."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any, NamedTuple

from joblib import delayed

from atlas.export.netcdf import monthly_series
from atlas.export.product import Product
from atlas.formats import FORMATS
from atlas.maps import workers
from atlas.maps.painter import Painter
from atlas.maps.single import LayerData

_REPORT_MAPS = (
    "tilt_annual",
    "irradiation_annual",
    "irradiation_monthly_adjusted",
    "gain_monthly",
    "ghi_annual",
    "irradiation_se_annual",
)


class Picture(NamedTuple):
    """``draw(painter, *contents())`` gives the file's bytes.

    ``contents`` reads the cells, and is called only when a worker is nearly free.
    """

    file: str
    draw: Callable[..., bytes]
    contents: Callable[[], Iterable[Any]]


def _data(product: Product, names: Iterable[str]) -> list[LayerData]:
    return [LayerData.of(product.dataset, name, product.geography.region) for name in names]


def maps(product: Product) -> Iterator[Picture]:
    for name in map(str, product.dataset):
        yield Picture(f"maps/{name}.png", Painter.map, partial(_data, product, [name]))


def sheets(product: Product) -> Iterator[Picture]:
    def contents(names: list[str]) -> list[Any]:
        return [_data(product, names)]

    for series, names in monthly_series(product.dataset).items():
        yield Picture(f"maps/{series}_sheet.png", Painter.sheet, partial(contents, names))


def report(product: Product) -> Iterator[Picture]:
    dataset = product.dataset
    surfaces = dict.fromkeys(v.attrs["surface"] for v in dataset.values() if "surface" in v.attrs)
    own = [f"{name}_{end}" for name in surfaces for end in ("annual", "gain_cold", "gain_warm")]
    yearly = [name for name in (*_REPORT_MAPS[:3], *own, *_REPORT_MAPS[3:]) if name in dataset]
    monthly = [names for s, names in monthly_series(dataset).items() if not s.endswith("_se")]

    def contents() -> list[Any]:
        return [_data(product, yearly), [_data(product, n) for n in monthly], product.stations]

    yield Picture("atlas.pdf", Painter.report, contents)


class PainterPool:
    """Started before the grid is computed, so that the base map is ready when the layers are."""

    def __init__(self, painter: Painter, formats: list[str], layers: int, jobs: int) -> None:
        self.painter = painter
        self.formats = [f for name, f in FORMATS.items() if name in formats and f.is_picture]
        self.jobs = jobs if self.formats else 1
        count = min(self.jobs, layers) if "maps" in formats else 0
        self.preparing = workers.run((delayed(painter.prepare)() for _ in range(count)), self.jobs)
        self.started = [self.preparing]

    def close(self) -> None:
        """Cancel what a failed build has left undrawn."""
        with warnings.catch_warnings(action="ignore"):  # joblib would remark on it
            for tasks in self.started:
                tasks.close()

    def start(self, product: Product) -> tuple[list[str], Iterator[bytes]]:
        """The files' names, and their contents in that order."""
        pictures = [picture for kind in self.formats for picture in kind.load()(product)]
        tasks = (delayed(p.draw)(self.painter, *p.contents()) for p in pictures)
        contents = workers.run(tasks, self.jobs)
        self.started.append(contents)
        list(self.preparing)
        return [picture.file for picture in pictures], contents
