"""The ``atlas`` program. Commands import what they need when they run, to start quickly."""

import gc
import io
import logging
import os
import signal
import sys
import threading
import warnings
from typing import Annotated

import typer

from atlas import __version__, progress
from atlas.cli import atlases, research, sites, station_tables
from atlas.cli.options import FlagsCommand, TilesCommand
from atlas.config.read_options import DECLARED
from atlas.errors import AtlasError, AtlasWarning, given_flags, reading_flags

BAD_INPUT, FAILED, INTERRUPTED = 2, 1, 130

app = typer.Typer(
    help="Optimum solar panel tilt: maps for a region, and answers for a site.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.command("build", cls=TilesCommand)(atlases.build)
# So that "-33.9, 18.4" is a place, and no unknown option.
app.command("site", cls=sites.SiteCommand)(sites.site)
app.command("sites", cls=FlagsCommand)(sites.sites)
app.command("map", cls=FlagsCommand)(atlases.redraw)
app.command("init", cls=FlagsCommand)(atlases.init)
app.command("check", cls=FlagsCommand)(station_tables.check)
app.command("normals", cls=FlagsCommand)(station_tables.normals)
app.command("validate", cls=FlagsCommand)(research.validate)
app.command("compare", cls=FlagsCommand)(research.compare)
app.command("fit-diffuse", cls=FlagsCommand)(research.fit_diffuse)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"tilt-atlas {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    context: typer.Context,
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    own = {"check": DECLARED, "normals": DECLARED, "site": ("lat", "lon")}
    reading_flags.set(own.get(context.invoked_subcommand or "", ()))


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    print(f"warning: {message}", file=sys.stderr)


def _flush_output() -> None:
    """Output that was sent to a full disk must fail here, and not with a traceback at the exit."""
    try:
        sys.stdout.flush()
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            raise OSError(f"the output cannot be written ({error.strerror})") from None


def run(arguments: list[str] | None = None) -> int:
    """Run a command and return its exit status."""
    logger, handler = logging.getLogger("atlas"), logging.StreamHandler(sys.stderr)
    logger.setLevel(logging.INFO)
    logger.addHandler(handler)
    progress.show_bars = sys.stderr.isatty()
    outside, no_flags = reading_flags.set(None), given_flags.set(None)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", AtlasWarning)
            warnings.showwarning = _show_warning
            try:
                app(arguments, prog_name="atlas")
            finally:
                _flush_output()
    except SystemExit as stop:
        return int(stop.code or 0)
    except (AtlasError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return BAD_INPUT if isinstance(error, AtlasError) else FAILED
    except KeyboardInterrupt:
        return INTERRUPTED
    finally:
        logger.removeHandler(handler)
        reading_flags.reset(outside)
        given_flags.reset(no_flags)
    return 0


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # Windows pipes could not hold Persian otherwise
            stream.reconfigure(encoding="utf-8", errors="replace")
    # A terminated run then cleans up, as it does after Ctrl-C.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    gc.set_threshold(50_000)  # importing makes many objects and little garbage
    status = run()
    gc.freeze()  # spares the exit a walk over all of them
    if status == INTERRUPTED:
        print("interrupted", file=sys.stderr, flush=True)
        # The folder is tidy by now. A thread caught half started would hold the exit for ever.
        last_resort = threading.Timer(2, os._exit, [INTERRUPTED])
        last_resort.daemon = True
        last_resort.start()
    sys.exit(status)
