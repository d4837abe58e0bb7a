/** Numbers and times as people read them. */

const NONE = "–";

/** @type {Map<number, Intl.NumberFormat>} */
const formats = new Map();

/**
 * @param {number | null | undefined} value
 * @param {number} [decimals] The most to show. Small values keep three significant digits.
 */
export function number(value, decimals = 2) {
  if (value == null) return NONE;
  const size = Math.abs(value);
  const digits = decimalsOf(size, decimals);
  let format = formats.get(digits);
  if (!format) {
    format = new Intl.NumberFormat("en", { maximumFractionDigits: digits });
    formats.set(digits, format);
  }
  return format.format(size > 1e-9 ? value : 0);
}

/** @type {(size: number, decimals: number) => number} */
const decimalsOf = (size, decimals) =>
  size > 1e-9 && size < 1 ? Math.max(decimals, 2 - order(size)) : decimals;

/**
 * Without the noise that binary fractions leave: 0.07 * 100 is 7.000000000000001.
 * @param {number} value
 * @param {number} digits
 */
export const precise = (value, digits) => Number(value.toPrecision(digits));

/** @param {number} size */
function order(size) {
  return Math.floor(Math.log10(size));
}

/**
 * An objective. With three decimals, 20.159 would read like twenty thousand.
 * @param {number | null | undefined} value
 */
export function cost(value) {
  return number(value, 2);
}

const MOST_DECIMALS = 8;

/**
 * A plan's objective and a lower bound. One that has not met the plan is rounded down, and both
 * get as many decimals as it takes to tell them apart.
 * @param {number | null | undefined} plan
 * @param {number | null | undefined} limit
 * @returns {[string, string]}
 */
export function costAndLimit(plan, limit) {
  if (limit == null) return [cost(plan), NONE];
  if (plan != null && plan - limit <= 1e-9 * Math.abs(plan)) return [cost(plan), cost(plan)];
  for (let decimals = 2; ; decimals++) {
    const steps = 10 ** decimalsOf(Math.abs(limit), decimals);
    const below = Math.floor(precise(limit * steps, 15)) / steps;
    const [upper, lower] = [number(plan, decimals), number(below, decimals)];
    const isAbove = plan == null || Number(upper.replaceAll(",", "")) > below;
    if (isAbove || decimals === MOST_DECIMALS) return [upper, lower];
  }
}

/**
 * A share as a percentage. Only the exact values read 0% and 100%.
 * @param {number | null | undefined} share
 */
export function percent(share) {
  if (share == null) return NONE;
  if (share > 0 && share < 0.0005) return "under 0.1%";
  if (share < 1 && share >= 0.9995) return "over 99.9%";
  return `${number(Math.round(share * 1000) / 10, 1)}%`;
}

/**
 * A share rounded up to two significant digits, so that "at most" stays true.
 * @param {number | null | undefined} share
 */
export function percentAtMost(share) {
  if (share == null) return NONE;
  if (share <= 0) return "0%";
  const step = 10 ** Math.min(0, Math.max(-4, order(share * 100) - 1));
  return `${number(Math.max(1, Math.ceil((share * 100) / step - 1e-9)) * step, 4)}%`;
}

/**
 * @param {number} amount
 * @param {string} noun In the singular.
 */
export function count(amount, noun) {
  return `${number(amount)} ${noun}${amount === 1 ? "" : "s"}`;
}

/**
 * A rough length of time in words, such as "41 minutes".
 * @param {number} seconds
 */
export function roughly(seconds) {
  if (seconds < 59.5) return count(Math.max(1, Math.round(seconds)), "second");
  if (seconds < 90 && Math.round(seconds) !== 60) return count(Math.round(seconds), "second");
  if (Math.round(seconds / 60) === 60) return "1 hour";
  if (seconds < 7200) return count(Math.round(seconds / 60), "minute");
  if (seconds < 172800) return count(Math.round(seconds / 360) / 10, "hour");
  return count(Math.round(seconds / 8640) / 10, "day");
}

/**
 * A measured length of time, such as "3 min 20 s".
 * @param {number} seconds
 */
export function elapsed(seconds) {
  if (seconds < 10) return `${seconds.toFixed(seconds < 1 ? 2 : 1)} s`;
  const whole = Math.round(seconds);
  if (whole < 60) return `${whole} s`;
  if (whole < 3600) return `${Math.floor(whole / 60)} min ${whole % 60} s`;
  return `${Math.floor(whole / 3600)} h ${Math.floor((whole % 3600) / 60)} min`;
}

const DATE = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });

/** @param {string} timestamp */
export function moment(timestamp) {
  return DATE.format(new Date(timestamp));
}

/**
 * One of the API's names as words: `time_limit` becomes "Time limit".
 * @param {string} name
 */
export function asLabel(name) {
  return name.charAt(0).toUpperCase() + name.slice(1).replaceAll("_", " ");
}

/** @param {number[]} values */
export function sum(values) {
  return values.reduce((total, value) => total + value, 0);
}
