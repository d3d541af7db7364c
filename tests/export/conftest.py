from pathlib import Path

import pytest

from tests.export.qgis import PYTHONS, Qgis

collect_ignore = ["in_qgis"]  # scripts for QGIS's own Python


@pytest.fixture(scope="module", params=PYTHONS)
def qgis(request, tmp_path_factory):
    return Qgis(Path(request.param), tmp_path_factory.mktemp("home"))
