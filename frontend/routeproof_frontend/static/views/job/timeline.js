/** @import { Instance, Route } from "../../api/types.js" */
/** @import { Marking } from "../../lib/marking.js" */
/** @import { Board, Shown } from "./edit/board.js" */
/** @import { Axis } from "./timeline-lane.js" */
import { clockTicks, clockTime, windowsText } from "../../lib/clock.js";
import { fill, h, refill } from "../../lib/dom.js";
import { number } from "../../lib/format.js";
import { hasHours, isTimed } from "../../lib/plan.js";
import { labelled, unitsOf } from "../../lib/units.js";
import { scrolling } from "../../parts/table.js";
import { lane, shiftOf, spanOf } from "./timeline-lane.js";

/**
 * A lane for each vehicle. It is made of elements and not drawn, so that a stop can be dragged and
 * read out, and an edit changes only the lanes that it touches.
 * @param {Board} board
 * @param {Marking} marking
 */
export function timelinePanel(board, marking) {
  const { instance } = board;
  const [legend, scale] = [h("p", { class: "row hint legend" }), h("div", { class: "lane axis" })];
  const lanes = h("div");
  const box = scrolling("Timeline of each vehicle", h("div", { class: "lanes" }, scale, lanes));
  const heading = h("div", { class: "row apart" }, h("h2", {}, "Timeline"), legend);
  const element = h("section", { class: "card stack tight timeline", hidden: true }, heading, box);
  scale.ariaHidden = legend.ariaHidden = "true";
  /** @type {string[]} What each lane was made from. */
  const sources = [];
  /** @type {Shown | undefined} */
  let shown;
  /** @type {Axis | undefined} */
  let axis;

  function drawLanes() {
    const [plan, current] = [shown, axis];
    if (!plan || !current) return;
    plan.tours.forEach((tour, index) => {
      const route = plan.routes[index];
      const faults = plan.faults.filter((fault) => fault.route === index);
      const look = { faults, isOpen: marking.chosen === index, isLocked: board.isLocked(index) };
      const source = JSON.stringify([route ?? tour, look, current.first, current.last]);
      if (source !== sources[index]) {
        sources[index] = source;
        const old = lanes.children[index];
        const hadFocus = old?.contains(document.activeElement);
        const fresh = lane(instance, plan, index, current, look);
        fresh.querySelector("button")?.addEventListener("click", () => marking.toggle(index));
        fresh.addEventListener("mousemove", () => marking.hover(index));
        fresh.addEventListener("mouseleave", () => marking.hover(null));
        if (old) old.replaceWith(fresh);
        else lanes.append(fresh);
        if (hadFocus) fresh.querySelector("button")?.focus({ preventScroll: true });
      }
    });
    sources.length = plan.tours.length;
    while (lanes.children.length > sources.length) lanes.lastElementChild?.remove();
  }

  let opened = marking.chosen;
  function mark() {
    if (opened !== marking.chosen) drawLanes();
    opened = marking.chosen;
    [...lanes.children].forEach((each, index) => {
      each.classList.toggle("marked", index === marking.current);
    });
  }

  /** @param {Shown | undefined} plan */
  function show(plan) {
    shown = plan;
    element.hidden = !plan?.tours.length;
    if (!plan || element.hidden) return;
    axis = axisOf(instance, plan);
    const { ticks, share } = axis;
    const marks = ticks.map(([at, text]) => h("span", { style: `left: ${share(at)}%` }, text));
    fill(scale, h("div", { class: "hint" }, axis.title), h("div", { class: "track" }, marks));
    refill(legend, legendOf(instance, plan));
    drawLanes();
    mark();
  }

  marking.watch(mark);
  return { element, show };
}

/**
 * Clock times where the job has hours. Otherwise time since leaving or, failing that, distance.
 * @param {Instance} instance
 * @param {Shown} shown
 * @returns {Axis}
 */
function axisOf(instance, { routes, result }) {
  const units = unitsOf(instance, result);
  const known = routes.filter((route) => route !== undefined);
  const [from, to] = extentOf(instance, known);
  const withHours = hasHours(instance);
  const timed = isTimed(instance, result);
  const { unit, factor } = timed ? units.scales.time : units.scales.distance;
  const clock = withHours ? clockTicks(from, to, units.time_unit).tickvals : undefined;
  const scaled = withHours ? 1 : factor;
  const step = clock ? (clock[1] ?? 1) - (clock[0] ?? 0) : roundStep((to - from) * scaled) / scaled;
  const [low, high] = [Math.floor(from / step), Math.ceil(to / step)];
  const [first, last] = [low * step, high * step];
  const when = (/** @type {number} */ at) => clockTime(at, units.time_unit);
  const length = timed ? units.time : units.distance;
  const since = labelled(timed ? "Time since leaving" : "Distance driven", unit);
  return {
    first,
    last,
    title: withHours ? "" : since,
    ticks: Array.from({ length: high - low + 1 }, (_, n) => {
      const at = (low + n) * step;
      return [at, withHours ? when(at).replace(/ .*/, "") : number(at * factor)];
    }),
    share: (at) => 100 * Math.min(1, Math.max(0, (at - first) / (last - first))),
    length,
    windows: (windows) => windowsText(windows, units.time_unit),
    moment: (at) => (withHours ? `at ${when(at)}` : `after ${length(at)}`),
  };
}

/**
 * The routes, with as much of the shifts as leaves them a third of the width.
 * @param {Instance} instance
 * @param {Route[]} routes
 * @returns {[number, number]}
 */
function extentOf(instance, routes) {
  const times = routes.length ? routes.flatMap(spanOf) : [0];
  const first = Math.min(...times);
  const last = Math.max(...times, first + 1e-3);
  const near = (/** @type {number | null} */ time) =>
    time !== null && time >= 2 * first - last && time <= 2 * last - first;
  const shifts = routes.flatMap((route) => shiftOf(instance, route) ?? []).filter(near);
  return [Math.min(first, ...shifts.map(Number)), Math.max(last, ...shifts.map(Number))];
}

/** @param {number} span */
function roundStep(span) {
  const power = 10 ** Math.floor(Math.log10(span / 8));
  return power * ([1, 2, 5].find((size) => 8 * size * power >= span) ?? 10);
}

/**
 * @param {Instance} instance
 * @param {Shown} shown
 */
function legendOf(instance, { routes, result }) {
  const { customers } = instance;
  const hasWindows = customers.some((stop) => stop.windows);
  /** @type {[look: string, label: string, isUsed: boolean][]} */
  const entries = [
    ["drive", "Driving", true],
    ["wait", "Waiting", hasWindows],
    ["service", customers.some((stop) => stop.service_time) ? "Service" : "Stop", true],
    ["service short", "Goes short", result.options.variant === "relief"],
    ["window", "Window", hasWindows],
    ["shift", "Shift", routes.some((route) => route && shiftOf(instance, route))],
  ];
  return entries
    .filter(([, , isUsed]) => isUsed)
    .map(([look, label]) => h("span", { class: "key" }, h("span", { class: look }), label));
}
