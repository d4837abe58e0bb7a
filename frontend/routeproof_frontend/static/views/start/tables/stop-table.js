/** @import { Draft } from "./draft.js" */
/** @import { StopRow } from "./types.js" */
import { h } from "../../../lib/dom.js";
import { number } from "../../../lib/format.js";
import { grid } from "./grid.js";
import { stopColumns } from "./stop-columns.js";

const PAGE_ROWS = 25;

/**
 * The stops as boxes to type in, a page at a time.
 * @param {Draft} draft
 * @param {{place?: (row: StopRow) => void, find?: (row: StopRow) => void, point: (row: StopRow) => void}} map
 */
export function stopTable(draft, { place, find, point }) {
  let page = 0;
  /** @type {StopRow[]} */
  let shown = [];
  /** @type {Set<string> | undefined} Found as the search is typed, so that no row leaves mid-edit. */
  let found;
  const table = grid("Table of stops", (/** @type {StopRow} */ { id }) => [
    ...(find ? [action(`Find the address of ${id}`, "Find", find)] : []),
    ...(place ? [action(`Move ${id} on the map`, "Move", place)] : []),
    action(`Remove ${id}`, "✕", remove),
  ]);
  const search = h("input", { type: "search", "aria-label": "Find a stop", placeholder: "Search" });
  const range = h("span", { class: "hint" });
  const turns = [-1, 1].map((step) => {
    const onclick = () => {
      page += step;
      show();
      table.element.scrollTop = 0;
    };
    return h("button", { class: "small", onclick }, step < 0 ? "Previous" : "Next");
  });
  const pager = h("div", { class: "row" }, range, turns);
  const ways = `its position, ${find ? "Find, " : ""}Move, or a drag on the map`;
  const hint = `Routes go by position, so a new address alone moves no stop: use ${ways}.`;
  const element = h(
    "div",
    { class: "stack tight stop-table", hidden: true },
    h("div", { class: "row apart" }, search, pager),
    table.element,
    place && h("p", { class: "hint" }, hint),
  );

  /** @param {StopRow} row */
  function remove(row) {
    const at = shown.findIndex(({ key }) => key === row.key);
    draft.changeStop(row, { remove: true });
    table.focus((shown[at] ?? shown.at(-1))?.key);
  }

  /** @param {string} [wanted] The key of a row to turn to. */
  function show(wanted) {
    if (element.hidden) return;
    const rows = draft.stopRows().filter(({ key }) => found?.has(key) ?? true);
    if (wanted) page = Math.floor(rows.findIndex(({ key }) => key === wanted) / PAGE_ROWS);
    page = Math.max(0, Math.min(page, Math.ceil(rows.length / PAGE_ROWS) - 1));
    const first = page * PAGE_ROWS;
    shown = rows.slice(first, first + PAGE_ROWS);
    range.textContent = rows.length
      ? `Rows ${number(first + 1)} to ${number(first + shown.length)} of ${number(rows.length)}`
      : "No stop matches.";
    for (const turn of turns) turn.hidden = rows.length <= PAGE_ROWS;
    table.show(stopColumns(draft), shown, draft.faults);
  }

  search.addEventListener("input", () => {
    const words = search.value.trim().toLowerCase();
    const matches = (/** @type {StopRow} */ { id, read, edit }) =>
      [id, ...Object.values({ ...read?.details, ...edit?.details })].some((text) =>
        text.toLowerCase().includes(words),
      );
    found = words ? new Set(draft.stopRows().flatMap((r) => (matches(r) ? r.key : []))) : undefined;
    page = 0;
    show();
  });
  table.element.addEventListener("focusin", ({ target }) => {
    const tr = target instanceof Element ? target.closest("tr") : null;
    const row = tr && shown[tr.sectionRowIndex];
    if (row) point(row);
  });
  draft.watch(show);

  return {
    element,
    /** @param {boolean} isOpen */
    open(isOpen) {
      element.hidden = !isOpen;
      show();
    },
    /**
     * @param {string} key
     * @param {string} [column]
     */
    reveal(key, column) {
      [search.value, found] = ["", undefined];
      show(key);
      table.focus(key, column);
    },
  };
}

/**
 * @param {string} label
 * @param {string} sign
 * @param {(row: StopRow) => void} run
 * @returns {[string, string, (row: StopRow) => void]}
 */
const action = (label, sign, run) => [label, sign, run];
