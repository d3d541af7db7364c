// The colour scale, with a mark at the chosen point's value.
import { hasNight, valuesAtPoint } from "./cells.js";
import { byId, fill, html, legendKey } from "./dom.js";
import { clamp } from "./frame.js";
import { basemap } from "./places.js";
import { atlas, shownScale, state } from "./state.js";
import { numeral, words } from "./words.js";

const PIXELS_PER_LETTER = 7;
const PAST_END = 0.0035; // of the ramp, as in cartography/colours.py
const swatchKey = (colour, text) => legendKey({ style: `background: ${colour}` }, text);

function rampOf({ stops, factor }) {
  const [low, high] = [stops[0][0], stops.at(-1)[0]];
  const share = (value) => (value - low) / (high - low);
  const at = (value) => ({ style: `left: ${100 * clamp(share(value), 0, 1)}%` });
  const ticks = stops.map(([value]) => value * factor);
  const isExact = (decimals) =>
    ticks.every((tick) => Math.abs(tick - tick.toFixed(decimals)) < 1e-6);
  const labels = ticks.map((tick) => numeral(tick, [0, 1, 2, 3, 4].find(isExact)));
  const isBottomOpen = share(state.layer.minimum ?? low) < -PAST_END;
  if (isBottomOpen) labels.unshift(`≤${labels.shift()}`);
  const isTopOpen = share(state.layer.maximum ?? high) > 1 + PAST_END;
  if (isTopOpen) labels.push(`≥${labels.pop()}`);
  const needed = PIXELS_PER_LETTER * (Math.max(...labels.map((label) => label.length)) + 1);
  const every = Math.ceil((needed * stops.length) / (byId("legend").clientWidth || 1));
  // Zero is among the labels that stay, unless that would cost the sign of an open end.
  const first = isBottomOpen ? 0 : Math.max(ticks.indexOf(0), 0) % every;
  // An open end must be labelled, even at the cost of the label before it.
  const isLabelled = (i) =>
    isTopOpen && i + every >= stops.length ? i === stops.length - 1 : i % every === first;
  const value = valuesAtPoint(state.point)?.(state.layer);
  const gradient = `background: linear-gradient(to right, ${stops.map(([, colour]) => colour)})`;
  return [
    html("div", { class: "ramp", style: gradient }, Number.isFinite(value) && html("i", at(value))),
    html(
      "div",
      { class: "ticks", dir: "ltr" },
      stops.map(([stop], i) => isLabelled(i) && html("span", at(stop), labels[i])),
    ),
  ];
}

export function showLegend() {
  const { layer, unit } = state;
  const { classes, polarNight, series, stations, terrain } = words();
  const { near_edge_pct, sea_cells, void_cells } = atlas.terrain ?? {};
  const scale = shownScale();
  const about = series[layer.series];
  byId("legend-title").textContent = scale.hasClasses ? about.name : about.legend[unit];
  const classKeys = () =>
    scale.stops.map(([code, colour]) => swatchKey(colour, classes[layer.quantity][code]));
  const body = scale.hasClasses ? html("div", { class: "keys" }, classKeys()) : rampOf(scale);
  fill(byId("legend-scale"), layer.top > 0 && body);
  fill(
    byId("keys"),
    basemap.stations.length > 0 && legendKey({ class: "station" }, stations),
    hasNight(layer) && swatchKey(atlas.palette.night, polarNight),
    (near_edge_pct || void_cells) && legendKey({ class: "hatch" }, terrain.marked),
    sea_cells && swatchKey(atlas.palette.sea, terrain.sea),
    void_cells && swatchKey(atlas.palette.void, terrain.void),
  );
}
