/** @import { Data, Layout, PlotlyHTMLElement, PlotMouseEvent } from "plotly.js" */
import { h } from "../lib/dom.js";
import { paced } from "../lib/timing.js";
import { loadPlotly } from "./plotly.js";
import { baseLayout, token } from "./theme.js";

/** @typedef {{data: Data[], layout: Partial<Layout>}} Figure */
/** @typedef {{x: number[], y: number[]}} View */

const CONFIG = {
  displayModeBar: false,
  showSendToCloud: false,
  showTips: false,
  showAxisRangeEntryBoxes: false,
  typesetMath: false,
  doubleClick: /** @type {const} */ (false),
};

/**
 * A Plotly chart that follows its box and the colour scheme, and keeps the user's zoom while its
 * data changes. It tells of `drawn`, and of `hover`, `unhover` and `click` on points.
 */
export class Chart {
  /** @type {View | null} */
  zoom = null;
  /** @type {{drawn?: () => void, moved?: (view: View) => void, unhover?: () => void,
   *   hover?: (event: PlotMouseEvent) => void, click?: (event: PlotMouseEvent) => void}} */
  on = {};
  /** @type {(() => Figure) | undefined} */
  #figure;
  #wired = false;
  #held = false;
  #missed = false;

  /**
   * @param {string} label What the chart shows, for those who cannot see it.
   * @param {AbortSignal} signal
   */
  constructor(label, signal) {
    this.signal = signal;
    this.plot = h("div", { class: "plot", role: "img", "aria-label": label });
    const reset = () => this.setZoom(null);
    this.reset = h("button", { class: "small", hidden: true, onclick: reset }, "Reset zoom");
    this.tools = h("div", { class: "chart-tools" }, this.reset);
    this.element = h("div", { class: "chart" }, this.plot, this.tools);
    this.redraw = paced(() => this.#draw(), 30);

    const resizes = new ResizeObserver(this.redraw);
    resizes.observe(this.element);
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", this.redraw, { signal });
    this.plot.addEventListener("pointerdown", () => this.#hold(true), { capture: true });
    for (const name of ["pointerup", "pointercancel"]) {
      window.addEventListener(name, () => setTimeout(() => this.#hold(false)), { signal });
    }
    signal.addEventListener("abort", async () => {
      resizes.disconnect();
      if (this.#wired) (await loadPlotly()).purge(this.plot);
    });
  }

  /** @param {() => Figure} figure Called for each drawing, so that it reads current colours. */
  show(figure) {
    this.#figure = figure;
    this.redraw();
  }

  /** @param {View | null} view */
  setZoom(view) {
    this.zoom = view;
    this.reset.hidden = !view;
    this.redraw();
  }

  /** @returns {View | null} The ranges of the axes as drawn. */
  get view() {
    const { layout } = /** @type {Partial<PlotlyHTMLElement>} */ (this.plot);
    const [x, y] = [layout?.xaxis?.range, layout?.yaxis?.range];
    return x && y ? { x: [...x], y: [...y] } : null;
  }

  /**
   * Drawing in the middle of a drag would undo it.
   * @param {boolean} held
   */
  #hold(held) {
    this.#held = held;
    if (!held && this.#missed) this.redraw();
  }

  async #draw() {
    if (!this.#figure) return;
    const plotly = await loadPlotly();
    const { clientWidth: width, clientHeight: height } = this.element;
    this.#missed = this.#held;
    if (this.signal.aborted || this.#held || !width) return;
    const figure = this.#figure();
    const layout = { ...baseLayout(), ...figure.layout, width, height };
    if (this.zoom) {
      layout.xaxis = { ...layout.xaxis, autorange: false, range: [...this.zoom.x] };
      layout.yaxis = { ...layout.yaxis, autorange: false, range: [...this.zoom.y] };
    } else if (matchMedia("(pointer: coarse)").matches) {
      layout.dragmode = false; // A finger on the chart scrolls the page.
    }
    const plot = await plotly.react(this.plot, figure.data, layout, CONFIG);
    if (!this.#wired) this.#wire(plot);
    this.element.style.setProperty("--drawn-width", `${width}`);
    this.element.style.setProperty("--drawn-on", token("surface"));
    this.on.drawn?.();
  }

  /** @param {PlotlyHTMLElement} plot */
  #wire(plot) {
    this.#wired = true;
    plot.on("plotly_relayout", (change) => {
      if (Object.keys(change).some((key) => key.includes(".range"))) this.setZoom(this.view);
    });
    plot.on("plotly_relayouting", () => {
      const view = this.view;
      if (view) this.on.moved?.(view);
    });
    plot.on("plotly_doubleclick", () => this.setZoom(null));
    plot.on("plotly_hover", (event) => this.on.hover?.(event));
    plot.on("plotly_unhover", () => this.on.unhover?.());
    plot.on("plotly_click", (event) => this.on.click?.(event));
  }
}
