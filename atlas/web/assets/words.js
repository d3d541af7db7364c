// Words, numbers and units in the chosen language.
import { POINT_DECIMALS } from "./frame.js";
import { atlas, heldMark, inUnit, state } from "./state.js";

const LEFT_TO_RIGHT = "\u200e";

export const MAIN_SERIES = [atlas.mainTilt, "irradiation", "ghi", "pv", "shading_loss"];

export const words = () => atlas.languages[state.language];

export const withValues = (text, values) => text.replace(/\{(\w+)\}/g, (_, key) => values[key]);

export const say = (key, values = {}) => withValues(words().web[key], values);

/** Without `decimals`, as many as the value has. */
export function numeral(value, decimals) {
  const { digits, direction } = words();
  const rounded = Number(value.toFixed(decimals ?? 6)) + 0;
  const text = decimals === undefined ? String(rounded) : rounded.toFixed(decimals);
  // The mark keeps a minus to the left of its digits.
  const minus = direction === "rtl" ? `${LEFT_TO_RIGHT}−` : "−";
  return text.replace(/[\d.]/g, (sign) => digits["0123456789.".indexOf(sign)]).replace("-", minus);
}

/** Without the unit: whole metres, or two digits of a short length. */
export const metres = (km) =>
  km < 0.01 ? numeral(Number((1000 * km).toPrecision(2))) : numeral(1000 * km, 0);

export const nameOf = (place) => place[words().nameKey] || place.name;
export const seriesName = (layer) => words().series[layer.series].name;
export const unitOf = (layer) => words().series[layer.series].unit[state.unit];
export const shortName = (layer) =>
  say(MAIN_SERIES.includes(layer.series) ? layer.series : "value");

function decimalsOf(layer, factor) {
  if (layer.step >= 1) return 0;
  if (layer.units === "1") return 2;
  if (layer.units.startsWith("kWh")) return layer.month ? 1 : 0;
  return factor === 1 ? 1 : 2;
}

/** A stored value in the shown unit, without the unit's name. NaN is polar night. */
export function amount(layer, value) {
  if (Number.isNaN(value)) return words().polarNight;
  const { factor, hasClasses } = inUnit(layer.scales);
  if (hasClasses) return words().classes[layer.quantity][value];
  const mark = heldMark(layer, value);
  return (mark && LEFT_TO_RIGHT + mark) + numeral(value * factor, decimalsOf(layer, factor));
}

/** A standard error, with one more decimal where it would read as none. */
export function errorAmount(layer, error) {
  const { factor } = inUnit(layer.scales);
  const decimals = decimalsOf(layer, factor);
  return numeral(error * factor, decimals + (error * factor < 0.5 / 10 ** decimals));
}

/** What follows an amount. */
export function unitSuffix(layer, value) {
  if (Number.isNaN(value) || !unitOf(layer)) return "";
  return layer.units === "degree" ? "°" : ` ${unitOf(layer)}`;
}

export const withUnit = (layer, value) => amount(layer, value) + unitSuffix(layer, value);

/** For the map itself, where the legend names the unit. */
export const briefly = (layer, value) =>
  layer.units === "degree" ? withUnit(layer, value) : amount(layer, value);

export function coordinatesText({ lat, lon }) {
  const { sides, comma } = words();
  const part = (side, angle) =>
    withValues(sides[side], { value: numeral(Math.abs(angle), POINT_DECIMALS - 1) });
  return part(lat < 0 ? "south" : "north", lat) + comma + part(lon < 0 ? "west" : "east", lon);
}
