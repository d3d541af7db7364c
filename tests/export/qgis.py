"""Runs our scripts in real QGIS. ``QGIS_PYTHON`` lists the Pythons that have one, as PATH does."""

import json
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path

PYTHONS = os.environ.get("QGIS_PYTHON", "/usr/bin/python3").split(os.pathsep)


@dataclass(frozen=True)
class Qgis:
    python: Path
    home: Path

    @property
    def environment(self):
        own = {"QT_QPA_PLATFORM": "offscreen", "GDAL_PAM_ENABLED": "NO", "HOME": self.home}
        prefix = self.python.absolute().parents[1]
        if (prefix / "conda-meta").is_dir():  # what activating the environment would set
            own |= {"QGIS_PREFIX_PATH": prefix, "PYTHONPATH": prefix / "share/qgis/python"}
            own |= {"PROJ_DATA": prefix / "share/proj", "GDAL_DATA": prefix / "share/gdal"}
        return os.environ | {name: str(value) for name, value in own.items()}

    def run(self, script, *arguments):
        """What a script of ``in_qgis/`` prints, in a new process."""
        command = [self.python, Path(__file__).parent / "in_qgis" / f"{script}.py", *arguments]
        result = subprocess.run(
            list(map(str, command)), env=self.environment, capture_output=True, text=True
        )
        assert result.returncode == 0, result.stderr
        return json.loads(result.stdout)

    def inspect(self, source, place, *printing):
        return self.run("describe", source, *place, *printing)
