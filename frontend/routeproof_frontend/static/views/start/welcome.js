/** @import { Example, Page } from "../../api/types.js" */
/** @import { Context } from "../../main.js" */
/** @import { Upload } from "./upload.js" */
import { API, read } from "../../api/client.js";
import { loadPlotly } from "../../charts/plotly.js";
import { fill, h } from "../../lib/dom.js";
import { number } from "../../lib/format.js";
import { navigate, setTitle } from "../../lib/router.js";
import { field } from "../../parts/controls.js";
import { openDialog } from "../../parts/dialog.js";

const SAMPLE_ROWS = "Name\tLat\tLon\tDemand\nDepot\t52.52\t13.40\t0\nBakery\t52.49\t13.35\t12";

/** @param {Upload} upload */
function begin(upload) {
  navigate("/?upload", { upload });
}

/**
 * A file dropped anywhere on the page is taken as the stops.
 * @param {Context} context
 */
export function acceptDrops({ root, signal }) {
  for (const name of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
    const listener = (/** @type {DragEvent} */ event) => {
      const ownInput = event.target instanceof HTMLInputElement && event.target.type === "file";
      if (!event.dataTransfer?.types.includes("Files") || ownInput) return;
      event.preventDefault();
      root.classList.toggle("dragging", name === "dragover");
      const file = event.dataTransfer.files[0];
      if (name === "drop" && file) begin({ file });
    };
    window.addEventListener(name, listener, { signal });
  }
}

/**
 * @param {string} label
 * @param {string} look
 */
export function fileButton(label, look) {
  const input = h("input", { type: "file", class: "unseen" });
  input.addEventListener("change", () => {
    const file = input.files?.[0];
    if (file) begin({ file });
  });
  return h("label", { class: `button ${look}` }, label, input);
}

/** @param {string} [text] */
export function askForRows(text) {
  const rows = h(
    "textarea",
    { rows: 10, required: true, wrap: "off", spellcheck: "false", placeholder: SAMPLE_ROWS },
    text,
  );
  const hint =
    "Copy them from your spreadsheet with their headings. The depot can be a row, or be set on the map.";
  openDialog("Paste rows", [field("Rows", rows, { hint })], {
    label: "Use these rows",
    run: async () => begin({ text: rows.value }),
  });
}

/** @param {Context} context */
export async function welcomeView({ root, config, signal }) {
  const examples = h("div", { class: "examples" });
  const lead =
    "Give Routeproof your stops. It finds routes for your vans, and tells you whether any better plan could exist.";
  setTitle();
  fill(
    root,
    h(
      "div",
      { class: "stack welcome" },
      h(
        "div",
        { class: "stack" },
        h("h1", {}, "Plan your routes. Know they are the best."),
        h("p", { class: "lead" }, lead),
      ),
      dropZone(config.limits.customers),
      h("section", { class: "stack" }, h("h2", {}, "Or try an example"), examples),
    ),
  );
  const onPaste = (/** @type {ClipboardEvent} */ event) => {
    const text = event.clipboardData?.getData("text/plain") ?? "";
    if (!document.querySelector("dialog") && text.trim().includes("\n")) begin({ text });
  };
  document.addEventListener("paste", onPaste, { signal });

  /** @type {Page<Example>} */
  const { items } = await read(`${API}/examples`, signal);
  fill(examples, items.map(exampleButton));
  loadPlotly();
}

/** @param {number} most */
function dropZone(most) {
  const needs = "A row for each stop: its name, where it is, and how much it needs.";
  const kinds = `Excel, CSV, ODS, GeoJSON, VROOM, JSON, TSPLIB or Solomon, with up to ${number(most)} stops`;
  return h(
    "section",
    { class: "stack drop" },
    h(
      "div",
      { class: "stack tight" },
      h("h2", {}, "Drop your stops here"),
      h("p", { class: "muted" }, needs),
    ),
    h(
      "div",
      { class: "row" },
      fileButton("Choose a file", "primary"),
      h("button", { onclick: () => askForRows() }, "Paste rows"),
    ),
    h(
      "p",
      { class: "hint" },
      `${kinds}. `,
      h("a", { href: `${API}/template`, download: true }, "Download a template"),
    ),
  );
}

/** @param {Example} example */
function exampleButton({ id, title, description }) {
  const onclick = () => navigate(`/?${new URLSearchParams({ example: id })}`);
  const about = h("span", { class: "hint" }, description);
  return h("button", { onclick }, h("strong", {}, title), about);
}
