"""One map from a finished build, in the size, language and form that a report needs."""

from pathlib import Path

from atlas.cartography.geography import stored_geography
from atlas.config.loading import load_config
from atlas.config.option_use import OptionUse
from atlas.config.schema import EnergyUnit, LabelChoice, LanguageCode
from atlas.config.unused_options import report_unused_options
from atlas.errors import AtlasError, some_of, suggestion
from atlas.export.folder import files_of_build
from atlas.export.opening import open_atlas, open_manifest
from atlas.export.relief import RELIEF_FILE
from atlas.files import NamedFile, check_outputs, write_whole
from atlas.maps.layers.figures import MapFigure, TwelveMonthFigure
from atlas.maps.layers.panel import MapSubject
from atlas.maps.layers.resampling import LayerData, cells_across
from atlas.maps.page.canvas import picture_format
from atlas.maps.page.map_style import MapStyle
from atlas.maps.page.tiff import refuse_geotiff
from atlas.rasters.grid import Grid
from atlas.results.layers import monthly_series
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
    colours: str | None = None,
    labels: LabelChoice | None = None,
    projection: str | None = None,
) -> Path:
    """Draw one map of a finished build, and return the file's path.

    An option left as None follows the build's ``maps`` settings.

    Args:
        folder: The build. It must hold GeoTIFFs or ``atlas.nc``.
        layer: A layer such as ``tilt_annual``, or twelve months such as ``tilt_sheet``.
        out: The file to write; its name ends in ``.png``, ``.tif`` (TIFF), ``.svg`` or
            ``.pdf``. It must not be one of the build's own files.
        width_cm: The printed width, 8 to 120 cm. A wider map has more names.
        dpi: Dots per inch of a PNG or a TIFF, 30 to 1200.
        title: In place of the layer's own. An empty one leaves the heading out.
        unit: ``mj`` (MJ/m² a day) or ``kwh`` (kWh/m² a day), for daily irradiation.
        value_range: The ends of the colour scale, in the shown unit: degrees for a tilt.
        province: The English or Persian name of the one province to show.
        greyscale: For black-and-white print. It overrides ``colours``.
        language: ``en`` or ``fa``.
        colours: A matplotlib colour map, such as ``plasma`` or ``RdYlBu_r``; empty for the
            quantity's own.
        labels: The places to name: ``auto`` (towns, and stations if they are few), ``towns``,
            ``stations``, ``provinces`` or ``none``.
        projection: ``auto``, ``equal-area``, ``mercator``, ``equirectangular``, or a CRS such as
            ``EPSG:32639``.

    Raises:
        AtlasError: If the build, the layer or an option is not valid. Nothing is written then.
    """
    folder, out = Path(folder), Path(out)
    file_format = picture_format(out)
    manifest, dataset = open_manifest(folder), open_atlas(folder)
    own = files_of_build(folder, manifest)
    check_outputs([NamedFile(out, "the map")], [NamedFile(p, "a file of the atlas") for p in own])
    if file_format == "tiff":
        refuse_geotiff(out)
    given = {"width_cm": width_cm, "dpi": dpi, "unit": unit, "language": language}
    given |= {"colours": colours, "labels": labels, "projection": projection}
    chosen = manifest["config"]["maps"] | {
        key: value for key, value in given.items() if value is not None
    }
    config = load_config(settings={"maps": chosen})
    settings = config.maps
    if value_range and not -1e9 < value_range[0] < value_range[1] - 1e-3 < 1e9:
        raise AtlasError(
            f"the colour range must rise, unlike {value_range[0]:g} to {value_range[1]:g}"
        )
    sheets = {f"{series}_sheet": names for series, names in monthly_series(dataset).items()}
    if layer not in (known := [*map(str, dataset), *sheets]):
        hint = suggestion(layer, known) or f" It has {some_of(known)}."
        raise AtlasError(f"{folder}: no layer {layer!r}.{hint}")
    is_daily = dataset[sheets.get(layer, [layer])[0]].attrs["units"] == "MJ/m2/day"
    arguments = {"unit": unit, "colours": colours or None, "greyscale": greyscale or None}
    served = [*(["unit"] if is_daily else []), *([] if layer in sheets else ["labels"])]
    report_unused_options(OptionUse("map", config, arguments | {"labels": labels}, served))

    style = MapStyle.of(settings, greyscale=greyscale, title=title, value_range=value_range)
    geography = stored_geography(folder, manifest)
    part = geography.region.only([province], str(folder)) if province else None
    relief = folder / RELIEF_FILE if "terrain" in manifest else None
    subject = MapSubject.of(geography, Grid.of(dataset), part, relief)
    # An older build stored no towns, and so does not credit them.
    credited = manifest["credits"]
    credited["basemap"] = list(dict.fromkeys([*credited["basemap"], *geography.credits]))
    captions = Captions(manifest, settings.language, settings.unit)
    across = cells_across(bool(relief), layer in sheets)
    if layer in sheets:
        months = [
            LayerData.of(dataset, name, subject.territories, across) for name in sheets[layer]
        ]
        page = TwelveMonthFigure(subject, captions, style).draw(months)
    else:
        data = LayerData.of(dataset, layer, subject.territories, across)
        page = MapFigure(subject, captions, style).draw(data)
    write_whole(out, page.render(file_format, style.dpi))
    return out
