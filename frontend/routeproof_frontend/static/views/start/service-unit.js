/** @import { Instance } from "../../api/types.js" */
/** @import { Reread } from "./reading.js" */
import { h } from "../../lib/dom.js";
import { plainWords } from "../../words/messages.js";

/**
 * The server's doubt about the unit that a table's times were read in.
 * @param {Instance} instance
 */
export const doubtedUnit = ({ table, warnings }) =>
  table ? warnings.find((warning) => /^The [\w ]+ name no unit, /.test(warning)) : undefined;

/**
 * @param {Instance} instance
 * @param {Reread} reread
 */
export function serviceUnitQuestion(instance, reread) {
  const doubt = doubtedUnit(instance);
  if (!doubt) return undefined;
  const answers = [
    ["s", "seconds"],
    ["min", "minutes"],
  ].map(([unit, word]) => {
    const onclick = () => reread({ time_unit: unit });
    const isLikely = !doubt.includes(`read as ${word}`);
    return h("button", { class: isLikely && "primary", onclick }, `They are ${word}`);
  });
  const words = plainWords(doubt.replace(/ Say which .*/, ""));
  return h("div", { class: "notice warn row apart" }, words, h("div", { class: "row" }, answers));
}
