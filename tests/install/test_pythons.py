"""The Pythons that we support are the same everywhere, and the user of another is told which."""

import re
import runpy
import shutil
import subprocess
import sys
import tomllib

import pytest
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet

from atlas.resources import ROOT

CHECK = runpy.run_path(str(ROOT / "scripts" / "check_python.py"))
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]


def test_the_package_the_readme_and_make_name_the_same_pythons():
    allowed = SpecifierSet(PROJECT["requires-python"])
    versions = tuple(allowed.filter(f"3.{minor}" for minor in range(30)))
    assert versions == CHECK["VERSIONS"]
    named = re.search(r"Python (3\.\d+) to (3\.\d+)", (ROOT / "README.md").read_text("utf-8"))
    assert named.groups() == (versions[0], versions[-1])


@pytest.mark.parametrize(("machine", "newest"), [("x86_64", "0.62.1"), ("arm64", "0.68.1")])
def test_only_an_intel_mac_keeps_to_the_last_numba_with_a_wheel_for_it(machine, newest):
    mac, releases = {"platform_system": "Darwin", "platform_machine": machine}, ["0.62.1", "0.68.1"]
    for one in map(Requirement, PROJECT["dependencies"]):
        if one.name == "numba" and (not one.marker or one.marker.evaluate(mac)):
            releases = list(one.specifier.filter(releases))
    assert releases[-1] == newest


@pytest.mark.parametrize(
    ("python", "installed", "words"),
    [
        (("3.14", "Darwin", "arm64", False), [], ""),
        (("3.15", "Linux", "x86_64", False), ["3.11", "3.12"], "Run: make atlas PYTHON=python3.12"),
        (("3.9", "Linux", "x86_64", False), [], "Install Python 3.14, then run: make atlas"),
        (("3.14", "Darwin", "x86_64", False), ["3.14"], "Intel Mac, but this is 3.14.\nInstall"),
        (("3.15", "Linux", "x86_64", True), ["3.13"], "make clean atlas PYTHON=python3.13"),
    ],
)
def test_the_advice_names_a_python_that_will_do(monkeypatch, python, installed, words):
    monkeypatch.setattr(shutil, "which", lambda name: name.removeprefix("python") in installed)
    advice = CHECK["advice"](*python)
    assert words in advice and bool(advice) == bool(words)


@pytest.mark.skipif(not shutil.which("make") or sys.platform == "win32", reason="needs make")
def test_make_atlas_stops_on_a_python_that_is_too_new_before_it_installs_anything(tmp_path):
    (tmp_path / "scripts").mkdir()
    for name in ("Makefile", "pyproject.toml", "scripts/check_python.py"):
        shutil.copy(ROOT / name, tmp_path / name)
    (tmp_path / "too_new.py").write_text(
        "import platform, runpy, sys\n"
        "platform.python_version_tuple = lambda: ('3', '15', '0')\n"
        "runpy.run_path(sys.argv[1], run_name='__main__')\n"
    )
    command = ["make", "atlas", f"PYTHON='{sys.executable}' too_new.py"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert result.returncode and "but this is 3.15." in result.stderr
    assert "make atlas PYTHON=python3.1" in result.stderr
    assert not (tmp_path / ".venv").exists()
