"""Every opening of a project draws its colours. One opening proves nothing: the fault is a race."""

import os
from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from numpy.testing import assert_allclose
from pyproj import Transformer

import atlas
from atlas.results.quantities import main_tilt
from tests.support import QUICK
from tests.terrain.support import ALBORZ, flat, write_ground

pytestmark = pytest.mark.qgis
OPENINGS = 10
DESERT, SAHARA = (54.7, 34.7), (5, 25)


@pytest.fixture(scope="module", params=["degrees", "projected", "world", "terrain"])
def atlas_and_place(request, tmp_path_factory):
    if request.param == "degrees":
        return request.getfixturevalue("built").folder, DESERT
    folder, place = tmp_path_factory.mktemp(request.param), DESERT
    settings = {"output.formats": ["qgis"], "output.layers": ["tilt"]}
    if request.param == "projected":
        settings = QUICK | settings | {"grid.crs": "EPSG:32639"}
    elif request.param == "world":
        settings, place = (
            settings | {"region.place": "World", "grid.resolution_arcmin": 120},
            SAHARA,
        )
    else:
        heights = write_ground(folder / "plain.tif", flat, crs="EPSG:4326", cell=1 / 1200, side=30)
        settings, place = settings | {"terrain.file": heights}, ALBORZ[::-1]
    return atlas.build(out=folder / "out", settings=settings, jobs=1).folder, place


def colour_in_style(folder, place):
    """That of the yearly tilt's cell, between the stops of its style file."""
    layers = atlas.open_atlas(folder)
    name = f"{main_tilt(layers)}_annual"
    x, y = place
    if "x" in layers.dims:
        x, y = Transformer.from_crs(4326, layers.attrs["crs"], always_xy=True).transform(x, y)
    value = float(layers[name].sel(dict(zip(layers[name].dims, (y, x), strict=True)), "nearest"))
    items = ElementTree.parse(folder / "geotiff" / f"{name}.qml").findall(".//item")
    stops = [float(item.get("value")) for item in items]
    colours = 255 * np.array([to_rgb(item.get("color")) for item in items])
    return [np.interp(value, stops, channel) for channel in colours.T]


def test_each_of_ten_openings_draws_the_yearly_tilt(atlas_and_place, qgis):
    (folder, place), cores = atlas_and_place, sorted(os.sched_getaffinity(0))

    def opening(number):
        core = [cores[number % len(cores)]] if number >= 3 else []
        return qgis.run("first_view", folder / "atlas.qgz", *place, *core)

    first = opening(0)  # alone, since it creates QGIS's profile
    with ThreadPoolExecutor(min(len(cores), 4)) as pool:
        views = [first, *pool.map(opening, range(1, OPENINGS))]
    assert [view["lost"] for view in views] == [[]] * OPENINGS
    expected = [colour_in_style(folder, place)] * OPENINGS
    assert_allclose([view["colour"] for view in views], expected, atol=8)
