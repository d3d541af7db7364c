"""The mapped region: its provinces, outline and projections."""

import re
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pyproj
import shapely
import shapely.affinity

from atlas.arrays import Array
from atlas.decoding import shapefile_options
from atlas.errors import AtlasError, note, some_of, suggestion
from atlas.limits import check_file
from atlas.strings import name_key, tidy

Shape = Any  # a shapely geometry
_NAME_FIELDS = (
    "name_en",
    "name:en",
    "name",
    "name_1",
    "adm1_en",
    "shapename",
    "admin",
    "province",
    "نام",
)


@dataclass(frozen=True)
class Province:
    name: str
    name_fa: str
    shape: Shape


@dataclass(frozen=True)
class Region:
    """Shapes are in WGS 84 degrees. Across the 180th meridian, longitudes run past 180."""

    name: str
    name_fa: str
    provinces: list[Province]
    credit: str = ""

    @cached_property
    def outline(self) -> Shape:
        outline = shapely.union_all([province.shape for province in self.provinces])
        shapely.prepare(outline)
        return outline

    @cached_property
    def bounds(self) -> tuple[float, float, float, float]:
        """West, south, east, north."""
        west, south, east, north = shapely.total_bounds([p.shape for p in self.provinces]).tolist()
        return west, south, east, north

    @property
    def centre(self) -> tuple[float, float]:
        """Longitude and latitude."""
        west, south, east, north = self.bounds
        return (west + east) / 2, (south + north) / 2

    @property
    def crosses_equator(self) -> bool:
        return self.bounds[1] < 0 < self.bounds[3]

    def own_longitude(self, lon: Array) -> Array:
        """Longitudes on the region's side of the 180th meridian."""
        return lon - 360 * np.round((lon - self.centre[0]) / 360)

    def to_km(self, lon: Array, lat: Array) -> Array:
        """(points, 2) on a stereographic plane that touches the globe at the region's centre."""
        turn, phi, middle = (
            np.radians(lon - self.centre[0]),
            np.radians(lat),
            np.radians(self.centre[1]),
        )
        sin, cos, cos_turn = np.sin(phi), np.cos(phi), np.cos(turn)
        scale = 2 * 6371.0 / (1 + np.sin(middle) * sin + np.cos(middle) * cos * cos_turn + 1e-12)
        north = np.cos(middle) * sin - np.sin(middle) * cos * cos_turn
        return np.column_stack([scale * cos * np.sin(turn), scale * north])

    def distance_km(self, lat: Array, lon: Array) -> Array:
        """From each point to the region; 0 inside."""
        points = shapely.points(self.own_longitude(lon), lat)
        ends = shapely.get_coordinates(shapely.shortest_line(self.outline, points)).reshape(-1, 4)
        return np.array(pyproj.Geod(ellps="WGS84").inv(*ends.T.tolist())[2]) / 1000

    @property
    def map_crs(self) -> str:
        """A conformal projection: conic at middle latitudes, Mercator near the equator."""
        _, south, _, north = self.bounds
        lon, lat = self.centre
        if abs(lat) < 15 or self.crosses_equator:
            return f"+proj=merc +lon_0={lon:.2f} +lat_ts={lat:.2f} +datum=WGS84"
        inset = (north - south) / 6
        parallels = f"+lat_1={south + inset:.2f} +lat_2={north - inset:.2f}"
        return f"+proj=lcc +lon_0={lon:.2f} +lat_0={lat:.2f} {parallels} +datum=WGS84"

    def only(self, names: list[str], where: str) -> "Region":
        """The named provinces, as a region of their own."""
        chosen = []
        for name in names:
            found = [
                p
                for p in self.provinces
                if name_key(name) in (name_key(p.name), name_key(p.name_fa))
            ]
            if not found:
                known = [n for p in self.provinces for n in (p.name, p.name_fa) if n]
                hint = suggestion(name, known) or f" It has {some_of(known)}."
                raise AtlasError(f"{where}: no area is called {name!r}.{hint}")
            chosen += found
        persian = "، ".join(p.name_fa for p in chosen if p.name_fa)
        return Region(", ".join(p.name for p in chosen), persian, _unwrapped(chosen), self.credit)

    def cut_to(self, bounds: list[float]) -> "Region":
        cuts = ((p, shapely.get_parts(p.shape & shapely.box(*bounds))) for p in self.provinces)
        areas = ((p, [part for part in parts if part.area]) for p, parts in cuts)
        kept = [replace(p, shape=shapely.union_all(parts)) for p, parts in areas if parts]
        if not kept:
            raise AtlasError(
                f"region.bounds: {bounds} (west, south, east, north) holds nothing of {self.name}"
            )
        return replace(self, provinces=kept)


def reprojected(shape: Shape, crs: Any) -> Shape:
    """From WGS 84, with long edges divided so that they can bend."""
    transformer = pyproj.Transformer.from_crs(4326, crs, always_xy=True)
    return shapely.transform(
        shapely.segmentize(shape, 0.25), transformer.transform, interleaved=False
    )


def read_features(path: Path, layer: str = "") -> Any:
    """A vector file's polygon layer, as a GeoDataFrame in WGS 84."""
    import geopandas
    from pyogrio.errors import DataLayerError, DataSourceError

    check_file(path)
    try:
        listed = geopandas.list_layers(path)
        is_areas = listed["geometry_type"].fillna("").str.contains("Polygon|Unknown")
        names = list(listed["name"][is_areas])
        if layer not in names and (layer or len(names) > 1):
            raise AtlasError(
                f"{path}: name one of its layers in region.layer: {some_of(names, 20)}"
            )
        frame = geopandas.read_file(
            path, layer=layer or next(iter(names), None), **shapefile_options(path)
        )
    except (DataSourceError, DataLayerError, shapely.errors.GEOSException) as error:
        raise AtlasError(f"{path}: not a readable vector file ({error})") from None
    if "geometry" not in frame:
        raise AtlasError(f"{path}: holds no geometry")
    if frame.crs is None:
        raise AtlasError(f"{path}: has no CRS; a shapefile needs its .prj file")
    frame = frame[~(frame.geometry.isna() | frame.geometry.is_empty)].to_crs(4326)
    if len(frame) and not np.all(np.abs(frame.total_bounds) <= (360, 90, 360, 90)):
        raise AtlasError(f"{path}: its coordinates do not fit the CRS that it declares")
    return frame


def read_region(path: Path, name_field: str = "", layer: str = "") -> Region:
    frame = read_features(path, layer)
    fields = {str(field).lower(): field for field in frame.columns if field != "geometry"}
    if name_field and name_field.lower() not in fields:
        raise AtlasError(f"{path}: no field {name_field!r}; it has {some_of(list(fields), 20)}")
    if not (name_field or set(fields) & set(_NAME_FIELDS)):
        worded = (
            key
            for key, field in fields.items()
            if frame[field].map(lambda v: isinstance(v, str) and not v.isdecimal()).all()
        )
        name_field = next((key for key in worded if frame[fields[key]].is_unique), "")
        taken = (
            f"names are from the field {fields[name_field]!r}"
            if name_field
            else "no field holds names"
        )
        note(f"{path}: {taken}; region.name_field chooses one")

    def texts(*candidates: str) -> list[str]:
        field = next((fields[name] for name in candidates if name in fields), None)
        return [tidy(str(text)) for text in frame[field].fillna("")] if field else [""] * len(frame)

    flat = shapely.force_2d(frame.geometry.values)
    shapes = shapely.make_valid(flat, method="structure", keep_collapsed=False)
    parts: dict[tuple[str, str], list[Shape]] = {}
    names = zip(texts(name_field.lower(), *_NAME_FIELDS), texts("name_fa", "name:fa"), strict=True)
    for (name, name_fa), shape in zip(names, shapes, strict=True):
        if polygons := [part for part in shapely.get_parts(shape) if part.area > 0]:
            unnamed = path.stem if len(frame) == 1 else f"{path.stem} {len(parts) + 1}"
            parts.setdefault((name or unnamed, name_fa), []).extend(polygons)
    if not parts:
        raise AtlasError(f"{path}: holds no polygon, so it is no boundary")
    provinces = [Province(*names, shapely.union_all(polygons)) for names, polygons in parts.items()]
    name, name_fa = next(iter(parts)) if len(parts) == 1 else (path.stem, "")
    return Region(name, name_fa, _unwrapped(provinces), _attribution(path))


def _attribution(path: Path) -> str:
    with path.open("rb") as stream:
        found = re.search(rb'"attribution"\s*:\s*"([^"]*)"', stream.read(2000))
    return found[1].decode("utf-8", "replace") if found else ""


def _unwrapped(provinces: list[Province]) -> list[Province]:
    """Move the western parts east by a turn, if that makes the region much narrower."""
    lon = shapely.get_coordinates([province.shape for province in provinces])[:, 0]
    if np.ptp(lon) < 180 or np.ptp(lon % 360) > np.ptp(lon) - 90:
        return provinces

    def moved(shape: Shape) -> Shape:
        parts = shapely.get_parts(shape)
        return shapely.union_all(
            [shapely.affinity.translate(p, 360 * (p.centroid.x < 0)) for p in parts]
        )

    return [Province(p.name, p.name_fa, moved(p.shape)) for p in provinces]
