"""The words around a layer: title, period, unit, method and credits."""

from collections.abc import Mapping
from typing import Any

from atlas.results.quantities import QUANTITIES, TILTS
from atlas.solar.geometry import MJ_PER_KWH
from atlas.solar.method import limits_reached
from atlas.text import provenance
from atlas.text.language import Language

Attributes = Mapping[str, Any]
# Attributes that only a terrain atlas's layers have.
PERCENTILES = {"percentile_2": 2, "percentile_98": 98}
# No climate data, measured or modelled, stand behind these.
_OF_TERRAIN_ALONE = ("sky_view", "sun_hours", "terrain_edge")


class Captions:
    """``about`` is a build's manifest; layers are described by their attributes."""

    def __init__(self, about: Mapping[str, Any], language: str, energy_unit: str = "mj") -> None:
        self.about, self.config, self.energy_unit = about, about["config"], energy_unit
        self.say = Language(language)
        self.calendar = self.config["schedules"]["calendar"]
        self.region = self.say.name(about["region"]["name"], about["region"]["name_fa"])

    def _marked(self, title: str) -> str:
        return provenance.marked(self.say, self.about, title)

    @property
    def atlas_title(self) -> str:
        return self._marked(self.say("title.atlas", region=self.region))

    def title(self, layer: Attributes, is_marked: bool = True) -> str:
        """A mark says if no measurement stands behind it."""
        part = layer["series"].removeprefix(layer.get("surface", "") + "_")
        is_part = layer["quantity"] == "surface" and layer["series"] != layer["surface"]
        key = part if is_part else layer["quantity"]
        plain = self.say.entry(f"title.{key}") or key.replace("_", " ").capitalize()
        return self._marked(plain) if is_marked and key not in _OF_TERRAIN_ALONE else plain

    def heading(self, layer: Attributes, is_marked: bool = True) -> str:
        """A map's title. It tells apart layers of a series that differ in more than period."""
        kind = layer.get("schedule", layer["period"])
        own = self.say.entry(f"heading.{layer['series']}_{kind}")
        if not own:
            return self.title(layer, is_marked)
        return self._marked(own) if is_marked else own

    def plane(self, layer: Attributes) -> str:
        if "surface" not in layer:
            return ""
        surface = self.config["surfaces"][layer["surface"]]
        say, tilt, turn = self.say, surface["tilt"], abs(surface["azimuth"])
        way = {0: "toward", 90: "sideways", 180: "away"}.get(turn, "turned")
        facing = say(f"facing.{way}", turn=turn, equator=say(f"facing.{self._equator_lies}"))
        return say("title.wall" if tilt == 90 else "title.plane", tilt=tilt, facing=facing)

    @property
    def _equator_lies(self) -> str:
        _, south, _, north = self.about["region"]["bounds"]
        return "equator" if south < 0 < north else "north" if north <= 0 else "south"

    def series(self, layer: Attributes) -> str:
        return self.say.join([self.title(layer), self.plane(layer)])

    def when(self, layer: Attributes, mark: str = "dot") -> str:
        """The period or schedule that tells a layer from the others of its series."""
        say = self.say
        if "schedule" in layer:
            is_year = layer["period"] == "annual"
            span = say("period.annual") if is_year else say.dates(layer["dates"], self.calendar)
            return say.join([span, say.schedule(layer["schedule"])], mark)
        if layer["quantity"] == "total_kwh":
            return say.join([say("period.annual"), say("schedule.horizontal")], mark)
        if QUANTITIES[layer["quantity"]].classes:
            return ""
        return say.period(layer["period"], layer["dates"], self.calendar)

    def subtitle(self, layer: Attributes, place: str = "", when: str = "") -> str:
        return self.say.join(
            [place or self.region, when or self.when(layer), self.plane(layer)], "dot"
        )

    def factor(self, layer: Attributes) -> float:
        """From the stored unit to the shown one."""
        return 1 / MJ_PER_KWH if layer["units"] == "MJ/m2/day" and self.energy_unit == "kwh" else 1

    def unit(self, layer: Attributes) -> str:
        """The shown unit in words. One that the language has no words for stands as it is."""
        units = layer["units"]
        keys = {"MJ/m2/day": self.energy_unit, "kWh/m2": "total", "%": "percent"}
        return "" if units == "1" else self.say.entry(f"unit.{keys.get(units, units)}") or units

    def sign(self, layer: Attributes) -> str:
        return "°" if layer["units"] == "degree" else ""

    def with_unit(self, value: str, layer: Attributes) -> str:
        unit = self.unit(layer)
        return value + unit if unit == "°" else f"{value} {unit}".strip()

    def scale_label(self, layer: Attributes) -> str:
        quantity, azimuth = layer["quantity"], self.config["solar"]["azimuth"]
        if quantity == "tilt":
            facing = self._equator_lies
            return self.say(f"legend.tilt_{'azimuth' if azimuth else facing}", azimuth=azimuth)
        key, unit = f"legend.{QUANTITIES[quantity].legend}", self.unit(layer)
        if key == "legend.error" and provenance.has_low_sun(self.about):
            key += "_low_sun"
        return self.say(key, unit=unit) if self.say.entry(key) else unit

    def model_error(self, layer: Attributes) -> str:
        """The solar model's own error in a tilt or an irradiation, with its unit; else empty."""
        error, quantity = provenance.model_error_of(self.about), layer["quantity"]
        if not error or quantity not in (*TILTS, "tilt_se", "irradiation", "irradiation_se"):
            return ""
        tilt, irradiation = error.over(is_year=layer.get("period") == "annual")
        if layer["units"] == "degree":
            return self.say.number(tilt) + "°"
        return f"{self.say.number(irradiation)} {self.say('unit.percent')}"

    def limits_of(self, layer: Attributes) -> list[float]:
        """Those at which its cells may be held: none unless it is a tilt that is free to move."""
        low, high = self.config["solar"]["tilt_min"], self.config["solar"]["tilt_max"]
        return [low, high] if layer["quantity"] in TILTS and low < high else []

    def limits_reached(self, layer: Attributes) -> dict[str, float]:
        """Those at which some cells are held. A tilt toward the south is judged by its twin."""
        if layer["quantity"] == "tilt_south":
            layer = self.about["layers"].get(f"tilt_{layer['period']}", layer)
        if not (limits := self.limits_of(layer)) or layer.get("minimum") is None:
            return {}
        return limits_reached(layer["minimum"], layer["maximum"], *limits)

    def comment(self, layer: Attributes) -> str:
        """What a reader of the values alone must know: limits that bind, or what a ± leaves out."""
        if layer["quantity"].endswith("_se") and (error := self.model_error(layer)):
            return self.say("legend.model_error", error=error)
        return " ".join(
            self.say("error.limit", limit=limit) for limit in self.limits_reached(layer).values()
        )

    @property
    def method(self) -> str:
        return provenance.method(self.say, self.about)

    @property
    def credits(self) -> list[str]:
        """The sources by name, as they stand under a map."""
        return provenance.credits(self.say, self.about)

    @property
    def full_credits(self) -> list[str]:
        """The credits, then the sentences of attribution that the sources' terms ask for."""
        return [*self.credits, *self.about["credits"].get("attributions", [])]

    @property
    def map_notes(self) -> list[str]:
        """The paragraphs under every map: method, credits, and that borders are not official."""
        notes, terrain = [self.method], self.about.get("terrain")
        if terrain and terrain["is_coarse"]:
            notes.append(self.say("report.terrain_coarse", cell=terrain["cell_m"]))
        return [" ".join([*notes, self.say("method.borders")]), *self.credits]

    @property
    def province_lines(self) -> str:
        return provenance.province_lines_note(self.say, self.about)
