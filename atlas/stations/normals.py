"""One site's series to twelve monthly means of each quantity."""

from dataclasses import dataclass, field, replace

import numpy as np

from atlas.arrays import Array
from atlas.errors import some_of
from atlas.readers.observations import Dropped, Findings, Site
from atlas.solar.downscale import daily_series, monthly_means
from atlas.solar.geometry import MJ_PER_KWH
from atlas.solar.periods import MONTH_NAMES, Calendar
from atlas.stations import screens
from atlas.stations.conversion import Series, monthly_ceiling
from atlas.stations.screens import Days, Months
from atlas.stations.table import Station

DARKEST_YEAR = 0.22  # mean clearness; a sky that never cleared would give about 0.25
_CLEAREST_MONTH = 0.85


@dataclass(frozen=True)
class Demands:
    """What pyranometer records must meet: their first year, and years in every month."""

    since: int = 0
    min_years: int = 1


@dataclass
class _Monthly:
    series: Series
    months: Months
    days: Days = field(default_factory=dict)

    @property
    def calendar(self) -> Calendar:
        return self.series.kind.calendar

    def lacking(self, years: int = 1) -> list[int]:
        counts = np.bincount([month for _, month in self.months], minlength=13)[1:]
        return (np.flatnonzero(counts < years) + 1).tolist()

    def with_months(self, months: Months) -> "_Monthly":
        return replace(
            self, months=months, days={k: v for k, v in self.days.items() if k in months}
        )

    def normals(self) -> Array:
        means = [np.mean([v for (_, m), v in self.months.items() if m == n]) for n in range(1, 13)]
        if self.calendar == "gregorian":
            return np.array(means)
        return monthly_means(daily_series(np.array(means), self.calendar))

    def years(self) -> str:
        years = [year for year, _ in self.months if year]
        return "-".join(dict.fromkeys(map(str, (min(years), max(years))))) if years else ""


def station_of(
    site: Site, series: list[Series], demands: Demands, findings: Findings
) -> Station | None:
    """The site as a station, whose ``ghi`` is NaN if it has only sunshine; None if unusable."""
    found = [_monthly(site, one, findings) for one in _pooled(series)]
    found = [monthly for monthly in found if monthly.months or monthly.series.kind.strict]

    def of(quantity: str) -> list[_Monthly]:
        return [monthly for monthly in found if monthly.series.kind.quantity == quantity]

    screened = [_screened(site, one, of("sunshine"), demands, findings) for one in of("ghi")]
    ghi = next((one for one in screened if one), None)
    sunshine = next((one for one in of("sunshine") if not one.lacking()), None)
    if site.is_faulty:
        return None
    basis = ghi or sunshine
    if not basis:
        lacking = min((one.lacking() for one in of("ghi") + of("sunshine")), key=len, default=[])
        months = f"month {', '.join(map(str, lacking))}" if lacking else "all twelve months"
        cause = f"{site.name} lacks usable radiation or sunshine for {months}"
        findings.reject(site, site.place, cause, "incomplete year")
        return None

    values = {"ghi": np.full(12, np.nan)}
    if ghi:
        values = _radiation(site, ghi, of("dhi") + of("diffuse_fraction"), findings)
        for one in of("dhi_erbs_daily"):
            if not one.lacking():
                values["dhi_erbs_daily"] = one.normals()
    if sunshine:
        values["sunshine"] = (_in_step(sunshine, ghi) if ghi else sunshine).normals()
    if not ghi:
        site.details["source"] = "sunshine"
    kind = basis.series.kind
    return Station.at(
        site, values, source=kind.source or "given", years=basis.years() or kind.years
    )


def _pooled(series: list[Series]) -> list[Series]:
    """Join like series from several files. Pyranometers come first, then dated records."""
    pools: dict[tuple[object, ...], Series] = {}
    for one in series:
        key = (one.kind.quantity, one.kind.calendar, one.kind.source, one.is_daily, one.is_dated)
        pool = pools.setdefault(key, one)
        is_other_column = pool.kind.file == one.kind.file and pool.kind.column != one.kind.column
        if is_other_column:  # irradiation and clearness side by side: one is enough
            pools[(*key, one.kind.column)] = one
        elif pool is not one:
            joined = (
                np.concatenate([getattr(s, f) for s in (pool, one)]) for f in ("values", "ceiling")
            )
            pools[key] = Series(pool.kind, pool.readings + one.readings, *joined)
    return sorted(
        pools.values(),
        key=lambda s: (s.kind.source != "measured", not s.is_dated, not s.kind.unit.base),
    )


def _monthly(site: Site, series: Series, findings: Findings) -> _Monthly:
    if series.kind.strict:
        _check_finished(site, series, findings)
    values = screens.possible_values(site, series, findings)
    if series.is_daily:
        days = screens.screen_days(site, series.kind.quantity, values, findings)
        monthly = _Monthly(series, {key: float(month.mean()) for key, month in days.items()}, days)
    else:
        monthly = _Monthly(series, {(key[0], key[1]): value for key, value in values.items()})
    if series.kind.quantity == "sunshine":
        return monthly.with_months(screens.screen_sunshine(site, monthly.months, findings))
    return monthly


def _check_finished(site: Site, series: Series, findings: Findings) -> None:
    """In a finished table every month must be there and be possible."""
    kind, names = series.kind, MONTH_NAMES[series.kind.calendar]
    if np.isnan(series.values).all():
        return
    before = len(findings.problems)
    if absent := sorted(set(range(1, 13)) - {reading.month for reading in series.readings}):
        months = some_of([names[month - 1] for month in absent], 12)
        is_wide = len({reading.column for reading in series.readings}) > 1
        where = f"{kind.file}: no column" if is_wide else f"{site.place}: {site.name} has no row"
        findings.problems.append(f"{where} for the missing month {months} ({kind.column})")
    if kind.quantity == "ghi" and (cause := _wrong_latitude(site, series)):
        findings.reject(site, f"{site.place}, {site.coordinate_columns}", cause, "")
        return
    checks = zip(
        series.readings, series.values, series.ceiling, screens.is_possible(series), strict=True
    )
    for reading, value, ceiling, possible in checks:
        what = f"{reading.place}: {site.name}, {names[reading.month - 1]}"
        if np.isnan(value):
            findings.problems.append(f"{what} is missing")
        elif value <= 0 and not possible:
            findings.problems.append(f"{what}: {reading.value:g} is not above zero")
        elif kind.quantity == "diffuse_fraction" and not possible and np.isfinite(value):
            findings.problems.append(f"{what}: a diffuse fraction of {value:g} is above 1")
        elif not possible and np.isfinite(value):
            limit = (
                f"{value:.1f} hours a day is more than the day's {ceiling:.1f}"
                if kind.quantity == "sunshine"
                else f"{value:.1f} MJ/m² a day is above the extraterrestrial {ceiling:.1f}"
            )
            findings.problems.append(f"{what}: {limit}; check the value, unit and latitude")
    clearness = float(np.mean(series.values / series.ceiling))
    if kind.quantity == "ghi" and 0 < clearness < DARKEST_YEAR and len(findings.problems) == before:
        hint = (
            "; are they kWh/m²?" if clearness * MJ_PER_KWH > 0.3 and kind.unit.factor == 1 else ""
        )
        findings.problems.append(
            f"{series.readings[0].row}, columns {kind.column!r}: as {kind.unit}, {site.name}'s "
            f"values mean a clearness of {clearness:.2f}, darker than any climate{hint}"
        )
    site.is_faulty |= len(findings.problems) > before or bool(np.isinf(series.values).any())


def _wrong_latitude(site: Site, series: Series) -> str:
    """Why several months are impossible at a site, if they would all do at a related latitude."""
    lat, lon = site.lat or 0.0, site.lon or 0.0
    month = [reading.month - 1 for reading in series.readings]

    def fits(other: float) -> bool:
        ceiling = monthly_ceiling("ghi", other, series.kind.calendar)[month]
        return bool(np.all(series.values < _CLEAREST_MONTH * ceiling))

    if np.sum(np.isfinite(series.values) & (series.values > series.ceiling)) < 2:
        return ""
    guesses = ["latitude and longitude look swapped"] if abs(lon) < 90 and fits(lon) else []
    guesses += ["the latitude's sign looks wrong"] if fits(-lat) else []
    above = f"{site.name} is above the extraterrestrial irradiation at latitude {lat:g}"
    return f"{above}: {', or '.join(guesses)}" if guesses else ""


def _screened(
    site: Site, ghi: _Monthly, sunshine: list[_Monthly], demands: Demands, findings: Findings
) -> _Monthly | None:
    if ghi.series.kind.source != "measured":
        return None if ghi.lacking() else ghi
    recent = {}
    for (year, month), value in ghi.months.items():
        if year + 621 * (ghi.calendar == "solar-hijri") >= demands.since:
            recent[year, month] = value
        else:
            when, reason = f"{year}-{month:02d}", f"before {demands.since}"
            findings.dropped.append(Dropped(site.name, "ghi", "month", reason, when))
    hours = next((one.months for one in sunshine if one.calendar == ghi.calendar), {})
    ghi = ghi.with_months(screens.screen_pyranometer(site, ghi.series, recent, hours, findings))
    if lacking := ghi.lacking(demands.min_years):
        reason = f"some month has under {demands.min_years} year(s) of radiation"
        months = f"month {', '.join(map(str, lacking))}"
        findings.dropped.append(Dropped(site.name, "ghi", "series", reason, months))
        return None
    return ghi


def _in_step(other: _Monthly, ghi: _Monthly) -> _Monthly:
    """Only the months that the radiation has too, so that the two describe the same weather."""
    shared = other.with_months({k: v for k, v in other.months.items() if k in ghi.months})
    return other if shared.lacking() else shared


def _radiation(
    site: Site, ghi: _Monthly, diffuse: list[_Monthly], findings: Findings
) -> dict[str, Array]:
    lat, values = site.lat or 0.0, {"ghi": ghi.normals()}
    for one in diffuse[:1]:
        if one.series.kind.quantity == "diffuse_fraction":
            one = one.with_months(
                {k: v * ghi.months[k] for k, v in one.months.items() if k in ghi.months}
            )
        if one.lacking():
            continue
        dhi = _in_step(one, ghi).normals()
        if np.all(dhi <= values["ghi"]):
            values["dhi"] = dhi
            continue
        month = int(np.argmax(dhi - values["ghi"])) + 1
        place = next(r.place for r in one.series.readings if r.month == month)
        findings.problems.append(f"{place}: {site.name} has more diffuse than global irradiation")
    if ghi.days:
        by_erbs = screens.erbs_daily_diffuse(ghi.days, lat)
        values["dhi_erbs_daily"] = replace(
            ghi, months={k: v.mean() for k, v in by_erbs.items()}
        ).normals()
        values["ghi_by_day"] = screens.mean_year(ghi.days)
        values["dhi_erbs_daily_by_day"] = screens.mean_year(by_erbs)
        findings.sky_classes[site.name] = screens.sky_classes(ghi.days, lat)
    return values
