"""A list's files: the user's columns, layers and sheets stay as they were, and credits go along."""

import csv
import datetime
import io
import random
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import geopandas
import numpy as np
import openpyxl
import pandas
import pyogrio
import pytest
import shapely

import atlas
from atlas import AtlasError, AtlasWarning
from tests.readers.made_up import written

CASES = Path(__file__).parent / "cases"
QUICK = {"solar.model": "alsadi"}
FORMS = ["csv", "xlsx", "gpkg"]


def query(path, statement):
    with closing(sqlite3.connect(path)) as database, database:
        return database.execute(statement).fetchall()


def columns_of(path, layer="sites"):
    """A file's values by header, as another library reads them."""
    if path.suffix == ".csv":
        header, *rows = csv.reader(io.StringIO(path.read_text("utf-8-sig")))
    elif path.suffix == ".xlsx":
        header, *rows = openpyxl.load_workbook(path).active.values
    else:
        header = [name for _, name, *_ in query(path, f"PRAGMA table_info({layer})")]
        rows = query(path, f"SELECT * FROM {layer}")
    return dict(zip(header, map(list, zip(*rows, strict=True)), strict=True))


def as_rows(columns):
    return [list(columns), *zip(*columns.values(), strict=True)]


def shown(values):
    return ["" if pandas.isna(value) else str(value) for value in values]


def answer(file, out=None):
    return atlas.sites(file, out=out, settings=QUICK)


@pytest.fixture
def one(tmp_path):
    return written(tmp_path, ["lat,lon", "32,54"])


@pytest.fixture
def project(tmp_path):
    return Path(shutil.copy(CASES / "project.gpkg", tmp_path / "پروژه.gpkg"))


@pytest.mark.parametrize("form", FORMS)
def test_ids_come_back_as_typed(tmp_path, form):
    table = answer(CASES / "ids.csv", out := tmp_path / f"out.{form}")
    for found in (table, columns_of(out)):
        assert (shown(found["parcel"]), shown(found["id"])) == (["1.10", "1.1"], ["101", ""])


@pytest.mark.parametrize("form", FORMS)
def test_any_text_comes_back_as_typed(tmp_path, form):
    words = ["007", "12345678901234567890", "9007199254740993", "NA", "nan", "null", "1e5", "-0"]
    words += ["2024-01-02", "1403/05/06", "=1+1", "+98 21", "-", "@a", "'=b", "TRUE", "1,5", "۱۲"]
    words += ["علي كريمي", "a  b ", 'say "so"', "two\nlines", "a\u200fb", "0.1234567890123456789"]
    numbers, choose = ["1", "-7", "1.5", "2.0", "2.50", "0.00001", ""], random.Random(0).choices
    own = {f"c{n}": [word, word, ""] for n, word in enumerate(words)}
    own |= {f"n{n}": choose(numbers, k=3) for n in range(30)}
    own |= {f"m{n}": choose(words + numbers, k=3) for n in range(10)} | {"-كد  x": ["a", "b", "c"]}
    with (tmp_path / "t.csv").open("w", encoding="utf-8", newline="") as file:
        rows = as_rows({"lat": [32, 33, 34], "lon": [54] * 3} | own)
        csv.writer(file).writerows(rows)
    table = answer(tmp_path / "t.csv", out := tmp_path / f"out.{form}")
    for found in (table, columns_of(out)):
        assert {name: shown(found[name]) for name in own} == own


def test_plain_numbers_stay_numbers_and_the_screen_has_them_as_typed(tmp_path, cli):
    lines = ["lat,lon,area,price", "-33.90,18,12,0.5", "32,54.25,,7.25"]
    answer(file := written(tmp_path, lines), out := tmp_path / "out.xlsx")
    assert list(columns_of(out).values())[:4] == [[-33.9, 32], [18, 54.25], [12, None], [0.5, 7.25]]
    printed = cli("sites", file, "--set", "solar.model=alsadi")[1].splitlines()
    assert [",".join(line.split(",")[:4]) for line in printed] == lines


def test_a_workbooks_types_are_kept(tmp_path):
    noon, day = datetime.datetime(2024, 5, 6, 12, 30), datetime.datetime(2024, 1, 2)
    own = {
        "code": ["007", "101"],
        "count": [101, None],
        "share": [1.1, 0.25],
        "visited": [noon, day],
        "done": [True, None],
        "mixed": [1, "1a"],
        "text": ["=A1", " NaT"],
    }
    book = openpyxl.Workbook()
    for row in as_rows({"lat": [32, 33], "lon": [54, 54]} | own):
        book.active.append(row)
    book.active["I2"].data_type = "s"
    book.save(file := tmp_path / "in.xlsx")
    for form in FORMS:
        table = answer(file, tmp_path / f"out.{form}")
    assert columns_of(tmp_path / "out.xlsx").items() >= own.items()
    assert (table.code.tolist(), shown(table["count"])) == (["007", "101"], ["101", ""])
    layer = columns_of(tmp_path / "out.gpkg")
    assert list(map(datetime.datetime.fromisoformat, layer["visited"])) == [noon, day]
    assert (layer["count"], layer["done"], layer["mixed"]) == ([101, None], [1, None], ["1", "1a"])
    assert columns_of(tmp_path / "out.csv")["text"][0] == "'=A1"  # text must not become a formula


def test_a_layers_types_key_and_names_are_kept(tmp_path):
    file, points = tmp_path / "in.gpkg", [shapely.Point(54.1, 32), shapely.Point(54, 33)]
    geopandas.GeoDataFrame({"plot": ["x", ""]}, geometry=points, crs=4326).to_file(file, layer="a")
    fields = {
        "deed": ("INTEGER", 2**53 + 1),
        "built": ("DATE", "2024-01-02"),
        "seen": ("DATETIME", "2024-05-06T12:30:00.000Z"),
        "done": ("BOOLEAN", 1),
        "area": ("REAL", 101.0),
    }
    query(file, "DROP TABLE IF EXISTS rtree_a_geom")
    for (name,) in query(file, "SELECT name FROM sqlite_master WHERE name LIKE 'rtree_a_geom_%'"):
        query(file, f"DROP TRIGGER {name}")
    query(file, "DELETE FROM gpkg_extensions")
    for name, (kind, value) in fields.items():
        query(file, f"ALTER TABLE a ADD COLUMN {name} {kind}")
        query(file, f"UPDATE a SET {name} = {value!r} WHERE fid = 1")
    query(file, "UPDATE a SET fid = 40 WHERE fid = 2")
    table = answer(file, out := tmp_path / "out.gpkg")
    assert columns_of(out).items() >= columns_of(file, "a").items()
    kinds = {name: kind for _, name, kind, *_ in query(out, "PRAGMA table_info(sites)")}
    assert [kinds[name] for name in fields] == [kind for kind, _ in fields.values()]
    assert (table.deed[0], table.lon.tolist()) == (2**53 + 1, [54.1, 54])
    answer(file, out := tmp_path / "out.xlsx")
    assert columns_of(out)["deed"] == ["9007199254740993", None]


def test_names_that_a_geopackage_uses_itself(tmp_path):
    answer(CASES / "fid.csv", out := tmp_path / "f.gpkg")
    assert (columns_of(out)["fid"], columns_of(out)["fid_1"]) == ([1], [7])
    file = written(tmp_path, ["FID,geom,geometry,Lot,lot,lot_1,lat,lon", "a,b,c,d,e,f,32,54"])
    with pytest.warns(AtlasWarning, match="differ by more than case, so lot is lot_2"):
        table = answer(file, out)
    names = ["FID", "geom", "geometry", "Lot", "lot_2", "lot_1"]
    assert [columns_of(out)[name][0] for name in names] == list("abcdef")
    assert list(table)[3:6] == ["Lot", "lot", "lot_1"]
    assert pyogrio.read_bounds(out)[1].ravel().tolist() == [54, 32, 54, 32]


def test_the_results_keep_their_names_and_the_users_values_stay(tmp_path):
    file = written(tmp_path, ["lat,lon,Problem,tilt_01,a,a", "95,54,leak,x,1,2"])
    with pytest.warns(AtlasWarning) as raised:
        table = answer(file)
    own = {"Problem_1": "leak", "tilt_01_1": "x", "a": 1, "a_1": 2}
    assert table.iloc[0, 2:6].to_dict() == own
    assert "not on Earth" in table.problem[0] and np.isnan(table.tilt_01[0])
    told = " ".join(str(warning.message) for warning in raised)
    assert all(s in told for s in ("a is a_1", "tilt_01 is tilt_01_1", "see the column problem"))


def test_a_geopackage_keeps_its_layers_and_an_earlier_list_is_replaced(tmp_path, project, one):
    before = [columns_of(project, layer) for layer in ("parcels", "roads")]
    answer(CASES / "ids.csv", project)
    answer(one, project)
    assert sorted(pyogrio.list_layers(project)[:, 0]) == ["parcels", "roads", "sites"]
    assert [columns_of(project, layer) for layer in ("parcels", "roads")] == before
    assert columns_of(project)["lat"] == [32]
    assert sorted(path.name for path in tmp_path.iterdir()) == sorted([one.name, project.name])


@pytest.mark.parametrize("is_edited", [False, True], ids=["the user's own", "edited"])
def test_a_layer_of_our_name_stays(project, one, is_edited):
    if is_edited:
        answer(one, project)
        query(project, "ALTER TABLE sites ADD COLUMN remark TEXT")
    else:
        geopandas.read_file(project, layer="roads").to_file(project, layer="Sites")
    before = columns_of(project)
    for _ in range(2):
        with pytest.warns(AtlasWarning, match="so it stays; the list is sites_2"):
            answer(one, project)
    assert columns_of(project) == before
    assert len(pyogrio.list_layers(project)) == 4


def test_a_geopackage_that_another_program_has_open(project, one, monkeypatch):
    monkeypatch.setattr("atlas.siting.lists.point_layer._BUSY_SECONDS", 0)
    with closing(sqlite3.connect(project, isolation_level=None)) as other:
        other.execute("PRAGMA journal_mode = WAL")
        other.execute("UPDATE gpkg_contents SET description = 'in the log'")
        other.execute("BEGIN IMMEDIATE")
        with pytest.raises(AtlasError, match="another program is writing to it"):
            answer(one, project)
        other.execute("COMMIT")
        answer(one, project)
        assert other.execute("SELECT lat FROM sites").fetchall() == [(32,)]
    assert query(project, "SELECT 1 FROM gpkg_contents WHERE description = 'in the log'")
    assert query(project, "PRAGMA integrity_check") == [("ok",)]


def test_only_an_untouched_workbook_of_ours_is_replaced(tmp_path, one):
    answer(CASES / "ids.csv", out := tmp_path / "out.xlsx")
    answer(one, out)
    assert columns_of(out)["lat"] == [32]
    book = openpyxl.load_workbook(out)
    book.create_sheet("Costs")["A1"] = 5
    book.save(out)
    before = out.read_bytes()
    with pytest.raises(AtlasError, match=r"out\.xlsx: .* its sheets would be lost"):
        answer(one, out)
    assert out.read_bytes() == before


@pytest.mark.parametrize("form", ["xlsx", "gpkg"])
def test_a_list_from_an_earlier_release_is_replaced_and_a_copy_kept(tmp_path, one, form):
    former = Path(__file__).parents[1] / "release" / "c181d68" / f"answers.{form}"
    answer(one, out := Path(shutil.copy(former, tmp_path)))
    assert columns_of(out)["lat"] == [32]
    assert columns_of(tmp_path / f"answers.kept.{form}") == columns_of(former)
    answer(one, out)
    assert len(list(tmp_path.glob("answers.*"))) == 2


@pytest.mark.parametrize("form", ["xlsx", "gpkg"])
def test_a_file_of_another_kind_stays(tmp_path, one, form):
    (out := tmp_path / f"out.{form}").write_text("mine")
    with pytest.raises(AtlasError, match="nothing was changed"):
        answer(one, out)
    assert out.read_text() == "mine"


def test_credits_go_with_the_list(tmp_path, cli):
    file, alone = written(tmp_path, ["town", "Marvdasht"]), {"stations.file": ""}
    texts = [atlas.sites(file, out=tmp_path / "a.gpkg", settings=alone).attrs["credits"]]
    texts += [query(tmp_path / "a.gpkg", "SELECT description FROM gpkg_contents")[0][0]]
    atlas.sites(file, out=tmp_path / "a.xlsx", settings=alone)
    texts += [str(list(openpyxl.load_workbook(tmp_path / "a.xlsx")["Credits"].values))]
    texts += [cli("sites", file, "--no-stations")[2]]
    owed = "CC BY 4.0", "Copernicus", "GeoNames", "on behalf of the World Bank Group"
    assert [[name for name in owed if name not in text] for text in texts] == [[]] * 4
    at_station = atlas.sites(written(tmp_path, ["town", "Yazd"])).attrs["credits"]
    assert at_station == "Data: IRIMO, WMO. Made with Tilt Atlas."
    # The standard writes version 1.2 as 10200.
    assert query(tmp_path / "a.gpkg", "PRAGMA user_version") == [(10200,)]


@pytest.mark.skipif(sys.platform == "win32", reason="needs a POSIX limit on a file's size")
def test_a_full_disk_gives_a_plain_error_and_leaves_the_old_files(tmp_path, project, one):
    outs = [project, *(tmp_path / f"out.{form}" for form in FORMS)]
    for out in outs:
        answer(one, out)
    noise = random.Random(0).randbytes
    long = written(
        tmp_path, ["lat,lon,a", *(f"32,54,{noise(15_000).hex()}" for _ in range(12))], "long.csv"
    )
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    script = (
        "import resource, sys; from atlas.cli import run\n"
        "resource.setrlimit(resource.RLIMIT_FSIZE, (150_000,) * 2)\n"
        "for out in sys.argv[2:]:\n"
        "    print(run(['sites', sys.argv[1], '--out', out, '--set', 'solar.model=alsadi']))"
    )
    outs.append(tmp_path / "new.gpkg")
    result = subprocess.run(
        [sys.executable, "-B", "-c", script, long, *outs], capture_output=True, encoding="utf-8"
    )
    assert result.stdout.split() == ["2"] * 5
    assert "Traceback" not in result.stderr and "Exception" not in result.stderr
    assert all(f"error: {out}: cannot be written" in result.stderr for out in outs)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
