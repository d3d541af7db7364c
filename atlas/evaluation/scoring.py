"""Cross-validation that repeats the whole chain, from the sunshine fit on, in every fold."""

from dataclasses import dataclass, replace

import numpy as np

from atlas.arrays import Array
from atlas.climate.study import Study
from atlas.config.interpolation import KrigingSettings
from atlas.results.fields import Fields, solve
from atlas.results.plan import basic_plan
from atlas.results.strategies import BETWEEN_STATIONS
from atlas.solar.collectors import collector_for
from atlas.solar.periods import MONTH_KEYS, YEAR
from atlas.spatial.folds import schemes
from atlas.stations.sunshine import recalibrated
from atlas.strings import Record, rounded

SCORED = ("tilt", "ghi", "irradiation")
_PERIODS = [*MONTH_KEYS, YEAR.name]
_FEWEST_STATIONS = 4
_Z_95 = 1.96


@dataclass(frozen=True)
class Approach:
    strategy: str
    settings: KrigingSettings


def approach_of(settings: KrigingSettings) -> Approach:
    # The engines agree, and the batched one is far quicker over many folds.
    return Approach(settings.strategy, settings.model_copy(update={"engine": "batched"}))


def part_of(study: Study, which: Array) -> Study:
    return replace(study, table=study.table.take(which), points=study.points.take(which))


def with_data(study: Study) -> Study:
    """Interpolated stations are no truth, and in training they would leak their neighbours."""
    return part_of(study, study.table.source != "interpolated")


def without(study: Study, fold: Array) -> Study:
    rest = part_of(study, np.setdiff1d(np.arange(len(study.table)), fold))
    split = study.split
    if not split.data and np.isnan(rest.table.monthly("dhi")).all():
        split = replace(split, data=study.table)  # the fold took the only diffuse data
    return replace(rest, table=recalibrated(rest.table), split=split)


def _tables(fields: Fields) -> dict[str, Array]:
    known = {what for what, _ in fields} & {*SCORED, "tilt_se", "irradiation_se"}
    return {what: np.array([fields[what, period] for period in _PERIODS]) for what in known}


def truth_of(study: Study) -> dict[str, Array]:
    """Each quantity as (13 periods, stations), from the stations' own data."""
    plan = basic_plan(study.config)
    return _tables(solve(collector_for(study.split.climate(study.table), plan.method), plan))


def predict_held_out(study: Study, approach: Approach, folds: list[Array]) -> dict[str, Array]:
    """Like :func:`truth_of`, from the stations outside each one's fold; NaN if it is in none."""
    plan = basic_plan(study.config)
    predicted: dict[str, Array] = {}
    for fold in folds:
        strategy = BETWEEN_STATIONS[approach.strategy](
            without(study, fold).network(approach.settings), plan
        )
        for what, table in _tables(strategy.fields(study.points.take(fold), True)).items():
            predicted.setdefault(what, np.full((13, len(study.table)), np.nan))[:, fold] = table
    return predicted


def _rms(values: Array) -> float:
    return float(np.sqrt(np.mean(values**2)))


def score(
    predicted: dict[str, Array],
    truth: dict[str, Array],
    quantity: str,
    periods: slice,
    stations: Array,
) -> Record:
    true = truth[quantity][periods, stations]
    error = predicted[quantity][periods, stations] - true
    spread = predicted.get(f"{quantity}_se", np.full_like(truth[quantity], np.nan))[
        periods, stations
    ]
    inside = np.nan if np.isnan(spread).any() else np.mean(np.abs(error) <= _Z_95 * spread + 1e-9)
    return {
        "count": true.shape[1],
        "unit": "degree" if quantity == "tilt" else "MJ/m2/day",
        "rmse": rounded(_rms(error), 3),
        "rmse_pct": None if quantity == "tilt" else rounded(100 * _rms(error / true), 2),
        "bias": rounded(error.mean(), 3),
        "inside_95_pct": None if np.isnan(inside) else rounded(100 * inside, 1),
    }


def cross_validate(study: Study) -> tuple[list[Record], dict[str, dict[str, float]]]:
    """Scores of the atlas's method and two yardsticks, and each station's own errors."""
    study = with_data(study)
    if len(study.table) < _FEWEST_STATIONS:
        return [], {}
    own = approach_of(study.config.kriging)
    ordinary = KrigingSettings(
        strategy="clearness" if study.spans_equator else "results", method="ordinary"
    )
    approaches = {
        "atlas": own,
        "ordinary kriging": approach_of(ordinary),
    }
    if not study.spans_equator:  # tilts of opposite sign cannot be averaged
        approaches["inverse distance"] = Approach("inverse-distance", ordinary)
    groups = {
        "all": np.ones(len(study.table), bool),
        "pyranometer": study.table.source == "measured",
    }
    periods = {"months": slice(12)} | {name: slice(i, i + 1) for i, name in enumerate(_PERIODS)}
    truth = truth_of(study)
    scores: list[Record] = []
    by_station: dict[str, dict[str, float]] = {}
    for scheme, folds in schemes(study.points.km).items():
        for method, approach in approaches.items():
            predicted = predict_held_out(study, approach, folds)
            scores += [
                {
                    "method": method,
                    "scheme": scheme,
                    "stations": group,
                    "quantity": quantity,
                    "period": period,
                }
                | score(predicted, truth, quantity, rows, members)
                for group, members in groups.items()
                for quantity in SCORED
                for period, rows in periods.items()
                if members.any()
            ]
            by_station = by_station or _station_errors(study.table.names, predicted, truth)
    return scores, by_station


def _station_errors(
    names: list[str], predicted: dict[str, Array], truth: dict[str, Array]
) -> dict[str, dict[str, float]]:
    tilt = np.sqrt(np.mean((predicted["tilt"] - truth["tilt"])[:12] ** 2, axis=0))
    energy = 100 * (predicted["irradiation"][12] / truth["irradiation"][12] - 1)
    return {
        name: {
            "left_out_tilt_rmse_deg": rounded(t, 2),
            "left_out_irradiation_error_pct": rounded(e, 1),
        }
        for name, t, e in zip(names, tilt, energy, strict=True)
    }


def headline(scores: list[Record], stations: str = "all") -> list[Record]:
    """The rows that summaries quote: twelve months together, with the fewest stations held out."""
    wanted = (scores[0]["scheme"], stations, "months") if scores else None
    return [row for row in scores if (row["scheme"], row["stations"], row["period"]) == wanted]
