/** @import { Point } from "../charts/projection.js" */
/** @import { Camera } from "./camera.js" */
import { fill, h } from "../lib/dom.js";

/** Asks for a place on the map: by a click, or by moving the map under a cross and pressing Enter. */
export class Picker {
  #prompt = h("span", { role: "status" });
  #cancel = h(
    "button",
    { type: "button", class: "small", onclick: () => this.settle(null) },
    "Cancel",
  );
  element = h("div", { class: "map-prompt", hidden: true }, this.#prompt, this.#cancel);
  /** @type {((pixel: Point | null) => void) | undefined} */
  #answer;

  /**
   * @param {HTMLElement} surface
   * @param {Camera} camera
   * @param {AbortSignal} signal
   */
  constructor(surface, camera, signal) {
    this.surface = surface;
    const onKey = (/** @type {KeyboardEvent} */ event) => {
      const isChoice = event.key === "Enter" && event.target === surface;
      if (!this.isAsking || !(isChoice || event.key === "Escape")) return;
      event.preventDefault();
      this.settle(isChoice ? camera.view.middle : null);
    };
    window.addEventListener("keydown", onKey, { signal, capture: true });
    signal.addEventListener("abort", () => this.settle(null));
  }

  get isAsking() {
    return this.#answer !== undefined;
  }

  /** @param {string} prompt */
  async ask(prompt) {
    this.settle(null);
    const before = document.activeElement;
    this.element.hidden = false;
    const keys = "Or move the map with the arrow keys, and press Enter.";
    fill(this.#prompt, prompt, h("small", {}, keys));
    this.surface.classList.add("picking");
    this.surface.focus({ preventScroll: true });
    this.surface.scrollIntoView({ block: "nearest" });
    /** @type {Point | null} */
    const pixel = await new Promise((resolve) => {
      this.#answer = resolve;
    });
    if (!this.isAsking && before instanceof HTMLElement) before.focus({ preventScroll: true });
    return pixel;
  }

  /** @param {Point | null} pixel */
  settle(pixel) {
    this.#answer?.(pixel);
    this.#answer = undefined;
    this.element.hidden = true;
    this.surface.classList.remove("picking");
  }
}
