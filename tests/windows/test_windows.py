"""Windows's Python, under Wine, gets Linux's numbers from files with Persian names.

``WINDOWS_PYTHON`` runs it; ``make test-windows`` sets that up. It has our wheel installed.
"""

import io
import json
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import geopandas
import numpy as np
import pandas
import pypdf
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal
from PIL import Image

import atlas
from atlas.results.precision import step_of
from tests.windows.inputs import BUILDING, READING, WRITING, write_inputs

pytestmark = pytest.mark.windows
COMMANDS = READING | BUILDING | WRITING
IRAN = ("--resolution", "30", "--jobs", "2", "--set", "maps.dpi=40")
IRAN += ("--set", "output.layers=tilt,irradiation_annual,tilt_se_annual")


class Machine:
    """One system's Python, with its own copy of the inputs."""

    def __init__(self, python, folder):
        self.python, self.folder = Path(python).absolute(), folder

    def run(self, *arguments):
        command = [self.python, *arguments]
        result = subprocess.run(command, cwd=self.folder, capture_output=True, encoding="utf-8")
        assert result.returncode == 0, result.stderr
        return result

    def run_commands(self):
        (self.folder / "commands.json").write_text(json.dumps(COMMANDS), "utf-8")
        self.run(Path(__file__).with_name("run_commands.py"), "commands.json", "results.json")
        results = json.loads((self.folder / "results.json").read_text("utf-8"))
        self.system, self.outcomes = results["system"], results["outcomes"]

    def printed(self, name):
        assert self.outcomes[name]["status"] == 0, self.outcomes[name]["messages"]
        return self.outcomes[name]["printed"]

    def written(self, name):
        self.printed(name)
        return self.folder / name


@pytest.fixture(scope="module")
def machines(tmp_path_factory):
    """Windows, then Linux."""
    folders = [tmp_path_factory.mktemp(name) / "کار های من" for name in ("windows", "linux")]
    write_inputs(folders[0])
    shutil.copytree(*folders)
    both = list(map(Machine, (os.environ["WINDOWS_PYTHON"], sys.executable), folders))
    with ThreadPoolExecutor() as side_by_side:
        list(side_by_side.map(Machine.run_commands, both))
    assert [machine.system for machine in both] == ["win32", "linux"]
    return both


def assert_same_table(windows, linux):
    """To one in the last digit that a table has, which rounding may tip."""
    assert len(linux) and linux.select_dtypes("number").shape[1] >= 5
    digits = {
        name: next((d for d in range(6) if np.allclose(c.round(d), c, 0, 1e-9, True)), 6)
        for name, c in linux.select_dtypes("number").items()
    }
    assert_frame_equal(windows.drop(columns=list(digits)), linux.drop(columns=list(digits)))
    for name, count in digits.items():
        assert_allclose(windows[name], linux[name], 0, 1.01 * 10.0 ** -max(count, 1), err_msg=name)


def assert_same_atlas(windows, linux):
    ours, expected = atlas.open_atlas(windows).compute(), atlas.open_atlas(linux).compute()
    assert list(ours) == list(expected)
    for name, layer in expected.items():
        assert layer.count() > 0
        assert_allclose(ours[name], layer, 0, step_of(layer.units), err_msg=name)
    files = [
        json.loads((f / "manifest.json").read_text("utf-8"))["files"] for f in (windows, linux)
    ]
    assert files[0].keys() == files[1].keys()


def assert_same_picture(windows, linux):
    with Image.open(windows) as first, Image.open(linux) as second:
        ours, expected = (np.array(picture.convert("RGB"), int) for picture in (first, second))
    assert expected.std() > 20
    assert (np.abs(ours - expected).max(axis=2) > 8).mean() < 0.002


def test_the_program_builds_iran_in_every_format_and_rebuilds_it(machines):
    windows, linux = (machine.folder / "اطلس ایران" for machine in machines)
    on_windows = "Z:" + str(windows).replace("/", "\\")
    machines[1].run("-m", "atlas", "build", *IRAN, "--out", linux)
    machines[0].run("-m", "atlas", "build", *IRAN, "--no-maps", "--snow", "--out", on_windows)
    (windows / "یادداشت من.txt").write_text("mine")
    again = machines[0].run("-m", "atlas", "build", *IRAN, "--out", on_windows)
    assert "اطلس ایران" in again.stdout and "warning" not in again.stderr
    assert (windows / "یادداشت من.txt").read_text() == "mine"
    assert not (windows / ".atlas-build").exists()
    assert_same_atlas(windows, linux)
    assert_same_picture(*(folder / "maps" / "tilt_01.png" for folder in (windows, linux)))
    for table in ("stations", "provinces", "cross_validation"):
        assert_same_table(*(pandas.read_csv(f / f"tables/{table}.csv") for f in (windows, linux)))


@pytest.mark.parametrize("name", READING)
def test_an_input_is_read_alike(machines, name):
    assert_same_table(*(pandas.read_csv(io.StringIO(m.printed(name))) for m in machines))


@pytest.mark.parametrize("name", BUILDING)
def test_an_atlas_is_built_alike(machines, name):
    assert_same_atlas(*(machine.written(name) for machine in machines))


@pytest.mark.parametrize("name", WRITING)
def test_a_file_is_written_alike(machines, name):
    files, suffix = [machine.written(name) for machine in machines], Path(name).suffix
    if suffix in (".png", ".tif"):
        assert_same_picture(*files)
    elif suffix == ".pdf":
        ours, expected = (pypdf.PdfReader(file).pages[0].extract_text() for file in files)
        assert ours == expected and len(expected) > 500
    else:
        read = {".csv": pandas.read_csv, ".gpkg": geopandas.read_file}
        read[".xlsx"] = partial(pandas.read_excel, engine="openpyxl")
        assert_same_table(*map(read[suffix], files))
