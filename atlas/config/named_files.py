"""The files that a config names, which no output may replace and which must exist."""

from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any

from atlas.config.schema import Config
from atlas.errors import AtlasError, option_name
from atlas.files import NamedFile, is_pattern, rasters_in

_OUTPUT_KEY = "site.report"


def input_files(config: Config, but: Collection[str] = ()) -> list[NamedFile]:
    """The config's own files and all that its keys name, except the keys in ``but``."""
    named = [
        NamedFile(path, f"the input of {option_name(key)}")
        for key, path in _paths_in(config.model_dump())
        if key not in but
    ]
    return [*(NamedFile(path, "a config that is read") for path in config._sources.files), *named]


def refuse_missing_files(config: Config) -> None:
    """Raise if a flag or a setting names a file that is not there, even one that is not needed.

    A config file serves several commands, so each asks only for the files that it reads.
    """
    stated = config._sources.stated
    missing = [
        f"{path}: no such file, for {option_name(key)}"
        for key, path in _paths_in(config.model_dump())
        if key in stated
        and not stated[key].file
        and not (rasters_in(path) if is_pattern(path) else path.exists())
    ]
    if missing:
        raise AtlasError(*missing)


def _paths_in(value: Any, key: str = "") -> Iterator[tuple[str, Path]]:
    if isinstance(value, Path) and key != _OUTPUT_KEY:
        yield key, value
    elif isinstance(value, list):
        for item in value:
            yield from _paths_in(item, key)
    elif isinstance(value, dict):
        for name, item in value.items():
            yield from _paths_in(item, f"{key}.{name}" if key else name)
