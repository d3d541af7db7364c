"""Reads a TOML config, lays overrides over it, and explains what is wrong."""

import glob
import re
import tomllib
from collections.abc import Collection, Iterable, Mapping
from functools import cache
from operator import attrgetter
from pathlib import Path
from typing import Any, get_args

from pydantic import BaseModel, ValidationError

from atlas.config.percentages import LEAST_USUAL_PERCENT, doubt_about, likely_meaning
from atlas.config.schema import GIVING_WAY, Config, Surface
from atlas.config.sources import ConfigSources, Key
from atlas.decoding import read_text
from atlas.errors import AtlasError, option_name, suggestion, warn, warn_of_repeat
from atlas.limits import check_file
from atlas.resources import CONFIGS, DEFAULT_CONFIG, locate

ConfigSource = Config | str | Path | None
Settings = Mapping[str, Any]

# Naming another file or part of it must not keep the former one's name and credit.
_DESCRIPTIONS = {
    ("region", "boundary"): (
        "place",
        "layer",
        "select",
        "bounds",
        "name",
        "name_fa",
        "name_field",
        "credit",
    ),
    ("region", "place"): ("layer", "select", "bounds", "name", "name_fa", "name_field", "credit"),
    ("region", "select"): ("name", "name_fa"),
    ("stations", "file"): ("lookup", "credit", "credit_fa"),
    ("background", "file"): ("variable", "unit", "diffuse", "diffuse_variable", "credit"),
    ("grid", "resolution_arcmin"): ("like", "cell_m"),
    ("grid", "cell_m"): ("like",),
}
_OVERRIDE = "setting"
_TERRAIN_LAYERS = ["tilt", "irradiation", "shading_loss", "sky_view", "terrain_edge", "*_annual"]


def load_config(config: ConfigSource = None, settings: Settings | None = None) -> Config:
    """A validated, frozen config, whose attributes are the keys of docs/config.md.

    Args:
        config: A TOML file, a shipped config's name, or a loaded config. Default: ``iran``.
        settings: Dotted keys and their values, laid over it as ``--set`` does.

    >>> load_config(settings={"solar.albedo": 0.3}).solar.albedo
    [0.3]
    """
    if isinstance(config, Config):
        if not settings:
            return config
        unstated = {"solar": {key for key in GIVING_WAY if not config.solar.states(key)}}
        layers = [(_OVERRIDE, _flatten(config.model_dump(exclude_none=True, exclude=unstated)))]
    else:
        path = _find(config or DEFAULT_CONFIG, Path.cwd())
        default = _file_layers(DEFAULT_CONFIG, ())[0][1]
        place = {key: value for key, value in default.items() if key[0] in ("region", "stations")}
        layers = [(str(DEFAULT_CONFIG), place), *_file_layers(path, ())]
        layers[-1][1].setdefault(("name",), path.stem)
    overrides = {tuple(key.split(".")): value for key, value in (settings or {}).items()}
    layers.append((_OVERRIDE, _located(_flatten(overrides), Path.cwd())))

    values: dict[Key, Any] = {}
    origins: dict[Key, str] = {}
    for origin, layer in layers:
        for key, described in _DESCRIPTIONS.items():
            if key in layer and layer[key] != values.get(key):
                values = {
                    k: v for k, v in values.items() if not (k[0] == key[0] and k[-1] in described)
                }
        # maps.colours is a value or a table, and a later one of either form replaces the other.
        forms = {key[:2]: len(key) for key in layer if key[:2] == ("maps", "colours")}
        values = {k: v for k, v in values.items() if forms.get(k[:2], len(k)) == len(k)}
        values |= layer
        origins |= dict.fromkeys(layer, origin)
    suited = _suited_to(values.get(("region", "place")), values.get(("terrain", "file")))
    values |= {k: v for k, v in suited.items() if origins.get(k) in (None, str(DEFAULT_CONFIG))}
    try:
        loaded = Config.model_validate(_nest(values, origins))
    except ValidationError as error:
        raise AtlasError(*(_explain(detail, origins) for detail in error.errors())) from None
    # A loaded config has had its warnings.
    _warn_of_percentages(loaded, layers[-1][1] if isinstance(config, Config) else values, origins)
    sources = config._sources if isinstance(config, Config) else ConfigSources()
    # The first layer is the loaded config itself, or the default's region and stations.
    for origin, layer in layers[1:]:
        file = "" if origin == _OVERRIDE else origin
        sources = sources.with_layer(layer, file, _usual_values, () if file else overrides)
    loaded._sources = sources.only([".".join(key) for key in values])
    return loaded


def without_stated(config: Config, keys: Collection[str]) -> Config:
    """The same config, in which these keys draw no warning if they have no effect."""
    copy = config.model_copy()
    copy._sources = config._sources.only(config._sources.stated.keys() - set(keys))
    return copy


@cache
def _usual_values() -> dict[Key, Any]:
    return _flatten(load_config().model_dump())


def laid_over(settings: Settings | None, given: Settings) -> dict[str, Any]:
    """The settings with those of flags or arguments over them. It warns of any that give way."""
    settings = settings or {}
    for key, value in given.items():
        if key in settings and str(settings[key]) != str(value):
            winner = "an argument" if option_name(key) == key else option_name(key)
            warn(f"the setting {key} has no effect: {winner} takes its place")
    return {**settings, **given}


def _suited_to(place: Any, terrain: Any) -> dict[Key, Any]:
    """Defaults for a named region or a terrain: cells and layers to suit, and a folder apart."""
    first = terrain[0] if terrain and isinstance(terrain, list) else terrain
    words = [str(place or ""), terrain_name(first) if isinstance(first, Path) else ""]
    if not any(words):
        return {}
    suited = {("grid", "resolution_arcmin"): None, ("name",): _folder_name(" ".join(words))}
    return suited | ({("output", "layers"): _TERRAIN_LAYERS} if words[1] else {})


def terrain_name(path: Path) -> str:
    """Of a file or folder; of a pattern such as ``alps/*.hgt``, its folder's."""
    return (path.parent.name if glob.has_magic(path.name) else path.stem) or "terrain"


def _warn_of_percentages(config: Config, given: Iterable[Key], origins: dict[Key, str]) -> None:
    for key in given:
        if (name := ".".join(key)) in LEAST_USUAL_PERCENT:
            value = attrgetter(name)(config)
            if doubt := doubt_about(name, value if isinstance(value, list) else [value]):
                warn(f"{_place(key, origins)}: {doubt}")


def _folder_name(place: str) -> str:
    return re.sub(r"\W+", "-", place.lower()).strip("-") or "atlas"


def parse_value(text: str) -> Any:
    """A value from the command line: TOML, or else plain text."""
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except tomllib.TOMLDecodeError:
        return text.strip()


def parse_settings(assignments: Iterable[str]) -> dict[str, Any]:
    """``KEY=VALUE`` arguments."""
    settings: dict[str, Any] = {}
    for assignment in assignments:
        key, equals, text = assignment.partition("=")
        if not equals or not key.strip():
            raise AtlasError(f"--set {assignment}: write KEY=VALUE, as in solar.albedo=0.3")
        key, value = key.strip(), parse_value(text)
        if settings.get(key, value) != value:
            warn_of_repeat(f"--set {key}")
        settings[key] = value
    return settings


def _find(name: str | Path, base: Path) -> Path:
    path = locate(name, base)
    shipped = {
        form: file for file in CONFIGS.glob("*.toml") for form in (file.stem, f"config/{file.name}")
    }
    if path.is_file() or Path(name).as_posix() not in shipped:
        if not path.exists():
            hint = suggestion(str(name), [file.stem for file in shipped.values()])
            raise AtlasError(f"{name}: no such config file.{hint}")
        return path
    return shipped[Path(name).as_posix()]


def _file_layers(path: Path, children: tuple[Path, ...]) -> list[tuple[str, dict[Key, Any]]]:
    if path in children:
        raise AtlasError(f"{path}: extends itself")
    check_file(path)
    text = read_text(path)
    try:
        document = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        has_backslash = re.search(r'^[^#\n]*"[^"\n]*\\', text, re.M)
        hint = ". Write paths with /, or in single quotes" if has_backslash else ""
        raise AtlasError(f"{path}: not valid TOML: {error}{hint}") from None
    parent = document.pop("extends", None)
    layers = _file_layers(_find(str(parent), path.parent), (*children, path)) if parent else []
    return [*layers, (str(path), _located(_flatten(document), path.parent))]


def _flatten(tree: Mapping[Any, Any], above: Key = ()) -> dict[Key, Any]:
    flat: dict[Key, Any] = {}
    for name, value in tree.items():
        key = (*above, *name) if isinstance(name, tuple) else (*above, name)
        if isinstance(value, Mapping) and (value or not above):
            flat |= _flatten(value, key) if value or name in Config.model_fields else {key: {}}
        elif getattr(value, "size", 1) > 1:
            raise AtlasError(f"{'.'.join(key)} takes a value or a list, not {type(value).__name__}")
        elif value != {} or key[0] == "surfaces":
            flat[key] = value
    return flat


@cache
def _path_keys() -> set[Key]:
    def holds_path(kind: Any) -> bool:
        return kind is Path or any(map(holds_path, get_args(kind)))

    return {
        (name, key)
        for name, section in Config.model_fields.items()
        for key, field in getattr(section.annotation, "model_fields", {}).items()
        if holds_path(field.annotation)
    }


def _located(layer: dict[Key, Any], base: Path) -> dict[Key, Any]:
    def resolve(value: Any) -> Any:
        if isinstance(value, list | tuple):
            return [resolve(item) for item in value]
        if isinstance(value, str | Path):
            return locate(value, base) if value else None
        return value

    return {
        key: resolve(value) if key[:2] in _path_keys() else value for key, value in layer.items()
    }


def _nest(values: dict[Key, Any], origins: dict[Key, str]) -> dict[str, Any]:
    tree: dict[str, Any] = {}
    for key, value in values.items():
        branch = tree
        for name in key[:-1]:
            branch = branch.setdefault(name, {})
            if not isinstance(branch, dict):
                raise AtlasError(f"{_place(key, origins)}: {name} takes a value, not keys")
        branch[key[-1]] = value
    return tree


def _place(key: Key, origins: dict[Key, str]) -> str:
    """File, line and key, as far as they are known."""
    origin = next((o for k, o in reversed(origins.items()) if k[: len(key)] == key), None)
    origin = origin or next(
        (o for k, o in reversed(origins.items()) if k[:2] == key[:2]), _OVERRIDE
    )
    if origin != _OVERRIDE:
        text = read_text(Path(origin))
        section = re.search(rf"^\s*\[\s*{re.escape(key[0])}\b", text, re.M)
        own = re.compile(rf"^[ \t]*(\[\s*)?([\w.]*\.)?\"?{re.escape(key[-1])}\"?\s*[=\]]", re.M)
        if found := own.search(text, section.start() if section else 0):
            origin += f", line {text.count(chr(10), 0, found.start()) + 1}"
        origin += ":"
    return f"{origin} {'.'.join(key)}"


def known_keys() -> list[str]:
    keys = ["extends"]
    for name, field in Config.model_fields.items():
        section = field.annotation
        keys.append(name)
        if isinstance(section, type) and not get_args(section) and issubclass(section, BaseModel):
            keys += [f"{name}.{key}" for key in section.model_fields]
    return keys


def _explain(detail: Any, origins: dict[Key, str]) -> str:
    key = tuple(str(part) for part in detail["loc"] if isinstance(part, str) and "[" not in part)
    place, given = _place(key, origins), detail["input"]
    if detail["type"] == "extra_forbidden":
        return f"{place}: unknown key.{_nearest_key(key)}"
    if detail["type"] == "string_pattern_mismatch" and key != ("name",):
        return f"{place}: a name has only a-z, 0-9 and _, and starts with a letter"
    if detail["type"] == "string_pattern_mismatch":
        return f"{place}: {given!r} cannot be a folder's name"
    message = detail["msg"].removeprefix("Value error, ").replace("Input should", "should")
    if detail["type"] == "literal_error":
        choices = re.findall(r"'([^']*)'", detail["ctx"]["expected"])
        return f"{place}: {message}, not {given!r}.{suggestion(str(given), choices)}"
    is_own_message = detail["type"] in ("value_error", "missing")
    message += "" if is_own_message else f", not {given!r}"
    return f"{place}: {message}{likely_meaning('.'.join(key), given)}"


def _nearest_key(key: Key) -> str:
    if key[0] == "surfaces":
        return suggestion(key[-1], Surface.model_fields)
    keys = known_keys()
    if elsewhere := [known for known in keys if known.endswith(f".{key[-1]}")]:
        return f" Did you mean {' or '.join(map(repr, elsewhere))}?"
    section = "".join(f"{name}." for name in key[:-1])
    siblings = [k.removeprefix(section) for k in keys if k.startswith(section)]
    siblings = [name for name in siblings if "." not in name]
    near = suggestion(key[-1], siblings).replace(" '", f" '{section}")
    return near or suggestion(".".join(key), keys) or f" The keys here are {', '.join(siblings)}."
