"""A north-up raster grid. Its transform gives cell corners; values belong to cell centres."""

import math
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pyproj
from affine import Affine

from atlas.arrays import Array, chunks
from atlas.errors import AtlasError
from atlas.limits import MAX_CELLS
from atlas.places.region import Region, Shape, clipped_to, reprojected
from atlas.rasters.raster import CHANGING_FILTERS, Lattice

METRES_PER_ARCMIN = 1852
_CELLS_PER_STRIP = 2_000_000
WGS84 = "EPSG:4326"

Window = tuple[slice, slice]  # rows and columns


@dataclass(frozen=True)
class Grid:
    crs: str
    west: float
    north: float
    cell: float
    height: int
    width: int

    @classmethod
    def covering(cls, region: Region, arcmin: float, crs: str = WGS84) -> Self:
        """Cell edges fall on whole multiples of the cell size, so that grids nest."""
        system = map_system(crs)
        metres = system.axis_info[0].unit_conversion_factor
        cell = arcmin / 60 if system.is_geographic else arcmin * METRES_PER_ARCMIN / metres
        return cls.around(region, crs, cell, f"grid.resolution_arcmin: {arcmin:g}′")

    @classmethod
    def around(
        cls, region: Region, crs: str, cell: float, asked: str, corner: tuple[float, float] = (0, 0)
    ) -> Self:
        """The fewest cells that hold the region, with their edges in step with ``corner`` (x, y).

        ``cell`` is in the unit of the CRS. ``asked`` names its setting, for messages.
        """
        bounds = (np.array(_in_crs(region.outline, crs).bounds) - np.tile(corner, 2)) / cell
        if not np.isfinite(bounds).all():
            raise AtlasError(f"grid.crs: {crs!r} cannot show all of {region.name}")
        left, bottom = (math.floor(edge + 1e-9) for edge in bounds[:2])
        right, top = (math.ceil(edge - 1e-9) for edge in bounds[2:])
        height, width = top - bottom, right - left
        if height * width > MAX_CELLS:
            raise AtlasError(
                f"{asked} makes {height * width:,} cells over {region.name}, past the limit of "
                f"{MAX_CELLS:,}"
            )
        if min(height, width) < 2:
            raise AtlasError(f"{asked} is too coarse for {region.name}")
        return cls(crs, corner[0] + left * cell, corner[1] + top * cell, cell, height, width)

    @classmethod
    def of(cls, dataset: Any) -> Self:
        """The grid of an atlas dataset, from its cell centres."""
        y, x = (dataset[name].values for name in next(iter(dataset.values())).dims)
        cell = dataset.attrs["cell_size"]
        west, north = _edge(float(x[0]), cell), _edge(float(y[0]), -cell)
        return cls(dataset.attrs["crs"], west, north, cell, len(y), len(x))

    @property
    def arcmin(self) -> float:
        """The side of a cell in minutes of arc; in a projected CRS, 1852 m count as one."""
        if self.is_geographic:
            return round(self.cell * 60, 9)
        metres = pyproj.CRS(self.crs).axis_info[0].unit_conversion_factor
        return round(self.cell * metres / METRES_PER_ARCMIN, 9)

    @property
    def transform(self) -> Affine:
        return Affine(self.cell, 0, self.west, 0, -self.cell, self.north)

    @property
    def lattice(self) -> Lattice:
        return Lattice(self.crs, self.transform, self.height, self.width)

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        south, east = self.north - self.height * self.cell, self.west + self.width * self.cell
        return self.west, south, east, self.north

    @property
    def is_geographic(self) -> bool:
        return self.crs == WGS84 or pyproj.CRS(self.crs).is_geographic

    @property
    def coordinates(self) -> dict[str, Array]:
        """Cell centres along the rows, then along the columns, by dimension name."""
        y = self.north - self.cell * (np.arange(self.height) + 0.5)
        x = self.west + self.cell * (np.arange(self.width) + 0.5)
        return {"lat": y, "lon": x} if self.is_geographic else {"y": y, "x": x}

    def strips(self, multiple: int = 1) -> list[slice]:
        """Runs of rows small enough to read or write at once, each starting on a ``multiple``."""
        return chunks(self.height, max(1, _CELLS_PER_STRIP // self.width // multiple) * multiple)

    def window(self, rows: slice, columns: slice = slice(None)) -> "Grid":
        top, bottom, _ = rows.indices(self.height)
        left, right, _ = columns.indices(self.width)
        corner = self.west + left * self.cell, self.north - top * self.cell
        return Grid(self.crs, *corner, self.cell, bottom - top, right - left)

    def near(self, lon: float) -> "Grid":
        """The same cells, with the longitudes that are nearest to this one."""
        turns = round((lon - self.west - self.width * self.cell / 2) / 360)
        return replace(self, west=self.west + 360 * turns) if self.is_geographic else self

    def project(self, shape: Shape) -> Shape:
        return _in_crs(shape, self.crs)

    def lon_lat(self, row: Array, column: Array) -> tuple[Array, Array]:
        x, y = self.west + self.cell * (column + 0.5), self.north - self.cell * (row + 0.5)
        if self.crs == WGS84:
            return x, y
        return pyproj.Transformer.from_crs(self.crs, WGS84, always_xy=True).transform(x, y)

    def row_column(self, lon: Array, lat: Array) -> tuple[Array, Array]:
        """Fractional indices: whole numbers are cell centres."""
        x, y = lon, lat
        if self.crs != WGS84:
            x, y = pyproj.Transformer.from_crs(WGS84, self.crs, always_xy=True).transform(lon, lat)
        if self.is_geographic:
            x = x - 360 * np.round((x - self.west - self.width * self.cell / 2) / 360)
        return (self.north - y) / self.cell - 0.5, (x - self.west) / self.cell - 0.5

    def burn(self, shapes: list[Shape], all_touched: bool) -> Array:
        """For each cell, the number (from 1) of the shape that covers it; shapes in this CRS."""
        from rasterio.features import rasterize

        west, south, east, north = self.bounds
        near = (west - self.cell, south - self.cell, east + self.cell, north + self.cell)
        clipped = [(clipped_to(shape, *near), n) for n, shape in enumerate(shapes, 1)]
        numbers = np.zeros((self.height, self.width), "int32")
        if present := [item for item in clipped if not item[0].is_empty]:
            with CHANGING_FILTERS:
                rasterize(present, out=numbers, transform=self.transform, all_touched=all_touched)
        return numbers

    def mask(self, shape: Shape) -> Array:
        """Whether each cell's centre lies in a shape, given in WGS 84."""
        is_inside = np.zeros((self.height, self.width), bool)
        if not shape.is_empty:
            own = self.project(shape)
            for rows in self.strips():
                is_inside[rows] = self.window(rows).burn([own], all_touched=False)
        return is_inside

    def relative_cell_areas(self) -> Array:
        if self.is_geographic:
            return np.cos(np.radians(self.coordinates["lat"]))[:, None] * np.ones(self.width)
        lon, lat = self.lon_lat(*np.indices((self.height, self.width)))
        return 1 / np.array(pyproj.Proj(self.crs).get_factors(lon, lat).areal_scale)


def map_system(crs: str) -> pyproj.CRS:
    """The CRS that ``grid.crs`` names."""
    try:
        system = pyproj.CRS(crs)
    except pyproj.exceptions.CRSError:
        raise AtlasError(f"grid.crs: {crs!r} is no known CRS; write it like 'EPSG:32639'") from None
    if not (system.is_geographic or system.is_projected):
        raise AtlasError(f"grid.crs: {crs!r} is not a CRS for maps")
    return system


def _edge(centre: float, step: float) -> float:
    """The first cell's outer edge, without the rounding that its centre brought in."""
    edge = centre - step / 2
    plain = (round(edge / step) * step, *(round(edge, digits) for digits in range(15)))
    return next((near for near in plain if abs(near - edge) <= 4 * math.ulp(centre)), edge)


def _in_crs(shape: Shape, crs: str) -> Shape:
    return shape if crs == WGS84 else reprojected(shape, crs)
