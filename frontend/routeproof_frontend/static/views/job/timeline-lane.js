/** @import { Fault } from "../../api/edits.js" */
/** @import { Instance, Route, TimeWindow } from "../../api/types.js" */
/** @import { Visit } from "../../lib/plan.js" */
/** @import { Shown } from "./edit/board.js" */
import { routeStyle } from "../../charts/theme.js";
import { fill, h } from "../../lib/dom.js";
import { typeOf } from "../../lib/fleet.js";
import { hasHours, visits, waitingOf } from "../../lib/plan.js";
import { routeKey } from "../../parts/blocks.js";
import { dropZone } from "./edit/dragging.js";
import { faultList, faultText } from "./edit/faults.js";
import { padlock } from "./route-columns.js";
import { shortText } from "./stop-list.js";

/**
 * @typedef {object} Axis
 * @property {number} first
 * @property {number} last
 * @property {string} title
 * @property {[at: number, text: string][]} ticks
 * @property {(at: number) => number} share How far along, in percent.
 * @property {(length: number) => string} length
 * @property {(at: number) => string} moment Such as "at 08:30".
 * @property {(windows: TimeWindow[]) => string} windows
 */

/** A stop's number needs this share of the axis, in percent. */
const NUMBER_WIDTH = 1.7;
const WINDOW_ROWS = 4;

/** @type {(instance: Instance, route: Route) => Instance["shift"]} */
export const shiftOf = (instance, route) => typeOf(instance, route)?.shift ?? instance.shift;

/** @type {(route: Route) => [number, number]} */
export const spanOf = (route) => [route.departure ?? 0, route.end_time ?? route.duration];

/** @param {Visit} visit */
const endOf = ({ start, stop }) => start + (stop.service_time ?? 0);

/**
 * One vehicle's day. An open lane adds a line for each stop, with its own windows.
 * @param {Instance} instance
 * @param {Shown} shown
 * @param {number} index
 * @param {Axis} axis
 * @param {{faults: Fault[], isOpen: boolean, isLocked: boolean}} look
 */
export function lane(instance, shown, index, axis, { faults, isOpen, isLocked }) {
  const route = shown.routes[index];
  const names = { "aria-label": `Timeline of route ${index + 1}`, "aria-expanded": `${isOpen}` };
  const label = h(
    "div",
    {},
    h("button", names, routeKey(index), isLocked && padlock(true)),
    h("p", { class: "hint" }, shown.tours[index]?.vehicle_type),
  );
  const style = `--route: var(--${routeStyle(index).name}); --steps: ${axis.ticks.length - 1}`;
  const element = h("div", { class: "lane", style, "data-lane": index + 1 }, label);
  if (!route) return element;

  const stays = staysOf(instance, route, axis, faults);
  const [leaves, ends] = spanOf(route);
  const shift = shiftOf(instance, route);
  const summary = [
    isLocked && "Locked.",
    shift && `Shift ${axis.windows([shift])}.`,
    hasHours(instance) && `Leaves ${axis.moment(leaves)}.`,
    `Ends ${axis.moment(ends)}.`,
    waitingOf(route) > 0 && `Waits ${axis.length(waitingOf(route))} in all.`,
  ];
  const title = summary.filter(Boolean).join(" ");
  const track = h(
    "div",
    { class: stays.some(({ stop }) => stop.windows) ? "track windows" : "track", title },
    h("p", { class: "unseen" }, title),
    shift && bar(axis, "shift", ...shift),
    bar(axis, "drive", leaves, ends),
    h("ol", {}, stopItems(stays, axis)),
  );
  const lines = isOpen ? stays.flatMap((stay, place) => stopLine(stay, place, axis)) : [];
  fill(element, label, track, faults.length > 0 && faultList(faults, 1), lines);
  for (const service of isLocked ? element.querySelectorAll(".service") : [])
    service.removeAttribute("data-grip");

  return dropZone(element, ({ clientX, clientY }) => {
    const name = label.getBoundingClientRect();
    if (clientX < name.right && clientY < name.bottom)
      return { to: { kind: "route", route: index }, element };
    const services = [...track.querySelectorAll(".service")];
    const place = services.findIndex((service) => {
      const { left, width } = service.getBoundingClientRect();
      return clientX < left + width / 2;
    });
    return {
      to: { kind: "route", route: index, before: route.stops[place] ?? null },
      element: services.at(place) ?? element,
      side: place < 0 ? "after" : "before",
    };
  });
}

/**
 * Each visit, with the sentence that stands for its part of the picture.
 * @param {Instance} instance
 * @param {Route} route
 * @param {Axis} axis
 * @param {Fault[]} faults
 */
function staysOf(instance, route, axis, faults) {
  return visits(instance, route).map((visit, place, all) => {
    const { stop, arrival, start } = visit;
    const previous = all[place - 1];
    const own = faults.filter((fault) => fault.stop === stop.id);
    const parts = [
      `drives ${axis.length(arrival - (previous ? endOf(previous) : spanOf(route)[0]))}`,
      `arrives ${axis.moment(arrival)}`,
      start > arrival && `waits ${axis.length(start - arrival)}`,
      stop.service_time && `service ${axis.length(stop.service_time)}`,
      stop.windows && `window ${axis.windows(stop.windows)}`,
      shortText(visit),
    ];
    const sentence = `${place + 1}. ${stop.id}: ${parts.filter(Boolean).join(", ")}.`;
    return {
      ...visit,
      isBroken: own.length > 0,
      text: [sentence, ...own.map(faultText)].join(" "),
    };
  });
}

/** @typedef {ReturnType<typeof staysOf>[number]} Stay */

/**
 * @param {Stay[]} stays
 * @param {Axis} axis
 */
function stopItems(stays, axis) {
  const windowRow = windowRows();
  let numbered = -Infinity;
  return stays.map((stay, place) => {
    const { wait, service } = stayBars(stay, axis);
    if (axis.share(stay.start) - numbered >= NUMBER_WIDTH) {
      service.dataset.number = `${place + 1}`;
      numbered = axis.share(stay.start);
    }
    const windows = (stay.stop.windows ?? []).map(([opens, closes]) => {
      const window = bar(axis, "window", opens, closes);
      window.style.setProperty("--row", `${windowRow(opens ?? -Infinity, closes ?? Infinity)}`);
      return window;
    });
    const drawing = h("span", { "aria-hidden": "true" }, windows, wait, service);
    return h("li", {}, h("span", { class: "unseen" }, stay.text), drawing);
  });
}

/**
 * @param {Stay} stay
 * @param {number} place
 * @param {Axis} axis
 */
function stopLine(stay, place, axis) {
  const windows = (stay.stop.windows ?? []).map((window) => bar(axis, "window", ...window));
  const { wait, service } = stayBars(stay, axis);
  return [
    h("div", { class: "hint line", "aria-hidden": "true" }, `${place + 1}. ${stay.stop.id}`),
    h("div", { class: "track line", "aria-hidden": "true" }, windows, wait, service),
  ];
}

/**
 * @param {Stay} stay
 * @param {Axis} axis
 */
function stayBars(stay, axis) {
  const service = bar(axis, "service", stay.start, endOf(stay));
  service.classList.toggle("short", stay.short > 0);
  service.classList.toggle("broken", stay.isBroken);
  service.title = stay.text;
  service.dataset.grip = stay.stop.id;
  return {
    wait: stay.start > stay.arrival && bar(axis, "wait", stay.arrival, stay.start),
    service,
  };
}

/**
 * An end that is null, or off the axis, is left open.
 * @param {Axis} axis
 * @param {string} look
 * @param {number | null} from
 * @param {number | null} to
 */
function bar(axis, look, from, to) {
  const [start, end] = [from ?? -Infinity, to ?? Infinity];
  const [left, right] = [axis.share(start), axis.share(end)];
  const element = h("span", { class: look, style: `left: ${left}%; width: ${right - left}%` });
  element.classList.toggle("open-start", start < axis.first);
  element.classList.toggle("open-end", end > axis.last);
  return element;
}

/** Gives each window the first row where it overlaps no other. Equal windows share a bar. */
function windowRows() {
  /** @type {[number, number][][]} */
  const rows = Array.from({ length: WINDOW_ROWS }, () => []);
  return (/** @type {number} */ opens, /** @type {number} */ closes) => {
    const overlaps = rows.map(
      (row) =>
        row.filter(([from, to]) => from < closes && to > opens && (from !== opens || to !== closes))
          .length,
    );
    const row = overlaps.indexOf(Math.min(...overlaps));
    rows[row]?.push([opens, closes]);
    return row;
  };
}
