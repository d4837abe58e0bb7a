/** @import { Instance, Stop } from "../../api/types.js" */
/** @import { Visit } from "../../lib/plan.js" */
/** @import { Column } from "../../parts/table.js" */
/** @import { Shown } from "./edit/board.js" */
/** @import { Pointer } from "./edit/dragging.js" */
import { clockTime, windowsText } from "../../lib/clock.js";
import { h } from "../../lib/dom.js";
import { number } from "../../lib/format.js";
import { hasHours, hasSoftDeadline, isTimed, stopsNamed, visits } from "../../lib/plan.js";
import { unitsOf } from "../../lib/units.js";
import { table } from "../../parts/table.js";
import { dropZone } from "./edit/dragging.js";
import { faultList } from "./edit/faults.js";

/** `visit` is missing until the server has worked out an edited route. */
/** @typedef {{stop: Stop, visit: Visit | undefined}} Row */

/**
 * What a stop is moved by.
 * @param {string} id
 */
export function grip(id) {
  const names = { "data-grip": id, "data-focus": `stop ${id}`, "aria-label": `Move ${id}` };
  return h("button", { class: "grip no-print", "aria-describedby": "move-keys", ...names });
}

/**
 * A stop's name over its address and whatever else its row of the file said.
 * @param {Stop} stop
 */
export function stopName({ id, details = {} }) {
  const texts = Object.entries(details).filter(([, text]) => text && text !== id);
  // The line is cut short until the stop is chosen, and the address matters most.
  const isAddress = (/** @type {string} */ heading) => Number(/addr|adres|street/i.test(heading));
  texts.sort(([a], [b]) => isAddress(b) - isAddress(a));
  const parts = texts.map(([heading, text]) => h("span", { title: heading }, text));
  return [id, parts.length > 0 && h("p", { class: "hint details" }, parts)];
}

/**
 * What a stop receives, where that is less than it needs.
 * @param {Visit} visit
 */
export function shortText({ short, amount, demand, late }) {
  if (!short) return "";
  if (amount > 0) return `${number(amount)} of ${number(demand)}`;
  return `Nothing to deliver: ${late ? "too late" : "no stock left"}`;
}

/**
 * The stops of one route, in driving order.
 * @param {Instance} instance
 * @param {Shown} shown
 * @param {number} index
 * @param {boolean} isLocked
 */
export function stopList(instance, shown, index, isLocked) {
  const ids = shown.tours[index]?.stops ?? [];
  const route = shown.routes[index];
  const known = route ? visits(instance, route) : [];
  const rows = stopsNamed(instance, ids).map((stop, place) => ({ stop, visit: known[place] }));
  const list = table(stopColumns(instance, shown, isLocked), rows);
  [...(list.tBodies[0]?.rows ?? [])].forEach((row, place) => {
    const id = ids[place] ?? "";
    const faults = shown.faults.filter((fault) => fault.route === index && fault.stop === id);
    row.dataset.stop = id;
    row.classList.toggle("bad", faults.length > 0);
    if (faults.length) row.querySelector("th")?.append(faultList(faults));
    dropZone(row, (/** @type {Pointer} */ { clientY }) => {
      const { top, height } = row.getBoundingClientRect();
      const side = clientY < top + height / 2 ? "before" : "after";
      const before = side === "before" ? id : (ids[place + 1] ?? null);
      return { to: { kind: "route", route: index, before }, element: row, side };
    });
  });
  return list;
}

/**
 * @param {Instance} instance
 * @param {Shown} shown
 * @param {boolean} isLocked
 * @returns {(Column<Row> | false)[]}
 */
function stopColumns(instance, { result }, isLocked) {
  const { variant } = result.options;
  const { load, time, distance, time_unit } = unitsOf(instance, result);
  const withHours = hasHours(instance);
  const timed = isTimed(instance, result);
  const when = (/** @type {number} */ at) => (withHours ? clockTime(at, time_unit) : time(at));
  const note = (/** @type {string | false | 0 | undefined} */ text, look = "hint") =>
    text ? h("p", { class: look }, text) : undefined;

  /** @param {Row} row */
  const goods = ({ stop, visit }) => [
    visit?.short ? note(shortText(visit), "mark warn") : load(stop.demand ?? 0),
    note(Boolean(stop.pickup) && `Collect ${load(stop.pickup ?? 0)}`),
    note(instance.has_pickups && visit && `Then ${load(visit.aboard())} on board`),
    note(stop.skills && `Needs ${stop.skills.join(", ")}`),
  ];

  /** @param {Row} row */
  function hours({ stop, visit }) {
    const isSoft = hasSoftDeadline(stop, result.options);
    const due = isSoft || variant === "relief" ? stop.deadline : null;
    const { arrival = 0, start = 0, late = 0 } = visit ?? {};
    const waits = when(start) !== when(arrival);
    return [
      visit ? h("b", {}, timed ? when(arrival) : distance(arrival)) : number(null),
      note(waits && `Waits ${time(start - arrival)}, until ${when(start)}`),
      note(stop.windows && `Window ${windowsText(stop.windows, time_unit)}`),
      note(due != null && `Deadline ${when(due)}`),
      note(isSoft && late && `${time(late)} late`, "mark warn"),
    ];
  }

  const reached = timed ? "Arrives after" : "Distance so far";
  return [
    {
      title: "No.",
      look: "place",
      cell: ({ stop }, place) => [!isLocked && grip(stop.id), `${place + 1}`],
    },
    { title: "Stop", naming: true, cell: ({ stop }) => stopName(stop) },
    { title: variant === "pickup" && !instance.has_pickups ? "Collect" : "Deliver", cell: goods },
    { title: withHours ? "Arrives" : reached, cell: hours },
  ];
}
