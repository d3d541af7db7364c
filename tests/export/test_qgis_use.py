"""Ticking layers, the time slider, aliases and the provinces' pages, in real QGIS."""

import calendar

import numpy as np
import pandas
import pytest
from numpy.testing import assert_allclose

import atlas
from atlas.cartography.colours import COLOUR, bytes_of, make_scale
from tests.export.test_qgis import DESERT, cells_at, colour_of
from tests.support import QUICK

pytestmark = pytest.mark.qgis
# DESERT lies in the province of Semnan, and this place in that of Isfahan.
NEIGHBOUR = (54.0, 33.7)


def used(qgis, folder):
    return qgis.run("use", folder / "atlas.qgz", *DESERT, qgis.home / "page.png", *NEIGHBOUR)


@pytest.fixture(scope="module")
def iran(qgis, built):
    return used(qgis, built.folder)


@pytest.fixture(scope="module")
def persian_folder(tmp_path_factory):
    settings = {"output.formats": ["qgis", "tables"], "output.layers": ["tilt", "irradiation_06"]}
    settings = QUICK | settings | {"maps.unit": "kwh"}
    return atlas.build("iran-fa", tmp_path_factory.mktemp("fa"), settings=settings, jobs=1).folder


@pytest.fixture(scope="module")
def persian(qgis, persian_folder):
    return used(qgis, persian_folder)


def on_the_scale_of_all_months(folder):
    months = atlas.open_atlas(folder, months=True).tilt.compute()
    scale = make_scale("tilt", float(months.min()), float(months.max()))
    return scale.paint(months.sel(lon=DESERT[0], lat=DESERT[1], method="nearest").values)


def test_one_click_shows_any_layer_alone(iran, built):
    clicked = iran["ticks"]["layers"]
    assert clicked == {f"tilt_atlas_{n}": [f"tilt_atlas_{n}"] for n in built.manifest["layers"]}


def test_one_click_shows_a_groups_year_or_its_slider(iran):
    groups = iran["ticks"]["groups"]
    assert groups["Clearness index"] == ["tilt_atlas_clearness_annual"]
    months = [f"tilt_atlas_ghi_{month:02d}.slider" for month in range(1, 13)]
    assert groups["Global horizontal irradiation: time slider"] == months
    assert all(len(ids) == (12 if "slider" in name else 1) for name, ids in groups.items())


def test_the_slider_steps_through_twelve_months_on_one_scale(iran, built):
    steps = iran["slider"]
    assert [step["title"] for step in steps] == [
        f"Optimum panel tilt: {month}, on the scale of all months"
        for month in calendar.month_name[1:]
    ]
    expected = on_the_scale_of_all_months(built.folder)
    assert_allclose([step["colour"] for step in steps], expected, atol=4)
    assert np.ptp(expected[:, 1]) > 100


def test_the_persian_slider_runs_from_farvardin_to_esfand(persian, persian_folder):
    steps = persian["slider"]
    assert "فروردین" in steps[0]["title"] and "اسفند" in steps[-1]["title"]
    expected = on_the_scale_of_all_months(persian_folder)
    assert_allclose([step["colour"] for step in steps], expected, atol=4)


def test_every_field_has_an_alias_of_its_own(iran, persian):
    for fields in [*iran["aliases"].values(), *persian["aliases"].values()]:
        assert all(fields.values()) and len(set(fields.values())) == len(fields)
    provinces, stations = (
        iran["aliases"][f"vector_{n}_tilt_atlas"] for n in ("provinces", "stations")
    )
    assert provinces["tilt_01_max"] == "Optimum panel tilt: January, highest (°)"
    assert stations["ghi_annual"] == "Global horizontal irradiation: Whole year (MJ/m² a day)"
    # The maps are in kWh, but the table is not.
    assert "مگاژول" in persian["aliases"]["vector_provinces_tilt_atlas"]["irradiation_06_mean"]


def test_each_province_has_a_page_with_its_figures(iran, built):
    pages = iran["provinces"]["pages"]
    table = pandas.read_csv(built.folder / "tables" / "provinces.csv", index_col="name")
    assert list(pages) == sorted(table.index)
    for name, page in pages.items():
        assert page["title"] == "Irradiation at the optimum tilt: June"
        assert page["subtitle"].startswith(f"{name}, Iran")
        figures = [float(word) for word in page["figures"].split() if word[0].isdigit()]
        expected = table.loc[name, [f"irradiation_06_{end}" for end in ("mean", "min", "max")]]
        assert figures == pytest.approx(expected.tolist(), abs=0.0051)
        assert page["is_whole"] and 0.8 < page["filled"] < 0.95
        assert abs(page["north"]) < 0.5


def test_a_page_colours_its_province_and_veils_the_others(iran, built):
    inside, outside = iran["provinces"]["colours"]
    assert_allclose(inside, colour_of(cells_at(built.folder, DESERT).irradiation_06), atol=8)
    assert_allclose(outside, bytes_of(COLOUR.land)[0], atol=30)


def test_a_persian_page_has_persian_digits_in_the_maps_unit(persian, persian_folder):
    table = pandas.read_csv(persian_folder / "tables" / "provinces.csv", index_col="name")
    mean = persian["provinces"]["pages"]["یزد"]["figures"].split()[1]
    assert not any(letter.isascii() for letter in mean)
    expected = table.irradiation_06_mean["Yazd"] / 3.6
    assert float(mean.replace("٫", ".")) == pytest.approx(expected, abs=0.0051)
