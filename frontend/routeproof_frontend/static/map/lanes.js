/** Routes that share a road lie side by side on it, so that none hides another. */

/** @import { Point } from "../charts/projection.js" */
import { distance, segmentsOf } from "./lines.js";

/** @typedef {Point & {lane?: number}} LanePoint `lane` counts to the right of the road's middle. */

const LANE_PIXELS = 2.8;
/** More routes than this share the same width. */
const MOST_LANES = 3;
const SHORTEST_STEP_PIXELS = 3;

/** @type {(from: Point, to: Point) => number} The same both ways, and all but unique. */
const keyOf = (from, to) => (from.x + to.x) * Math.PI + (from.y + to.y);

/**
 * Gives each point the lane of the stretch that leads to it.
 * @param {LanePoint[][][]} routes The lines of each.
 */
export function assignLanes(routes) {
  /** @type {Map<number, {start: Point, users: number[]}>} */
  const stretches = new Map();
  const driven = routes.flatMap((lines, route) =>
    lines.flatMap(segmentsOf).map(([from, to]) => {
      const stretch = stretches.get(keyOf(from, to)) ?? { start: from, users: [] };
      stretches.set(keyOf(from, to), stretch);
      if (!stretch.users.includes(route)) stretch.users.push(route);
      return { route, from, to, stretch };
    }),
  );
  for (const {
    route,
    from,
    to,
    stretch: { start, users },
  } of driven) {
    if (users.length < 2) continue;
    const side = start.x === from.x && start.y === from.y ? 1 : -1;
    const share = users.indexOf(route) / (users.length - 1) - 0.5;
    Object.assign(to, { lane: side * share * (Math.min(MOST_LANES, users.length) - 1) });
  }
}

/**
 * A line in pixels, moved into its lanes, and without the points too close together to be seen.
 * @param {LanePoint[]} line
 * @param {(point: Point) => Point} toPixel
 */
export function inLanes(line, toPixel) {
  /** @type {{pixel: Point, lane: number}[]} */
  const kept = [];
  for (const [index, point] of line.entries()) {
    const [pixel, last, next] = [toPixel(point), kept.at(-1), line[index + 1]];
    if (last && next && distance(last.pixel, pixel) < SHORTEST_STEP_PIXELS) continue;
    kept.push({ pixel, lane: last && next ? (point.lane ?? next.lane ?? 0) : 0 });
  }
  return kept.map(({ pixel, lane }, index) => {
    const [before, after] = [kept[index - 1]?.pixel, kept[index + 1]?.pixel];
    if (!lane || !before || !after) return pixel;
    const [back, ahead] = [distance(before, pixel) || 1, distance(pixel, after) || 1];
    const along = (/** @type {"x" | "y"} */ axis) =>
      ((pixel[axis] - before[axis]) / back + (after[axis] - pixel[axis]) / ahead) / 2;
    const shift = lane * LANE_PIXELS;
    return { x: pixel.x - shift * along("y"), y: pixel.y + shift * along("x") };
  });
}
