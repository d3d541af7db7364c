// The choice of quantity, period, unit, scale and language, and the About box.
import { byId, fill, html } from "./dom.js";
import {
  atlas,
  counterpart,
  layerNamed,
  layersOf,
  monthsOf,
  state,
  stepMonth,
  update,
} from "./state.js";
import { say, words } from "./words.js";

const MONTH_MS = 900;
let player = null;
// Controls are rebuilt only when their choices change, so that they keep the keyboard's focus.
let built = {};

const optionsOf = (pairs) => pairs.map(([value, text]) => html("option", { value }, text));

function chooseSeries(series) {
  const own = layersOf(series);
  const yearly = own.find(({ name }) => [`${series}_annual`, `${series}_yearly`].includes(name));
  update({ layer: counterpart(state.layer, series) ?? yearly ?? own[0] });
}

function setPlaying(isPlaying) {
  clearInterval(player);
  player = isPlaying ? setInterval(stepMonth, MONTH_MS, 1) : null;
  byId("readout").setAttribute("aria-live", isPlaying ? "off" : "polite");
  byId("play").classList.toggle("playing", isPlaying);
  byId("play").title = say(isPlaying ? "pause" : "play");
  byId("play").setAttribute("aria-label", byId("play").title);
}

export function chooseLayer(layer) {
  setPlaying(false);
  update({ layer });
}

function buildForLanguage() {
  const { title, direction, series, about, aboutTitle } = words();
  Object.assign(document.documentElement, { lang: state.language, dir: direction });
  document.title = title;
  byId("title").textContent = title;
  for (const node of document.querySelectorAll("[data-text]"))
    node.textContent = say(node.dataset.text);
  for (const node of document.querySelectorAll("[data-label]")) {
    node.setAttribute("aria-label", say(node.dataset.label));
    if (node.matches("button")) node.title = say(node.dataset.label);
  }
  byId("shaded-option").lastChild.textContent = words().terrain.hillshade;
  byId("search").placeholder = say("search");
  const inOrder = [...new Set(atlas.layers.map((layer) => layer.series))];
  fill(byId("quantity"), optionsOf(inOrder.map((key) => [key, series[key].name])));
  const unitButton = (unit) =>
    html("button", { type: "button", value: unit, click: () => update({ unit }) }, say(unit));
  fill(byId("units"), ["mj", "kwh"].map(unitButton));
  byId("about-title").textContent = aboutTitle;
  byId("open-about").title = aboutTitle;
  const section = ([heading, texts]) => [
    html("h3", {}, heading),
    texts.map((text) => html("p", {}, html("bdi", {}, text))),
  ];
  fill(byId("about-text"), [...about, [say("help"), [say("help_text")]]].map(section));
  fill(
    byId("credit"),
    words().credits.map((text) => html("bdi", {}, text)),
  );
}

function buildForSeries() {
  const { series } = state.layer;
  const { when, monthMarks } = words();
  const own = layersOf(series);
  fill(byId("period"), optionsOf(own.map(({ name }) => [name, when[name]])));
  byId("period").parentElement.hidden = !when[own[0].name];
  const button = (layer) => {
    const label = { title: when[layer.name], "aria-label": when[layer.name] };
    const action = { type: "button", value: layer.name, click: () => chooseLayer(layer) };
    return html("button", { ...label, ...action }, monthMarks[layer.month - 1] ?? say("year"));
  };
  const months = monthsOf(series);
  fill(byId("months"), [...months, layerNamed(`${series}_annual`)].filter(Boolean).map(button));
  byId("months").classList.toggle("in-full", words().hasFullMonths);
  byId("timeline").hidden = months.length < 2;
  byId("shared-option").hidden = months.length < 2;
  setPlaying(Boolean(player) && months.length > 1);
}

export function showControls() {
  const { layer, language, unit, isShared } = state;
  if (built.language !== language) buildForLanguage();
  if (built.language !== language || built.series !== layer.series) buildForSeries();
  built = { language, series: layer.series };
  byId("language").value = language;
  byId("quantity").value = layer.series;
  byId("period").value = layer.name;
  byId("shared").checked = isShared;
  byId("shaded").checked = state.isShaded;
  byId("units").hidden = !atlas.layers.some(({ scales }) => scales.kwh);
  for (const [group, chosen] of Object.entries({ months: layer.name, units: unit })) {
    for (const one of byId(group).children) one.setAttribute("aria-pressed", one.value === chosen);
  }
}

export function listenToControls() {
  const languages = Object.entries(atlas.languages).map(([code, own]) => [code, own.web.language]);
  fill(byId("language"), optionsOf(languages));
  const onChoice = (id, act) => byId(id).addEventListener("change", ({ target }) => act(target));
  onChoice("language", ({ value }) => update({ language: value }));
  onChoice("quantity", ({ value }) => chooseSeries(value));
  onChoice("period", ({ value }) => chooseLayer(layerNamed(value)));
  onChoice("shared", ({ checked }) => update({ isShared: checked }));
  onChoice("shaded", ({ checked }) => update({ isShaded: checked }));
  byId("shaded-option").hidden = !atlas.terrain;
  byId("borders").hidden = Boolean(atlas.terrain) && !atlas.basemap.border.flat().length;
  byId("play").addEventListener("click", () => {
    setPlaying(!player);
    if (player) stepMonth(1);
  });
  byId("clear").addEventListener("click", () => {
    update({ point: null });
    byId("map").focus();
  });
  byId("open-about").addEventListener("click", () => byId("about").showModal());
}
