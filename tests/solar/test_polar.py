"""Past the polar circle, against sums over every minute of every day."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import atlas
from atlas.solar.geometry import monthly_extraterrestrial
from tests.support import DAYS

HOUR = np.pi * (2 * (np.arange(2880) + 0.5) / 2880 - 1)
MONTH = np.repeat(np.arange(12), DAYS)
CLEARNESS, FRACTION = 0.42, 0.5


def by_month(lat, tilts):
    """Extraterrestrial irradiation on planes that face the equator: (tilts, 12)."""
    day = np.arange(1, 366)[:, None]
    delta = np.radians(23.45 * np.sin(2 * np.pi * (284 + day) / 365))

    def height(latitude):
        phi = np.radians(latitude)
        return np.cos(phi) * np.cos(delta) * np.cos(HOUR) + np.sin(phi) * np.sin(delta)

    normal = 1367 * 0.0864 * (1 + 0.033 * np.cos(2 * np.pi * day / 365)) * (height(lat) > 0)
    planes = (np.maximum(height(lat - np.sign(lat) * tilt), 0) for tilt in tilts)
    return np.array([np.bincount(MONTH, (normal * p).mean(axis=1)) / DAYS for p in planes])


def on_planes(lat, tilts):
    """Liu and Jordan's model, day by day."""
    top, *beams = by_month(lat, [0, *tilts])
    sky = (1 + np.cos(np.radians(tilts)))[:, None] / 2
    return CLEARNESS * ((1 - FRACTION) * np.array(beams) + top * (FRACTION * sky + 0.2 * (1 - sky)))


def light(lat):
    ghi = CLEARNESS * by_month(lat, [0])[0]
    return {"lat": lat, "ghi": ghi, "dhi": FRACTION * ghi}


@pytest.mark.parametrize("lat", [65.0, 67.5, 69.65, 78.2, -75.0, 88.0])
def test_irradiation_equals_the_integral(lat):
    top = by_month(lat, [0])[0]
    is_edge = (top < 3) & (top > 0)
    ours = atlas.tilted_irradiation(**light(lat), tilt=60, model="liu-jordan").total
    expected = on_planes(lat, np.array([60]))[0]
    assert is_edge.any()
    assert_allclose(monthly_extraterrestrial(lat)[is_edge], top[is_edge], rtol=0.01, atol=1e-3)
    assert_allclose(ours[is_edge], expected[is_edge], rtol=0.01, atol=0.01)
    assert_allclose(ours, expected, rtol=0.02, atol=0.01)  # elsewhere a mean day stands in
    assert (ours[top == 0] == 0).all()


def test_at_tromso_december_has_no_tilt_and_the_others_are_the_integrals_best():
    tilts = np.arange(-10, 90.1, 1.0)
    energy = on_planes(69.65, tilts)
    best = atlas.optimum_tilt(**light(69.65), model="liu-jordan")
    assert np.isnan(best.tilt).tolist() == [False] * 11 + [True]
    assert best.irradiation[11] == 0
    assert_allclose(best.tilt[:11], tilts[energy.argmax(axis=0)][:11], atol=1.1)
    year = atlas.optimum_tilt(**light(69.65), schedule="yearly", model="liu-jordan")
    assert year.tilt[0] == pytest.approx(tilts[(energy @ DAYS).argmax()], abs=0.8)


@pytest.mark.parametrize("lat", [66.0, 72.0, 80.0, 89.0])
def test_klein_theilacker_keeps_the_light_of_the_midnight_sun(lat):
    given = light(lat)
    flat = atlas.tilted_irradiation(**given, tilt=0).total
    assert flat[5] / given["ghi"][5] == pytest.approx(1, abs=0.002)


def test_days_add_up_to_their_months_and_are_dark_when_the_sun_stays_down():
    given = light(72.0)
    days = atlas.optimum_tilt(**given, schedule="daily", tilt_min=45, tilt_max=45)
    months = atlas.tilted_irradiation(**given, tilt=45).total
    assert_allclose(np.bincount(MONTH, days.irradiation) / DAYS, months, rtol=1e-9)
    # At 72° the sun stays down while its declination is below −18°.
    is_dark = 23.45 * np.sin(2 * np.pi * (285 + np.arange(365)) / 365) < -18
    assert np.isnan(days.tilt).tolist() == is_dark.tolist()


def test_no_step_where_days_take_over_from_the_mean_day():
    lat = np.arange(58, 66, 0.01)
    energy = atlas.optimum_tilt(lat, 0.4 * monthly_extraterrestrial(lat).T, tilt_step=0.01)
    assert np.abs(np.diff(energy.tilt[:, [0, 10, 11]], axis=0)).max() < 0.031


def test_sunlight_in_polar_night_is_refused():
    with pytest.raises(atlas.AtlasError, match="month 1 at latitude 75"):
        atlas.optimum_tilt(75, np.full(12, 5.0))
