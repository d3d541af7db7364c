"""A rebuild while GIS programs use the folder, or after they have left their files in it."""

import os
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing, contextmanager
from pathlib import Path

import numpy as np
import pytest
import rasterio

import atlas
from atlas.export.folder import publishing

# Another process, as QGIS is: it runs each line that it is sent.
EDITOR = """
import sqlite3, sys
database = sqlite3.connect(sys.argv[1], isolation_level=None)
for line in sys.stdin:
    database.executescript(line) if ";" in line else database.execute(line)
    print(flush=True)
"""
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="Windows moves no open file")


def publish(folder, value, names=("atlas.gpkg", "geotiff/a.tif")):
    with publishing(folder) as publication:
        for name in names:
            if name.endswith(".gpkg"):
                with closing(sqlite3.connect(publication.path(name))) as database, database:
                    database.execute("PRAGMA journal_mode = WAL")
                    database.execute(f"CREATE TABLE t AS SELECT '{value}' AS v")
            else:
                write_raster(publication.path(name), value)
        publication.commit({})


def write_raster(path, value):
    place = {"transform": rasterio.Affine(1, 0, 40, 0, -1, 40), "crs": "EPSG:4326"}
    with rasterio.open(path, "w", "GTiff", 8, 8, 1, dtype="float32", **place) as raster:
        raster.write(np.full((8, 8), value, "float32"), 1)


def rows(path):
    with closing(sqlite3.connect(path)) as database:
        assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        return [value for (value,) in database.execute("SELECT v FROM t")]


@contextmanager
def editing(path):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-S", "-c", EDITOR, path], **pipes) as editor:

        def run(statement):
            print(statement, file=editor.stdin, flush=True)
            assert editor.stdout.readline()

        run.crash = lambda: (editor.kill(), editor.wait())
        yield run


@pytest.fixture
def out(tmp_path):
    publish(tmp_path / "out", 1)
    return tmp_path / "out"


@posix_only
@pytest.mark.parametrize("crashes", [False, True])
def test_edits_in_the_log_go_with_the_kept_copy_and_the_new_file_is_sound(out, tmp_path, crashes):
    with editing(out / "atlas.gpkg") as run:
        before = (out / "atlas.gpkg").read_bytes()
        run("INSERT INTO t VALUES ('edit')")
        assert (out / "atlas.gpkg").read_bytes() == before
        if crashes:
            run.crash()
        with pytest.warns(atlas.AtlasWarning, match="kept as atlas.edited.gpkg"):
            publish(out, 2)
        assert not list(out.glob("atlas.gpkg-*"))
        assert rows(shutil.copy(out / "atlas.edited.gpkg", tmp_path)) == ["1", "edit"]
        if not crashes:
            run("INSERT INTO t VALUES ('later')")
    assert rows(out / "atlas.gpkg") == ["2"]
    assert rows(out / "atlas.edited.gpkg") == ["1", "edit", "later"][: 3 - crashes]


@posix_only
def test_a_geopackage_that_is_only_viewed_is_replaced_without_a_word(out):
    with editing(out / "atlas.gpkg") as run:
        run("SELECT * FROM t")
        assert (out / "atlas.gpkg-shm").exists()
        publish(out, 2)
        assert [path.name for path in out.glob("atlas.*")] == ["atlas.gpkg"]
    assert rows(out / "atlas.gpkg") == ["2"]


def test_a_save_in_progress_stops_the_build_and_completes(out):
    with editing(out / "atlas.gpkg") as run:
        run("PRAGMA journal_mode = DELETE; BEGIN; INSERT INTO t VALUES ('edit');")
        with pytest.raises(atlas.AtlasError, match=r"atlas\.gpkg.*close QGIS"):
            publish(out, 2)
        run("COMMIT")
    assert rows(out / "atlas.gpkg") == ["1", "edit"]


def test_the_journal_of_a_crashed_save_is_not_played_into_the_new_file(out):
    with editing(out / "atlas.gpkg") as run:
        run("PRAGMA journal_mode = DELETE; PRAGMA cache_size = 1; INSERT INTO t VALUES ('saved');")
        run("BEGIN; INSERT INTO t VALUES (zeroblob(200000));")
        run.crash()
    assert (out / "atlas.gpkg-journal").stat().st_size
    with pytest.warns(atlas.AtlasWarning, match="kept as"):
        publish(out, 2)
    assert (rows(out / "atlas.gpkg"), rows(out / "atlas.edited.gpkg")) == (["2"], ["1", "saved"])


@pytest.mark.parametrize("is_deleted", [False, True])
def test_old_overviews_and_statistics_go(out, is_deleted):
    path = out / "geotiff" / "a.tif"
    with rasterio.Env(TIFF_USE_OVR=True), rasterio.open(path, "r+") as raster:
        raster.build_overviews([2])
    Path(f"{path}.aux.xml").write_text("<PAMDataset/>")
    (out / "geotiff" / "mine.tif.ovr").write_text("mine")
    assert Path(f"{path}.ovr").exists()
    if is_deleted:
        path.unlink()
    publish(out, 2)
    with rasterio.open(path) as raster:
        assert raster.read(1, out_shape=(4, 4)).mean() == 2
    assert sorted(p.name for p in (out / "geotiff").iterdir()) == ["a.tif", "mine.tif.ovr"]


def test_caches_go_with_a_dropped_layer_and_stay_with_an_edited_one(out):
    publish(out, 1, ["geotiff/a.tif", "geotiff/b.tif"])
    for name in "ab":
        (out / "geotiff" / f"{name}.tif.aux.xml").write_text("<PAMDataset/>")
    (out / "geotiff" / "a.tif").write_text("mine")
    with pytest.warns(atlas.AtlasWarning):
        publish(out, 2, ["geotiff/a.tif"])
    assert sorted(p.name for p in (out / "geotiff").iterdir()) == [
        "a.edited.tif",
        "a.edited.tif.aux.xml",
        "a.tif",
    ]


def lock_as_windows_would(monkeypatch, name):
    """A simulation: Windows refuses to rename an open file, even to its own name."""
    rename = os.rename

    def refusing(source, target):
        if Path(source).name == name:
            raise PermissionError(13, "it is being used by another process")
        rename(source, target)

    monkeypatch.setattr(os, "rename", refusing)


def test_a_locked_file_is_found_before_the_work(out, monkeypatch):
    lock_as_windows_would(monkeypatch, "a.tif")
    with pytest.raises(atlas.AtlasError, match=r"geotiff/a\.tif.*close QGIS"), publishing(out):
        pytest.fail("the work began")


def test_a_file_locked_during_the_work_leaves_the_previous_atlas(out, monkeypatch):
    with pytest.raises(atlas.AtlasError, match="close QGIS"), publishing(out) as publication:
        write_raster(publication.path("geotiff/a.tif"), 2)
        lock_as_windows_would(monkeypatch, "atlas.gpkg")
        publication.commit({})
    assert rows(out / "atlas.gpkg") == ["1"]
