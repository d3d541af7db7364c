"""Finds a sheet's header, the meaning of each column, and what the title rows add."""

import re
from dataclasses import dataclass

from atlas.config.read_options import ReadOptions
from atlas.errors import AtlasError, some_of, suggestion
from atlas.readers.parsing.cells import Exact, is_missing
from atlas.readers.parsing.dates import month_of
from atlas.readers.parsing.headers import ROLES, Column, classify, header_score
from atlas.readers.parsing.sheets import HEADER_SEARCH_ROWS, Sheet, SheetRow
from atlas.readers.units import ENERGY_UNITS, TIME_UNITS, Unit, split_unit
from atlas.strings import latin_digits, name_key

_NUMBER = r"(-?\d+(?:[.,]\d+)?)"
_BARE_UNIT = re.compile(r"[(\[].*[)\]]|m|°|deg(rees)?|متر|درجه", re.I)
_OTHER_LIGHT = re.compile(r"\b(direct|dni|beam|diffuse|tilted|inclined|net|مستقیم|پراکنده|شیب)")
_TITLE_FACTS = {
    "lat": rf"\blatitude(?: \(decimal degrees\))?:?\s+{_NUMBER}(?:\s|$)",
    "lon": rf"\blongitude(?: \(decimal degrees\))?:?\s+{_NUMBER}(?:\s|$)",
    "elevation": rf"\belevation from merra.*= {_NUMBER} meters",
}


class NoHeaderError(AtlasError):
    """The sheet is no table of stations; another sheet of its workbook may be."""


@dataclass
class Layout:
    """``roles`` and ``values`` are by column index; ``facts`` are cells that the title gives."""

    label: str
    header: list[str]
    body: list[SheetRow]
    roles: dict[str, int]
    values: dict[int, Column]
    unknown: list[int]
    title: list[str]
    facts: dict[str, str]
    source: str
    is_wmo: bool

    @property
    def is_wide(self) -> bool:
        return any(column.month for column in self.values.values())

    @property
    def is_dated(self) -> bool:
        return "date" in self.roles or "year" in self.roles

    @property
    def is_strict(self) -> bool:
        """Whether this is a finished table, not records."""
        return not (self.is_dated or self.source or self.is_wmo or {"day", "doy"} & set(self.roles))

    def header_of(self, role: str) -> str:
        return self.header[self.roles[role]] if role in self.roles else role

    def column(self, role: str) -> list[str]:
        return [self.cell(cells, role) for _, cells in self.body]

    def cell(self, cells: list[str], role: str) -> str:
        return cells[self.roles[role]] if role in self.roles else self.facts.get(role, "")

    def unit_in_title(self, name: str) -> Unit:
        """From the line that describes ``name``, as NASA POWER has, else the title's only unit."""
        own = [line for line in self.title if line.lower().startswith(name.lower() + " ")]
        units = {split_unit(line)[0] for line in own or self.title}
        named = [unit for unit in units if unit.base in ENERGY_UNITS + TIME_UNITS]
        return named[0] if len(named) == 1 else Unit()


def find_layout(sheet: Sheet, options: ReadOptions, problems: list[str]) -> Layout:
    mapping = {name_key(header): meaning for meaning, header in options.columns.items()}
    for meaning in options.columns:
        if not classify(meaning).role:
            known = [*ROLES, "ghi", "dhi", "sunshine", "clearness", "jan"]
            raise AtlasError(
                f"column mapping: {meaning!r} is none of {', '.join(known)} … dec."
                + suggestion(meaning, known)
            )

    def score(row: SheetRow) -> int:
        return header_score([_mapped(cell, mapping) or cell for cell in row[1]])

    early = sheet.rows[:HEADER_SEARCH_ROWS]
    if max(map(score, early), default=0) < 2:
        raise NoHeaderError(
            f"{sheet.label}: no header row found. A station table has name, lat, lon and "
            "ghi_mj_jan … ghi_mj_dec; for other headers see --column (stations.columns)"
        )
    at = early.index(max(early, key=score))
    header_row, header = early[at][0], list(early[at][1])
    # In a header of two rows, name and coordinates are often merged down from the upper one.
    for index, above in enumerate(early[at - 1][1] if at else []):
        header += [""] * (index + 1 - len(header))
        if not header[index] and _meaning(above, mapping).role not in ("", "value"):
            header[index] = above
    while not header[-1]:
        header.pop()
    title = [" ".join(filter(None, cells)) for _, cells in early[:at]]
    body = _body(sheet, at, header, problems)

    columns = [_meaning(text, mapping) for text in header]
    if body and _is_units_row(body[0][1]):
        units = body.pop(0)[1]
        columns = [
            c._replace(unit=c.unit.filled_from(split_unit(u)[0]))
            for c, u in zip(columns, units, strict=True)
        ]
    roles, values = _assign(columns, header, f"{sheet.label}, {sheet.row_word} {header_row}")
    used = {*roles.values(), *values}
    unknown = [
        i
        for i, text in enumerate(header)
        if text and i not in used and columns[i].role in ("", "name")
    ]

    about = latin_digits(" ".join(title)).lower()
    facts: dict[str, str] = {
        role: found[1]
        for role, pattern in _TITLE_FACTS.items()
        if (found := re.search(pattern, about))
    }
    for role, value in (("lat", options.lat), ("lon", options.lon)):
        if value is not None:
            facts[role] = Exact(value)
    is_unnamed = values and not any(column.quantity for column in values.values())
    if (
        is_unnamed
        and "parameter" not in roles
        and not options.unit
        and (other := _OTHER_LIGHT.search(about))
    ):
        raise AtlasError(
            f"{sheet.label}: the title says {other[0]!r}, but global horizontal irradiation is "
            "needed. If the values are that, name their unit with --unit (stations.unit)"
        )
    keys = set(map(name_key, header))
    is_satellite = "nasa/power" in about or "hhm" in keys
    source = sheet.source or ("satellite" if is_satellite else "")
    is_wmo = {"elem", "rgn"} <= keys
    return Layout(sheet.label, header, body, roles, values, unknown, title, facts, source, is_wmo)


def _mapped(header: str, mapping: dict[str, str]) -> str:
    """The user's meaning for a header. One mapping serves "Rad Jan" to "Rad Dec"."""
    if not mapping or name_key(header) in mapping:
        return mapping.get(name_key(header), "")
    words = re.findall(r"[^\W_]+", header)
    for month in (word for word in words if month_of(word) or word.isdecimal()):
        if meaning := mapping.get(name_key("".join(w for w in words if w is not month))):
            return f"{meaning} {month}"
    return ""


def _meaning(header: str, mapping: dict[str, str]) -> Column:
    if not (meaning := _mapped(header, mapping)):
        return classify(header)
    column = classify(meaning)
    return column._replace(rank=-1, unit=column.unit.filled_from(split_unit(header)[0]))


def _body(sheet: Sheet, at: int, header: list[str], problems: list[str]) -> list[SheetRow]:
    """The data rows, as wide as the header, without comments, repeated headers or footnotes."""
    width = len(header)
    rows = sheet.rows[at + 1 :]

    def is_footnote(cells: list[str]) -> bool:
        text = " ".join(filter(None, cells))
        is_sentence = not any(cells[2:]) and len(text.split()) > 2 and not text[0].isdigit()
        return is_sentence or bool(re.match(r"[^\d\s,]+:\s|PVGIS \(c\)", text))

    while rows and is_footnote(rows[-1][1]):
        rows.pop()
    body = []
    for number, cells in rows:
        is_comment = cells[0].startswith("#") and not any(cells[2:])
        if is_comment or cells[:width] == header or all(map(is_missing, cells)):
            continue
        if any(cells[width:]):
            problems.append(
                f"{sheet.label}, {sheet.row_word} {number}: {len(cells)} cells under {width} "
                "headers; a name or a decimal number with a comma in it needs quotation marks"
            )
        else:
            body.append((number, (cells + [""] * width)[:width]))
    return body


def _is_units_row(cells: list[str]) -> bool:
    """It has no number, and something that only a unit would be."""
    has_number = any(re.match(r"[+-]?\.?\d", latin_digits(cell)) for cell in cells)
    return not has_number and any(split_unit(c)[0].base or _BARE_UNIT.fullmatch(c) for c in cells)


def _assign(
    columns: list[Column], header: list[str], place: str
) -> tuple[dict[str, int], dict[int, Column]]:
    values = {i: column for i, column in enumerate(columns) if column.role == "value"}
    # Beside a full set of month columns, a lone value column is their yearly mean or the like.
    if sum(bool(column.month) for column in values.values()) >= 6:
        values = {i: column for i, column in values.items() if column.month}
    else:
        values = {i: c for i, c in values.items() if not c.month} or values
    if any(column.quantity for column in values.values()):
        mapped = any(column.rank < 0 and not column.quantity for column in values.values())
        values = {i: c for i, c in values.items() if c.quantity or c.unit.base or mapped}

    claims: dict[tuple[str, str, int], list[int]] = {}
    for i, column in enumerate(columns):
        if i in values or column.role not in ("", "value"):
            of = column.quantity or ("hours" if column.unit.base in TIME_UNITS else "")
            claims.setdefault((column.role, of, column.month), []).append(i)
    roles, twins = {}, []
    for (role, _, _), indices in claims.items():
        first, *others = sorted(indices, key=lambda i: columns[i].rank)
        if others and columns[others[0]].rank == columns[first].rank:
            twins.append(f"{header[first]!r} and {header[others[0]]!r}")
        for other in others:
            values.pop(other, None)
        roles[role] = first
    if twins:
        raise AtlasError(
            f"{place}: columns {some_of(twins, 2)} mean the same; remove one, or choose with "
            "--column (stations.columns)"
        )
    roles.pop("value", None)
    return roles, values
