"""Bytes to text: Unicode in its usual forms, and the Windows code pages."""

import codecs
import re
import zipfile
from pathlib import Path, PurePosixPath

from atlas.errors import AtlasError, how_to_set, note

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
]
# Other code pages are known by words that their tables have.
_TELLING = {
    "cp1251": "(?i)широта|станци|январ|месяц|дата|радиаци",
    "cp1250": "(?i)styczeń|szerokość|miesiąc|\\bpaź|słoneczn",
    "cp1254": "Şub|ŞUB|şubat|Ağu|AĞU|İstasyon|İSTASYON|[Gg]üneş|GÜNEŞ|\\b[Yy]ıl\\b|[Rr]akım",
}


def read_text(path: Path, encoding: str | None = None) -> str:
    return decoded(path.read_bytes(), path, encoding)


def decoded(data: bytes, path: Path, encoding: str | None = None) -> str:
    """The text of the file ``path``. A byte-order mark overrules ``encoding``."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), encoding)
    encoding = encoding or _detect(data, path)
    try:
        text = data.decode(encoding)
    except LookupError:
        raise AtlasError(f"{path}: there is no encoding called {encoding!r}") from None
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise AtlasError(
            f"{path}, line {line}: not {encoding} text. Save it as UTF-8, or name its encoding "
            f"with {how_to_set('encoding', 'cp1256')}"
        ) from None
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if "\x00" in text:
        raise AtlasError(f"{path}: not a text file, a workbook or a point layer")
    return text


def shapefiles_in(path: Path) -> list[str]:
    """GDAL's path of each shapefile in a zip, in whatever folder; none for any other file."""
    if path.suffix.lower() != ".zip" or not zipfile.is_zipfile(path):
        return []
    with zipfile.ZipFile(path) as archive:
        members = map(PurePosixPath, archive.namelist())
    shapes = (m for m in members if m.suffix.lower() == ".shp" and not m.name.startswith("."))
    return [f"{_inside(path)}{member}" for member in shapes]


def _inside(path: Path) -> str:
    return f"/vsizip/{path.resolve().as_posix()}/"


def shapefile_options(path: Path, source: str | None = None) -> dict[str, str]:
    """For GDAL, which takes a shapefile's text as Latin-1 unless the files say otherwise.

    For a zip, ``source`` is one of :func:`shapefiles_in`; by default the first.
    """
    data = _undeclared_table(path, source)
    if data[29:30] not in (b"\x00", b"\x57"):  # its own mark of a code page, other than "ANSI"
        return {}
    records = data[int.from_bytes(data[8:10], "little") :]
    return {"encoding": _detect(records.replace(b"\x00", b" "), path)}


def _undeclared_table(path: Path, source: str | None) -> bytes:
    """A shapefile's .dbf, unless it has a .cpg."""
    if path.suffix.lower() == ".shp":
        parts = {p.suffix.lower(): p for p in path.parent.iterdir() if p.stem == path.stem}
        return parts[".dbf"].read_bytes() if ".dbf" in parts and ".cpg" not in parts else b""
    if not (shapes := shapefiles_in(path)):
        return b""
    stem = (source or shapes[0]).removeprefix(_inside(path))[:-4]
    with zipfile.ZipFile(path) as archive:
        names = {name[-4:].lower(): name for name in archive.namelist() if name[:-4] == stem}
        return archive.read(names[".dbf"]) if ".dbf" in names and ".cpg" not in names else b""


def _detect(data: bytes, path: Path) -> str:
    start = data[:4096]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 8:
        return "utf-16-le" if odd > even else "utf-16-be"
    if b"\x00" in data.rstrip(b"\x00"):  # no text at all, which the caller will say
        return "latin-1"
    lenient = data.decode("utf-8", "ignore")
    lost = len(data) - len(lenient.encode())
    # Valid multi-byte characters hardly arise by chance: this is UTF-8, even if damaged.
    if not lost or len(lenient.encode()) - len(lenient) > lost:
        return "utf-8"
    # Persian words consist of high bytes alone; Western accents stand among ASCII letters.
    persian = re.search(rb"(?<![A-Za-z\x80-\xff])[\x81-\x9f\xc0-\xff]{2,}(?![A-Za-z])", data)
    telling = (
        name for name, words in _TELLING.items() if re.search(words, data.decode(name, "ignore"))
    )
    encoding = next(telling, "cp1256" if persian else "cp1252")
    note(f"{path}: not UTF-8; read as Windows-{encoding[2:]}")
    return encoding
