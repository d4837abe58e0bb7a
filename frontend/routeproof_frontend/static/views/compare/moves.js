/** @import { Stop } from "../../api/types.js" */
/** @import { Tour } from "../../lib/fleet.js" */
/** @import { Side } from "./sides.js" */
import { routeStyle } from "../../charts/theme.js";
import { h } from "../../lib/dom.js";
import { count, number } from "../../lib/format.js";
import { card, key } from "../../parts/blocks.js";
import { scrolling, table } from "../../parts/table.js";
import { matchedColours, partners, routeOfStop, toursOf } from "./matching.js";

/**
 * A route's name beside a sample of its line.
 * @param {number} index
 * @param {number} colour
 */
export function colouredRoute(index, colour) {
  const { name, border } = routeStyle(colour);
  return key(`Route ${index + 1}`, name, border);
}

/**
 * The stops that one plan serves on another route than the other plan, or not at all.
 * @param {Side} a
 * @param {Side} b
 */
export function moves(a, b) {
  if (!a.routes || !b.routes) return false;
  const [before, after] = [toursOf(a), toursOf(b)];
  const paired = partners(before, after);
  const colours = matchedColours(before, after);
  const [inA, inB] = [routeOfStop(before), routeOfStop(after)];
  const [ofA, ofB] = [stopsOf(a), stopsOf(b)];
  const moved = [...new Set([...inA.keys(), ...inB.keys(), ...ofA.keys(), ...ofB.keys()])].filter(
    (id) => {
      const [first, second] = [inA.get(id), inB.get(id)];
      if (first !== undefined && second !== undefined) return paired[second] !== first;
      return first !== second || ofA.has(id) !== ofB.has(id);
    },
  );
  /** @type {(id: string, routes: Map<string, number>, known: Map<string, Stop>, colours?: number[]) => HTMLElement | string} */
  const place = (id, routes, known, colours) => {
    const index = routes.get(id);
    if (index !== undefined) return colouredRoute(index, colours?.[index] ?? index);
    return known.has(id) ? "Left out" : "Not in this job";
  };
  // Each plan numbers its own routes, so "Route 1" of one need not be that of the other.
  const likeness = (/** @type {number | undefined} */ index) => {
    if (index === undefined || paired[index] === index) return false;
    const partner = paired[index];
    const words = partner === undefined ? "a new route" : `like A's route ${partner + 1}`;
    return h("span", { class: "hint" }, `(${words})`);
  };
  const list = table(
    [
      { title: "Stop", cell: (id) => id },
      { title: "Plan A", cell: (id) => place(id, inA, ofA) },
      { title: "Plan B", cell: (id) => [place(id, inB, ofB, colours), " ", likeness(inB.get(id))] },
    ],
    moved,
  );
  const lead = moved.length
    ? `${count(moved.length, "stop")} ${moved.length === 1 ? "differs" : "differ"}.`
    : "No stop is on another route.";
  const element = card(
    "Stops that moved",
    caution(ofA, ofB),
    h("p", {}, [lead, ...keptRoutes(before, after, paired)].join(" ")),
    moved.length > 0 && scrolling("Moved stops", list),
  );
  element.classList.add("compared");
  return element;
}

/** @param {Side} side */
const stopsOf = ({ instance }) => new Map(instance.customers.map((stop) => [stop.id, stop]));

/**
 * Stops are matched by name, which says little where the jobs are of different days or places.
 * @param {Map<string, Stop>} ofA
 * @param {Map<string, Stop>} ofB
 */
function caution(ofA, ofB) {
  const shared = [...ofA.keys()].filter((id) => ofB.has(id));
  const position = (/** @type {Stop | undefined} */ stop) =>
    `${[stop?.lat, stop?.lon, stop?.x, stop?.y]}`;
  const elsewhere = shared.filter((id) => position(ofA.get(id)) !== position(ofB.get(id))).length;
  const [onlyA, onlyB] = [ofA.size - shared.length, ofB.size - shared.length];
  const sentences = [
    onlyA + onlyB > 0 &&
      `These plans serve different stops: ${number(onlyA)} only in A, and ${number(onlyB)} only in B.`,
    elsewhere > 0 &&
      `The two jobs put ${count(elsewhere, "stop")} of one name in different places.`,
  ].filter(Boolean);
  return sentences.length > 0 && h("p", { class: "notice warn" }, sentences.join(" "));
}

/**
 * What became of the routes that kept their stops.
 * @param {Tour[]} a
 * @param {Tour[]} b
 * @param {(number | undefined)[]} paired
 */
function keptRoutes(a, b, paired) {
  const text = (/** @type {string[]} */ stops) => JSON.stringify(stops);
  const fates = b.map(({ stops, vehicle_type: van }, index) => {
    const other = a[paired[index] ?? -1];
    if (!other || text(stops.toSorted()) !== text(other.stops.toSorted())) return undefined;
    if (van && other.vehicle_type && van !== other.vehicle_type)
      return "Same stops, another vehicle";
    if (text(stops) === text(other.stops)) return "Unchanged";
    const isReversed = text(stops.toReversed()) === text(other.stops);
    return isReversed ? "Driven the other way round" : "Same stops in another order";
  });
  return [...new Set(fates)].flatMap((fate) => {
    const numbers = fates.flatMap((each, index) => (each === fate ? index + 1 : []));
    return fate ? `${fate}: route${numbers.length > 1 ? "s" : ""} ${numbers.join(", ")} of B.` : [];
  });
}
