"""CONTRIBUTING.md's recipes: one entry gives a quantity, a writer or a language."""

import re
import shutil
import subprocess
import sys

from numpy.testing import assert_allclose

import atlas
from atlas.resources import ROOT
from atlas.results import quantities
from atlas.text import language
from tests.support import QUICK


def test_the_guides_quantity_reaches_the_rasters_and_a_map(tmp_path, monkeypatch):
    snippet = re.search(r"```python\n(.*?)```", (ROOT / "CONTRIBUTING.md").read_text("utf-8"), re.S)
    monkeypatch.setitem(quantities.QUANTITIES, "boost", None)
    monkeypatch.setitem(language._locale("en")["title"], "boost", "Boost")
    exec(snippet[1], dict(vars(quantities)))
    wanted = {"stations.file": "", "output.layers": "boost_annual,total_kwh"}
    atlas.build(out=tmp_path, settings=QUICK | wanted, jobs=1)
    layers = atlas.open_atlas(tmp_path)
    expected = (layers.total_kwh_yearly - layers.total_kwh_zero_tilt) * 3.6 / 365
    assert_allclose(layers.boost_annual, expected, atol=0.005)
    svg = atlas.draw_map(tmp_path, "boost_annual", tmp_path / "map.svg", dpi=30)
    assert "Boost" in svg.read_text("utf-8")


def test_a_language_is_one_file_and_a_writer_one_line(tmp_path):
    shutil.copytree(ROOT / "atlas", tmp_path / "atlas", ignore=shutil.ignore_patterns("*.pyc"))
    for name in ("config", "stations", "geodata"):
        shutil.copytree(ROOT / name, tmp_path / name)  # Windows lets few users make links
    (tmp_path / "atlas/text/locales/de.toml").write_text('[title]\ntilt = "Beste Neigung"', "utf-8")
    (tmp_path / "atlas/export/titles.py").write_text(
        "def write(product):\n"
        "    title = product.captions.title(product.dataset.tilt_01.attrs)\n"
        "    product.path('titles.txt').write_text(title)\n"
    )
    with (tmp_path / "atlas/formats.py").open("a") as registry:
        registry.write('FORMATS["titles"] = OutputFormat("atlas.export.titles:write")\n')
    settings = ["maps.language=de", "output.formats=titles", "output.layers=tilt_01"]
    command = [sys.executable, "-m", "atlas", "build", "--no-stations", "--resolution", "60"]
    subprocess.run([*command, *(f"--set={s}" for s in settings)], cwd=tmp_path, check=True)
    assert (
        tmp_path / "outputs/iran/titles.txt"
    ).read_text() == "Beste Neigung (satellite estimate)"
