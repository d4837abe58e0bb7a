/** Which route of one plan is which of another. */

/** @import { Tour } from "../../lib/fleet.js" */
/** @import { Side } from "./sides.js" */
import { depotsOf } from "../../lib/fleet.js";

/**
 * A plan's routes without the depots that today's routes may list.
 * @param {Side | undefined} side
 * @returns {Tour[]}
 */
export function toursOf(side) {
  const depots = new Set(side && depotsOf(side.instance).map(({ id }) => id));
  return (side?.routes ?? []).map(({ stops, vehicle_type }) => ({
    stops: stops.filter((id) => !depots.has(id)),
    vehicle_type,
  }));
}

/** @param {Tour[]} routes */
export const routeOfStop = (routes) =>
  new Map(routes.flatMap(({ stops }, index) => stops.map((id) => [id, index])));

/**
 * For each route of `b`, the route of `a` that it is most like, if one is left. The pairs that
 * share the largest part of their stops are made first, so equal routes always pair.
 * @param {Tour[]} a
 * @param {Tour[]} b
 * @returns {(number | undefined)[]}
 */
export function partners(a, b) {
  const inA = routeOfStop(a);
  const pairs = b.flatMap(({ stops }, second) => {
    /** @type {Map<number, number>} */
    const shared = new Map();
    for (const first of stops.flatMap((id) => inA.get(id) ?? [])) {
      shared.set(first, (shared.get(first) ?? 0) + 1);
    }
    return [...shared].map(([first, both]) => {
      const either = stops.length + (a[first]?.stops.length ?? 0) - both;
      return { first, second, likeness: both / either };
    });
  });
  /** @type {(number | undefined)[]} */
  const found = b.map(() => undefined);
  const taken = new Set();
  for (const { first, second } of pairs.sort((one, other) => other.likeness - one.likeness)) {
    if (found[second] !== undefined || taken.has(first)) continue;
    found[second] = first;
    taken.add(first);
  }
  return found;
}

/**
 * The colours of `b`'s routes. One with no partner gets a colour that `a` does not use.
 * @param {Tour[]} a
 * @param {Tour[]} b
 */
export function matchedColours(a, b) {
  let unused = a.length;
  return partners(a, b).map((first) => first ?? unused++);
}
