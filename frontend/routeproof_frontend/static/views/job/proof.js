/** @import { LiveJob } from "../../api/live-job.js" */
/** @import { Result } from "../../api/types.js" */
/** @import { Panel } from "./job.js" */
import { h, refill } from "../../lib/dom.js";
import { asLabel, number } from "../../lib/format.js";
import { objectiveScale } from "../../lib/units.js";
import { facts } from "../../parts/blocks.js";
import { optionLabel } from "../../words/messages.js";
import { optionTexts } from "../../words/options.js";
import { CUT_FAMILIES, METHODS } from "../../words/solver.js";
import { copyAsCurl } from "./curl.js";

/**
 * The solver's own account, folded away.
 * @param {LiveJob} live
 * @param {boolean} keyRequired
 * @returns {Panel}
 */
export function proofPanel(live, keyRequired) {
  const body = h("div", { class: "stack" });
  const curl = h(
    "button",
    { class: "no-print", onclick: () => copyAsCurl(live.job, keyRequired) },
    "Copy as curl",
  );
  const details = h("details", { ontoggle: update }, h("summary", {}, "Proof details"), body);
  const element = h("section", { class: "card proof" }, details, curl);

  function update() {
    const { result, lower_bound, objective, attempts } = live.job;
    if (!details.open) return;
    const { bounds } = objectiveScale(live.instance, live.job);
    const [upper, lower] = bounds(objective, lower_bound);
    const options = [...optionTexts(live.job, live.instance)];
    refill(
      body,
      facts([
        ["Method", result ? (METHODS[result.method] ?? result.method) : "–"],
        ["Nodes", number(live.nodes)],
        ["Root bound", bounds(objective, result?.root_bound)[1]],
        ["Lower bound", lower],
        ["Upper bound", upper],
        ["Attempts", number(attempts)],
      ]),
      h("h2", {}, "Cuts by family"),
      cuts(result),
      h("h2", {}, "Options in force"),
      facts(options.map(([name, value]) => [optionLabel(name), value])),
    );
  }

  return { element, update };
}

/** @param {Result | null} result */
function cuts(result) {
  const counts = Object.entries(result?.cuts ?? {}).filter(([, added]) => added > 0);
  if (!counts.length) return h("p", { class: "muted" }, "None are reported.");
  return facts(
    counts.map(([family, added]) => [CUT_FAMILIES[family] ?? asLabel(family), number(added)]),
  );
}
