"""Speed and memory beside baselines: ``python -m benchmarks [NAME...]`` (docs/performance.md).

Exits 1 if a target is missed. Results that disagree with their baseline stop the run.
"""

import os
import platform
import sys

from atlas.strings import text_table
from benchmarks import cases, kriging, pv_speed, release, site_lists, terrain

CASES = {
    "kriging": kriging.run,
    "optimum": cases.optimum,
    "end-to-end": cases.end_to_end,
    "release": release.run,
    "pv-cells": pv_speed.pv_cells,
    "pv-build": pv_speed.pv_build,
    "start-up": cases.start_up,
    "sites": site_lists.run,
    "cells": cases.cells,
    "stations": cases.stations,
    "world": cases.world,
    "terrain": terrain.beside_grass,
    "terrain-scale": terrain.scale,
}


def main(names):
    if unknown := set(names) - set(CASES):
        sys.exit(f"no benchmark {unknown.pop()!r}; there are {', '.join(CASES)}")
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    results = []
    for name in names or CASES:
        print(f"Running {name}", file=sys.stderr)
        results += CASES[name]()
    header = ["Work", "Result", "Target", "Met", "Ours s", "Baseline s", "Peak MB", "Baseline MB"]
    print(text_table(header, [result.cells() for result in results], 4))
    return int(any(result.is_met is False for result in results))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
