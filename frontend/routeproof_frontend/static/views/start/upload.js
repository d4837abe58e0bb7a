/** @import { Instance, Table } from "../../api/types.js" */
/** @import { Edits } from "./tables/types.js" */
/** @import { Context } from "../../main.js" */
import { ApiError } from "../../api/client.js";
import { fill, h } from "../../lib/dom.js";
import { number } from "../../lib/format.js";
import { remember, setTitle } from "../../lib/router.js";
import { failure } from "../../parts/dialog.js";
import { plainWords } from "../../words/messages.js";
import { addressPanel } from "./addresses.js";
import { badRows } from "./bad-rows.js";
import { questions } from "./columns.js";
import { depotQuestion } from "./depot-question.js";
import { readingCard } from "./reading.js";
import { serviceUnitQuestion } from "./service-unit.js";
import { setupView } from "./setup.js";
import { preview } from "./tables/draft.js";
import { vehicleQuestions, vehiclesFile } from "./vehicles-file.js";
import { askForRows, fileButton } from "./welcome.js";

/**
 * A file or pasted rows, and what the user has said about how to read them. The names are those of
 * the API's form fields.
 * @typedef {object} Upload
 * @property {File} [file]
 * @property {string} [text]
 * @property {Record<string, string | string[] | null>} [columns] The heading chosen for each field.
 * @property {string[]} [ignore] Headings to leave out. They are sent among the columns.
 * @property {File} [fleet]
 * @property {File} [distances]
 * @property {File} [durations]
 * @property {string} [sheet]
 * @property {string} [depot]
 * @property {string} [decimal]
 * @property {string} [encoding]
 * @property {string} [hidden_rows]
 * @property {string} [time_unit]
 * @property {string} [distance_unit]
 * @property {import("./addresses.js").Positions} [positions]
 * @property {"true"} [straight_lines]
 * @property {Record<number, Record<number, string> | null>} [rows] Retyped cells, or rows left out.
 */

const LARGEST_FILE_TO_QUOTE = 2_000_000;

/**
 * Shows the stops as they were read, or what is wrong with them, and reads again after each change.
 * @param {Context} context
 * @param {Upload} upload
 */
export async function uploadView(context, upload) {
  let shown = new AbortController();
  let latest = upload;
  /** @type {Table | null | undefined} */
  let table;

  /** @param {Upload} changes */
  async function reread(changes) {
    const current = { ...latest, ...changes };
    latest = current;
    remember({ edits: editsThatHold(history.state, current, table) });
    const outcome = await tryReading(current, context.config.limits.body_bytes);
    const quoted = outcome instanceof ApiError && (await quote(current, outcome.problem.line));
    if (current !== latest || context.signal.aborted) return;
    remember({ upload: current });
    const focused = document.activeElement?.getAttribute("name");
    const wasOpen = Boolean(context.root.querySelector(".reading details[open]"));
    const wasFileOpen = Boolean(context.root.querySelector(".vehicles-file[open]"));
    shown.abort();
    shown = new AbortController();
    const problem = outcome instanceof ApiError ? outcome.problem : undefined;
    table = (outcome instanceof ApiError ? problem?.table : outcome.table) ?? table;
    const reading = readingCard(current, { table, asked: problem?.field, wasOpen }, reread);
    const { vehicle_table } = problem ?? /** @type {Instance} */ (outcome);
    const isAboutVehicles = problem?.field === "fleet";
    const vehicles = vehiclesFile(current, vehicle_table, wasFileOpen || isAboutVehicles, reread);
    const view = { ...context, signal: AbortSignal.any([context.signal, shown.signal]) };
    const source = () => asForm(current);
    const options = current.straight_lines ? { straight_lines: true } : {};
    const given = { source, options, reading, vehiclesFile: vehicles };
    if (!(outcome instanceof ApiError)) {
      const question = (/** @type {Instance} */ edited) => serviceUnitQuestion(edited, reread);
      setupView(view, { ...given, instance: outcome, question });
    } else if (problem?.addresses) {
      const panel = addressPanel(view, problem.addresses, (found) =>
        reread({ positions: { ...current.positions, ...found } }),
      );
      setTitle(nameOf(current));
      fill(context.root, h("h1", {}, nameOf(current)), panel);
    } else if (problem?.stops && problem.field !== "depot") {
      const onclick = () => reread({ straight_lines: "true" });
      const remedy = h("button", { onclick }, "Plan on straight lines instead");
      setupView(view, { ...given, instance: problem.stops, refusal: outcome, remedy });
    } else {
      const depot =
        problem?.field === "depot"
          ? depotQuestion(view, problem.stops, current.depot, reread)
          : undefined;
      const asked = [
        ...questions(current, problem?.table, reread),
        ...vehicleQuestions(current, vehicle_table, reread),
        badRows(current, outcome.problem, reread),
      ].filter((part) => part !== undefined);
      const isUnmarked = depot && !current.depot;
      showRefusal(context.root, current, {
        heading: depot ? "Where do the vehicles start?" : "These stops cannot be read yet",
        problem: isUnmarked ? h("p", {}, "No row of the file is a depot.") : faults(outcome),
        answers: depot ? [depot.element] : asked.length ? asked : [quoted],
      });
      context.root.append(h("section", { class: "card stack" }, h("h2", {}, "Vehicles"), vehicles));
      context.root.insertBefore(reading, isAboutVehicles ? null : context.root.lastChild);
      depot?.draw();
    }
    if (focused) document.getElementsByName(focused)[0]?.focus();
  }

  await reread({});
}

/**
 * Edits name their stops, so they go where a name could now mean another stop. A table of vehicles
 * that is read anew replaces the one that was typed.
 * @param {{upload?: Upload, edits?: Edits} | null} state
 * @param {Upload} upload
 * @param {Table | null | undefined} table
 */
function editsThatHold(state, upload, table) {
  const { upload: before = upload, edits } = state ?? {};
  const vehicles = (/** @type {Upload} */ { fleet, columns = {} }) => [
    [fleet?.name, fleet?.lastModified],
    Object.entries(columns).filter(([role]) => role.startsWith("fleet")),
  ];
  const areCounted = table && !table.columns.id;
  const names = (/** @type {Upload} */ { sheet, rows, hidden_rows }) =>
    areCounted ? [sheet, rows, hidden_rows] : [sheet];
  const holds = (/** @type {(upload: Upload) => unknown} */ part) =>
    JSON.stringify(part(before)) === JSON.stringify(part(upload));
  return { ...(holds(vehicles) && edits), stops: (holds(names) && edits?.stops) || [] };
}

/**
 * @param {Upload} upload
 * @param {number} mostBytes
 * @returns {Promise<Instance | ApiError>}
 */
async function tryReading(upload, mostBytes) {
  const files = [upload.file, upload.fleet, upload.distances, upload.durations].filter(
    (file) => file !== undefined,
  );
  if (files.reduce((bytes, file) => bytes + file.size, 0) > mostBytes) {
    const detail = `That is larger than the ${number(mostBytes / 2 ** 20, 1)} MB this server takes.`;
    return new ApiError(413, { detail });
  }
  try {
    // Browsers refuse to read a file that was saved again after it was chosen.
    await Promise.all(files.map((file) => file.slice(0, 1).arrayBuffer()));
  } catch {
    return new ApiError(422, { detail: "The file has changed or moved. Choose it again." });
  }
  return preview(asForm(upload));
}

/** @param {Upload} upload */
const nameOf = ({ file }) => file?.name ?? "Pasted rows";

/** @param {ApiError} error */
function faults(error) {
  const { errors = [] } = error.problem;
  if (errors.length < 2) return failure(error);
  const items = errors.map(({ detail }) => h("li", {}, plainWords(detail)));
  return h("div", { class: "notice bad" }, h("ul", {}, items));
}

/** @param {Upload} upload */
function asForm({ columns, ignore, rows, positions, ...fields }) {
  const form = new FormData();
  for (const [name, value] of Object.entries(fields)) if (value) form.append(name, value);
  if (columns || ignore) form.append("columns", JSON.stringify({ ...columns, ignore }));
  if (positions) form.append("positions", JSON.stringify(positions));
  if (rows) form.append("rows", JSON.stringify(rows));
  if (!fields.file) form.append("name", "Pasted rows");
  return form;
}

/**
 * The line that an error names, among its neighbours. Workbooks have no lines to quote.
 * @param {Upload} upload
 * @param {number | null | undefined} line
 */
async function quote({ file, text = "", fleet, distances, durations }, line) {
  if (!line || fleet || distances || durations || (file?.size ?? 0) > LARGEST_FILE_TO_QUOTE)
    return false;
  const content = file ? await file.text().catch(() => "") : text;
  const lines = content.split(/\r\n|\r|\n/);
  if (content.includes("\0") || !lines[line - 1]) return false;
  const first = Math.max(1, line - 2);
  const rows = lines.slice(first - 1, line + 2).map((words, offset) => {
    const row = `Row ${first + offset}\t${words.slice(0, 160)}\n`;
    return first + offset === line ? h("mark", {}, row) : row;
  });
  return h("pre", {}, rows);
}

/**
 * @param {HTMLElement} root
 * @param {Upload} upload
 * @param {{heading: string, problem: HTMLElement, answers: (HTMLElement | false)[]}} refusal
 */
function showRefusal(root, { file, text }, { heading, problem, answers }) {
  const name = nameOf({ file });
  const mend = file
    ? fileButton("Choose a file again", "")
    : h("button", { onclick: () => askForRows(text) }, "Edit the rows");
  setTitle(name);
  fill(
    root,
    h("h1", {}, name),
    h(
      "section",
      { class: "card stack" },
      h("h2", {}, heading),
      h("div", { class: "stack", role: "alert" }, problem),
      answers,
      h("div", { class: "row" }, mend, h("a", { class: "button", href: "/" }, "Start over")),
    ),
  );
}
