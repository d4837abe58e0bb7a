/** @import { Column, Fault } from "./types.js" */
import { fill, h, newId } from "../../../lib/dom.js";
import { select } from "../../../parts/controls.js";
import { scrolling } from "../../../parts/table.js";
import { plainWords } from "../../../words/messages.js";

/** @typedef {HTMLInputElement | HTMLSelectElement} Input */

/** The server opens with the row's name in quotes, which says nothing beside its cell. */
const SUBJECT = /^('(?:[^'\\]|\\.)*'|"[^"]*"|A row with no name): /;

/**
 * A table of boxes. Its rows are kept from one `show` to the next, and so is the focus.
 * @template {{key: string, id: string}} Row
 * @param {string} label
 * @param {(row: Row) => [label: string, sign: string, run: (row: Row) => void][]} actionsOf
 */
export function grid(label, actionsOf) {
  const [head, body] = [h("tr"), h("tbody")];
  const element = scrolling(label, h("table", { class: "grid" }, h("thead", {}, head), body));
  /** @type {Map<string, ReturnType<typeof line>>} */
  let lines = new Map();
  /** @type {Column<Row>[]} */
  let columns = [];
  let shape = "";

  /** @param {Row} row */
  function line(row) {
    const cells = columns.map((column, place) => {
      const input = column.choices
        ? select(column.choices)
        : h("input", { autocomplete: "off", spellcheck: "false", placeholder: column.blank });
      if (column.numeric) input.inputMode = "decimal";
      input.addEventListener("input", () => input.classList.add("typing"));
      input.addEventListener("blur", () => input.classList.remove("typing"));
      input.addEventListener("change", () => {
        input.classList.remove("typing");
        columns[place]?.set(made.row, input.value.trim());
      });
      const note = h("p", { class: "fault", id: newId() });
      const style = `--width: ${column.width}ch`;
      return { input, note, cell: h("td", { "data-title": column.title, style }, input, note) };
    });
    const buttons = actionsOf(row).map(([, sign, run]) =>
      h("button", { class: "small", onclick: () => run(made.row) }, sign),
    );
    const tr = h("tr", {}, ...cells.map(({ cell }) => cell), h("td", { class: "tools" }, buttons));
    const made = { row, cells, buttons, tr };
    return made;
  }

  /**
   * @param {ReturnType<typeof line>} made
   * @param {Fault[]} faults
   */
  function update({ row, cells, buttons }, faults) {
    const called = row.id || "the row with no name";
    const placeOf = (/** @type {Fault} */ { field }) =>
      Math.max(
        0,
        columns.findIndex(({ name }) => name === field || name.startsWith(`${field}.`)),
      );
    cells.forEach(({ input, note, cell }, place) => {
      const column = /** @type {Column<Row>} */ (columns[place]);
      const text = column.text(row);
      const messages = faults.filter((fault) => placeOf(fault) === place).map(besideCell);
      input.hidden = text === undefined;
      cell.classList.toggle("none", text === undefined);
      if (!input.classList.contains("typing") && input.value !== text) input.value = text ?? "";
      input.ariaLabel = `${column.title} of ${called}`;
      input.ariaInvalid = messages.length ? "true" : null;
      input.classList.toggle("changed", column.changed?.(row) ?? false);
      note.textContent = messages.join(" ");
      if (messages.length) input.setAttribute("aria-describedby", note.id);
      else input.removeAttribute("aria-describedby");
    });
    actionsOf(row).forEach(([words], place) => {
      for (const name of ["aria-label", "title"]) buttons[place]?.setAttribute(name, words);
    });
  }

  /**
   * @param {string | undefined} key
   * @param {string} [name] Of the column. The first, if there is none such.
   */
  function focus(key, name) {
    const place = columns.findIndex((each) => each.name === name);
    const cells = lines.get(key ?? "")?.cells;
    const input = cells?.[place]?.input.hidden === false ? cells[place].input : cells?.[0]?.input;
    (input ?? element).focus();
  }

  function focused() {
    for (const [key, { cells }] of lines) {
      const place = cells.findIndex(({ input }) => input === document.activeElement);
      if (place >= 0) return { key, name: columns[place]?.name, input: cells[place]?.input };
    }
    return undefined;
  }

  body.addEventListener("keydown", (event) => {
    const step = { ArrowUp: -1, ArrowDown: 1, Enter: 1 }[event.key];
    const at = focused();
    if (!step || !at || event.isComposing || !(event.target instanceof HTMLInputElement)) return;
    const keys = [...lines.keys()];
    const next = keys[keys.indexOf(at.key) + step];
    if (!next) return;
    event.preventDefault();
    focus(next, at.name);
  });

  return {
    element,
    focus,
    /**
     * @param {Column<Row>[]} wanted
     * @param {Row[]} rows
     * @param {Fault[]} faults
     */
    show(wanted, rows, faults) {
      const at = focused();
      const newShape = JSON.stringify(wanted.map((c) => [c.name, c.title, c.choices, c.blank]));
      // Building the rows again would lose a cell that is half typed.
      if (newShape !== shape && at?.input?.classList.contains("typing")) return;
      const old = newShape === shape ? lines : new Map();
      [columns, shape] = [wanted, newShape];
      lines = new Map(rows.map((row) => [row.key, old.get(row.key) ?? line(row)]));
      if (!old.size) {
        const titles = columns.map(({ title }) => h("th", { scope: "col" }, title));
        fill(head, titles, h("th", { scope: "col" }, h("span", { class: "unseen" }, "Actions")));
      }
      const trs = new Set([...lines.values()].map(({ tr }) => tr));
      for (const tr of [...body.rows]) if (!trs.has(tr)) tr.remove();
      rows.forEach((row, place) => {
        const made = /** @type {ReturnType<typeof line>} */ (lines.get(row.key));
        made.row = row;
        update(
          made,
          faults.filter(({ key }) => key === row.key),
        );
        if (body.rows[place] !== made.tr) body.insertBefore(made.tr, body.rows[place] ?? null);
      });
      if (at && !at.input?.isConnected) focus(at.key, at.name);
    },
  };
}

/** @param {Fault} fault */
function besideCell({ message }) {
  const cause = plainWords(message.replace(SUBJECT, "").replace(/^\S+ (?=must )/, ""));
  return cause.charAt(0).toUpperCase() + cause.slice(1);
}
