"""Any supported file as rows of text cells, each row with its number in the file."""

import csv
import datetime
import io
import warnings
import zipfile
from dataclasses import dataclass
from pathlib import Path

from atlas.decoding import shapefile_options
from atlas.errors import AtlasError, suggestion
from atlas.limits import check_size
from atlas.readers.parsing.cells import Exact
from atlas.readers.parsing.headers import header_score
from atlas.strings import tidy, unguarded

HEADER_SEARCH_ROWS = 100
SheetRow = tuple[int, list[str]]


@dataclass
class Sheet:
    """``source`` is the kind of data, where the format itself tells."""

    label: str
    rows: list[SheetRow]
    source: str = ""
    row_word: str = "row"


def text_sheet(label: str, text: str, delimiter: str = "") -> Sheet:
    """Unless given, the delimiter is the one under which an early line looks most like a header."""
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    return Sheet(label, _split(label, text, delimiter or _likeliest_delimiter(label, text)))


def _likeliest_delimiter(label: str, text: str) -> str:
    early = text.split("\n", HEADER_SEARCH_ROWS)[:HEADER_SEARCH_ROWS]

    def likeness(delimiter: str) -> tuple[int, int]:
        lines = [_split(label, line[:20_000], delimiter) for line in early]
        rows = [cells for line in lines for _, cells in line]
        return max(map(header_score, rows), default=0), sum(map(len, rows))

    delimiter = max(",;\t|،؛", key=likeness)
    # PVGIS pads its columns with runs of tabs, and some tables have only spaces.
    padded = delimiter == "\t" and "h(h)_m" in "".join(early).lower()
    if padded or (likeness(delimiter)[0] < 2 and likeness(" ")[0] >= 4):
        return " "
    return delimiter


def _split(label: str, text: str, delimiter: str) -> list[SheetRow]:
    if delimiter == " ":
        text = "\n".join(" ".join(line.split()) for line in text.split("\n"))
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows: list[SheetRow] = []
    number = 1
    try:
        for cells in reader:
            if reader.line_num > number and any(
                "\n" in cell and cell.count(delimiter) > 3 for cell in cells
            ):
                raise csv.Error
            rows.append((number, [unguarded(tidy(cell)) for cell in cells]))
            number = reader.line_num + 1
    except csv.Error:
        raise AtlasError(
            f"{label}, row {number}: a quotation mark opens a cell that does not end"
        ) from None
    return [row for row in rows if any(row[1])]


def cell_text(value: object) -> str:
    """A typed value as a cell; numbers are marked so that no locale is guessed for them."""
    if value is None or str(value) in ("nan", "NaT", "<NA>"):
        return ""
    if isinstance(value, datetime.date):
        return value.strftime("%Y-%m-%d")
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Exact(int(value) if float(value).is_integer() else value)
    return unguarded(tidy(str(value)))


def _chosen(path: Path, names: list[str], wanted: str | None) -> list[str]:
    if wanted is not None and wanted not in names:
        raise AtlasError(f"{path}: no sheet or layer {wanted!r}.{suggestion(wanted, names)}")
    return names if wanted is None else [wanted]


def workbook_sheets(path: Path, wanted: str | None) -> list[Sheet]:
    import openpyxl

    try:
        with zipfile.ZipFile(path) as archive:
            check_size(path, sum(member.file_size for member in archive.infolist()))
        with path.open("rb") as stream, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            book = openpyxl.load_workbook(stream, read_only=True, data_only=True)
            visible = [s.title for s in book.worksheets if wanted or s.sheet_state == "visible"]
            sheets = []
            for name in _chosen(path, visible, wanted):
                book[name].reset_dimensions()  # some programs store a wrong extent
                cells = ([cell_text(value) for value in row] for row in book[name].values)
                rows = [row for row in enumerate(cells, 1) if any(row[1])]
                sheets.append(Sheet(f"{path}, sheet {name!r}", rows))
            return sheets
    except AtlasError:
        raise
    except Exception as error:  # openpyxl has no error type of its own for a damaged file
        raise AtlasError(f"{path}: not a readable .xlsx workbook ({error})") from None


def point_sheets(path: Path, wanted: str | None) -> list[Sheet]:
    import geopandas
    from pyogrio.errors import DataLayerError, DataSourceError

    try:
        names = _chosen(path, list(geopandas.list_layers(path)["name"]), wanted)
        layers = {
            name: geopandas.read_file(path, layer=name, **shapefile_options(path)) for name in names
        }
    except (DataSourceError, DataLayerError) as error:
        raise AtlasError(f"{path}: not a readable point layer ({error})") from None
    sheets = []
    for name, layer in layers.items():
        if "geometry" not in layer or not layer.geom_type.isin(["Point", "MultiPoint"]).any():
            continue
        if layer.crs is None:
            raise AtlasError(f"{path}: the layer has no CRS; a shapefile needs its .prj file")
        header = [str(column) for column in layer.columns if column != "geometry"]
        rows: list[SheetRow] = [(0, ["geometry lat", "geometry lon", *_untruncated(header)])]
        features = zip(
            layer.to_crs(4326).geometry, layer[header].astype(object).values, strict=True
        )
        for number, (shape, values) in enumerate(features, 1):
            parts = getattr(shape, "geoms", [shape])
            is_point = len(parts) == 1 and getattr(parts[0], "geom_type", "") == "Point"
            place = [parts[0].y, parts[0].x] if is_point and not shape.is_empty else [None, None]
            rows.append((number, [cell_text(value) for value in [*place, *values]]))
        sheets.append(Sheet(f"{path}, layer {name!r}", rows, row_word="feature"))
    if not sheets:
        raise AtlasError(f"{path}: holds no point layer, so it is no station table")
    return sheets


def _untruncated(header: list[str]) -> list[str]:
    """Restore month names that a shapefile cut at ten letters: ghi_kwh_ja … ghi_kwh_de."""
    header = list(header)
    for first, name in enumerate(header[:-11]):
        stem, _, end = name.lower().rpartition("_")
        if end in ("j", "ja") and header[first + 11].lower() == f"{stem}_{'de'[: len(end)]}":
            header[first : first + 12] = [f"{stem}_{month}" for month in range(1, 13)]
    return header
