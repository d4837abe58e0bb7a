/** The plans that a job holds: its best, today's routes, an edit, and one for each risk. */

/** @import { Instance, Job, Result } from "../../api/types.js" */
/** @import { Tour } from "../../lib/fleet.js" */
import { count } from "../../lib/format.js";
import { gapText } from "../../words/gap.js";
import { reliabilityOf, riskLabel, sweepKey, sweepOf } from "../../words/risk.js";
import { locksOf } from "../../words/scope.js";
import { goalOf, usesSample } from "../../words/variants.js";
import { verdict } from "../../words/verdict.js";

export const TODAY = "today";
export const EDITED = "edited";

/** @typedef {Result & {valid: boolean, faults: unknown[]}} Edit */
/** @typedef {{job: Job, instance: Instance, edit?: Edit}} Source */

/**
 * @typedef {object} Plan
 * @property {string} key What an address calls it. Empty for the best plan.
 * @property {string} label
 * @property {string} words What is known of it.
 * @property {Tour[] | undefined} routes Today's may list their depots.
 * @property {number | null | undefined} objective
 * @property {Result | null} [result] Absent where only the routes and their objective are known.
 * @property {number | null} [reliability]
 * @property {number | null} [risk] Of a plan from a sweep.
 */

/** @typedef {Source & Plan} Side */

/**
 * @param {Source} source
 * @returns {Side[]}
 */
export function plansOf(source) {
  const plans = [best(source), today(source), edited(source), ...forOtherRisks(source)];
  return plans.filter((plan) => plan !== undefined).map((plan) => ({ ...source, ...plan }));
}

/** @type {(source: Source) => Plan} */
const best = ({ job, instance }) => ({
  key: "",
  label: "The best plan found",
  words: verdict(job, job.seconds, instance).sentence,
  routes: job.objective === null ? undefined : job.result?.routes,
  objective: job.objective,
  result: job.result,
  reliability: job.result && reliabilityOf(job.result),
});

/** @type {(source: Source) => Plan | undefined} */
function today({ job }) {
  const objective = job.result?.initial_objective;
  if (objective === undefined) return undefined;
  return {
    key: TODAY,
    label: locksOf(job) ? "The plan it started from" : "Today's routes",
    words: locksOf(job)
      ? "The plan in which the routes were locked."
      : "The routes you gave, as they are driven today.",
    routes: job.options.initial_routes?.map((stops) => ({ stops })),
    objective,
  };
}

/** @type {(source: Source) => Plan | undefined} */
function edited({ edit }) {
  if (!edit) return undefined;
  return {
    key: EDITED,
    label: "Edited by hand",
    words: edit.valid
      ? "Edited by hand. It keeps every rule."
      : `Edited by hand. It has ${count(edit.faults.length, "fault")}, so it is not ready to use.`,
    routes: edit.routes.filter(({ stops }) => stops.length),
    objective: edit.objective,
    result: edit,
    reliability: reliabilityOf(edit),
  };
}

/** @type {(source: Source) => Plan[]} */
function forOtherRisks({ job }) {
  const points = sweepOf(job.result).filter(({ isOwn, objective }) => !isOwn && objective !== null);
  return points.map((point) => {
    const label = riskLabel(point.risk, job.options);
    const scope = point.risk !== null && usesSample(job.options) ? " for the sample" : "";
    const proof = point.status === "optimal" ? goalOf(job).better : `the gap is ${gapText(point)}`;
    return {
      key: sweepKey(point),
      label,
      words: `${label}${locksOf(job) && `, with ${locksOf(job)}`}: ${proof}${scope}.`,
      routes: point.routes.map((stops, index) => ({
        stops,
        vehicle_type: point.vehicle_types?.[index],
      })),
      objective: point.objective,
      reliability: reliabilityOf(point),
      risk: point.risk,
    };
  });
}
