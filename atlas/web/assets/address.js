// The address holds the view: #layer=tilt_01&lat=32&lon=54&unit=kwh&scale=shared&lang=fa&view=32,54,3
import { valuesAt } from "./cells.js";
import { pointAt } from "./coordinates.js";
import { POINT_DECIMALS, toGlobe, toGrid } from "./frame.js";
import { atlas, defaults, layerNamed, state, update } from "./state.js";
import {
  canvas,
  centreOn,
  fromScreen,
  projector,
  screenMiddle,
  showHome,
  view,
} from "./viewport.js";

// Browsers refuse an address that changes with every frame of a drag.
const SETTLE_MS = 150;
let addressTimer;

const numberIn = (text) => (text?.trim() ? Number(text) : Number.NaN);

/** What the address lacks, or gets wrong, is at its default. */
export function readAddress() {
  const given = new URLSearchParams(location.hash.slice(1));
  const among = (key, choices) => choices.find((choice) => choice === given.get(key));
  update({
    layer: layerNamed(given.get("layer")) ?? defaults.layer,
    point: pointAt(numberIn(given.get("lat")), numberIn(given.get("lon"))),
    unit: among("unit", ["mj", "kwh"]) ?? defaults.unit,
    isShared: given.get("scale") === "shared",
    language: among("lang", Object.keys(atlas.languages)) ?? defaults.language,
  });
  const [lat, lon, zoom] = (given.get("view") ?? "").split(",").map(numberIn);
  const middle = pointAt(lat, lon) && zoom > 0 && toGrid({ lat, lon });
  if (middle) centreOn(middle, zoom);
  else showHomeOrPoint();
}

/** A point on a far island lies outside the first view. */
function showHomeOrPoint() {
  showHome();
  const position = state.point && toGrid(state.point);
  if (!position || !valuesAt(position)) return;
  const [x, y] = projector()(position);
  if (x < 0 || y < 0 || x > canvas.clientWidth || y > canvas.clientHeight) centreOn(position);
}

function writeAddress() {
  const { layer, point, unit, isShared, language } = state;
  const middle = !view.isHome && toGlobe(fromScreen(screenMiddle()));
  const angles = middle && [middle.lat, middle.lon].map((angle) => angle.toFixed(POINT_DECIMALS));
  const parts = [
    `layer=${encodeURIComponent(layer.name)}`,
    point && `lat=${point.lat}&lon=${point.lon}`,
    unit !== defaults.unit && `unit=${unit}`,
    isShared && "scale=shared",
    language !== defaults.language && `lang=${language}`,
    middle && `view=${angles},${view.zoom.toFixed(2)}`,
  ];
  history.replaceState(null, "", `#${parts.filter(Boolean).join("&")}`);
}

export function writeAddressSoon() {
  clearTimeout(addressTimer);
  const before = location.hash;
  // An address that the reader has typed meanwhile is about to be read, and must stand.
  addressTimer = setTimeout(() => location.hash === before && writeAddress(), SETTLE_MS);
}
