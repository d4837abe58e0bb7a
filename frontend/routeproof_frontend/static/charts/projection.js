/** @import { Instance, Stop } from "../api/types.js" */

/** @typedef {{x: number, y: number}} Point */
/** @typedef {Pick<Stop, "x" | "y" | "lat" | "lon">} Position */

/** Beyond this latitude, Mercator's square world ends. */
const POLE = 85.0511;

/**
 * Where to draw each stop. Degrees become Web Mercator, which keeps shapes true and is what map
 * tiles use: the world spans -180 to 180 on both axes.
 * @param {Instance} instance
 * @returns {(stop: Position) => Point}
 */
export function projection(instance) {
  if (instance.coordinates !== "degrees") return ({ x = 0, y = 0 }) => ({ x, y });
  const home = instance.depot.lon ?? 0;
  return ({ lat = 0, lon = 0 }) => {
    const latitude = (Math.max(-POLE, Math.min(POLE, lat)) * Math.PI) / 180;
    return {
      // Stops across the date line are drawn beside the depot, not a world away.
      x: lon - 360 * Math.round((lon - home) / 360),
      y: (Math.asinh(Math.tan(latitude)) * 180) / Math.PI,
    };
  };
}

/**
 * The opposite of `projection`, to as many digits as a pointer can tell.
 * @param {Instance} instance
 * @param {Point} point
 * @param {number} scale Pixels in a unit.
 * @returns {Position}
 */
export function positionAt(instance, { x, y }, scale) {
  const rounded = (/** @type {number} */ value, /** @type {number} */ digits) =>
    Number(value.toFixed(Math.max(0, Math.min(12, digits))));
  if (instance.coordinates === "degrees") {
    return { lat: rounded(latitudeAt(y), 6), lon: rounded(x - 360 * Math.round(x / 360), 6) };
  }
  const digits = Math.ceil(Math.log10(scale));
  return { x: rounded(x, digits), y: rounded(y, digits) };
}

/** @param {number} y In Web Mercator. */
export const latitudeAt = (y) => (Math.atan(Math.sinh((y * Math.PI) / 180)) * 180) / Math.PI;

/** @param {Position} stop */
export const isPlaced = ({ x, lat }) => (x ?? lat) != null;

/**
 * The middle and the size of the box around some points.
 * @param {Point[]} points
 */
export function extent(points) {
  const [xs, ys] = [points.map(({ x }) => x), points.map(({ y }) => y)];
  const [left, right] = [Math.min(...xs), Math.max(...xs)];
  const [bottom, top] = [Math.min(...ys), Math.max(...ys)];
  const size = Math.max(right - left, top - bottom) || 0.01;
  return {
    x: (left + right) / 2,
    y: (bottom + top) / 2,
    width: Math.max(right - left, size / 100),
    height: Math.max(top - bottom, size / 100),
  };
}
