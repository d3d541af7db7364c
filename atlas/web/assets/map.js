// Draws the map: sea, land, the layer, borders, names, the chosen point and the scale bar.
import { valuesAt } from "./cells.js";
import { byId } from "./dom.js";
import { cellKm, toGrid } from "./frame.js";
import { drawLabels } from "./labels.js";
import { basemap, pathOf } from "./places.js";
import { rasterPicture } from "./raster.js";
import { atlas, state } from "./state.js";
import { canvas, fromScreen, pixelScale, projector, screenMiddle, view } from "./viewport.js";
import { briefly, numeral, words } from "./words.js";

const SCALE_BAR_PX = 130;
const PRINT_RATIO = 3;
const TALLEST_TO_SCALE_KM = 3000;
const shapes = {
  sea: pathOf(basemap.sea),
  outline: pathOf(basemap.outline),
  border: pathOf(basemap.border),
  countries: basemap.countries.map((country) => pathOf(country.paths)),
  neighbours: pathOf(basemap.neighbours.flatMap((area) => area.paths)),
  provinces: pathOf(basemap.provinces.flatMap((province) => province.paths)),
  lakes: pathOf(basemap.lakes.flat()),
};
let isDrawPending = false;

function drawGeography(pen, ratio) {
  const { sea, land, border } = atlas.palette;
  const [scale, [x, y]] = [pixelScale(), screenMiddle()];
  const intoPlane = () => {
    pen.setTransform(ratio, 0, 0, ratio, 0, 0);
    pen.transform(scale, 0, 0, scale, x - view.x * scale, y - view.y * scale);
  };
  const paint = (path, colour) => {
    pen.fillStyle = colour;
    pen.fill(path, "evenodd");
  };
  const trace = (path, colour, pixels) => {
    Object.assign(pen, { strokeStyle: colour, lineWidth: pixels / scale, lineJoin: "round" });
    pen.stroke(path);
  };
  intoPlane();
  // Past the base map's edge nothing is known, so no sea is drawn there.
  paint(shapes.sea, sea);
  for (const country of [...shapes.countries, shapes.outline]) paint(country, land);
  for (const country of shapes.countries) trace(country, border, 0.7);
  trace(shapes.neighbours, border, 0.5);

  pen.save();
  pen.clip(shapes.outline, "evenodd");
  pen.resetTransform();
  pen.drawImage(rasterPicture(canvas.width, canvas.height, ratio), 0, 0);
  pen.restore();

  paint(shapes.lakes, sea);
  trace(shapes.lakes, border, 0.5);
  // Light under dark, so that province lines show on any colour.
  if (basemap.provinces.length > 1) {
    trace(shapes.provinces, "#ffffff55", 2);
    trace(shapes.provinces, "#1c253070", 0.7);
  }
  trace(shapes.border, "#1c2530", basemap.isOfCountries ? 0.6 : 1);
  pen.setTransform(ratio, 0, 0, ratio, 0, 0);
}

function drawPoint(pen) {
  const pin = byId("pin");
  const position = state.point && toGrid(state.point);
  pin.hidden = !position;
  if (!position) return;
  const [toScreen, values] = [projector(), valuesAt(position)];
  const [left, top] = toScreen(position);
  Object.assign(pin.style, { left: `${left}px`, top: `${top}px` });
  pin.firstChild.hidden = !values;
  if (!values) return;
  pin.firstChild.textContent = briefly(state.layer, values(state.layer));
  const { stride } = state.layer.stream;
  const corner = position.map((along) => Math.floor(along / stride) * stride);
  const [from, to] = [toScreen(corner), toScreen(corner.map((along) => along + stride))];
  Object.assign(pen, { strokeStyle: "white", lineWidth: 1.5 });
  if (to[0] - from[0] > 14) pen.strokeRect(...from, to[0] - from[0], to[1] - from[1]);
}

function drawScaleBar() {
  const kmPerPixel = cellKm(fromScreen(screenMiddle()))[0] / pixelScale();
  const most = kmPerPixel * SCALE_BAR_PX;
  const power = 10 ** Math.floor(Math.log10(most));
  const km = power * [5, 2, 1].find((multiple) => multiple * power <= most);
  byId("scale-bar").style.width = `${km / kmPerPixel}px`;
  const [length, unit] = atlas.terrain && km < 1 ? [1000 * km, "metres"] : [km, "km"];
  byId("scale-bar").textContent = `${numeral(length)} ${words()[unit]}`;
  // Over a continent, the scale at the middle says little of the rest.
  const isWide = kmPerPixel * canvas.clientHeight > TALLEST_TO_SCALE_KM;
  byId("scale-bar").style.visibility = basemap.isOfCountries && isWide ? "hidden" : "";
}

export function drawMap() {
  const ratio = document.body.matches(".printing") ? PRINT_RATIO : Math.min(devicePixelRatio, 2);
  const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((s) =>
    Math.round(s * ratio),
  );
  if (!width || !height) return;
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const pen = canvas.getContext("2d");
  pen.resetTransform();
  pen.clearRect(0, 0, width, height);
  drawGeography(pen, ratio);
  drawPoint(pen);
  drawScaleBar();
  drawLabels(pen);
}

/** At most once for each frame of the screen. */
export function drawMapSoon() {
  if (isDrawPending) return;
  isDrawPending = true;
  requestAnimationFrame(() => {
    isDrawPending = false;
    drawMap();
  });
}
