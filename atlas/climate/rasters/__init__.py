"""A background from the user's own rasters of irradiation (docs/rasters.md)."""

from atlas.climate.rasters.reading import RasterBackground, read_background

__all__ = ["RasterBackground", "read_background"]
