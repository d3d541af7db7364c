"""The examples run as a reader would run them, and the manual's links lead somewhere."""

import re
import runpy

import pytest

from atlas.resources import ROOT

PRINTS = {
    "one_site": r"best_2: 2[2-4]\d\d kWh",
    "arrays": r"steeper by [1-3]\.\d°",
    "another_country": r"Évora: 3\d°, 1[89]\.\d ± 1\.\d MJ",
    "own_stations": r"atlas: \d\.\d %",
    "pv_rows": r"Cover 0\.5: 2\d°, 1[6-9]\d\d kWh/kWp",
}
PAGES = [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md"), ROOT / "stations" / "README.md"]


@pytest.mark.filterwarnings("ignore::atlas.AtlasWarning")
@pytest.mark.parametrize("path", sorted(ROOT.glob("docs/examples/*.py")), ids=lambda p: p.stem)
def test_an_example_runs(path, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(path))
    assert re.search(PRINTS[path.stem], capsys.readouterr().out)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_links_lead_somewhere(page):
    broken = []
    for link in re.findall(r'(?:\]\(|src=")(?!https?:)([^)"]+)', page.read_text("utf-8")):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(link)
    assert broken == []
