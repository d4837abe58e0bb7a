/** Between the text of a cell and its value. */

/** @import { Instance, TimeWindow, Units } from "../../../api/types.js" */
/** @import { Typed } from "./types.js" */
import { isOnClock, SECONDS, sinceMidnight } from "../../../lib/clock.js";
import { precise } from "../../../lib/format.js";
import { EntryError, parseNumber } from "../../../parts/controls.js";

/**
 * @param {Typed | undefined} value
 * @param {number} [factor] From the value's unit to the one that is shown.
 */
export function figureText(value, factor = 1) {
  return typeof value === "number" ? `${precise(value * factor, 9)}` : (value ?? "");
}

/**
 * @param {string} text
 * @param {number} [factor]
 * @returns {Typed}
 */
export function typedFigure(text, factor = 1) {
  try {
    return text ? parseNumber(text, "") / factor : null;
  } catch (error) {
    if (error instanceof EntryError) return text;
    throw error;
  }
}

/** @type {(unit: Units["time_unit"]) => number} */
export const minutesIn = (unit) => (unit ? SECONDS[unit] / SECONDS.min : 1);

/**
 * In a form that the server reads back as it was, seconds included.
 * @param {TimeWindow[]} windows
 * @param {Units["time_unit"]} unit
 */
export function hoursText(windows, unit) {
  const side = (/** @type {number} */ time) => {
    if (!unit || !isOnClock(time, unit)) return `${time}`;
    const seconds = Math.round(time * SECONDS[unit]) % 60;
    return sinceMidnight(time, unit) + (seconds ? `:${`${seconds}`.padStart(2, "0")}` : "");
  };
  const texts = windows.map(([opens, closes]) => {
    if (closes === null) return opens === null ? "" : `from ${side(opens)}`;
    return opens === null ? `until ${side(closes)}` : `${side(opens)}-${side(closes)}`;
  });
  return texts.filter(Boolean).join(", ");
}

/** @param {{lat?: number, lon?: number, x?: number, y?: number}} place */
export function positionText({ lat, lon, x, y }) {
  if (lat !== undefined && lon !== undefined) return `${+lat.toFixed(6)}, ${+lon.toFixed(6)}`;
  return x === undefined || y === undefined ? "" : `${precise(x, 9)}, ${precise(y, 9)}`;
}

/**
 * Two plain numbers, so that the map can follow at once. The server reads the other forms.
 * @param {string | undefined} text
 * @param {Instance} instance
 */
export function plainPosition(text, { coordinates }) {
  const [, first, second] = text?.match(/^(-?[\d.]+), (-?[\d.]+)$/)?.map(Number) ?? [];
  if (first === undefined || second === undefined || Number.isNaN(first + second)) return undefined;
  if (coordinates === "plane") return { x: first, y: second };
  return Math.abs(first) <= 90 && Math.abs(second) <= 180 ? { lat: first, lon: second } : undefined;
}
