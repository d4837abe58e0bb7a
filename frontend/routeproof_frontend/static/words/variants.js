/** @import { Options, Result, Variant } from "../api/types.js" */
import { addsCosts } from "../lib/plan.js";

/**
 * Each variant in a planner's words.
 * @typedef {object} Goal
 * @property {string} label
 * @property {string} hint
 * @property {string} measure The objective's name.
 * @property {string} [meaning] What the objective adds up.
 * @property {string} better What a proof shows.
 * @property {string} worse How a plan compares with the best.
 */

const DISTANCE = { measure: "Total distance", better: "no shorter plan exists", worse: "longer" };

/** @type {Record<Variant, Goal>} */
export const GOALS = {
  closed: { label: "Vans return to the depot", hint: "Shortest round trips", ...DISTANCE },
  open: { label: "Vans end at their last stop", hint: "Open routes, no drive back", ...DISTANCE },
  pickup: { label: "Vans collect", hint: "From first stop to depot", ...DISTANCE },
  cumulative: {
    label: "Least waiting",
    hint: "Reach everyone early",
    measure: "Total waiting",
    meaning: "All arrival times, added up",
    better: "no plan has less waiting",
    worse: "more waiting",
  },
  weighted: {
    label: "Least fuel",
    hint: "Drop heavy loads first",
    measure: "Fuel score",
    meaning: "Weight × distance carried",
    better: "no plan needs less fuel",
    worse: "more fuel",
  },
  relief: {
    label: "Relief",
    hint: "Meet the most need in time",
    measure: "Relief score",
    meaning: "Unmet demand + delay",
    better: "no plan meets the need better",
    worse: "worse",
  },
};

/**
 * Time passes while a van stands at a stop, and fuel is not burnt, so this goal has its own words.
 * @type {Goal}
 */
const WEIGHED_BY_TIME = {
  label: "Heavy loads first",
  hint: "Deliver the most the soonest",
  measure: "Weighted waiting",
  meaning: "Weight × time until delivered",
  better: "no plan delivers the loads sooner",
  worse: "more weighted waiting",
};

const DRIVING_TIME = {
  measure: "Total driving time",
  meaning: "Without stops and waiting",
  better: "no plan has less driving time",
  worse: "more driving time",
};

const ADDED_COSTS = {
  fixed_cost: "the cost of the vans",
  rates: "driving rates",
  penalty: "penalties",
  late_cost: "late costs",
};

/**
 * A cost per van, or any other, turns any objective but relief's into a cost.
 * @param {{variant: Variant, options: Options, result?: Result | null}} job
 * @returns {Goal}
 */
export function goalOf({ variant, options, result }) {
  const byTime = variant === "weighted" && options.weigh_by !== "distance";
  const usual = byTime ? WEIGHED_BY_TIME : GOALS[variant];
  const goal = options.minimise === "time" ? { ...usual, ...DRIVING_TIME } : usual;
  if (!addsCosts({ options, result }) || variant === "relief") return goal;
  const added = (result?.added_costs ?? ["fixed_cost"]).map((name) => ADDED_COSTS[name]);
  return {
    ...goal,
    measure: "Total cost",
    meaning: `With ${new Intl.ListFormat("en-GB").format(added)}`,
    better: "no cheaper plan exists",
    worse: "costlier",
  };
}

/**
 * Whether the objective is the distance driven, and nothing else.
 * @param {{variant: Variant, options: Options, result?: Result | null}} job
 */
export const isDistance = (job) => goalOf(job).measure === DISTANCE.measure;

/**
 * What it means for a plan not to hold on a day.
 * @param {Variant | null | undefined} variant
 */
export function shortfallOf(variant) {
  return variant === "relief"
    ? { chance: "Chance of more need", never: "no stop needs more than planned" }
    : { chance: "Chance of running out", never: "no van runs out" };
}

/** @param {{demand_model?: string}} options */
export function usesSample({ demand_model }) {
  return demand_model === "scenarios" || demand_model === "joint";
}
