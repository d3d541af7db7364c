"""The whole config. Each section has a module beside this one; config/iran.toml explains them."""

from pydantic import (
    Field,
)

from atlas.config.background import BackgroundSettings
from atlas.config.interpolation import KrigingSettings
from atlas.config.place import GridSettings, RegionSettings
from atlas.config.products import MapSettings, OutputSettings
from atlas.config.section import Name, Section
from atlas.config.stations import StationSettings
from atlas.config.sun import ScheduleSettings, SolarSettings, Surface


class Config(Section):
    name: str = Field(pattern=r"^[^/\\:]*[^/\\:.][^/\\:]*$")
    region: RegionSettings
    stations: StationSettings
    background: BackgroundSettings = Field(default_factory=BackgroundSettings)
    solar: SolarSettings = Field(default_factory=SolarSettings)
    schedules: ScheduleSettings = Field(default_factory=ScheduleSettings)
    surfaces: dict[Name, Surface] = {}
    grid: GridSettings = Field(default_factory=GridSettings)
    kriging: KrigingSettings = Field(default_factory=KrigingSettings)
    maps: MapSettings = Field(default_factory=MapSettings)
    output: OutputSettings = Field(default_factory=OutputSettings)
