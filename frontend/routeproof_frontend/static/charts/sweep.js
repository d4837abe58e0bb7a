/** @import { Data } from "plotly.js" */
/** @import { SweepPoint } from "../api/types.js" */
/** @import { Figure } from "./chart.js" */
import { cost, percent } from "../lib/format.js";
import { axis, token } from "./theme.js";

/** @param {SweepPoint} point */
export function sweepLabel({ risk }) {
  return risk === null ? "Average demand" : `${percent(risk)} risk`;
}

/**
 * What each level of safety costs.
 * @param {SweepPoint[]} sweep
 * @param {string} measure
 * @returns {Figure}
 */
export function sweepFigure(sweep, measure) {
  const planned = sweep
    .filter((point) => point.objective !== null && point.reliability !== null)
    .sort((a, b) => (b.risk ?? 1) - (a.risk ?? 1));
  /** @type {(name: string, points: SweepPoint[], colour: string, symbol: string) => Data} */
  const trace = (name, points, colour, symbol) => ({
    name,
    type: "scatter",
    mode: "lines+markers",
    x: points.map((point) => point.reliability),
    y: points.map((point) => point.objective),
    hovertext: points.map(
      (point) =>
        `<b>${sweepLabel(point)}</b><br>${measure}: ${cost(point.objective)}` +
        `<br>Holds on ${percent(point.reliability)} of days`,
    ),
    hoverinfo: "text",
    cliponaxis: false,
    line: { color: token(colour), width: 1.5 },
    marker: { color: token(colour), size: 10, symbol },
  });
  const onMean = planned.filter(({ risk }) => risk === null);
  const atRisk = planned.filter(({ risk }) => risk !== null);
  return {
    data: [
      trace("For each risk", atRisk, "route-0", "circle"),
      trace("For average demand", onMean, "route-1", "square"),
    ],
    layout: {
      xaxis: { ...axis("Days on which the plan holds"), tickformat: ".0%", range: [-0.02, 1.02] },
      yaxis: axis(measure),
    },
  };
}
