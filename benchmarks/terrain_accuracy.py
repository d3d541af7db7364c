"""A terrain atlas against plain rays, ``atlas site``, and GRASS r.horizon and r.sun.

    python -m benchmarks.terrain_accuracy DEM

``rays`` or ``grass`` after it runs one half. docs/validation.md has the result for an SRTM tile.
"""

import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np
import pyproj
import rasterio
from scipy.ndimage import map_coordinates, uniform_filter

import atlas
from atlas.distance import EARTH_RADIUS_KM
from atlas.solar.geometry import MEAN_DAYS
from atlas.solar.method import Method
from atlas.solar.model import HourlyCollector
from atlas.solar.periods import months
from atlas.solar.weather import Climate
from atlas.strings import text_table
from atlas.terrain import rays
from atlas.terrain.mosaic import Mosaic
from atlas.terrain.sky import Skylines, sun_paths
from atlas.terrain.tiling import BEARINGS, Ground
from benchmarks.grass import Grass, projected, write_raster

RAY_CELLS, SITES, SIDE = 400, 80, 400
MONTHS = {"December": 12, "March": 3, "June": 6}
_BEARINGS = np.arange(BEARINGS) * 360 / BEARINGS


def row(what, ours, theirs, digits=2):
    """The reference's mean; then the differences' mean, RMS and 99th percentile."""
    off = (ours - theirs)[~np.isnan(ours - theirs)]
    figures = np.nanmean(theirs), off.mean(), np.sqrt(np.mean(off**2)), np.percentile(abs(off), 99)
    return [what, *(f"{figure:.{digits}f}" for figure in figures)]


def skylines_of(dem, eye_m=2):
    """The grid, and (bearings, rows, columns) of tangents."""
    ground = Ground.of(Mosaic.of([dem]), None, None)
    tangents = np.empty((BEARINGS, ground.grid.height, ground.grid.width), "float32")
    for window in ground.windows():
        tangents[:, *window] = rays.skylines(ground.tile(window), eye_m)
    return ground, np.maximum(tangents, 0)


def plain_rays(ground, row, column):
    """Heights [°] at every degree, along geodesics, three samples to a cell."""
    lon, lat = ground.grid.lon_lat(row, column)
    cell = ground.cell_m.max()
    away = np.arange(cell, cell * np.hypot(*ground.heights.shape), cell / 3)
    bearing, away = np.meshgrid(np.arange(360.0), away, indexing="ij")
    ends = pyproj.Geod(ellps="WGS84").fwd(lon + 0 * away, lat + 0 * away, bearing, away)[:2]
    seen = map_coordinates(ground.heights, ground.grid.row_column(*ends), order=1, cval=np.nan)
    rise = seen - ground.heights[row, column] - 2 - away**2 / (2000 * EARTH_RADIUS_KM)
    return np.degrees(np.arctan(np.fmax(np.fmax.reduce(rise / away, axis=1), 0)))


def against_rays_and_sites(dem, folder):
    settings = {"terrain.file": dem, "pv.enabled": True}
    atlas.build(out=folder / "atlas", settings=settings | {"output.formats": "geotiff"})
    layers = atlas.open_atlas(folder / "atlas").compute()
    ground, tangents = skylines_of(dem)
    land = np.argwhere(layers.sky_view.notnull().values)
    cells = np.random.default_rng(0).permutation(land)[:RAY_CELLS]
    plain = np.array([plain_rays(ground, *cell) for cell in cells])
    ours = np.degrees(np.arctan(tangents[:, *cells.T].T))
    yield row("Plain rays: skyline °", ours, plain[:, :: 360 // BEARINGS])
    sky_view = np.mean(np.cos(np.radians(plain)) ** 2, axis=1)
    yield row("Plain rays: sky view", layers.sky_view.values[*cells.T], sky_view, 4)

    places = zip(*ground.grid.lon_lat(*cells[:SITES].T), strict=True)
    sites = [atlas.site(lat=lat, lon=lon, settings=settings) for lon, lat in places]

    def pair(series, key, period):
        own = layers[f"{series}_{period}"].values[*cells[:SITES].T]
        return own, np.array([site.period(period)[key] for site in sites])

    for name, period in (("year", "annual"), ("December", "12"), ("June", "06")):
        own, theirs = pair("irradiation", "irradiation_mj", period)
        yield row(f"Site: irradiation, {name} %", 100 * own / theirs, 100 + 0 * theirs)
        yield row(f"Site: tilt, {name} °", *pair("tilt", "tilt_deg", period))
    yield row("Site: shading loss, year %", *pair("shading_loss", "shading_loss_pct", "annual"))
    own, theirs = pair("pv", "pv_kwh_per_kwp", "annual")
    yield row("Site: PV yield, year %", 100 * own / theirs, 100 + 0 * theirs)
    turn = np.array([site.orientation["azimuth_deg"] for site in sites])
    yield row("Site: azimuth °", layers.azimuth_annual.values[*cells[:SITES].T], turn)


def roughest_part(dem, folder):
    """Of the raster in metres: r.sun is too slow for all of it in fine steps."""
    heights, crs, transform = projected(dem)
    side = min(SIDE, *heights.shape)
    slope = np.hypot(*np.gradient(heights))
    score = uniform_filter(np.nan_to_num(slope, nan=-1e6), side, mode="constant", cval=-1e6)
    top, left = np.maximum(np.array(np.unravel_index(score.argmax(), score.shape)) - side // 2, 0)
    corner = transform @ rasterio.Affine.translation(left, top)
    return write_raster(folder / "part.tif", heights[top:, left:][:side, :side], crs, corner)


def beam_lost(tangents, lat, lon):
    """(12, rows, columns): of the beam on level ground [%], in the hourly model's own hours."""
    site = atlas.site(lat=lat, lon=lon)
    ghi = np.array([[month["ghi_mj"]] for month in site.periods[:12]])
    collector = HourlyCollector(Climate.with_erbs(np.array([lat]), ghi), Method(sky="perez"), True)
    (days,) = collector.standing_days(months())
    skylines = Skylines.of(tangents.reshape(BEARINGS, -1), np.arange(tangents[0].size), lat)
    visible = skylines.visible(sun_paths(lat, days.days, days.spans))
    beam = days.weights[..., None] * (days.sky.beam * days.sky.up)[:, 0]
    kept = np.tensordot(beam, visible, 2) / beam.sum(axis=(1, 2))[:, None]
    return 100 * (1 - kept).reshape(12, *tangents.shape[1:])


def against_grass(dem, folder):
    part = roughest_part(dem, folder)
    grass, (ground, tangents) = Grass(part, folder), skylines_of(part)
    lattice, inner = ground.grid.lattice, np.s_[..., 1:-1, 1:-1]
    middle = np.array([lattice.height / 2]), np.array([lattice.width / 2])
    from_ground, theirs = skylines_of(part, eye_m=0)[1], []
    ours, lower = (np.degrees(np.arctan(t[:: BEARINGS // 8])) for t in (tangents, from_ground))
    for bearing in _BEARINGS[:: BEARINGS // 8]:
        # GRASS counts counterclockwise from east, and names the map after the angle.
        angle = round((90 - bearing) % 360)
        grass.run("r.horizon", "-d", elevation="dem", direction=angle, output="sky")
        theirs.append(np.maximum(grass.read(f"sky_{angle:03}"), 0))
    yield row("r.horizon: skyline °", ours[inner], np.array(theirs)[inner])
    yield row("  with our eye on the ground", lower[inner], np.array(theirs)[inner])
    views = (np.mean(np.cos(np.radians(h)) ** 2, axis=0)[inner] for h in (ours, np.array(theirs)))
    yield row("r.horizon: sky view, 8 bearings", *views, 4)

    settings = {"terrain.file": part, "output.layers": "sun_hours", "output.formats": "geotiff"}
    atlas.build(out=folder / "part", settings=settings)
    layers, (lat, lon) = atlas.open_atlas(folder / "part"), np.ravel(lattice.lat_lon(*middle))
    lost, lost_below = (beam_lost(own, lat, lon) for own in (tangents, from_ground))
    for name, month in MONTHS.items():
        day = {"elevation": "dem", "slope_value": 0, "day": MEAN_DAYS[month - 1], "step": 0.1}
        grass.run("r.sun", **day, beam_rad="shaded", insol_time="hours")
        grass.run("r.sun", "-p", **day, beam_rad="open")
        hours = layers[f"sun_hours_{month:02}"].values
        yield row(f"r.sun: sun hours, {name}", hours[inner], grass.read("hours")[inner])
        theirs = 100 * (1 - grass.read("shaded") / grass.read("open"))
        yield row(f"r.sun: beam lost, {name} %", lost[month - 1][inner], theirs[inner])
        yield row("  with our eye on the ground", lost_below[month - 1][inner], theirs[inner])


def main(dem, *only):
    warnings.simplefilter("ignore", atlas.AtlasWarning)  # many cells are near the edge
    parts = {"rays": against_rays_and_sites, "grass": against_grass}
    with tempfile.TemporaryDirectory() as folder:
        rows = [r for name in only or parts for r in parts[name](Path(dem).resolve(), Path(folder))]
    print(text_table(["Against", "Its mean", "Mean difference", "RMS", "99th percentile"], rows))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if sys.argv[1:] else __doc__)
