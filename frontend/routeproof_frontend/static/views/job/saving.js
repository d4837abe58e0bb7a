/** @import { Instance, Job } from "../../api/types.js" */
import { h } from "../../lib/dom.js";
import { percent } from "../../lib/format.js";
import { objectiveScale } from "../../lib/units.js";
import { locksOf } from "../../words/scope.js";

/**
 * How the plan compares with the routes that the job started from.
 * @param {Job} job
 * @param {Instance} instance
 */
export function saving(job, instance) {
  const { id, objective, result, status } = job;
  const today = result?.initial_objective;
  if (today === undefined || objective === null) return false;
  const total = objectiveScale(instance, job).text(today);
  if (locksOf(job)) return sinceLocking(job, today, total);
  const given = new Set(job.options.initial_routes?.flat());
  const missed = instance.customers.filter((stop) => !given.has(stop.id)).map((stop) => stop.id);
  if (result?.coverage && `${missed.sort()}` !== `${result.unserved?.toSorted()}`) {
    // Costs do not compare where serving a stop is worth any cost.
    const text = `Today's routes leave out ${missed.length}, and come to ${total}.`;
    return h("p", { class: "notice quiet" }, text);
  }
  const saved = today - objective;
  if (saved <= 1e-6 * today) {
    const text =
      status === "optimal" ? "are already the best possible" : "are the best found so far";
    return h("p", { class: "notice good" }, `Today's routes ${text}.`);
  }
  return h(
    "p",
    { class: "notice good" },
    `This plan saves ${percent(saved / today)} on today's routes, which come to ${total}. `,
    sideBySide(id),
  );
}

/**
 * A job with locks starts from the plan in which they were set, which is not today's.
 * @param {Job} job
 * @param {number} before
 * @param {string} total
 */
function sinceLocking({ id, objective, options, result }, before, total) {
  const given = new Set(options.initial_routes?.flat());
  const served = result?.routes.flatMap(({ stops }) => stops) ?? [];
  const isAlike =
    !result?.unserved?.some((stop) => given.has(stop)) && served.every((stop) => given.has(stop));
  const saved = isAlike && objective !== null ? before - objective : 0;
  const text =
    saved > 1e-6 * before
      ? `This plan saves ${percent(saved / before)} on the plan it started from, which comes to ${total}. `
      : `The plan it started from comes to ${total}. `;
  return h(
    "p",
    { class: saved > 1e-6 * before ? "notice good" : "notice quiet" },
    text,
    sideBySide(id),
  );
}

/** @param {string} id */
const sideBySide = (id) =>
  h(
    "a",
    { href: `/compare?${new URLSearchParams({ a: "today", b: id })}` },
    "See them side by side",
  );
