// Mouse, touch and keyboard on the map.
import { valuesAt } from "./cells.js";
import { byId } from "./dom.js";
import { POINT_DECIMALS, toGlobe } from "./frame.js";
import { state, stepMonth, update } from "./state.js";
import { gapAt, gapName } from "./terrain.js";
import { canvas, fromScreen, panBy, screenMiddle, showHome, zoomBy } from "./viewport.js";
import { briefly } from "./words.js";

const DRAG_PX = 6;
const KEY_PX = 40;
const pointers = new Map();
let isDragging = false;

const positionOf = (event) => [event.offsetX, event.offsetY];

function pickAt(position) {
  const point = toGlobe(fromScreen(position));
  // Rounded before it is read, so that the address leads back to the same cell.
  const rounded = (angle) => Number(angle.toFixed(POINT_DECIMALS));
  update({ point: point && { lat: rounded(point.lat), lon: rounded(point.lon) } });
}

function showHover(position) {
  const hover = byId("hover");
  const [values, gap] = [valuesAt, gapAt].map((read) => position && read(fromScreen(position)));
  hover.hidden = !values && !gap;
  if (hover.hidden) return;
  hover.textContent = gap ? gapName(gap) : briefly(state.layer, values(state.layer));
  Object.assign(hover.style, { left: `${position[0]}px`, top: `${position[1]}px` });
}

function onPointerMove(event) {
  const [now, before] = [positionOf(event), pointers.get(event.pointerId)];
  showHover(!before && event.pointerType === "mouse" && now);
  if (!before) return;
  const gap = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
  isDragging ||= gap(now, before) > DRAG_PX;
  if (!isDragging) return;
  canvas.classList.add("dragged");
  const other = [...pointers.values()].find((position) => position !== before);
  if (other) zoomBy(gap(now, other) / Math.max(gap(before, other), 1), other);
  panBy((now[0] - before[0]) / pointers.size, (now[1] - before[1]) / pointers.size);
  pointers.set(event.pointerId, now);
}

function onPointerEnd(event) {
  if (!pointers.delete(event.pointerId)) return;
  canvas.classList.remove("dragged");
  if (event.type === "pointerup" && !isDragging) pickAt(positionOf(event));
}

function onKey(event) {
  const reach = event.shiftKey ? KEY_PX / 8 : KEY_PX;
  const action = {
    ArrowLeft: () => panBy(reach, 0),
    ArrowRight: () => panBy(-reach, 0),
    ArrowUp: () => panBy(0, reach),
    ArrowDown: () => panBy(0, -reach),
    "+": () => zoomBy(1.5),
    "=": () => zoomBy(1.5),
    "-": () => zoomBy(1 / 1.5),
    Home: showHome,
    Enter: () => pickAt(screenMiddle()),
    " ": () => pickAt(screenMiddle()),
    Escape: () => update({ point: null }),
    PageUp: () => stepMonth(-1),
    PageDown: () => stepMonth(1),
  }[event.key];
  if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  action();
}

function onWheel(event) {
  event.preventDefault();
  const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
  zoomBy(2 ** (-pixels / (event.ctrlKey ? 80 : 250)), positionOf(event));
}

export function listenToMap() {
  canvas.addEventListener("pointerdown", (event) => {
    if (event.button) return;
    canvas.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, positionOf(event));
    isDragging = pointers.size > 1;
  });
  canvas.addEventListener("pointermove", onPointerMove);
  canvas.addEventListener("pointerup", onPointerEnd);
  canvas.addEventListener("pointercancel", onPointerEnd);
  canvas.addEventListener("pointerleave", () => showHover(null));
  canvas.addEventListener("dblclick", (event) => zoomBy(2, positionOf(event)));
  canvas.addEventListener("wheel", onWheel, { passive: false });
  canvas.addEventListener("keydown", onKey);
  byId("zoom-in").addEventListener("click", () => zoomBy(2));
  byId("zoom-out").addEventListener("click", () => zoomBy(0.5));
  byId("home").addEventListener("click", showHome);
}
