"""A layer's cells, read from the grid and resampled onto the page, and their contours."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple, Self

import contourpy
import numpy as np
import shapely
from scipy import ndimage, sparse

from atlas.arrays import Array
from atlas.cartography.colours import Palette, Scale, range_of
from atlas.maps.layers.view import View
from atlas.maps.page.canvas import Page
from atlas.maps.page.marks import FIELD, Box, path_of
from atlas.places.region import Region, Shape
from atlas.rasters.grid import Grid
from atlas.solar.geometry import POLAR_LATITUDE
from atlas.solar.periods import MONTH_KEYS
from atlas.text.captions import Attributes

_MOST_CELLS_ACROSS = 1600
_MOST_CELLS_ACROSS_A_MONTH = 800
_MOST_SAMPLES_ACROSS = 2400
_CONTOUR_SAMPLES_PER_CM = 20
_SMOOTHING_CM = 0.13
# Shorter contours are dropped as clutter; the lower limit holds where the land is a mere strip.
_SHORTEST_CONTOUR_CM = (0.55, 1.0)
_MESH = 120

if TYPE_CHECKING:
    import xarray


def cells_across(is_terrain: bool, is_sheet: bool) -> int:
    """The most that a map can show. Terrain has detail in every one, and a sheet small panels."""
    if not is_terrain:
        return _MOST_CELLS_ACROSS
    return _MOST_CELLS_ACROSS_A_MONTH if is_sheet else _MOST_SAMPLES_ACROSS


def window_for(grid: Grid, region: Region, across: int) -> tuple[slice, slice]:
    """The cells under a region, thinned to no more than ``across``."""
    lon, lat = shapely.get_coordinates(region.outline).T
    spans = [
        (max(int(np.floor(index.min())) - 1, 0), min(int(np.ceil(index.max())) + 2, size))
        for index, size in zip(grid.row_column(lon, lat), (grid.height, grid.width), strict=True)
    ]
    step = max(stop - start for start, stop in spans) // across + 1
    return slice(*spans[0], step), slice(*spans[1], step)


def is_polar(region: Region) -> bool:
    return max(-region.bounds[1], region.bounds[3]) > POLAR_LATITUDE


class _Gaps(NamedTuple):
    """For one pattern of empty cells: the cell that stands in for each, and the dark samples."""

    is_empty: Array
    source: Array
    is_night: Array | None


class Sampler:
    """Brings the ``window_for`` cells of any layer into ``box``, around a territory in a view.

    Colours get ``per_cm`` samples a centimetre, and contours every ``stride``-th of those.
    """

    def __init__(self, view: View, territory: Region, grid: Grid, per_cm: int, across: int) -> None:
        self.window = window_for(grid, territory, across)
        self.stride = per_cm // _CONTOUR_SAMPLES_PER_CM
        self.view, self.territory, self.grid = view, territory, grid
        self.outline = view.outline if territory is view.region else view.project(territory.outline)
        shapely.prepare(self.outline)
        self.clip = path_of(self.outline)
        x, y = view.to_page(*shapely.get_coordinates(territory.outline).T)
        self.box = box = Box(x.min(), y.min(), np.ptp(x), np.ptp(y)).grown(0.12)
        self.per_cm = min(per_cm, _MOST_SAMPLES_ACROSS / max(box.width, box.height))
        self.shape = round(box.height * self.per_cm), round(box.width * self.per_cm)
        y = box.top + box.height * (np.arange(self.shape[0]) + 0.5) / self.shape[0]
        x = box.left + box.width * (np.arange(self.shape[1]) + 0.5) / self.shape[1]
        self.every = np.s_[:: self.stride, :: self.stride]
        self.x, self.y = x[:: self.stride], y[:: self.stride]
        mesh = np.meshgrid(self.x, self.y)
        self.inside = shapely.contains_xy(self.outline, *mesh)
        shore = shapely.get_coordinates(shapely.segmentize(self.outline, 0.04))
        reached = self.inside.copy()
        reached[self._coarse_cells(*shore.T)] = True  # islands smaller than a sample
        self.near = ndimage.binary_dilation(reached, iterations=2)
        if not self.inside.any():
            self.inside = reached
        breadth = 2 * self.outline.area / max(self.outline.convex_hull.length, 1e-9)
        self._shortest = np.clip(breadth, *_SHORTEST_CONTOUR_CM)
        self._weigh(x, y)
        self._gaps: _Gaps | None = None
        self._weights: dict[bytes, Array] = {}

    def _coarse_cells(self, x: Array, y: Array) -> tuple[Array, Array]:
        step, (rows, columns) = self.stride / self.per_cm, self.inside.shape
        row = ((y - self.box.top) / step).astype(int)
        column = ((x - self.box.left) / step).astype(int)
        return row.clip(0, rows - 1), column.clip(0, columns - 1)

    def _places(self, x: Array, y: Array) -> tuple[Array, Array]:
        """Each sample's row and column among the window's cells. It also finds ``lat``."""
        rows, columns = self.window
        # The projection is smooth, so it is computed on a coarse mesh and interpolated.
        lon, lat = self.view.to_lon_lat(
            *np.meshgrid(*(np.linspace(a[0], a[-1], _MESH) for a in (x, y)))
        )
        with np.errstate(invalid="ignore"):
            row, column = self.grid.row_column(lon, lat)
            if self.grid.is_geographic:  # a grid round the globe may end amid the view
                turn = 360 / self.grid.cell
                middle = self.grid.row_column(*map(np.array, self.territory.centre))[1]
                column = column - turn * np.round((column - middle) / turn)
        down, across = (_stretching(count) for count in self.shape)
        row, column, self.lat = (
            down @ np.nan_to_num(coarse, posinf=0, neginf=0).astype("float32") @ across.T
            for coarse in (
                (row - rows.start) / rows.step,
                (column - columns.start) / columns.step,
                lat,
            )
        )
        if self.grid.is_geographic and self.grid.width * self.grid.cell > 360 - self.grid.cell:
            column = (column + 0.5) % (self.grid.width / columns.step) - 0.5
        return row, column

    def _weigh(self, x: Array, y: Array) -> None:
        """Layers share their cells, so the share of each in every sample is found once."""
        height, width = (len(range(s.start, s.stop, s.step)) for s in self.window)
        row, column = self._places(x, y)
        wide = ndimage.binary_dilation(self.near).repeat(self.stride, 0).repeat(self.stride, 1)
        is_used = wide[: self.shape[0], : self.shape[1]]
        row, column = row[is_used].clip(0, height - 1), column[is_used].clip(0, width - 1)
        top, left = row.astype("int32"), column.astype("int32")
        low, right = row - np.floor(row), column - np.floor(column)
        below, beside = np.minimum(top + 1, height - 1), np.minimum(left + 1, width - 1)
        cells = np.column_stack([r * width + c for r in (top, below) for c in (left, beside)])
        shares = np.column_stack([a * b for a in (1 - low, low) for b in (1 - right, right)])
        starts = np.concatenate([[0], 4 * np.cumsum(is_used)]).astype("int32")
        self._blend = sparse.csr_array(
            (shares.ravel(), cells.ravel(), starts), (is_used.size, height * width)
        )
        self._is_used = is_used
        self._nearest = cells[np.arange(len(cells)), 2 * (low > 0.5) + (right > 0.5)]

    def _gaps_of(self, is_empty: Array) -> _Gaps:
        # Empty cells take their nearest neighbour, so that colour runs right up to the coast.
        nearest = ndimage.distance_transform_edt(
            is_empty, return_distances=False, return_indices=True
        )
        source = np.ravel_multi_index(tuple(nearest), is_empty.shape, mode="clip").ravel()
        is_night = None
        if is_polar(self.territory):
            # Polar night is the land poleward of every value.
            rows, columns = self.window
            row, column = np.indices(is_empty.shape)
            cells = rows.start + row * rows.step, columns.start + column * columns.step
            away = np.abs(self.grid.lon_lat(*cells)[1])
            spacing = np.abs(np.diff(away, axis=0)).max(initial=0)
            last = away[~is_empty].max(initial=-np.inf)
            _, south, _, north = self.territory.bounds
            if last + spacing < max(-south, north):
                is_night = np.abs(self.lat) > last + spacing / 2
        return _Gaps(is_empty, source, is_night)

    def sample(self, values: Array, has_classes: bool = False) -> Array:
        """An array of ``shape``, NaN in polar night. Far from the territory it holds zeros."""
        is_empty = np.isnan(values)
        if is_empty.all():
            return np.full(self.shape, np.nan, "float32")
        if self._gaps is None or not np.array_equal(is_empty, self._gaps.is_empty):
            self._gaps = self._gaps_of(is_empty)
        filled = values.take(self._gaps.source).astype("float32", copy=False)
        if has_classes:
            sampled = np.zeros(self.shape, "float32")
            sampled[self._is_used] = filled.take(self._nearest)
        else:
            sampled = (self._blend @ filled).reshape(self.shape)
        if self._gaps.is_night is not None:
            sampled[self._gaps.is_night] = np.nan
        return sampled

    def shown(self, sampled: Array) -> Array:
        """Some of a sampled layer's values, from all over the territory."""
        return sampled[self.every][self.inside]

    def in_night(self, sampled: Array) -> Array:
        return np.isnan(sampled)

    def paint(self, page: Page, sampled: Array, scale: Scale, palette: Palette) -> None:
        page.image(sampled, scale, self.box, FIELD, self.clip)

    def contours(
        self, sampled: Array, levels: list[float], jumps: bool = True
    ) -> list[tuple[float, Array]]:
        """Smoothed lines by level. If a layer ``jumps`` at the equator, each side is done alone."""
        values, lat = sampled[self.every], self.lat[self.every]
        lit = self.near & ~np.isnan(values)
        if not levels or not (lit & self.inside).any() or np.ptp(values[lit & self.inside]) < 1e-4:
            return []
        sigma = _SMOOTHING_CM * self.per_cm / self.stride
        found = []
        for side in (lat > 0, lat < 0) if jumps else (lit,):
            if not (zone := lit & side).any():
                continue
            if (key := np.packbits(zone).tobytes()) not in self._weights:
                weight = ndimage.gaussian_filter(zone.astype("float32"), sigma, truncate=3)
                self._weights[key] = np.where(zone, weight, np.nan)
            smooth = ndimage.gaussian_filter(np.where(zone, values, 0), sigma, truncate=3)
            tracer: Any = contourpy.contour_generator(self.x, self.y, smooth / self._weights[key])
            found += [(level, line) for level in levels for line in tracer.lines(level)]
        return [
            (level, line)
            for level, line in found
            if np.hypot(*(line[1:] - line[:-1]).T).sum() > self._shortest
        ]

    def room_for_labels(
        self, contours: list[tuple[float, Array]]
    ) -> Callable[[Array, Array], Array]:
        """A test for page positions: inside the region, and with one level of contour near."""
        levels = np.full(np.add(self.inside.shape, 4), np.nan)
        for level, line in contours:
            levels[2:, 2:][self._coarse_cells(*line.T)] = level
        down, across = np.indices((5, 5)).reshape(2, 25, 1)

        def has_room(x: Array, y: Array) -> Array:
            row, column = self._coarse_cells(x, y)
            around = levels[row + down, column + across]
            return self.inside[row, column] & (np.fmax.reduce(around) == np.fmin.reduce(around))

        return has_room

    def outline_of(self, is_flagged: Array) -> Shape:
        """The flagged samples as a shape within the territory, without specks."""
        smooth = ndimage.gaussian_filter(is_flagged[self.every].astype("float32"), 1)
        tracer: Any = contourpy.contour_generator(self.x, self.y, smooth)
        rings = (
            np.split(points, offsets[1:-1])
            for points, offsets in zip(*tracer.filled(0.5, 2), strict=True)
        )
        flagged = shapely.MultiPolygon([(outer, holes) for outer, *holes in rings])
        return shapely.make_valid(flagged, method="structure") & self.outline


def _stretching(count: int) -> Array:
    """(count, _MESH): the weights that interpolate a row of the mesh linearly."""
    places = np.linspace(0, _MESH - 1, count)[:, None]
    return np.maximum(1 - np.abs(places - np.arange(_MESH)), 0).astype("float32")


@dataclass(frozen=True)
class LayerData:
    """A layer's cells under each territory, few enough to send to another process."""

    name: str
    about: Attributes
    values: list[Array]
    monthly_ranges: Array | None = None
    extrapolated: list[Array] | None = None

    @classmethod
    def of(
        cls,
        dataset: "xarray.Dataset",
        name: str,
        territories: Sequence[Region],
        across: int = _MOST_CELLS_ACROSS,
    ) -> Self:
        grid, layers = Grid.of(dataset), dataset.variables
        windows, about = [window_for(grid, one, across) for one in territories], layers[name].attrs
        months = [f"{about['series']}_{month}" for month in MONTH_KEYS]
        ranges = flags = None
        if about["period"] in MONTH_KEYS and all(month in layers for month in months):
            ranges = np.array([range_of(layers[month].attrs) for month in months])
        if about["quantity"].endswith("_se") and "extrapolation" in layers:
            flags = [layers["extrapolation"][window].values for window in windows]
        return cls(name, about, [layers[name][window].values for window in windows], ranges, flags)
