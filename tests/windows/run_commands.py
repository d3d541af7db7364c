"""Runs commands in one process, which spares each the time that Python takes to start under Wine.

run_commands.py COMMANDS.json RESULTS.json

A command's ``{}`` stands for the folder of COMMANDS.json. The path is a whole one, since a library
may find a file by its bare name that it cannot find under a Persian folder's.
"""

import contextlib
import io
import json
import sys
from pathlib import Path

from atlas.cli import run


def outcome(command, folder):
    arguments = [str(Path(word.format(folder))) if "{}" in word else word for word in command]
    with (
        contextlib.redirect_stdout(io.StringIO()) as printed,
        contextlib.redirect_stderr(io.StringIO()) as messages,
    ):
        status = run(arguments)
    return {"status": status, "printed": printed.getvalue(), "messages": messages.getvalue()}


if __name__ == "__main__":
    commands, results = (Path(name).absolute() for name in sys.argv[1:])
    jobs = json.loads(commands.read_text("utf-8"))
    outcomes = {name: outcome(command, commands.parent) for name, command in jobs.items()}
    results.write_text(json.dumps({"system": sys.platform, "outcomes": outcomes}), "utf-8")
