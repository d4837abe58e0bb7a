/** @import { Job } from "../../api/types.js" */
import { API, jobPath, request } from "../../api/client.js";
import { h } from "../../lib/dom.js";
import { chosenDistanceUnit } from "../../lib/units.js";
import { attempt, openDialog } from "../../parts/dialog.js";
import { usesSample } from "../../words/variants.js";

/** @type {[format: string, label: string, hint: string][]} */
const FILES = [
  ["xlsx", "Excel workbook", "A summary, and a sheet for each driver"],
  ["html", "Report", "One page with the map and the plots, which opens offline"],
  ["gpx", "GPX", "For satnavs and cycling apps"],
  ["csv", "CSV", "A row for each stop"],
  ["geojson", "GeoJSON", "For mapping tools"],
  ["json", "JSON", "The whole result"],
  ["vroom", "VROOM reply", "For programs that read VROOM"],
  ["sol", "CVRPLIB solution", "For other solvers and checkers"],
];

/**
 * A query that asks for distances in the unit that the user has chosen.
 * @param {Record<string, string>} query
 */
export function withUnits(query) {
  const units = chosenDistanceUnit();
  return new URLSearchParams(units ? { ...query, units } : query);
}

/**
 * @param {Job} job
 * @param {boolean} [edited] Whether to give the saved edit, in place of the best plan.
 */
export function showDownloads(job, edited = false) {
  const problem = h("div", { role: "alert" });
  const plan = edited ? "edited" : "best";
  const buttons = FILES.map(([format, label, hint]) =>
    downloadButton(job.id, `solution?${withUnits({ format, plan })}`, problem, label, hint),
  );
  if (usesSample(job.options)) {
    const hint = "The demands that were planned on";
    buttons.push(downloadButton(job.id, "scenarios", problem, "Sample days", hint));
  }
  const title = edited ? "Download the edited plan" : "Download the plan";
  openDialog(title, [problem, h("div", { class: "menu" }, buttons)]);
}

/**
 * @param {string} jobId
 * @param {string} file Its path under the job's.
 * @param {HTMLElement} problem Where a refusal is shown.
 * @param {string} label
 * @param {string} [hint]
 */
export function downloadButton(jobId, file, problem, label, hint) {
  const onclick = () => attempt(button, problem, () => save(`${API}${jobPath(jobId)}/${file}`));
  const explained = hint && h("span", { class: "hint" }, hint);
  const button = h("button", { type: "button", onclick }, label, explained);
  return button;
}

/**
 * Fetches the file first, so that a refusal is shown and not saved.
 * @param {string} address
 */
async function save(address) {
  const response = await request(address);
  const disposition = response.headers.get("Content-Disposition") ?? "";
  const encoded = disposition.match(/filename\*=utf-8''([^;]+)/i)?.[1];
  const download = encoded
    ? decodeURIComponent(encoded)
    : disposition.match(/filename="(.+?)"/)?.[1];
  const href = URL.createObjectURL(await response.blob());
  h("a", { href, download: download ?? "plan" }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
