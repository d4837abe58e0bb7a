/** @import { LiveJob } from "../../api/live-job.js" */
/** @import { Job, Result } from "../../api/types.js" */
/** @import { Panel } from "./job.js" */
import { Chart } from "../../charts/chart.js";
import { sweepFigure } from "../../charts/sweep.js";
import { fill, h, refill } from "../../lib/dom.js";
import { count, number, percent } from "../../lib/format.js";
import { navigate } from "../../lib/router.js";
import { objectiveScale } from "../../lib/units.js";
import { card, facts } from "../../parts/blocks.js";
import { scrolling, table } from "../../parts/table.js";
import { gapText } from "../../words/gap.js";
import { reliabilityOf, riskLabel, riskMeaning, sweepKey, sweepOf } from "../../words/risk.js";
import { goalOf, shortfallOf } from "../../words/variants.js";

/** @typedef {ReturnType<typeof sweepOf>[number]} Point */

const OUTCOMES = {
  optimal: "Proved",
  infeasible: "Impossible",
  unknown: "No plan",
};

/**
 * How often the plan holds under uncertain demand, and what other risks would cost.
 * @param {LiveJob} live
 * @param {AbortSignal} signal
 * @returns {Panel}
 */
export function reliabilityPanel(live, signal) {
  const chart = new Chart(`${goalOf(live.job).measure} against reliability`, signal);
  const [figures, points] = [h("div"), scrolling("Plans for each risk")];
  const meaning = h("p", { class: "hint" });
  const holding = card("Will the plan hold?", figures, meaning);
  const key = h(
    "p",
    { class: "hint" },
    "● a plan for each risk\u2003■ the plan for average demand",
  );
  const plot = h("div", { class: "stack tight" }, chart.element, key);
  const sweeping = card(
    "What safety costs",
    h("p", { class: "hint" }, `${riskMeaning(live.job.options)} Choose a row to see its plan.`),
    h("div", { class: "halves" }, plot, points),
  );
  const element = h("div", { class: "stack" }, holding, sweeping);
  let drawn = "";
  chart.element.classList.add("sweep");
  points.classList.add("sweep-rows");
  points.addEventListener("click", ({ target }) => {
    if (!(target instanceof Element) || target.closest("a")) return;
    target.closest("tr")?.querySelector("a")?.click();
  });
  chart.on.click = ({ points: [point] }) => {
    if (typeof point?.customdata === "string") navigate(point.customdata);
  };

  function update() {
    const { job, instance } = live;
    const sweep = sweepOf(job.result);
    holding.hidden = job.result?.reliability === undefined;
    sweeping.hidden = !sweep.length;
    element.hidden = holding.hidden && sweeping.hidden;
    const scale = objectiveScale(instance, job);
    if (job.result && !holding.hidden) refill(figures, reliabilityFacts(job.result, scale.text));
    meaning.hidden = !sweeping.hidden || (job.options.demand_model ?? "mean") === "mean";
    refill(meaning, riskMeaning(job.options));
    if (!sweep.length || JSON.stringify(sweep) === drawn) return;
    drawn = JSON.stringify(sweep);
    fill(points, sweepTable(job, sweep, scale.text));
    const plotted = sweep.map((point) => ({
      ...point,
      label: riskLabel(point.risk, job.options),
      address: addressOf(job, point),
    }));
    chart.show(() => sweepFigure(plotted, goalOf(job).measure, scale));
  }

  return { element, update };
}

/**
 * Another risk's plan opens beside the job's own.
 * @param {Job} job
 * @param {Point} point
 */
function addressOf({ id }, point) {
  if (point.isOwn || point.objective === null) return null;
  return `/compare?${new URLSearchParams({ a: id, plan_a: sweepKey(point), b: id })}`;
}

/**
 * @param {Result} result
 * @param {(objective: number | null) => string} total
 */
function reliabilityFacts(result, total) {
  const { fresh_reliability: fresh, statistical_bound: bound, options } = result;
  const chances = result.routes.flatMap((route) => route.overflow_probability ?? []);
  const worst = Math.max(...chances);
  const { never } = shortfallOf(options.variant);
  return facts(
    [
      fresh
        ? [
            "Holds on simulated days",
            percent(fresh.estimate),
            `${percent(fresh.low)} to ${percent(fresh.high)} at ${percent(fresh.confidence)} ` +
              `confidence, from ${number(fresh.draws)} days`,
          ]
        : ["Holds on the sample days", percent(result.reliability), `Days when ${never}`],
      worst > 0 && [
        "Likeliest to fall short",
        `Route ${chances.indexOf(worst) + 1}`,
        `on ${percent(worst)} of days`,
      ],
      bound && [
        "Limit beyond the sample",
        total(bound.value),
        `No plan goes below this, at ${percent(bound.confidence)} confidence, ` +
          `from ${count(bound.replications, "further sample")}`,
      ],
    ],
    "large",
  );
}

/**
 * @param {Job} job
 * @param {Point[]} sweep
 * @param {(objective: number | null) => string} total
 */
function sweepTable(job, sweep, total) {
  const base = sweep.find(({ risk }) => risk === null)?.objective;
  const extra = (/** @type {Point} */ { objective, risk }) =>
    base && objective !== null && risk !== null ? percent(objective / base - 1) : "–";
  const name = (/** @type {Point} */ point) => {
    const [label, href] = [riskLabel(point.risk, job.options), addressOf(job, point)];
    if (href) return h("a", { href }, label);
    return [label, point.isOwn && h("p", { class: "hint" }, "The plan on this page")];
  };
  const outcome = (/** @type {Point} */ point) =>
    point.status === "feasible" ? `${gapText(point)} gap` : OUTCOMES[point.status];
  return table(
    [
      { title: "Planned for", cell: name },
      { title: goalOf(job).measure, look: "numeric", cell: ({ objective }) => total(objective) },
      { title: "Extra", look: "numeric roomy", cell: extra },
      {
        title: "Vans",
        look: "numeric roomy",
        cell: ({ routes, objective }) => number(objective === null ? null : routes.length),
      },
      { title: "Reliability", look: "numeric", cell: (point) => percent(reliabilityOf(point)) },
      { title: "Outcome", cell: outcome },
    ],
    sweep,
  );
}
