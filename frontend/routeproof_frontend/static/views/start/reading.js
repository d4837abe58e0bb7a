/** @import { Table } from "../../api/types.js" */
/** @import { Upload } from "./upload.js" */
import { h } from "../../lib/dom.js";
import { field, select } from "../../parts/controls.js";
import { scrolling } from "../../parts/table.js";

/** @typedef {(changes: Upload) => void} Reread */

const ROWS_SHOWN = 5;
const QUESTIONS = ["sheet", "depot", "decimal", "encoding", "distances", "durations"];

/** @type {Record<string, string>} */
const ROLES = {
  id: "Name",
  lat: "Latitude",
  lon: "Longitude",
  x: "X",
  y: "Y",
  demand: "Demand",
  service_time: "Time at the stop",
  demand_sd: "Spread of demand",
  deadline: "Deadline",
  type: "Depot or stop",
  capacity: "Van capacity",
};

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
  const intro = "Each column is used as shown above it. Change any that is wrong.";
  return h(
    "section",
    { class: "card stack reading" },
    table && [
      h("div", {}, h("h2", {}, "Your columns"), h("p", { class: "hint" }, intro)),
      ...doubts(table),
      scrolling("Columns", columnTable(upload, table, reread)),
    ],
    more,
  );
}

/** @param {Table} table */
function doubts({ candidates }) {
  return Object.entries(candidates).flatMap(([role, headings]) => {
    const among = headings.length ? ` It could be ${headings.join(" or ")}.` : "";
    return h(
      "p",
      { class: "notice warn" },
      `Choose the column for ${ROLES[role] ?? role}.${among}`,
    );
  });
}

/**
 * @param {Upload} upload
 * @param {Table} table
 * @param {Reread} reread
 */
function columnTable(upload, { header, columns: understood, sample = [] }, reread) {
  const columns = { ...understood, ...upload.columns };
  const roles = Object.entries({ "": "Not used", ...ROLES });
  const named = header.flatMap((heading, index) => (heading ? [{ heading, index }] : []));
  const pickers = named.map(({ heading, index }) => {
    const role = Object.keys(columns).find((name) => columns[name] === heading);
    const picker = select(role && !ROLES[role] ? [...roles, [role, role]] : roles, role);
    picker.name = `column-${index}`;
    picker.ariaLabel = `Use of the column ${heading}`;
    picker.addEventListener("change", () => {
      const changed = { ...upload.columns };
      if (role) changed[role] = null;
      if (picker.value) changed[picker.value] = heading;
      reread({ columns: changed });
    });
    return h("td", {}, picker);
  });
  const headings = named.map(({ heading }) => h("th", { scope: "col" }, heading));
  const rows = sample.slice(0, ROWS_SHOWN).map((row) => {
    const cells = named.map(({ index }) => h("td", {}, row[index]));
    return h("tr", {}, cells);
  });
  const head = h("thead", {}, h("tr", {}, pickers), h("tr", {}, headings));
  return h("table", { class: "columns" }, head, h("tbody", {}, rows));
}

/**
 * @param {Upload} upload
 * @param {Table | null | undefined} table
 * @param {Reread} reread
 */
function settings(upload, table, reread) {
  /** @type {(name: "sheet" | "depot" | "decimal" | "encoding", control: HTMLInputElement | HTMLSelectElement) => HTMLElement} */
  const bound = (name, control) => {
    control.name = name;
    control.value = upload[name] ?? control.value;
    // Headings chosen on one sheet mean nothing on another.
    const forget = name === "sheet" ? { columns: undefined } : {};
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
  const workbook = /\.(xls.?|ods)$/i.test(upload.file?.name ?? "");
  return [
    matrixField(upload, "distances", "Road distances", reread),
    matrixField(upload, "durations", "Travel times", reread),
    field("Depot's name", bound("depot", h("input", { placeholder: "Find it" }))),
    field("Decimal mark", bound("decimal", decimal)),
    workbook
      ? field("Sheet with the stops", bound("sheet", sheet))
      : field("Text encoding", bound("encoding", h("input", { placeholder: "Find it" }))),
  ];
}

/**
 * @param {Upload} upload
 * @param {"distances" | "durations"} name
 * @param {string} label
 * @param {Reread} reread
 */
function matrixField(upload, name, label, reread) {
  const file = upload[name];
  if (file) {
    const remove = h("button", { name, onclick: () => reread({ [name]: undefined }) }, "Remove");
    return h(
      "div",
      { class: "field wide" },
      h("p", { class: "row" }, `${label}: ${file.name}`, remove),
    );
  }
  const input = h("input", { type: "file", name });
  input.addEventListener("change", () => reread({ [name]: input.files?.[0] }));
  const hint = "A square table from every stop to every other, or a saved OSRM reply.";
  return field(label, input, { hint, wide: true });
}
