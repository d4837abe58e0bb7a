/** What a map shows, wherever it looks: the stops and the routes, as points of the plane. */

/** @import { Instance, Stop, Variant } from "../api/types.js" */
/** @import { Point } from "../charts/projection.js" */
/** @import { Tour } from "../lib/fleet.js" */
/** @import { RoadLeg } from "./road-paths.js" */
import { isPlaced, projection } from "../charts/projection.js";
import { amountOf, loadNames } from "../lib/amounts.js";
import { depotsOf } from "../lib/fleet.js";
import { itinerary } from "../lib/plan.js";
import { assignLanes } from "./lanes.js";

const MOST_STOPS_WITH_LANES = 400;

/**
 * @typedef {object} Mark
 * @property {Stop} stop
 * @property {Point} at
 * @property {"stop" | "depot" | "missed"} kind
 * @property {number} radius In pixels.
 * @property {number} [route]
 * @property {number} [order] On its route, from 1.
 * @property {boolean} [isLooseEnd] The first or last of a route that has no depot there.
 *
 * @typedef {{from: Stop, line: Point[], isByRoad: boolean}} Leg
 * @typedef {{tour: Tour, colour: number, legs: Leg[], marks: Mark[]}} Course A route as it is drawn.
 * @typedef {{marks: Mark[], courses: Course[]}} Scene
 *
 * @typedef {object} Shown
 * @property {(Tour & {colour?: number})[]} [routes] Of a plan, which leaves out the stops that they miss.
 * @property {Variant} variant
 * @property {number[]} [colours] For each route, the index of its style.
 */

/**
 * @param {Instance} instance
 * @param {Shown} shown
 * @param {(route: Tour, path: Stop[]) => (RoadLeg | undefined)[]} roadsOf
 * @returns {Scene}
 */
export function sceneOf(instance, { routes, variant, colours }, roadsOf) {
  const place = projection(instance);
  const depots = depotsOf(instance);
  const radius = instance.size > 400 ? 2.2 : instance.size > 120 ? 3.2 : 4.5;
  const courses = (routes ?? []).map((tour, route) => {
    const path = itinerary(instance, tour, variant).filter(isPlaced);
    const roads = roadsOf(tour, path);
    const legs = path.slice(1).map((to, index) => {
      const from = path[index] ?? to;
      const road = roads[index]?.map(([lat, lon]) => ({ lat, lon }));
      return { from, line: [from, ...(road ?? []), to].map(place), isByRoad: Boolean(road) };
    });
    /** @type {Mark[]} */
    const marks = path
      .filter((stop) => !depots.includes(stop))
      .map((stop, index) => {
        const isLooseEnd = stop === path[0] || stop === path.at(-1);
        return { stop, at: place(stop), kind: "stop", radius, route, order: index + 1, isLooseEnd };
      });
    return { tour, colour: tour.colour ?? colours?.[route] ?? route, legs, marks };
  });
  if (instance.size <= MOST_STOPS_WITH_LANES) {
    assignLanes(
      courses.map(({ legs }) => legs.filter((leg) => leg.isByRoad).map(({ line }) => line)),
    );
  }
  const served = new Set(routes?.flatMap(({ stops }) => stops));
  const [load = ""] = loadNames(instance);
  const demand = (/** @type {Stop} */ stop) => amountOf(stop.demand, load);
  const largest = Math.max(...instance.customers.map(demand)) || 1;
  /** @type {(stop: Stop, kind: Mark["kind"], radius: number) => Mark} */
  const mark = (stop, kind, radius) => ({ stop, at: place(stop), kind, radius });
  const others = instance.customers
    .filter((stop) => isPlaced(stop) && !served.has(stop.id))
    .map((stop) =>
      routes
        ? mark(stop, "missed", radius + 1)
        : mark(stop, "stop", radius * (0.8 + 0.7 * Math.sqrt(demand(stop) / largest))),
    );
  const bases = depots.filter(isPlaced).map((depot) => mark(depot, "depot", 10));
  return { courses, marks: [...bases, ...courses.flatMap(({ marks }) => marks), ...others] };
}

/** @param {Course} course */
export const pointsOf = ({ legs, marks }) => [
  ...marks.map(({ at }) => at),
  ...legs.flatMap(({ line }) => line),
];

/**
 * Two corners of a box around the roads that are driven and some more points, if there are any.
 * @param {Scene} scene
 * @param {Point[]} more
 * @returns {Point[]}
 */
export function aroundRoads({ courses }, more) {
  const roads = courses.flatMap(({ legs }) => legs.filter((leg) => leg.isByRoad));
  const points = [...more, ...roads.flatMap(({ line }) => line)];
  if (!points.length) return [];
  return [Math.min, Math.max].map((pick) =>
    points.reduce((a, b) => ({ x: pick(a.x, b.x), y: pick(a.y, b.y) })),
  );
}
