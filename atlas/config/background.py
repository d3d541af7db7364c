"""The section ``background``: the gridded climate that stations correct."""

from typing import Annotated, Any

from pydantic import field_validator

from atlas.config.section import File, Listed, Section
from atlas.resources import BACKGROUND


class BackgroundSettings(Section):
    file: Annotated[list[File], Listed] = [BACKGROUND]
    variable: str = ""
    unit: str | None = None
    diffuse: Annotated[list[File], Listed] = []
    diffuse_variable: str = ""
    credit: str = ""

    @field_validator("file", "diffuse", mode="before")
    @classmethod
    def _empty_is_none(cls, value: Any) -> Any:
        return value or []
