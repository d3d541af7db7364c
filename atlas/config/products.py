"""The sections ``maps`` and ``output``: what is written."""

from typing import Annotated, Literal, get_args

from pydantic import (
    Field,
)

from atlas.config.section import Listed, Section

Format = Literal["geotiff", "maps", "sheets", "tables", "qgis", "netcdf", "geopackage", "pdf"]
PICTURE_FORMATS = {"maps", "sheets", "pdf"}
LanguageCode = Literal["en", "fa"]
EnergyUnit = Literal["mj", "kwh"]


class MapSettings(Section):
    language: LanguageCode = "en"
    unit: EnergyUnit = "mj"
    width_cm: float = Field(16, ge=8, le=120)
    dpi: int = Field(300, ge=30, le=1200)


class OutputSettings(Section):
    layers: Annotated[list[str], Listed, Field(min_length=1)] = ["*"]
    formats: Annotated[list[Format], Listed, Field(min_length=1)] = list(get_args(Format))
