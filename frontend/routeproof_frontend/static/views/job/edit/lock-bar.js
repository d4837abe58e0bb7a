/** @import { Job } from "../../../api/types.js" */
/** @import { Panel } from "../job.js" */
/** @import { Board } from "./board.js" */
import { jobPath, send } from "../../../api/client.js";
import { isLive } from "../../../api/live-job.js";
import { h, refill } from "../../../lib/dom.js";
import { count } from "../../../lib/format.js";
import { navigate } from "../../../lib/router.js";
import { attempt } from "../../../parts/dialog.js";
import { sameTours } from "./moves.js";

/**
 * Offers a new job that keeps the locked routes as they are.
 * @param {Board} board
 * @returns {Panel}
 */
export function lockBar(board) {
  const problem = h("div", { role: "alert" });
  const text = h("p", { class: "hint" });
  const onclick = () => attempt(button, problem, () => planAgain(board));
  const button = h("button", { class: "small primary", onclick });
  const row = h("div", { class: "row apart" }, text, button);
  const element = h("div", { class: "stack tight lock-bar no-print" }, row, problem);

  function update() {
    const { locks, givenLocks, live } = board;
    const isNew = !sameTours(locks, givenLocks) || (board.isEdited && locks.length > 0);
    const stops = isLive(live.job) ? " This search then stops." : "";
    const kept = `${count(locks.length, "locked route")} ${locks.length === 1 ? "stays as it is" : "stay as they are"}.`;
    element.hidden = !isNew;
    refill(text, locks.length ? kept : "No route is locked any more.", stops);
    refill(button, locks.length ? "Plan the rest again" : "Plan everything again");
    refill(problem);
  }

  return { element, update };
}

/** @param {Board} board */
async function planAgain({ live, locks, tours, editor }) {
  const { id, instance_id, name, reference, time_limit } = live.job;
  const { initial_routes, locked_routes, ...options } = live.job.options;
  // A search cannot start from a plan that breaks a rule.
  const isSound = tours.length > 0 && (!editor.tours || editor.checked?.valid);
  if (isSound) options.initial_routes = tours.map(({ stops }) => stops);
  if (locks.length) options.locked_routes = locks;
  /** @type {Job} */
  const job = await send("POST", "/jobs", {
    instance_id,
    name,
    reference,
    options: { time_limit, ...options },
  });
  await send("POST", `${jobPath(job.id)}/take-over`, { job_id: id });
  // Otherwise the new job may wait for the worker that this one holds.
  if (isLive(live.job)) await send("POST", `${jobPath(id)}/stop`).catch(() => {});
  if (!live.signal.aborted) navigate(jobPath(job.id));
}
