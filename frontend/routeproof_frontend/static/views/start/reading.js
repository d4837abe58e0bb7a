/** @import { Table } from "../../api/types.js" */
/** @import { Upload } from "./upload.js" */
import { h } from "../../lib/dom.js";
import { field, select } from "../../parts/controls.js";
import { columnPicker } from "./columns.js";

/** @typedef {(changes: Upload) => void} Reread */

const TIME_UNITS = { s: "Seconds", min: "Minutes", h: "Hours" };
const DISTANCE_UNITS = { m: "Metres", km: "Kilometres", mi: "Miles" };
const QUESTIONS = [
  "sheet",
  "decimal",
  "encoding",
  "time_unit",
  "distance_unit",
  "distances",
  "durations",
];

/**
 * How a file was understood, with the means to say otherwise.
 * @param {Upload} upload
 * @param {{table?: Table | null, asked?: string | null, wasOpen: boolean}} state `asked` is the
 *   field that the server's refusal names.
 * @param {Reread} reread
 */
export function readingCard(upload, { table, asked, wasOpen }, reread) {
  const asking = QUESTIONS.includes(asked ?? "");
  const more = h(
    "details",
    { open: wasOpen || asking },
    h("summary", {}, "Road distances and reading settings"),
    h("div", { class: "fields" }, settings(upload, table, reread)),
  );
  if (asking) more.querySelector(`[name="${asked}"]`)?.setAttribute("aria-invalid", "true");
  return h(
    "section",
    { class: "card stack reading" },
    table && columnPicker(upload, table, reread),
    more,
  );
}

/**
 * @param {Upload} upload
 * @param {Table | null | undefined} table
 * @param {Reread} reread
 */
function settings(upload, table, reread) {
  /** @type {(name: "sheet" | "depot" | "decimal" | "encoding" | "hidden_rows" | "time_unit" | "distance_unit", control: HTMLInputElement | HTMLSelectElement) => HTMLElement} */
  const bound = (name, control) => {
    control.name = name;
    control.value = upload[name] ?? control.value;
    // Headings chosen on one sheet mean nothing on another.
    const forget =
      name === "sheet" ? { columns: undefined, ignore: undefined, rows: undefined } : {};
    control.addEventListener("change", () => reread({ ...forget, [name]: control.value }));
    return control;
  };
  const sheets = (table?.sheets ?? []).map(
    (name) => /** @type {[string, string]} */ ([name, name]),
  );
  const sheet = sheets.length
    ? select([["", "Find it"], ...sheets], table?.sheet ?? "")
    : h("input");
  const decimal = select([
    ["", "Find it"],
    [".", "Point: 1,234.5"],
    [",", "Comma: 1.234,5"],
  ]);
  const hiddenRows = select([
    ["", "Leave out if filtered"],
    ["skip", "Leave out"],
    ["keep", "Plan them too"],
  ]);
  const unit = (/** @type {Record<string, string>} */ units) =>
    select([["", "As the file says"], ...Object.entries(units)]);
  /** @type {(label: string, changes: Upload) => HTMLElement} */
  const undoer = (label, changes) => h("button", { onclick: () => reread(changes) }, label);
  const workbook = /\.(xls.?|ods)$/i.test(upload.file?.name ?? "");
  return [
    fileField(upload, "distances", "Road distances", reread),
    fileField(upload, "durations", "Travel times", reread),
    field("Unit of times", bound("time_unit", unit(TIME_UNITS))),
    field("Unit of lengths", bound("distance_unit", unit(DISTANCE_UNITS))),
    field("Depot's name or position", bound("depot", h("input", { placeholder: "Find it" })), {
      hint: "A position is written like 52.52, 13.4.",
    }),
    field("Decimal mark", bound("decimal", decimal)),
    workbook
      ? field("Sheet with the stops", bound("sheet", sheet))
      : field("Text encoding", bound("encoding", h("input", { placeholder: "Find it" }))),
    workbook && field("Hidden rows", bound("hidden_rows", hiddenRows)),
    upload.straight_lines && undoer("Use the roads again", { straight_lines: undefined }),
    upload.rows && undoer("Read every row as the file has it", { rows: undefined }),
  ];
}

/**
 * @param {Upload} upload
 * @param {"fleet" | "distances" | "durations"} name
 * @param {string} label
 * @param {Reread} reread
 */
export function fileField(upload, name, label, reread) {
  const file = upload[name];
  // Headings chosen in one file of vehicles mean nothing in another.
  const own = Object.entries(upload.columns ?? {}).filter(([role]) => !role.startsWith("fleet"));
  const forget = name === "fleet" && upload.columns ? { columns: Object.fromEntries(own) } : {};
  if (file) {
    const remove = h(
      "button",
      { name, onclick: () => reread({ ...forget, [name]: undefined }) },
      "Remove",
    );
    return h(
      "div",
      { class: "field wide" },
      h("p", { class: "row" }, `${label}: ${file.name}`, remove),
    );
  }
  const input = h("input", { type: "file", name });
  input.addEventListener("change", () => reread({ ...forget, [name]: input.files?.[0] }));
  const hint =
    name === "fleet"
      ? "A table with a row for each vehicle or type: its capacity, and any depot, shift or skills."
      : "A square table from every stop to every other, or a routing service's reply.";
  return field(label, input, { hint, wide: true });
}
