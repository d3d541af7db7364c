"""Terrain.

Every cell under its own skyline, on an elevation model of 3″ that comes with matplotlib.
"""

import rasterio
from matplotlib.cbook import get_sample_data

import atlas

hills = get_sample_data("jacksboro_fault_dem.npz")
heights, cell = hills["elevation"], float(hills["dx"])
corner = rasterio.Affine(cell, 0, hills["xmin"], 0, -cell, max(hills["ymin"], hills["ymax"]))
with rasterio.open(
    "Jacksboro.tif", "w", "GTiff", *heights.shape[::-1], 1, "EPSG:4326", corner, heights.dtype
) as raster:
    raster.write(heights, 1)

settings = {
    "terrain.file": "Jacksboro.tif",
    "output.layers": ["tilt_12", "shading_loss_12"],
    "output.formats": ["geotiff"],
}
built = atlas.build(out="jacksboro", settings=settings)

layers = atlas.open_atlas(built.folder).load()
tilt, loss = layers.tilt_12, layers.shading_loss_12
tops, hollows = (float(tilt.where(cells).median()) for cells in (loss < 1, loss > 50))
print(f"December: {tops:.0f}° on the tops, but {hollows:.0f}° where hills take half the light")
atlas.draw_map(built.folder, "shading_loss_12", "terrain.png", width_cm=14, dpi=150)
