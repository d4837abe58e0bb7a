/** @import { Data } from "plotly.js" */
/** @import { SweepPoint } from "../api/types.js" */
/** @import { Figure } from "./chart.js" */
/** @import { Scale } from "../lib/units.js" */
import { percent } from "../lib/format.js";
import { labelled } from "../lib/units.js";
import { reliabilityOf } from "../words/risk.js";
import { axis, token } from "./theme.js";

/** @typedef {SweepPoint & {label: string, address: string | null}} Point */

/**
 * What each level of safety costs. Each point carries the address of its plan.
 * @param {Point[]} sweep In order of risk.
 * @param {string} measure
 * @param {Scale & {text: (value: number | null) => string}} scale
 * @returns {Figure}
 */
export function sweepFigure(sweep, measure, { unit, factor, text }) {
  const planned = sweep.filter(
    (point) => point.objective !== null && reliabilityOf(point) !== null,
  );
  /** @type {(name: string, points: Point[], colour: string, symbol: string) => Data} */
  const trace = (name, points, colour, symbol) => ({
    name,
    type: "scatter",
    mode: "lines+markers",
    x: points.map(reliabilityOf),
    y: points.map((point) => (point.objective ?? 0) * factor),
    customdata: points.map((point) => point.address),
    hovertext: points.map(
      (point) =>
        `<b>${point.label}</b><br>${measure}: ${text(point.objective)}` +
        `<br>Holds on ${percent(reliabilityOf(point))} of days`,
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
      yaxis: axis(labelled(measure, unit)),
    },
  };
}
