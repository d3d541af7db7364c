// The panel: the chosen place through the year, or the whole region while none is chosen.
import { answerLines } from "./answer.js";
import { streams, valuesAtPoint } from "./cells.js";
import { chartOf } from "./charts.js";
import { byId, fill, footnote, html, notice } from "./dom.js";
import { cellKm, frame, toGrid } from "./frame.js";
import { basemap, nearest, provinceAt, valuesOfStation } from "./places.js";
import {
  atlas,
  errorOf,
  heldMark,
  inUnit,
  layerNamed,
  layersOf,
  monthsOf,
  state,
  yearlyTilt,
} from "./state.js";
import { isMonthOrYear, periodTable, scheduleTable, seriesToShow } from "./tables.js";
import {
  gapAt,
  gapName,
  roofAdvice,
  skylineLines,
  skylineTable,
  thinningNotices,
} from "./terrain.js";
import {
  briefly,
  coordinatesText,
  errorAmount,
  metres,
  nameOf,
  numeral,
  say,
  seriesName,
  unitSuffix,
  withUnit,
  withValues,
  words,
} from "./words.js";

const IN_TOWN_KM = 4;
const NEAR_TOWN_KM = 20;

const kilometres = (km) => numeral(km, km < 10 ? 1 : 0);
const factsOf = (...texts) => texts.filter(Boolean).map((text) => html("bdi", {}, text));

/** The amount, then in small type its standard error, if any, its unit, and the model's error. */
function measured(layer, value, error) {
  const suffix = unitSuffix(layer, value);
  const isUncertain = Number.isFinite(value + error) && !heldMark(layer, value);
  const spread = isUncertain && ` ± ${errorAmount(layer, error)}`;
  const model = isUncertain && say("errors", { model: words().modelErrors[layer.name] });
  const parts = [
    html("strong", {}, briefly(layer, value)),
    spread && html("small", { title: say("error_band") }, spread),
  ];
  return [
    html("bdi", { dir: "ltr" }, parts),
    suffix !== "°" && html("small", {}, suffix),
    model && html("small", { class: "covers" }, ` ${model}`),
  ];
}

/** Each figure is a label, a layer and a value; those without a value are left out. */
function figuresOf(figures) {
  const item = ([label, layer, value]) =>
    html("div", {}, html("dt", {}, say(label)), html("dd", {}, measured(layer, value)));
  const known = figures.filter(([, , value]) => Number.isFinite(value));
  return known.length > 0 && html("dl", { class: "figures" }, known.map(item));
}

function showHeading(valueIn, gap) {
  const { point } = state;
  byId("clear").hidden = !point;
  document.body.classList.toggle("has-point", Boolean(point));
  if (!valueIn) {
    byId("place-name").textContent = gap ? gapName(gap) : point ? say("outside") : words().region;
    fill(byId("place-facts"), point ? coordinatesText(point) : say("invitation"));
    return;
  }
  const position = toGrid(point);
  const province = provinceAt(position);
  const area = province ? nameOf(province) : words().region;
  const town = nearest(basemap.towns, point);
  const name = town?.km < NEAR_TOWN_KM && nameOf(town.place);
  byId("place-name").textContent = name
    ? town.km < IN_TOWN_KM
      ? name
      : say("near", { name })
    : area;
  const [key, length] = atlas.terrain ? ["cell_m", metres] : ["cell", kilometres];
  const size = cellKm(position)
    .map((km) => length(km * state.layer.stream.stride))
    .join(" × ");
  fill(
    byId("place-facts"),
    factsOf(name && name !== area && area, coordinatesText(point), say(key, { size })),
  );
}

function showReadout(valueIn, gap) {
  const { layer, point } = state;
  const readout = byId("readout");
  const value = valueIn?.(layer);
  const error = valueIn && errorOf(layer) && valueIn(errorOf(layer));
  const when = words().when[layer.name];
  fill(
    readout,
    html("span", {}, html("b", {}, seriesName(layer)), when && words().comma + when),
    valueIn && measured(layer, value, error),
  );
  if (Number.isFinite(value)) readout.dataset.value = value;
  else delete readout.dataset.value;
  const inside = Number.isNaN(value) ? "polar-night" : "value";
  readout.dataset.state = valueIn ? inside : (gap ?? (point ? "outside" : "none"));
}

function regionFindings() {
  const { layer } = state;
  const figures = [
    ["lowest", layer, layer.minimum],
    ["mean", layer, layer.mean],
    ["highest", layer, layer.maximum],
  ];
  const [heading, texts] = words().about[0];
  return [
    !inUnit(layer.scales).hasClasses && figuresOf(figures),
    html("section", {}, html("h3", {}, heading), texts.map(footnote)),
    atlas.terrain && footnote(words().terrain.caveat),
  ];
}

function doubtAt(valueIn) {
  const code = layerNamed("extrapolation") && valueIn(layerNamed("extrapolation"));
  const [, first, second] = words().classes.extrapolation.map((text) => text.toLowerCase());
  const reason = [null, first, second, say("both_reasons", { first, second })][code];
  return reason && notice(say("extrapolated", { reason }));
}

/** Plain words where the months' irradiation is far from sure. */
function largeErrorAt(valueIn) {
  const months = monthsOf("irradiation").filter(errorOf);
  const total = (layers) => layers.reduce((sum, layer) => sum + valueIn(layer), 0);
  const percent = (100 * total(months.map(errorOf))) / total(months);
  const { fromPct, text } = words().largeError;
  return percent >= fromPct && notice(withValues(text, { band: numeral(1.96 * percent, 0) }));
}

function placeFindings(valueIn) {
  const figure = (label, name) => [
    label,
    layerNamed(name),
    layerNamed(name) && valueIn(layerNamed(name)),
  ];
  const series = seriesToShow();
  const titled = (title, table, note) =>
    table &&
    html("section", { id: title }, html("h3", {}, say(title)), table, note && footnote(note));
  const hasErrors = layerNamed("tilt_se_01") ?? layerNamed("irradiation_se_01");
  // The horizontal is drawn within the chart of the tilted irradiation.
  const charted = series.filter((one) => one !== "ghi" || !series.includes("irradiation"));
  return [
    doubtAt(valueIn),
    largeErrorAt(valueIn),
    layersOf(atlas.mainTilt).some((one) => heldMark(one, valueIn(one))) && notice(say("held")),
    figuresOf([
      figure("best_tilt", yearlyTilt?.name),
      figure("yearly_total", "total_kwh_yearly"),
      figure("yearly_pv", "pv_annual"),
    ]),
    atlas.mainTilt !== "tilt" && footnote(words().series[atlas.mainTilt].legend[state.unit]),
    atlas.terrain && [titled("skyline", skylineTable(valueIn)), roofAdvice()],
    charted.map((one) => chartOf(one, valueIn)),
    titled("schedules", scheduleTable(valueIn), say("gain_note")),
    titled("table", periodTable(series, valueIn), hasErrors && words().errorNote),
    titled(
      "seasons",
      periodTable(series, valueIn, (layer) => !isMonthOrYear(layer)),
    ),
  ];
}

function showStation(station) {
  byId("station").hidden = !station;
  if (!station) return;
  const { place, km } = station;
  const ownValueIn = valuesOfStation(place);
  const own = ownValueIn(state.layer);
  const { source, comma } = words();
  const about = [
    say("distance", { distance: kilometres(km) }),
    (source[place.source] ?? source.other).toLowerCase(),
  ];
  const ownText = own !== undefined && html("b", {}, html("bdi", {}, withUnit(state.layer, own)));
  fill(
    byId("station-facts"),
    html("p", {}, html("b", {}, html("bdi", {}, nameOf(place))), comma + about.join(comma)),
    ownText && html("p", {}, `${say("own_value")}: `, ownText),
    atlas.terrain && footnote(words().terrain.stations),
  );
  fill(
    byId("station-table"),
    periodTable(seriesToShow(), ownValueIn),
    !atlas.terrain && footnote(say("own_note")),
  );
}

function thinningNotice() {
  const { stride } = streams.cells;
  if (atlas.terrain) return thinningNotices();
  if (stride === 1) return null;
  const diagonal = Math.hypot(...cellKm([frame.width / 2, frame.height / 2]));
  return notice(say("thinned", { stride: numeral(stride), reach: kilometres(diagonal * stride) }));
}

export function showPanel() {
  const valueIn = valuesAtPoint(state.point);
  const gap = gapAt(state.point && toGrid(state.point));
  showHeading(valueIn, gap);
  const lines = valueIn ? answerLines(valueIn) : [];
  if (valueIn && atlas.terrain) lines.push(...skylineLines(valueIn));
  fill(
    byId("answer"),
    lines.map((line) => html("p", {}, line)),
  );
  showReadout(valueIn, gap);
  const findings = valueIn ? placeFindings(valueIn) : regionFindings();
  fill(byId("findings"), thinningNotice(), findings);
  showStation(valueIn && nearest(basemap.stations, state.point));
  byId("download").hidden = !valueIn;
}
