// Three spaces: the globe ({lat, lon}), the grid ([x, y] in cells from its north-west corner),
// and the plane that is drawn: Mercator or Miller for a grid in degrees, else the grid itself.
import { atlas } from "./state.js";

export const frame = atlas.frame;
const RADIAN = Math.PI / 180;
const EARTH_RADIUS_KM = 6371;
// Miller's projection is Mercator's at four fifths of the latitude, and swells the Arctic less.
const LATITUDE_SHARE = atlas.basemap.isOfCountries && frame.north > 75 ? 0.8 : 1;
// The least distance that must be told apart, in radii of the globe.
const FINEST = Math.min((atlas.terrain?.cell_m ?? Infinity) / 1000 / EARTH_RADIUS_KM, 1e-4);
/** Of a point's degrees: enough to place it within a tenth of a terrain atlas's cell. */
export const POINT_DECIMALS = Math.ceil(-Math.log10(FINEST / RADIAN)) + 1;

export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const minus = (a, b) => a.map((value, axis) => value - b[axis]);
const wrapped = (lon, middle = 0) => lon - 360 * Math.round((lon - middle) / 360);

function vectorOf({ lat, lon }) {
  const across = Math.cos(lat * RADIAN);
  return [across * Math.cos(lon * RADIAN), across * Math.sin(lon * RADIAN), Math.sin(lat * RADIAN)];
}

export function distanceKm(from, to) {
  const chord = Math.hypot(...minus(vectorOf(from), vectorOf(to)));
  return 2 * EARTH_RADIUS_KM * Math.asin(Math.min(chord / 2, 1));
}

const polynomial = (terms, at) => terms.reduceRight((sum, term) => sum * at + term, 0);

/** The globe's unit vector at u and v, which run from −1 to 1 over the fit's reach. */
function fitted(u, v) {
  const along = (rows) => rows.map((row) => polynomial(row, v));
  return frame.fit.terms.map((rows) => polynomial(along(rows), u));
}

/** Null far outside a projected grid. */
export function toGlobe([x, y]) {
  const { fit, west, north, cell, width, height } = frame;
  if (!fit) return { lat: north - y * cell, lon: wrapped(west + x * cell) };
  const [u, v] = [((2 * x) / width - 1) / fit.reach, ((2 * y) / height - 1) / fit.reach];
  if (Math.max(Math.abs(u), Math.abs(v)) > 1) return null;
  const [a, b, up] = fitted(u, v);
  return { lat: Math.atan2(up, Math.hypot(a, b)) / RADIAN, lon: Math.atan2(b, a) / RADIAN };
}

/** Null far outside a projected grid. */
export function toGrid(point) {
  const { fit, west, cell, width, height } = frame;
  if (!fit) {
    const lon = wrapped(point.lon, west + (cell * width) / 2);
    // Round coordinates lie on cell edges: only rasterio's own arithmetic picks the cell it picks.
    const [perLon, left, perLat, top] = frame.inverse;
    return [lon * perLon + left, point.lat * perLat + top];
  }
  // Gauss-Newton on the fit, from the middle of the grid.
  const [target, nudge] = [vectorOf(point), 1e-6];
  let [u, v] = [0, 0];
  for (let round = 0; round < 20; round++) {
    const here = fitted(u, v);
    const [du, dv] = [minus(fitted(u + nudge, v), here), minus(fitted(u, v + nudge), here)];
    const miss = minus(target, here);
    const [uu, uv, vv] = [dot(du, du), dot(du, dv), dot(dv, dv)];
    const gain = nudge / (uu * vv - uv * uv);
    u = clamp(u + gain * (vv * dot(du, miss) - uv * dot(dv, miss)), -1, 1);
    v = clamp(v + gain * (uu * dot(dv, miss) - uv * dot(du, miss)), -1, 1);
  }
  if (!(Math.hypot(...minus(target, fitted(u, v))) < FINEST)) return null;
  return [((1 + fit.reach * u) * width) / 2, ((1 + fit.reach * v) * height) / 2];
}

/** Only y differs between the grid and the plane. */
export function planeY(y) {
  if (!frame.isGeographic) return y;
  const lat = clamp(frame.north - y * frame.cell, -89.9, 89.9);
  const radians = LATITUDE_SHARE * RADIAN;
  return -Math.asinh(Math.tan(lat * radians)) / radians / frame.cell;
}

export function gridY(y) {
  if (!frame.isGeographic) return y;
  const radians = LATITUDE_SHARE * RADIAN;
  return (frame.north - Math.atan(Math.sinh(-y * frame.cell * radians)) / radians) / frame.cell;
}

/** A cell's width and height on the ground in km, at the grid position nearest to this one. */
export function cellKm([x, y]) {
  const [left, top] = [clamp(x - 0.5, 0, frame.width - 1), clamp(y - 0.5, 0, frame.height - 1)];
  const across = (a, b) => distanceKm(toGlobe(a), toGlobe(b));
  return [
    across([left, top + 0.5], [left + 1, top + 0.5]),
    across([left + 0.5, top], [left + 0.5, top + 1]),
  ];
}
