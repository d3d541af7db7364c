"""Finds the header among a sheet's first rows, and the data rows under it."""

import re
from collections import Counter
from collections.abc import Callable

from atlas.errors import note
from atlas.readers.parsing.cells import is_missing, is_number
from atlas.readers.parsing.dates import is_written_date
from atlas.readers.parsing.headers import classify, header_score
from atlas.readers.parsing.month_names import SERIAL_NAMES, month_of
from atlas.readers.parsing.sheets import HEADER_SEARCH_ROWS, Sheet, SheetRow
from atlas.readers.units import split_unit
from atlas.solar.periods import MONTH_NAMES
from atlas.strings import latin_digits, name_key

TIME_ROLES = {"date", "year", "month", "doy"}
_FIRST_COLUMNS = TIME_ROLES | {"name", "name_fa", "station", "station_id", "parameter"}
_TOTALS = {"total", "totals", "sum", "mean", "average", "میانگین", "مجموع"}
_BARE_UNIT = re.compile(r"[(\[].*[)\]]|m|°.?|deg(rees)? ?[cf]?|avg|smp|tot|متر|درجه", re.I)
_NOTE_START = re.compile(r"[^\W\d][^\s,]*( [^\W\d]+)?:(\s|$)|[*†‡©¹²³]+\s*\w|[(\[]?\d\d?[)\]]\s*\w")


def with_month_names(cells: list[str]) -> list[str]:
    """The cells, with months' names for a run like J F M … or I II III …."""
    lowered = [cell.lower().rstrip(".") for cell in cells]
    for first in range(len(cells) - 11):
        if lowered[first : first + 12] in SERIAL_NAMES:
            return [*cells[:first], *MONTH_NAMES["gregorian"], *cells[first + 12 :]]
    return cells


def header_index(rows: list[SheetRow], renamed: Callable[[str], str] = str) -> int | None:
    """A row over data that names times and values beats one, like a site block, that names more."""

    def merit(index: int) -> tuple[int, int]:
        cells = [renamed(cell) for cell in with_month_names(rows[index][1]) if cell]
        score = header_score(cells)
        if not score:
            return -1, 0
        columns = [classify(cell) for cell in cells if not is_number(cell)]
        is_wide = score >= 12 or sum(bool(column.month) for column in columns) >= 6
        has_time = is_wide or any(column.role in TIME_ROLES for column in columns)
        has_values = is_wide or any(column.role == "value" for column in columns)
        data = _data_under(rows, index)
        if score == 1:
            is_named = any(column.role in _FIRST_COLUMNS for column in columns)
            is_over_dates = has_values and any(map(is_written_date, data))
            if not (data and any(rows[index][1][1:]) and (is_named or is_over_dates)):
                return -1, 0
        is_labels = sum(cell.endswith(":") for cell in cells) >= len(cells) / 2
        return 0 if is_labels else has_time + has_values + 2 * bool(data), score

    merits = list(map(merit, range(min(len(rows), HEADER_SEARCH_ROWS))))
    return merits.index(max(merits)) if merits and max(merits)[0] >= 0 else None


def _data_under(rows: list[SheetRow], index: int) -> list[str]:
    """The first data row that follows closely, if only units, comments or blanks come between."""
    for _, row in rows[index + 1 : index + 5]:
        cells = [cell for cell in row if not is_missing(cell)]
        figures = sum(is_number(cell) or is_written_date(cell) for cell in cells)
        if figures and len(cells) - figures < max(8, 2 * figures):
            return cells
        if len(cells) > 1 and not _is_units_row(cells):
            break
    return []


def whole_header(rows: list[SheetRow], at: int, renamed: Callable[[str], str]) -> list[str]:
    """The header, with what the row above adds where a header has two rows."""
    header, above = with_month_names(list(rows[at][1])), rows[at - 1][1] if at else []
    header += [""] * (len(above) - len(header))
    counts = Counter(header)
    is_grouped = sum(map(bool, above)) > 1
    # Some loggers break every header over two rows.
    has_twins = any(count > 1 for cell, count in counts.items() if cell)
    is_broken = has_twins and sum(map(bool, above)) > len(header) / 2
    group = ""
    for index, upper in enumerate(above + [""] * (len(header) - len(above))):
        group = upper or group
        if not header[index] and classify(renamed(upper)).role not in ("", "value", "weather"):
            header[index] = upper  # merged down from the upper row
        elif is_broken and upper:
            header[index] = f"{upper} {header[index]}".strip()
        elif is_grouped and header[index] and counts[header[index]] > 1:
            header[index] = f"{group} {header[index]}".strip()  # the upper row tells twins apart
    while not header[-1]:
        header.pop()
    return [header[0].lstrip("# ") or header[0], *header[1:]]


def split_body(
    sheet: Sheet, at: int, header: list[str], problems: list[str]
) -> tuple[list[str], list[SheetRow], list[SheetRow]]:
    """The units under the header, the data rows, each as wide as the header, and the footnotes."""
    width, rows = len(header), sheet.rows[at + 1 :]
    units = [""] * width
    while rows and _is_units_row(rows[0][1]):
        below = rows.pop(0)[1] + [""] * width
        units = [known or cell for known, cell in zip(units, below, strict=False)]
    end = len(rows)
    while end > 1 and _is_footnote(rows[end - 1][1], rows[0][1]):
        end -= 1
    notes = rows[end:]
    while end > 1 and name_key(next(filter(None, rows[end - 1][1]))) in _TOTALS:
        end -= 1
        note(f"{sheet.label}, {sheet.row_word} {rows[end][0]}: sums up the others, so is not read")
    body, repeated = [], sheet.rows[at][1]
    for number, cells in rows[:end]:
        is_comment = cells[0].startswith("#") and not any(cells[2:])
        if is_comment or cells == repeated or all(map(is_missing, cells)):
            continue
        if len(cells) == width:
            body.append((number, cells))
        elif any(cells[width:]):
            problems.append(
                f"{sheet.label}, {sheet.row_word} {number}: {len(cells)} cells under {width} "
                "headers; a name or a decimal number with a comma in it needs quotation marks"
            )
        else:
            body.append((number, (cells + [""] * width)[:width]))
    return units, body, notes


def _is_units_row(cells: list[str]) -> bool:
    """It has no number, and something that only a unit would be."""
    numbers = (c for c in cells if re.match(r"[+-]?\.?\d", latin_digits(c)))
    if any(split_unit(cell)[0].scale == 1 for cell in numbers):
        return False
    return any(split_unit(cell)[0].base or _BARE_UNIT.fullmatch(cell) for cell in cells)


def _is_footnote(cells: list[str], first: list[str]) -> bool:
    """Whether a row at the end is words about the table, and unlike its ``first`` data row."""
    filled = [cell for cell in cells if cell]
    if _NOTE_START.match(filled[0]) and not _NOTE_START.match(next(filter(None, first))):
        return sum(map(is_number, filled[1:])) < 3
    shapes = [[is_number(cell) for cell in row if cell] for row in (cells, first)]
    if shapes[0] == shapes[1] and len(filled[0].split()) < 5:
        return False
    words = [w for w in re.findall(r"[^\W\d]{2,}", " ".join(filled)) if not month_of(w)]
    values = [cell for cell in filled[1:] if is_number(cell) and not re.fullmatch(r"\d{4}", cell)]
    is_remark = len(filled) == 1 and bool(re.search(r"[^\W\d].* .*[\d.]|[()]", filled[0]))
    return not values and (len(words) > 2 or (is_remark and not is_written_date(filled[0])))
