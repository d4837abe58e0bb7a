/** @import { Fault } from "../../api/edits.js" */
/** @import { Instance, Route } from "../../api/types.js" */
/** @import { Visit } from "../../lib/plan.js" */
/** @import { Shown } from "./edit/board.js" */
import { routeStyle } from "../../charts/theme.js";
import { windowsText } from "../../lib/clock.js";
import { h } from "../../lib/dom.js";
import { typeOf } from "../../lib/fleet.js";
import { hasHours, visits, waitingOf } from "../../lib/plan.js";
import { unitsOf } from "../../lib/units.js";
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
  const { time_unit } = unitsOf(instance, shown.result);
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

  /** @type {(look: string, from: number | null, to: number | null) => HTMLElement} */
  const bar = (look, from, to) => {
    const [left, right] = [axis.share(from ?? -Infinity), axis.share(to ?? Infinity)];
    const ends = [
      (from ?? -Infinity) < axis.first && "open-start",
      (to ?? Infinity) > axis.last && "open-end",
    ];
    const classes = [look, ...ends].filter(Boolean).join(" ");
    return h("span", { class: classes, style: `left: ${left}%; width: ${right - left}%` });
  };
  const stops = visits(instance, route);
  const [leaves, ends] = spanOf(route);
  const shift = shiftOf(instance, route);
  /** @type {(visit: Visit, place: number) => HTMLElement[]} */
  const stay = (visit, place) => {
    const own = faults.filter((fault) => fault.stop === visit.stop.id);
    const look = ["service", visit.short && "short", own.length && "broken"].filter(Boolean);
    const service = bar(look.join(" "), visit.start, endOf(visit));
    service.title = describe(visit, place, own);
    if (!isLocked) service.dataset.grip = visit.stop.id;
    const waits = visit.start > visit.arrival;
    return waits ? [bar("wait", visit.arrival, visit.start), service] : [service];
  };

  /** @type {(visit: Visit, place: number, own: Fault[]) => string} */
  function describe(visit, place, own) {
    const { stop, arrival, start } = visit;
    const previous = stops[place - 1];
    const parts = [
      `drives ${axis.length(arrival - (previous ? endOf(previous) : leaves))}`,
      `arrives ${axis.moment(arrival)}`,
      start > arrival && `waits ${axis.length(start - arrival)}`,
      stop.service_time && `service ${axis.length(stop.service_time)}`,
      stop.windows && `window ${windowsText(stop.windows, time_unit)}`,
      shortText(visit),
    ];
    const sentence = `${place + 1}. ${stop.id}: ${parts.filter(Boolean).join(", ")}.`;
    return [sentence, ...own.map(faultText)].join(" ");
  }

  const windowRow = windowRows();
  let numbered = -Infinity;
  const items = stops.map((visit, place) => {
    const parts = stay(visit, place);
    const service = parts.at(-1);
    const at = axis.share(visit.start);
    if (service && at - numbered >= NUMBER_WIDTH) {
      service.dataset.number = `${place + 1}`;
      numbered = at;
    }
    const windows = (visit.stop.windows ?? []).map(([opens, closes]) => {
      const window = bar("window", opens, closes);
      window.style.setProperty("--row", `${windowRow(opens ?? -Infinity, closes ?? Infinity)}`);
      return window;
    });
    const drawing = h("span", { "aria-hidden": "true" }, windows, parts);
    return h("li", {}, h("span", { class: "unseen" }, service?.title), drawing);
  });
  const summary = [
    isLocked && "Locked.",
    shift && `Shift ${windowsText([shift], time_unit)}.`,
    hasHours(instance) && `Leaves ${axis.moment(leaves)}.`,
    `Ends ${axis.moment(ends)}.`,
    waitingOf(route) > 0 && `Waits ${axis.length(waitingOf(route))} in all.`,
  ]
    .filter(Boolean)
    .join(" ");
  const track = h(
    "div",
    { class: stops.some(({ stop }) => stop.windows) ? "track windows" : "track", title: summary },
    h("p", { class: "unseen" }, summary),
    shift && bar("shift", ...shift),
    bar("drive", leaves, ends),
    h("ol", {}, items),
  );
  element.append(track);
  if (faults.length) element.append(faultList(faults, 1));
  if (isOpen)
    element.append(
      ...stops.flatMap((visit, place) => {
        const windows = (visit.stop.windows ?? []).map((window) => bar("window", ...window));
        const name = h(
          "div",
          { class: "hint line", "aria-hidden": "true" },
          `${place + 1}. ${visit.stop.id}`,
        );
        return [
          name,
          h("div", { class: "track line", "aria-hidden": "true" }, windows, stay(visit, place)),
        ];
      }),
    );
  return dropZone(element, ({ clientX }) => {
    const services = [...track.querySelectorAll(".service")];
    const place = services.findIndex((service) => {
      const { left, width } = service.getBoundingClientRect();
      return clientX < left + width / 2;
    });
    if (clientX < label.getBoundingClientRect().right)
      return { to: { kind: "route", route: index }, element };
    return {
      to: { kind: "route", route: index, before: route.stops[place] ?? null },
      element: services.at(place) ?? element,
      side: place < 0 ? "after" : "before",
    };
  });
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
