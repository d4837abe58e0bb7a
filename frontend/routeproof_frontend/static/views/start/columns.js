/** @import { Table } from "../../api/types.js" */
/** @import { Reread } from "./reading.js" */
/** @import { Upload } from "./upload.js" */
import { h } from "../../lib/dom.js";
import { select } from "../../parts/controls.js";
import { scrolling } from "../../parts/table.js";

const ROWS_SHOWN = 5;
const COLUMNS_SHOWN = 60;
const MOST_LOADS_OFFERED = 3;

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
  pickup: "Pick-up",
  windows: "Time window",
  window_start: "Start of the window",
  window_end: "End of the window",
  skills: "Skills needed",
  penalty: "Cost of leaving out",
  optional: "May be left out",
  priority: "Priority",
  late_cost: "Cost of being late",
  depot: "Depot it belongs to",
};

/** Between the headings of a field that has several columns, such as weight and volume. */
export const SEVERAL = " + ";

/** @type {Record<string, string>} */
const PARTNERS = { lat: "lon", lon: "lat", x: "y", y: "x" };

/**
 * The first rows of a table, with what each column was taken for above it.
 * @param {Upload} upload
 * @param {Table} table
 * @param {Reread} reread
 */
export function columnPicker(upload, table, reread) {
  const { scenarios } = table.columns;
  const intro = "Each column is used as shown above it. Change any that is wrong.";
  const pickers = table.header
    .slice(0, COLUMNS_SHOWN)
    .map((_, index) => picker(upload, table, index, reread));
  return [
    h("div", {}, h("h2", {}, "Your columns"), h("p", { class: "hint" }, intro)),
    sampleTable("Columns", table, pickers),
    scenarios && h("p", { class: "hint" }, `${scenarios} are taken as past days' demand.`),
  ];
}

/**
 * @param {string} label
 * @param {Table} table
 * @param {(HTMLElement | string)[]} pickers One above each column.
 */
export function sampleTable(label, table, pickers) {
  const header = table.header.slice(0, COLUMNS_SHOWN);
  const uses = header.map((_, index) => h("td", {}, pickers[index]));
  const headings = header.map((heading) => h("th", { scope: "col" }, heading));
  const rows = table.sample
    .slice(0, ROWS_SHOWN)
    .map((row) => h("tr", {}, ...header.map((_, index) => h("td", {}, row[index]))));
  const head = h("thead", {}, h("tr", {}, uses), h("tr", {}, headings));
  return scrolling(label, h("table", { class: "columns" }, head, h("tbody", {}, rows)));
}

/**
 * What the server would not guess, with a button for each likely answer.
 * @param {Upload} upload
 * @param {Table | null | undefined} table
 * @param {Reread} reread
 */
export function questions(upload, table, reread) {
  const open = Object.entries(table?.candidates ?? {}).filter(([, offers]) => offers.length);
  return open.map(([role, offers]) => question(upload, role, offers, reread));
}

/**
 * @param {Upload} upload
 * @param {string} role
 * @param {string[]} offers
 * @param {Reread} reread
 */
function question({ columns, ignore = [] }, role, offers, reread) {
  const leaving = role === "ignore";
  const answers = offers.slice(0, 8).map((heading) => {
    const onclick = () =>
      reread(
        leaving ? { ignore: [...ignore, heading] } : { columns: { ...columns, [role]: heading } },
      );
    return h(
      "button",
      { class: "primary", onclick },
      leaving ? `Plan without ${heading}` : heading,
    );
  });
  const wanted = (ROLES[role] ?? role).toLowerCase();
  const words = !leaving && `Which column is the ${wanted}?`;
  const withNone = () => reread({ columns: { ...columns, demand: null } });
  const none = role === "demand" && h("button", { onclick: withNone }, "The stops have no load");
  const withAll = () => reread({ columns: { ...columns, demand: offers.join(SEVERAL) } });
  const areFew = role === "demand" && offers.length > 1 && offers.length <= MOST_LOADS_OFFERED;
  const all = areFew && h("button", { onclick: withAll }, "Each is a load of its own");
  return h("div", { class: "row" }, words, answers, all, none);
}

/**
 * @param {Upload} upload
 * @param {Table} table
 * @param {number} index
 * @param {Reread} reread
 */
function picker(upload, { header, columns: understood }, index, reread) {
  const heading = header[index] ?? "";
  const columns = { ...understood, ...upload.columns };
  const headingsOf = (/** @type {string} */ name) => {
    const given = columns[name];
    if (typeof given !== "string") return given ?? [];
    return header.includes(given) ? [given] : given.split(SEVERAL);
  };
  const role = Object.keys(ROLES).find((name) => headingsOf(name).includes(heading));
  const [first = -1, last = first] = (understood.scenarios?.split(" to ") ?? []).map((end) =>
    header.indexOf(end),
  );
  const isScenario = index >= first && index <= last && !upload.ignore?.includes(heading);
  if (isScenario && !role) return "Past demand";
  const input = select(Object.entries({ "": "For the driver", ...ROLES }), role);
  input.name = `column-${index}`;
  input.ariaLabel = `Use of the column ${heading}`;
  input.addEventListener("change", () => {
    const changed = { ...upload.columns };
    const ignore = (upload.ignore ?? []).filter((other) => other !== heading);
    // Calling the latitude the longitude can only mean that the two are the wrong way round.
    if (role) {
      const others = headingsOf(role).filter((other) => other !== heading);
      const rest = PARTNERS[role] === input.value ? columns[input.value] : others.join(SEVERAL);
      changed[role] = rest || null;
    }
    // A field with one column takes this one in its place, and a field with several adds it.
    const kept = headingsOf(input.value);
    if (input.value)
      changed[input.value] = [...(kept.length > 1 ? kept : []), heading].join(SEVERAL);
    reread({ columns: changed, ignore });
  });
  return input;
}
