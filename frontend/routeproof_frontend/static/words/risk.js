/** What a risk is the risk of, and how often a plan holds. */

/** @import { Options, Result, SweepPoint } from "../api/types.js" */
import { percent } from "../lib/format.js";

/** @param {Options} options */
function bearer({ demand_model }) {
  if (demand_model === "joint") return "the whole plan";
  return demand_model === "quantile" ? "each stop" : "each van";
}

/**
 * @param {number | null} risk Null is the plan for average demand.
 * @param {Options} options
 */
export const riskLabel = (risk, options) =>
  risk === null ? "Average demand" : `${percent(risk)} risk for ${bearer(options)}`;

/** @param {Options} options */
export function riskMeaning(options) {
  if (options.demand_model === "joint") {
    return "The risk is for the whole plan: the share of sample days on which it may fall short anywhere.";
  }
  const event = options.demand_model === "quantile" ? "needs more than planned" : "runs out";
  return (
    `The risk is for ${bearer(options)}: the chance that it ${event}. ` +
    "Reliability is for the whole plan, so the two do not add up to 100%."
  );
}

/**
 * A plan's one reliability: on days that it was not fitted to, where there are such days.
 * @param {Pick<Result | SweepPoint, "reliability" | "fresh_reliability">} plan
 */
export const reliabilityOf = (plan) => plan.fresh_reliability?.estimate ?? plan.reliability ?? null;

/**
 * The plans for each risk, the job's own among them, from the boldest to the safest.
 * @param {Result | null} result
 * @returns {(SweepPoint & {isOwn: boolean})[]}
 */
export function sweepOf(result) {
  if (!result?.sweep?.length) return [];
  const { options, status, objective, lower_bound, reliability = null, routes } = result;
  const own = {
    risk: options.demand_model === "mean" ? null : (options.risk ?? null),
    status,
    objective,
    lower_bound,
    reliability,
    fresh_reliability: result.fresh_reliability,
    routes: routes.map((route) => route.stops),
    isOwn: true,
  };
  const others = result.sweep.filter(({ risk }) => risk !== own.risk);
  return [own, ...others.map((point) => ({ ...point, isOwn: false }))].sort(
    (a, b) => (b.risk ?? 1) - (a.risk ?? 1),
  );
}

/**
 * What an address calls the plan for a risk.
 * @param {SweepPoint} point
 */
export const sweepKey = ({ risk }) => (risk === null ? "average" : `risk-${risk}`);
