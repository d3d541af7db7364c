"""A tilt that changes sign gets colours that diverge from zero."""

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from numpy.testing import assert_allclose

import atlas
from atlas.cartography.colours import COLOUR, POLAR_NIGHT, legend_of, make_scale
from atlas.maps.page.canvas import Box, Page
from atlas.maps.page.furniture import draw_colour_bar
from atlas.text.captions import Captions
from atlas.text.language import Language
from tests.cartography.support import lab
from tests.maps.support import Picture, figure_of, rgb, words_on

# The middle class of ColorBrewer's PuOr, and the ends of viridis.
_NEUTRAL, _VIRIDIS = rgb("#f7f7f7"), (rgb("#440154"), rgb("#fde725"))
_JUST_NOTICEABLE = 2.3  # in CIE 1976 ΔE
# Machado, Oliveira and Fernandes (2009), at full severity, for linear RGB.
_DICHROMATS = {
    "protan": [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    "deutan": [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
    "tritan": [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
}


def warmth(colours):
    """Above 0 for orange, and below for purple."""
    colours = np.asarray(colours, float)
    return colours[..., 0] - colours[..., 2]


@pytest.mark.parametrize("is_exact", [False, True])
@pytest.mark.parametrize("quantity", ["tilt", "tilt_south"])
def test_zero_is_palest_and_each_sign_has_its_hue(quantity, is_exact):
    for low, high in np.random.default_rng(4).uniform(1, 90, (40, 2)).round(1) * [-1, 1]:
        scale = make_scale(quantity, low, high, is_exact=is_exact)
        assert_allclose(scale.paint(np.array(0.0)), _NEUTRAL, atol=5)
        assert (
            np.linalg.norm(np.diff(lab(scale.shades[:-1]), axis=0), axis=1).max() < _JUST_NOTICEABLE
        )
        reach = np.abs(scale.ticks).max()
        for end in (low, high):
            values = np.linspace(0, end, 30)
            colours = scale.paint(values)
            assert np.all(np.diff(lab(colours)[:, 0]) < 0.4)
            assert np.all(warmth(colours[np.abs(values) > 0.05 * reach]) * end < 0)


def test_the_short_side_of_a_scale_is_not_stretched():
    below, above, steep = lab(make_scale("tilt", -10, 60).paint(np.array([-10, 10, 60])))[:, 0]
    assert below == pytest.approx(above, abs=4)
    assert 25 < steep < 35 < 85 < above < 95


@pytest.mark.parametrize("eye", _DICHROMATS)
def test_a_colour_blind_reader_can_tell_the_signs_apart(eye):
    def seen(colours):
        linear = (colours / 255) ** 2.2 @ np.transpose(_DICHROMATS[eye])
        return lab(255 * linear.clip(0, 1) ** (1 / 2.2))

    scale, tilts = make_scale("tilt", -30, 30), np.linspace(5, 30, 26)
    below, above = seen(scale.paint(-tilts)), seen(scale.paint(tilts))
    assert np.linalg.norm(below[:, None] - above, axis=2).min() > 3 * _JUST_NOTICEABLE


@pytest.mark.parametrize("other", [COLOUR.sea, POLAR_NIGHT])
def test_no_tilt_has_the_colour_of_the_sea_or_of_polar_night(other):
    shades = make_scale("tilt", -30, 30).paint(np.linspace(-30, 30, 500))
    assert np.linalg.norm(lab(shades) - lab([rgb(other)]), axis=1).min() > 2 * _JUST_NOTICEABLE


@pytest.mark.parametrize("ends", [(0, 30), (0.1, 0.3), (-10, -2), (-0.3, 0), (None, None)])
def test_a_tilt_of_one_sign_keeps_its_colours(ends):
    assert_allclose(255 * make_scale("tilt", *ends).colours[0], _VIRIDIS[1], atol=1)


@pytest.mark.parametrize("colours", ["viridis", {"tilt": "viridis"}])
def test_chosen_colours_run_from_end_to_end_whatever_the_signs(colours):
    ends = make_scale("tilt", -10, 60, colours=colours).colours[[0, -1]]
    assert_allclose(255 * ends, _VIRIDIS, atol=1)


def test_grey_does_not_diverge_since_it_could_not_show_the_sign():
    assert np.all(np.diff(make_scale("tilt", -30, 30, greyscale=True).colours[:, 0]) < 0)


def test_junes_map_and_its_legend_for_qgis_and_the_page_agree(built):
    legend = legend_of(built.manifest["layers"]["tilt_06"], Captions(built.manifest, "en"))
    stops = {stop.value: 255 * np.array(to_rgb(stop.colour)) for stop in legend.stops}
    assert_allclose(stops[0], _NEUTRAL, atol=2)
    assert warmth(stops[-6]) > 100 > -10 > warmth(stops[2])
    figure = figure_of(built, "tilt_06", labels="none")
    picture, june = Picture(figure.page), atlas.open_atlas(built.folder).tilt_06.compute()
    for lon, lat in [(46.8, 38.7), (55.0, 31.9), (61.5, 26.6)]:
        tilt = float(june.interp(lon=lon, lat=lat))
        expected = [np.interp(tilt, list(stops), c) for c in np.transpose(list(stops.values()))]
        assert_allclose(picture.at(figure.panel.layout.main, lon, lat), expected, atol=5)


def test_a_narrow_colour_bar_keeps_the_label_of_zero():
    page = Page(5, 2, Language("en"))
    draw_colour_bar(page, Box(0, 0, 4, 1.3), make_scale("tilt", -10, 70), "")
    assert words_on(page) == ["0", "20", "40", "60"]
