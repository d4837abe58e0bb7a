/** @import { LiveJob } from "../../api/live-job.js" */
/** @import { Instance, Job } from "../../api/types.js" */
/** @import { Fact } from "../../parts/blocks.js" */
/** @import { Panel } from "./job.js" */
import { isLive } from "../../api/live-job.js";
import { LOWER } from "../../charts/convergence.js";
import { h, refill } from "../../lib/dom.js";
import { count, elapsed, number, percent, roughly, sum } from "../../lib/format.js";
import { isTimed } from "../../lib/plan.js";
import { objectiveScale, unitsOf } from "../../lib/units.js";
import { facts, remarks } from "../../parts/blocks.js";
import { gapText } from "../../words/gap.js";
import { reliabilityOf } from "../../words/risk.js";
import { cautions, locksOf, remarksOn } from "../../words/scope.js";
import { goalOf, isDistance, shortfallOf } from "../../words/variants.js";
import { standing, toneOf, verdict } from "../../words/verdict.js";
import { bestFitOffer } from "./best-fit.js";
import { saving } from "./saving.js";

/** Further remarks are folded away. */
const REMARKS_SHOWN = 2;

/**
 * The sentence that says how good the plan is, and the figures behind it.
 * @param {LiveJob} live
 * @param {Instance} instance
 * @returns {Panel}
 */
export function verdictPanel(live, instance) {
  const [sentence, detail, figures, notes] = [
    h("span"),
    h("p", { class: "muted" }),
    h("div", { class: "verdict-figures" }),
    h("div"),
  ];
  const [foldTitle, folded] = [h("summary"), h("div")];
  const fold = h("details", {}, foldTitle, folded);
  const footer = h("div", { class: "verdict-notes" }, notes, fold);
  const offer = bestFitOffer(live);
  const used = h("span", { class: "time-used" });
  // The sentence changes every second. Only a change of state is worth reading out.
  const announced = h("span", { class: "unseen", role: "status" });
  const element = h(
    "section",
    { "aria-label": "Verdict" },
    h(
      "div",
      { class: "stack tight verdict-words" },
      h("p", { class: "sentence" }, h("span", { class: "sign" }), sentence),
      detail,
    ),
    figures,
    offer.element,
    footer,
    used,
    announced,
  );

  function update() {
    const { job, seconds } = live;
    const words = verdict(job, seconds, instance);
    const { word } = standing(job);
    element.className = `card verdict ${toneOf(job, instance)}`;
    refill(sentence, words.sentence);
    refill(detail, words.detail);
    refill(announced, word);
    offer.update();
    refill(figures, job.objective !== null && facts(mainFacts(job, instance, seconds), "large"));
    figures.hidden = job.objective === null;
    const { pressing, routine } = remarksOn(job, instance);
    const more = [...pressing.splice(REMARKS_SHOWN), ...routine];
    refill(
      notes,
      saving(job, instance),
      cautions(job, instance).map((caution) => h("p", { class: "notice warn" }, caution)),
      remarks(pressing),
    );
    refill(foldTitle, count(more.length, pressing.length ? "more note" : "note"));
    refill(folded, remarks(more));
    fold.hidden = !more.length;
    footer.hidden = !notes.hasChildNodes() && !more.length;
    used.hidden = !isLive(job);
    used.style.width = `${Math.min(100, (100 * seconds) / job.time_limit)}%`;
  }

  return { element, update };
}

/**
 * @param {Job} job
 * @param {Instance} instance
 * @param {number} seconds
 * @returns {(Fact | false)[]}
 */
function mainFacts(job, instance, seconds) {
  const { routes = [], unmet, coverage } = job.result ?? {};
  const lower = job.status === "optimal" ? job.objective : job.lower_bound;
  const [total, limit] = objectiveScale(instance, job).bounds(job.objective, lower);
  const { distance, load } = unitsOf(instance, job.result);
  const driven = distance(sum(routes.map((route) => route.distance)));
  const holds = job.result && reliabilityOf(job.result);
  const { measure, meaning } = goalOf(job);
  const lacksSpeed = job.variant === "cumulative" && job.result && !isTimed(instance, job.result);
  const rivals =
    (coverage?.left_out ? "that serves as many " : "") + (locksOf(job) && "with these locks ");
  return [
    unmet !== undefined && ["Unmet demand", load(unmet)],
    Boolean(job.left_out) && ["Left out", number(job.left_out), `of ${count(job.size, "stop")}`],
    [measure, total, lacksSpeed ? "In distance, as no speed is set" : meaning],
    [LOWER.label, limit, `No plan ${rivals}goes lower`],
    [
      "Gap",
      gapText(job),
      job.status === "optimal" ? "Nothing left to gain" : "Plan above the limit",
    ],
    [
      instance.fleet ? "Vehicles" : "Vans",
      number(routes.length),
      isDistance(job) ? undefined : `Driving ${driven} in all`,
    ],
    holds !== null && [
      "Reliability",
      percent(holds),
      `Days when ${shortfallOf(job.variant).never}`,
    ],
    ["Searched for", elapsed(seconds), `of up to ${roughly(job.time_limit)}`],
  ];
}
