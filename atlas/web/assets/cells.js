// The layers' values. packing.py packs them, and describes the format.
import { byId } from "./dom.js";
import { frame, toGrid } from "./frame.js";
import { atlas } from "./state.js";

const WEIGHT_UNIT = 256;
/** As in terrain/gaps.py. */
export const COVER = { whole: 0, nearEdge: 1, nearVoid: 2, sea: 3, void: 4 };

/**
 * Each holds one cell for each block of `stride` × `stride` in the atlas's grid. Its `slots` give
 * each block's place among a layer's codes, or −1 outside the region. `cells` is the finest.
 */
export const streams = JSON.parse(byId("packing").textContent);
/** Only a terrain atlas has these two. */
export const { hillshade, cover } = atlas.terrain ? streams.cells.layers : {};

export const blocksOf = (size) => ({
  width: Math.ceil(frame.width / size),
  height: Math.ceil(frame.height / size),
});

async function inflated(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  const stream = new Response(bytes).body.pipeThrough(new DecompressionStream("deflate"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

/** Gives every layer its `stream`, `codes`, and the `step` and `zero` that turn them into values. */
export async function unpack() {
  for (const [id, stream] of Object.entries(streams)) {
    stream.slots = await unpackStream(id, stream.stride, Object.values(stream.layers));
    for (const layer of atlas.layers.filter(({ name }) => name in stream.layers))
      Object.assign(layer, stream.layers[layer.name], { stream });
  }
}

/** Gives `codes` to the layers in an element's stream, and returns the slots of its blocks. */
export async function unpackStream(id, size, layers) {
  const bytes = await inflated(byId(id).textContent);
  byId(id).remove();
  const { width, height } = blocksOf(size);
  const places = new Int32Array(width * height);
  let count = 0;
  for (let i = 0; i < places.length; i++) places[i] = bytes[i] ? count++ : -1;
  let start = places.length;
  const earlier = Array.from({ length: 3 }, () => new Int32Array(count));
  for (const layer of layers) {
    const { top, weights, planes } = layer;
    layer.codes = new (top < 2 ** 16 ? Uint16Array : Uint32Array)(count);
    unpackLayer(bytes.subarray(start, start + planes * count), weights, earlier, layer.codes);
    earlier.unshift(earlier.pop());
    start += planes * count;
  }
  return places;
}

/** The layer's own changes overwrite the oldest of the three earlier ones. */
function unpackLayer(bytes, [a = 0, b = 0, c = 0], [first, second, third], codes) {
  const count = codes.length;
  let code = 0;
  for (let i = 0; i < count; i++) {
    let zigzag = 0;
    for (let at = bytes.length - count + i; at >= 0; at -= count)
      zigzag = (zigzag << 8) | bytes[at];
    const foreseen = Math.floor((a * first[i] + b * second[i] + c * third[i]) / WEIGHT_UNIT + 0.5);
    third[i] = foreseen + ((zigzag >>> 1) ^ -(zigzag & 1));
    code += third[i];
    codes[i] = code;
  }
}

/** NaN in polar night. */
export const decoded = (layer, code) => (code ? (code + layer.zero) * layer.step : Number.NaN);

export function slotAt(places, size, [x, y]) {
  if (!(x >= 0 && x < frame.width && y >= 0 && y < frame.height)) return -1;
  return places[Math.floor(y / size) * blocksOf(size).width + Math.floor(x / size)];
}

const slotIn = ({ slots, stride }, position) => slotAt(slots, stride, position);
export const coverOf = (slot) => (cover ? decoded(cover, cover.codes[slot]) : COVER.whole);

/** Undefined outside the region. */
export function coverAt(position) {
  const slot = slotIn(streams.cells, position);
  return slot < 0 ? undefined : coverOf(slot);
}

/** A function from a layer to its value at a grid position, or null if that is no mapped land. */
export function valuesAt(position) {
  if (!(coverAt(position) < COVER.sea)) return null;
  return (layer) => decoded(layer, layer.codes[slotIn(layer.stream, position)]);
}

/** Sea and voids have no value either, but only the finest stream holds them. */
export function hasNight(layer) {
  const isLand = (slot) => layer.stream !== streams.cells || coverOf(slot) < COVER.sea;
  layer.hasNight ??= layer.codes.some((code, slot) => !code && isLand(slot));
  return layer.hasNight;
}

export function valuesAtPoint(point) {
  const position = point && toGrid(point);
  return position && valuesAt(position);
}
