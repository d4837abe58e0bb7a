/** @import { Marking } from "../../lib/marking.js" */
/** @import { Board, Shown } from "./edit/board.js" */
import { fill, h, refill } from "../../lib/dom.js";
import { count, number } from "../../lib/format.js";
import { scrolling, table } from "../../parts/table.js";
import { dropZone } from "./edit/dragging.js";
import { faultList } from "./edit/faults.js";
import { KEYS_HINT } from "./edit/keys.js";
import { lockBar } from "./edit/lock-bar.js";
import { leftOutPanel } from "./left-out.js";
import { routeColumns } from "./route-columns.js";
import { routeRows, trayList, vehicleChoice } from "./route-parts.js";
import { grip, stopList } from "./stop-list.js";

/**
 * A row for each route, then the stops left out. Choosing a route lists its stops and marks it on
 * the map.
 * @param {Board} board
 * @param {Marking} marking
 */
export function routeTable(board, marking) {
  const { instance } = board;
  const [general, head, body] = [h("div"), h("thead"), h("tbody")];
  const list = h("table", {}, head, body);
  const leftOut = leftOutPanel(instance, grip);
  const box = scrolling("Routes");
  box.append(general, list, dropZone(leftOut.element, { kind: "out" }));
  const title = h("h2");
  const toLeftOut = () => box.scrollTo({ top: leftOut.element.offsetTop });
  const missed = h("button", { class: "small mark warn", onclick: toLeftOut });
  const hint = h("p", { class: "hint no-print" });
  const undo = h("button", { class: "small", onclick: () => board.undo() }, "Undo");
  const redo = h("button", { class: "small", onclick: () => board.redo() }, "Redo");
  const steps = h("div", { class: "row no-print" }, undo, redo);
  const trays = h("div", { class: "trays", "aria-hidden": "true" });
  const locks = lockBar(board);
  const element = h(
    "section",
    { class: "card routes" },
    h("div", { class: "row apart" }, h("div", { class: "row" }, title, missed, hint), steps),
    box,
    locks.element,
    trays,
    h("p", { id: "move-keys", hidden: true }, KEYS_HINT),
  );
  const details = h("tr", { class: "visits" });
  /** @type {HTMLTableRowElement[]} */
  let rows = [];
  /** @type {{parts: ReturnType<typeof routeRows>, source: string}[]} */
  let groups = [];
  /** @type {Shown | undefined} */
  let shown;
  /** @type {HTMLTableRowElement | undefined} */
  let opened;
  let revealed = "";
  const markingState = () => `${marking.chosen ?? marking.hovered} ${marking.chosen}`;

  function mark() {
    rows.forEach((row, index) => {
      row.classList.toggle("marked", index === marking.current);
    });
    const index = marking.chosen ?? -1;
    const row = rows[index];
    hint.textContent = row ? "Drag a stop by its grip, or press it." : "Choose one to edit it.";
    if (row === opened) return;
    close();
    opened = row;
    if (!row || !shown) return;
    const stops = stopList(instance, shown, index, board.isLocked(index));
    const content = [vehicleChoice(board, index), scrolling("Stops of the route", stops)];
    fill(details, h("td", { colspan: row.cells.length }, content));
    row.querySelector("button")?.setAttribute("aria-expanded", "true");
    (row.nextElementSibling?.matches(".broken") ? row.nextElementSibling : row).after(details);
  }

  /**
   * Brings a row into view, without moving the page.
   * @param {Element | null | undefined} row
   */
  function reveal(row) {
    if (!row) return;
    const [own, view] = [row.getBoundingClientRect(), box.getBoundingClientRect()];
    const top = view.top + (box.querySelector("thead")?.offsetHeight ?? 0);
    if (own.top < top) box.scrollTop -= top - own.top;
    else if (own.bottom > view.bottom) box.scrollTop += own.bottom - view.bottom;
  }

  /**
   * Brings a stop's row into view, and gives its grip.
   * @param {string} id
   * @param {boolean} [withRoute] Also its route's row, if both fit.
   */
  function showStop(id, withRoute = false) {
    const row = box.querySelector(`[data-stop="${CSS.escape(id)}"]`);
    box.querySelector(".pointed")?.classList.remove("pointed");
    row?.classList.add("pointed");
    revealed = markingState();
    if (withRoute) reveal(opened);
    reveal(row);
    return row?.querySelector("button");
  }

  /**
   * Rows that read the same stay in the page, which spares an edit most of its layout.
   * @param {Shown} plan
   */
  function drawRows(plan) {
    const built = table(routeColumns(board, plan), plan.tours);
    if (!built.tHead?.isEqualNode(head)) fill(head, ...(built.tHead?.rows ?? []));
    const fresh = [...(built.tBodies[0]?.rows ?? [])].map((row, index) => {
      const faults = plan.faults.filter((fault) => fault.route === index);
      const parts = routeRows(row, index, faults, marking);
      return { parts, source: parts.map((part) => part.outerHTML).join() };
    });
    const old = groups;
    close();
    groups = fresh.map((group, index) => {
      const before = old[index];
      if (before?.source === group.source) return before;
      body.insertBefore(group.parts[0], before?.parts[0] ?? null).after(...group.parts.slice(1));
      for (const part of before?.parts ?? []) part.remove();
      return group;
    });
    for (const part of old.slice(fresh.length).flatMap(({ parts }) => parts)) part.remove();
    rows = groups.map(({ parts }) => parts[0]);
    list.hidden = !rows.length;
  }

  function close() {
    opened?.querySelector("button")?.setAttribute("aria-expanded", "false");
    opened = undefined;
    details.remove();
  }

  /** @param {Shown | undefined} plan */
  function show(plan) {
    const focused = box.contains(document.activeElement) && document.activeElement;
    shown = plan;
    element.hidden = !plan;
    if (!plan) return;
    const unplaced = plan.faults.filter(({ route, stop }) => route === null && stop === null);
    refill(title, count(plan.tours.length, "route"));
    refill(missed, `${number(plan.leftOut.length)} left out`);
    missed.hidden = !plan.leftOut.length;
    hint.hidden = !plan.tours.length;
    steps.hidden = !board.canUndo && !board.canRedo;
    undo.ariaDisabled = `${!board.canUndo}`;
    redo.ariaDisabled = `${!board.canRedo}`;
    refill(general, unplaced.length > 0 && h("div", { class: "notice bad" }, faultList(unplaced)));
    drawRows(plan);
    leftOut.show({ ...plan.result, unserved: plan.leftOut }, plan.faults);
    fill(trays, trayList(board));
    locks.update();
    mark();
    const key = focused && !focused.isConnected && focused.getAttribute("data-focus");
    const again = key && (box.querySelector(`[data-focus="${CSS.escape(key)}"]`) ?? box);
    if (again instanceof HTMLElement) again.focus({ preventScroll: true });
  }

  marking.watch(mark);
  marking.watch(() => {
    // An open route stays in view, whatever the pointer passes over.
    const wanted = marking.chosen ?? marking.hovered;
    const row = rows[wanted ?? -1];
    if (markingState() === revealed) return;
    revealed = markingState();
    if (row === opened) reveal(row && details);
    if (row === opened || !box.matches(":hover")) reveal(row);
  });
  return { element, show, showStop };
}
