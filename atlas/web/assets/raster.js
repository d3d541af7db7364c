// The layer's cells in colour. They are not smoothed: each pixel shows the value that it reads.
import { blocksOf, COVER, coverOf, decoded, hillshade, streams } from "./cells.js";
import { clamp, gridY } from "./frame.js";
import { atlas, shownScale, state } from "./state.js";
import { pixelScale, view } from "./viewport.js";

const LEVEL_SHADE = 180; // as packing rounds it
const SHADE_STRENGTH = 0.45;
const HATCH_PX = 11;
const { stride } = streams.cells;
const blocks = blocksOf(stride);
const blockColours = new Uint32Array(blocks.width * blocks.height);
const isHatched = new Uint8Array(blockColours.length);
const picture = document.createElement("canvas");
let painted = {};
let image;

const channelsOf = (hex) => [1, 3, 5].map((at) => Number.parseInt(hex.slice(at, at + 2), 16));

/** A pixel for each of the layer's codes. */
function paletteOf(layer, { stops }) {
  const bytes = new Uint8ClampedArray(4 * (layer.top + 1)).fill(255);
  bytes.set(channelsOf(atlas.palette.night));
  const colours = stops.map(([, hex]) => channelsOf(hex));
  const [low, high, last] = [stops[0][0], stops.at(-1)[0], stops.length - 1];
  for (let code = 1; code <= layer.top; code++) {
    const along = clamp((decoded(layer, code) - low) / (high - low), 0, 1) * last;
    const below = Math.min(Math.floor(along), last - 1);
    for (let channel = 0; channel < 3; channel++) {
      const [from, to] = [colours[below][channel], colours[below + 1][channel]];
      bytes[4 * code + channel] = from + (to - from) * (along - below);
    }
  }
  return new Uint32Array(bytes.buffer);
}

/** Level ground keeps the legend's colour. */
function paintRelief() {
  const bytes = new Uint8ClampedArray(blockColours.buffer);
  const { slots } = streams.cells;
  const gaps = [atlas.palette.sea, atlas.palette.void].map((hex) => [...channelsOf(hex), 255]);
  for (let i = 0; i < slots.length; i++) {
    if (slots[i] < 0) continue;
    const kind = coverOf(slots[i]);
    isHatched[i] = kind === COVER.nearEdge || kind === COVER.nearVoid;
    if (kind >= COVER.sea) bytes.set(gaps[kind - COVER.sea], 4 * i);
    else if (state.isShaded) {
      const shade = decoded(hillshade, hillshade.codes[slots[i]]);
      const light = 1 + SHADE_STRENGTH * (shade / LEVEL_SHADE - 1);
      for (let at = 4 * i; at < 4 * i + 3; at++) bytes[at] *= light;
    }
  }
}

function paintBlocks() {
  const [{ layer, isShaded }, scale] = [state, shownScale()];
  if (painted.layer === layer && painted.scale === scale && painted.isShaded === isShaded) return;
  const [palette, { codes, stream }] = [paletteOf(layer, scale), layer];
  const [across, ownWidth] = [stream.stride / stride, blocksOf(stream.stride).width];
  for (let row = 0, i = 0; row < blocks.height; row++) {
    const start = Math.floor(row / across) * ownWidth;
    for (let column = 0; column < blocks.width; column++, i++) {
      const slot = stream.slots[start + Math.floor(column / across)];
      if (slot >= 0 && streams.cells.slots[i] >= 0) blockColours[i] = palette[codes[slot]];
    }
  }
  if (atlas.terrain) paintRelief();
  painted = { layer, scale, isShaded };
}

const darkened = (pixel) => ((pixel >>> 1) & 0x7f7f7f) | 0xff000000;

/** A canvas of `width` × `height` device pixels, `ratio` of them to a CSS pixel. */
export function rasterPicture(width, height, ratio) {
  paintBlocks();
  if (image?.width !== width || image.height !== height) {
    image = new ImageData(width, height);
    Object.assign(picture, { width, height });
  }
  const pixels = new Uint32Array(image.data.buffer).fill(0);
  const scale = pixelScale() * ratio;
  const columns = Int32Array.from({ length: width }, (_, x) =>
    Math.floor((view.x + (x + 0.5 - width / 2) / scale) / stride),
  );
  const first = columns.findIndex((column) => column >= 0);
  const last = columns.findLastIndex((column) => column < blocks.width);
  const [spacing, thickness] = [HATCH_PX, 1].map((px) => Math.ceil(px * ratio));
  for (let y = 0; y < height; y++) {
    const row = Math.floor(gridY(view.y + (y + 0.5 - height / 2) / scale) / stride);
    if (row < 0 || row >= blocks.height) continue;
    const [from, to] = [row * blocks.width, y * width];
    for (let x = first; x <= last; x++) {
      const block = from + columns[x];
      const isOnLine = isHatched[block] && (x + y) % spacing < thickness;
      pixels[to + x] = isOnLine ? darkened(blockColours[block]) : blockColours[block];
    }
  }
  picture.getContext("2d").putImageData(image, 0, 0);
  return picture;
}
