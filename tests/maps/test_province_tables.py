"""The PDF's tables of provinces."""

import io

import numpy as np
import pandas
import pypdf
import pytest
import shapely

from atlas.maps.page.map_style import MapStyle
from atlas.maps.report.contents import Contents
from atlas.maps.report.document import render_report
from atlas.maps.report.province_tables import province_tables
from atlas.text.captions import Captions
from tests.maps.support import ink_of, lettering, subject_in, words_on

_KWH_PER_MJ = 1 / 3.6


@pytest.fixture(scope="module")
def provinces(built):
    return pandas.read_csv(built.folder / "tables" / "provinces.csv").to_dict("records")


def tables_of(manifest, rows, language="en", unit="mj", tabled=("tilt",)):
    return dict(province_tables(Captions(manifest, language, unit), rows, tabled))


def cells_after(name, pages):
    """The texts on the line of a name."""
    marks = next(lettering(page) for page in pages if name in words_on(page))
    y = next(mark.y for mark in marks if mark.text.lstrip("\u200f") == name)
    return [mark.text.lstrip("\u200f") for mark in marks if mark.y == y][1:]


def whole(value):
    return str(round(value)).replace("-", "−")


def test_every_province_has_the_figures_of_the_csv_in_the_maps_unit(built, provinces):
    tables = tables_of(built.manifest, provinces, unit="kwh")
    yearly = tables["The provinces over the year"]
    monthly = tables["Optimum panel tilt, by province (°)"]
    assert cells_after("Province", yearly) == [
        *("Area", "Tilt", "Range", "Horizontal", "Fixed", "Range", "Monthly")
    ]
    assert len(provinces) == 31
    for row in provinces:
        kwh = {key: f"{value * _KWH_PER_MJ:.2f}" for key, value in row.items() if "name" not in key}
        tilts = dict.fromkeys(whole(row[f"tilt_annual_{end}"]) for end in ("min", "max"))
        assert cells_after(row["name"], yearly) == [
            f"{row['area_km2']:,}",
            whole(row["tilt_annual_mean"]),
            " to ".join(tilts),
            kwh["ghi_annual_mean"],
            kwh["irradiation_annual_mean"],
            f"{kwh['irradiation_annual_min']} to {kwh['irradiation_annual_max']}",
            kwh["irradiation_monthly_adjusted_mean"],
        ]
        periods = [*(f"{month:02d}" for month in range(1, 13)), "annual"]
        assert cells_after(row["name"], monthly) == [whole(row[f"tilt_{p}_mean"]) for p in periods]
    assert "6 % of Iran's area" in " ".join(words_on(yearly[0]))


def test_a_persian_table_has_persian_names_digits_and_order(built, provinces):
    (page,) = tables_of(built.manifest, provinces, "fa")["استان‌ها در طول سال"]
    names = [word for word in words_on(page) if word in {row["name_fa"] for row in provinces}]
    assert (len(names), names[0], names[-1]) == (31, "آذربایجان شرقی", "یزد")
    assert names.index("چهارمحال و بختیاری") < names.index("خوزستان")  # unlike in Unicode
    yazd = next(row for row in provinces if row["name"] == "Yazd")
    assert int(cells_after("یزد", [page])[1]) == round(yazd["tilt_annual_mean"])
    assert not cells_after("یزد", [page])[1].isascii()


@pytest.mark.parametrize("language", ["en", "fa"])
def test_many_long_names_and_wide_figures_stay_whole_apart_and_on_the_page(
    built, provinces, language
):
    layers = built.manifest["layers"]
    more = {"pv_annual": 1900, "shading_loss_annual": 80}
    layers = layers | {name: layers["ghi_annual"] | {"maximum": top} for name, top in more.items()}
    wide = provinces[0] | {f"{name}_mean": top for name, top in more.items()}
    wide |= {"area_km2": 16_900_000, "name_fa": ""}
    words = np.random.default_rng(3).integers(1, 9, 45)
    names = [f"P{n:02d}" + " Autonomous" * count for n, count in enumerate(words)] + ["W" * 60]
    rows = [wide | {"name": name} for name in names]
    for pages in tables_of(built.manifest | {"layers": layers}, rows, language).values():
        assert 2 <= len(pages) <= 4
        assert all({"Province", "استان"} & set(words_on(page)) for page in pages[:-1])
        texts = [text for page in pages for text in words_on(page)]
        shown = (
            text for text in texts if text.startswith(("P0", "P1", "P2", "P3", "P4", "Aut", "W"))
        )
        assert "".join(shown).replace(" ", "") == "".join(names).replace(" ", "")
        for page in pages:
            inks = [ink_of(mark) for mark in lettering(page)]
            assert shapely.box(2.25, 2, 18.75, 27.6).contains(shapely.union_all(inks))
            assert len(shapely.STRtree(inks).query(inks, "dwithin", 0.1)[0]) == len(inks)


def test_polar_night_held_tilts_and_tiny_countries_are_told(built, provinces):
    region = built.manifest["region"] | {"is_of_countries": True, "bounds": [0, 0, 10, 80]}
    dark = provinces[0] | {f"tilt_12_{what}": np.nan for what in ("mean", "min", "max")}
    dark |= {"name": "Dark", "area_km2": 0.44}
    held = provinces[0] | {"name": "Held", "tilt_06_min": -10, "tilt_06_mean": -8.2}
    tables = tables_of(built.manifest | {"region": region}, [dark, held])
    monthly = tables["Optimum panel tilt, by country (°)"]
    assert cells_after("Dark", tables["The countries over the year"])[0] == "0.44"
    assert (cells_after("Dark", monthly)[11], cells_after("Held", monthly)[5]) == ("–", "−8!")
    words = " ".join(words_on(monthly[0]))
    assert words.count("!") == 2
    assert "Borders are not official." in words
    assert "limit of −10°" in words and "polar night" in words and "– No cell has" in words


def test_only_what_was_built_is_tabled(built, provinces):
    def titles(*names):
        layers = {name: built.manifest["layers"][name] for name in names}
        return list(tables_of(built.manifest | {"layers": layers}, provinces, tabled=["ghi"]))

    assert titles("gain_yearly") == []
    assert titles("tilt_annual") == ["The provinces over the year"]
    assert titles("ghi_01") == ["Global horizontal irradiation, by province (MJ/m² a day)"]


@pytest.mark.parametrize("count", [0, 1])
def test_an_undivided_region_has_no_table(built, provinces, count):
    assert tables_of(built.manifest, provinces[:count]) == {}


def test_the_contents_list_the_tables(built, provinces):
    contents, captions = Contents([], [], ["tilt"], [], provinces), Captions(built.manifest, "en")
    pdf = render_report(subject_in(built), captions, MapStyle(), contents)
    first, second, *_ = (
        " ".join(page.extract_text().split()) for page in pypdf.PdfReader(io.BytesIO(pdf)).pages
    )
    assert "The provinces over the year 2 Optimum panel tilt, by province (°) 3" in first
    assert "Kohgiluyeh and Boyer-Ahmad" in second
