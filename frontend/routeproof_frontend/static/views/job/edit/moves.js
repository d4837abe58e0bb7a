/** Changes to a plan's routes. None of them judges a rule: the server does that. */

/** @import { Instance, Options, Route, Stop } from "../../../api/types.js" */
/** @import { Tour } from "../../../lib/fleet.js" */
import { endsOf } from "../../../lib/fleet.js";
import { stopsNamed } from "../../../lib/plan.js";

/**
 * Where a stop goes. `before` is the stop that will follow it, or null for the end of the route;
 * without it a place is chosen.
 * @typedef {{kind: "route", route: number, before?: string | null}
 *   | {kind: "unused", vehicle_type: string | null}
 *   | {kind: "out"}} Destination
 */

/** @type {(route: Tour | string[]) => Tour} */
export const asTour = (route) =>
  Array.isArray(route)
    ? { stops: route, vehicle_type: null }
    : { stops: route.stops, vehicle_type: route.vehicle_type ?? null };

/** @type {(a: Tour[] | null, b: Tour[] | null) => boolean} */
export const sameTours = (a, b) =>
  JSON.stringify(a?.map(asTour)) === JSON.stringify(b?.map(asTour));

/**
 * Both are -1 for a stop that is left out.
 * @param {Tour[]} tours
 * @param {string} stop
 */
export function whereIs(tours, stop) {
  const route = tours.findIndex(({ stops }) => stops.includes(stop));
  return { route, place: tours[route]?.stops.indexOf(stop) ?? -1 };
}

/**
 * A route that loses its last stop is dropped, which frees its vehicle.
 * @param {Tour[]} tours
 * @param {string} stop
 * @param {Destination} to
 * @returns {Tour[]}
 */
export function moved(tours, stop, to) {
  if (to.kind === "route" && to.before === stop) return tours;
  const changed = tours.map((tour, index) => {
    const stops = tour.stops.filter((id) => id !== stop);
    if (to.kind === "route" && to.route === index) {
      const place = to.before == null ? -1 : stops.indexOf(to.before);
      stops.splice(place < 0 ? stops.length : place, 0, stop);
    }
    return { ...asTour(tour), stops };
  });
  if (to.kind === "unused") changed.push({ stops: [stop], vehicle_type: to.vehicle_type });
  return changed.filter(({ stops }) => stops.length);
}

/**
 * The kinds of vehicle that have no route yet, and how many of each.
 * @param {Instance} instance
 * @param {Options} options
 * @param {Tour[]} tours
 */
export function unusedVehicles({ fleet, capacities }, { vehicles }, tours) {
  const most = typeof vehicles === "number" ? vehicles : (capacities?.length ?? Infinity);
  const types = fleet ?? [{ id: null, count: "unlimited" }];
  return types
    .map(({ id, count }) => {
      const used = tours.filter((tour) => tour.vehicle_type === id).length;
      const own = typeof count === "number" ? count - used : Infinity;
      return { vehicle_type: id, left: Math.min(own, most - tours.length) };
    })
    .filter(({ left }) => left > 0);
}

/**
 * A guess at where a stop belongs in a route: the least detour as the crow flies, among the places
 * that the route passes while the stop is open.
 * @param {Instance} instance
 * @param {Options} options
 * @param {Tour & Partial<Route>} route
 * @param {string} id
 * @returns {string | null} The stop that would follow it.
 */
export function likelyPlace(instance, { variant }, route, id) {
  const [stop = { id }] = stopsNamed(instance, [id]);
  const { start, end } = endsOf(instance, variant ?? "closed", route);
  const others = stopsNamed(instance, route.stops)
    .map((each, place) => ({ stop: each, time: route.service_starts?.[place] }))
    .filter((visit) => visit.stop.id !== id);
  const places = [...others, undefined].map((next, place) => {
    const previous = others[place - 1];
    const [from, to] = [previous?.stop ?? start, next?.stop ?? end];
    const isOpen = stop.windows?.some(
      ([opens, closes]) =>
        (previous?.time ?? -Infinity) <= (closes ?? Infinity) &&
        (next?.time ?? Infinity) >= (opens ?? -Infinity),
    );
    const detour = apart(from, stop) + apart(stop, to) - apart(from, to);
    return { before: next?.stop.id ?? null, isClosed: isOpen === false, detour };
  });
  places.reverse().sort((a, b) => Number(a.isClosed) - Number(b.isClosed) || a.detour - b.detour);
  return places[0]?.before ?? null;
}

/**
 * @param {Stop | undefined} a
 * @param {Stop | undefined} b
 */
function apart(a, b) {
  if (!a || !b) return 0;
  if (a.lat === undefined) return Math.hypot((a.x ?? 0) - (b.x ?? 0), (a.y ?? 0) - (b.y ?? 0));
  const across = ((a.lon ?? 0) - (b.lon ?? 0)) * Math.cos((a.lat * Math.PI) / 180);
  return Math.hypot(across, a.lat - (b.lat ?? 0));
}
