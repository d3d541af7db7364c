"""Fields: what is solved at a site, or kriged between sites. Layers follow from them."""

import numpy as np

from atlas.arrays import Array
from atlas.results.plan import Plan
from atlas.solar.collector import Collector
from atlas.solar.geometry import MEAN_DAYS, extraterrestrial
from atlas.solar.periods import Period, Schedule
from atlas.solar.schedules import under_monthly_adjustment

# By (what, period or schedule): tilt, irradiation, ghi, flat, reference, or a surface's name.
Fields = dict[tuple[str, str], Array]


def solve(collector: Collector, plan: Plan) -> Fields:
    """Every field at the collector's sites."""
    periods = plan.periods
    tilt = collector.best_tilt(periods)
    tables = {
        "tilt": tilt,
        "irradiation": collector.irradiation(periods, tilt),
        "ghi": collector.ghi(periods),
        "flat": collector.irradiation(periods, 0.0, 0.0),
    }
    for name, surface in plan.surfaces.items():
        parts = collector.parts(periods, surface.tilt, surface.azimuth)
        tables[name] = parts.total
        if surface.parts:
            tables |= {f"{name}_{part}": values for part, values in parts._asdict().items()}
    fields = {
        (what, p.name): table[i] for what, table in tables.items() for i, p in enumerate(periods)
    }
    for schedule in plan.schedules:
        fields["reference", schedule.name] = (
            mean_over(fields, "irradiation", plan.schedules[0])
            if len(schedule.span.days) == 365
            else under_monthly_adjustment(collector, schedule.span, plan.months, tilt[:12])
        )
    return fields


def mean_over(fields: Fields, what: str, schedule: Schedule) -> Array:
    """The mean over a schedule's days."""
    return schedule.weights @ np.array([fields[what, period.name] for period in schedule.periods])


def mean_extraterrestrial(lat: Array, period: Period) -> Array:
    if period.is_whole_months:
        used = np.flatnonzero(period.days_per_month)
        return (
            period.days_per_month[used]
            @ extraterrestrial(lat, MEAN_DAYS[used, None])
            / len(period.days)
        )
    return extraterrestrial(lat, np.array(period.days)[:, None]).mean(axis=0)
