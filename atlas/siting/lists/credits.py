"""The credits that a list's answers owe to their data."""

from atlas.climate.attribution import attributions_for
from atlas.config.schema import Config
from atlas.places import towns
from atlas.rasters.covariates import credit_of
from atlas.resources import is_shipped
from atlas.siting.lists.placing import Places
from atlas.text.language import Language


def credits_of(config: Config, places: Places, has_air: bool) -> list[str]:
    """Sentences that name the sources which served, in English.

    ``has_air`` is whether a row has a yield or snow, which draw on the climate normals.
    """
    studies = places.studies.values()
    say, stations, sources = Language("en"), config.stations, []
    if places.has_station or any(study.basis == "stations" for study in studies):
        own = [path.name for path in stations.file if not is_shipped(path)]
        sources += [stations.credit] if stations.credit else own
    for study in studies:
        sources += [study.background.label] if study.background and study.uses_background else []
        sources += map(credit_of, study.rasters.values())
    attributions = attributions_for(sources)
    sources += ["WMO normals"] if has_air and not attributions else []
    sources += [f"{towns.CREDIT} (CC BY 4.0)"] if places.has_town else []
    names = list(dict.fromkeys(filter(None, sources)))
    data = [f"{say('method.data', credit=say.join(names))}."] if names else []
    return [*data, *attributions, f"{say('method.product')}."]
