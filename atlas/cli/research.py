"""``atlas validate``, ``atlas compare`` and ``atlas fit-diffuse``."""

from pathlib import Path
from typing import Annotated, Any

import typer

import atlas
from atlas.cli.options import Assignments, ConfigArgument, Jobs, TableOrCsv, pairs_of, settings_of
from atlas.errors import note
from atlas.progress import worker_count
from atlas.strings import records_csv, text_table


def _print_rows(rows: list[dict[str, Any]], output: str, text_columns: int) -> None:
    def cell(value: Any) -> str:
        return "+".join(value) or "none" if isinstance(value, list) else str(value)

    if output == "csv":
        print(
            records_csv(
                [{k: cell(v) if isinstance(v, list) else v for k, v in row.items()} for row in rows]
            ),
            end="",
        )
    else:
        print(
            text_table(list(rows[0]), [list(map(cell, row.values())) for row in rows], text_columns)
        )


def validate(
    every: Annotated[
        bool, typer.Option("--all", help="Print every value, not only each table's worst.")
    ] = False,
    output: TableOrCsv = "table",
) -> None:
    """Recompute the five papers' tables; exit 1 past tolerance."""
    from atlas.config.option_use import OptionUse
    from atlas.config.unused_options import report_unused_options
    from atlas.evaluation.papers import all_comparisons, comparison_report

    arguments = {"every": every or None}
    report_unused_options(OptionUse("validate", atlas.load_config(), arguments, outputs=[output]))
    comparisons = all_comparisons()
    if output == "csv":
        print(records_csv([comparison.record() for comparison in comparisons]), end="")
    else:
        print(comparison_report(comparisons, every))
    if any(comparison.status == "FAILED" for comparison in comparisons):
        raise typer.Exit(1)


def compare(
    config: ConfigArgument = None,
    vary: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KEY=A/B",
            help="Kriging keys to try, like variogram=spherical/linear. Default: the usual ones.",
        ),
    ] = None,
    nested: Annotated[
        bool,
        typer.Option(
            "--nested",
            help="Also score the choosing itself, on stations that took no part in it. Slow.",
        ),
    ] = False,
    output: TableOrCsv = "table",
    assignments: Assignments = None,
    jobs: Jobs = None,
) -> None:
    """Rank kriging settings by cross-validation."""
    from atlas.climate.study_use import with_studies
    from atlas.config.loading import parse_value
    from atlas.config.named_files import refuse_missing_files
    from atlas.config.option_use import OptionUse
    from atlas.config.unused_options import report_unused_options, warn_of_no_effect
    from atlas.evaluation import selection
    from atlas.inputs import load_study

    settings = settings_of(assignments, {})
    refuse_missing_files(chosen := atlas.load_config(config, settings))
    study = load_study(chosen)
    choices = {
        key.removeprefix("kriging."): [parse_value(value) for value in values.split("/")]
        for key, values in pairs_of("--vary", vary, "variogram=spherical/linear").items()
    } or selection.usual_choices(study)
    if varied := [f"kriging.{key}" for key in choices if f"kriging.{key}" in settings]:
        warn_of_no_effect(varied, "the comparison varies that; choose the values with --vary")
    served = [*varied, *(["region.covariates.*", "region.elevation"] if "drift" in choices else [])]
    report_unused_options(with_studies(OptionUse("compare", chosen, served=served), [study]))
    _print_rows(selection.compare(study, choices, worker_count(jobs)), output, len(choices))
    if nested:
        errors = selection.nested_errors(study, choices, worker_count(jobs))
        say = note if output == "csv" else print
        say(
            "\nChosen anew in every fold: "
            + ", ".join(f"{key} {value}" for key, value in errors.items())
        )


def fit_diffuse(
    files: Annotated[
        list[Path],
        typer.Argument(
            metavar="FILE...",
            help="Tables or records with global and diffuse irradiation, and ideally sunshine.",
        ),
    ],
    output: TableOrCsv = "table",
    assignments: Assignments = None,
) -> None:
    """Fit and rank nine models of the diffuse fraction."""
    from atlas.climate.diffuse_split import rank_diffuse_models
    from atlas.solar.decomposition import DIFFUSE_FORMS

    table = atlas.read_stations(files, settings=settings_of(assignments, {}))
    ranked = rank_diffuse_models(table, ", ".join(map(str, files)))
    rows = [
        {"form": row.model.form, "diffuse_fraction": row.model.formula}
        | {name: round(score, 4) for name, score in row.scores.items()}
        for row in ranked
    ]
    _print_rows(rows, output, 2)
    if len(ranked) < len(DIFFUSE_FORMS):
        note(
            "The six forms in sunshine need sunshine hours at every station that has diffuse data."
        )
    steadiest = min(ranked, key=lambda row: row.scores["cv_rmse_mj"]).model.form
    note(
        f"Best by the five indicators: {ranked[0].model.form}. Best cross-validated: {steadiest}. "
        "To build with one, set solar.diffuse = 'fitted', solar.diffuse_data and "
        "solar.diffuse_form."
    )
