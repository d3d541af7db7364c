"""Subjects to draw, from a build or made up, and what is on a page."""

import io
from functools import cache
from types import SimpleNamespace

import numpy as np
import shapely
import xarray
from PIL import Image

import atlas
from atlas.cartography.geography import geography_of, stored_geography
from atlas.export.folder import read_manifest
from atlas.inputs import load_region
from atlas.maps.layers.figures import MapFigure, TwelveMonthFigure
from atlas.maps.layers.panel import MapSubject
from atlas.maps.layers.resampling import LayerData
from atlas.maps.page.fonts import CM_PER_POINT
from atlas.maps.page.map_style import MapStyle
from atlas.maps.page.marks import Drawing, Lettering
from atlas.rasters.grid import Grid
from atlas.text.captions import Captions


@cache
def _opened(folder):
    data, manifest = atlas.open_atlas(folder), read_manifest(folder)
    return data, stored_geography(folder, manifest)


def subject_in(built, province=None):
    data, geography = _opened(built.folder)
    part = geography.region.only([province], "") if province else None
    return MapSubject.of(geography, Grid.of(data), part)


def figure_of(built, name, language="en", province=None, unit="mj", **style):
    subject, data = subject_in(built, province), _opened(built.folder)[0]
    return drawn(subject, data, name, Captions(built.manifest, language, unit), **style)


def layer_of(built, name):
    data, geography = _opened(built.folder)
    return LayerData.of(data, name, geography.territories)


def drawn(subject, data, name, captions, **style):
    if name.endswith("_sheet"):
        figure = TwelveMonthFigure(subject, captions, MapStyle(**style))
        names = [f"{name[:-6]}_{month:02d}" for month in range(1, 13)]
        figure.draw([LayerData.of(data, month, subject.territories) for month in names])
    else:
        figure = MapFigure(subject, captions, MapStyle(**style))
        figure.draw(LayerData.of(data, name, subject.territories))
    return figure


def subject_of(settings, arcmin, stations=()):
    """A region's geography with no climate behind it. Stations are (name, lon, lat)."""
    config = atlas.load_config(settings=settings)
    table = [
        SimpleNamespace(source="sunshine", name=name, name_fa="", lon=lon, lat=lat)
        for name, lon, lat in stations
    ]
    region = load_region(config)[0]
    geography = geography_of(SimpleNamespace(config=config, region=region, table=table))
    return MapSubject.of(geography, Grid.covering(region, arcmin))


def tilts_on(subject, tilt=lambda month, lon, lat: np.abs(lat)):
    """Twelve made-up layers, with the statistics that a build would give them."""
    grid = subject.grid
    lon, lat = grid.lon_lat(*np.indices((grid.height, grid.width)))
    inside, layers = grid.burn([subject.focus.outline], all_touched=True) > 0, {}
    for month in range(1, 13):
        values = np.where(inside, tilt(month, lon, lat), np.nan).astype("float32")
        valid = values[~np.isnan(values)].tolist()
        about = {"units": "degree", "quantity": "tilt", "series": "tilt", "dates": ""}
        about |= {"minimum": min(valid, default=None), "maximum": max(valid, default=None)}
        layers[f"tilt_{month:02d}"] = ("lat", "lon"), values, about | {"period": f"{month:02d}"}
    return xarray.Dataset(layers, grid.coordinates, {"crs": grid.crs, "cell_size": grid.cell})


def lettering(page):
    return [mark for mark in page.marks if isinstance(mark, Lettering)]


def words_on(page):
    return [mark.text.lstrip("\u200f") for mark in lettering(page)]


def ink_of(mark):
    """The turned rectangle that a line's lower-case letters and digits fill, in page cm."""
    left = mark.x - mark.before * mark.width
    box = shapely.box(left, mark.y - 0.7 * mark.size * CM_PER_POINT, left + mark.width, mark.y)
    return shapely.affinity.rotate(box, -mark.angle, (mark.x, mark.y))


def strokes(page, colour):
    """All unfilled lines of a colour, as one shape."""
    marks = [
        m for m in page.marks if isinstance(m, Drawing) and (m.edge, m.face) == (colour, "none")
    ]
    lines = [line for m in marks for line in m.path.to_polygons(closed_only=False)]
    return shapely.MultiLineString([line for line in lines if len(line) > 1])


class Picture:
    """A page as a PNG, read by position on the globe."""

    def __init__(self, page, dpi=100):
        self.file = page.render("png", dpi)
        self.pixels = np.array(Image.open(io.BytesIO(self.file)).convert("RGB"), int)
        self.per_cm = dpi * page.zoom / 2.54

    def at(self, view, lon, lat, offset=(0, 0)):
        """The median colour around a point, which a thin line does not change."""
        x, y = (np.add(view.to_page(lon, lat), offset) * self.per_cm).astype(int)
        return np.median(self.pixels[y - 2 : y + 3, x - 2 : x + 3], axis=(0, 1))


def rgb(colour):
    return list(bytes.fromhex(colour[1:]))
