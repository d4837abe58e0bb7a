/** The parts of the list of routes that answer to the pointer. */

/** @import { Fault } from "../../api/edits.js" */
/** @import { Marking } from "../../lib/marking.js" */
/** @import { Board } from "./edit/board.js" */
import { h } from "../../lib/dom.js";
import { routeKey } from "../../parts/blocks.js";
import { select } from "../../parts/controls.js";
import { dropZone } from "./edit/dragging.js";
import { faultList } from "./edit/faults.js";
import { unusedName } from "./edit/move-dialog.js";

/** With more routes than this, a stop is dragged to a route's own row. */
const MOST_TRAYS = 12;

/**
 * A route's row, and after it one for the rules that it breaks.
 * @param {HTMLTableRowElement} row
 * @param {number} index
 * @param {Fault[]} faults
 * @param {Marking} marking
 * @returns {[HTMLTableRowElement, ...HTMLTableRowElement[]]}
 */
export function routeRows(row, index, faults, marking) {
  row.dataset.route = `${index + 1}`;
  row.addEventListener("click", () => marking.toggle(index));
  for (const name of ["mousemove", "focusin"])
    row.addEventListener(name, () => marking.hover(index));
  for (const name of ["mouseleave", "focusout"])
    row.addEventListener(name, () => marking.hover(null));
  dropZone(row, { kind: "route", route: index });
  if (!faults.length) return [row];
  row.classList.add("bad");
  const cell = h("td", { colspan: row.cells.length }, faultList(faults, 2));
  const broken = h("tr", { class: "broken bad" }, cell);
  return [row, dropZone(broken, () => ({ to: { kind: "route", route: index }, element: row }))];
}

/**
 * Where a dragged stop can go, within reach however long the open route is.
 * @param {Board} board
 */
export function trayList(board) {
  const unused = board.unused.map(({ vehicle_type }) =>
    dropZone(h("div", {}, unusedName(vehicle_type)), { kind: "unused", vehicle_type }),
  );
  const routes = [...board.tours.keys()].filter((route) => !board.isLocked(route));
  const near = routes.length > MOST_TRAYS ? [] : routes;
  const others = near.map((route) =>
    dropZone(h("div", {}, routeKey(route)), { kind: "route", route }),
  );
  return [...others, ...unused, dropZone(h("div", {}, "Leave out"), { kind: "out" })];
}

/**
 * @param {Board} board
 * @param {number} index
 */
export function vehicleChoice(board, index) {
  const { fleet = [] } = board.instance;
  if (board.isLocked(index)) return h("p", { class: "hint" }, "Locked. Release it to change it.");
  if (fleet.length < 2) return undefined;
  const choice = select(
    fleet.map(({ id }) => [id, id]),
    board.tours[index]?.vehicle_type ?? undefined,
  );
  choice.dataset.focus = `vehicle ${index}`;
  choice.ariaLabel = `Vehicle of route ${index + 1}`;
  choice.addEventListener("change", () => board.setVehicle(index, choice.value));
  return h("label", { class: "row hint vehicle no-print" }, "Vehicle", choice);
}
