"""The registry of output formats. A new one is a module with a writer, and a line here.

Writers are named, not imported, so that reading a config loads no GIS library.
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from pkgutil import resolve_name
from typing import Any

GEOPACKAGE_VERSION = "1.2"  # older QGIS releases warn about later versions


@dataclass(frozen=True)
class OutputFormat:
    """``writer`` takes an ``export.product.Product`` and writes its files.

    A picture's writer instead yields ``maps.batch.Picture`` jobs, which worker processes draw.
    ``files`` are checked before the work begins; ``{layer}`` stands for each layer's name.
    """

    writer: str
    files: tuple[str, ...] = ()
    needs: tuple[str, ...] = ()
    is_picture: bool = False

    def load(self) -> Callable[..., Any]:
        return resolve_name(self.writer)


# In the order of writing. The slowest pictures come first.
FORMATS = {
    "geotiff": OutputFormat("atlas.export.geotiff:write", ("geotiff/{layer}.tif",)),
    "netcdf": OutputFormat("atlas.export.netcdf:write", ("atlas.nc",)),
    "tables": OutputFormat("atlas.export.csv_tables:write"),
    "geopackage": OutputFormat("atlas.export.geopackage:write", ("atlas.gpkg",)),
    "qgis": OutputFormat("atlas.export.qgis.project:write", needs=("geotiff", "geopackage")),
    "web": OutputFormat("atlas.web.viewer:write", ("index.html",)),
    "pdf": OutputFormat("atlas.maps.batch:report", ("atlas.pdf",), is_picture=True),
    "sheets": OutputFormat("atlas.maps.batch:sheets", is_picture=True),
    "maps": OutputFormat("atlas.maps.batch:maps", is_picture=True),
}
PICTURE_FORMATS = {name for name, kind in FORMATS.items() if kind.is_picture}
# The starter config of release 0.1.0 lists these, to mean "everything".
_ALL_OF_FIRST_RELEASE = {
    "geotiff", "netcdf", "tables", "geopackage", "qgis", "pdf", "sheets", "maps",
}  # fmt: skip


def formats_needed(chosen: Collection[str]) -> list[str]:
    """The formats that a config's list stands for: those named, and those that they need.

    >>> formats_needed(["qgis"])
    ['geopackage', 'geotiff', 'qgis']
    """
    if set(chosen) >= _ALL_OF_FIRST_RELEASE:
        chosen = FORMATS
    return sorted({*chosen, *(needed for name in chosen for needed in FORMATS[name].needs)})
