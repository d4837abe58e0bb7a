/** @import { Checked } from "../../../api/edits.js" */
/** @import { Instance, Job } from "../../../api/types.js" */
/** @import { Fact } from "../../../parts/blocks.js" */
/** @import { Panel } from "../job.js" */
/** @import { Board } from "./board.js" */
import { isLive } from "../../../api/live-job.js";
import { h, refill } from "../../../lib/dom.js";
import { count, percent } from "../../../lib/format.js";
import { objectiveScale } from "../../../lib/units.js";
import { facts } from "../../../parts/blocks.js";
import { gapText } from "../../../words/gap.js";
import { reliabilityOf } from "../../../words/risk.js";
import { cautions } from "../../../words/scope.js";
import { goalOf, usesSample } from "../../../words/variants.js";
import { faultText } from "./faults.js";

/**
 * Stands in for the job's verdict while an edit is on show. It is never green: nothing is proved
 * about an edit but how far it is from the best plan.
 * @param {Board} board
 * @returns {Panel}
 */
export function editVerdict(board) {
  const { editor, live, instance } = board;
  const [sentence, detail, figures] = [h("span"), h("p", { class: "muted" }), h("div")];
  const saved = h("span", { class: "hint" });
  const caution = h("div", { class: "contents" });
  const onclick = () => {
    board.backToBest();
    document.getElementById("main")?.focus({ preventScroll: true });
  };
  const back = h("button", { class: "small no-print", onclick }, "Back to the best plan");
  const element = h(
    "section",
    { "aria-label": "Your edit" },
    h("div", {}, h("p", { class: "edit-sentence" }, sentence), detail),
    figures,
    h("div", { class: "row saved" }, back, saved, caution),
  );

  function update() {
    element.hidden = !board.isEdited;
    if (element.hidden) return;
    const { checked, saving } = editor;
    const words = editWords(board);
    element.className = `card edit-verdict ${checked?.valid === false ? "bad" : "busy"}`;
    refill(sentence, words.sentence);
    refill(detail, words.detail);
    refill(figures, facts(editFacts(checked, live.job, instance)));
    if (checked) {
      const texts = cautions(
        { ...live.job, result: checked, objective: checked.objective },
        instance,
      );
      refill(
        caution,
        texts.map((text) => h("p", { class: "mark warn" }, text)),
      );
    }
    saved.className = saving.trouble ? "mark warn" : "hint";
    const state = saving.isSaved ? "Saved. Sheets and downloads give this plan." : "Saving…";
    refill(
      saved,
      saving.trouble ? `Not saved yet, but kept in this browser. ${saving.trouble}` : state,
    );
  }

  return { element, update };
}

/**
 * @param {Board} board
 * @returns {{sentence: string, detail: string}}
 */
export function editWords({ editor: { checked, trouble }, live: { job }, instance }) {
  if (!checked) return { sentence: "Edited by hand: not checked yet", detail: trouble };
  const [first, ...others] = checked.faults;
  if (first) {
    const where = first.route === null ? "" : `Route ${first.route + 1}: `;
    const more = others.length ? ` The list of routes shows more.` : "";
    return {
      sentence: `Edited by hand: breaks ${count(checked.faults.length, "rule")}`,
      detail: `${where}${faultText(first)}${more}`,
    };
  }
  const { comparison } = checked;
  const sound = "It keeps every rule.";
  if (!comparison?.comparable || comparison.above_best === null) {
    return { sentence: "Edited by hand: keeps every rule", detail: comparison?.message ?? "" };
  }
  const { above_best: above, best_objective: best, above_bound, lower_bound } = comparison;
  const name = bestName(job, comparison.best_is_proved);
  const amount = objectiveScale(instance, job).text(Math.abs(above));
  const share = best > 0 ? ` (${percent(Math.abs(above) / best)})` : "";
  const { worse } = goalOf(job);
  let compared = `${amount}${share} ${above > 0 ? worse : "better"} than ${name}`;
  if (isNothing(above, best)) compared = `as good as ${name}`;
  const bounded =
    !comparison.best_is_proved && above_bound !== null && above_bound <= (lower_bound ?? 0);
  const limit =
    bounded &&
    `It is at most ${gapText({ objective: checked.objective, lower_bound })} ${worse} than the best possible${scopeOf(job)}.`;
  return {
    sentence: `Edited by hand: ${compared}`,
    detail: [sound, limit].filter(Boolean).join(" "),
  };
}

/** @type {(difference: number, size: number) => boolean} */
const isNothing = (difference, size) => Math.abs(difference) <= 1e-9 * Math.abs(size);

/** @param {Job} job */
function scopeOf({ options, result }) {
  return `${usesSample(options) ? " for the sample" : ""}${result?.locked_routes ? " with these locks" : ""}`;
}

/** @type {(job: Job, isProved: boolean) => string} */
const bestName = (job, isProved) =>
  isProved ? `the proved best${scopeOf(job)}` : "the best plan found";

/**
 * @param {Checked | undefined} checked
 * @param {Job} job
 * @param {Instance} instance
 * @returns {(Fact | false)[]}
 */
function editFacts(checked, job, instance) {
  const { text, bounds } = objectiveScale(instance, job);
  const { above_best: above = null, best_objective: best = job.objective } =
    checked?.comparison ?? {};
  const [found, limit] = bounds(best, job.status === "optimal" ? best : job.lower_bound);
  const sign = above === null || isNothing(above, best ?? 0) ? "" : above > 0 ? "+" : "−";
  return [
    ["Your plan", text(checked?.objective), goalOf(job).measure],
    ["Best plan", found, isLive(job) ? "So far" : undefined],
    ["Difference", sign + text(above === null ? null : Math.abs(above))],
    job.status !== "optimal" && ["Proved limit", limit],
    checked?.reliability !== undefined && ["Reliability", percent(reliabilityOf(checked))],
  ];
}
