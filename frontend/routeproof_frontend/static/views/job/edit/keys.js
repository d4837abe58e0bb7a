/** @import { Tour } from "../../../lib/fleet.js" */
/** @import { Destination } from "./moves.js" */
import { whereIs } from "./moves.js";

export const KEYS_HINT =
  "On a stop's grip, ↑ ↓ move it earlier or later, ← → to another route, and Delete leaves it " +
  "out. Enter lists every place.";

/**
 * Where a key sends a stop. Left and right go round the routes that are not locked.
 * @param {string} key
 * @param {string} stop
 * @param {Tour[]} tours
 * @param {(route: number) => boolean} isLocked
 * @returns {Destination | null | undefined} Null where it can go no further, and undefined for a
 *   key that moves nothing.
 */
export function destinationOf(key, stop, tours, isLocked) {
  const { route, place } = whereIs(tours, stop);
  const stops = tours[route]?.stops ?? [];
  const free = [...tours.keys()].filter((index) => index !== route && !isLocked(index));
  /** @type {(index: number | undefined) => Destination | null} */
  const into = (index) => (index === undefined ? null : { kind: "route", route: index });
  switch (key) {
    case "ArrowUp":
      return place > 0 ? { kind: "route", route, before: stops[place - 1] ?? null } : null;
    case "ArrowDown":
      return place < stops.length - 1
        ? { kind: "route", route, before: stops[place + 2] ?? null }
        : null;
    case "ArrowLeft":
      return into(free.findLast((index) => index < route) ?? free.at(-1));
    case "ArrowRight":
      return into(free.find((index) => index > route) ?? free[0]);
    case "Delete":
    case "Backspace":
      return route < 0 ? null : { kind: "out" };
    default:
      return undefined;
  }
}

/**
 * Ctrl+Z and Ctrl+Shift+Z or Ctrl+Y, except where they belong to a box of text or a dialog.
 * @param {{undo: () => void, redo: () => void}} steps
 * @param {AbortSignal} signal
 */
export function allowUndoKeys(steps, signal) {
  /** @param {KeyboardEvent} event */
  function press(event) {
    const key = event.key?.toLowerCase();
    if (!(event.ctrlKey || event.metaKey) || event.altKey || (key !== "z" && key !== "y")) return;
    if (event.target instanceof Element && event.target.closest("input, textarea, dialog")) return;
    event.preventDefault();
    if (key === "y" || event.shiftKey) steps.redo();
    else steps.undo();
  }
  addEventListener("keydown", press, { signal });
}
