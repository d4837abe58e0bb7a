/** @import { Instance } from "../../api/types.js" */
/** @import { Reread } from "./reading.js" */
/** @import { Upload } from "./upload.js" */
import { lengthOfTime } from "../../lib/clock.js";
import { h } from "../../lib/dom.js";
import { number } from "../../lib/format.js";

/** No usual stop takes this many minutes, or this few seconds. */
const DOUBTED = 60;

/**
 * Asks about a column of times at the stops whose heading names no unit, where the one that was
 * taken for it makes them unlikely.
 * @param {Upload} upload
 * @param {Instance} instance
 * @param {Reread} reread
 */
export function serviceUnitQuestion(upload, { table, customers, time_unit, warnings }, reread) {
  const heading = table?.columns.service_time;
  const isGuessed = warnings.some(
    (warning) =>
      /look like minutes|taken as minutes/.test(warning) ||
      (warning.includes(`${heading}`) && warning.includes("is taken to be in")),
  );
  if (!heading || upload.time_unit || !isGuessed) return undefined;
  const times = customers.flatMap(({ service_time }) => service_time || []).sort((a, b) => a - b);
  const usual = times[Math.floor(times.length / 2)] ?? 0;
  const isLong = time_unit === "min" && usual >= DOUBTED;
  if (!isLong && !(time_unit === "s" && usual <= DOUBTED)) return undefined;
  const answers = [
    ["s", "seconds"],
    ["min", "minutes"],
  ].map(([unit, word]) => {
    const onclick = () => reread({ time_unit: unit });
    return h("button", { class: unit !== time_unit && "primary", onclick }, `They are ${word}`);
  });
  const words = `The column “${heading}” names no unit. Its ${number(usual)} is read as ${lengthOfTime(usual, time_unit)} at one stop.`;
  return h("div", { class: "notice warn row apart" }, words, h("div", { class: "row" }, answers));
}
