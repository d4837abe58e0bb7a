/**
 * Dragging a stop with a mouse, a pen or a finger. HTML's own drag and drop knows no fingers.
 * A stop is picked up by its `data-grip`, and can be put down on whatever `dropZone` has marked.
 */

/** @import { Destination } from "./moves.js" */
import { h } from "../../../lib/dom.js";

/** @typedef {{to: Destination, element: Element, side?: "before" | "after"}} Drop */
/** @typedef {{clientX: number, clientY: number}} Pointer */

const START_PIXELS = 5;
const EDGE_PIXELS = 28;
const SCROLL_PIXELS = 10;

/** @type {WeakMap<Element, (pointer: Pointer) => Drop>} */
const zones = new WeakMap();

/**
 * @template {Element} Zone
 * @param {Zone} element
 * @param {Destination | ((pointer: Pointer) => Drop)} drop
 */
export function dropZone(element, drop) {
  zones.set(element, typeof drop === "function" ? drop : () => ({ to: drop, element }));
  return element;
}

/** @param {Pointer} pointer */
function dropAt(pointer) {
  let element = document.elementFromPoint(pointer.clientX, pointer.clientY);
  while (element && !zones.has(element)) element = element.parentElement;
  return element ? zones.get(element)?.(pointer) : undefined;
}

/**
 * @typedef {object} Handlers
 * @property {(held: boolean) => void} hold
 * @property {(stop: string, to: Destination) => string} describe
 * @property {(stop: string, to: Destination) => void} drop
 */

/**
 * @param {HTMLElement} root
 * @param {Handlers} handlers
 * @param {AbortSignal} signal
 */
export function allowDragging(root, handlers, signal) {
  root.addEventListener("pointerdown", (event) => {
    const grip = event.target instanceof Element ? event.target.closest("[data-grip]") : null;
    const stop = grip?.getAttribute("data-grip");
    if (stop != null && event.isPrimary && !event.button) drag(root, stop, event, handlers, signal);
  });
}

/**
 * @param {HTMLElement} root
 * @param {string} stop
 * @param {PointerEvent} first
 * @param {Handlers} handlers
 * @param {AbortSignal} leaving
 */
function drag(root, stop, first, handlers, leaving) {
  const over = new AbortController();
  const signal = AbortSignal.any([over.signal, leaving]);
  const where = h("span", { class: "hint" });
  const label = h("div", { class: "dragged", "aria-hidden": "true" }, h("b", {}, stop), where);
  let pointer = first;
  /** @type {Drop | undefined} */
  let drop;

  function follow() {
    if (signal.aborted) return;
    scrollNearEdges(pointer, root);
    drop?.element.removeAttribute("data-drop");
    drop = dropAt(pointer);
    drop?.element.setAttribute("data-drop", drop.side ?? "on");
    where.textContent = drop ? handlers.describe(stop, drop.to) : "";
    const left = Math.min(pointer.clientX + 14, innerWidth - label.offsetWidth - 4);
    label.style.translate = `${left}px ${pointer.clientY - label.offsetHeight - 14}px`;
    requestAnimationFrame(follow);
  }

  /** @param {PointerEvent} event */
  function move(event) {
    if (event.pointerId !== first.pointerId) return;
    pointer = event;
    const gone = Math.hypot(event.clientX - first.clientX, event.clientY - first.clientY);
    if (label.isConnected || gone < START_PIXELS) return;
    root.append(label);
    root.classList.add("dragging");
    follow();
  }

  /** @param {Drop} [chosen] */
  function end(chosen) {
    over.abort();
    drop?.element.removeAttribute("data-drop");
    if (label.isConnected) swallowNextClick();
    label.remove();
    root.classList.remove("dragging");
    if (chosen) handlers.drop(stop, chosen.to);
    // Drawing before the click has landed would take its button away.
    setTimeout(() => handlers.hold(false));
  }

  const release = (/** @type {PointerEvent} */ event) =>
    event.pointerId === first.pointerId && end(label.isConnected ? dropAt(event) : undefined);
  handlers.hold(true);
  addEventListener("pointermove", move, { signal });
  addEventListener("pointerup", release, { signal });
  addEventListener("pointercancel", () => end(), { signal });
  addEventListener("keydown", ({ key }) => key === "Escape" && end(), { signal });
}

/** Letting go is no click, even where it happens on the grip. */
function swallowNextClick() {
  const over = new AbortController();
  const how = { capture: true, signal: over.signal };
  addEventListener("click", (event) => event.stopPropagation(), { ...how, once: true });
  for (const name of ["pointerdown", "keydown"]) addEventListener(name, () => over.abort(), how);
  setTimeout(() => over.abort(), 300);
}

/**
 * @param {Pointer} pointer
 * @param {HTMLElement} root
 */
function scrollNearEdges({ clientX, clientY }, root) {
  /** @type {(at: number, low: number, high: number) => number} */
  const push = (at, low, high) =>
    SCROLL_PIXELS * (Number(at > high - EDGE_PIXELS) - Number(at < low + EDGE_PIXELS));
  for (const box of root.querySelectorAll(".routes > .scroll, .timeline > .scroll")) {
    const { left, right, top, bottom } = box.getBoundingClientRect();
    if (clientX < left || clientX > right || clientY < top || clientY > bottom) continue;
    box.scrollBy(0, push(clientY, top, bottom));
  }
  scrollBy(0, push(clientY, 0, innerHeight));
}
