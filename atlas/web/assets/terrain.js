// What only a terrain atlas says of a place: its skyline, and the gaps in the elevation raster.
import { phrase } from "./answer.js";
import { COVER, coverAt, streams } from "./cells.js";
import { footnote, html, notice } from "./dom.js";
import { cellKm, frame, POINT_DECIMALS, toGrid } from "./frame.js";
import { atlas, layerNamed, state } from "./state.js";
import { metres, numeral, say, withUnit, withValues, words } from "./words.js";

const YEARLY = [
  "irradiation_annual",
  "shading_loss_annual",
  "sun_hours_annual",
  "ground_annual",
  "sky_view",
  "azimuth_annual",
];

/** "sea" or "void" at a grid position that has no values for that reason. */
export const gapAt = (position) =>
  ({ [COVER.sea]: "sea", [COVER.void]: "void" })[position && coverAt(position)];

export const gapName = (gap) => words().terrain[gap];

/** They end the answer, whatever layers were built. */
export function skylineLines(valueIn) {
  const { cell_m, edge_margin_m, is_coarse } = atlas.terrain;
  const loss = layerNamed("shading_loss_annual") && valueIn(layerNamed("shading_loss_annual"));
  const doubt = { [COVER.nearEdge]: "near_edge", [COVER.nearVoid]: "near_void" }[
    coverAt(toGrid(state.point))
  ];
  return [
    Number.isFinite(loss) && say("skyline_loss", { loss: numeral(loss, 1) }),
    doubt && html("b", {}, say(doubt, { margin: metres(edge_margin_m / 1000) })),
    is_coarse && withValues(words().terrain.coarse, { cell: numeral(cell_m) }),
    say("terrain_limits"),
    !atlas.modelError && phrase("clear_sky"),
  ].filter(Boolean);
}

export function skylineTable(valueIn) {
  const row = (layer) => {
    // A share or an angle means little without its definition.
    const isDefined = ["1", "degree"].includes(layer.units);
    const title = words().terrain.titles[layer.quantity];
    const meaning = html("small", {}, words().series[layer.series].legend[state.unit]);
    return html(
      "tr",
      { class: layer === state.layer ? "now" : "" },
      html("th", { scope: "row" }, title, isDefined && [html("br", {}), meaning]),
      html("td", {}, html("bdi", {}, withUnit(layer, valueIn(layer)))),
    );
  };
  const rows = YEARLY.map(layerNamed).filter(Boolean).map(row);
  return rows.length > 0 && html("table", {}, html("tbody", {}, rows));
}

/** For a stream that holds fewer cells than the finer one, or than the atlas. */
function thinningOf(id) {
  const { stride } = streams[id];
  if (stride === (id === "cells" ? 1 : streams.cells.stride)) return null;
  const reach = metres(stride * Math.hypot(...cellKm([frame.width / 2, frame.height / 2])));
  return notice(say(`thinned_${id}`, { stride: numeral(stride), reach }));
}

export const thinningNotices = () => Object.keys(streams).map(thinningOf);

export function roofAdvice() {
  const place = [state.point.lat, state.point.lon].map((angle) => angle.toFixed(POINT_DECIMALS));
  const command = `atlas site ${place} --terrain FILE --tilt T --facing F`;
  const [before, after] = say("terrain_roof", { command: "\n" }).split("\n");
  const unbroken = command.split(" ").map((word) => [html("span", {}, word), " "]);
  return footnote([before, html("code", { dir: "ltr" }, unbroken), after]);
}
