/** @import { Options } from "../../../api/types.js" */
/** @import { Context } from "../../../main.js" */
/** @import { Draft } from "./draft.js" */
/** @import { Fault, TypeRow } from "./types.js" */
import { loadNames, stated } from "../../../lib/amounts.js";
import { fill, h } from "../../../lib/dom.js";
import { remember } from "../../../lib/router.js";
import { remarks } from "../../../parts/blocks.js";
import { tick } from "../../../parts/controls.js";
import { newKey } from "./draft.js";
import { faultList } from "./fault-list.js";
import { grid } from "./grid.js";
import { forgetVehicles, keepVehicles, keptVehicles, recalled } from "./kept-vehicles.js";
import { vehicleColumns } from "./vehicle-columns.js";
import { measuresOf, typeRows } from "./vehicle-rows.js";

/**
 * One plain kind of van, or a table of kinds.
 * @param {Context} context
 * @param {Draft} draft
 * @param {{isOwnWork: boolean, file?: HTMLElement, typedCapacity: () => number | undefined}} setting
 *   Only the user's own uploads take the remembered vehicles, and replace them, unasked.
 */
export function vehiclesCard({ config }, draft, { isOwnWork, file, typedCapacity }) {
  const { read } = draft;
  const asRead = typeRows(read);
  const rows = () => draft.edits.fleet ?? asRead;
  const change = (/** @type {TypeRow[]} */ fleet) =>
    draft.change({ fleet, loads: measuresOf(read) });
  const table = grid("Vehicle types", (/** @type {TypeRow} */ { id }) => [
    [`Remove ${id}`, "✕", remove],
  ]);
  const small = (/** @type {string} */ label, /** @type {() => void} */ onclick) =>
    h("button", { class: "small", onclick }, label);
  const adder = small("", add);
  const more = small("Costs and limits", () => {
    more.ariaPressed = `${more.ariaPressed !== "true"}`;
    show();
  });
  more.ariaPressed = "false";
  const keeps = h("input", { type: "checkbox", checked: history.state?.keeps });
  keeps.addEventListener("change", () => remember({ keeps: keeps.checked }));
  const keeping = tick(keeps, "Remember these vehicles in this browser");
  const plain = h("p", { class: "muted" });
  const memory = h("div", { class: "stack tight" });
  const element = h(
    "section",
    { class: "card stack vehicles" },
    h(
      "div",
      { class: "row apart" },
      h("h2", {}, "Vehicles"),
      h("div", { class: "row" }, more, adder),
    ),
    plain,
    memory,
    table.element,
    faultList(draft, "fleet", reveal),
    keeping,
    file,
  );

  function add() {
    const before = rows();
    let number = before.length + 1;
    while (before.some(({ id }) => id === `Van ${number}`)) number += 1;
    const last = before.at(-1);
    /** @type {TypeRow} */
    const row = {
      key: newKey(),
      id: `Van ${number}`,
      count: 1,
      capacity: { ...last?.capacity },
      distance_cost: last?.distance_cost,
    };
    const fleet = last ? [...before, row] : firstRows();
    change(fleet);
    table.focus(fleet.at(-1)?.key);
  }

  /**
   * The vans that the job would have had without a table.
   * @returns {TypeRow[]}
   */
  function firstRows() {
    const own = read.capacities?.map((capacity, place) => ({
      key: newKey(),
      id: `Van ${place + 1}`,
      count: 1,
      capacity: { "": capacity },
    }));
    const usual = typedCapacity() ?? read.capacity;
    const loads = loadNames(read).map((load) => [load, stated(usual, load) ?? null]);
    return own ?? [{ key: newKey(), id: "Van", count: null, capacity: Object.fromEntries(loads) }];
  }

  /** @param {TypeRow} row */
  function remove(row) {
    change(rows().filter(({ key }) => key !== row.key));
    adder.focus();
  }

  /** @param {Fault} fault */
  function reveal({ key, field }) {
    table.focus(key, field);
  }

  /** @param {ReturnType<typeof recalled>} found */
  function taking({ rows: fleet, notes }) {
    return { fleet, loads: measuresOf(read), recalled: { notes } };
  }

  function forget() {
    forgetVehicles();
    if (draft.edits.recalled) draft.change({ fleet: undefined, recalled: undefined });
    showMemory(true);
    adder.focus();
  }

  /** @type {unknown} */
  let shownMemory = null;
  function showMemory(isStale = false) {
    const used = draft.edits.recalled;
    if (used === shownMemory && !isStale) return;
    shownMemory = used;
    const record = keptVehicles();
    if (!record) return fill(memory);
    const found = recalled(record, read, config);
    const use = () => {
      draft.change(taking(found));
      table.focus(found.rows[0]?.key);
    };
    const notes = used?.notes ?? (isOwnWork ? found.notes : []);
    const words = used
      ? "These vehicles are remembered from your last plan."
      : `Remembered, and not in use: ${record.rows
          .map(({ id }) => id)
          .slice(0, 5)
          .join(", ")}${record.rows.length > 5 ? ", …" : "."}`;
    const setAside = () => {
      draft.change({ fleet: undefined, recalled: undefined });
      remember({ declined: true });
      adder.focus();
    };
    const buttons = [
      used ? small("Not today", setAside) : small("Use them", use),
      small("Forget them", forget),
    ];
    const line = h("div", { class: "row apart" }, words, h("div", { class: "row" }, buttons));
    const tone = notes.length ? "warn" : used ? "good" : "quiet";
    fill(memory, h("div", { class: `notice stack tight ${tone}` }, line, remarks(notes)));
  }

  function show() {
    const fleet = rows();
    const isListed = fleet.length > 0;
    for (const part of [table.element, more, keeping]) part.hidden = !isListed;
    plain.hidden = isListed;
    plain.textContent =
      read.capacities && !draft.edits.fleet
        ? "The file gives each van a capacity."
        : "All vans are alike. List them if they differ, or have shifts, skills or costs.";
    adder.textContent = isListed ? "Add a vehicle" : "List the vehicles";
    // A file that brings its vehicles will bring them tomorrow too.
    const isTyped = draft.edits.fleet && !read.fleet;
    keeps.checked = history.state?.keeps ?? (isOwnWork && Boolean(isTyped || file?.dataset.given));
    const showsAll = more.ariaPressed === "true";
    const columns = vehicleColumns(draft, config, { rows: fleet, change, showsAll });
    table.show(columns, fleet, draft.faults);
    showMemory();
  }

  const { fleet, loads, recalled: wasRecalled } = draft.edits;
  if (fleet?.length && `${loads}` !== `${measuresOf(read)}`) {
    // The columns were chosen anew, and the capacities measured something else.
    const blank = fleet.map((row) => ({ ...row, capacity: {} }));
    const changes = wasRecalled ? { fleet: undefined, recalled: undefined } : { fleet: blank };
    draft.startWith({ ...changes, loads: measuresOf(read) });
  }
  const record = isOwnWork && !draft.edits.fleet && !history.state?.declined && keptVehicles();
  const found = record && recalled(record, read, config);
  if (found && !found.notes.length) draft.startWith(taking(found));
  draft.watch(show);
  show();

  return {
    element,
    reveal,
    /** @returns {Options} */
    suggested: () => (draft.edits.recalled ? { speed_kmh: keptVehicles()?.speed_kmh } : {}),
    /** @param {Options} options Of the job that has started. */
    keep({ speed_kmh, capacity }) {
      if (!keeps.checked || !rows().length) return;
      // A type with no capacity of its own has today's, which tomorrow will not know.
      const usual = Object.fromEntries(
        loadNames(read).map((load) => [load, stated(capacity ?? read.capacity, load) ?? null]),
      );
      const whole = rows().map((row) =>
        Object.values(row.capacity).some((each) => each != null)
          ? row
          : { ...row, capacity: usual },
      );
      keepVehicles(draft, whole, speed_kmh ?? read.speed_kmh);
    },
  };
}
