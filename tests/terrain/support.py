"""Made-up ground, whose heights are a function of the metres east and north of a place."""

import warnings

import numpy as np
import pyproj

import atlas
from atlas.terrain import rays
from atlas.terrain.mosaic import Mosaic
from atlas.terrain.tiling import Ground
from tests.rasters.support import centres, write_tif

ALBORZ, ANDES = (36.0, 52.0), (-33.0, -70.0)
BEARINGS = np.radians(np.arange(0, 360, 5))
RADIUS = 6_371_000


def write_ground(path, height_at, place=ALBORZ, crs=None, cell=30, side=121, **properties):
    """The place is the middle cell's centre. The default CRS has its north there."""
    lat, lon = place
    crs = crs or f"+proj=aeqd +lat_0={lat} +lon_0={lon} +datum=WGS84"
    to_grid = pyproj.Transformer.from_crs(4326, crs, always_xy=True)
    (x, y), (across, down) = to_grid.transform(lon, lat), np.broadcast_to(cell, 2)
    west, north = x - across * side / 2, y + down * side / 2
    xs, ys = centres(0, 0, 1, side, side)
    lons, lats = to_grid.transform(west + across * xs, north + down * ys, direction="INVERSE")
    bearing, _, away = pyproj.Geod(ellps="WGS84").inv(lon + 0 * lons, lat + 0 * lats, lons, lats)
    heights = height_at(away * np.sin(np.radians(bearing)), away * np.cos(np.radians(bearing)))
    values = np.broadcast_to(heights, away.shape).astype("float32")
    return write_tif(path, values, west, north, cell, crs, **properties)


def valley(east, north):
    """It runs east and west, between sides of 30°."""
    return 1000 + np.abs(north) * np.tan(np.radians(30))


def flat(east, north):
    return 1000.0


def hills(east, north):
    return 1400 + 300 * np.sin(east / 400 + 1) * np.cos(north / 550) + 0.1 * north


def skylines(*paths):
    """(bearings, rows, columns) in degrees."""
    ground = Ground.of(Mosaic.of(paths), None, None)
    tangents = np.empty((len(BEARINGS), ground.grid.height, ground.grid.width))
    for window in ground.windows():
        tangents[:, *window] = rays.skylines(ground.tile(window))
    return np.degrees(np.arctan(np.maximum(tangents, 0)))


def middle(values):
    return values[..., values.shape[-2] // 2, values.shape[-1] // 2]


def mapped(dem, layers="*", settings=None, **options):
    """The atlas of a raster, in memory."""
    first = dem[0] if isinstance(dem, list) else dem
    own = {"terrain.file": dem, "output.layers": layers, "output.formats": "geotiff"}
    out = first.with_name(f"{first.stem}_atlas")
    atlas.build(out=out, settings=own | (settings or {}), **{"jobs": 1} | options)
    return atlas.open_atlas(out).compute()


def site_on(dem, place, settings=None, **plane):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*too small for the whole horizon")
        settings = {"terrain.file": dem} | (settings or {})
        return atlas.site(lat=place[0], lon=place[1], settings=settings, **plane)
