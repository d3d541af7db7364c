"""Lists every name that a user's program can depend on, through public means alone.

``python tests/release/surface.py > tests/release/VERSION/surface.json`` freezes a release.
"""

import contextlib
import csv
import inspect
import io
import json
import sys
import tempfile
import warnings
from pathlib import Path

import pyogrio
import typer
import xarray

import atlas
from atlas.cli import app, run

_HERE = Path(__file__).parent
_THIRD = _HERE / "c181d68"
_GHI = [11.8, 15.59, 19.3, 21.59, 25.58, 27.8, 26.77, 24.95, 21.95, 17.37, 12.57, 10.71]
_CONFIGS = ["iran", "iran-network", "iran-fa", "iran-walls", "yazd"]
_CONFIGS += ["turkiye", "australia", "indonesia", "iran-pv", "iran-paper"]
# Keyed by file, layer or drift term: data, not fields.
_OPEN_ENDED = ("inputs", "files", "layers", "drift")


def signature_of(name, function):
    """A positional argument's place and a default are as much a promise as a name."""
    for place, argument in enumerate(inspect.signature(function).parameters.values()):
        yield f"{name}({argument.name})"
        if argument.kind is argument.POSITIONAL_OR_KEYWORD:
            yield f"{name}({argument.name} at {place})"
        if argument.default is not argument.empty:
            yield f"{name}({argument.name}={argument.default!r})"


def keys_of(tree, above=""):
    if isinstance(tree, list):
        for item in tree:
            yield from keys_of(item, above)
    elif isinstance(tree, dict):
        for key, value in tree.items():
            yield above + key
            if key not in _OPEN_ENDED:
                yield from keys_of(value, f"{above}{key}.")


def header_of(text):
    return next(csv.reader(io.StringIO(text.lstrip("\ufeff"))))


def printed(*arguments):
    with (
        contextlib.redirect_stdout(io.StringIO()) as out,
        contextlib.redirect_stderr(io.StringIO()),
    ):
        assert run([str(argument) for argument in arguments]) == 0, arguments
    return out.getvalue()


def python_names():
    yield from atlas.__all__
    for name in atlas.__all__:
        if inspect.isfunction(getattr(atlas, name)):
            yield from signature_of(name, getattr(atlas, name))
    answer, table = atlas.site("Yazd"), atlas.read_stations("atlas:stations/published.csv")
    of_answer = "site periods schedules days to_text to_csv to_json plot"
    of_answer += " pv rows horizon orientation config period best_plane arrays to_dataframe report"
    of_table = "names lat lon elevation source ghi records to_csv"
    of_table += " stations take monthly clearness sunshine_fraction to_dataframe"
    of_station = "name name_fa lat lon elevation source values details extras hours"
    objects = {
        "site": (answer, of_answer),
        "read_stations": (table, of_table),
        "station": (table.stations[0], of_station),
        "optimum_tilt": (atlas.optimum_tilt(32, _GHI), "tilt irradiation to_xarray"),
        "tilted": (
            atlas.tilted_irradiation(32, _GHI, 30),
            "beam diffuse reflected total to_xarray",
        ),
        "AtlasError": (atlas.AtlasError("a"), "problems"),
    }
    for owner in ("optimum_tilt", "tilted"):
        yield f"{owner} unpacks as {objects[owner][0]._fields}"
    yield from (f"station.values {name}" for name in table.stations[0].values)
    for owner, (result, names) in objects.items():
        for name in filter(lambda n, result=result: hasattr(result, n), names.split()):
            yield f"{owner}.{name}"
            if inspect.ismethod(getattr(result, name)):
                yield from signature_of(f"{owner}.{name}", getattr(result, name))


def flags():
    program = typer.main.get_command(app)
    for name, command in {"": program, **program.commands}.items():
        for parameter in command.params:
            if parameter.param_type_name == "option":
                yield from (f"{name} {flag}" for flag in parameter.opts)
        yield name


def config_keys():
    for name in _CONFIGS:
        yield f"ready config {atlas.load_config(name).name}"
    yield from keys_of(atlas.load_config("iran-walls").model_dump(mode="json"))


def site_fields():
    between = ("--lat", 33.5, "--lon", 54.2, "--daily")
    questions = {
        "named": ("Yazd",),
        "fixed": (*between, "--tilt", 30),
        "shaded": ("Madrid", "--gcr", 0.4, "--horizon", _HERE / "0.2.0" / "ridge.hor"),
        "roofs": ("Tabriz", "--config", _THIRD / "roofs.toml"),
        "terrain": ("36, 52", "--terrain", _THIRD / "hill.tif", "--facing", "SW", "--kwp", 6),
    }
    for kind, question in questions.items():
        document = json.loads(printed("site", *question, "--format", "json"))
        yield from keys_of(document, f"{kind} json ")
        for column in header_of(printed("site", *question, "--format", "csv")):
            yield f"{kind} csv {column}"


def table_columns():
    compare = ("compare", "--vary", "variogram=linear", "--jobs", 1)
    commands = [
        ("check", _HERE / "1" / "network.csv"),
        ("validate", "--format", "csv"),
        (*compare, "--format", "csv"),
        ("sites", _THIRD / "sites.csv"),
    ]
    for command in commands:
        yield from (f"{command[0]} {column}" for column in header_of(printed(*command)))


def outputs():
    for config in ("iran", "iran-walls", "iran-pv", "terrain"):
        # Pictures are slow, and named after the layers: the stored atlas's rebuild checks them.
        formats = ["geotiff", "tables", "qgis", "netcdf", "geopackage"]
        formats += ["web"] if config == "iran-pv" else []
        source, settings = config, {"grid.resolution_arcmin": 60}
        if config == "terrain":
            source, settings = _THIRD / "hill.toml", {"output.layers": "*"}
        with tempfile.TemporaryDirectory() as folder:
            settings |= {"output.formats": formats}
            built = atlas.build(source, folder, settings=settings, jobs=1)
            yield from (f"{config} {p.relative_to(built.folder).as_posix()}" for p in built.files)
            if config == "iran-walls":
                continue
            yield from keys_of(built.manifest, "manifest ")
            yield from keys_of(list(built.manifest["layers"].values()), "layer attribute ")
            for name, layer in atlas.open_atlas(folder).items():
                yield f"open_atlas {name} {layer.dims} {layer.attrs['units']}"
            for path in built.folder.glob("tables/*.csv"):
                yield from (f"{path.name} {name}" for name in header_of(path.read_text("utf-8")))
            content = (built.folder / "atlas.nc").read_bytes()  # Windows: the path may be Persian
            with xarray.open_dataset(content, engine="netcdf4", decode_timedelta=False) as file:
                yield from (f"atlas.nc {name} {file[name].dims}" for name in file.variables)
            for layer, kind in pyogrio.list_layers(built.folder / "atlas.gpkg"):
                fields = pyogrio.read_info(built.folder / "atlas.gpkg", layer=layer)["fields"]
                yield from (f"atlas.gpkg {layer} {name}" for name in [kind, *fields[:12]])


PARTS = {
    part.__name__: part
    for part in (python_names, flags, config_keys, site_fields, table_columns, outputs)
}

if __name__ == "__main__":
    warnings.simplefilter("ignore")
    json.dump({name: sorted(set(part())) for name, part in PARTS.items()}, sys.stdout, indent=0)
