"""What a worker process does: turns layers into the bytes of pictures."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar
from uuid import uuid4

from atlas.cartography.geography import Geography
from atlas.maps.layers.figures import MapFigure, TwelveMonthFigure
from atlas.maps.layers.panel import MapSubject
from atlas.maps.layers.resampling import LayerData
from atlas.maps.page.map_style import MapStyle
from atlas.rasters.grid import Grid
from atlas.text.captions import Captions

_AnyFigure = TypeVar("_AnyFigure", MapFigure, TwelveMonthFigure)
# Each process keeps the figures of the build that it last drew for.
_figures: dict[str, dict[type, Any]] = {}


@dataclass(frozen=True)
class MapRenderer:
    geography: Geography
    grid: Grid
    captions: Captions
    style: MapStyle
    relief: Path | None = None
    key: str = field(default_factory=lambda: uuid4().hex)

    @property
    def _subject(self) -> MapSubject:
        return MapSubject.of(self.geography, self.grid, relief=self.relief)

    def _figure(self, kind: type[_AnyFigure]) -> _AnyFigure:
        if self.key not in _figures:
            _figures.clear()
        kept = _figures.setdefault(self.key, {})
        if kind not in kept:
            kept[kind] = kind(self._subject, self.captions, self.style)
        return kept[kind]

    def prepare(self) -> None:
        """Lay out the base map, which needs no layer."""
        self._figure(MapFigure)

    def map(self, layer: LayerData) -> bytes:
        return self._figure(MapFigure).draw(layer).render("png", self.style.dpi)

    def sheet(self, months: list[LayerData]) -> bytes:
        return self._figure(TwelveMonthFigure).draw(months).render("png", self.style.dpi)

    def report(self, contents: Any) -> bytes:
        from atlas.maps.report.document import render_report  # its PDF backend is slow to load

        return render_report(self._subject, self.captions, self.style, contents)
