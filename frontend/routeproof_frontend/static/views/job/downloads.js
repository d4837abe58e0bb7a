/** @import { Job } from "../../api/types.js" */
import { API, jobPath, request } from "../../api/client.js";
import { h } from "../../lib/dom.js";
import { attempt, openDialog } from "../../parts/dialog.js";
import { usesSample } from "../../words/variants.js";

/** @type {[path: string, label: string, hint: string][]} */
const FILES = [
  ["solution?format=xlsx", "Excel workbook", "A summary, and a sheet for each driver"],
  ["solution?format=csv", "CSV", "A row for each stop"],
  ["solution?format=html", "Report", "One page with the plots, which opens offline"],
  ["solution?format=geojson", "GeoJSON", "For mapping tools"],
  ["solution?format=json", "JSON", "The whole result"],
  ["solution?format=vroom", "VROOM reply", "For programs that read VROOM"],
  ["solution?format=sol", "CVRPLIB solution", "For other solvers and checkers"],
];

/** @type {typeof FILES[number]} */
const SCENARIOS = ["scenarios", "Sample days", "The demands that were planned on"];

/** @param {Job} job */
export function showDownloads(job) {
  const problem = h("div", { role: "alert" });
  const files = usesSample(job.options) ? [...FILES, SCENARIOS] : FILES;
  const buttons = files.map(([path, label, hint]) => {
    const onclick = () => attempt(button, problem, () => save(`${API}${jobPath(job.id)}/${path}`));
    const button = h(
      "button",
      { type: "button", onclick },
      label,
      h("span", { class: "hint" }, hint),
    );
    return button;
  });
  openDialog("Download the plan", [h("div", { class: "menu" }, buttons), problem]);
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
