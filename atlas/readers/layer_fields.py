"""A vector layer's attribute table with its own types, which a DataFrame would not keep."""

import datetime
import json
from typing import Any

import numpy as np

from atlas.readers.parsing.sheets import Originals


def attribute_rows(source: str, layer: str, options: dict[str, Any]) -> Originals:
    """The field names as row 0, then each feature's values. A null is None."""
    import pyogrio.raw  # slow to load

    def read(**more: Any) -> Any:
        return pyogrio.raw.read(
            source, layer, read_geometry=False, return_fids=True, **options, **more
        )

    about, ids, _, arrays = read(datetime_as_string=True)
    columns: dict[str, list[object]] = {}
    # A GeoPackage shows its key as a column, and the user joins by it.
    if key := pyogrio.read_info(source, layer).get("fid_column"):
        columns[key] = ids.tolist()
    for name, kind, array in zip(about["fields"], about["dtypes"], arrays, strict=True):
        if kind == "int64" and array.dtype.kind == "f":
            # Nulls have made floats of the numbers, and so cut the long ones.
            quoted = name.replace('"', '""')
            _, filled, _, (numbers,) = read(columns=[name], where=f'"{quoted}" IS NOT NULL')
            by_id = dict(zip(filled.tolist(), numbers.tolist(), strict=True))
            columns[name] = list(map(by_id.get, ids.tolist()))
        else:
            columns[name] = [_value(value, kind) for value in array]
    features = map(list, zip(*columns.values(), strict=True)) if columns else ([] for _ in ids)
    return dict(enumerate([list(columns), *features]))


def _value(value: Any, kind: str) -> object:
    if isinstance(value, np.ndarray):
        return json.dumps(value.tolist(), ensure_ascii=False)
    if value is None or value != value:
        return None
    if kind.startswith("datetime64"):
        parse = datetime.date if kind == "datetime64[D]" else datetime.datetime
        return parse.fromisoformat(str(value).replace("/", "-"))
    if kind.startswith("float"):
        return float(str(value))  # so that a float32's 0.1 gains no digits
    if kind.startswith("int"):
        return int(value)
    return bool(value) if kind == "bool" else value
