"""Stops, saying which Python to use, unless the dependencies have wheels for the one that runs it.

It must run on old Pythons too, so it has no newer syntax than 3.6.
"""

import platform
import shutil
import sys

VERSIONS = ("3.11", "3.12", "3.13", "3.14")
# numba's last wheels for them are those of 0.62, which ends at Python 3.13.
_ON_INTEL_MACS = VERSIONS[:3]


def versions_for(system, machine):
    return _ON_INTEL_MACS if (system, machine) == ("Darwin", "x86_64") else VERSIONS


def advice(version, system, machine, is_in_venv):
    """What the user of that Python should do; empty if it is supported."""
    supported = versions_for(system, machine)
    if version in supported:
        return ""
    installed = [other for other in supported if shutil.which(f"python{other}")]
    best = (installed or supported)[-1]
    where = " on an Intel Mac" if supported != VERSIONS else ""
    first = "Run" if installed else f"Install Python {best}, then run"
    return (
        f"Tilt Atlas needs Python {supported[0]} to {supported[-1]}{where}, "
        f"but {'.venv has' if is_in_venv else 'this is'} {version}.\n"
        f"{first}: make {'clean ' if is_in_venv else ''}atlas PYTHON=python{best}"
    )


if __name__ == "__main__":
    own = ".".join(platform.python_version_tuple()[:2])
    sys.exit(advice(own, platform.system(), platform.machine(), "--venv" in sys.argv) or 0)
