/** @import { Data } from "plotly.js" */
/** @import { Bound } from "../api/types.js" */
/** @import { BoundsWriter } from "../lib/units.js" */
/** @import { Figure } from "./chart.js" */
import { elapsed } from "../lib/format.js";
import { gapText } from "../words/gap.js";
import { axis, token } from "./theme.js";

/** @typedef {"linear" | "log"} Scale */

export const UPPER = { label: "Best plan found", colour: "route-1" };
export const LOWER = { label: "Proved limit", colour: "route-0" };

/** A logarithmic axis has no zero. */
const FIRST_MOMENT = 0.001;
const MOST_POINTS = 2000;

/**
 * @typedef {object} History
 * @property {Bound[]} bounds
 * @property {number} seconds The lines run on to this time.
 * @property {number | undefined} chosen The moment whose plan is on show.
 * @property {{unit: string | null, factor: number, bounds: BoundsWriter}} units
 */

/**
 * Both bounds as steps, with the gap between them shaded. Points carry their seconds and upper bound.
 * @param {History} history
 * @param {Scale} scale
 * @returns {Figure}
 */
export function convergenceFigure({ bounds, seconds, chosen, units }, scale) {
  const last = bounds.at(-1);
  const steps = last
    ? [...thinned(bounds), { ...last, seconds: Math.max(seconds, last.seconds) }]
    : [];
  const [unit, length] = scale === "linear" ? timeUnit(seconds) : ["Seconds", 1];
  const at = (/** @type {number} */ time) => Math.max(time, FIRST_MOMENT) / length;
  const shown = (/** @type {number | null} */ value) => value && value * units.factor;
  /**
   * @param {Bound[]} points
   * @param {"lower" | "upper"} side
   */
  const stairs = (points, side) => ({
    type: /** @type {const} */ ("scatter"),
    mode: /** @type {const} */ ("lines"),
    x: points.map((point) => at(point.seconds)),
    y: points.map((point) => shown(point[side])),
  });
  const both = steps.filter(({ lower, upper }) => lower !== null && upper !== null);
  const unseen = { shape: /** @type {const} */ ("hv"), width: 0 };
  const labels = steps.map((step) => describe(step, units.bounds));
  /** @type {(side: "lower" | "upper", look: typeof UPPER) => Data} */
  const line = (side, { label, colour }) => ({
    ...stairs(steps, side),
    name: label,
    line: { shape: "hv", width: side === "lower" ? 3 : 2, color: token(colour) },
    customdata: steps.map((step) => [step.seconds, step.upper]),
    hovertext: labels,
    hoverinfo: "text",
  });
  const shade = { fill: /** @type {const} */ ("tonexty"), fillcolor: token("gap-wash") };
  return {
    data: [
      { ...stairs(both, "lower"), line: unseen, hoverinfo: "skip" },
      { ...stairs(both, "upper"), line: unseen, hoverinfo: "skip", ...shade, name: "Gap" },
      line("lower", LOWER),
      line("upper", UPPER),
    ],
    layout: {
      hoverdistance: -1,
      xaxis: {
        ...axis(unit),
        type: scale,
        ...timeRange(scale, at(steps[0]?.seconds ?? 0), at(steps.at(-1)?.seconds ?? 1)),
      },
      // The measure is named above the chart, which can be lower than that name is long.
      yaxis: { ...axis(""), range: telling(steps, scale)?.map(shown) },
      shapes: chosen === undefined ? [] : [marker(at(chosen))],
    },
  };
}

/**
 * @param {Bound} bound
 * @param {BoundsWriter} write
 */
function describe({ seconds, lower, upper }, write) {
  const [plan, limit] = write(upper, lower);
  const lines = [
    `${UPPER.label}: ${plan}`,
    `${LOWER.label}: ${limit}`,
    `Gap: ${gapText({ objective: upper, lower_bound: lower })}`,
  ];
  return `<b>After ${elapsed(seconds)}</b><br>${lines.join("<br>")}`;
}

/** @param {number} x */
function marker(x) {
  const line = { color: token("ink"), width: 1, dash: /** @type {const} */ ("dot") };
  return /** @type {const} */ ({ type: "line", yref: "paper", x0: x, x1: x, y0: 0, y1: 1, line });
}

/**
 * @param {number} seconds
 * @returns {[string, number]}
 */
function timeUnit(seconds) {
  if (seconds > 3 * 3600) return ["Hours", 3600];
  return seconds > 180 ? ["Minutes", 60] : ["Seconds", 1];
}

/**
 * Leaves room on the right, where the bounds meet.
 * @param {Scale} scale
 * @param {number} first
 * @param {number} last
 */
function timeRange(scale, first, last) {
  if (scale === "linear") return { range: [0, last * 1.03] };
  const [low, high] = [Math.log10(first), Math.log10(last)];
  return {
    range: [low - 0.05, high + 0.1],
    dtick: high - low > 2.5 ? 1 : "D2",
    minorloglabels: "complete",
  };
}

/**
 * Keeps every better plan, the first steps and the last, and an even share of the rest.
 * @param {Bound[]} bounds
 */
function thinned(bounds) {
  const stride = Math.ceil(bounds.length / MOST_POINTS);
  const kept = (/** @type {Bound} */ { upper }, /** @type {number} */ index) =>
    index < 100 || index % stride === 0 || upper !== bounds[index - 1]?.upper;
  return bounds.filter((bound, index) => kept(bound, index) || index === bounds.length - 1);
}

/**
 * The range of values worth seeing. The first bounds are far off, and would flatten the rest, so
 * on linear time it starts from where they stood a twentieth of the way through the run.
 * @param {Bound[]} steps
 * @param {Scale} scale
 */
function telling(steps, scale) {
  const last = steps.at(-1);
  if (last?.lower == null || last.upper === null) return undefined;
  const settled = steps.filter(({ lower, upper }) => lower !== null && upper !== null);
  const [since, reach] = scale === "log" ? [0, 10] : [last.seconds / 20, 3];
  const early = settled.findLast((step) => step.seconds <= since) ?? settled[0];
  const spread = Math.max(last.upper - last.lower, Math.abs(last.upper) * 0.02) || 1;
  // The limit may have been rising long before a plan gave an upper bound.
  const limits = steps.filter(({ lower }) => lower !== null);
  const first = limits.findLast((step) => step.seconds <= since) ?? limits[0];
  const low = Math.max(first?.lower ?? 0, last.lower - reach * spread);
  const high = Math.min(early?.upper ?? Infinity, last.upper + reach * spread);
  const margin = Math.max(high - low, spread / 10) * 0.15;
  return [low - margin, high + margin];
}
