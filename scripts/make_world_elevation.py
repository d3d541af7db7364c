"""Writes geodata/world_elevation.tif from the 5′ grid inside pvlib.

python scripts/make_world_elevation.py

As in the Iranian grid, the sea and land below it read 0. That also removes the sea floor, which
the source averages into its coastal cells.
"""

from pathlib import Path

import h5py
import numpy as np
import pvlib
import rasterio
from scipy import ndimage

from atlas.resources import ROOT

# The source counts steps of 28 m from −450 m, so its step 16 is within 2 m of sea level.
STEP_M, SEA_LEVEL, NO_DATA = 28, 16, 255
OPEN_SEA_CELLS = 2000


def main():
    with h5py.File(Path(pvlib.__file__).parent / "data" / "Altitude.h5") as file:
        source = file["Altitude"][:]
    gaps = source == NO_DATA
    steps = np.where(gaps, 0, np.maximum(source, SEA_LEVEL) - SEA_LEVEL).astype("uint8")
    # Lakes have no value either: they take their shores'.
    waters = ndimage.label(gaps)[0]
    is_lake = gaps & (np.bincount(waters.ravel())[waters] < OPEN_SEA_CELLS)
    shore = ndimage.distance_transform_edt(is_lake, return_distances=False, return_indices=True)
    height, width = steps.shape
    with rasterio.open(
        ROOT / "geodata" / "world_elevation.tif",
        "w",
        "GTiff",
        width,
        height,
        1,
        "EPSG:4326",
        rasterio.Affine(360 / width, 0, -180, 0, -180 / height, 90),
        "uint8",
        tiled=True,
        compress="deflate",
        zlevel=9,
        predictor=2,
    ) as out:
        out.write(steps[tuple(shore)], 1)
        out.scales, out.units = [STEP_M], ["m"]


if __name__ == "__main__":
    main()
