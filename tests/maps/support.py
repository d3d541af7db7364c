"""Pages drawn from a stored build, and what is on them."""

import shapely

import atlas
from atlas.export.geography import stored_geography
from atlas.maps.fonts import CM_PER_POINT
from atlas.maps.layer_data import LayerData
from atlas.maps.look import Look
from atlas.maps.marks import Lettering
from atlas.maps.panel import Subject
from atlas.maps.sheet import Sheet
from atlas.maps.single import MapFigure
from atlas.spatial.grid import Grid
from atlas.text.captions import Captions


def figure_of(built, name, language="en", province=None, **look):
    data = atlas.open_atlas(built.folder)
    geography = stored_geography(built.folder, built.manifest)
    part = province and geography.region.only([province], "")
    subject = Subject.of(geography, Grid.of(data), part)
    parts = subject, Captions(built.manifest, language), Look(**look)
    if name.endswith("_sheet"):
        names, figure = [f"{name[:-6]}_{m:02d}" for m in range(1, 13)], Sheet(*parts)
        figure.draw([LayerData.of(data, month, subject.territories) for month in names])
    else:
        figure = MapFigure(*parts)
        figure.draw(LayerData.of(data, name, subject.territories))
    return figure


def lettering(page):
    return [mark for mark in page.marks if isinstance(mark, Lettering)]


def words_on(page):
    return [mark.text.lstrip("\u200f") for mark in lettering(page)]


def ink_of(mark):
    """The turned rectangle that a line's lower-case letters and digits fill, in page cm."""
    left = mark.x - mark.before * mark.width
    box = shapely.box(left, mark.y - 0.7 * mark.size * CM_PER_POINT, left + mark.width, mark.y)
    return shapely.affinity.rotate(box, -mark.angle, (mark.x, mark.y))
