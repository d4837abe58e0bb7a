/** @import { Instance, Table } from "../../api/types.js" */
/** @import { Context } from "../../main.js" */
import { ApiError, send } from "../../api/client.js";
import { fill, h } from "../../lib/dom.js";
import { number } from "../../lib/format.js";
import { remember, setTitle } from "../../lib/router.js";
import { failure } from "../../parts/dialog.js";
import { plainWords } from "../../words/messages.js";
import { questions } from "./columns.js";
import { readingCard } from "./reading.js";
import { setupView } from "./setup.js";
import { askForRows, fileButton } from "./welcome.js";

/**
 * A file or pasted rows, and what the user has said about how to read them. The names are those of
 * the API's form fields.
 * @typedef {object} Upload
 * @property {File} [file]
 * @property {string} [text]
 * @property {Record<string, string | null>} [columns] The heading chosen for each field.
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
    const outcome = await preview(current, context.config.limits.body_bytes);
    const quoted = outcome instanceof ApiError && (await quote(current, outcome.problem.line));
    if (current !== latest || context.signal.aborted) return;
    remember({ upload: current });
    const focused = document.activeElement?.getAttribute("name");
    const wasOpen = Boolean(context.root.querySelector(".reading details[open]"));
    shown.abort();
    shown = new AbortController();
    const problem = outcome instanceof ApiError ? outcome.problem : undefined;
    table = (outcome instanceof ApiError ? problem?.table : outcome.table) ?? table;
    const reading = readingCard(current, { table, asked: problem?.field, wasOpen }, reread);
    if (outcome instanceof ApiError) {
      const asked = questions(current, problem?.table, reread);
      showRefusal(
        context.root,
        current,
        [faults(outcome), ...(asked.length ? asked : [quoted])],
        reading,
      );
    } else {
      const store = async () => (await send("POST", "/instances", asForm(current))).id;
      const signal = AbortSignal.any([context.signal, shown.signal]);
      setupView({ ...context, signal }, { instance: outcome, options: {}, store, reading });
    }
    if (focused) document.getElementsByName(focused)[0]?.focus();
  }

  await reread({});
}

/**
 * @param {Upload} upload
 * @param {number} mostBytes
 * @returns {Promise<Instance | ApiError>}
 */
async function preview(upload, mostBytes) {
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
  try {
    return await send("POST", "/instances/preview", asForm(upload));
  } catch (error) {
    if (error instanceof ApiError) return error;
    throw error;
  }
}

/** @param {ApiError} error */
function faults(error) {
  const { errors = [] } = error.problem;
  if (errors.length < 2) return failure(error);
  const items = errors.map(({ detail }) => h("li", {}, plainWords(detail)));
  return h("div", { class: "notice bad" }, h("ul", {}, items));
}

/** @param {Upload} upload */
function asForm({ columns, ignore, ...fields }) {
  const form = new FormData();
  for (const [name, value] of Object.entries(fields)) if (value) form.append(name, value);
  if (columns || ignore) form.append("columns", JSON.stringify({ ...columns, ignore }));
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
 * @param {(HTMLElement | false)[]} problem
 * @param {HTMLElement} reading
 */
function showRefusal(root, { file, text }, problem, reading) {
  const name = file?.name ?? "Pasted rows";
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
      h("h2", {}, "These stops cannot be read yet"),
      h("div", { class: "stack", role: "alert" }, problem),
      h("div", { class: "row" }, mend, h("a", { class: "button", href: "/" }, "Start over")),
    ),
    reading,
  );
}
