"""The examples run as a reader would run them."""

import re
import runpy

import matplotlib
import pytest

from atlas.resources import ROOT

PRINTS = {
    "one_site": r"best_2: 2[2-4]\d\d kWh",
    "labelled": r"Tabriz +6\d\.\d +\d\.\d\nYazd +5\d\.\d",
    "arrays": r"steeper by [1-3]\.\d°",
    "another_country": r"Évora: 3\d°, 1[89]\.\d ± 0\.[6-9] MJ",
    "terrain": r"December: 5\d° on the tops, but [1-3]\d° where",
    "own_stations": r"atlas: \d\.\d %",
    "pv_rows": r"Cover 0\.5: 2\d°, 1[6-9]\d\d kWh/kWp",
}


@pytest.mark.filterwarnings("ignore::atlas.AtlasWarning")
@pytest.mark.parametrize("path", sorted(ROOT.glob("docs/examples/*.py")), ids=lambda p: p.stem)
def test_an_example_runs(path, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    matplotlib.use("agg")  # on a desktop it would open a window
    runpy.run_path(str(path))
    assert re.search(PRINTS[path.stem], capsys.readouterr().out)


def test_every_example_is_listed_and_so_reaches_the_site():
    listed = re.findall(r"\]\((\w+)\.py\)", (ROOT / "docs/examples/README.md").read_text("utf-8"))
    assert sorted(listed) == sorted(path.stem for path in ROOT.glob("docs/examples/*.py"))
