"""Point layers in a GeoPackage, a GeoJSON file, or a shapefile, which may be zipped."""

from collections.abc import Callable
from functools import partial
from typing import Any

from atlas.decoding import shapefile_options, shapefiles_in
from atlas.errors import AtlasError, how_to_set, note
from atlas.readers.input_file import InputFile
from atlas.readers.layer_fields import attribute_rows
from atlas.readers.parsing.positions import map_crs_named
from atlas.readers.parsing.sheets import Originals, Sheet, chosen_sheets, typed_rows
from atlas.solar.periods import MONTH_NAMES

NAME = "a point layer"
_FIELD_LENGTH = 10
# The canonical table's columns as a shapefile cuts them.
_BINARY = (".gpkg", ".shp", ".zip")
_CUT_NAMES = {"elevation_": "elevation_m", "sunshine_f": "sunshine_fit"}
_CUT_STEMS = {"dhi_erbs_d": "dhi_erbs_daily_mj", "irradiatio": "irradiation", "temperatur": "temp"}


def recognises(file: InputFile) -> bool:
    if file.suffix in _BINARY:
        return True
    return file.document.get("type") in ("Feature", "FeatureCollection") and (
        "parameters" not in file.document  # NASA POWER's JSON is GeoJSON too
    )


def read(file: InputFile) -> list[Sheet]:
    listed = [] if file.suffix in _BINARY else file.document.get("features", [])
    for number, feature in enumerate(listed, 1):
        if (kind := feature.get("type", "Feature")) != "Feature":  # GDAL would pass over it
            raise AtlasError(f"{file.path}, feature {number}: its type is {kind!r}, not 'Feature'")
    sheets = []
    for name, (layer, originals) in _layers(file).items():
        if "geometry" not in layer or not layer.geom_type.isin(["Point", "MultiPoint"]).any():
            continue
        label = f"{file.path}, layer {name!r}"
        if layer.crs is None and not file.options.crs:
            raise AtlasError(
                f"{label}: the layer has no CRS. A shapefile needs its .prj file, or give "
                + how_to_set("crs", "EPSG:4326")
            )
        served = set() if layer.crs else {"crs"}
        layer = layer if layer.crs else layer.set_crs(map_crs_named(str(file.options.crs))[0])
        fields = [str(column) for column in layer.columns if column != "geometry"]
        features = zip(
            layer.to_crs(4326).geometry, layer[fields].astype(object).values, strict=True
        )
        rows = typed_rows(
            ["geometry lat", "geometry lon", *_uncut(fields, label)],
            ([*_position(shape), *values] for shape, values in features),
        )
        sheets.append(
            Sheet(
                label, rows, row_word="feature", originals=originals, has_types=True, served=served
            )
        )
    if not sheets:
        raise AtlasError(f"{file.path}: holds no point layer, so it is no station table")
    return sheets


def _layers(file: InputFile) -> dict[str, tuple[Any, Callable[[], Originals]]]:
    """Each layer as a frame, with the call that reads its attributes in their own types."""
    import geopandas  # both are slow to load
    from pyogrio.errors import DataLayerError, DataSourceError

    path, given = file.path, file.options.encoding
    try:
        sources = {
            name: source
            for source in shapefiles_in(path) or [str(path)]
            for name in geopandas.list_layers(source)["name"]
        }
        layers: dict[str, tuple[Any, Callable[[], Originals]]] = {}
        for name in chosen_sheets(path, list(sources), file.options.sheet):
            is_encoded = given and file.suffix in (".shp", ".zip")
            options = {"encoding": given} if is_encoded else shapefile_options(path, sources[name])
            frame = geopandas.read_file(sources[name], layer=name, **options)
            layers[name] = frame, partial(attribute_rows, sources[name], name, options)
    except (DataSourceError, DataLayerError) as error:
        raise AtlasError(f"{path}: not a readable point layer ({error})") from None
    return layers


def _position(shape: Any) -> list[float | None]:
    parts = getattr(shape, "geoms", [shape])
    is_point = len(parts) == 1 and getattr(parts[0], "geom_type", "") == "Point"
    return [parts[0].y, parts[0].x] if is_point and not shape.is_empty else [None, None]


def _uncut(fields: list[str], label: str) -> list[str]:
    """Restore names that a shapefile cut at ten letters, and numbered where they then clashed."""
    header = [_CUT_NAMES.get(name.lower(), name) for name in fields]
    for first, name in enumerate(field.lower() for field in fields[:-11]):
        run = [field.lower() for field in fields[first : first + 12]]
        stem, _, end = name.rpartition("_")
        if (
            end in ("j", "ja") and run[-1] == f"{stem}_{'de'[: len(end)]}"
        ):  # ghi_kwh_ja … ghi_kwh_de
            header[first : first + 12] = _monthly(stem)
        elif len(name) == _FIELD_LENGTH and run[1:] == _numbered(name):
            header[first : first + 12] = _monthly(_CUT_STEMS.get(name, name))
            note(f"{label}: fields {run[0]} to {run[-1]} are taken as January to December")
    return header


def _numbered(name: str) -> list[str]:
    return [f"{name[:8]}{number:_>2}" for number in range(1, 12)]


def _monthly(stem: str) -> list[str]:
    return [f"{stem}_{month[:3].lower()}" for month in MONTH_NAMES["gregorian"]]
