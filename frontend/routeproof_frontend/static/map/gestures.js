/** Turns the mouse, fingers, wheel and keys into moves of a map. */

/** @import { Point } from "../charts/projection.js" */
/** @import { Camera } from "./camera.js" */
import { between, distance } from "./lines.js";

/**
 * @typedef {{move: (pixel: Point) => void, end: (pixel: Point | null) => void}} Drag Null is a drag given up.
 * @typedef {object} Handlers
 * @property {(pixel: Point | null) => void} hover
 * @property {(pixel: Point) => void} click
 * @property {(pixel: Point) => Drag | undefined} grab What a drag from here carries, if not the map.
 */

export const ZOOM_STEP = 2;
const KEY_PIXELS = 80;
const SHIFT_KEY_PIXELS = 10;
const SLOP_PIXELS = 5;
const WHEEL_PIXELS_PER_STEP = 240;
/** A wheel that scrolled the page this recently goes on scrolling it, also over a map. */
const SCROLL_MS = 500;
/** @type {Record<string, [number, number]>} */
const ARROWS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
/** @type {Record<string, number>} */
const ZOOM_KEYS = { "+": ZOOM_STEP, "=": ZOOM_STEP, "-": 1 / ZOOM_STEP };

let scrolledAt = -Infinity;
window.addEventListener(
  "wheel",
  (event) => {
    if (!event.defaultPrevented) scrolledAt = event.timeStamp;
  },
  { passive: true },
);

/**
 * @param {HTMLElement} element
 * @param {Camera} camera
 * @param {Handlers} on
 */
export function listen(element, camera, on) {
  const pixelOf = (/** @type {MouseEvent} */ { clientX, clientY }) => {
    const { left, top } = element.getBoundingClientRect();
    return { x: clientX - left, y: clientY - top };
  };
  /** @type {Map<number, Point>} */
  const pointers = new Map();
  /** @type {Drag | undefined} */
  let drag;
  let hasMoved = false;
  const endDrag = (/** @type {Point | null} */ pixel) => {
    const ended = drag;
    drag = undefined;
    ended?.end(pixel);
  };

  /**
   * The browser takes a scroll over only after its first moves, which must not shift the map.
   * @type {(event: PointerEvent, from: Point, to: Point) => boolean}
   */
  const startsScroll = ({ pointerType }, from, to) =>
    pointerType === "touch" &&
    Math.abs(to.y - from.y) > Math.abs(to.x - from.x) &&
    getComputedStyle(element).touchAction !== "none";

  element.addEventListener("pointerdown", (event) => {
    if (event.button || (event.target instanceof Element && event.target.closest("a"))) return;
    element.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, pixelOf(event));
    hasMoved = pointers.size > 1;
    endDrag(null);
    // A finger is too wide to tell a stop from the map around it, and would move stops by mistake.
    if (!hasMoved && event.pointerType !== "touch") drag = on.grab(pixelOf(event));
  });
  element.addEventListener("pointermove", (event) => {
    const [before, now] = [pointers.get(event.pointerId), pixelOf(event)];
    if (!before) return on.hover(now);
    if (!hasMoved && distance(before, now) < SLOP_PIXELS) return;
    if (!hasMoved && startsScroll(event, before, now)) return;
    if (!hasMoved) on.hover(null);
    hasMoved = true;
    pointers.set(event.pointerId, now);
    if (drag) return drag.move(now);
    const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
    const share = other ? 0.5 : 1;
    camera.pan({ x: share * (now.x - before.x), y: share * (now.y - before.y) });
    if (other)
      camera.zoom(distance(now, other) / (distance(before, other) || 1), between(now, other, 0.5));
  });
  element.addEventListener("pointerup", (event) => {
    if (!pointers.delete(event.pointerId)) return;
    const pixel = pixelOf(event);
    endDrag(hasMoved && camera.view.holds(pixel) ? pixel : null);
    if (!hasMoved) on.click(pixel);
  });
  element.addEventListener("pointercancel", (event) => {
    pointers.delete(event.pointerId);
    endDrag(null);
  });
  element.addEventListener(
    "pointerleave",
    ({ pointerType }) => pointerType !== "touch" && on.hover(null),
  );
  element.addEventListener("dblclick", (event) => camera.zoom(ZOOM_STEP, pixelOf(event)));

  const onWheel = (/** @type {WheelEvent} */ event) => {
    // A pinch on a touchpad comes as a wheel with Ctrl, in small steps.
    if (!event.ctrlKey && event.timeStamp - scrolledAt < SCROLL_MS) return;
    const pixels = event.deltaY * (event.deltaMode ? 40 : event.ctrlKey ? 3 : 1);
    const steps = Math.max(-1, Math.min(1, -pixels / WHEEL_PIXELS_PER_STEP));
    if (!steps || (steps < 0 && camera.isFarOut && !event.ctrlKey)) return;
    event.preventDefault();
    camera.zoom(ZOOM_STEP ** steps, pixelOf(event));
    on.hover(null);
  };
  element.addEventListener("wheel", onWheel, { passive: false });

  element.addEventListener("keydown", (event) => {
    if (event.target !== element || event.ctrlKey || event.metaKey || event.altKey) return;
    const [arrow, factor] = [ARROWS[event.key], ZOOM_KEYS[event.key]];
    const step = event.shiftKey ? SHIFT_KEY_PIXELS : KEY_PIXELS;
    if (arrow) camera.pan({ x: arrow[0] * step, y: arrow[1] * step });
    else if (factor) camera.zoom(factor);
    else if (event.key === "0") camera.look(null);
    else if (event.key === "Escape" && drag) {
      pointers.clear();
      endDrag(null);
    } else return;
    event.preventDefault();
  });
}
