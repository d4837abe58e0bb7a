/** @import { Instance, Options, Result, Route, Stop, Variant } from "../api/types.js" */
/** @import { Tour } from "./fleet.js" */
import { amountOf, loadNames } from "./amounts.js";
import { depotsOf, endsOf } from "./fleet.js";
import { sum } from "./format.js";

export const minimisesArrivals = (/** @type {Variant} */ variant) =>
  variant === "cumulative" || variant === "weighted" || variant === "relief";

/** @type {WeakMap<Instance, Map<string, Stop>>} */
const indexes = new WeakMap();

/**
 * @param {Instance} instance
 * @param {string[]} ids
 */
export function stopsNamed(instance, ids) {
  const index = indexes.get(instance) ?? new Map(instance.customers.map((stop) => [stop.id, stop]));
  indexes.set(instance, index);
  return ids.map((id) => index.get(id) ?? { id });
}

/**
 * The stops in driving order, with a depot at whichever ends the route has one.
 * @param {Instance} instance
 * @param {Tour} route
 * @param {Variant} variant
 */
export function itinerary(instance, route, variant) {
  const { start, end } = endsOf(instance, variant, route);
  const ids = route.stops.filter((id) => !depotsOf(instance).some((depot) => depot.id === id));
  return [start, ...stopsNamed(instance, ids), end].filter((stop) => stop !== undefined);
}

/** Whether there are windows or a shift, so that a plan's times are times of day. */
export const hasHours = (/** @type {Instance} */ { shift, fleet = [], customers }) =>
  Boolean(shift) || fleet.some((type) => type.shift) || customers.some((stop) => stop.windows);

/** @type {(stop: Stop, options: Options) => boolean} */
export const hasSoftDeadline = (stop, options) =>
  stop.deadline != null && (stop.late_cost ?? options.late_cost) != null;

/** How long a route waits for windows to open. */
export const waitingOf = (/** @type {Route} */ { arrivals, service_starts = arrivals }) =>
  service_starts.reduce((total, start, place) => total + (start - (arrivals[place] ?? start)), 0);

/**
 * Whether arrivals are times. With nothing said about time, they are the distance driven so far.
 * @param {Instance} instance
 * @param {Result} result
 */
export function isTimed(instance, { options, time_unit }) {
  return (
    Boolean(options.speed_kmh) ||
    options.variant === "relief" ||
    (minimisesArrivals(options.variant ?? "closed") && Boolean(time_unit)) ||
    instance.has_durations ||
    instance.has_type_matrices ||
    hasHours(instance) ||
    (options.speed ?? 1) !== 1 ||
    Boolean(options.travel_cv) ||
    instance.customers.some((stop) => stop.service_time || hasSoftDeadline(stop, options))
  );
}

/**
 * The headings of the stops' details, in the order of their file.
 * @param {Instance} instance
 */
export function detailHeadings({ customers }) {
  const filled = customers.map(({ details = {} }) =>
    Object.keys(details).filter((h) => details[h]),
  );
  return [...new Set(filled.sort((a, b) => b.length - a.length).flat())];
}

/**
 * What happens at each stop of a route. `demand`, `amount` and `short` are of the first load.
 * @param {Instance} instance
 * @param {Route} route
 */
export function visits(instance, route) {
  const [name = ""] = loadNames(instance);
  const stops = stopsNamed(instance, route.stops);
  return stops.map((stop, place) => {
    const demand = amountOf(stop.demand, name);
    const amount = route.delivered?.[place] ?? demand;
    const arrival = route.arrivals[place] ?? 0;
    const short = demand - amount > 1e-6 * demand ? demand - amount : 0;
    const start = route.service_starts?.[place] ?? arrival;
    const late = Math.max(0, Math.round(1e6 * (start - (stop.deadline ?? Infinity))) / 1e6);
    const aboard = () => onBoard(instance, stops, place + 1);
    return { stop, demand, amount, arrival, start, short, late, aboard };
  });
}

/**
 * Each load after so many of a route's stops: the pick-ups so far, and the deliveries to come.
 * @param {Instance} instance
 * @param {Stop[]} stops
 * @param {number} done
 */
function onBoard(instance, stops, done) {
  const carried = stops.map((stop, place) => (place < done ? stop.pickup : stop.demand));
  return Object.fromEntries(
    loadNames(instance).map((name) => [name, sum(carried.map((each) => amountOf(each, name)))]),
  );
}

/**
 * The most of a load that is ever on board.
 * @param {Instance} instance
 * @param {Route} route
 * @param {string} name
 */
export function fullest(instance, route, name) {
  let aboard = amountOf(route.load, name);
  let most = aboard;
  for (const { demand, pickup } of instance.has_pickups ? stopsNamed(instance, route.stops) : []) {
    aboard += amountOf(pickup, name) - amountOf(demand, name);
    most = Math.max(most, aboard);
  }
  return most;
}

/**
 * Whether the objective is more than its variant's own measure, such as the distance.
 * @param {{options: Options, result?: Result | null}} job
 */
export const addsCosts = ({ options, result }) =>
  Boolean(options.fixed_cost || result?.added_costs);

/** @typedef {ReturnType<typeof visits>[number]} Visit */
