import os
import signal
import subprocess
import sys

import pytest

import atlas
from atlas.resources import ROOT


def test_init_writes_a_starter_that_builds_and_never_overwrites(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert cli("init", "mine")[0] == 0
    status, out, err = cli("build", "mine/atlas.toml", "--no-maps", "--resolution", 30)
    assert status == 0
    assert "31 stations" in out
    assert "Computing the grid" in err
    assert (tmp_path / "outputs/mine/geotiff/tilt_annual.tif").exists()
    assert not (tmp_path / "outputs/mine/maps").exists()
    (tmp_path / "mine/stations.csv").write_text("mine")
    assert cli("init", "mine")[0] == 2
    assert (tmp_path / "mine/stations.csv").read_text() == "mine"


def test_bad_input_exits_2_with_no_traceback():
    command = [sys.executable, "-m", "atlas", "build", "--set", "solar.modle=x"]
    result = subprocess.run(command, capture_output=True, text=True)
    assert (result.returncode, result.stdout) == (2, "")
    assert result.stderr == "error: setting solar.modle: unknown key. Did you mean 'solar.model'?\n"


def test_a_site_by_name_loads_no_heavy_library():
    script = (
        "import sys; from atlas.cli import run; run(['site', 'Yazd']); print(*sys.modules, "
        "file=sys.stderr)"
    )
    result = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    assert "Yazd" in result.stdout
    assert not {"pandas", "scipy", "matplotlib", "rasterio", "shapely"} & set(result.stderr.split())


def test_workers_start_whatever_the_temporary_folders_name(tmp_path):
    (folder := tmp_path / "کاربر من").mkdir()
    script = (
        "from joblib import delayed; from atlas.progress import process_pool; "
        "print(*process_pool(2)(delayed(abs)(-n) for n in range(3)))"
    )
    # On Linux, joblib would take the shared memory's folder unless it is given one.
    own = dict.fromkeys(("TMPDIR", "JOBLIB_TEMP_FOLDER"), str(folder))
    result = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, env=os.environ | own
    )
    assert (result.stdout, result.stderr) == ("0 1 2\n", "")


def test_every_public_name_exists_and_is_documented():
    page = (ROOT / "docs" / "api.md").read_text("utf-8")
    assert all(getattr(atlas, name).__doc__ and f"`{name}" in page for name in atlas.__all__)


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize("stop", ["SIGINT", "SIGKILL"])
def test_a_stopped_build_takes_its_workers_with_it(tmp_path, stop):
    command = [sys.executable, "-m", "atlas", "build", "--out", tmp_path, "--jobs", "2"]
    with subprocess.Popen(
        command, stderr=subprocess.PIPE, text=True, start_new_session=True
    ) as build:
        next(line for line in build.stderr if line.startswith("Computing the grid"))
        (os.killpg if stop == "SIGINT" else os.kill)(build.pid, getattr(signal, stop))
        rest = build.communicate(timeout=120)[1]  # it ends when the last worker lets go of the pipe
    assert build.returncode == (130 if stop == "SIGINT" else -signal.SIGKILL)
    assert "Traceback" not in rest
    assert not (tmp_path / "manifest.json").exists()


def test_normals_keeps_a_table_whose_stations_it_would_lose(cli, tmp_path):
    former = (ROOT / "stations" / "iran_network.csv").read_bytes()
    (tmp_path / "t.csv").write_bytes(former)
    for _ in range(2):
        assert cli("normals", "atlas:stations/published.csv", "--out", tmp_path / "t.csv")[0] == 0
    assert sorted(path.name for path in tmp_path.iterdir()) == ["t.csv", "t.kept.csv"]
    assert (tmp_path / "t.kept.csv").read_bytes() == former
