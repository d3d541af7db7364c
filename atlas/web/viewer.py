"""Joins the viewer's sources, the fonts, an atlas and its words and colours into index.html."""

import base64
import html
import json
import re
from pathlib import Path
from string import Template
from typing import Any, get_args

from atlas.cartography.colours import COLOUR, POLAR_NIGHT, legend_of, with_shared_range
from atlas.config.schema import EnergyUnit
from atlas.errors import note, warn
from atlas.export.product import SOFTWARE, Product
from atlas.resources import FONTS, LANGUAGES
from atlas.results.quantities import QUANTITIES, main_tilt
from atlas.solar.periods import HALF_YEARS, MONTH_KEYS
from atlas.text import provenance
from atlas.text.captions import Attributes, Captions
from atlas.text.language import Language
from atlas.web.features import describe_basemap, describe_frame
from atlas.web.packing import Packed, pack
from atlas.web.roofs import describe_roofs
from atlas.web.terrain import pack_terrain

MOST_BYTES = 9_000_000
_LEAST_SHARE_FOR_CELLS = 0.3  # even if thousands of stations take the rest
_PACKING_BYTES_PER_LAYER = 150
_VOID = "#282828"
_ASSETS = Path(__file__).with_name("assets")
_IMPORT = re.compile(r'^import \{[^}]*\} from "\./(.+)";\n', re.M)
_STYLES = ("page.css", "map.css", "dock.css", "panel.css", "answer.css")
_FONT_WEIGHTS = {"Regular": 400, "Bold": 700}

_UNITS = get_args(EnergyUnit)
_PLAIN_WORDS = (
    "direction",
    "digits",
    "thousands",
    "comma",
    "km",
    "metres",
    "source",
    "web",
    "answer",
)


def write(product: Product) -> None:
    note("Writing index.html")
    grid, maps = product.grid, product.config.maps
    roofs, roof_stream = describe_roofs(product)
    model_error = provenance.model_error_of(product.manifest)
    atlas = {
        "name": product.config.name,
        "language": maps.language,
        "unit": maps.unit,
        "mainTilt": main_tilt(product.dataset),
        "tiltLimits": [product.config.solar.tilt_min, product.config.solar.tilt_max],
        "azimuth": product.config.solar.azimuth,
        "isSouthern": bool(product.study.region.centre[1] < 0),
        "modelError": model_error and model_error.over(is_year=True),
        "roofs": roofs,
        "terrain": product.manifest.get("terrain"),
        "palette": COLOUR._asdict() | {"night": POLAR_NIGHT, "void": _VOID},
        "frame": describe_frame(grid),
        "basemap": describe_basemap(product),
        "languages": describe_languages(product),
        **describe_layers(product),
    }
    parts = {
        "language": maps.language,
        "direction": product.captions.say("direction"),
        "title": html.escape(product.captions.atlas_title),
        "no_script": html.escape(product.captions.say("web.no_script")),
        "style": _fonts() + "".join(map(_source, _STYLES)),
        "narrow_style": _source("narrow.css"),
        "paper_style": _source("print.css"),
        "script": _bundle("main.js", set()),
        "atlas": _as_json(atlas),
        "roofs": _base64(roof_stream),
    }
    template = Template(_source("index.html"))
    taken = len(template.substitute(parts, packing="", cells="", periods="").encode())
    taken += _PACKING_BYTES_PER_LAYER * len(product.dataset)
    room = max(MOST_BYTES - taken, _LEAST_SHARE_FOR_CELLS * MOST_BYTES)
    streams = _streams(product, int(room * 3 / 4))
    packing = {name: {"stride": own.stride, "layers": own.layers} for name, own in streams.items()}
    parts |= {"periods": ""} | {name: _base64(own.stream) for name, own in streams.items()}
    page = template.substitute(parts, packing=_as_json(packing))
    product.path("index.html").write_bytes(page.encode())


def _streams(product: Product, most_bytes: int) -> dict[str, Packed]:
    outline = product.grid.project(product.geography.region.outline)
    if product.ground:
        streams = pack_terrain(product, outline, most_bytes)
    else:
        streams = {"cells": pack(product.dataset, product.grid, outline, most_bytes)}
    fine, coarse = streams["cells"].stride, max(own.stride for own in streams.values())
    if coarse > 1:
        year = f"one of every {fine} × {fine}" if fine > 1 else "every cell"
        which = f" for the months, and {year} for the year" * (coarse > fine)
        warn(
            f"index.html holds one cell of every {coarse} × {coarse}{which}, because all "
            "would be too much for a browser or a mail; the other formats have every cell. "
            "Fewer output.layers leave room for more"
        )
    return streams


def _source(name: str) -> str:
    return (_ASSETS / name).read_text("utf-8")


def _bundle(name: str, seen: set[str]) -> str:
    """A module after those that it imports. They share one scope, so no name may be used twice."""
    if name in seen:
        return ""
    seen.add(name)
    text = _source(name)
    before = "".join(_bundle(needed, seen) for needed in _IMPORT.findall(text))
    return before + re.sub(r"^export ", "", _IMPORT.sub("", text), flags=re.M)


def _fonts() -> str:
    return "".join(
        f"@font-face {{ font-family: Vazirmatn; font-weight: {weight}; src: url(data:font/ttf;"
        f"base64,{_base64((FONTS / f'Vazirmatn-{face}.ttf').read_bytes())}); }}\n"
        for face, weight in _FONT_WEIGHTS.items()
    )


def _base64(data: bytes) -> str:
    return base64.b64encode(data).decode()


def _as_json(value: Any) -> str:
    """Without "<", so that no name can end the script element that holds it."""
    text = json.dumps(value, ensure_ascii=False, allow_nan=False, separators=(",", ":"))
    return text.replace("<", "\\u003c")


def describe_layers(product: Product) -> dict[str, Any]:
    """``layers`` in the dataset's order, and for each series one scale for all its months."""
    by_unit = {unit: Captions(product.manifest, "en", unit) for unit in _UNITS}

    def scales(layer: Attributes) -> dict[str, Any]:
        """In each unit that changes them: the factor to it, and stops in the stored unit."""
        found: dict[str, Any] = {}
        for unit, captions in by_unit.items():
            if not found or captions.factor(layer) != 1:
                legend = legend_of(layer, captions)
                found[unit] = {
                    "factor": captions.factor(layer),
                    "hasClasses": legend.has_classes,
                    "stops": [stop[:2] for stop in legend.stops],
                }
        return found

    layers = []
    months: dict[str, list[dict[str, Any]]] = {}
    for name, variable in product.dataset.items():
        layer = variable.attrs
        is_month = layer["period"] in MONTH_KEYS and "schedule" not in layer
        keys = ("quantity", "series", "period", "schedule", "units", "minimum", "mean", "maximum")
        layers.append(
            {key: layer.get(key) for key in keys}
            | {"name": name, "month": int(layer["period"]) if is_month else 0}
            | {"scales": scales(layer)}
        )
        if is_month and layer["valid_cells"]:
            months.setdefault(layer["series"], []).append(layer)
    shared = {series: scales(with_shared_range(own)) for series, own in months.items()}
    return {"layers": layers, "sharedScales": shared}


def describe_languages(product: Product) -> dict[str, Any]:
    return {code: _words(product, code) for code in LANGUAGES}


def _accuracy(say: Language, manifest: provenance.Manifest) -> list[str]:
    own = provenance.own_scores(manifest)
    notes = provenance.accuracy_notes(say, manifest)
    if not own:
        return [*notes, say("report.no_scores"), provenance.caveat(say, manifest)]
    tilt, irradiation = own["tilt"], own["irradiation"]
    misses = {"tilt": round(tilt["rmse"], 2), "irradiation": round(irradiation["rmse_pct"], 1)}
    held = {name: round(own[name]["inside_95_pct"]) for name in misses}
    scores = say("web.scores", count=tilt["count"], **misses)
    return [f"{scores} {say('report.inside', **held)}", *notes, provenance.caveat(say, manifest)]


def _words(product: Product, code: str) -> dict[str, Any]:
    by_unit = {unit: Captions(product.manifest, code, unit) for unit in _UNITS}
    captions = by_unit["mj"]
    say, layers = captions.say, {str(n): layer.attrs for n, layer in product.dataset.items()}
    solar = captions.config["solar"]
    key = "report.optimum_terrain" if product.ground else "report.optimum"
    optimum = say(key, low=solar["tilt_min"], high=solar["tilt_max"])
    quantities = dict.fromkeys(layer["quantity"] for layer in layers.values())
    meanings = filter(None, (say.entry(f"meaning.{name}") for name in quantities))
    months = [say.month(month, captions.calendar) for month in range(1, 13)]
    is_abbreviated = say.entry("abbreviates_months")
    about = {
        "method": [captions.method, optimum, *meanings],
        "accuracy": _accuracy(say, product.manifest),
        "credits": [*captions.full_credits, say("web.software", software=SOFTWARE)],
    }
    return {key: say.entry(key) for key in _PLAIN_WORDS} | {
        "title": captions.atlas_title,
        "region": captions.region,
        "credits": captions.credits,
        # Which of a place's two names this language prefers.
        "nameKey": say.name("name", "nameFa"),
        "sides": {side: say.entry(f"site.{side}") for side in ("north", "south", "east", "west")},
        "classes": {
            name: say.entry(f"legend.{quantity.legend}")
            for name, quantity in QUANTITIES.items()
            if quantity.classes
        },
        "terrain": {
            "titles": {name: say.entry(f"title.{name}") for name in quantities},
            "sea": say("legend.sea"),
            "void": say("legend.void"),
            "marked": say("legend.near_edge"),
            "hillshade": say("legend.hillshade"),
            "caveat": provenance.caveat(say, product.manifest),
            "coarse": say.entry("report.terrain_coarse"),
            "stations": say("report.open_stations"),
        },
        "stations": say("legend.stations"),
        "polarNight": say("legend.polar_night"),
        "aboutTitle": say("report.about"),
        "about": [[say(f"report.{heading}"), texts] for heading, texts in about.items()],
        "months": months,
        "hasFullMonths": not is_abbreviated,
        "monthMarks": [name[:3] if is_abbreviated else name for name in months],
        "firstDates": {
            name: say.first_date(layer["dates"], captions.calendar)
            for name, layer in layers.items()
            if layer["period"] in HALF_YEARS
        },
        "series": {
            layer["series"]: {
                "name": captions.series(layer),
                "unit": {unit: own.unit(layer) for unit, own in by_unit.items()},
                "legend": {unit: own.scale_label(layer) for unit, own in by_unit.items()},
            }
            for layer in {layer["series"]: layer for layer in layers.values()}.values()
        },
        "modelErrors": {name: captions.model_error(layer) for name, layer in layers.items()},
        "errorNote": provenance.error_note(say, product.manifest),
        "largeError": {
            "fromPct": provenance.LARGE_ERROR_PCT,
            "text": say.entry("error.large_here"),
        },
        "when": {name: captions.when(layer, "comma") for name, layer in layers.items()},
        "schedules": {
            layer["schedule"]: say.schedule(layer["schedule"])
            if layer["period"] == "annual"
            else captions.when(layer, "comma")
            for layer in layers.values()
            if "schedule" in layer
        },
    }
