/** @import { Child } from "../lib/dom.js" */
import { fill, h, newId } from "../lib/dom.js";
import { plainWords } from "../words/messages.js";

/**
 * Opens a modal dialog inside the current view, so that it goes when the view does.
 * @param {string} title
 * @param {Child[]} content
 * @param {{label: string, look?: string, run: () => Promise<unknown>}} [action] Closes the dialog
 *   if it succeeds.
 */
export function openDialog(title, content, action) {
  const id = newId();
  const problem = h("div", { role: "alert" });
  const confirm = h("button", { class: action?.look ?? "primary" }, action?.label);
  const close = () => dialog.close();
  const onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    attempt(confirm, problem, () => action?.run().then(close));
  };
  const cancel = h("button", { type: "button", onclick: close }, action ? "Cancel" : "Close");
  const dialog = h(
    "dialog",
    { class: "card", "aria-labelledby": id, onclose: () => dialog.remove() },
    h(
      "form",
      { class: "stack", onsubmit },
      h("h2", { id }, title),
      content,
      problem,
      h("div", { class: "row" }, action && confirm, cancel),
    ),
  );
  document.getElementById("main")?.append(dialog);
  dialog.showModal();
  return dialog;
}

/**
 * Runs what a button does, once at a time, and says why if it fails. The button is not disabled
 * meanwhile, which would take the keyboard's focus from it.
 * @param {HTMLElement} button
 * @param {HTMLElement} problem
 * @param {() => unknown} work
 */
export async function attempt(button, problem, work) {
  if (button.ariaBusy) return;
  button.ariaBusy = "true";
  fill(problem);
  try {
    await work();
  } catch (error) {
    fill(problem, failure(error));
  } finally {
    button.ariaBusy = null;
  }
}

/** @param {unknown} error */
export function failure(error) {
  const message = error instanceof Error ? error.message : String(error);
  return h("p", { class: "notice bad" }, plainWords(message));
}
