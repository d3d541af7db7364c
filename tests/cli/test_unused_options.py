"""An option that has no effect draws one warning, and changes nothing. Others draw none."""

import json
import shlex
from fnmatch import filter as matching
from pathlib import Path

import pytest

import atlas
from atlas import AtlasError, AtlasWarning
from atlas.config.loading import known_keys
from atlas.config.unused_options import RULES
from atlas.resources import CONFIGS
from tests.support import ISFAHAN, SIX_PLACES, made_up_rows, write_rows

GIVEN = f"site --lat 32.6 --ghi {','.join(map(str, ISFAHAN))}"
DHI = ",".join(f"{value / 3:.1f}" for value in ISFAHAN)
CLEAR, POINT = "site --lat 32.6 --clear-sky --set solar.model=alsadi", "site --lat 33.5 --lon 54.2"
BUILD = "build --jobs 1 --no-stations --set output.formats=geotiff --set output.layers=tilt_01"
BUILD += " --set region.select=Qom"
COARSE = f"{BUILD} --out o --resolution 60"
LIST = "sites one.csv --set solar.model=alsadi"

# A command, what is added to it, and the start of the warning.
UNUSED = [
    (GIVEN, "--stations st.csv", "--stations has no effect: the irradiation is given"),
    (GIVEN, "--stations st.csv --background st.csv", "--stations and --background have no"),
    (CLEAR, "--background st.csv", "--background has no effect: a clear-sky model"),
    (CLEAR, "--stations st.csv", "--stations has no effect: a clear-sky model"),
    ("site Yazd", "--background st.csv", "--background has no effect: a station is"),
    ("site Yazd", "--ghi-unit kwh", "--ghi-unit has no effect"),
    ("site Yazd", "--ghi-unit mj", "--ghi-unit has no effect"),
    ("site Yazd", "--horizon-azimuths compass", "--horizon-azimuths has no effect"),
    ("site Yazd", "--language fa", "--language has no effect"),
    ("site Yazd --format csv", "--unit kwh", "--unit has no effect"),
    ("site Yazd", "--set pv.mounting=roof", "pv.mounting has no effect: no PV yield"),
    ("site Yazd", "--set pv.temperature_c=5", "pv.temperature_c has no effect"),
    ("site Yazd", "--set solar.diffuse_form=cross-validated", "solar.diffuse_form has no"),
    ("site Yazd", "--set terrain.sea_level_m=0", "terrain.sea_level_m has no effect"),
    ("site Yazd", "--set grid.cell_m=900", "grid.cell_m has no effect: that is for a build"),
    ("site Yazd --set solar.sky=perez", "--set solar.model=liu-jordan", "solar.model has no"),
    ("site Yazd --pv", "--set solar.sky=hay-davies", "solar.sky has no effect"),
    ("site Yazd --tilt 20", "--tilt 20", "--tilt is given more than once"),
    ("site Yazd --facing E", "--set site.facing=W", "the setting site.facing has no effect: --f"),
    (f"{GIVEN} --set solar.diffuse=erbs", f"--dhi {DHI}", "--dhi has no effect"),
    (f"{POINT} --no-stations", "--set kriging.nugget=0", "kriging.nugget has no effect"),
    (LIST, "--stations st.csv", "--stations has no effect: a clear-sky model"),
    (LIST, "--set schedules.adjustments=2", "schedules.adjustments has no effect"),
    (LIST, "--set site.kwp=2", "site.kwp has no effect"),
    ("sites roof.csv", "--set solar.azimuth=9", "solar.azimuth has no effect: every row"),
    ("sites roof.csv", "--set solar.sky=hay-davies", "solar.sky has no effect: PV yield"),
    ("normals st.csv", "--within 5", "--within has no effect: it needs --places"),
    ("check st.csv", "--utc-offset 3", "--utc-offset has no effect"),
    ("check st.csv", "--lat 30 --lon 50", "--lat and --lon have no effect"),
    ("check st.csv", "--sheet A", "--sheet has no effect"),
    ("check st.csv", "--crs EPSG:32639", "--crs has no effect"),
    ("check st.csv", "--angstrom 0.2,0.5", "--angstrom has no effect"),
    ("check st.csv", "--set solar.albedo=0.5", "solar.albedo has no effect: this only reads"),
    (COARSE, "--set site.facing=SW", "site.facing has no effect: that is for 'atlas site'"),
    (COARSE, "--set kriging.sunshine_correction=true", "kriging.sunshine_correction has no"),
    (COARSE, "--set surfaces.wall.tilt=90", "surfaces.wall.tilt has no effect"),
    (f"{BUILD} --out o --set grid.cell_m=1e5", "--resolution 60", "--resolution has no effect"),
]


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch, without_cross_validation):
    monkeypatch.chdir(tmp_path)
    write_rows(tmp_path / "st.csv", made_up_rows(SIX_PLACES))
    Path("one.csv").write_text("lat,lon\n32,54\n")
    Path("roof.csv").write_text("town,tilt,facing,kwp\nYazd,20,SW,3\n")


@pytest.fixture(scope="module")
def known():
    """The results of commands that several rows share."""
    return {}


def result_of(cli, command):
    """What the command prints, or the layer that it builds; and its warnings of options."""
    status, out, err = cli(*shlex.split(command))
    assert status == 0, err
    if command.startswith("build"):
        out = atlas.open_atlas("o").tilt_01.values.tobytes()
    told = [line.removeprefix("warning: ") for line in err.splitlines()]
    return out, [line for line in told if "no effect" in line or "not used here" in line]


@pytest.mark.parametrize(("command", "added", "warning"), UNUSED, ids=[row[2] for row in UNUSED])
def test_an_option_without_effect_draws_one_warning(cli, known, command, added, warning):
    plain, silence = known[command] = known.get(command) or result_of(cli, command)
    same, warnings = result_of(cli, f"{command} {added}")
    assert (same, silence) == (plain, [])
    assert [line[: len(warning)] for line in warnings] == [warning]


@pytest.mark.parametrize(
    ("command", "added"),
    [
        ("site Tabriz --snow", "--set pv.temperature_c=-5"),
        ("site Yazd --gcr 0.4", "--set pv.mounting=roof"),
        ("site Yazd", "--unit kwh"),
        (GIVEN, f"--dhi {DHI}"),
        (POINT, "--stations st.csv"),
        ("sites one.csv --no-stations", "--set solar.azimuth=9"),
        ("check st.csv", "--source measured"),
    ],
)
def test_an_option_with_an_effect_draws_none(cli, command, added):
    changed, warnings = result_of(cli, f"{command} {added}")
    assert changed != result_of(cli, command)[0]
    assert warnings == []


@pytest.mark.parametrize("command", [GIVEN, CLEAR, "site Yazd", LIST, COARSE])
def test_a_missing_file_is_an_error_even_if_it_is_not_needed(cli, command):
    status, _, err = cli(*command.split(), "--background", "none.tif")
    assert status == 2
    assert err.endswith("none.tif: no such file, for --background\n")


def test_clear_sky_takes_the_clear_sky_model_that_is_set(cli):
    assert json.loads(result_of(cli, f"{CLEAR} --format json")[0])["method"]["model"] == "alsadi"


def test_shipped_configs_and_the_starter_are_quiet(cli):
    assert cli("init", "mine")[0] == 0
    for config in [*(path.stem for path in CONFIGS.glob("*.toml")), "mine/atlas.toml"]:
        assert result_of(cli, f"normals st.csv --config {config}")[1] == []
    assert result_of(cli, "site Yazd --config mine/atlas.toml --pv")[1] == []


def test_a_config_file_is_warned_of_mistakes_and_told_of_the_rest(cli):
    Path("c.toml").write_text('[site]\nfacing = "SW"\n[pv]\nmounting = "roof"\nwind_m_s = 2\n')
    warning, remark = result_of(cli, f"{COARSE} c.toml")[1]
    assert warning.startswith("site.facing has no effect")
    assert remark.endswith("c.toml: not used here: pv.mounting")


def test_a_map_tells_of_its_options(cli):
    result_of(cli, COARSE)
    flags = "--unit kwh --greyscale --colours plasma --title A --no-title"
    warnings = result_of(cli, f"map tilt_01 --from o --dpi 30 {flags}")[1]
    assert [line.split()[0] for line in warnings] == ["--title", "--unit", "--colours"]


def test_python_warns_by_its_own_names():
    calls = {
        "ghi_unit has no effect": lambda: atlas.site("Yazd", ghi_unit="kwh"),
        "site.report has no effect": lambda: atlas.site("Yazd", settings={"site.report": "a.pdf"}),
        "stations.stamps has no": lambda: atlas.read_stations(
            "st.csv", settings={"stations.stamps": "end"}
        ),
        "'liu-jordan' has no effect": lambda: atlas.optimum_tilt(
            32.6, ISFAHAN, model="liu-jordan", sky="perez"
        ),
    }
    for message, call in calls.items():
        with pytest.warns(AtlasWarning, match=message):
            call()
    config = atlas.load_config(settings={"stations.file": "none.csv"})
    with pytest.raises(AtlasError, match=r"none\.csv: no such file, for stations\.file"):
        atlas.site(lat=32.6, ghi=ISFAHAN, config=config)


def test_the_rules_name_keys_that_exist():
    patterns = {word.removeprefix("!") for rule in RULES for word in rule.options.split()}
    keys = [*known_keys(), "surfaces.wall", "region.covariates.rain"]
    assert [p for p in patterns if "." in p and not matching(keys, p)] == []
