/** Checking a plan made by hand, and keeping it with its job. */

/** @import { Tour } from "../lib/fleet.js" */
/** @import { Result } from "./types.js" */
import { ApiError, jobPath, send } from "./client.js";

/**
 * @typedef {object} Fault A broken rule.
 * @property {number | null} route
 * @property {string | null} stop
 * @property {string} rule
 * @property {string} message
 */

/**
 * @typedef {object} Comparison With the job's best plan, as it was at the time of the check.
 * @property {number} best_objective
 * @property {number | null} lower_bound
 * @property {boolean} best_is_proved
 * @property {boolean} comparable
 * @property {string | null} message Why not.
 * @property {number | null} above_best
 * @property {number | null} above_bound
 */

/** @typedef {Result & {valid: boolean, faults: Fault[], comparison: Comparison | null}} Checked */

/**
 * @param {string} id
 * @param {Tour[]} routes
 * @param {string | null} unit Of the distances in its messages.
 * @returns {Promise<Checked>}
 */
export function checkPlan(id, routes, unit) {
  return send("POST", `${jobPath(id)}/check${unit ? `?units=${unit}` : ""}`, { routes });
}

/**
 * @param {string} id
 * @param {Tour[] | null} routes Null removes the edit.
 */
export async function storeEdit(id, routes) {
  const path = `${jobPath(id)}/edit`;
  if (routes) return void (await send("PUT", path, { routes }));
  await send("DELETE", path).catch((error) => {
    if (!(error instanceof ApiError && error.status === 404)) throw error;
  });
}
