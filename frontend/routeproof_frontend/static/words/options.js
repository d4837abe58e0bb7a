/** A job's options as the form words them, with their units. */

/** @import { Instance, Job } from "../api/types.js" */
import { count, number, percent, roughly } from "../lib/format.js";
import { unitsOf } from "../lib/units.js";
import { fromApiGap } from "./gap.js";
import { valueLabel } from "./messages.js";
import { CUT_FAMILIES } from "./solver.js";
import { goalOf } from "./variants.js";

/** @type {[names: string[], write: (value: number, units: ReturnType<typeof unitsOf>) => string][]} */
const FIGURES = [
  [["max_route_length", "max_driving_time", "max_duration"], (value, { time }) => time(value)],
  [["max_distance"], (value, { distance }) => distance(value)],
  [["capacity", "supply", "empty_weight"], (value, { load }) => load(value)],
  [["risk", "risks", "sample_risk", "travel_risk", "demand_cv", "travel_cv"], percent],
  [["gap"], (value) => (value < 1 ? percent(fromApiGap(value)) : "Any")],
  [["time_limit"], roughly],
];

/**
 * Each option in force that has a value, by its name.
 * @param {Job} job
 * @param {Instance} instance
 */
export function optionTexts(job, instance) {
  const units = unitsOf(instance, job.result);
  /** @type {(name: string, value: unknown) => string} */
  const text = (name, value) => {
    if (name === "variant") return goalOf(job).label;
    if (Array.isArray(value)) {
      if (name.endsWith("_routes")) return count(value.length, "route");
      return value.map((each) => text(name, each)).join(", ") || "None";
    }
    if (typeof value === "boolean") return value ? "Yes" : "No";
    if (typeof value !== "number") {
      return (name === "cuts" && CUT_FAMILIES[`${value}`]) || valueLabel(name, `${value}`);
    }
    return FIGURES.find(([names]) => names.includes(name))?.[1](value, units) ?? number(value);
  };
  const set = Object.entries(job.result?.options ?? job.options).filter(([, v]) => v != null);
  return new Map(set.map(([name, value]) => [name, text(name, value)]));
}
