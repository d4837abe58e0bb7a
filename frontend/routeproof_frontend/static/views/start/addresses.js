/** From a file's addresses to positions: the look-up with its progress, then what is in doubt. */
/** @import { Context } from "../../main.js" */
/** @import { Match, Progress } from "./address-lookup.js" */
import { fill, h } from "../../lib/dom.js";
import { number } from "../../lib/format.js";
import { failure } from "../../parts/dialog.js";
import { CREDIT, lookUp, startOver } from "./address-lookup.js";
import { addressReview } from "./address-review.js";

/**
 * What a refused upload says of its addresses.
 * @typedef {object} Unsettled
 * @property {(Match & {stops: string[]})[]} matches
 * @property {Record<string, [number, number]>} placed The stops that have a position, by id.
 * @property {string[]} depots
 */
/** @typedef {Record<string, [number, number] | null>} Positions By address. Null leaves it out. */

/**
 * @param {Context} context
 * @param {Unsettled} unsettled
 * @param {(positions: Positions) => void} onDone
 */
export function addressPanel(context, unsettled, onDone) {
  const panel = h("section", { class: "card stack addresses" });
  const title = () => h("h2", {}, "Looking up the addresses");
  const addresses = unsettled.matches.map((match) => match.address);
  const bar = h("progress", { max: addresses.length, "aria-label": "Addresses looked up" });
  const count = h("p", { role: "status" });
  const pendingAtFirst = unsettled.matches.filter((match) => match.status === "pending").length;
  const startedAt = performance.now();

  /** @param {Pick<Progress, "pending" | "retry_after">} progress */
  function showProgress({ pending, retry_after: wait }) {
    bar.value = addresses.length - pending;
    const pace = (performance.now() - startedAt) / (pendingAtFirst - pending);
    const minutes = pendingAtFirst - pending >= 5 ? Math.round((pace * pending) / 60_000) : 0;
    let rest = minutes > 1 ? ` About ${number(minutes)} minutes to go.` : "";
    if (wait > 10) rest = ` The address service may be asked again in ${number(wait, 0)} seconds.`;
    count.textContent = `${number(bar.value)} of ${number(addresses.length)} done.${rest}`;
  }

  async function run() {
    const kept = "What is found is kept, so the same addresses will be quick tomorrow.";
    fill(panel, title(), bar, count, h("p", { class: "hint" }, `${kept} ${CREDIT}`));
    panel.append(h("div", { class: "row" }, startOver()));
    try {
      const near = Object.values(unsettled.placed);
      const found = await lookUp(addresses, near, context.signal, showProgress);
      const matches = unsettled.matches.map((match, place) => ({ ...match, ...found[place] }));
      // With nothing to decide, the server finds them all in its cache.
      if (matches.every((match) => match.status === "found")) return onDone({});
      fill(panel, addressReview(context, { ...unsettled, matches }, onDone));
      panel.querySelector("h2")?.focus();
    } catch (error) {
      if (context.signal.aborted) return;
      const again = h("button", { class: "primary", onclick: run }, "Try again");
      const alert = h("div", { role: "alert" }, failure(error));
      fill(panel, title(), bar, count, alert, h("div", { class: "row" }, again, startOver()));
    }
  }

  showProgress({ pending: pendingAtFirst, retry_after: 0 });
  run();
  return panel;
}
