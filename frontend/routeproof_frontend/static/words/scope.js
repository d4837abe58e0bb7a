/** What a proof is for, and what a planner must know before trusting it. */

/** @import { Instance, Job, JobItem, Options } from "../api/types.js" */
import { count, number, percent, sum } from "../lib/format.js";
import { minimisesArrivals, visits } from "../lib/plan.js";
import { plainWords } from "./messages.js";
import { reliabilityOf } from "./risk.js";

/** @param {JobItem} job */
export function locksOf({ options }) {
  const locked = options.locked_routes?.length;
  return locked ? `${count(locked, "route")} locked` : "";
}

/**
 * Such as ", but some stops are off the map's roads". Empty where nothing is in doubt.
 * @param {JobItem} job
 */
export function reservation({ doubts = [] }) {
  const briefs = [...new Set(doubts.map(({ brief }) => brief))];
  return briefs.length ? `, but ${briefs.join(" and ")}` : "";
}

/**
 * Such as "at most 4 vans". Empty where the options set no limit.
 * @param {Options} options
 */
export function fleetAsked({ vehicles, use_all_vehicles }) {
  if (vehicles === "min") return "fewest vans";
  if (vehicles === "min+1") return "fewest vans and one more";
  if (typeof vehicles !== "number") return "";
  return `${use_all_vehicles ? "exactly" : "at most"} ${count(vehicles, "van")}`;
}

/** @param {Instance} instance */
function listedVans({ fleet }) {
  const counts = fleet?.map((type) => (type.count === "unlimited" ? Infinity : type.count));
  return counts ? sum(counts) : Infinity;
}

/**
 * The fleet that the plans were chosen for.
 * @param {Job} job
 * @param {Instance} instance
 */
export function fleetInForce({ options, result }, instance) {
  const inForce = result?.options ?? options;
  if (inForce.vehicles === "min") return "the fewest vans that can do the work";
  if (inForce.vehicles === "min+1") return "one van more than the fewest";
  const [asked, listed] = [fleetAsked(inForce), listedVans(instance)];
  if (!instance.fleet) return asked || "any number of vans";
  if (asked) return `${asked} of your fleet`;
  return listed < Infinity
    ? `your ${count(listed, "vehicle")}`
    : "your kinds of vehicle, in any number";
}

/**
 * Whether most stops have a van of their own, only because nothing limits or prices the vans.
 * @param {Job} job
 * @param {Instance} instance
 */
export function isTrivial({ variant, result }, instance) {
  if (!result || !minimisesArrivals(variant)) return false;
  const { vehicles, fixed_cost, use_all_vehicles } = result.options;
  if (vehicles === "min" || vehicles === "min+1" || use_all_vehicles) return false;
  if (fixed_cost || result.added_costs?.includes("fixed_cost")) return false;
  const served = sum(result.routes.map(({ stops }) => stops.length));
  const most = Math.min(typeof vehicles === "number" ? vehicles : Infinity, listedVans(instance));
  return served > 2 && most >= served && 2 * result.routes.length > served;
}

/** @param {string} warning */
const isAboutStraightLines = (warning) => /^Distances are straight lines/.test(warning);

/**
 * Whether the stops are real places, and the plan knows nothing of the roads between them.
 * @param {Job} job
 * @param {Instance} instance
 */
const ignoresRoads = ({ result }, { coordinates }) =>
  coordinates === "degrees" && Boolean(result?.warnings.some(isAboutStraightLines));

/**
 * How often a plan that leaves no margin holds, where that is less than nine days in ten.
 * @param {Job} job
 */
export function frailty({ result }) {
  const holds = result?.options.demand_model === "mean" ? reliabilityOf(result) : null;
  return holds !== null && holds < 0.9 ? holds : null;
}

/**
 * Why a plan may not be fit to drive, however well it is proved.
 * @param {Job} job
 * @param {Instance} instance
 */
export function cautions(job, instance) {
  const doubts = (job.doubts ?? []).map(({ message }) => plainWords(message));
  if (job.objective === null || !job.result) return doubts;
  const { routes } = job.result;
  const holds = frailty(job);
  const fails = job.variant === "relief" ? "some stop needs more than planned" : "a van runs out";
  return [
    ...doubts,
    isTrivial(job, instance) &&
      `This plan sends ${count(routes.length, "van")} to ${count(job.size - (job.left_out ?? 0), "stop")}, ` +
        "because vans cost nothing and there are enough for every stop. " +
        "Run it again with the number of vans that you have.",
    ignoresRoads(job, instance) &&
      "Distances are straight lines, not roads. A route may cross water or hills, and the " +
        "drive will be longer. Check the routes before they are driven.",
    holds !== null &&
      `Demand varies, and this plan leaves no margin: on ${holds < 0.01 ? "nearly all" : `${percent(1 - holds)} of`} days ${fails}. ` +
        "To leave one, run it again and change “Plan for”.",
    emptyVisits(job, instance),
  ].filter((caution) => typeof caution === "string");
}

/**
 * The warnings that the verdict does not already put more strongly. Those on how the file was read
 * were shown before the job started, and are `routine` unless about roads or missing stops.
 * @param {Job} job
 * @param {Instance} instance
 */
export function remarksOn(job, instance) {
  const isSaid = (/** @type {string} */ warning) =>
    (isAboutStraightLines(warning) && ignoresRoads(job, instance)) ||
    (warning.startsWith("The plan is made on mean demand") && frailty(job) !== null) ||
    (warning.startsWith("What is proved here holds only with") && job.status === "optimal");
  const all = worthSaying(instance, job.result?.warnings ?? []).filter(
    (text) =>
      !job.doubts?.some(({ message }) => message === text) &&
      (job.objective === null || !isSaid(text)),
  );
  const routine = all.filter(
    (text) => instance.warnings.includes(text) && !/\broads?\b|^Not in the plan/.test(text),
  );
  return { pressing: all.filter((text) => !routine.includes(text)), routine };
}

/**
 * @param {Job} job
 * @param {Instance} instance
 */
function emptyVisits({ result }, instance) {
  const all = result?.routes.flatMap((route) => (route.delivered ? visits(instance, route) : []));
  const empty = all?.filter(({ demand, amount }) => demand > 0 && amount === 0) ?? [];
  if (!empty.length) return false;
  const late = empty.filter((visit) => visit.late > 0).length;
  const causes = [
    late > 0 && `${late < empty.length ? `${number(late)} ` : ""}reached too late`,
    late < empty.length && `${late ? `${number(empty.length - late)} with ` : ""}no stock left`,
  ];
  return (
    `Nothing is delivered at ${count(empty.length, "stop")} (${causes.filter(Boolean).join(", ")}). ` +
    "A relief plan visits every stop, so the routes mark these “Nothing to deliver”."
  );
}

/**
 * The roads' metres and seconds are the API's units, and nothing on the page is typed in them.
 * @param {Instance} instance
 */
export function worthSaying({ roads, warnings: own }, warnings = own) {
  const isOfUnits = (/** @type {string} */ text) =>
    text.startsWith("Distances are in ") && !/These count in/.test(text);
  return warnings.filter((warning) => !(roads && isOfUnits(warning)));
}
