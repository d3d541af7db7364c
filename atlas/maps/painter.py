"""What a worker process does: turns layers into the bytes of pictures."""

from dataclasses import dataclass, field
from typing import Any
from uuid import uuid4

from atlas.export.geography import Geography
from atlas.maps.sheet import draw_sheet
from atlas.maps.single import LayerData, Look, MapFigure
from atlas.spatial.grid import Grid
from atlas.text.captions import Captions

# Each process keeps the figure of the build that it last drew for.
_figures: dict[str, MapFigure] = {}


@dataclass(frozen=True)
class Painter:
    geography: Geography
    grid: Grid
    captions: Captions
    look: Look
    key: str = field(default_factory=lambda: uuid4().hex)

    def prepare(self) -> None:
        """Draw the base map, which needs no layer."""
        if self.key not in _figures:
            _figures.clear()
            figure = MapFigure(
                self.geography, self.geography.region, self.grid, self.captions, self.look
            )
            _figures[self.key] = figure.with_base_rendered()

    def map(self, layer: LayerData) -> bytes:
        self.prepare()
        _figures[self.key].draw(layer)
        return _figures[self.key].png()

    def sheet(self, months: list[LayerData]) -> bytes:
        geography = self.geography
        page = draw_sheet(geography, geography.region, self.grid, self.captions, self.look, months)
        return page.render("png", self.look.dpi)

    def report(self, *contents: Any) -> bytes:
        from atlas.maps.report import render_report  # its PDF backend is slow to load

        return render_report(self.geography, self.grid, self.captions, *contents)
