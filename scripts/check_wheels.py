"""Checks that pip finds a wheel of every dependency, for each system and Python that we support.

Nothing is installed. pip reads markers as on the machine that it runs on, so ours are settled here;
those of other packages add only pure Python, such as colorama on Windows.
"""

import subprocess
import sys
import tomllib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from check_python import versions_for
from packaging.requirements import Requirement

# By system and machine: pip's platform tags. It adds older macOS by itself, but not older glibc.
PLATFORMS = {
    ("Windows", "AMD64"): ["win_amd64"],
    ("Darwin", "arm64"): ["macosx_14_0_arm64"],
    ("Darwin", "x86_64"): ["macosx_14_0_x86_64"],
    ("Linux", "x86_64"): [
        *(f"manylinux_2_{minor}_x86_64" for minor in range(28, 16, -1)),
        "manylinux2014_x86_64",
    ],
}


def requirements_on(system, machine, version):
    project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))
    target = {"platform_system": system, "platform_machine": machine, "python_version": version}
    return [
        str(one).partition(";")[0]
        for one in map(Requirement, project["project"]["dependencies"])
        if not one.marker or one.marker.evaluate(target)
    ]


def resolves(target):
    system, machine, version = target
    command = [sys.executable, "-m", "pip", "install", "--dry-run", "--quiet", "--ignore-installed"]
    command += ["--only-binary=:all:", "--python-version", version, "--target", "unused"]
    command += [f"--platform={tag}" for tag in PLATFORMS[system, machine]]
    result = subprocess.run([*command, *requirements_on(*target)], capture_output=True, text=True)
    errors = [line for line in result.stderr.splitlines() if not line.startswith("WARNING")]
    outcome = "\n".join(["FAILED", *errors]) if result.returncode else "all wheels"
    print(f"{system} {machine}, Python {version}: {outcome}", flush=True)
    return not result.returncode


if __name__ == "__main__":
    targets = [(*kind, version) for kind in PLATFORMS for version in versions_for(*kind)]
    with ThreadPoolExecutor(3) as pool:
        sys.exit(not all(list(pool.map(resolves, targets))))
