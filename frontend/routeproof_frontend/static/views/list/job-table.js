/** @import { JobItem, Units } from "../../api/types.js" */
/** @import { Column } from "../../parts/table.js" */
import { jobPath } from "../../api/client.js";
import { h } from "../../lib/dom.js";
import { cost, count, elapsed, moment } from "../../lib/format.js";
import { distanceScale, timeScale, withUnit } from "../../lib/units.js";
import { badge } from "../../parts/blocks.js";
import { scrolling, table, tableRow } from "../../parts/table.js";
import { gapText } from "../../words/gap.js";
import { choices, labels, nameOf } from "../../words/verdict.js";
import { askForName } from "../job/rename.js";

const stopsText = (/** @type {JobItem} */ { size, left_out }) =>
  count(size, "stop") + (left_out ? `, ${left_out} left out` : "");

/**
 * In the units of the job's own page. A unit ends in a distance or a time, as "kg km" does.
 * @param {JobItem} job
 */
function objectiveText({ objective, objective_unit }) {
  if (objective === null || !objective_unit) return cost(objective);
  const words = objective_unit.split(" ");
  const own = words.pop();
  const isTime = own === "s" || own === "min" || own === "h";
  const { unit, factor } = isTime
    ? timeScale(own)
    : distanceScale(/** @type {Units["distance_unit"]} */ (own));
  return withUnit(cost(objective * factor), [...words, unit].join(" "));
}

/** @type {Column<JobItem>[]} */
const COLUMNS = [
  {
    title: h("span", { class: "unseen" }, "Chosen"),
    cell: (job) =>
      h("input", { type: "checkbox", "aria-label": `Choose ${nameOf(job)}, ${choices(job)}` }),
  },
  {
    title: "Job",
    naming: true,
    cell: (job) => [
      h("a", { href: jobPath(job.id) }, nameOf(job)),
      " ",
      h("button", { class: "small rename", "aria-label": `Rename ${nameOf(job)}` }, "Rename"),
      h("p", { class: "hint" }, [...labels(job), stopsText(job), choices(job)].join(" · ")),
    ],
  },
  { title: "State", cell: badge },
  { title: "Gap", look: "numeric", cell: gapText },
  { title: "Best plan", look: "numeric roomy", cell: objectiveText },
  { title: "Searched for", look: "numeric roomy", cell: ({ seconds }) => elapsed(seconds) },
  { title: "Started", look: "numeric roomy", cell: ({ created_at }) => moment(created_at) },
];

/**
 * Rows are updated in place, so that ticks and the keyboard's focus outlast a refresh.
 * @param {() => void} ticked
 * @param {() => void} refresh
 */
export function jobTable(ticked, refresh) {
  const list = table(COLUMNS, []);
  const body = /** @type {HTMLTableSectionElement} */ (list.tBodies[0]);
  const element = scrolling("Jobs", list);
  /** @type {Map<string, {job: JobItem, row: HTMLTableRowElement}>} */
  let shown = new Map();
  list.className = "job-list";
  list.addEventListener("change", ticked);
  list.addEventListener("click", ({ target }) => {
    if (!(target instanceof Element && target.matches(".rename"))) return;
    const job = [...shown.values()].find(({ row }) => row.contains(target))?.job;
    if (job) askForName({ job, refresh });
  });
  element.hidden = true;

  /** @param {JobItem} job */
  function rowFor(job) {
    const fresh = tableRow(COLUMNS, job, 0);
    const row = shown.get(job.id)?.row ?? fresh;
    for (const [index, cell] of [...fresh.cells].entries()) {
      const old = row.cells[index];
      if (!old || cell.isEqualNode(old)) continue;
      const focused = old.contains(document.activeElement) && document.activeElement?.localName;
      old.replaceWith(cell);
      if (focused) /** @type {HTMLElement | null} */ (cell.querySelector(focused))?.focus();
    }
    return row;
  }

  return {
    element,
    /** @param {JobItem[]} jobs */
    show(jobs) {
      const current = new Map(jobs.map((job) => [job.id, { job, row: rowFor(job) }]));
      for (const [id, { row }] of shown) if (!current.has(id)) row.remove();
      for (const [index, { row }] of [...current.values()].entries()) {
        if (body.rows[index] !== row) body.insertBefore(row, body.rows[index] ?? null);
      }
      shown = current;
      element.hidden = !jobs.length;
    },
    chosen: () =>
      [...shown.values()].filter(({ row }) => row.querySelector(":checked")).map(({ job }) => job),
  };
}
