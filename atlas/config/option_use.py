"""What a command did with its options: the facts by which ``unused_options`` judges them."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from atlas.config.schema import Config
from atlas.resources import is_shipped

# "site-output" is how ``atlas site`` shows its answer, and "reading" how stations are read.
Command = Literal[
    "build", "site", "site-output", "sites", "map", "check", "table", "reading", "compare",
    "validate",
]  # fmt: skip


@dataclass(frozen=True)
class OptionUse:
    """One run of a command.

    Attributes:
        command: Which one. ``table`` stands for those that only read stations.
        config: Its config, which knows the keys that the user stated.
        arguments: Those that are no config keys. One that was not given is None.
        served: Options that the caller knows to have had an effect.
        climates: Where the climate came from: ``given``, ``clear-sky``, ``station`` for one
            station's own, ``stations`` for kriging, and ``background``.
        outputs: The formats that are written.
        has_yield: Whether a PV yield is computed.
        has_sunshine: Whether a kriged station's irradiation is estimated from sunshine.
    """

    command: Command
    config: Config
    arguments: Mapping[str, Any] = field(default_factory=dict)
    served: Collection[str] = ()
    climates: Collection[str] = ()
    outputs: Collection[str] = ()
    has_yield: bool = False
    has_sunshine: bool = False

    def has(self, argument: str) -> bool:
        return self.arguments.get(argument) is not None

    def lacks(self, *climates: str) -> bool:
        """Whether there is a climate, and none of these."""
        return bool(self.climates) and not any(name in self.climates for name in climates)

    def writes(self, *outputs: str) -> bool:
        return any(name in self.outputs for name in outputs)

    def stated(self, key: str) -> Any:
        """The key's value as the user wrote it; None if they did not."""
        found = self.config._sources.stated.get(key)
        return found and found.value

    @property
    def has_air(self) -> bool:
        """Whether the air's temperature counts, and with it the elevation."""
        return self.has_yield or self.config.solar.snow

    @property
    def has_own_stations(self) -> bool:
        """Whether stations of the user's serve, which may take their elevation from the grid."""
        is_own = not all(map(is_shipped, self.config.stations.file))
        return is_own and not self.lacks("station", "stations")

    @property
    def has_terrain(self) -> bool:
        return bool(self.config.terrain.file) or self.config.solar.horizon == "terrain"
