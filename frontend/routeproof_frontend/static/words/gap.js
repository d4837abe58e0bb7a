/**
 * The page's one gap: how far a plan is above the proved limit, as a share of the limit. The API's
 * `gap` is a share of the plan, so it is smaller, and "at most that much longer" would be false.
 */

import { percentAtMost } from "../lib/format.js";

/** @typedef {{objective: number | null, lower_bound: number | null, status?: string | null}} Bounds */

/** Bounds this close have met. */
const CLOSED = 1e-6;
/** From here on, a gap says more about the limit than about the plan. */
export const LOOSE = 0.05;

/** @param {Bounds} bounds */
export function gapOf({ objective, lower_bound: lower, status }) {
  if (status === "optimal") return 0;
  if (objective === null || lower === null) return null;
  const gap = lower > 0 ? objective / lower - 1 : objective > 0 ? Infinity : 0;
  // A search that has not said "proved" never reads 0%.
  if (status) return Math.max(gap, CLOSED);
  return gap > CLOSED ? gap : 0;
}

/** @param {Bounds} bounds */
export function gapText(bounds) {
  const gap = gapOf(bounds);
  return gap !== null && gap > 1 ? "over 100%" : percentAtMost(gap);
}

/** @param {number} gap */
export const toApiGap = (gap) => gap / (1 + gap);

/** @param {number} gap */
export const fromApiGap = (gap) => gap / (1 - gap);
