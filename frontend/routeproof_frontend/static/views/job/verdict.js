/** @import { LiveJob } from "../../api/live-job.js" */
/** @import { Instance, Job } from "../../api/types.js" */
/** @import { Fact } from "../../parts/blocks.js" */
/** @import { Panel } from "./job.js" */
import { isLive } from "../../api/live-job.js";
import { LOWER } from "../../charts/convergence.js";
import { h, refill } from "../../lib/dom.js";
import { count, elapsed, number, percent, roughly, sum } from "../../lib/format.js";
import { objectiveScale, unitsOf } from "../../lib/units.js";
import { facts, remarks } from "../../parts/blocks.js";
import { gapText } from "../../words/gap.js";
import { reliabilityOf } from "../../words/risk.js";
import { cautions, ignoresRoads, isAboutStraightLines, locksOf } from "../../words/scope.js";
import { goalOf, isDistance, shortfallOf } from "../../words/variants.js";
import { standing, toneOf, verdict } from "../../words/verdict.js";
import { bestFitOffer } from "./best-fit.js";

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
    const warnings = remarksOn(job, instance);
    const more = warnings.splice(REMARKS_SHOWN);
    refill(
      notes,
      saving(job, instance),
      cautions(job, instance).map((caution) => h("p", { class: "notice warn" }, caution)),
      remarks(warnings),
    );
    refill(foldTitle, count(more.length, "more note"));
    refill(folded, remarks(more));
    fold.hidden = !more.length;
    footer.hidden = !notes.hasChildNodes();
    used.hidden = !isLive(job);
    used.style.width = `${Math.min(100, (100 * seconds) / job.time_limit)}%`;
  }

  return { element, update };
}

/**
 * The solver's warnings, less the one that a caution puts more strongly.
 * @param {Job} job
 * @param {Instance} instance
 */
function remarksOn(job, instance) {
  const isSaid = job.objective !== null && ignoresRoads(job, instance);
  return (job.result?.warnings ?? []).filter((text) => !(isSaid && isAboutStraightLines(text)));
}

/**
 * @param {Job} job
 * @param {Instance} instance
 * @param {number} seconds
 * @returns {(Fact | false)[]}
 */
function mainFacts(job, instance, seconds) {
  const { routes = [], unmet, coverage } = job.result ?? {};
  const { text } = objectiveScale(instance, job);
  const { distance, load } = unitsOf(instance, job.result);
  const driven = distance(sum(routes.map((route) => route.distance)));
  const holds = job.result && reliabilityOf(job.result);
  const { measure, meaning } = goalOf(job);
  const rivals =
    (coverage?.left_out ? "that serves as many " : "") + (locksOf(job) && "with these locks ");
  return [
    unmet !== undefined && ["Unmet demand", load(unmet)],
    Boolean(job.left_out) && ["Left out", number(job.left_out), `of ${count(job.size, "stop")}`],
    [measure, text(job.objective), meaning],
    [LOWER.label, text(job.lower_bound), `No plan ${rivals}goes below this`],
    [
      "Gap",
      gapText(job),
      job.status === "optimal" ? "Nothing left to gain" : "Plan above the limit",
    ],
    ["Vans", number(routes.length), isDistance(job) ? undefined : `Driving ${driven} in all`],
    holds !== null && [
      "Reliability",
      percent(holds),
      `Days when ${shortfallOf(job.variant).never}`,
    ],
    ["Searched for", elapsed(seconds), `of up to ${roughly(job.time_limit)}`],
  ];
}

/**
 * @param {Job} job
 * @param {Instance} instance
 */
function saving(job, instance) {
  const { id, objective, result, status } = job;
  const today = result?.initial_objective;
  if (today === undefined || objective === null) return false;
  const total = objectiveScale(instance, job).text(today);
  const given = new Set(job.options.initial_routes?.flat());
  const missed = instance.customers.filter((stop) => !given.has(stop.id)).map((stop) => stop.id);
  if (result?.coverage && `${missed.sort()}` !== `${result.unserved?.toSorted()}`) {
    // Costs do not compare where serving a stop is worth any cost.
    const text = `Today's routes leave out ${missed.length}, and come to ${total}.`;
    return h("p", { class: "notice quiet" }, text);
  }
  const saved = today - objective;
  if (saved <= 1e-6 * today) {
    const text =
      status === "optimal" ? "are already the best possible" : "are the best found so far";
    return h("p", { class: "notice good" }, `Today's routes ${text}.`);
  }
  return h(
    "p",
    { class: "notice good" },
    `This plan saves ${percent(saved / today)} on today's routes, which come to ${total}. `,
    h(
      "a",
      { href: `/compare?${new URLSearchParams({ a: "today", b: id })}` },
      "See them side by side",
    ),
  );
}
