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

export const errorOf = (layer) => counterpart(layer, `${layer.series}_se`);

export const defaults = {
  layer: layerNamed("tilt_annual") ?? atlas.layers[0],
  point: null,
  unit: atlas.unit,
  isShared: false,
  language: atlas.language,
};
export const state = { ...defaults };
const listeners = [];

export const onChange = (listener) => listeners.push(listener);

export function update(changes) {
  Object.assign(state, changes);
  for (const listener of listeners) listener();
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
