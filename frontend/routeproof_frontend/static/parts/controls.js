/** @import { Child } from "../lib/dom.js" */
import { h, newId } from "../lib/dom.js";

/** Something typed that cannot be read. `field` is the option's name, as in the API's errors. */
export class EntryError extends Error {
  /**
   * @param {string} field
   * @param {string} message
   */
  constructor(field, message) {
    super(message);
    this.field = field;
  }
}

/**
 * A control with its label above and its hint below.
 * @param {string} label
 * @param {HTMLElement} control
 * @param {{hint?: string, wide?: boolean}} [look]
 */
export function field(label, control, { hint, wide } = {}) {
  control.id = newId();
  const note = hint && h("p", { class: "hint", id: newId() }, hint);
  if (note) control.setAttribute("aria-describedby", note.id);
  const caption = h("label", { for: control.id }, label);
  return h("div", { class: wide ? "field wide" : "field" }, caption, control, note);
}

/**
 * @param {[value: string, label: string][]} choices
 * @param {string} [chosen]
 */
export function select(choices, chosen) {
  const options = choices.map(([value, label]) =>
    h("option", { value, selected: value === chosen }, label),
  );
  return h("select", {}, options);
}

/**
 * @param {HTMLInputElement} input
 * @param {Child[]} label
 */
export function tick(input, ...label) {
  return h("label", { class: "tick" }, input, h("span", {}, label));
}

/**
 * Reads a typed number, with a decimal point or comma. "1,500" could be either of two numbers, so
 * it is refused.
 * @param {string} text
 * @param {string} name
 */
export function parseNumber(text, name) {
  const typed = text.trim();
  if (/^[1-9]\d{0,2},\d{3}$/.test(typed)) {
    const readings = `${typed.replace(",", "")} or ${Number(typed.replace(",", "."))}`;
    throw new EntryError(name, `"${typed}" could mean ${readings}. Type the one you mean.`);
  }
  const value = /^[-+\d.,e]+$/i.test(typed) ? Number(typed.replace(",", ".")) : Number.NaN;
  if (Number.isFinite(value)) return value;
  throw new EntryError(name, typed ? `"${typed}" is not a number.` : "Type a number.");
}

/** @type {[string, string][]} */
const UNITS = [
  ["3600", "hours"],
  ["60", "minutes"],
  ["1", "seconds"],
];

/**
 * A length of time, as an amount and a unit.
 * @param {string} label
 * @param {number} seconds
 * @param {string} [hint]
 */
export function durationField(label, seconds, hint) {
  const [fitting = "1"] = UNITS.find(([length]) => seconds % Number(length) === 0) ?? [];
  const value = seconds / Number(fitting);
  const amount = h("input", { name: "time_limit", inputmode: "decimal", value });
  const unit = select(UNITS, fitting);
  return {
    element: h(
      "div",
      { class: "field wide" },
      h("div", { class: "fields" }, field(label, amount), field("Unit", unit)),
      hint && h("p", { class: "hint" }, hint),
    ),
    seconds: () => parseNumber(amount.value, "time_limit") * Number(unit.value),
  };
}
