import re

import pytest

from atlas import AtlasError, load_config
from atlas.config.loading import known_keys, parse_settings
from atlas.resources import CONFIGS, DEFAULT_CONFIG, ROOT


def config_of(tmp_path, text, encoding="utf-8"):
    (tmp_path / "mine.toml").write_text(text, encoding)
    return load_config(tmp_path / "mine.toml")


def test_the_default_file_holds_the_defaults_and_explains_every_key(tmp_path):
    assert config_of(tmp_path, 'name = "iran"') == load_config()
    text, page = DEFAULT_CONFIG.read_text("utf-8"), (ROOT / "docs" / "config.md").read_text("utf-8")
    assert not [
        key
        for key in known_keys()
        if not re.search(rf"^(# )?\[?{key.split('.')[-1]}\b", text, re.M)
    ]
    assert not [key for key in known_keys() if "." in key and f"`{key}" not in page]


@pytest.mark.parametrize("path", sorted(CONFIGS.glob("*.toml")), ids=lambda path: path.stem)
def test_shipped_configs_load_by_name_and_name_real_files(path):
    config = load_config(path.stem)
    assert config.name == path.stem
    assert all(file.is_file() for file in (config.region.boundary, *config.stations.file))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "[solar]\n\nalbdo = 0.3",
            "mine.toml, line 3: solar.albdo: unknown key. Did you mean 'solar.albedo'?",
        ),
        ("[soler]\nalbedo = 0.3", "Did you mean 'solar'?"),
        ("[maps]\nalbedo = 0.3", "Did you mean 'solar.albedo'?"),
        ('[solar]\nsky = "hay-davis"', "Did you mean 'hay-davies'?"),
        ("[solar]\nalbedo = [0.2, 0.3]", "line 2: solar.albedo: give one value or twelve"),
        ("[solar]\nalbedo = nan", "solar.albedo"),
        ("[solar]\ntilt_min = 95", "less than or equal to 90, not 95"),
        ("[solar]\ntilt_min = 50\ntilt_max = 40", "tilt_min (50) is above"),
        ("[grid]\nresolution_arcmin = true", "grid.resolution_arcmin"),
        ('[surfaces."../x"]\ntilt = 90', "only a-z"),
        ("[surfaces.wall]\ntilt = 90\nazimut = 1", "Did you mean 'azimuth'?"),
        ("[schedules.periods]\nwinter = [1]", "'winter' is already in use"),
        ('[schedules]\nperiods = {a = [1], b = "01-20..02-10"}\ncustom.c = ["a", "b"]', "overlap"),
        ('name = "../x"', "folder's name"),
        ('extends = "mine.toml"', "extends itself"),
        ("solar = 3", "solar"),
        ("[solar", "not valid TOML"),
    ],
)
def test_mistakes_are_explained(tmp_path, text, message):
    with pytest.raises(AtlasError, match=re.escape(message)):
        config_of(tmp_path, text)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_paths_are_relative_to_the_file_and_old_credits_do_not_linger(tmp_path, encoding):
    config = config_of(
        tmp_path, '[region]\nboundary = "b.shp"\n[stations]\nfile = "d/s.csv"', encoding
    )
    assert (config.region.boundary, config.stations.file) == (
        tmp_path / "b.shp",
        [tmp_path / "d/s.csv"],
    )
    assert (config.region.name, config.region.credit, config.stations.credit) == ("", "", "")


def test_set_takes_toml_plain_words_and_lists():
    assignments = [
        "solar.sky=hay-davies",
        "solar.albedo=0.3",
        "kriging.drift=latitude,longitude",
        "region.name=1404",
    ]
    config = load_config("iran-fa", parse_settings(assignments))
    assert (config.solar.sky, config.solar.albedo, config.maps.language) == (
        "hay-davies",
        [0.3],
        "fa",
    )
    assert (config.kriging.drift, config.region.name) == (["latitude", "longitude"], "1404")
