import io

import numpy as np
import pytest
import shapely
from matplotlib import colormaps
from matplotlib.colors import to_hex
from numpy.testing import assert_allclose
from PIL import Image

import atlas
from atlas.cartography.colours import COLOUR, check_colours, legend_of, make_scale
from atlas.results.quantities import QUANTITIES
from atlas.text.captions import Captions
from tests.cartography.support import lab
from tests.maps.support import Picture, figure_of, ink_of, layer_of, lettering, rgb


@pytest.mark.parametrize("quantity", QUANTITIES)
def test_ramps_change_steadily_in_lightness(quantity):
    lightness = np.diff(make_scale(quantity, 0, 10).colours ** 2.2 @ [0.2126, 0.7152, 0.0722])
    assert np.all(lightness > 0) or np.all(lightness < 0)


@pytest.mark.parametrize("quantity", [q for q in QUANTITIES if not QUANTITIES[q].classes])
def test_no_step_between_shades_can_be_seen(quantity):
    shades = make_scale(quantity, -10, 10).paint(np.linspace(-10, 10, 5000))
    just_noticeable = 2.3
    assert np.linalg.norm(np.diff(lab(shades), axis=0), axis=1).max() < just_noticeable


def test_a_walls_loss_does_not_wear_the_colour_of_a_gain():
    loss, gain = (make_scale("surface_gain", *ends).colours for ends in ((-43, -39), (5, 30)))
    assert np.all(loss[:, 0] > loss[:, 1])  # brown
    assert np.all(gain[:, 0] < gain[:, 1])  # green


@pytest.mark.parametrize(
    ("unit", "stored", "label"),
    [("mj", [14, 26], "14 MJ/m² a day"), ("kwh", [14.4, 25.2], "4.0 kWh/m² a day")],
)
def test_a_legends_stops_are_in_the_stored_unit_and_its_labels_in_the_shown(
    built, unit, stored, label
):
    layer = built.manifest["layers"]["irradiation_annual"] | {"minimum": 14.5, "maximum": 25.1}
    legend = legend_of(layer, Captions(built.manifest, "en", unit))
    assert [legend.stops[0].value, legend.stops[-1].value] == pytest.approx(stored)
    assert legend.stops[0].label == label
    assert legend.contours == [stop.value for stop in legend.stops[1:-1]]


def test_a_colour_map_chosen_for_one_quantity_reaches_its_legend_alone(built):
    config = built.manifest["config"] | {"maps": {"colours": {"tilt": "plasma"}}}
    chosen, own = (Captions(m, "en") for m in (built.manifest | {"config": config}, built.manifest))
    tilt, ghi = (built.manifest["layers"][name] for name in ("tilt_01", "ghi_01"))
    stops = legend_of(tilt, chosen).stops
    assert [stops[0].colour, stops[-1].colour] == [
        to_hex(colormaps["plasma"](x)) for x in (0.0, 1.0)
    ]
    assert legend_of(ghi, chosen) == legend_of(ghi, own)


def test_a_png_is_light_and_shows_each_value_in_its_place(built):
    figure = figure_of(built, "clearness_08", colours="Greys", value_range=(0.4, 0.8))
    picture, view = Picture(figure.page, 300), figure.panel.layout.main
    with Image.open(io.BytesIO(picture.file)) as image:
        assert (image.width, round(image.info["dpi"][0])) == (int(16 / 2.54 * 300), 300)
    assert 200_000 < len(picture.file) <= 600_000
    layer = atlas.open_atlas(built.folder).clearness_08.compute()
    for lon, lat in [(53.6, 33.6), (58.7, 30.6), (48.5, 30.9), (61.5, 26.6), (46.8, 38.7)]:
        share = (float(layer.interp(lon=lon, lat=lat)) - 0.4) / 0.4
        assert_allclose(
            picture.at(view, lon, lat), colormaps["Greys"](share, bytes=True)[:3], atol=4
        )
    assert picture.at(view, 51.5, 39.5).tolist() == rgb(COLOUR.sea)
    assert picture.at(view, 63.5, 34.5).tolist() == rgb(COLOUR.land)


def test_a_map_keeps_nothing_of_the_one_before_and_its_contours_stay_on_land(built):
    figure = figure_of(built, "irradiation_se_01")
    first = Picture(figure.page)
    between = Picture(figure.draw(layer_of(built, "tilt_07")))
    assert Picture(figure.draw(layer_of(built, "irradiation_se_01"))).file == first.file
    # Away from the region and from contour labels, the frame is the same on both.
    view = figure.panel.layout.main
    row, column = np.nonzero((first.pixels != between.pixels).any(axis=2))
    x, y = (column + 0.5) / first.per_cm, (row + 0.5) / first.per_cm
    labels = [m for m in lettering(figure.page) if m.halo and m.bold]
    labels += [m for m in lettering(figure.draw(layer_of(built, "tilt_07"))) if m.halo and m.bold]
    allowed = shapely.union_all(
        [view.outline.buffer(0.04), *(ink_of(m).buffer(0.1) for m in labels)]
    )
    in_frame = shapely.contains_xy(view.box.shape, x, y)
    assert in_frame.sum() > 50_000
    assert shapely.contains_xy(allowed, x[in_frame], y[in_frame]).all()


def test_a_map_in_kwh_is_coloured_in_kwh(built):
    figure = figure_of(built, "ghi_annual", unit="kwh", colours="Greys", value_range=(3, 7))
    value = float(atlas.open_atlas(built.folder).ghi_annual.compute().interp(lon=53.6, lat=33.6))
    expected = colormaps["Greys"]((value / 3.6 - 3) / 4, bytes=True)[:3]
    assert_allclose(Picture(figure.page).at(figure.panel.layout.main, 53.6, 33.6), expected, atol=4)


def test_a_sheets_one_scale_spans_all_twelve_months(built):
    figure = figure_of(built, "tilt_sheet")
    below = (m.text for m in lettering(figure.page) if m.y > figure.legend_top)
    ticks = [int(text.replace("−", "-")) for text in below if text.lstrip("−").isdigit()]
    layers = built.manifest["layers"]
    assert 0 <= layers["tilt_06"]["minimum"] - ticks[0] < 10
    assert 0 <= ticks[-1] - layers["tilt_12"]["maximum"] < 10


def test_colours_may_be_set_for_all_or_by_quantity_over_either():
    by_quantity = atlas.load_config(settings={"maps.colours.tilt": "plasma"})
    for_all = atlas.load_config(by_quantity, {"maps.colours": "Blues"})
    again = atlas.load_config(for_all, {"maps": {"colours": {"tlit": "Reds"}}})
    assert (by_quantity.maps.colours, for_all.maps.colours) == ({"tilt": "plasma"}, "Blues")
    with pytest.raises(atlas.AtlasError, match=r"'tlit' is no quantity\. Did you mean 'tilt'"):
        check_colours(again.maps.colours)
