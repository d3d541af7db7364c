"""The manual's links lead somewhere, and what it says of the code is so."""

import ast
import re
import tomllib
from collections import Counter

import pytest

import atlas
from atlas.resources import ROOT

PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md"), ROOT / "stations" / "README.md"])
MODULES = sorted(ROOT.glob("atlas/**/*.py"))


def text_of(path):
    return (ROOT / path).read_text("utf-8")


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


def test_the_api_reference_has_every_public_name():
    listed = re.findall(
        r"^\.\. auto\w+:: atlas\.(\w+)(?:\(\))?$", text_of("docs/reference.md"), re.M
    )
    assert sorted(listed) == sorted(atlas.__all__)


def test_the_bibliography_has_the_works_that_are_cited_and_no_others():
    name = r"[A-ZÅ][\w-]+"
    citation = rf"({name})(?:(?:,| and) {name})*(?: et al\.)?(?: \(|, )(19\d\d|20[0-2]\d)\)"
    code = " ".join(re.sub(r"[\s#]+", " ", text_of(path)) for path in MODULES)
    in_code = {f"{author}-{year}".lower() for author, year in re.findall(citation, code)}
    assert {"perez-1990", "driesse-2024", "bendt-1981", "faiman-2008", "hottel-1954"} <= in_code
    in_manual = re.findall(r"bibliography\.md#([^)]+)", "".join(map(text_of, PAGES)))
    assert anchors(ROOT / "docs/bibliography.md") == {"bibliography", *in_code, *in_manual}


def test_the_architecture_lists_the_parts_in_the_order_that_is_enforced():
    contract = tomllib.loads(text_of("pyproject.toml"))["tool"]["importlinter"]["contracts"][0]
    layers = [re.findall(r"\w+", layer) for layer in reversed(contract["layers"])]
    level = {name: height for height, layer in enumerate(layers) for name in layer}
    parts, _, physics = text_of("docs/architecture.md").partition("\n## The physics")
    listed = re.findall(r"^\| `(\w+)", parts, re.M)
    assert [level[name] for name in listed] == sorted(level[name] for name in listed)
    assert {path.parent.name for path in ROOT.glob("atlas/*/__init__.py")} <= set(listed)
    assert {p.name for p in ROOT.glob("atlas/solar/[a-z]*.py")} == set(
        re.findall(r"`(\w+\.py)`", physics)
    )


@pytest.mark.parametrize("page", ["docs/architecture.md", "CONTRIBUTING.md"])
def test_the_modules_that_a_page_names_exist(page):
    named = re.findall(r"`([a-z_][a-z_\d/]*\.py)`", text_of(page))
    assert named
    modules = [*MODULES, *ROOT.glob("tests/**/*.py"), *ROOT.glob("scripts/*.py")]
    assert [name for name in named if not any(path.match(name) for path in modules)] == []


def test_no_two_classes_share_a_name():
    trees = [ast.parse(text_of(path)) for path in MODULES]
    names = Counter(n.name for tree in trees for n in tree.body if isinstance(n, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []
