"""Which options had an effect on the climate, judged by the studies that a run has loaded."""

from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING

from atlas.config.option_use import OptionUse

if TYPE_CHECKING:
    from atlas.climate.study import Study


def with_studies(use: OptionUse, studies: Iterable["Study"]) -> OptionUse:
    """The run's facts, with the studies' kinds of climate, rasters and sunshine stations."""
    for study in studies:
        rasters = [
            "region.elevation" if name == "elevation" else f"region.covariates.{name}"
            for name in study.rasters
        ]
        use = replace(
            use,
            climates={*use.climates, study.basis},
            served={*use.served, *rasters},
            has_sunshine=use.has_sunshine or "sunshine" in study.table.source,
        )
    return use
