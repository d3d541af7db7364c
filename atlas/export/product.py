"""A computed atlas with all that describes it: what every writer is handed."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import xarray

from atlas import __version__
from atlas.cartography.colours import Legend, legend_of
from atlas.cartography.geography import Geography
from atlas.climate.study import Study
from atlas.config.schema import Config
from atlas.rasters.grid import Grid
from atlas.results.plan import Plan
from atlas.results.summaries import province_rows
from atlas.strings import Record
from atlas.text.captions import Captions

if TYPE_CHECKING:
    from atlas.terrain.tiling import Ground

SOFTWARE = f"Tilt Atlas {__version__}"


@dataclass(frozen=True)
class Product:
    """``path`` gives the place to write a file of the folder, by its relative name.

    Only a terrain atlas has a ``ground``.
    """

    config: Config
    dataset: xarray.Dataset
    manifest: dict[str, Any]
    geography: Geography
    stations: list[Record]
    scores: list[Record]
    path: Callable[[str], Path]
    jobs: int
    study: Study
    plan: Plan
    ground: "Ground | None" = None

    @cached_property
    def grid(self) -> Grid:
        return Grid.of(self.dataset)

    @cached_property
    def captions(self) -> Captions:
        """In the language and unit of the maps."""
        return Captions(self.manifest, self.config.maps.language, self.config.maps.unit)

    @cached_property
    def english(self) -> Captions:
        """For the metadata of data files."""
        return Captions(self.manifest, "en")

    @cached_property
    def legends(self) -> dict[str, Legend]:
        return {str(n): legend_of(layer.attrs, self.captions) for n, layer in self.dataset.items()}

    @cached_property
    def provinces(self) -> list[Record]:
        return province_rows(self.dataset, self.geography.region)
