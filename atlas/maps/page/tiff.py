"""A picture as the TIFF that journals ask for: RGB, with lossless compression and its dpi."""

import io
import warnings
from pathlib import Path

import rasterio
from PIL.PngImagePlugin import PngImageFile
from rasterio.errors import NotGeoreferencedWarning, RasterioIOError

from atlas.errors import AtlasError
from atlas.rasters.raster import CHANGING_FILTERS


def tiff_of(png: bytes, dpi: int) -> bytes:
    """A TIFF with the pixels of a PNG."""
    out = io.BytesIO()
    # Image.open would refuse a poster for its many pixels.
    with PngImageFile(io.BytesIO(png)) as picture:
        picture.convert("RGB").save(out, "tiff", compression="tiff_lzw", dpi=(dpi, dpi))
    return out.getvalue()


def refuse_geotiff(path: Path) -> None:
    """Raise if a picture written to ``path`` would replace data that has a place on the globe."""
    if not path.is_file():
        return
    with (
        CHANGING_FILTERS,
        warnings.catch_warnings(action="ignore", category=NotGeoreferencedWarning),
    ):
        try:
            with rasterio.open(path, driver="GTiff") as raster:
                is_placed = bool(raster.crs) or not raster.transform.is_identity
        except RasterioIOError:
            return
    if is_placed:
        raise AtlasError(f"{path}: is a GeoTIFF, which a picture would replace. Give another name.")
