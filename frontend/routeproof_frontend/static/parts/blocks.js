/** @import { JobItem } from "../api/types.js" */
/** @import { Child } from "../lib/dom.js" */
import { routeStyle } from "../charts/theme.js";
import { h } from "../lib/dom.js";
import { plainWords } from "../words/messages.js";
import { standing } from "../words/verdict.js";

/** @typedef {[term: string, value: string, hint?: string]} Fact */

/**
 * @param {string} title
 * @param {(Child | Child[])[]} children
 */
export function card(title, ...children) {
  return h("section", { class: "card stack" }, h("h2", {}, title), ...children);
}

/**
 * @param {(Fact | false | undefined)[]} entries
 * @param {"large"} [size]
 */
export function facts(entries, size) {
  const shown = entries.filter((entry) => Array.isArray(entry));
  return h(
    "dl",
    { class: size ? `facts ${size}` : "facts" },
    shown.map(([term, value, hint]) =>
      h("div", {}, h("dt", {}, term), h("dd", {}, value), hint && h("dd", { class: "hint" }, hint)),
    ),
  );
}

/** @param {JobItem} job */
export function badge(job) {
  const { word, tone } = standing(job);
  return h("span", { class: `badge ${tone}` }, word);
}

/** @param {string[]} warnings */
export function remarks(warnings) {
  const items = warnings.map((warning) => h("li", {}, plainWords(warning)));
  return items.length > 0 && h("ul", { class: "remarks hint" }, items);
}

/**
 * A label beside a sample of the line that it names.
 * @param {string} label
 * @param {string} colour A custom property of base.css, without its dashes.
 * @param {string} [border]
 */
export function key(label, colour, border = "solid") {
  const style = `color: var(--${colour}); border-top-style: ${border}`;
  return h("span", { class: "key" }, h("span", { class: "swatch", style }), label);
}

/** @param {number} index */
export function routeKey(index) {
  const { name, border } = routeStyle(index);
  return key(`Route ${index + 1}`, name, border);
}
