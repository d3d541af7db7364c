"""A terrain atlas on the page: each cell as it is, over the hillshade, with its sea and voids."""

from functools import cached_property
from pathlib import Path

import numpy as np
from scipy import ndimage

from atlas.arrays import Array
from atlas.cartography.colours import SHADES, Palette, Scale, bytes_of
from atlas.export.relief import LEVEL_SHADE, read_relief
from atlas.maps.layers.resampling import Sampler, is_polar
from atlas.maps.layers.symbols import VOID_COLOUR, draw_near_edge, draw_shore, draw_void
from atlas.maps.layers.view import View
from atlas.maps.page.canvas import Page
from atlas.maps.page.marks import FIELD
from atlas.places.region import Region, Shape
from atlas.rasters.grid import Grid
from atlas.terrain.gaps import Cover

# Steps of light to each side of level ground, and how far the last goes toward black or white.
_LIGHT_STEPS, _DARKEST, _LIGHTEST = 10, 0.17, 0.14
# The hillshade is stretched to the raster's relief, but a plain's noise is not made into hills.
_LEAST_CONTRAST = 25
_SEA, _VOID = SHADES + 1, SHADES + 2


class CellSampler(Sampler):
    """Each sample is one cell's value. ``relief`` is the atlas's file of that."""

    def __init__(
        self, view: View, territory: Region, grid: Grid, per_cm: int, across: int, relief: Path
    ) -> None:
        super().__init__(view, territory, grid, per_cm, across)
        shade, self._cover = (band.take(self._nearest) for band in read_relief(relief, self.window))
        self._on_land = self.inside & (self._cover[self.every] < Cover.SEA)
        slope = shade.astype("float32") - LEVEL_SHADE
        usual = np.percentile(np.abs(self.shown(slope)), 98) if self._on_land.any() else 0
        steps = np.rint(_LIGHT_STEPS * (slope / max(usual, _LEAST_CONTRAST)).clip(-1, 1))
        self._light = (steps * (self._cover < Cover.SEA) + _LIGHT_STEPS).astype("uint16")

    def _weigh(self, x: Array, y: Array) -> None:
        thinned = self.grid.window(*self.window)
        step = self.window[0].step
        height, width = -(-thinned.height // step), -(-thinned.width // step)
        row, column = (np.rint(place).astype("int32") for place in self._places(x, y))
        self._nearest = row.clip(0, height - 1) * width + column.clip(0, width - 1)
        if step > 1:  # at the outline, the nearest of the cells that are left may lie outside it
            is_outside = ~thinned.mask(self.territory.outline)[::step, ::step]
            inner = ndimage.distance_transform_edt(is_outside, None, False, True)
            self._nearest = (inner[0] * width + inner[1]).take(self._nearest)

    def sample(self, values: Array, has_classes: bool = False) -> Array:
        return values.take(self._nearest)

    def shown(self, sampled: Array) -> Array:
        return sampled[self.every][self._on_land]

    def in_night(self, sampled: Array) -> Array:
        return np.isnan(sampled) & (self._cover < Cover.SEA) & is_polar(self.territory)

    def contours(
        self, sampled: Array, levels: list[float], jumps: bool = True
    ) -> list[tuple[float, Array]]:
        """None: they would trace every gully."""
        return []

    def paint(self, page: Page, sampled: Array, scale: Scale, palette: Palette) -> None:
        """In grey there is no hillshade, which could not be told from the values."""
        cells = scale.shade_of(sampled)
        cells[self._cover == Cover.SEA], cells[self._cover == Cover.VOID] = _SEA, _VOID
        shades = np.vstack([scale.shades, bytes_of(palette.sea, VOID_COLOUR)])
        if not scale.is_grey:
            light = np.linspace(-1, 1, 2 * _LIGHT_STEPS + 1)[:, None, None]
            cells = self._light * len(shades) + cells
            shades = shades + light * np.where(
                light < 0, _DARKEST * shades, _LIGHTEST * (255 - shades)
            )
        table = np.rint(shades).astype("uint8").reshape(-1, 3)
        page.bitmap(cells, table, self.box, FIELD, self.clip)

    @cached_property
    def _areas(self) -> dict[str, Shape]:
        flags = {
            "near_edge": np.isin(self._cover, (Cover.NEAR_EDGE, Cover.NEAR_VOID)),
            "sea": self._cover == Cover.SEA,
            "void": self._cover == Cover.VOID,
        }
        # A void may be too small to have an outline, or to be among the coarse samples.
        return {
            kind: self.outline_of(is_flagged)
            for kind, is_flagged in flags.items()
            if self.inside[tuple(np.array(np.nonzero(is_flagged)) // self.stride)].any()
        }

    def mark_cover(self, page: Page, marks_edge: bool, weight: float) -> list[str]:
        """Returns the kinds that the key must explain."""
        pens = {"near_edge": draw_near_edge, "sea": draw_shore, "void": draw_void}
        kinds = [kind for kind in self._areas if marks_edge or kind != "near_edge"]
        for kind in kinds:
            pens[kind](page, self._areas[kind], FIELD + 1, weight)
        return kinds
