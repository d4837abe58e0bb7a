/** @import { Instance, Stop } from "../../../api/types.js" */
/** @import { Context } from "../../../main.js" */
/** @import { Draft } from "./draft.js" */
/** @import { Fault, StopRow } from "./types.js" */

import { routeMap } from "../../../charts/routes.js";
import { fill, h } from "../../../lib/dom.js";
import { depotsOf } from "../../../lib/fleet.js";
import { count } from "../../../lib/format.js";
import { remember } from "../../../lib/router.js";
import { remarks } from "../../../parts/blocks.js";
import { worthSaying } from "../../../words/scope.js";
import { findAddress } from "../address-lookup.js";
import { doubtedUnit } from "../service-unit.js";
import { plainPosition, positionText } from "./cells.js";
import { newKey } from "./draft.js";
import { faultList } from "./fault-list.js";
import { detailHeadings, detailOf } from "./stop-columns.js";
import { stopTable } from "./stop-table.js";

const MOST_DOUBTS_NAMED = 12;

/**
 * The stops on a map and in a table, either of which mends them.
 * @param {Context} context
 * @param {Draft} draft
 * @param {HTMLElement} [remedy] Offered while the roads refuse the stops.
 */
export function stopsCard(context, draft, remedy) {
  const hasMap = Boolean(draft.read.coordinates);
  const map = routeMap(draft.read, context);
  const table = stopTable(draft, {
    place: hasMap ? move : undefined,
    find: context.config.geocoder && draft.read.coordinates === "degrees" ? find : undefined,
    point: ({ id }) => map.focus(id),
  });
  const small = (/** @type {string} */ label, /** @type {() => void} */ onclick) =>
    h("button", { class: "small", onclick }, label);
  const toggle = small("", () => {
    open(Boolean(table.element.hidden));
    if (!table.element.hidden) element.scrollIntoView();
  });
  const addDepot = small("Add a depot", () => add(true));
  const moveDepot = small("Move the depot", () => {
    const [depot] = draft.stopRows();
    if (depot) move(depot);
  });
  const way = h("div", { class: "row" });
  const notes = h("div", { class: "stack tight" });
  const element = h(
    "section",
    { class: "card stack stops" },
    h(
      "div",
      { class: "row apart" },
      h("h2", {}, "Stops"),
      h(
        "div",
        { class: "row" },
        hasMap && [moveDepot, addDepot, small("Add a stop", () => add(false))],
        toggle,
      ),
    ),
    map.element,
    table.element,
    faultList(draft, "stops", reveal),
    way,
    notes,
  );

  /** @param {boolean} isOpen */
  function open(isOpen) {
    table.open(isOpen);
    toggle.textContent = isOpen ? "Close the table" : "Edit the stops";
    toggle.ariaExpanded = `${isOpen}`;
    addDepot.hidden = !isOpen;
    // A stray drag must not move a stop of someone who is only looking.
    map.on.drag = isOpen ? dragged : undefined;
    remember({ editing: isOpen });
  }

  /** @param {Pick<Fault, "key" | "field">} cell */
  function reveal({ key, field }) {
    open(true);
    table.reveal(key ?? "", field);
  }

  /** @param {string} prompt */
  async function pick(prompt) {
    const asker = document.activeElement;
    map.element.scrollIntoView({ block: "nearest" });
    const position = await map.pick(prompt);
    if (asker instanceof HTMLElement) asker.focus({ preventScroll: true });
    return position && positionText(position);
  }

  /** @param {StopRow} row */
  async function move(row) {
    const position = await pick(`Click where ${row.id} is`);
    if (position) draft.changeStop(row, { position });
  }

  /** @param {StopRow} row */
  async function find(row) {
    const headings = detailHeadings(draft).address;
    const typed = headings.flatMap((heading) => detailOf(row, heading) || []).join(", ");
    const { lat = 0, lon = 0 } = draft.instance.depot;
    const found = await findAddress(context, typed, { lat, lon });
    if (!found) return;
    const retyped = headings.map((heading, place) => [heading, place ? "" : found.address]);
    const details = {
      ...row.edit?.details,
      ...Object.fromEntries(found.address === typed ? [] : retyped),
    };
    draft.changeStop(row, { position: positionText(found), details });
  }

  /** @type {(id: string, position: Partial<Stop>) => void} */
  function dragged(id, position) {
    const row = rowCalled(id);
    if (row) draft.changeStop(row, { position: positionText(position) });
  }

  /** @param {boolean} depot */
  async function add(depot) {
    const noun = depot ? "depot" : "stop";
    const position = await pick(`Click where the new ${noun} is`);
    if (!position) return;
    let number = 1;
    while (rowCalled(`New ${noun} ${number}`)) number += 1;
    const edit = { key: newKey(), id: `New ${noun} ${number}`, depot, position };
    draft.change({ stops: [...draft.edits.stops, edit] });
    reveal({ key: edit.key, field: "id" });
  }

  const rowCalled = (/** @type {string} */ id) => draft.stopRows().find((row) => row.id === id);
  map.on.choose = (id) => {
    const row = id === null ? undefined : rowCalled(id);
    if (row && !table.element.hidden) table.reveal(row.key);
  };

  let drawn = "[]";
  /** @type {unknown[]} */
  let noted = [];
  function show() {
    const rows = draft.stopRows();
    moveDepot.hidden = rows.filter(({ isDepot }) => isDepot).length !== 1;
    const places = draft.edits.stops.map((edit) => [edit.key, edit.id, edit.position, edit.remove]);
    const wanted = JSON.stringify(places.length ? [places, draft.isChecked] : []);
    if (wanted !== drawn) map.setInstance(sketch(draft, rows));
    drawn = wanted;
    if (noted[0] === draft.instance && noted[1] === draft.faults) return;
    noted = [draft.instance, draft.faults];
    fill(way, draft.faults.some(({ key }) => !key) && remedy);
    const doubtful = doubts(draft, rows);
    map.flag(doubtful.map(({ id }) => id));
    const said = worthSaying(draft.instance).filter((text) => text !== doubtedUnit(draft.instance));
    fill(notes, doubtLine(doubtful, reveal), remarks(said));
  }

  draft.watch(show);
  open(Boolean(history.state?.editing));
  return {
    element,
    reveal,
    /** Once the element is in the page. */
    draw() {
      map.show();
      show();
    },
  };
}

/**
 * The rows that are far from the others, far from a road, or off the map.
 * @param {Draft} draft
 * @param {StopRow[]} rows
 */
function doubts({ instance: { roads, far_from_others = [] } }, rows) {
  const far = roads?.far_stops.map(({ id }) => id) ?? [];
  const ids = new Set([...far, ...(roads?.unreachable ?? []), ...far_from_others]);
  return rows.filter(({ id }) => ids.has(id));
}

/**
 * @param {StopRow[]} rows
 * @param {(cell: {key: string, field: string}) => void} reveal
 */
function doubtLine(rows, reveal) {
  const buttons = rows.slice(0, MOST_DOUBTS_NAMED).map(({ key, id }) => {
    const onclick = () => reveal({ key, field: "position" });
    return h("button", { class: "small", onclick }, id);
  });
  const words = `Check the position of ${count(rows.length, "place")}, ringed on the map:`;
  return rows.length > 0 && h("p", { class: "notice warn row" }, words, buttons);
}

/**
 * The stops for the map, which does not wait for the server.
 * @param {Draft} draft
 * @param {StopRow[]} rows
 * @returns {Instance}
 */
function sketch({ instance }, rows) {
  const accepted = new Map([...depotsOf(instance), ...instance.customers].map((s) => [s.id, s]));
  /** @type {(row: StopRow) => Stop} */
  const stop = ({ id, read, edit }) => ({
    ...(edit ? (accepted.get(id) ?? read) : read),
    ...plainPosition(edit?.position ?? (read && positionText(read)), instance),
    id,
  });
  const depots = rows.filter(({ isDepot }) => isDepot).map(stop);
  const customers = rows.filter(({ isDepot }) => !isDepot).map(stop);
  const depot = depots[0] ?? instance.depot;
  return { ...instance, depot, depots, customers, size: customers.length };
}
