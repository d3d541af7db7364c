"""No output replaces an input or another output, by whatever name the file is reached."""

import os
import random
import shutil
import sys
from contextlib import suppress
from pathlib import Path

import pytest

import atlas
from atlas import AtlasError
from atlas.files import NamedFile, check_outputs
from tests.support import SIX_PLACES, made_up_rows, write_rows

SMALL = {"region.select": "Qom", "grid.resolution_arcmin": 20}
SMALL |= {"output.layers": "tilt_01", "maps.dpi": 30}


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def link(kind, source, name):
    with suppress(OSError):
        getattr(os, kind)(source, name)
    if not Path(name).exists():  # Wine makes no symbolic link, and reports no error
        pytest.skip(f"no {kind} here")


def is_refused(out, *inputs):
    try:
        check_outputs([NamedFile(Path(out), "out")], [NamedFile(Path(p), "in") for p in inputs])
    except AtlasError:
        return True
    return False


@pytest.fixture
def here(tmp_path, monkeypatch):
    (folder := tmp_path / "پروژه").mkdir()
    monkeypatch.chdir(folder)
    write_rows(folder / "st.csv", made_up_rows(SIX_PLACES))
    Path("one.csv").write_text("lat,lon\n32,54\n")
    Path("sky.svg").write_text("-90 5\n0 5\n90 5\n180 5\n")
    Path("base.csv").write_text('[stations]\nfile = "st.csv"\n')
    Path("mine.toml").write_text('extends = "base.csv"\n')
    return folder


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("sites one.csv --stations st.csv --out st.csv", "that is the input of --stations"),
        ("sites one.csv --config mine.toml --out st.csv", "the input of stations.file"),
        ("sites one.csv --set stations.lookup=st.csv --out st.csv", "of stations.lookup"),
        ("sites one.csv --config mine.toml --out base.csv", "that is a config"),
        ("site Yazd --horizon sky.svg --plot sky.svg", "the input of --horizon"),
        ("site Yazd --plot x.pdf --report x.pdf", "the figure and the report would both"),
        ("site Yazd --plot a/x.pdf --set site.report=a/b/../x.pdf", "would both"),
        ("normals st.csv --out st.csv", "the table would replace it"),
        ("normals st.csv --config mine.toml --report base.csv", "that is a config"),
        ("normals st.csv --places one.csv --out one.csv", "the input of --places"),
        ("normals st.csv --out x.csv --report x.csv", "the table and the report would both"),
    ],
)
def test_a_command_refuses_before_it_writes(cli, here, command, message):
    before = contents(here)
    status, out, err = cli(*command.split())
    assert (status, out, contents(here)) == (2, "", before)
    assert message in err


def test_python_has_the_same_guard(here):
    before, config = contents(here), atlas.load_config(atlas.load_config("mine.toml"), SMALL)
    with pytest.raises(AtlasError, match="that is a config"):
        atlas.sites("one.csv", out="base.csv", config=config)
    shutil.copy("st.csv", "st.pdf")
    answer = atlas.site("S0", settings={"stations.file": "st.pdf"})
    for write in (answer.plot, answer.report):
        with pytest.raises(AtlasError, match=r"the input of stations\.file"):
            write("st.pdf")
    assert contents(here) == before | {here / "st.pdf": before[here / "st.csv"]}


@pytest.mark.parametrize("kind", ["link", "symlink"])
def test_a_link_is_its_file(here, kind):
    link(kind, here / "st.csv", "other.csv")
    assert is_refused("other.csv", "st.csv") and is_refused("st.csv", "other.csv")
    assert not is_refused("other.csv", "one.csv")


def test_a_linked_folder_is_its_folder(cli, here):
    link("symlink", here, here.parent / "alias")
    assert is_refused("../alias/st.csv", "st.csv")
    assert "would both" in cli("site", "Yazd", "--plot", "../alias/x.pdf", "--report", "x.pdf")[2]


def test_case_counts_only_where_the_file_system_tells_it_apart(cli, here):
    ignores_case = Path("ST.CSV").exists()
    assert is_refused("ST.CSV", "st.csv") == ignores_case
    status = cli("normals", "st.csv", "--out", "x.csv", "--report", "X.csv")[0]
    assert status == (2 if ignores_case else 0)


def test_any_spelling_of_a_path_is_that_path(here):
    Path("a/b").mkdir(parents=True)
    detours, choose = ["./", "a/../", "a/b/../../", f"../{here.name}/"], random.Random(0).choices
    for _ in range(50):
        start = choose(["", f"{here}/"])[0] + "".join(choose(detours, k=3))
        assert is_refused(start + "st.csv", here / "st.csv")
        assert not is_refused(start + "one.csv", here / "st.csv")


@pytest.mark.parametrize(
    ("given", "out", "is_read"),
    [
        ("a/x.shp", "a/x.DBF", True),
        ("a/x.shp", "a/x.csv", False),
        ("a/x.tif", "a/x.tif.aux.xml", True),
        ("a", "a/x.tif", True),
        ("a", "a/x.csv", False),
        ("a/*.tif", "a/x.tif", True),
        ("all.vrt", "a/x.tif", True),
    ],
)
def test_what_is_read_with_an_input_is_an_input(here, given, out, is_read):
    Path("a").mkdir()
    for name in ("x.shp", "x.DBF", "x.csv", "x.tif", "x.tif.aux.xml"):
        Path("a", name).write_text("x")
    Path("all.vrt").write_text('<SourceFilename relativeToVRT="1">a/x.tif</SourceFilename>')
    assert is_refused(out, here / given) == is_read


def test_a_build_and_its_map_harm_no_input(cli, here, without_cross_validation):
    settings = SMALL | {"stations.file": "st.csv", "output.formats": ["geotiff", "maps"]}
    atlas.build(out=here, settings=settings, jobs=1)  # its inputs may lie in its folder
    before = contents(here)
    for key, file in {"grid.like": "geotiff/tilt_01.tif", "terrain.file": "geotiff"}.items():
        with pytest.raises(AtlasError, match=f"of {key}, and the new atlas would replace it"):
            atlas.build(out=here, settings=settings | {key: file})
    status, _, err = cli("map", "tilt_01", "--out", next(here.glob("maps/*.png")))
    assert status == 2 and "that is a file of the atlas" in err
    assert contents(here) == before
    assert atlas.draw_map(here, "tilt_01", "maps/mine.png").exists()


@pytest.mark.parametrize(
    "command", ["normals st.csv --out one.csv", "site Yazd --plot sky.svg", "init new"]
)
def test_a_full_disk_leaves_the_old_file(cli, here, monkeypatch, command):
    def full(_):
        raise OSError(28, "No space left on device")

    before = contents(here)
    monkeypatch.setattr(os, "fsync", full)
    status, _, err = cli(*command.split())
    assert (status, contents(here)) == (2, before)
    assert err.endswith(": cannot be written (No space left on device)\n")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_printing_to_a_full_disk(cli, monkeypatch):
    with Path("/dev/full").open("w", encoding="utf-8") as full:
        monkeypatch.setattr(sys, "stdout", full)
        status, _, err = cli("--version")
    assert (status, err) == (1, "error: the output cannot be written (No space left on device)\n")
