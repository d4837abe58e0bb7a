/** @import { Instance, Result } from "../../api/types.js" */
/** @import { Tour } from "../../lib/fleet.js" */
/** @import { Column } from "../../parts/table.js" */
/** @import { Board, Shown } from "./edit/board.js" */
import { routeStyle } from "../../charts/theme.js";
import { loadNames, stated } from "../../lib/amounts.js";
import { clockTime } from "../../lib/clock.js";
import { h, svg } from "../../lib/dom.js";
import { capacityOf, endsOf } from "../../lib/fleet.js";
import { count, number, percent } from "../../lib/format.js";
import { fullest, hasHours, isTimed } from "../../lib/plan.js";
import { labelled, unitsOf, withUnit } from "../../lib/units.js";
import { routeKey } from "../../parts/blocks.js";
import { shortfallOf } from "../../words/variants.js";

/**
 * What the list of routes says of each. An edited route has no figures until it is checked.
 * @param {Board} board
 * @param {Shown} shown
 * @returns {(Column<Tour> | false)[]}
 */
export function routeColumns(board, { result, routes }) {
  const { instance } = board;
  const units = unitsOf(instance, result);
  const clock = (/** @type {number | undefined} */ time) => clockTime(time, units.time_unit);
  const names = loadNames(instance);
  const withHours = hasHours(instance);
  const hint = (/** @type {string} */ text) => h("p", { class: "hint" }, text);
  return [
    {
      title: "Route",
      cell: (tour, index) => [
        h("button", { "aria-expanded": "false", "data-focus": `route ${index}` }, routeKey(index)),
        tour.vehicle_type && hint(vehicleText(instance, result, tour)),
      ],
    },
    {
      title: labelled(instance.has_pickups ? "Fullest" : "Load", names[0] ? null : units.load_unit),
      cell: (_, index) => {
        const route = routes[index];
        if (!route) return number(null);
        const capacity = capacityOf(instance, result.options, route);
        return names.map((name) =>
          load(fullest(instance, route, name), stated(capacity, name), name, index),
        );
      },
    },
    {
      title: "Distance",
      look: "numeric",
      cell: ({ stops }, index) => [
        units.distance(routes[index]?.distance),
        hint(count(stops.length, "stop")),
      ],
    },
    isTimed(instance, result) && {
      title: withHours ? "Hours" : "Time",
      look: "numeric roomy",
      cell: (_, index) => {
        const route = routes[index];
        if (!route || !withHours) return units.time(route?.duration);
        return `${clock(route.departure)} to ${clock(route.end_time)}`;
      },
    },
    routes.some((route) => route?.overflow_probability !== undefined) && {
      title: shortfallOf(result.options.variant).chance,
      look: "numeric",
      cell: (_, index) => percent(routes[index]?.overflow_probability),
    },
    { title: "Lock", look: "lock no-print", cell: (_, index) => lockButton(board, index) },
  ];
}

/**
 * @param {Board} board
 * @param {number} index
 */
function lockButton(board, index) {
  const isLocked = board.isLocked(index);
  const onclick = (/** @type {Event} */ event) => {
    event.stopPropagation();
    board.toggleLock(index);
  };
  const attributes = {
    "aria-label": `Lock route ${index + 1}`,
    "aria-pressed": `${isLocked}`,
    "data-focus": `lock ${index}`,
    title: isLocked ? "Locked. Press to release it." : "Keep this route, and plan the rest again",
  };
  return h("button", { class: "small", onclick, ...attributes }, padlock(isLocked));
}

/** @param {boolean} isShut */
export function padlock(isShut) {
  return svg(
    "svg",
    { class: "padlock", viewBox: "0 0 16 16", "aria-hidden": "true" },
    svg("path", { d: isShut ? "M5 7V5a3 3 0 0 1 6 0v2" : "M9 7V4a3 3 0 0 1 6 0v1", fill: "none" }),
    svg("path", { d: "M3 7h10v7H3z", fill: isShut ? "currentColor" : "none" }),
  );
}

/**
 * Such as "Van, from North to South".
 * @param {Instance} instance
 * @param {Result} result
 * @param {Tour} route
 */
function vehicleText(instance, result, route) {
  const { start, end } = endsOf(instance, result.options.variant ?? "closed", route);
  const way = [start && `from ${start.id}`, end && end !== start && `to ${end.id}`].filter(Boolean);
  return [route.vehicle_type, instance.depots && way.join(" ")].filter(Boolean).join(", ");
}

/**
 * @param {number} carried
 * @param {number | undefined} capacity
 * @param {string} name
 * @param {number} index
 */
function load(carried, capacity, name, index) {
  if (!capacity) return h("div", { class: "load" }, withUnit(number(carried), name));
  const style = `width: ${Math.min(100, (100 * carried) / capacity)}%; background: var(--${routeStyle(index).name})`;
  return h(
    "div",
    { class: "load" },
    h("div", { class: "bar" }, h("div", { style })),
    h(
      "span",
      {},
      number(carried),
      h("span", { class: "muted" }, ` of ${withUnit(number(capacity), name)}`),
    ),
  );
}
