"""pvlib's hourly models as an independent check; docs/validation.md has the figures."""

import pytest

from benchmarks.hourly import compare, epw_weather, shipped_weather
from tests.support import SHARED, needs_outside_files


def assert_close(hours, place):
    for sky, model in (("isotropic", "isotropic"), ("hay-davies", "perez")):
        result = compare(hours, place, sky, model)
        assert 0 <= result["lost, monthly %"] < 0.5
        assert 0 <= result["lost, fixed %"] < 0.5
        assert abs(result["year's error %"]) < 5


@pytest.mark.filterwarnings("ignore:clearness is outside")
def test_weather_files_of_pvlib():
    for _, hours, place in shipped_weather():
        assert_close(hours, place)


@needs_outside_files
@pytest.mark.parametrize("pattern", ["IRN_*.epw", "tmy_*.epw"])
def test_epw_samples(pattern):
    assert_close(*epw_weather(next(SHARED.glob(f"samples/{pattern}")))[1:])
