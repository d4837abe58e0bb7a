/** @import { Child } from "../lib/dom.js" */
import { h } from "../lib/dom.js";

/**
 * A column's `look` is its class: "numeric" aligns it right, and "roomy" hides it on a phone.
 * The row's heading is its first column, unless another is `naming`.
 * @template Row
 * @typedef {object} Column
 * @property {Child} title
 * @property {(row: Row, index: number) => Child | Child[]} cell
 * @property {string} [look]
 * @property {boolean} [naming]
 */

/**
 * @template Row
 * @param {(Column<Row> | false)[]} columns
 * @param {Row[]} rows
 */
export function table(columns, rows) {
  const shown = columns.filter((column) => column !== false);
  const headings = shown.map(({ title, look }) => h("th", { scope: "col", class: look }, title));
  const body = rows.map((row, index) => tableRow(shown, row, index));
  return h("table", {}, h("thead", {}, h("tr", {}, headings)), h("tbody", {}, body));
}

/**
 * @template Row
 * @param {Column<Row>[]} columns
 * @param {Row} row
 * @param {number} index
 */
export function tableRow(columns, row, index) {
  const heading = columns.find(({ naming }) => naming) ?? columns[0];
  const cells = columns.map((column) =>
    column === heading
      ? h("th", { scope: "row", class: column.look }, column.cell(row, index))
      : h("td", { class: column.look }, column.cell(row, index)),
  );
  return h("tr", {}, cells);
}

/**
 * A box that scrolls, by keyboard too.
 * @param {string} label
 * @param {Child} [content]
 */
export function scrolling(label, content) {
  return h("div", { class: "scroll", role: "group", "aria-label": label, tabindex: 0 }, content);
}
