"""A region's projection onto a frame of the page, and a grid resampled into that frame."""

from collections.abc import Callable
from functools import cached_property, reduce
from typing import Any

import contourpy
import numpy as np
import pyproj
import shapely
from scipy import ndimage

from atlas.arrays import Array
from atlas.maps.page import Box, path_of
from atlas.spatial.grid import WGS84, Grid
from atlas.spatial.region import Region, Shape, reprojected

_MOST_CELLS_ACROSS = 1600
_SAMPLES_PER_CM = 60
_CONTOUR_SAMPLES_PER_CM = 20
_SMOOTHING_CM = 0.13
_SHORTEST_CONTOUR_CM = 1.0


def aspect_of(region: Region) -> float:
    """Height over width of a frame that suits the region."""
    west, south, east, north = reprojected(region.outline, region.map_crs).bounds
    return float(np.clip((north - south) / (east - west), 0.42, 1.1))


class View:
    """Positions are page centimetres, for a frame whose corner is ``box``'s."""

    def __init__(self, region: Region, box: Box, margin: float = 0.035) -> None:
        self.region, self.box, self.crs = region, box, region.map_crs
        self._forward = pyproj.Transformer.from_crs(WGS84, self.crs, always_xy=True)
        west, south, east, north = reprojected(region.outline, self.crs).bounds
        self.middle = (west + east) / 2, (south + north) / 2
        self.metres_per_cm = (1 + 2 * margin) * max(
            (east - west) / box.width, (north - south) / box.height
        )
        self.outline = self.project(region.outline)
        shapely.prepare(self.outline)

    def to_page(self, lon: Array, lat: Array) -> tuple[Array, Array]:
        x, y = self._forward.transform(lon, lat)
        across, up = (
            (x - self.middle[0]) / self.metres_per_cm,
            (y - self.middle[1]) / self.metres_per_cm,
        )
        return self.box.left + self.box.width / 2 + across, self.box.top + self.box.height / 2 - up

    def to_lon_lat(self, x: Array, y: Array) -> tuple[Array, Array]:
        across, up = x - self.box.left - self.box.width / 2, self.box.top + self.box.height / 2 - y
        east, north = (
            self.middle[0] + across * self.metres_per_cm,
            self.middle[1] + up * self.metres_per_cm,
        )
        lon, lat = self._forward.transform(east, north, direction="INVERSE")
        return self.region.own_longitude(lon), lat

    def project(self, shape: Shape) -> Shape:
        """Onto the page, cut to the frame, without detail that no printer could show."""
        drawn = shapely.transform(shapely.segmentize(shape, 0.25), self.to_page, interleaved=False)
        return (
            shapely.make_valid(shapely.simplify(drawn, 0.003), method="structure") & self.box.shape
        )

    @cached_property
    def clip(self) -> Any:
        return path_of(self.outline)


def window_for(grid: Grid, region: Region) -> tuple[slice, slice]:
    """The cells under a region, thinned to no more than a map can show."""
    lon, lat = shapely.get_coordinates(region.outline).T
    spans = [
        (max(int(np.floor(index.min())) - 1, 0), min(int(np.ceil(index.max())) + 2, size))
        for index, size in zip(grid.row_column(lon, lat), (grid.height, grid.width), strict=True)
    ]
    step = max(stop - start for start, stop in spans) // _MOST_CELLS_ACROSS + 1
    return slice(*spans[0], step), slice(*spans[1], step)


class Sampler:
    """Brings the ``window_for`` cells of any layer into a view."""

    def __init__(self, view: View, grid: Grid) -> None:
        self.view, box = view, view.box
        rows, columns = window_for(grid, view.region)
        self.shape = round(box.height * _SAMPLES_PER_CM), round(box.width * _SAMPLES_PER_CM)
        self.y = box.top + box.height * (np.arange(self.shape[0]) + 0.5) / self.shape[0]
        self.x = box.left + box.width * (np.arange(self.shape[1]) + 0.5) / self.shape[1]
        # The projection is smooth, so it is computed on a coarse mesh and interpolated.
        mesh = np.meshgrid(*(np.linspace(axis[0], axis[-1], 120) for axis in (self.x, self.y)))
        lon, lat = view.to_lon_lat(*mesh)
        row, column = grid.row_column(lon, lat)
        coarse = (row - rows.start) / rows.step, (column - columns.start) / columns.step, lat
        zoom = np.divide(self.shape, 120)
        *self.cells, self.lat = (
            ndimage.zoom(np.nan_to_num(c, posinf=0, neginf=0), zoom, order=1, mode="nearest")
            for c in coarse
        )
        self.every = slice(None, None, _SAMPLES_PER_CM // _CONTOUR_SAMPLES_PER_CM)
        coarse_mesh = np.meshgrid(self.x[self.every], self.y[self.every])
        self.inside = shapely.contains_xy(view.outline, *coarse_mesh)
        self._corners: list[tuple[Array, Array]] = []

    def _prepare(self, values: Array) -> None:
        """Layers share their mask, so the cells and weights of every sample are found once."""
        # Empty cells take their nearest neighbour, so that colour runs right up to the coast.
        nearest = ndimage.distance_transform_edt(
            np.isnan(values), return_distances=False, return_indices=True
        )
        source = np.ravel_multi_index(tuple(nearest), values.shape).astype("int32")
        row, column = (
            np.clip(cells, 0, size - 1).astype("float32")
            for cells, size in zip(self.cells, values.shape, strict=True)
        )
        down, across = row - np.floor(row), column - np.floor(column)
        # With its last row and column repeated, every cell has neighbours below and to the right.
        padded = np.pad(source, (0, 1), mode="edge")
        stride = padded.shape[1]
        first = row.astype("int32") * stride + column.astype("int32")
        for rise, weight in ((0, 1 - down), (stride, down)):
            for run, share in ((0, 1 - across), (1, across)):
                self._corners.append((padded.take(first + rise + run), weight * share))
        self._nearest = padded.take(first + stride * (down > 0.5) + (across > 0.5))

    def range_of(self, sampled: Array) -> tuple[float, float]:
        """The least and greatest of a sampled layer within the view's region."""
        shown = sampled[self.every, self.every][self.inside]
        return float(shown.min()), float(shown.max())

    def sample(self, values: Array, has_classes: bool = False) -> Array:
        if not self._corners:
            self._prepare(values)
        flat = values.ravel()
        if has_classes:
            return flat[self._nearest]
        return reduce(np.add, (flat.take(cells) * weight for cells, weight in self._corners))

    def contours(self, sampled: Array, levels: list[float]) -> list[tuple[float, Array]]:
        """Smoothed lines by level. Each hemisphere is done alone: tilt jumps at the equator."""
        values, lat = sampled[self.every, self.every], self.lat[self.every, self.every]
        if not self.inside.any() or np.ptp(values[self.inside]) < 1e-4:
            return []
        sigma = _SMOOTHING_CM * _CONTOUR_SAMPLES_PER_CM
        near = ndimage.binary_dilation(self.inside, iterations=2)
        found = []
        for side in (lat > 0, lat < 0):
            if not (zone := near & side).any():
                continue
            weight = ndimage.gaussian_filter(zone.astype("float32"), sigma)
            smooth = ndimage.gaussian_filter(values * zone, sigma) / np.maximum(weight, 1e-9)
            tracer: Any = contourpy.contour_generator(
                self.x[self.every], self.y[self.every], np.ma.array(smooth, mask=~zone)
            )
            found += [(level, line) for level in levels for line in tracer.lines(level)]
        return [
            (level, line)
            for level, line in found
            if shapely.linestrings(line).length > _SHORTEST_CONTOUR_CM
        ]

    def room_for_labels(
        self, contours: list[tuple[float, Array]]
    ) -> Callable[[Array, Array], Array]:
        """A test for page positions: inside the region, and with one level of contour near."""
        box, shape = self.view.box, self.inside.shape

        def cells(x: Array, y: Array) -> tuple[Array, Array]:
            row, column = (np.array([y - box.top, x - box.left]) * _CONTOUR_SAMPLES_PER_CM).astype(
                int
            )
            return row.clip(0, shape[0] - 1), column.clip(0, shape[1] - 1)

        low, high = np.full(shape, np.inf), np.full(shape, -np.inf)
        for level, line in contours:
            low[cells(*line.T)] = high[cells(*line.T)] = level
        is_clear = self.inside & (ndimage.maximum_filter(high, 5) <= ndimage.minimum_filter(low, 5))
        return lambda x, y: is_clear[cells(x, y)]

    def outline_of(self, is_flagged: Array) -> Shape:
        """The flagged samples as a shape within the region, without specks."""
        smooth = ndimage.gaussian_filter(is_flagged[self.every, self.every].astype("float32"), 1)
        tracer: Any = contourpy.contour_generator(self.x[self.every], self.y[self.every], smooth)
        rings = (
            np.split(points, offsets[1:-1])
            for points, offsets in zip(*tracer.filled(0.5, 2), strict=True)
        )
        flagged = shapely.MultiPolygon([(outer, holes) for outer, *holes in rings])
        return shapely.make_valid(flagged, method="structure") & self.view.outline
