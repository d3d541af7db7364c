"""The same bytes, however the work is spread."""

import numpy as np
import pytest
from distributed import LocalCluster
from joblib import delayed

import atlas
from atlas.errors import warn
from atlas.maps.workers import run_tasks
from atlas.results import gathering, grid_job
from tests.rasters.support import write_tif
from tests.support import QUICK

SETTINGS = {
    "grid.resolution_arcmin": 3,
    "output.layers": ["tilt_01", "irradiation_annual", "tilt_se_06"],
    "output.formats": ["geotiff", "tables", "netcdf", "qgis"],
}


@pytest.fixture(scope="module")
def reference(tmp_path_factory):
    return atlas.build(out=tmp_path_factory.mktemp("one"), settings=SETTINGS, jobs=1)


def test_more_jobs_and_spilling_to_disk_change_no_byte(tmp_path, reference, monkeypatch):
    monkeypatch.setattr(gathering, "_MOST_BYTES_IN_MEMORY", 0)
    assert atlas.build(out=tmp_path, settings=SETTINGS, jobs=3).manifest == reference.manifest


def test_a_cluster_on_loopback_gives_equal_results(tmp_path, reference):
    with LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        result = atlas.build(out=tmp_path, settings=SETTINGS, cluster=cluster.scheduler_address)
        assert cluster.scheduler.n_tasks > 0
    assert result.manifest["files"] == reference.manifest["files"]


@pytest.mark.usefixtures("without_cross_validation")
def test_the_warning_of_many_strips_is_raised_once_by_threads_or_a_cluster(tmp_path, monkeypatch):
    monkeypatch.setattr(grid_job, "_CELLS_PER_STRIP", 300)
    # It has every capital, but not the far south-east: only the strips meet its edge.
    western = write_tif(tmp_path / "air.tif", np.full((12, 80, 74), 15, "float32"), 43, 42, 0.25)
    settings = QUICK | {"pv.enabled": True, "pv.temperature_file": western}
    settings |= {"output.layers": ["pv_annual"]}
    with LocalCluster(
        n_workers=1, threads_per_worker=2, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        for address in (None, cluster.scheduler_address):
            with pytest.warns(atlas.AtlasWarning) as caught:
                atlas.build(out=tmp_path / "out", settings=settings, jobs=2, cluster=address)
            assert sum("no temperature in some cells" in str(w.message) for w in caught) == 1


@pytest.mark.parametrize("jobs", [1, 2])
def test_the_processes_that_draw_hand_back_their_warnings(jobs):
    tasks = [delayed(warn)("one"), delayed(int)("11", base=2), delayed(warn)("two")]
    with pytest.warns(atlas.AtlasWarning) as caught:
        assert list(run_tasks(tasks, jobs)) == [None, 3, None]
    assert [str(warning.message) for warning in caught] == ["one", "two"]


def test_a_scheduler_with_no_workers_is_not_waited_for(monkeypatch):
    monkeypatch.setattr(gathering, "_WAIT_FOR_WORKERS_S", 0.2)
    with (
        LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None) as cluster,
        pytest.raises(atlas.AtlasError, match="has had no worker"),
        gathering.scheduler(1, cluster.scheduler_address),
    ):
        pass
