"""The provinces in figures, from the rows of their CSV table: over the year, and month by month."""

from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from atlas.maps.page.canvas import SMALL, SOFT_INK, Page
from atlas.maps.page.fonts import text_width, wrap
from atlas.maps.report.text_pages import HELD, NO_VALUE, WIDTH, Cell, Flow, is_empty, month_numbers
from atlas.results.quantities import TILTS, main_tilt
from atlas.solar.geometry import POLAR_LATITUDE
from atlas.solar.method import limits_reached
from atlas.solar.periods import MONTH_KEYS
from atlas.strings import Record
from atlas.text.captions import Attributes, Captions
from atlas.text.findings import digits_for
from atlas.text.provenance import marked

# The layers of the yearly table, if they were built, and whether each gets a column for its range.
_YEARLY = {
    "ghi_annual": False,
    "irradiation_annual": True,
    "irradiation_monthly_adjusted": False,
    "shading_loss_annual": False,
    "pv_annual": False,
}
_SIZE, _PITCH = 8, 0.52
_PADDING, _LEAST_GAP, _MOST_GAP, _USUAL_NAME_WIDTH = 0.1, 0.25, 1.5, 4.5  # cm


class _Column(NamedTuple):
    """``held`` are the limits at which some of its tilts are held."""

    header: str
    cells: list[str]
    held: frozenset[float] = frozenset()


def province_tables(
    captions: Captions, provinces: Sequence[Record], tabled: Sequence[str]
) -> Iterator[tuple[str, list[Page]]]:
    """Each table's title and pages. A region that is not divided has none.

    The months are those of the tilt or, if that was not built, of the first of ``tabled`` that was.
    """
    if len(provinces) < 2:
        return
    say, layers = captions.say, captions.about["layers"]
    rows = sorted(provinces, key=lambda row: say.alphabetical(_name(captions, row)))
    tilt = main_tilt(layers)
    yearly = {f"{tilt}_annual": True} | _YEARLY
    if built := {name: has_range for name, has_range in yearly.items() if name in layers}:
        yield _yearly_table(captions, rows, built)
    for series in (tilt, *tabled):
        if any(f"{series}_{month}" in layers for month in MONTH_KEYS):
            yield _monthly_table(captions, rows, series)
            break


def _yearly_table(
    captions: Captions, rows: Sequence[Record], built: dict[str, bool]
) -> tuple[str, list[Page]]:
    say, notes = captions.say, []
    areas = (row["area_km2"] for row in rows)
    columns = [
        _Column(say("provinces.area"), [say.grouped(a) if a >= 1 else say.number(a) for a in areas])
    ]
    for name, has_range in built.items():
        layer = captions.about["layers"][name]
        header, digits = say.entry("provinces.headers")[name], _digits(captions, [layer])
        columns.append(_means(captions, rows, name, header, digits))
        if has_range:
            ranges = [_range(captions, row, name, digits) for row in rows]
            columns.append(_Column(say("provinces.range"), ranges))
        if layer["quantity"] in TILTS:
            notes.append(f"{captions.scale_label(layer)}. {say('provinces.best_fixed')}")
        else:
            meaning = say.entry("provinces.meanings")[name]
            notes.append(f"{header} ({captions.unit(layer)}): {meaning}.")
    title = marked(say, captions.about, say(f"provinces.{_parts(captions)}_yearly"))
    return title, _laid_out(captions, title, rows, columns, [say("provinces.ranges"), *notes]).pages


def _monthly_table(
    captions: Captions, rows: Sequence[Record], series: str
) -> tuple[str, list[Page]]:
    say, layers = captions.say, captions.about["layers"]
    headers = {
        f"{series}_{key}": say.month_mark(int(key), captions.calendar, 3) for key in MONTH_KEYS
    }
    headers[f"{series}_annual"] = say("report.year")
    built = [name for name in headers if name in layers]
    about, digits = layers[built[0]], _digits(captions, [layers[name] for name in built])
    columns = [_means(captions, rows, name, headers[name], digits) for name in built]
    what = say.run_on(captions.title(about), captions.plane(about))
    title = say(f"provinces.{_parts(captions)}_monthly", what=what, unit=captions.unit(about))
    notes = [f"{captions.scale_label(about)}."] if about["quantity"] in TILTS else []
    flow = _laid_out(captions, title, rows, columns, notes)
    month_numbers(flow, captions)
    return title, flow.pages


def _parts(captions: Captions) -> str:
    return "countries" if captions.about["region"].get("is_of_countries") else "provinces"


def _name(captions: Captions, row: Record) -> str:
    return captions.say.name(row["name"], row["name_fa"])


def _digits(captions: Captions, layers: Sequence[Attributes]) -> int:
    ends = (abs(layer.get(end) or 0) for layer in layers for end in ("minimum", "maximum"))
    return 0 if captions.sign(layers[0]) else digits_for(captions.factor(layers[0]) * max(ends))


def _figure(captions: Captions, row: Record, layer: str, statistic: str, digits: int) -> str:
    value, factor = row[f"{layer}_{statistic}"], captions.factor(captions.about["layers"][layer])
    return NO_VALUE if is_empty(value) else captions.say.number(factor * value, digits)


def _range(captions: Captions, row: Record, layer: str, digits: int) -> str:
    low, high = (_figure(captions, row, layer, end, digits) for end in ("min", "max"))
    return low if low == high else captions.say("legend.range", low=low, high=high)


def _means(
    captions: Captions, rows: Sequence[Record], layer: str, header: str, digits: int
) -> _Column:
    held = [_limits_in(captions, row, layer) for row in rows]
    cells = [
        _figure(captions, row, layer, "mean", digits) + (HELD if limits else "")
        for row, limits in zip(rows, held, strict=True)
    ]
    return _Column(header, cells, frozenset().union(*held))


def _limits_in(captions: Captions, row: Record, layer: str) -> list[float]:
    """Those at which some cells are held. A tilt toward the south is judged by its twin."""
    about = captions.about["layers"][layer]
    if not (limits := captions.limits_of(about)):
        return []
    twin = f"tilt_{about['period']}"
    judged = twin if f"{twin}_min" in row else layer
    return list(limits_reached(row[f"{judged}_min"], row[f"{judged}_max"], *limits).values())


def _laid_out(
    captions: Captions,
    title: str,
    rows: Sequence[Record],
    columns: Sequence[_Column],
    notes: Sequence[str],
) -> Flow:
    """Each column is as wide as its figures. Names take the rest, on as many lines as they need."""
    say, flow = captions.say, Flow(captions.say)
    widths = [
        max(text_width(column.header, _SIZE, True), *(text_width(c, _SIZE) for c in column.cells))
        for column in columns
    ]
    room = WIDTH - 2 * _PADDING - sum(widths)
    gap = min(max((room - _USUAL_NAME_WIDTH) / len(columns), _LEAST_GAP), _MOST_GAP)
    name_width = room - gap * len(columns)
    ends = [_PADDING + name_width + end for end in accumulate(width + gap for width in widths)]
    header: list[Cell] = [
        say(f"provinces.{_parts(captions)}_header"),
        *(column.header for column in columns),
    ]
    body: list[list[Cell]] = [
        [wrap(_name(captions, row), name_width, _SIZE), *(column.cells[i] for column in columns)]
        for i, row in enumerate(rows)
    ]
    flow.heading(title, 12)
    flow.table([header, *body], ends, _SIZE, _PITCH)
    notes = [say("provinces.means"), *notes, *_caveats(captions, columns)]
    flow.text(" ".join(notes), SMALL + 0.5, colour=SOFT_INK)
    return flow


def _caveats(captions: Captions, columns: Sequence[_Column]) -> Iterator[str]:
    say, (_, south, _, north) = captions.say, captions.about["region"]["bounds"]
    for limit in sorted(set().union(*(column.held for column in columns))):
        yield f"{HELD} {say('provinces.held', limit=limit)}"
    if max(-south, north) > POLAR_LATITUDE:
        yield say("provinces.polar")
    if any(NO_VALUE in column.cells for column in columns):
        yield f"{NO_VALUE} {say('provinces.no_value')}"
    yield captions.province_lines or say("method.borders")
