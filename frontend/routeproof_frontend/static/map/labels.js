/** Numbers and names beside the stops. Each takes free space, so none hides a stop. */

/** @import { Point } from "../charts/projection.js" */
/** @import { Spot } from "./overlay.js" */
/** @import { Box, Space } from "./space.js" */
import { svg } from "../lib/dom.js";
import { distance, pathData } from "./lines.js";
import { square } from "./space.js";

const MOST_BADGES = 60;
const STOPS_TRIED_FOR_A_BADGE = 12;
const MOST_NAMES = 30;
const LONGEST_NAME = 22;
const LETTER_PIXELS = 6.2;

/**
 * Boxes in a ring, beginning in a given direction and turning away from it to both sides.
 * @param {Point} middle
 * @param {number} radius
 * @param {number} reach Of each box.
 * @param {number} [angle]
 */
function ring({ x, y }, radius, reach, angle = -Math.PI / 4) {
  return [0, 1, -1, 2, -2, 3, -3, 4, -4, 5, -5, 6].map((step) => {
    const turn = angle + (step * Math.PI) / 6;
    return square({ x: x + radius * Math.cos(turn), y: y + radius * Math.sin(turn) }, reach);
  });
}

/** @type {(from: Point, to: Point) => SVGElement} */
const leader = (from, to) => svg("path", { class: "leader", d: pathData([[from, to]]) });

/**
 * Each route's number, beside a stop of its own far from the middle of the crowd. A route with no
 * free place goes without.
 * @param {Spot[]} spots
 * @param {Spot[]} crowd
 * @param {Space} space
 */
export function routeBadges(spots, crowd, space) {
  const routes = new Set(spots.flatMap(({ route }) => route ?? []));
  if (routes.size > MOST_BADGES) return [];
  const mean = (/** @type {"x" | "y"} */ axis) =>
    crowd.reduce((total, { pixel }) => total + pixel[axis], 0) / crowd.length;
  const middle = { x: mean("x"), y: mean("y") };
  return [...routes].flatMap((route) => {
    const own = spots
      .filter((spot) => spot.route === route)
      .sort((a, b) => distance(b.pixel, middle) - distance(a.pixel, middle))
      .slice(0, STOPS_TRIED_FOR_A_BADGE);
    for (const radius of [21, 34]) {
      for (const { pixel } of own) {
        const outwards = Math.atan2(pixel.y - middle.y, pixel.x - middle.x);
        const box = space.claim(ring(pixel, radius, 11, outwards));
        if (!box) continue;
        const { x, y } = box;
        const plate = svg("rect", { x: x - 10, y: y - 9, width: 20, height: 18, rx: 4 });
        const elements = [leader(pixel, box), plate, svg("text", { x, y }, `${route + 1}`)];
        return { route, box, elements };
      }
    }
    return [];
  });
}

/**
 * The order of a route's stops: on the stop where there is room, else beside it.
 * @param {Spot[]} spots
 * @param {Space} space
 */
export function stopNumbers(spots, space) {
  const radius = spots.some(({ order = 0 }) => order > 99) ? 11 : 9;
  const placed = spots.flatMap((spot) => {
    const { pixel } = spot;
    const box =
      space.claim([square(pixel, radius)], pixel) ??
      space.claim([19, 30, 42, 56].flatMap((away) => ring(pixel, away, radius)));
    return box ? { spot, box } : [];
  });
  const elements = [
    ...placed.map(({ spot, box }) => leader(spot.pixel, box)),
    ...placed.map(({ spot, box: { x, y } }) =>
      svg(
        "g",
        { class: "stop-number", "data-stop": spot.stop.id },
        svg("circle", { cx: x, cy: y, r: radius - 0.5 }),
        svg("text", { x, y }, `${spot.order}`),
      ),
    ),
  ];
  return { elements, spots: placed.map(({ spot, box }) => ({ ...spot, radius, pixel: box })) };
}

/**
 * The stops' names, where few enough are in view. A name with no free place is left out.
 * @param {Spot[]} spots
 * @param {Space} space
 */
export function stopNames(spots, space) {
  const depots = spots.filter(({ kind }) => kind === "depot");
  const stops = spots.filter(({ kind }) => kind !== "depot");
  // A lone depot needs no name.
  const named = [depots.length > 1 ? depots : [], stops].filter((all) => all.length <= MOST_NAMES);
  return named.flat().flatMap(({ stop, pixel: { x, y, across: reach } }) => {
    const name = shortened(stop.id);
    const [across, up] = [(name.length * LETTER_PIXELS) / 2, 7];
    const [aside, above] = [across + reach + 3, up + reach + 1];
    /** @type {Box[]} */
    const boxes = [
      { x, y: y + above },
      { x, y: y - above },
      { x: x + aside, y },
      { x: x - aside, y },
    ].map((middle) => ({ ...middle, across, up }));
    const box = space.claim(boxes);
    return box ? svg("text", { class: "stop-name", x: box.x, y: box.y }, name) : [];
  });
}

/** @param {string} name */
function shortened(name) {
  const letters = [...name];
  return letters.length > LONGEST_NAME ? `${letters.slice(0, LONGEST_NAME - 1).join("")}…` : name;
}
