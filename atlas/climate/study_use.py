"""What the studies behind an answer show of the options that served."""

from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING

from atlas.config.option_use import OptionUse

if TYPE_CHECKING:
    from atlas.climate.study import Study


def with_studies(use: OptionUse, studies: Iterable["Study"]) -> OptionUse:
    """The run's facts, with the studies' kinds of climate, covariates and sunshine stations."""
    for study in studies:
        use = replace(
            use,
            climates={*use.climates, study.basis},
            served={*use.served, *(f"region.covariates.{name}" for name in study.rasters)},
            has_sunshine=use.has_sunshine or "sunshine" in study.table.source,
        )
    return use
