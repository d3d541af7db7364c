// The layer's cells in colour. They are not smoothed: each pixel shows the value that it reads.
import { blocks, decoded, slots, stride } from "./cells.js";
import { clamp, gridY } from "./frame.js";
import { atlas, shownScale, state } from "./state.js";
import { pixelScale, view } from "./viewport.js";

const blockColours = new Uint32Array(slots.length);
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

function paintBlocks() {
  const [layer, scale] = [state.layer, shownScale()];
  if (painted.layer === layer && painted.scale === scale) return;
  const [palette, codes] = [paletteOf(layer, scale), layer.codes];
  for (let i = 0; i < slots.length; i++)
    if (slots[i] >= 0) blockColours[i] = palette[codes[slots[i]]];
  painted = { layer, scale };
}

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
  for (let y = 0; y < height; y++) {
    const row = Math.floor(gridY(view.y + (y + 0.5 - height / 2) / scale) / stride);
    if (row < 0 || row >= blocks.height) continue;
    const [from, to] = [row * blocks.width, y * width];
    for (let x = first; x <= last; x++) pixels[to + x] = blockColours[from + columns[x]];
  }
  picture.getContext("2d").putImageData(image, 0, 0);
  return picture;
}
