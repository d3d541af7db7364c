"""The attribution that the Global Solar Atlas's terms of use ask for, in their words."""

from collections.abc import Iterable

from atlas.climate.background import WorldBackground

_GLOBAL_SOLAR_ATLAS = (
    "Data obtained from the “Global Solar Atlas 2.0, a free, web-based application is developed "
    "and operated by the company Solargis s.r.o. on behalf of the World Bank Group, utilizing "
    "Solargis data, with funding provided by the Energy Sector Management Assistance Program "
    "(ESMAP). For additional information: https://globalsolaratlas.info”. "
    "Tilt Atlas has modified those data and ERA5's."
)


def attributions_for(credits: Iterable[str]) -> list[str]:
    """The sentences that must go with these sources' names; none without the shipped background."""
    return [_GLOBAL_SOLAR_ATLAS] if WorldBackground.label in credits else []
