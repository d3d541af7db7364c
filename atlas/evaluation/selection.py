"""Ranks kriging settings by cross-validation, and says how well that choice itself holds up."""

from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np
from joblib import delayed

from atlas.arrays import Array
from atlas.climate.drift_terms import chosen_drift, rasters_of
from atlas.climate.gridded import CLEARNESS
from atlas.climate.study import Study
from atlas.config.loading import load_config
from atlas.config.schema import Config, KrigingSettings
from atlas.errors import AtlasError
from atlas.evaluation import scoring
from atlas.kriging import folds
from atlas.progress import process_pool, track
from atlas.stations.sunshine import is_calibrated

Choices = dict[str, list[Any]]
_FEWEST_PYRANOMETERS = 8
_OUTER_FOLDS = 7
_CALIBRATED = (90, 98)


def usual_choices(study: Study) -> Choices:
    rasters = list(rasters_of(study.config))
    drifts = [["latitude", *rasters]]
    drifts += [[CLEARNESS, *drifts[0]]] if study.background else []
    base = CLEARNESS if study.background else "latitude"
    drifts += [[base, *rasters], *([base, name] for name in rasters), [base]]
    choices: Choices = {
        "strategy": ["results", "clearness"] if study.can_krige_tilt else ["clearness"],
        "drift": [list(drift) for drift in dict.fromkeys(map(tuple, drifts))],
        "variogram": ["exponential", "spherical"],
    }
    if is_calibrated(study.table).any():
        choices |= {"sunshine_noise": [0.3, 1, 3], "sunshine_correction": [False, True]}
    return choices


def _candidates(config: Config, choices: Choices) -> list[KrigingSettings]:
    candidates = []
    for values in product(*choices.values()):
        changed = load_config(
            config, {f"kriging.{k}": v for k, v in zip(choices, values, strict=True)}
        )
        candidates.append(changed.kriging.model_copy(update={"drift": chosen_drift(changed)}))
    return candidates


def _scored_stations(study: Study) -> Array:
    """Pyranometers, if there are enough: sunshine estimates are partly the model's own work."""
    measured = study.table.source == "measured"
    return measured if measured.sum() >= _FEWEST_PYRANOMETERS else np.ones(len(measured), bool)


def _figures(
    predicted: dict[str, Array], truth: dict[str, Array], scored: Array
) -> dict[str, float]:
    tilt, ghi, energy = (
        scoring.score(predicted, truth, q, slice(12), scored) for q in scoring.SCORED
    )
    return {
        "tilt_deg": tilt["rmse"],
        "ghi_pct": ghi["rmse_pct"],
        "irradiation_pct": energy["rmse_pct"],
        "tilt_inside_pct": tilt["inside_95_pct"],
        "irradiation_inside_pct": energy["inside_95_pct"],
    }


def _held_out(study: Study, settings: KrigingSettings, scheme: list[Array]) -> dict[str, Array]:
    return scoring.predict_held_out(study, {"": scoring.approach_of(settings)}, scheme)[""]


def _assess(study: Study, settings: KrigingSettings) -> dict[str, Any]:
    truth, scored = scoring.truth_of(study), _scored_stations(study)

    def figures_of(scheme: list[Array]) -> dict[str, float]:
        judged = [fold for fold in scheme if scored[fold].any()]
        return _figures(_held_out(study, settings, judged), truth, scored)

    single, blocked = map(figures_of, folds.schemes(study.points.km).values())
    errors = {key: value for key, value in single.items() if "inside" not in key}
    errors |= {f"blocked_{key}": blocked[key] for key in errors}
    inside = {key: value for key, value in single.items() if "inside" in key}
    is_honest = all(_CALIBRATED[0] <= share <= _CALIBRATED[1] for share in inside.values())
    overall = float(np.prod(list(errors.values())) ** (1 / len(errors)))
    return errors | inside | {"calibrated": is_honest, "score": round(overall, 4)}


def _ranked(
    study: Study, candidates: Sequence[KrigingSettings], jobs: int, label: str
) -> list[tuple[KrigingSettings, dict[str, Any]]]:
    """Honest error bands first, then the least geometric mean of the six errors."""
    work = process_pool(jobs)(delayed(_assess)(study, c) for c in candidates)
    rows = zip(candidates, list(track(work, len(candidates), label)), strict=True)
    return sorted(rows, key=lambda row: (not row[1]["calibrated"], row[1]["score"]))


def _scorable(study: Study) -> Study:
    study = scoring.with_data(study)
    if len(study.table) < _FEWEST_PYRANOMETERS:
        raise AtlasError(
            f"comparing needs {_FEWEST_PYRANOMETERS} stations; there are {len(study.table)}"
        )
    return study


def compare(study: Study, choices: Choices, jobs: int) -> list[dict[str, Any]]:
    """One row for each combination of the choices, best first."""
    ranked = _ranked(_scorable(study), _candidates(study.config, choices), jobs, "Comparing")
    return [{key: getattr(settings, key) for key in choices} | row for settings, row in ranked]


def nested_errors(study: Study, choices: Choices, jobs: int) -> dict[str, float]:
    """Errors at stations that took no part in the choice: each outer fold chooses anew."""
    study, candidates = _scorable(study), _candidates(study.config, choices)
    truth, scored = scoring.truth_of(study), _scored_stations(study)
    twins = folds.twins_of(study.points.km)
    outer = folds.with_twins(folds.mixed(np.unique(twins[scored]), _OUTER_FOLDS), twins)
    predicted: dict[str, Array] = {}
    for number, fold in enumerate(outer, 1):
        label = f"Outer fold {number} of {len(outer)}"
        best = _ranked(scoring.without(study, fold), candidates, jobs, label)[0][0]
        for what, table in _held_out(study, best, [fold]).items():
            predicted.setdefault(what, table)[:, fold] = table[:, fold]
    return _figures(predicted, truth, scored)
