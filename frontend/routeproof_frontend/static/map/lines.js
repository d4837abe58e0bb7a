/** Lines in pixels. */

/** @import { Point } from "../charts/projection.js" */
/** @import { View } from "./view.js" */

/** @type {(a: Point, b: Point) => number} */
export const distance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);

/** @type {(from: Point, to: Point, share: number) => Point} */
export const between = (from, to, share) => ({
  x: from.x + (to.x - from.x) * share,
  y: from.y + (to.y - from.y) * share,
});

/**
 * @param {Point[]} line
 * @returns {[Point, Point][]}
 */
export const segmentsOf = (line) => line.slice(1).map((to, index) => [line[index] ?? to, to]);

/** @param {Point[]} line */
export const lengthOf = (line) =>
  segmentsOf(line).reduce((total, [from, to]) => total + distance(from, to), 0);

/**
 * @param {Point[]} line
 * @param {number} length From its start.
 */
export function pointAlong(line, length) {
  let left = length;
  for (const [from, to] of segmentsOf(line)) {
    const step = distance(from, to);
    if (step && left <= step) return between(from, to, left / step);
    left -= step;
  }
  return line.at(-1) ?? { x: 0, y: 0 };
}

/**
 * @param {Point} point
 * @param {Point[]} line
 */
export function distanceToLine(point, line) {
  return segmentsOf(line).reduce((least, [from, to]) => {
    const along = (point.x - from.x) * (to.x - from.x) + (point.y - from.y) * (to.y - from.y);
    const share = Math.max(0, Math.min(1, along / distance(from, to) ** 2 || 0));
    return Math.min(least, distance(point, between(from, to, share)));
  }, Infinity);
}

/**
 * The pieces of a line that are in or near the view. A browser works out every dash of a line, also
 * those a million pixels away.
 * @param {Point[]} line
 * @param {View} view
 * @param {number} margin
 */
export function piecesInView(line, view, margin) {
  /** @type {Point[][]} */
  const pieces = [];
  let isUnbroken = false;
  for (const [from, to] of segmentsOf(line)) {
    const [enterX, leaveX] = sharesWithin(from.x, to.x, -margin, view.width + margin);
    const [enterY, leaveY] = sharesWithin(from.y, to.y, -margin, view.height + margin);
    const [enter, leave] = [Math.max(0, enterX, enterY), Math.min(1, leaveX, leaveY)];
    if (enter <= leave) {
      if (!isUnbroken) pieces.push([between(from, to, enter)]);
      pieces.at(-1)?.push(between(from, to, leave));
    }
    isUnbroken = enter <= leave && leave === 1;
  }
  return pieces;
}

/** @type {(from: number, to: number, low: number, high: number) => [number, number]} */
function sharesWithin(from, to, low, high) {
  if (from === to) return from < low || from > high ? [1, 0] : [0, 1];
  const [a, b] = [(low - from) / (to - from), (high - from) / (to - from)];
  return a < b ? [a, b] : [b, a];
}

/** @param {Point[][]} lines */
export const pathData = (lines) =>
  lines
    .map((line) => `M${line.map(({ x, y }) => `${x.toFixed(1)} ${y.toFixed(1)}`).join("L")}`)
    .join("");
