/** @import { Instance } from "../api/types.js" */
/** @import { Context } from "../main.js" */
/** @import { Drawn, Emphasis } from "./overlay.js" */
/** @import { Scene } from "./scene.js" */
/** @import { View } from "./view.js" */
import { fill, h, svg } from "../lib/dom.js";
import { paced } from "../lib/timing.js";
import { Basemap } from "./basemap.js";
import { drawOverlay } from "./overlay.js";
import { scaleBar } from "./scale-bar.js";
import { DARK_SCREEN } from "./street-style.js";

const CREDIT_LETTER_PIXELS = 6.5;

/** A map's layers: streets, routes, scale and credit. The live map and the still one are both this. */
export class Picture {
  overlay = svg("svg", { class: "overlay", "aria-hidden": "true" });
  #scale = svg("svg", { class: "scale-bar", "aria-hidden": "true" });
  /** @type {View | undefined} */
  view;
  /** @type {Drawn | undefined} */
  drawn;
  /** Kept, since asking the element makes the browser lay out the page. */
  size = { width: 0, height: 0 };

  /**
   * @param {Pick<Context, "config" | "signal">} context
   * @param {() => void} draw Calls `paint`, whenever the size, the colours or the streets change.
   */
  constructor(context, draw) {
    const { signal } = context;
    let isStale = false;
    const inFrame = paced(async () => {
      await new Promise(requestAnimationFrame);
      // One drawing answers all who asked before its frame.
      if (!isStale || signal.aborted) return;
      isStale = false;
      draw();
    }, 16);
    this.redraw = () => {
      isStale = true;
      inFrame();
    };
    this.basemap = new Basemap(context, this.redraw);
    this.pane = h("div", { class: "pane" }, this.basemap.element, this.overlay);
    this.element = h("div", { class: "picture" }, this.pane, this.#scale, this.basemap.credit);
    const resizes = new ResizeObserver(() => {
      this.size = { width: this.element.clientWidth, height: this.element.clientHeight };
      this.redraw();
    });
    resizes.observe(this.element);
    signal.addEventListener("abort", () => resizes.disconnect());
    matchMedia(DARK_SCREEN).addEventListener("change", this.redraw, { signal });
    // Paper is light, and printing waits for nothing.
    for (const name of ["beforeprint", "afterprint"])
      window.addEventListener(name, draw, { signal });
  }

  /**
   * Says whether the streets are all there.
   * @param {Instance} instance
   * @param {Scene} scene
   * @param {View} view
   * @param {Emphasis} emphasis
   */
  paint(instance, scene, view, emphasis) {
    const { width, height } = view;
    this.basemap.choose(instance);
    const footing = [
      { x: 60, y: height - 12, across: 60, up: 12 },
      {
        x: width,
        y: height,
        across: CREDIT_LETTER_PIXELS * (this.basemap.credit.textContent?.length ?? 0),
        up: 18,
      },
    ];
    const covered = [...footing, ...(emphasis.covered ?? [])];
    this.view = view;
    this.drawn = drawOverlay(scene, view, { ...emphasis, covered });
    for (const layer of [this.overlay, this.#scale])
      layer.setAttribute("viewBox", `0 0 ${width} ${height}`);
    fill(this.overlay, this.drawn.elements);
    fill(this.#scale, scaleBar(instance, view));
    this.overlay.classList.toggle("crowded", this.drawn.spots.length > 400);
    this.pane.style.transform = "";
    return this.basemap.layer?.draw(view, this.drawn.space) ?? true;
  }

  /**
   * Moves what is painted to another view at once, for the time until it is painted anew.
   * @param {View} view
   */
  follow(view) {
    if (this.view) {
      const { x, y } = view.toPixel(this.view.toPlane({ x: 0, y: 0 }));
      this.pane.style.transform = `translate(${x}px, ${y}px) scale(${view.scale / this.view.scale})`;
    }
    this.redraw();
  }
}
