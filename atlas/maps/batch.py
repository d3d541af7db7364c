"""Draws a build's pictures in worker processes, while the main one writes the other files."""

import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import xarray
from joblib import delayed

from atlas.config.products import PICTURE_FORMATS
from atlas.export.netcdf import monthly_series
from atlas.maps import workers
from atlas.maps.painter import Painter
from atlas.maps.single import LayerData

REPORT_FILE = "atlas.pdf"
_REPORT_MAPS = (
    "tilt_annual",
    "irradiation_annual",
    "irradiation_monthly_adjusted",
    "gain_monthly",
    "ghi_annual",
    "irradiation_se_annual",
)


def _report_maps(dataset: xarray.Dataset) -> list[str]:
    surfaces = dict.fromkeys(v.attrs["surface"] for v in dataset.values() if "surface" in v.attrs)
    own = [f"{name}_{end}" for name in surfaces for end in ("annual", "gain_cold", "gain_warm")]
    return [*_REPORT_MAPS[:3], *own, *_REPORT_MAPS[3:]]


class PainterPool:
    """Started before the grid is computed, so that the base map is ready when the layers are."""

    def __init__(self, painter: Painter, formats: Sequence[str], layers: int, jobs: int) -> None:
        self.painter, self.formats = painter, formats
        self.jobs = jobs if PICTURE_FORMATS & set(formats) else 1
        count = min(self.jobs, layers) if "maps" in formats else 0
        self.preparing = workers.run((delayed(painter.prepare)() for _ in range(count)), self.jobs)
        self.started = [self.preparing]

    def close(self) -> None:
        """Cancel what a failed build has left undrawn."""
        with warnings.catch_warnings(action="ignore"):  # joblib would remark on it
            for tasks in self.started:
                tasks.close()

    def start(
        self, dataset: xarray.Dataset, stations: Sequence[Mapping[str, Any]]
    ) -> tuple[list[str], Iterator[bytes]]:
        """The files' names, and their contents in that order."""
        painter, sheets = self.painter, monthly_series(dataset)
        drawn_sheets = sheets if "sheets" in self.formats else {}
        maps = [str(name) for name in dataset if "maps" in self.formats]

        def data(names: Iterable[str]) -> list[LayerData]:
            return [LayerData.of(dataset, name, painter.geography.region) for name in names]

        def tasks() -> Iterator[Any]:
            # The longest come first, and each reads its cells only when a worker is nearly free.
            if "pdf" in self.formats:
                yearly = data(name for name in _report_maps(dataset) if name in dataset)
                monthly = [data(names) for s, names in sheets.items() if not s.endswith("_se")]
                yield delayed(painter.report)(yearly, monthly, stations)
            yield from (delayed(painter.sheet)(data(names)) for names in drawn_sheets.values())
            yield from (delayed(painter.map)(*data([name])) for name in maps)

        files = [REPORT_FILE] * ("pdf" in self.formats)
        files += [f"maps/{name}.png" for name in [*(f"{s}_sheet" for s in drawn_sheets), *maps]]
        contents = workers.run(tasks(), self.jobs)
        self.started.append(contents)
        list(self.preparing)
        return files, contents
