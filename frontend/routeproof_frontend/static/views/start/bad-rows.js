/** @import { Problem } from "../../api/types.js" */
/** @import { Reread } from "./reading.js" */
/** @import { Upload } from "./upload.js" */
import { h } from "../../lib/dom.js";
import { field, tick } from "../../parts/controls.js";

/**
 * The rows that were refused, to retype or leave out. The server reads them as part of the file.
 * @param {Upload} upload
 * @param {Problem} problem
 * @param {Reread} reread
 */
export function badRows(upload, { rows, table, errors = [] }, reread) {
  if (!rows?.length || !table) return undefined;
  const editors = rows.map(({ line, cells }) => {
    const typed = upload.rows?.[line] ?? {};
    const fields = errors.filter((error) => error.line === line).map((error) => error.field ?? "");
    const blamed = fields.flatMap((name) => table.columns[name.replace(/^.*\]\./, "")] ?? []);
    const width = Math.max(cells.length, table.header.length);
    const inputs = Array.from({ length: width }, (_, place) =>
      h("input", {
        value: typed[place] ?? cells[place],
        autocomplete: "off",
        "aria-invalid": blamed.includes(table.header[place] ?? "") && "true",
      }),
    );
    const skip = h("input", { type: "checkbox" });
    const boxes = inputs.map((input, place) => field(table.header[place] ?? "No column", input));
    const element = h(
      "fieldset",
      { class: "stack tight bad-row" },
      h("legend", {}, `Row ${line}`),
      h("div", { class: "cells" }, boxes),
      tick(skip, `Leave row ${line} out`),
    );
    // A box drops the line breaks of its text, so only what was retyped is sent.
    const before = inputs.map(({ value }) => value);
    const read = () => {
      const texts = inputs.flatMap(({ value }, at) => (value === before[at] ? [] : [[at, value]]));
      return [line, skip.checked ? null : { ...typed, ...Object.fromEntries(texts) }];
    };
    return { element, read };
  });
  const onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    reread({ rows: { ...upload.rows, ...Object.fromEntries(editors.map(({ read }) => read())) } });
  };
  return h(
    "form",
    { class: "stack", "aria-label": "Rows to mend", onsubmit },
    editors.map(({ element }) => element),
    h(
      "div",
      { class: "row" },
      h("button", { class: "primary", name: "mended" }, "Read again"),
      h("span", { class: "hint" }, "Your file itself is not changed."),
    ),
  );
}
