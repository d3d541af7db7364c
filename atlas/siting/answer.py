"""A site's answer, and its forms: a table to read, CSV, JSON and a figure."""

import json
from pathlib import Path
from typing import TYPE_CHECKING

from atlas.config.named_files import input_files
from atlas.config.schema import EnergyUnit
from atlas.errors import AtlasError
from atlas.files import NamedFile, check_outputs
from atlas.frames import to_dataframe
from atlas.siting.result import ESTIMATE_NOTE, MISMATCH_NOTE, SiteResult, refit_note
from atlas.siting.terminal import site_text
from atlas.strings import Record, records_csv

if TYPE_CHECKING:
    import pandas


def checked_unit(unit: str) -> EnergyUnit:
    if str(unit).lower() not in ("mj", "kwh"):
        raise AtlasError(f"the unit {unit!r} is neither 'mj' nor 'kwh'")
    return "kwh" if unit.lower() == "kwh" else "mj"


class SiteAnswer(SiteResult):
    """What :func:`atlas.site` returns. docs/site.md names every field.

    Attributes:
        site: The place, and what its climate rests on.
        periods: A dict for each month, season and other period.
        schedules: A dict for each way of adjusting the tilt.
        days: A dict for each of the 365 days.
    """

    def __repr__(self) -> str:
        about, year = self.site, self.period("annual")
        place = about["name"] or f"latitude {about['lat']:g}"
        return (
            f"<SiteAnswer for {place} ({about['basis']}): the year's tilt {year['tilt_deg']:.1f}°, "
            f"{year['irradiation_mj']:.2f} MJ/m² a day; {len(self.periods)} periods>"
        )

    def to_dataframe(self, daily: bool = False) -> "pandas.DataFrame":
        """A row a period, indexed by its name; with ``daily``, the 365 days too.

        ``attrs["units"]`` gives each column's unit, and ``attrs["site"]`` the place.
        """
        frame = to_dataframe(self.periods + self.days * daily, "period")
        frame.attrs.update(site=dict(self.site), month_calendar=self.config.schedules.calendar)
        return frame

    def to_json(self, daily: bool = False) -> str:
        """The whole answer; with ``daily``, the 365 days too."""
        document = {
            "site": self.site,
            "method": self.config.solar.model_dump(mode="json") | {"note": refit_note(self)},
            "calendar": self.config.schedules.calendar,
            "periods": self.periods,
            "schedules": self.schedules,
        }
        parts = "pv", "rows", "horizon", "orientation", "best_plane", "arrays"
        for name in (*parts, *["days"] * daily):
            if (part := getattr(self, name)) is not None:
                document[name] = part
        return json.dumps(document, indent=1, ensure_ascii=False, allow_nan=False) + "\n"

    def to_csv(self, daily: bool = False) -> str:
        """A row for each period, with its schedule's gain and loss beside it."""
        schedules = {row["schedule"]: row for row in self.schedules}
        first = dict.fromkeys(("period", "tilt_deg", "azimuth_deg", "ghi_mj", "irradiation_mj"))
        told = "basis", "ghi_error_pct", "town", "background", "albedo_source", "snow_note"
        about: Record = {key: self.site[key] for key in told if key in self.site}
        if self.pv:
            about["pv_note"] = ESTIMATE_NOTE + f". {MISMATCH_NOTE}" * bool(self.rows)
        if "attribution" in self.site:
            about["attribution"] = self.site["attribution"]
        rows = []
        for row in self.periods + self.days * daily:
            own = schedules["fixed" if "fixed" in schedules else row["schedule"]]
            keys = ("gain_pct", "loss_pct", "pv_kwh_per_kwp")
            totals = {f"schedule_{key}": own[key] for key in keys if key in own}
            rows.append(first | row | totals | about)
        return records_csv(rows)

    def to_text(self, unit: EnergyUnit = "mj", daily: bool = False) -> str:
        """The answer and its tables for a terminal; with ``daily``, one of the 365 days too."""
        return site_text(self, checked_unit(unit), daily)

    def plot(self, path: str | Path, unit: EnergyUnit = "mj") -> None:
        """Write a PNG, TIFF, SVG or PDF of the tilt through the year and each schedule's yield.

        Rows add the yield against ground cover, and a horizon the sun's paths behind it.
        """
        from atlas.siting.plot import draw_site

        check_outputs([NamedFile(Path(path), "the figure")], input_files(self.config))
        draw_site(self, Path(path), checked_unit(unit))

    def report(self, path: str | Path, unit: EnergyUnit = "mj") -> None:
        """Write a PDF of one page to hand over, in the language of ``maps.language``."""
        from atlas.siting.report import write_report

        check_outputs([NamedFile(Path(path), "the report")], input_files(self.config))
        write_report(self, Path(path), checked_unit(unit))
