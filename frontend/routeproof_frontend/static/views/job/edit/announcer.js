/** @import { Panel } from "../job.js" */
/** @import { Act, Board } from "./board.js" */
import { fill, h } from "../../../lib/dom.js";
import { objectiveScale } from "../../../lib/units.js";
import { editWords } from "./edit-verdict.js";

const SHOWN_MS = 8000;

/**
 * Reads out what an act did. It is also shown for a while, unless the verdict is in view and says it.
 * @param {Board} board
 * @param {HTMLElement} verdict
 * @returns {Panel}
 */
export function announcer(board, verdict) {
  const element = h("p", { class: "announcer unseen no-print", role: "status" });
  /** @type {Act | undefined} */
  let told;
  let timer = 0;

  function outcome() {
    if (!board.isEdited) return "This is the best plan.";
    const { sentence, detail } = editWords(board);
    const { checked } = board.editor;
    const total = objectiveScale(board.instance, board.live.job).text(checked?.objective);
    return `${sentence}. ${detail}${checked?.objective == null ? "" : ` It comes to ${total}.`}`;
  }

  function update() {
    const { act, editor } = board;
    const isWaiting = board.isEdited && !editor.checked;
    if (!act || act === told || (act.isEdit && isWaiting && !editor.trouble)) return;
    // An edit that could not be checked is told again when it has been.
    if (!(act.isEdit && isWaiting)) told = act;
    const text = act.isEdit ? `${act.text} ${outcome()}` : act.text;
    if (told === act || text !== element.textContent) fill(element, text);
    const isSaid = act.isEdit && !verdict.hidden && verdict.getBoundingClientRect().top >= 0;
    element.classList.toggle("unseen", Boolean(isSaid));
    clearTimeout(timer);
    timer = setTimeout(() => element.classList.add("unseen"), act.isEdit ? SHOWN_MS : SHOWN_MS / 3);
  }

  return { element, update };
}
