/** One address in doubt, and the places that it could be. */
/** @import { Candidate, Match, Position } from "./address-lookup.js" */
import { fill, h, newId } from "../../lib/dom.js";
import { tick } from "../../parts/controls.js";

/**
 * @typedef {object} Ways
 * @property {boolean} isDepot
 * @property {Position | undefined} earlier Where the user put this address on another day.
 * @property {() => void} onChange
 * @property {() => void} onFocus
 * @property {() => Promise<Position | null>} pick
 * @property {() => Promise<Candidate | null>} search
 */

/**
 * @param {Match & {stops: string[]}} match
 * @param {Ways} ways
 */
export function addressChoice(match, { isDepot, earlier, onChange, onFocus, pick, search }) {
  const name = newId();
  const own = h("div");
  /** @type {Position | null | undefined} Undefined until the user decides, and null to leave out. */
  let chosen;

  /**
   * @param {string} label
   * @param {Position | null} position
   * @param {boolean} [checked]
   */
  function option(label, position, checked = false) {
    const onchange = () => {
      chosen = position;
      onChange();
    };
    if (checked) chosen = position;
    return tick(h("input", { type: "radio", name, checked, onchange }), label);
  }

  /** @param {(Position & {label?: string}) | null} position */
  function place(position) {
    if (position) {
      fill(own, option(position.label ?? "Where you put it on the map", position, true));
      onChange();
    }
    focus();
  }

  function focus() {
    const input = element.querySelector("input:checked") ?? element.querySelector("input, button");
    if (input instanceof HTMLElement) input.focus();
  }

  /** @type {(text: string, ask: () => Promise<Position | null>) => HTMLElement} */
  const button = (text, ask) =>
    h("button", { class: "small", onclick: async () => place(await ask()) }, text);
  const stops = h("strong", {}, match.stops.join(", "));
  const offers = match.candidates.map((candidate) => option(candidate.label, candidate));
  if (earlier) fill(own, option("Where you put it last time", earlier, true));
  const element = h(
    "fieldset",
    { class: "address", onfocusin: onFocus },
    h("legend", {}, stops, match.stops[0] !== match.address && ` ${match.address}`),
    h("p", { class: "doubt" }, match.reason),
    offers,
    own,
    !isDepot && option("Leave it out today", null),
    h("div", { class: "row" }, button("Place on the map", pick), button("Search again", search)),
  );
  return {
    match,
    element,
    focus,
    place,
    isSettled: () => chosen !== undefined,
    /** Until the user decides, the map shows the best guess. */
    shown: () => (chosen === undefined ? match.candidates[0] : chosen),
    takeFirst() {
      const radio = offers[0]?.querySelector("input");
      if (radio) radio.checked = true;
      chosen = match.candidates[0];
    },
  };
}
