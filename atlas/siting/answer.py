"""A site's answer, and its forms: a table to read, CSV, JSON and a figure."""

import json
from pathlib import Path

from atlas.config.products import EnergyUnit
from atlas.errors import AtlasError
from atlas.siting.result import SiteResult
from atlas.strings import Record, records_csv, text_table
from atlas.text.language import Language
from atlas.text.provenance import solar_method

_ZERO_TILT = (
    "\nKlein-Theilacker at zero tilt is up to 1 % below the horizontal data; gains are "
    "against that."
)
_BASES = {
    "measured": "pyranometer records",
    "sunshine": "estimated from sunshine hours",
    "interpolated": "interpolated from other stations",
    "given": "the given values",
    "clear-sky": "CLEAR-SKY estimate, from no radiation data",
}


def checked_unit(unit: str) -> EnergyUnit:
    if str(unit).lower() not in ("mj", "kwh"):
        raise AtlasError(f"the unit {unit!r} is neither 'mj' nor 'kwh'")
    return "kwh" if unit.lower() == "kwh" else "mj"


class SiteAnswer(SiteResult):
    def to_json(self, daily: bool = False) -> str:
        document = {
            "site": self.site,
            "method": self.config.solar.model_dump(mode="json") | {"note": self._refit_note},
            "calendar": self.config.schedules.calendar,
            "periods": self.periods,
            "schedules": self.schedules,
        }
        return (
            json.dumps(
                document | ({"days": self.days} if daily else {}), indent=1, ensure_ascii=False
            )
            + "\n"
        )

    def to_csv(self, daily: bool = False) -> str:
        """A row for each period, with its schedule's gain and loss beside it."""
        schedules = {row["schedule"]: row for row in self.schedules}
        first = dict.fromkeys(("period", "tilt_deg", "azimuth_deg", "ghi_mj", "irradiation_mj"))
        rows = []
        for row in self.periods + self.days * daily:
            own = schedules["fixed" if "fixed" in schedules else row["schedule"]]
            totals = {f"schedule_{key}": own[key] for key in ("gain_pct", "loss_pct")}
            rows.append(first | row | totals | {"basis": self.site["basis"]})
        return records_csv(rows)

    def to_text(self, unit: EnergyUnit = "mj", daily: bool = False) -> str:
        unit = checked_unit(unit)
        say, name = Language("en"), "kWh/m²" if unit == "kwh" else "MJ/m²"
        totals = [
            [
                say.schedule(row["schedule"]),
                str(row["days"]),
                f"{row[f'total_{unit}']:.0f}",
                f"{row['gain_pct']:+.1f}",
                f"{row['loss_pct']:.2f}",
            ]
            for row in sorted(self.schedules, key=lambda row: (-row["days"], row["total_mj"]))
        ]
        header = ["Schedule", "Days", name, "Gain over horizontal %", "Loss against monthly %"]
        blocks = [
            "\n".join(
                filter(
                    None,
                    [
                        self._heading(),
                        solar_method(say, self.config.solar.model_dump()),
                        self._refit_note,
                    ],
                )
            ),
            self._period_table(self.periods, unit)
            + f"\nEnergy is in {name} a day. Tilt is positive toward the equator.",
            *([self._period_table(self.days, unit)] if daily else []),
            text_table(header, totals)
            + _ZERO_TILT * (self.config.solar.model == "klein-theilacker"),
        ]
        return "\n\n".join(blocks) + "\n"

    def plot(self, path: str | Path, unit: EnergyUnit = "mj") -> None:
        """Write a PNG, SVG or PDF of the tilt through the year and each schedule's yield."""
        from atlas.siting.figure import draw_site

        draw_site(self, Path(path), checked_unit(unit))

    @property
    def _refit_note(self) -> str:
        if self.config.solar.model != "alsadi":
            return ""
        return (
            "Months and the year use the published polynomials; other periods use one "
            "refitted to the ASHRAE model."
        )

    def _heading(self) -> str:
        about = self.site
        position = f"{abs(about['lat']):.2f}°{'NS'[about['lat'] < 0]}"
        if about["lon"] is not None:
            position += f" {abs(about['lon']):.2f}°{'EW'[about['lon'] < 0]}"
        basis = _BASES.get(about["basis"], f"{about['basis']} data")
        if about["basis"] == "kriged":
            height = f", at {about['elevation_m']:.0f} m" if "elevation_m" in about else ""
            basis = f"kriged from {about['stations']} stations{height}; ± is one standard error"
        elif about.get("years") and not about["clear_sky"]:
            basis += f", {about['years']}"
        return f"{about['name']} ({position}): {basis}" if about["name"] else f"{position}: {basis}"

    def _period_table(self, rows: list[Record], unit: str) -> str:
        say, calendar = Language("en"), self.config.schedules.calendar

        def cells(row: Record) -> dict[str, str]:
            def energy(name: str) -> str:
                return f"{row[f'{name}_{unit}']:.2f}"

            shown = {"Tilt °": f"{row['tilt_deg']:.1f}"}
            is_fixed = "best_azimuth_deg" in row
            if "tilt_se_deg" in row and not is_fixed:
                shown["± °"] = f"{row['tilt_se_deg']:.2f}"
            if "band_low_deg" in row and not is_fixed:
                shown["Within 1 %"] = (
                    f"{round(row['band_low_deg'])} to {round(row['band_high_deg'])}"
                )
            if row["azimuth_deg"] or is_fixed:
                shown["Azimuth °"] = f"{row['azimuth_deg']:g}"
            shown |= {"Horizontal": energy("ghi"), "Tilted": energy("irradiation")}
            if "tilt_se_deg" in row:
                shown["±"] = energy("irradiation_se")
            shown["Gain %"] = f"{row['gain_pct']:+.1f}"
            if is_fixed:
                shown |= {
                    part.capitalize(): energy(part) for part in ("beam", "diffuse", "reflected")
                }
                turn = row["best_azimuth_deg"]
                shown |= {
                    "Best azimuth": "±" * (0 < turn < 180) + f"{turn:g}",
                    "There": energy("at_best_azimuth"),
                }
            is_day = row["schedule"] == "daily"
            label = (
                say.dates(row["dates"], calendar)
                if is_day
                else say.period(row["period"], row["dates"], calendar)
            )
            return {"Period": label} | shown

        table = [cells(row) for row in rows]
        return text_table(list(table[0]), [list(row.values()) for row in table])
