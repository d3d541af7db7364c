"""Bytes to text: Unicode in its usual forms, and the Windows Arabic and Western code pages."""

import codecs
import re
from pathlib import Path

from atlas.errors import AtlasError, how_to_set, note

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
]


def read_text(path: Path, encoding: str | None = None) -> str:
    data = path.read_bytes()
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
        raise AtlasError(f"{path}: not a text file, an .xlsx workbook or a point layer")
    return text


def shapefile_options(path: Path) -> dict[str, str]:
    """For GDAL, which takes a shapefile's text as Latin-1 unless the files say otherwise."""
    table = path.with_suffix(".dbf")
    if path.suffix.lower() != ".shp" or path.with_suffix(".cpg").exists() or not table.is_file():
        return {}
    data = table.read_bytes()
    if data[29:30] not in (b"\x00", b"\x57"):  # its own mark of a code page, other than "ANSI"
        return {}
    records = data[int.from_bytes(data[8:10], "little") :]
    return {"encoding": _detect(records.replace(b"\x00", b" "), table)}


def _detect(data: bytes, path: Path) -> str:
    start = data[:4096]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 8:
        return "utf-16-le" if odd > even else "utf-16-be"
    lenient = data.decode("utf-8", "ignore")
    lost = len(data) - len(lenient.encode())
    # Valid multi-byte characters hardly arise by chance: this is UTF-8, even if damaged.
    if not lost or len(lenient.encode()) - len(lenient) > lost:
        return "utf-8"
    # Persian words consist of high bytes alone; Western accents stand among ASCII letters.
    persian = re.search(rb"(?<![A-Za-z\x80-\xff])[\x81-\x9f\xc0-\xff]{2,}(?![A-Za-z])", data)
    encoding = "cp1256" if persian else "cp1252"
    note(f"{path}: not UTF-8; read as Windows-{encoding[2:]}")
    return encoding
