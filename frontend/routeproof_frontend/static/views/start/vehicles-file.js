/** @import { Table } from "../../api/types.js" */
/** @import { Reread } from "./reading.js" */
/** @import { Upload } from "./upload.js" */
import { h } from "../../lib/dom.js";
import { select } from "../../parts/controls.js";
import { SEVERAL, sampleTable } from "./columns.js";
import { fileField } from "./reading.js";

/** @type {Record<string, string>} */
const ROLES = {
  id: "Name",
  count: "How many",
  available: "Available today",
  capacity: "Carries",
  start: "Starts at",
  end: "Ends at",
  returns: "Returns to the depot",
  start_lat: "Latitude of the start",
  start_lon: "Longitude of the start",
  end_lat: "Latitude of the end",
  end_lon: "Longitude of the end",
  start_x: "X of the start",
  start_y: "Y of the start",
  end_x: "X of the end",
  end_y: "Y of the end",
  shift: "Shift",
  shift_start: "Start of the shift",
  shift_end: "End of the shift",
  skills: "Skills",
  profile: "Goes by",
  fixed_cost: "Cost of using it",
  distance_cost: "Cost of distance",
  time_cost: "Cost of driving time",
  speed: "Speed",
  speed_factor: "Speed factor",
  max_duration: "Longest day",
  max_distance: "Most distance",
  max_stops: "Most stops",
  max_driving_time: "Most driving time",
  max_route_length: "Longest route",
};
const MAY_HAVE_SEVERAL = ["capacity", "skills"];
const IGNORED = "fleet.ignore";

/** @param {Upload} upload */
const ignoredIn = ({ columns }) => [columns?.[IGNORED] ?? []].flat();

/**
 * The file of vehicles, and what each of its columns is taken for.
 * @param {Upload} upload
 * @param {Table | null | undefined} table
 * @param {boolean} open
 * @param {Reread} reread
 */
export function vehiclesFile(upload, table, open, reread) {
  const title = upload.fleet ? `Read from ${upload.fleet.name}` : "Take them from a file";
  const pickers = table?.header.map((_, place) => picker(upload, table, place, reread));
  return h(
    "details",
    { class: "vehicles-file", open, "data-given": upload.fleet && "true" },
    h("summary", {}, table && !upload.fleet ? `Read from the sheet ${table.sheet}` : title),
    h(
      "div",
      { class: "stack" },
      fileField(upload, "fleet", "Vehicles", reread),
      table && pickers && sampleTable("Columns of the vehicles", table, pickers),
    ),
  );
}

/**
 * What the server would not guess about the vehicles, with a button for each likely answer.
 * @param {Upload} upload
 * @param {Table | null | undefined} table
 * @param {Reread} reread
 */
export function vehicleQuestions(upload, table, reread) {
  const open = Object.entries(table?.candidates ?? {}).filter(([, offers]) => offers.length);
  return open.map(([name, offers]) => {
    const answers = offers.slice(0, 8).map((heading) => {
      const answer = name === IGNORED ? [...ignoredIn(upload), heading] : heading;
      const onclick = () => reread({ columns: { ...upload.columns, [name]: answer } });
      const label = name === IGNORED ? `Plan without ${heading}` : heading;
      return h("button", { class: "primary", onclick }, label);
    });
    const role = ROLES[name.replace("fleet.", "")];
    const words = role ? `Which column is “${role}”?` : name === "fleet" && "Which sheet is it?";
    return h("div", { class: "row" }, words, answers);
  });
}

/**
 * @param {Upload} upload
 * @param {Table} table
 * @param {number} place
 * @param {Reread} reread
 */
function picker(upload, { header, columns }, place, reread) {
  const heading = header[place] ?? "";
  const headingsOf = (/** @type {string} */ role) => {
    const given = columns[role] ?? "";
    return header.includes(given) ? [given] : given.split(SEVERAL).filter(Boolean);
  };
  const role = Object.keys(ROLES).find((name) => headingsOf(name).includes(heading));
  const isIgnored = ignoredIn(upload).includes(heading);
  const input = select(
    Object.entries({ "": "Find it", ignore: "Not used", ...ROLES }),
    isIgnored ? "ignore" : role,
  );
  input.name = `vehicle-column-${place}`;
  input.ariaLabel = `Use of the vehicles' column ${heading}`;
  input.addEventListener("change", () => {
    const changed = { ...upload.columns };
    const others = (/** @type {string[]} */ all) => all.filter((other) => other !== heading);
    if (role) changed[`fleet.${role}`] = others(headingsOf(role));
    if (role && !input.value) delete changed[`fleet.${role}`];
    changed[IGNORED] = [
      ...others(ignoredIn(upload)),
      ...(input.value === "ignore" ? [heading] : []),
    ];
    if (input.value in ROLES) {
      const kept = MAY_HAVE_SEVERAL.includes(input.value) ? headingsOf(input.value) : [];
      changed[`fleet.${input.value}`] = [...kept, heading];
    }
    reread({ columns: changed });
  });
  return input;
}
