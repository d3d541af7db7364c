"""Maps claim no more than they know: colour ranges, borders, and labels that stand apart."""

import pytest
import shapely

from atlas.cartography.colours import legend_of, make_scale
from atlas.results.quantities import QUANTITIES
from atlas.text.captions import Captions
from tests.maps.support import drawn, ink_of, lettering, subject_of, tilts_on, words_on


@pytest.fixture(scope="module")
def netherlands():
    return subject_of({"region.place": "Netherlands"}, 4)


@pytest.mark.parametrize(
    "quantity", [name for name, q in QUANTITIES.items() if not (q.classes or q.needs_terrain)]
)
def test_a_nearly_even_layer_takes_little_of_the_ramp(quantity):
    low, high = make_scale(quantity, 14.84, 15.04).ticks[[0, -1]]
    assert low < 14.84 < 15.04 < high
    assert 1 <= high - low <= 9


@pytest.mark.parametrize(
    ("quantity", "values", "ends"),
    [
        ("tilt", (30, 31), (28, 33)),
        ("tilt", (89, 90), (85, 90)),
        ("tilt", (20, 40), (20, 40)),
        ("loss", (0.1, 0.2), (0, 2)),
        ("surface_gain", (-1, -0.5), (-5, 0)),
        ("pv", (1495, 1505), (1350, 1650)),
        ("shading_loss", (0.1, 0.2), (0, 5)),
        ("sky_view", (0.99, 1), (0.95, 1)),
        ("azimuth", (-0.5, 0.5), (-5, 5)),
        ("sun_hours", (23.9, 24), (23, 24)),
    ],
)
def test_a_least_range_lies_around_the_values_and_holds_no_impossible_one(quantity, values, ends):
    assert tuple(make_scale(quantity, *values).ticks[[0, -1]]) == ends


def test_a_users_own_range_is_not_widened():
    assert make_scale("tilt", 30, 31, is_exact=True).ticks[[0, -1]].tolist() == [30, 31]


@pytest.mark.parametrize("unit", ["mj", "kwh"])
def test_qgis_and_the_page_get_the_least_range_in_either_unit(built, unit):
    layer = built.manifest["layers"]["irradiation_annual"] | {"minimum": 14.84, "maximum": 15.04}
    stops = legend_of(layer, Captions(built.manifest, "en", unit)).stops
    assert 2.98 < stops[-1].value - stops[0].value < 3.8


def test_an_even_map_gives_its_own_range_and_has_no_contours_in_its_key(built, netherlands):
    tilts = tilts_on(netherlands, lambda month, lon, lat: 30.22 + (lat > 52) / 10)
    words = words_on(drawn(netherlands, tilts, "tilt_01", Captions(built.manifest, "en")).page)
    assert "Tilt (°), positive facing south. On this map: 30.2 to 30.3" in words
    assert "Contours, smoothed" not in words


@pytest.mark.parametrize("name", ["tilt_01", "tilt_sheet"])
def test_maps_and_sheets_say_that_borders_are_not_official(built, netherlands, name):
    figure = drawn(netherlands, tilts_on(netherlands), name, Captions(built.manifest, "en"))
    assert "Borders are not official." in " ".join(words_on(figure.page))
    assert "مرزها رسمی نیستند." in Captions(built.manifest, "fa").map_notes[0]


def test_no_contours_value_runs_on_from_a_towns_name(built, netherlands):
    tilts = tilts_on(netherlands, lambda month, lon, lat: 4 * lat + lon - 180)
    marks = lettering(drawn(netherlands, tilts, "tilt_01", Captions(built.manifest, "en")).page)
    values = [ink_of(mark) for mark in marks if mark.halo and mark.bold]
    names = shapely.union_all([ink_of(mark) for mark in marks if mark.halo and not mark.bold])
    assert 6 < len(values) < 40
    assert min(value.distance(names) for value in values) > 0.15


def test_a_persian_map_names_its_towns_in_one_script(built, netherlands):
    afghanistan, captions = subject_of({"region.place": "AF"}, 20), Captions(built.manifest, "fa")
    dutch, afghan = (
        set(words_on(drawn(subject, tilts_on(subject), "tilt_01", captions).page))
        for subject in (netherlands, afghanistan)
    )
    assert {"Amsterdam", "Rotterdam"} <= dutch
    towns = afghanistan.geography.towns
    assert {town.name for town in towns}.isdisjoint(afghan)
    assert 15 < len({town.name_fa for town in towns} & afghan) < 50
