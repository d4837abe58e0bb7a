/** @import { PlotMouseEvent } from "plotly.js" */
/** @import { Config, Instance, Variant } from "../api/types.js" */
/** @import { Marking } from "../lib/marking.js" */
/** @import { Point } from "./projection.js" */
import { h } from "../lib/dom.js";
import { count } from "../lib/format.js";
import { endsAtDepot, leavesDepot } from "../lib/plan.js";
import { Chart } from "./chart.js";
import { extent, projection } from "./projection.js";
import { depotTrace, numberSpot, routeTraces, stopsTrace } from "./route-traces.js";
import { nameTraces } from "./stop-names.js";
import { tileLayer } from "./tiles.js";

const PADDING_PIXELS = 34;

/**
 * The stops on a map, and the routes once there are some.
 * @param {Instance} instance
 * @param {{config: Config, signal: AbortSignal}} context
 * @param {Marking} [marking]
 */
export function routeMap(instance, { config, signal }, marking) {
  if (!instance.coordinates) {
    const text = "These stops have no coordinates, so there is no map.";
    return { element: h("p", { class: "notice quiet" }, text), show() {} };
  }
  const chart = new Chart(`Map of ${count(instance.size, "stop")} and the depot`, signal);
  chart.element.classList.add("map");
  chart.tools.append(
    zoomButton(chart, "Zoom in", "+", 0.6),
    zoomButton(chart, "Zoom out", "−", 1.6),
  );
  const key = h("p", { class: "hint" });
  const place = projection(instance);
  const box = extent([instance.depot, ...instance.customers].map(place));
  const tiles = instance.coordinates === "degrees" ? addTiles(chart, config) : undefined;
  const mark = marking ? linkMarking(chart, marking, place(instance.depot)) : undefined;
  chart.on.moved = tiles;
  chart.on.drawn = () => {
    if (chart.view) tiles?.(chart.view);
    mark?.();
  };

  /**
   * @param {string[][]} routes
   * @param {Variant} variant
   */
  function figure(routes, variant) {
    const { clientWidth: width, clientHeight: height } = chart.element;
    const [left = 0, right = 0] = chart.zoom?.x ?? [];
    const pixel =
      (right - left) / width ||
      Math.max(
        box.width / (width - 2 * PADDING_PIXELS),
        box.height / (height - 2 * PADDING_PIXELS),
      );
    const around = (/** @type {number} */ middle, /** @type {number} */ pixels) => [
      middle - (pixels * pixel) / 2,
      middle + (pixels * pixel) / 2,
    ];
    const view = chart.zoom ?? { x: around(box.x, width), y: around(box.y, height) };
    const canvas = { instance, place, pixel };
    const drawn = routes.length ? routeTraces(canvas, routes, variant) : [stopsTrace(canvas)];
    const badges = routes.map((ids) => numberSpot(canvas, ids));
    return {
      data: [...drawn, ...nameTraces(canvas, view, badges), depotTrace(canvas)],
      layout: {
        margin: { l: 0, r: 0, t: 0, b: 0 },
        dragmode: /** @type {const} */ ("pan"),
        xaxis: { visible: false, range: view.x },
        yaxis: { visible: false, range: view.y, scaleanchor: /** @type {const} */ ("x") },
      },
    };
  }

  return {
    element: h(
      "div",
      { class: "stack tight map-box" },
      chart.element,
      h("div", { class: "row apart" }, key, chart.tools),
    ),
    /**
     * @param {string[][]} [routes]
     * @param {Variant} [variant]
     */
    show(routes = [], variant = "closed") {
      key.textContent = routes.length
        ? routeKey(variant)
        : "◆ depot\u2003● stop, sized by its demand";
      chart.show(() => figure(routes, variant));
    },
  };
}

/** @param {Variant} variant */
function routeKey(variant) {
  const parts = ["◆ depot", "● stop", "▸ direction"];
  if (!leavesDepot(variant)) parts.push("■ first stop");
  if (!endsAtDepot(variant)) parts.push("■ last stop");
  return parts.join("\u2003");
}

/**
 * @param {Chart} chart
 * @param {string} label
 * @param {string} sign
 * @param {number} factor
 */
function zoomButton(chart, label, sign, factor) {
  const scaled = (/** @type {number[]} */ [low = 0, high = 0]) =>
    [-1, 1].map((side) => (low + high + side * factor * (high - low)) / 2);
  const onclick = () => {
    const view = chart.zoom ?? chart.view;
    if (view) chart.setZoom({ x: scaled(view.x), y: scaled(view.y) });
  };
  return h("button", { class: "small", "aria-label": label, onclick }, sign);
}

/**
 * @param {Chart} chart
 * @param {Config} config
 */
function addTiles(chart, { tile_url, tile_attribution }) {
  if (!tile_url) return undefined;
  const tiles = tileLayer(tile_url);
  chart.element.prepend(tiles.element);
  if (tile_attribution) {
    chart.element.append(h("span", { class: "attribution hint" }, tile_attribution));
  }
  return tiles.show;
}

/**
 * Marks a route with classes, not by drawing again, so that it is instant on a large plan.
 * @param {Chart} chart
 * @param {Marking} marking
 * @param {Point} depot It lies on every route, so it marks none.
 */
function linkMarking(chart, marking, depot) {
  const routeAt = (/** @type {PlotMouseEvent} */ { points: [point] }) => {
    const uid = point?.data.uid ?? "";
    if (!point || (point.x === depot.x && point.y === depot.y)) return null;
    if (uid === "numbers") return point.pointIndex;
    const index = uid.match(/\d+$/)?.[0];
    return index ? Number(index) : null;
  };
  const mark = () => {
    const { plot, element } = chart;
    const traces = plot.querySelectorAll(
      `.traceroute${marking.current}, .tracespokes${marking.current}`,
    );
    for (const trace of plot.querySelectorAll(".marked")) trace.classList.remove("marked");
    for (const trace of traces) trace.classList.add("marked");
    element.classList.toggle("marking", traces.length > 0);
  };
  chart.on.hover = (event) => marking.hover(routeAt(event));
  chart.on.unhover = () => marking.hover(null);
  chart.on.click = (event) => marking.toggle(routeAt(event));
  marking.watch(mark);
  return mark;
}
