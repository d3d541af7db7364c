"""The way that Windows takes to a NetCDF file whose path is not ASCII, tried on any system."""

from pathlib import Path

import numpy as np
import pytest
import xarray
from numpy.testing import assert_array_equal

from atlas.rasters.netcdf_access import create_netcdf, reading_netcdf


@pytest.fixture(autouse=True)
def as_on_windows(monkeypatch):
    monkeypatch.setattr("atlas.rasters.netcdf_access._library_can_find", lambda path: False)


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "پوشهٔ من").mkdir()
    return tmp_path / "پوشهٔ من"


@pytest.mark.parametrize("count", [1, 100_000])
def test_what_is_written_is_read_and_the_working_folder_stays(folder, count):
    values, before = np.random.default_rng(0).random(count), Path.cwd()
    with create_netcdf(folder / "atlas.nc") as file:
        assert Path.cwd() == before
        file.createDimension("x", count)
        file.createVariable("ghi", "f8", ("x",))[:] = values
    with reading_netcdf((folder / "atlas.nc").rename(folder / "تابش.nc")) as file:
        assert_array_equal(file["ghi"][:], values)


def test_a_classic_file_that_is_nearly_all_header_is_read(folder):
    titles = {f"title_{number}": "sun" for number in range(150)}
    content = xarray.Dataset({"ghi": ("x", [7.0])}, attrs=titles).to_netcdf(engine="scipy")
    (folder / "تابش.nc").write_bytes(content)
    with reading_netcdf(folder / "تابش.nc") as file:
        assert file["ghi"][:].tolist() == [7]


@pytest.mark.parametrize("size", [0, 100, 100_000])
def test_a_damaged_file_raises_the_librarys_own_error(folder, size):
    (folder / "تابش.nc").write_bytes((b"\x89HDF" + bytes(size))[:size])
    with pytest.raises(OSError, match="NetCDF"), reading_netcdf(folder / "تابش.nc"):
        pass
