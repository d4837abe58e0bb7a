/** Times of day. */

/** @import { TimeWindow, Units } from "../api/types.js" */
import { number } from "./format.js";

export const SECONDS = { s: 1, min: 60, h: 3600 };
/** Later times are counted from some other origin than midnight. */
const LONGEST_DAY = 72 * SECONDS.h;

/**
 * Whether a time can be read as a clock time.
 * @param {number} time
 * @param {Units["time_unit"]} unit
 */
export const isOnClock = (time, unit) => Boolean(unit && time * SECONDS[unit] < LONGEST_DAY);

/**
 * "08:30" or "01:30 next day", or else the plain number.
 * @param {number | null | undefined} time
 * @param {Units["time_unit"]} unit
 */
export function clockTime(time, unit) {
  const text = sinceMidnight(time, unit);
  const [hours = "", minutes] = text.split(":");
  if (!minutes || text <= "24:00") return text;
  const days = Math.floor(Number(hours) / 24);
  const day = days === 1 ? "next day" : `on day ${days + 1}`;
  return `${`${Number(hours) % 24}`.padStart(2, "0")}:${minutes} ${day}`;
}

/**
 * "08:30" or "25:30", or else the plain number. Seconds are cut off, so that nobody is told to leave late.
 * @param {number | null | undefined} time
 * @param {Units["time_unit"]} unit
 */
export function sinceMidnight(time, unit) {
  if (time == null || !unit || !isOnClock(time, unit)) return number(time);
  const seconds = Math.round(time * SECONDS[unit]);
  const parts = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60];
  return parts.map((part) => `${part}`.padStart(2, "0")).join(":");
}

/**
 * "40 s", "12 min" or "1 h 5 min", or else the plain number.
 * @param {number | null | undefined} length
 * @param {Units["time_unit"]} unit
 * @returns {string}
 */
export function lengthOfTime(length, unit) {
  if (length == null || !unit) return number(length);
  const seconds = Math.round(Math.abs(length) * SECONDS[unit]);
  if (length < 0 && seconds) return `-${lengthOfTime(-length, unit)}`;
  if (seconds && seconds < 60) return `${seconds} s`;
  const minutes = Math.round(seconds / 60);
  if (minutes < 60) return `${minutes} min`;
  return `${number(Math.floor(minutes / 60))} h${minutes % 60 ? ` ${minutes % 60} min` : ""}`;
}

/**
 * @param {TimeWindow[]} windows
 * @param {Units["time_unit"]} unit
 */
export function windowsText(windows, unit) {
  const texts = [...windows]
    .sort((a, b) => (a[0] ?? 0) - (b[0] ?? 0))
    .map(([opens, closes]) => {
      const [from, to] = [clockTime(opens, unit), clockTime(closes, unit)];
      if (closes === null) return opens === null ? "any time" : `from ${from}`;
      return opens === null ? `until ${to}` : `${from} to ${to}`;
    });
  return texts.join(", ") || "any time";
}

/**
 * About six round clock times that span a chart's axis.
 * @param {number} first
 * @param {number} last
 * @param {Units["time_unit"]} unit
 */
export function clockTicks(first, last, unit) {
  if (!unit || !isOnClock(last, unit)) return {};
  const steps = [1, 5, 15, 30, 60, 120, 240, 720].map((minutes) => (60 * minutes) / SECONDS[unit]);
  const step = steps.find((size) => last - first <= 8 * size) ?? last;
  const tickvals = Array.from({ length: 10 }, (_, n) => (Math.floor(first / step) + n) * step);
  return { tickvals, ticktext: tickvals.map((time) => clockTime(time, unit)) };
}
