// A place's values as tables. `valueIn` gives the place's value in a layer.
import { html } from "./dom.js";
import { atlas, counterpart, errorOf, heldMark, layerNamed, layersOf, state } from "./state.js";
import {
  amount,
  errorAmount,
  MAIN_SERIES,
  say,
  seriesName,
  shortName,
  unitOf,
  words,
} from "./words.js";

const GAIN_BAR_PX = 56;

const columnHead = (name, layer) =>
  html("th", { scope: "col", title: seriesName(layer) }, name, html("small", {}, unitOf(layer)));

function tableOf(corner, heads, rows) {
  const head = html("thead", {}, html("tr", {}, html("th", { scope: "col" }, corner), heads));
  return html("div", { class: "scroller" }, html("table", {}, head, html("tbody", {}, rows)));
}

function valueCell(layer, valueIn, before) {
  const value = layer && valueIn(layer);
  if (value === undefined) return html("td", {}, "–");
  if (Number.isNaN(value)) return html("td", {}, html("small", {}, amount(layer, value)));
  const error = errorOf(layer) && !heldMark(layer, value) && valueIn(errorOf(layer));
  const spread = Number.isFinite(error) && html("small", {}, ` ±${errorAmount(layer, error)}`);
  return html("td", {}, before, html("bdi", { dir: "ltr" }, amount(layer, value), spread));
}

export const isMonthOrYear = (layer) => layer.month > 0 || layer.period === "annual";

/** A row for each wanted period and a column for each series, or null if none has values. */
export function periodTable(seriesList, valueIn, isWanted = isMonthOrYear) {
  const has = (layer) => !layer.schedule && isWanted(layer) && valueIn(layer) !== undefined;
  const columns = seriesList
    .map((series) => layersOf(series).filter(has))
    .filter((own) => own.length);
  if (!columns.length) return null;
  const periods = new Map(columns.flat().map((layer) => [layer.period, layer]));
  const rank = (layer) => layer.month || 13;
  const row = (layer) => {
    const isNow = layer.period === state.layer.period && !state.layer.schedule;
    // A season's dates go on a line of their own.
    const [, name, dates] = /^(.*?)(?: \((.*)\))?$/s.exec(words().when[layer.name]);
    return html(
      "tr",
      { class: `${isNow ? "now" : ""} ${layer.period === "annual" ? "annual" : ""}` },
      html("th", { scope: "row" }, name, dates && [html("br", {}), html("small", {}, dates)]),
      columns.map(([first]) => valueCell(counterpart(layer, first.series), valueIn)),
    );
  };
  return tableOf(
    say("period"),
    columns.map(([first]) => columnHead(shortName(first), first)),
    [...periods.values()].sort((a, b) => rank(a) - rank(b)).map(row),
  );
}

/** Each schedule's total and gain, from the least gain up; null if neither was built. */
export function scheduleTable(valueIn) {
  const scheduled = (series) => layersOf(series).filter((layer) => layer.schedule);
  const [totals, gains] = [scheduled("total_kwh"), scheduled("gain")];
  if (!totals.length && !gains.length) return null;
  const layerOf = (series, schedule) => layerNamed(`${series}_${schedule}`);
  const measure = (series, name) => (layerOf(series, name) && valueIn(layerOf(series, name))) || 0;
  const order = (name) => measure(gains.length ? "gain" : "total_kwh", name);
  const schedules = [...new Set([...totals, ...gains].map((layer) => layer.schedule))];
  const most = Math.max(...schedules.map(order), 1e-9);
  const row = (name) => {
    const width = (GAIN_BAR_PX * Math.max(order(name), 0)) / most;
    const bar = html("i", { class: "gain", style: `width: ${width}px` });
    return html(
      "tr",
      { class: name === state.layer.schedule ? "now" : "" },
      html("th", { scope: "row" }, words().schedules[name]),
      totals.length > 0 && valueCell(layerOf("total_kwh", name), valueIn),
      gains.length > 0 && valueCell(layerOf("gain", name), valueIn, bar),
    );
  };
  const heads = [
    totals[0] && columnHead(say("total"), totals[0]),
    gains[0] && columnHead(say("gain"), gains[0]),
  ];
  return tableOf(say("schedule"), heads, schedules.sort((a, b) => order(a) - order(b)).map(row));
}

/** The series that a place is described by: the usual ones, and the one on the map. */
export function seriesToShow() {
  const { series, quantity } = state.layer;
  const isOwn = !quantity.endsWith("_se") && layersOf(series).some((layer) => layer.month);
  const wanted = new Set([...MAIN_SERIES, isOwn && series]);
  // A terrain atlas has a table of its own for what is only yearly.
  const isTabled = (layer) => !atlas.terrain || layer.period !== "annual";
  return [...wanted].filter((one) => layersOf(one).some(isTabled));
}
