/** @import { Fault } from "../../../api/edits.js" */
import { h } from "../../../lib/dom.js";
import { plainWords } from "../../../words/messages.js";

/** @param {Fault} fault */
export const faultText = ({ message }) => plainWords(message);

/**
 * @param {Fault[]} faults
 * @param {number} [most] How many to spell out.
 */
export function faultList(faults, most = Infinity) {
  const more = faults.length - most;
  const items = faults.slice(0, most).map((fault, index) => {
    const rest = index === most - 1 && more > 0 ? ` And ${more} more.` : "";
    return h("li", {}, faultText(fault), rest);
  });
  return h("ul", { class: "faults" }, items);
}
