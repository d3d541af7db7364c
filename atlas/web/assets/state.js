// The atlas as the build describes it, and what the reader has chosen to see of it.
import { byId } from "./dom.js";

export const atlas = JSON.parse(byId("atlas-data").textContent);
const layersByName = new Map(atlas.layers.map((layer) => [layer.name, layer]));

export const layerNamed = (name) => layersByName.get(name);
export const layersOf = (series) => atlas.layers.filter((layer) => layer.series === series);
export const monthsOf = (series) => layersOf(series).filter((layer) => layer.month);

/** The layer of another series for the same period and schedule, if there is one. */
export const counterpart = (layer, series) =>
  layerNamed(series + layer.name.slice(layer.series.length));

export const isTilt = (layer) => layer.series === "tilt" || layer.series === "tilt_south";

export const errorOf = (layer) => counterpart(layer, `${isTilt(layer) ? "tilt" : layer.series}_se`);

/** The tilt for the whole year: toward the south if the region spans the equator. */
export const yearlyTilt = layerNamed(`${atlas.mainTilt}_annual`);

export const defaults = {
  layer: yearlyTilt ?? atlas.layers[0],
  point: null,
  unit: atlas.unit,
  isShared: false,
  isShaded: Boolean(atlas.terrain),
  language: atlas.language,
};
export const state = { ...defaults };
const listeners = [];

export const onChange = (listener) => listeners.push(listener);

export function update(changes) {
  Object.assign(state, changes);
  for (const listener of listeners) listener();
}

/** "≤" or "≥" if a value at the chosen point is a tilt that is held at its limit; else "". */
export function heldMark(layer, value) {
  const [low, high] = atlas.tiltLimits;
  if (!isTilt(layer) || low === high) return "";
  const isTurned = layer.series === "tilt_south" && state.point?.lat < 0;
  const tilt = isTurned ? -value : value;
  const end = [low, high].findIndex((limit) => Math.abs(tilt - limit) < 0.01);
  return (isTurned ? "≥≤" : "≤≥")[end] ?? "";
}

export const inUnit = (scales) => scales[state.unit] ?? Object.values(scales)[0];

/** The colour scale on show: `stops` in the stored unit, and the `factor` to the shown one. */
export function shownScale() {
  const { layer, isShared } = state;
  return inUnit((isShared && layer.month && atlas.sharedScales[layer.series]) || layer.scales);
}

export function stepMonth(by) {
  const months = monthsOf(state.layer.series);
  const now = months.indexOf(state.layer);
  const next = now < 0 ? Math.min(by, 0) : (now + by) % months.length;
  if (months.length) update({ layer: months.at(next) });
}
