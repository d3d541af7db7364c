"""A sheet has one contour interval, and its key says which."""

import numpy as np
import pytest

from atlas.cartography.colours import contour_interval, multiples_between
from atlas.text.captions import Captions
from tests.maps.support import drawn, figure_of, lettering, subject_of, tilts_on, words_on


@pytest.fixture(scope="module")
def poland():
    return subject_of({"region.place": "Poland"}, 20)


def contour_values(page):
    labels = (mark.text for mark in lettering(page) if mark.halo and mark.bold)
    return {float(text.rstrip("°").replace("−", "-")) for text in labels}


def test_a_month_of_small_range_gets_no_finer_contours_than_the_rest(built, poland):
    # Poland spans 5.8° of latitude: January's tilts span 29°, and the other months' under 6°.
    tilts = tilts_on(poland, lambda month, lon, lat: 40 + (lat - 52) * (5 if month == 1 else 1))
    page = drawn(poland, tilts, "tilt_sheet", Captions(built.manifest, "en")).page
    assert "Contours every 5°, smoothed" in words_on(page)
    assert {35, 40, 45} <= contour_values(page) <= {30, 35, 40, 45, 50}


def test_a_sheet_without_contours_has_none_in_its_key(built, poland):
    tilts = tilts_on(poland, lambda month, lon, lat: month + 0 * lat)
    page = drawn(poland, tilts, "tilt_sheet", Captions(built.manifest, "en")).page
    assert not [text for text in words_on(page) if text.startswith("Contours")]


def test_the_interval_is_in_the_shown_unit(built):
    page = figure_of(built, "ghi_sheet", unit="kwh").page
    assert "Contours every 0.5 kWh/m² a day, smoothed" in words_on(page)
    assert set(np.diff(sorted(contour_values(page)))) == {0.5}


def test_an_interval_is_round_crowds_no_month_and_is_not_needlessly_wide():
    random = np.random.default_rng(7)
    for _ in range(200):
        lows, spans = random.uniform(-10, 50, 12), random.uniform(5, random.uniform(6, 40), 12)
        interval = contour_interval("tilt", np.column_stack([lows, lows + spans]))
        counts = [
            len(multiples_between(a, a + b, interval)) for a, b in np.transpose([lows, spans])
        ]
        assert interval in (1, 2, 5, 10)
        assert 2 <= max(counts) <= 10
