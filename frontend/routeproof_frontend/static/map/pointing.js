/** What lies under the pointer, and what is said about it. */

/** @import { Instance } from "../api/types.js" */
/** @import { Point } from "../charts/projection.js" */
/** @import { Spot } from "./overlay.js" */
/** @import { Picture } from "./picture.js" */
/** @import { Scene } from "./scene.js" */
import { fill, h } from "../lib/dom.js";
import { unitsOf } from "../lib/units.js";
import { distance, distanceToLine } from "./lines.js";

/** @typedef {{spot?: Spot, route?: number, after?: string | null}} Target `after` is the stop before it on its route. */

const REACH_PIXELS = 7;

/**
 * A stop, else a route's badge, else the nearest leg. Of routes that share a road, the favoured one wins.
 * @param {Picture} picture
 * @param {Scene} scene
 * @param {Point} pixel
 * @param {{favoured?: number | null, without?: string}} how `without` is the stop being carried.
 * @returns {Target}
 */
export function targetAt({ drawn, view }, { courses }, pixel, { favoured, without }) {
  if (!drawn || !view) return {};
  const away = (/** @type {Spot} */ spot) => distance(spot.pixel, pixel);
  const [spot] = drawn.spots
    .filter((each) => away(each) < each.radius + REACH_PIXELS && each.stop.id !== without)
    .sort((a, b) => away(a) - away(b));
  if (spot) return { spot, route: spot.route, after: spot.stop.id };
  const badge = drawn.badges.find(({ box }) => distance(box, pixel) < box.across + 2);
  if (badge) return { route: badge.route, after: courses[badge.route]?.tour.stops.at(-1) };
  const point = view.toPlane(pixel);
  let [nearest, least] = [/** @type {Target} */ ({}), REACH_PIXELS];
  for (const [route, { legs, tour }] of courses.entries()) {
    for (const { from, line } of legs) {
      const pixels = distanceToLine(point, line) * view.scale - (route === favoured ? 1 : 0);
      if (pixels >= least) continue;
      least = pixels;
      nearest = { route, after: tour.stops.includes(from.id) ? from.id : null };
    }
  }
  return nearest;
}

/**
 * @param {Instance} instance
 * @param {Scene} scene
 * @param {Target} target
 * @returns {string[]} A heading and further lines, or nothing.
 */
export function describe(instance, { courses }, { spot, route = -1 }) {
  const course = courses[route];
  const type = course?.tour.vehicle_type;
  const title = `Route ${route + 1}${type ? ` (${type})` : ""}`;
  if (!spot) return course ? [title] : [];
  const { stop, kind, order } = spot;
  if (kind === "depot") return [stop.id, "Depot"];
  const { load } = unitsOf(instance);
  const lines = [
    `Demand ${load(stop.demand ?? 0)}`,
    stop.pickup && `Pick-up ${load(stop.pickup)}`,
    stop.skills && `Needs ${stop.skills.join(", ")}`,
    kind === "missed" && "Left out",
    course && `${title}, stop ${order} of ${course.marks.length}`,
  ];
  return [stop.id, ...lines.flatMap((line) => line || [])];
}

/** A few lines beside the pointer, on the side that has more room. */
export class Tip {
  element = h("div", { class: "map-tip", hidden: true });

  /**
   * @param {string[]} lines
   * @param {Point} [pixel]
   */
  show([heading, ...lines], pixel) {
    const { element } = this;
    element.hidden = heading === undefined;
    if (!pixel || element.hidden || !element.parentElement) return;
    fill(
      element,
      h("b", {}, heading),
      lines.map((line) => h("div", {}, line)),
    );
    const { clientWidth, clientHeight } = element.parentElement;
    /** @type {(at: number, size: number, room: number) => string} */
    const beside = (at, size, room) => `${Math.max(0, at < room / 2 ? at + 14 : at - 14 - size)}px`;
    element.style.left = beside(pixel.x, element.offsetWidth, clientWidth);
    element.style.top = beside(pixel.y, element.offsetHeight, clientHeight);
  }
}
