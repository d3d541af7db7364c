// Which part of the plane the map shows. Screen positions are CSS pixels from the canvas's corner.
import { byId } from "./dom.js";
import { clamp, frame, gridY, planeY } from "./frame.js";
import { basemap } from "./places.js";

const MARGIN_PX = 16;
const LARGEST_CELL_PX = 90;

export const canvas = byId("map");
/** `x` and `y` are the middle, in the plane. At `zoom` 1 the region's main land just fits. */
export const view = { x: 0, y: 0, zoom: 1, isHome: true };
const watchers = [];

export const onMove = (watcher) => watchers.push(watcher);

function scaleToFit([left, top, right, bottom]) {
  const room = (size) => Math.max(size - 2 * MARGIN_PX, 1);
  return Math.min(
    room(canvas.clientWidth) / (right - left),
    room(canvas.clientHeight) / (planeY(bottom) - planeY(top)),
  );
}

/** Pixels for each unit of the plane. */
export const pixelScale = () => view.zoom * scaleToFit(basemap.home);

/** A function from a grid position to the screen, for the view as it is. */
export function projector() {
  const [scale, width, height] = [pixelScale(), canvas.clientWidth, canvas.clientHeight];
  return ([x, y]) => [width / 2 + (x - view.x) * scale, height / 2 + (planeY(y) - view.y) * scale];
}

export function fromScreen([left, top]) {
  const scale = pixelScale();
  const y = view.y + (top - canvas.clientHeight / 2) / scale;
  return [view.x + (left - canvas.clientWidth / 2) / scale, gridY(y)];
}

function allowedZoom(zoom) {
  const home = scaleToFit(basemap.home);
  const least = Math.min(scaleToFit([0, 0, frame.width, frame.height]) / home, 1) * 0.8;
  return clamp(zoom, least, Math.max(LARGEST_CELL_PX / home, 8));
}

function moveTo(x, y, zoom, isHome = false) {
  view.x = clamp(x, 0, frame.width);
  view.y = clamp(y, planeY(0), planeY(frame.height));
  Object.assign(view, { zoom: allowedZoom(zoom), isHome });
  for (const watcher of watchers) watcher();
}

export const centreOn = ([x, y], zoom = view.zoom) => moveTo(x, planeY(y), zoom);

export function showBounds(bounds) {
  const [left, top, right, bottom] = bounds;
  const zoom = scaleToFit(bounds) / scaleToFit(basemap.home);
  moveTo((left + right) / 2, (planeY(top) + planeY(bottom)) / 2, zoom, bounds === basemap.home);
}

export const showHome = () => showBounds(basemap.home);

export function panBy(right, down) {
  moveTo(view.x - right / pixelScale(), view.y - down / pixelScale(), view.zoom);
}

export const screenMiddle = () => [canvas.clientWidth / 2, canvas.clientHeight / 2];

/** What lies under the screen position `around` stays there. */
export function zoomBy(factor, around = screenMiddle()) {
  const zoom = allowedZoom(view.zoom * factor);
  const pull = (1 - view.zoom / zoom) / pixelScale();
  const [x, y] = screenMiddle();
  moveTo(view.x + (around[0] - x) * pull, view.y + (around[1] - y) * pull, zoom);
}
