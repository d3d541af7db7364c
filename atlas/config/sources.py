"""What a loaded config remembers of where it came from."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple, Self

from atlas.resources import CONFIGS

Key = tuple[str, ...]


class StatedValue(NamedTuple):
    """A key's value as the user wrote it. ``file`` is empty if a flag or a setting gave it."""

    value: Any
    file: str = ""


@dataclass(frozen=True)
class ConfigSources:
    """The TOML ``files`` that were read, and the dotted keys that the user ``stated``.

    Two configs with the same values are equal, whatever their sources.
    """

    files: tuple[Path, ...] = field(default=(), compare=False)
    stated: Mapping[str, StatedValue] = field(default_factory=dict, compare=False)

    def with_layer(
        self,
        layer: Mapping[Key, Any],
        file: str,
        defaults: Callable[[], Mapping[Key, Any]],
        single: Collection[Key],
    ) -> Self:
        """These sources with one more ``layer`` of keys: a ``file``'s, or else the settings.

        A key counts as stated only if it differs from its default, since a file such as the
        starter repeats the defaults. The keys in ``single`` were set one by one, as by ``--set``,
        and count at any value. An empty value, or a shipped config's, never counts.
        """
        stated = dict(self.stated)
        is_shipped = bool(file) and Path(file).parent.resolve() == CONFIGS.resolve()
        for key, given in layer.items():
            name, value = ".".join(key), given.item() if hasattr(given, "item") else given
            stated.pop(name, None)
            is_empty = value is None or value is False or value in ("", [])
            if is_empty or is_shipped or (file and name == "name"):
                continue
            if key in single or defaults().get(key) not in (value, [value]):
                stated[name] = StatedValue(value, file)
        return replace(self, files=self.files + ((Path(file),) if file else ()), stated=stated)

    def only(self, keys: Collection[str]) -> Self:
        """The sources in which no other keys count as stated."""
        return replace(self, stated={k: value for k, value in self.stated.items() if k in keys})
