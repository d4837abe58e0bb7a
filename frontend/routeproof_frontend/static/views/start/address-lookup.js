/** Asks the server's geocoder, for a whole file or for one address. */
/** @import { Context } from "../../main.js" */
import { send } from "../../api/client.js";
import { fill, h, newId } from "../../lib/dom.js";
import { pause } from "../../lib/timing.js";
import { field, tick } from "../../parts/controls.js";
import { attempt, openDialog } from "../../parts/dialog.js";

/** @typedef {{lat: number, lon: number}} Position */
/** @typedef {Position & {label: string}} Candidate */
/**
 * @typedef {object} Match
 * @property {string} address
 * @property {"found" | "doubtful" | "missing" | "pending"} status
 * @property {string} reason
 * @property {Candidate[]} candidates The best first.
 */
/** @typedef {{matches: Match[], pending: number, retry_after: number}} Progress */

export const CREDIT = "Addresses are found in data © OpenStreetMap contributors.";

export const startOver = () => h("a", { class: "button", href: "/" }, "Start over");

/**
 * Repeats the request until nothing is pending. The server keeps what it has found.
 * @param {string[]} addresses
 * @param {number[][]} near The latitude and longitude of other stops.
 * @param {AbortSignal} signal
 * @param {(progress: Progress) => void} [onProgress]
 */
export async function lookUp(addresses, near, signal, onProgress) {
  for (;;) {
    /** @type {Progress} */
    const progress = await send("POST", "/addresses", { addresses, near });
    signal.throwIfAborted();
    if (!progress.pending) return progress.matches;
    onProgress?.(progress);
    await pause(1000 * progress.retry_after, signal);
    signal.throwIfAborted();
  }
}

/**
 * A dialog that searches for one address. Gives the place that the user takes, if any.
 * @param {Pick<Context, "signal">} context
 * @param {string} text
 * @param {Position | null} [near]
 * @returns {Promise<(Candidate & {address: string}) | null>}
 */
export function findAddress(context, text, near) {
  const closed = new AbortController();
  const signal = AbortSignal.any([context.signal, closed.signal]);
  const input = h("input", { value: text, maxlength: 300, autocomplete: "off" });
  const results = h("div", { class: "stack tight", role: "status" });
  const button = h("button", { type: "button", onclick: () => search() }, "Search");
  /** @type {(Candidate & {address: string}) | null} */
  let chosen = null;
  let isTaken = false;

  const search = () =>
    attempt(button, results, async () => {
      const address = input.value.trim();
      chosen = null;
      if (!address) throw new Error("Type an address.");
      fill(results, h("p", { class: "muted" }, "Searching…"));
      const [match] = await lookUp([address], near ? [[near.lat, near.lon]] : [], signal);
      const name = newId();
      const choices = (match?.candidates ?? []).map((candidate, place) => {
        const onchange = () => {
          chosen = { ...candidate, address };
        };
        if (place === 0) onchange();
        const radio = h("input", { type: "radio", name, checked: place === 0, onchange });
        return tick(radio, candidate.label);
      });
      fill(results, match?.reason && h("p", { class: "notice warn" }, match.reason), choices);
    });

  input.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    search();
  });
  const content = [
    field("Address", input, { hint: "The street and number, then a comma and the town." }),
    h("div", { class: "row" }, button),
    results,
    h("p", { class: "hint" }, CREDIT),
  ];
  const dialog = openDialog("Find an address", content, {
    label: "Use this place",
    run: async () => {
      if (!chosen) throw new Error("Search first, and choose a place.");
      isTaken = true;
    },
  });
  if (text.trim()) search();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      closed.abort();
      resolve(isTaken ? chosen : null);
    });
  });
}
