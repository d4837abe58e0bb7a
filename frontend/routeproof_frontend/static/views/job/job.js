/** @import { Context } from "../../main.js" */
import { readJob } from "../../api/client.js";
import { LiveJob } from "../../api/live-job.js";
import { fill, h, refill } from "../../lib/dom.js";
import { count, moment } from "../../lib/format.js";
import { setTitle } from "../../lib/router.js";
import { paced } from "../../lib/timing.js";
import { choices, headline, labels, nameOf } from "../../words/verdict.js";
import { actionBar } from "./actions.js";
import { announcer } from "./edit/announcer.js";
import { Board } from "./edit/board.js";
import { editVerdict } from "./edit/edit-verdict.js";
import { planPanels } from "./plan.js";
import { proofPanel } from "./proof.js";
import { reliabilityPanel } from "./reliability.js";
import { verdictPanel } from "./verdict.js";

/**
 * A part of the job's page. `update` is called often, and must be cheap when nothing has changed.
 * @typedef {{element: HTMLElement, update: () => void}} Panel
 */

/**
 * @param {Context} context
 * @param {string} id
 */
export async function jobView(context, id) {
  const { job, instance } = await readJob(id, context.signal);
  const live = new LiveJob(job, context.signal, instance);
  const board = new Board(live, instance);
  await board.editor.load();
  const problem = h("div", { role: "alert" });
  const actions = actionBar(board, problem);
  const verdict = verdictPanel(live, instance);
  const edited = editVerdict(board);
  const plan = planPanels(board, context);
  const reliability = reliabilityPanel(live, context.signal);
  const proof = proofPanel(live, context.config.key_required);
  const status = announcer(board, edited.element);
  const summary = [count(job.size, "stop"), choices(job), moment(job.created_at)];
  const about = h("p", { class: "hint" });
  const heading = h("h1", {}, nameOf(job));
  const [bestVerdict, bestReliability] = [
    h("div", {}, verdict.element),
    h("div", { class: "contents" }, reliability.element),
  ];
  const name = h("div", { class: "row title" }, heading, about);
  const top = h(
    "div",
    { class: "stack top" },
    h("div", { class: "row apart" }, name, actions.element),
    problem,
    h("div", { class: "verdicts" }, bestVerdict, edited.element),
  );
  context.root.classList.add("job");
  fill(context.root, top, plan.element, bestReliability, proof.element, status.element);
  fitBelow(top, plan.element, context.signal);

  board.watch(() => {
    const { isEdited } = board;
    setTitle(isEdited ? "Edited" : headline(live.job), nameOf(live.job));
    refill(heading, nameOf(live.job));
    refill(about, [...labels(live.job), ...summary].join(" · "));
    bestVerdict.classList.toggle("set-aside", isEdited);
    bestReliability.hidden = isEdited;
    for (const panel of [actions, verdict, edited, plan, reliability, proof, status])
      panel.update();
  });
  const update = paced(() => board.update(), 250);
  const clock = setInterval(() => live.job.state === "running" && update(), 1000);
  context.signal.addEventListener("abort", () => clearInterval(clock));
  update();
  await live.follow(update);
}

/**
 * Tells the style sheet where the map and the routes begin, so that they end with the window.
 * @param {HTMLElement} top
 * @param {HTMLElement} plan
 * @param {AbortSignal} signal
 */
function fitBelow(top, plan, signal) {
  const observer = new ResizeObserver(() => {
    const above = `${top.getBoundingClientRect().bottom + scrollY}px`;
    // Not at once, which would resize the charts inside this round of observations.
    requestAnimationFrame(() => plan.style.setProperty("--above", above));
  });
  observer.observe(top);
  signal.addEventListener("abort", () => observer.disconnect());
}
