/** Figures with their units, where those are known. */

/** @import { Instance, Job, Quantity, Result, Units } from "../api/types.js" */
import { quantityText } from "./amounts.js";
import { lengthOfTime, SECONDS } from "./clock.js";
import { cost, costAndLimit, number } from "./format.js";
import { keep, kept } from "./kept.js";
import { addsCosts, minimisesArrivals } from "./plan.js";

export const METRES = { m: 1, km: 1000, mi: 1609.344 };

let chosen = /** @type {const} */ (["km", "mi"]).find((unit) => unit === kept("distance-unit"));

/** Undefined until the user has chosen. */
export const chosenDistanceUnit = () => chosen;

/** @param {"km" | "mi"} unit */
export function chooseDistanceUnit(unit) {
  chosen = unit;
  keep("distance-unit", unit);
}

/**
 * How the API's numbers are shown: in `unit`, after multiplying by `factor`.
 * @typedef {{unit: string | null, factor: number}} Scale
 */

/**
 * @param {Units["distance_unit"]} own
 * @returns {Scale & {unit: "km" | "mi" | null}}
 */
export function distanceScale(own) {
  if (!own) return { unit: null, factor: 1 };
  const unit = chosen ?? (own === "mi" ? "mi" : "km");
  return { unit, factor: METRES[own] / METRES[unit] };
}

/**
 * Nobody plans a day in seconds.
 * @param {Units["time_unit"]} own
 * @returns {Scale}
 */
export function timeScale(own) {
  return own === "s" ? { unit: "min", factor: 1 / SECONDS.min } : { unit: own ?? null, factor: 1 };
}

/**
 * @param {string} figure
 * @param {string | null | undefined} unit
 */
export const withUnit = (figure, unit) => (unit ? `${figure} ${unit}` : figure);

/**
 * @param {string} label
 * @param {string | null | undefined} unit
 */
export const labelled = (label, unit) => (unit ? `${label} (${unit})` : label);

/**
 * The units of a result, or of the stops alone, and how to write a figure in each.
 * @param {Instance} instance
 * @param {Result | null} [result]
 */
export function unitsOf(instance, result) {
  const isStraight = instance.coordinates === "degrees" && !instance.has_distances;
  /** @type {Units} */
  const { time_unit, distance_unit, load_unit } = result?.objective != null ? result : instance;
  const driven = distance_unit ?? (isStraight ? "km" : null);
  const scales = { distance: distanceScale(driven), time: timeScale(time_unit) };
  return {
    // These three are the units of the API's numbers. `scales` has those that are shown.
    time_unit,
    distance_unit: driven,
    load_unit,
    scales,
    time: (/** @type {number | null | undefined} */ length) => lengthOfTime(length, time_unit),
    distance: writer(scales.distance, (value) => number(driven ? rounded(value) : value, 1)),
    load: (/** @type {Quantity | null} */ quantity) => quantityText(quantity, load_unit),
  };
}

/**
 * A distance as the sheets give it: to a tenth, or to a hundredth where it is less.
 * @param {number | null} value
 */
function rounded(value) {
  return value && Number(value.toFixed(Math.abs(value) < 0.1 ? 2 : 1));
}

/**
 * @param {Scale} scale
 * @param {(value: number | null) => string} write
 * @returns {(value?: number | null) => string}
 */
function writer({ unit, factor }, write) {
  return (value) => (value == null ? write(null) : withUnit(write(value * factor), unit));
}

/**
 * Writes a plan's objective and a lower bound, in that order.
 * @typedef {(plan?: number | null, limit?: number | null) => [string, string]} BoundsWriter
 */

/**
 * How a job's objective and bounds are shown. One that adds unlike things has no unit.
 * @param {Instance} instance
 * @param {Job} job
 * @returns {Scale & {text: (value?: number | null) => string, bounds: BoundsWriter}}
 */
export function objectiveScale(instance, { variant, options, result }) {
  const { scales, load_unit } = unitsOf(instance, result);
  /** @type {Scale} */
  let scale = { unit: null, factor: 1 };
  if (!addsCosts({ options, result }) && variant !== "relief") {
    const byTime = options.weigh_by !== "distance";
    const { unit, factor } = byTime ? scales.time : scales.distance;
    const isTime = minimisesArrivals(variant) || options.minimise === "time";
    if (variant !== "weighted") scale = isTime ? scales.time : scales.distance;
    else if (load_unit && unit && !(byTime && options.empty_weight))
      scale = { unit: `${load_unit} ${unit}`, factor };
  }
  const { unit, factor } = scale;
  /** @type {BoundsWriter} */
  const bounds = (plan, limit) => {
    const [upper, lower] = costAndLimit(plan && plan * factor, limit && limit * factor);
    return [
      withUnit(upper, plan == null ? null : unit),
      withUnit(lower, limit == null ? null : unit),
    ];
  };
  return { ...scale, text: writer(scale, cost), bounds };
}
