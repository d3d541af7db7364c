"""How the product reports bad input, doubts and decisions."""

import difflib
import logging
import warnings
from collections.abc import Collection, Iterable, Sequence
from contextvars import ContextVar

_MOST_PROBLEMS_SHOWN = 100

# The options for reading stations that the running command has as flags; None outside a command.
reading_flags: ContextVar[Collection[str] | None] = ContextVar("reading_flags", default=None)

# The flags that the running command was given, by config key or argument; None outside a command.
given_flags: ContextVar[dict[str, str] | None] = ContextVar("given_flags", default=None)

# Where a worker's task keeps its warnings, to hand them back with its result; None outside one.
kept_warnings: ContextVar[list[str] | None] = ContextVar("kept_warnings", default=None)
# What the running site or build has warned of; None outside one.
raised_warnings: ContextVar[set[str] | None] = ContextVar("raised_warnings", default=None)

note = logging.getLogger("atlas").info


class AtlasError(ValueError):
    """Bad input. ``problems`` holds one message per mistake, each naming its place and cause."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = list(dict.fromkeys(problems))

    def __str__(self) -> str:
        if len(self.problems) == 1:
            return self.problems[0]
        lines = self.problems[:_MOST_PROBLEMS_SHOWN]
        if len(self.problems) > len(lines):
            lines.append(f"... and {len(self.problems) - len(lines)} more")
        return "\n  ".join([f"{len(self.problems)} problems:", *lines])


class AtlasWarning(UserWarning):
    """The result was computed, but something about it deserves a look."""


def warn(message: str) -> None:
    kept, raised = kept_warnings.get(), raised_warnings.get()
    if kept is not None:
        kept.append(message)
    elif raised is None or message not in raised:
        if raised is not None:
            raised.add(message)
        warnings.warn(message, AtlasWarning, stacklevel=3)


def warn_of_repeat(option: str) -> None:
    warn(f"{option} is given more than once, and all but the last have no effect")


def suggestion(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the near misses, or nothing.

    >>> suggestion("albedoo", ["albedo", "sky"])
    " Did you mean 'albedo'?"
    """
    by_lower_case = {choice.lower(): choice for choice in choices}
    near = difflib.get_close_matches(word.lower(), by_lower_case, n=3)
    return f" Did you mean {' or '.join(repr(by_lower_case[n]) for n in near)}?" if near else ""


def some_of(names: Sequence[str], most: int = 6) -> str:
    """A list short enough for a message."""
    rest = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest


def option_name(key: str) -> str:
    """The name by which the user gave a config key or an argument: its flag, or else itself."""
    return (given_flags.get() or {}).get(key, key)


def how_to_set(key: str, example: str) -> str:
    """The end of a message that asks for ``stations.key``, in a form that the command takes."""
    flags = reading_flags.get()
    if flags is None or key in flags:
        flag = "column" if key == "columns" else key.replace("_", "-")
        return f"--{flag} {example} (in a config, stations.{key})"
    return f"--set stations.{key}{'.' if key == 'columns' else '='}{example}"
