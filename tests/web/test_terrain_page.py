"""The page of a terrain atlas, in Chromium."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from atlas.web import packing
from tests.export import coast
from tests.export.coast import build_coast, lat_lon
from tests.web.driving import colour_at_pin, point_of, readouts, stored

pytestmark = pytest.mark.web
FORMATS = {"output.formats": ["web", "geotiff"]}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return build_coast(tmp_path_factory.mktemp("coast"), **FORMATS)


def at(cell, layer="tilt_annual"):
    return "layer={}&lat={}&lon={}".format(layer, *lat_lon(cell))


def test_values_are_the_geotiffs_to_the_digits_shown(visit, folder):
    page = visit(folder)
    cells = np.random.default_rng(0).integers([35, 50], [45, 70], (20, 2))
    steps = {"tilt_03": 0.1, "shading_loss_annual": 0.1, "sky_view": 0.01, "azimuth_annual": 1}
    for layer, step in steps.items():
        questions = [(layer, *lat_lon(cell)) for cell in cells]
        expected = [stored(folder, *question) for question in questions]
        assert np.ptp(expected) > 10 * step
        assert_allclose(readouts(page, questions)[0], expected, atol=0.501 * step)


def test_sea_and_voids_are_not_polar_night(visit, folder):
    page = visit(folder)
    questions = [("tilt_12", *lat_lon(cell)) for cell in (coast.SEA, coast.VOID, coast.PLAIN)]
    assert readouts(page, questions)[1] == ["sea", "void", "polar-night"]
    assert "Polar night" in page.inner_text("#keys")
    page = visit(folder, at(coast.SEA))
    assert page.inner_text("#place-name") == "Sea" and colour_at_pin(page) == [0xD5, 0xE7, 0xF2]
    assert "Polar night" not in page.inner_text("#keys")


def test_the_answer_suits_a_surface_model(visit, folder):
    page = visit(folder, at(coast.BEHIND_WALL))
    panel = page.inner_text("#panel")
    for words in ("Cell of 2 × 2 m", "h a day", "valley fog is unknown", "--terrain FILE"):
        assert words in panel
    assert "±" not in panel and "may be missing" not in panel and page.is_hidden("#roof")
    assert page.inner_text("#scale-bar") == "20 m"
    page.click("#map")
    assert point_of(page) == pytest.approx(lat_lon((44.5, 49.5)), abs=1e-5)


def test_only_slopes_are_shaded(visit, folder):
    for cell, is_slope in {coast.WALL_FACE: True, coast.PLAIN: False}.items():
        page = visit(folder, at(cell))
        shaded = colour_at_pin(page)
        page.uncheck("#shaded")
        assert (sum(shaded) < sum(colour_at_pin(page))) == is_slope


def test_doubtful_cells_are_named_without_their_layer(visit, tmp_path):
    folder = build_coast(tmp_path, **FORMATS, **{"output.layers": ["sky_view"]})
    assert "raster's edge" in visit(folder, at(coast.EDGE)).inner_text("#answer")
    assert "no height" in visit(folder, at(coast.BESIDE_VOID)).inner_text("#answer")


def test_months_are_thinned_before_the_year_and_come_from_land(visit, tmp_path, monkeypatch):
    monkeypatch.setattr(packing, "_MOST_VALUES", 30_000)
    folder = build_coast(tmp_path, **FORMATS, **{"output.layers": ["tilt_0[6-9]", "tilt_annual"]})
    page = visit(folder, at(coast.PLAIN))
    assert "the months for only one cell of every 2 × 2" in page.inner_text("#panel")
    assert "Cell of 2 × 2 m" in page.inner_text("#panel")
    one_block = [("tilt_06", *lat_lon(cell)) for cell in (coast.VOID, (60, 40))]
    assert readouts(page, one_block)[1] == ["void", "value"]
