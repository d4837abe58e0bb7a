/** @import { Board } from "./board.js" */
import { allowDragging } from "./dragging.js";
import { allowUndoKeys, destinationOf } from "./keys.js";
import { askWhereTo } from "./move-dialog.js";

/**
 * Lets every grip under `root` be dragged, pressed, or moved by keys.
 * @param {HTMLElement} root
 * @param {Board} board
 */
export function allowEditing(root, board) {
  const { signal } = board.live;
  const stopOf = (/** @type {Event} */ { target }) =>
    target instanceof HTMLElement ? target.dataset.grip : undefined;

  root.addEventListener("click", (event) => {
    const stop = stopOf(event);
    if (stop !== undefined) askWhereTo(board, stop);
  });
  root.addEventListener("keydown", (event) => {
    const stop = stopOf(event);
    if (stop === undefined || event.ctrlKey || event.metaKey || event.altKey) return;
    const to = destinationOf(event.key, stop, board.tours, (route) => board.isLocked(route));
    if (to === undefined) return;
    event.preventDefault();
    if (to) board.move(stop, to, { follow: true });
    else board.say(`${stop} can go no further that way.`);
  });
  allowDragging(
    root,
    {
      hold: (held) => board.hold("drag", held),
      describe: (stop, to) => board.nameOf(stop, to),
      drop: (stop, to) => board.move(stop, to),
    },
    signal,
  );
  allowUndoKeys(board, signal);
}
