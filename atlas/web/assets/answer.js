// The opening answer, by the same rules as that of `atlas site`.
import { atlas, layerNamed, state } from "./state.js";
import { numeral, withValues, words } from "./words.js";

export const LEAST_PCT = 0.05;

export const phrase = (key, values = {}) => withValues(words().answer[key], values);
export const pointOfCompass = (bearing) => Math.round(bearing / 45) % 8;
const whole = (tilt) => Math.round(Math.abs(tilt));

function directionText(bearing) {
  const point = pointOfCompass(bearing);
  const direction = words().answer.points[point];
  const isExact = Math.round(bearing) % 360 === 45 * point;
  return isExact ? direction : phrase("bearing", { direction, bearing: numeral(bearing, 0) });
}

const angles = (tilt, bearing) => ({
  tilt: numeral(whole(tilt)),
  direction: directionText(bearing),
});

export const planeText = (tilt, bearing) =>
  phrase(whole(tilt) ? "plane" : "flat", angles(tilt, bearing));

/** To 10 kWh, since more digits would promise too much. */
export function energyText(kwh) {
  const digits = numeral(kwh < 100 ? kwh : 10 * Math.round(kwh / 10), 0);
  return digits.replace(/(?<=.)(?=(.{3})+$)/g, words().thousands);
}

function changesLine(valueNamed, isSouthern, bearingOf) {
  const gain = 100 * (valueNamed("total_kwh_half_yearly") / valueNamed("total_kwh_yearly") - 1);
  if (Number.isNaN(gain) || !layerNamed("tilt_cold") || !layerNamed("tilt_warm")) return null;
  if (gain < LEAST_PCT) return phrase("no_changes");
  // The layers are named for the seasons at the region's middle.
  const halves = ["tilt_cold", "tilt_warm"];
  if (isSouthern !== atlas.isSouthern) halves.reverse();
  const [first, second] = halves.map((name) => {
    const tilt = valueNamed(name) || 0;
    const isPlain = !whole(tilt) || (tilt > 0 && valueNamed("tilt_annual") >= 0.5);
    return phrase(isPlain ? "degrees" : "turned", angles(tilt, bearingOf(tilt)));
  });
  const [first_date, second_date] = halves.map((name) => words().firstDates[name]);
  return phrase("changes", { gain: numeral(gain, 1), first, first_date, second, second_date });
}

function sureLine(valueNamed) {
  if (!atlas.modelError) return phrase("clear_sky");
  const share = valueNamed("irradiation_se_annual") / valueNamed("irradiation_annual");
  const ofData = [valueNamed("tilt_se_annual"), 100 * share];
  const isKnown = ofData.every(Number.isFinite);
  const [tilt, energy] = atlas.modelError.map((own, i) => Math.hypot(own, isKnown ? ofData[i] : 0));
  const errors = { tilt: numeral(tilt, 1), energy: numeral(Math.max(energy, 1), 0) };
  return phrase(isKnown ? "sure" : "sure_of_model", errors);
}

/** A line whose layers were not built is left out; without the year's tilt, all are. */
export function answerLines(valueIn) {
  const valueNamed = (name) => (layerNamed(name) ? valueIn(layerNamed(name)) : Number.NaN);
  const [tilt, energy] = ["tilt_annual", "pv_annual"].map(valueNamed);
  if (Number.isNaN(tilt)) return [];
  // A cell on the equator may count from the other side than the point does.
  const isSouthern = (tilt * valueNamed("tilt_south_annual") || state.point.lat) < 0;
  const facing = isSouthern ? 360 - atlas.azimuth : 180 + atlas.azimuth;
  const bearingOf = (signed) => (facing + (signed < 0 ? 180 : 0)) % 360;
  // Tables of the tilt toward the south have their own sign, and their own note on it.
  const isNegative = tilt <= -0.5 && valueNamed(`${atlas.mainTilt}_annual`) < 0;
  const negative = isNegative ? ` ${phrase("negative", { tilt: numeral(tilt, 1) })}` : "";
  return [
    phrase("tilt", { plane: planeText(tilt, bearingOf(tilt)) }) + negative,
    changesLine(valueNamed, isSouthern, bearingOf),
    Number.isFinite(energy) && phrase("yield", { energy: energyText(energy) }),
    !atlas.terrain && sureLine(valueNamed),
  ].filter(Boolean);
}
