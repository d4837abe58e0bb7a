/** @import { LiveJob } from "../../api/live-job.js" */
/** @import { Board } from "./edit/board.js" */
/** @import { Panel } from "./job.js" */
import { jobPath, send } from "../../api/client.js";
import { isLive } from "../../api/live-job.js";
import { prefixed } from "../../lib/address.js";
import { h } from "../../lib/dom.js";
import { navigate } from "../../lib/router.js";
import { durationField } from "../../parts/controls.js";
import { attempt, openDialog } from "../../parts/dialog.js";
import { showDownloads } from "./downloads.js";
import { askForName } from "./rename.js";

/**
 * @param {Board} board
 * @param {HTMLElement} problem Where a failure is shown.
 * @returns {Panel}
 */
export function actionBar(board, problem) {
  const { live } = board;
  const { id } = live.job;
  const path = jobPath(id);
  const link = (/** @type {string} */ label, /** @type {string} */ href) =>
    h("a", { class: "button", href }, label);

  const stopNow = () => send("POST", `${path}/stop`).then(() => live.refresh());
  const stop = h("button", { onclick: () => attempt(stop, problem, stopNow) }, "Stop");
  const extend = h("button", { onclick: () => askForTime(live) }, "Add time");
  const rename = h("button", { onclick: () => askForName(live) }, "Rename");
  const offerFiles = () => whenSaved(board, () => showDownloads(live.job, board.isEdited));
  const download = h(
    "button",
    { onclick: () => attempt(download, problem, offerFiles) },
    "Download",
  );
  const sheets = link("Driver sheets", `${path}?sheets`);
  const compare = link("Compare", "/compare");
  for (const each of [sheets, compare]) {
    each.addEventListener("click", (event) => {
      if (board.editor.saving.isSaved) return;
      event.preventDefault();
      event.stopPropagation();
      attempt(each, problem, () => whenSaved(board, () => navigate(each.href)));
    });
  }
  const again = link("Run again with changes", `/?${new URLSearchParams({ from: id })}`);
  const element = h(
    "div",
    { class: "row no-print" },
    stop,
    extend,
    rename,
    again,
    compare,
    download,
    sheets,
  );

  function update() {
    const { job } = live;
    const planned = job.objective !== null;
    const focused = document.activeElement;
    const sides = { a: id, ...(board.isEdited && { b: id, plan_b: "edited" }) };
    compare.href = prefixed(`/compare?${new URLSearchParams(sides)}`);
    stop.hidden = !isLive(job);
    extend.hidden = !job.can_extend;
    sheets.hidden = compare.hidden = download.hidden = !planned;
    sheets.classList.toggle("primary", !isLive(job));
    again.classList.toggle("primary", !isLive(job) && !planned);
    if (focused instanceof HTMLElement && focused.hidden) again.focus({ preventScroll: true });
  }

  return { element, update };
}

/**
 * Sheets and files come from the server, so it must first have the plan that is on show.
 * @param {Board} board
 * @param {() => void} then
 */
async function whenSaved({ editor: { saving }, live }, then) {
  await saving.send();
  if (!saving.isSaved) throw new Error(`Your last change is not saved yet. ${saving.trouble}`);
  if (!live.signal.aborted) then();
}

/** @param {LiveJob} live */
function askForTime(live) {
  const hint = "The search goes on from where it stands, and keeps its best plan.";
  const { element, seconds } = durationField("Search for another", 300, hint);
  openDialog("Add time", [element], {
    label: "Keep searching",
    async run() {
      await send("POST", `${jobPath(live.job.id)}/extend`, { time_limit: seconds() });
      live.refresh();
    },
  });
}
