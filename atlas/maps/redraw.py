"""One map from a finished build, in the size, language and form that a report needs."""

from pathlib import Path

from atlas.config.loading import load_config
from atlas.config.products import EnergyUnit, LanguageCode
from atlas.errors import AtlasError, some_of, suggestion
from atlas.export.geography import stored_geography
from atlas.export.netcdf import monthly_series
from atlas.export.reading import open_atlas, open_manifest
from atlas.files import write_whole
from atlas.maps.page import picture_format
from atlas.maps.sheet import draw_sheet
from atlas.maps.single import LayerData, Look, MapFigure
from atlas.spatial.grid import Grid
from atlas.text.captions import Captions


def draw_map(
    folder: str | Path,
    layer: str,
    out: str | Path,
    *,
    width_cm: float | None = None,
    dpi: int | None = None,
    title: str | None = None,
    unit: EnergyUnit | None = None,
    value_range: tuple[float, float] | None = None,
    province: str | None = None,
    greyscale: bool = False,
    language: LanguageCode | None = None,
) -> Path:
    """Draw ``layer``, or a sheet such as ``tilt_sheet``, to a PNG, SVG or PDF file.

    What is not given follows the build. An empty ``title`` leaves the heading out, and
    ``value_range`` is in the shown unit.
    """
    folder, out = Path(folder), Path(out)
    file_format = picture_format(out)
    manifest, dataset = open_manifest(folder), open_atlas(folder)
    given = {"width_cm": width_cm, "dpi": dpi, "unit": unit, "language": language}
    chosen = manifest["config"]["maps"] | {
        key: value for key, value in given.items() if value is not None
    }
    settings = load_config(settings={"maps": chosen}).maps
    if value_range and not -1e9 < value_range[0] < value_range[1] - 1e-3 < 1e9:
        raise AtlasError(
            f"the colour range must rise, unlike {value_range[0]:g} to {value_range[1]:g}"
        )
    sheets = {f"{series}_sheet": names for series, names in monthly_series(dataset).items()}
    if layer not in (known := [*map(str, dataset), *sheets]):
        hint = suggestion(layer, known) or f" It has {some_of(known)}."
        raise AtlasError(f"{folder}: no layer {layer!r}.{hint}")

    geography = stored_geography(folder, manifest["region"])
    focus = geography.region.only([province], str(folder)) if province else geography.region
    captions = Captions(manifest, settings.language, settings.unit)
    look = Look(settings.width_cm, settings.dpi, greyscale, title, value_range)
    if layer in sheets:
        months = [LayerData.of(dataset, name, focus) for name in sheets[layer]]
        page = draw_sheet(geography, focus, Grid.of(dataset), captions, look, months)
    else:
        figure = MapFigure(geography, focus, Grid.of(dataset), captions, look)
        figure.draw(LayerData.of(dataset, layer, focus, is_whole=not province))
        page = figure.page
    write_whole(out, page.render(file_format, look.dpi))
    return out
