/** @import { JobItem, Page } from "../../api/types.js" */
/** @import { Context } from "../../main.js" */
import { API, ApiError, jobPath, read, send } from "../../api/client.js";
import { isLive } from "../../api/live-job.js";
import { fill, h, refill } from "../../lib/dom.js";
import { count } from "../../lib/format.js";
import { navigate, replaceAddress, setTitle } from "../../lib/router.js";
import { pause } from "../../lib/timing.js";
import { select } from "../../parts/controls.js";
import { openDialog } from "../../parts/dialog.js";
import { GOALS } from "../../words/variants.js";
import { nameOf } from "../../words/verdict.js";
import { jobTable } from "./job-table.js";

const PAGE_SIZE = 50;

/** @type {Record<string, [label: string, query: string]>} */
const SHOWING = {
  "": ["Any state", ""],
  live: ["Waiting or running", "state=queued&state=running"],
  proved: ["Proved", "status=optimal"],
  unproved: ["Not proved", "state=finished&status=feasible&status=unknown"],
  impossible: ["Impossible", "status=infeasible"],
  failed: ["Failed or cancelled", "state=failed&state=cancelled"],
};

/**
 * The live list of jobs. Its filters and page are in the address.
 * @param {Context} context
 */
export async function listView({ root, query, signal }) {
  let interrupt = new AbortController();
  const refresh = () => interrupt.abort();
  const compare = h("button", { onclick: () => compareJobs(list.chosen()) }, "Compare");
  const remove = h("button", { onclick: () => askToDelete(list.chosen(), refresh) }, "Delete");
  const advice = h("span", { class: "hint" });
  const list = jobTable(showChoice, refresh);
  const [empty, paging] = [h("p", { class: "empty" }), h("p", { class: "row" })];

  function showChoice() {
    const { length } = list.chosen();
    compare.disabled = length !== 2;
    remove.disabled = length === 0;
    advice.textContent = length ? `${length} chosen` : "Tick two jobs to compare them";
  }

  setTitle("Jobs");
  fill(
    root,
    h(
      "div",
      { class: "row apart" },
      h("h1", {}, "Jobs"),
      h("a", { class: "button primary", href: "/" }, "New plan"),
    ),
    h(
      "section",
      { class: "card stack" },
      h(
        "div",
        { class: "row apart" },
        filters(query, refresh),
        h("div", { class: "row" }, compare, remove, advice),
      ),
      list.element,
      empty,
      paging,
    ),
  );
  showChoice();
  for (;;) {
    interrupt = new AbortController();
    /** @type {Page<JobItem>} */
    const { items, next } = await read(listAddress(query), signal);
    list.show(items);
    showChoice();
    const filtered = query.size > 0;
    fill(
      empty,
      !items.length && (filtered ? "No job matches." : "No jobs yet. Start with a new plan."),
    );
    showPaging(paging, query, next);
    const rest = items.some(isLive) && !document.hidden ? 1500 : 5000;
    await pause(rest, AbortSignal.any([signal, interrupt.signal]));
  }
}

/** @param {URLSearchParams} query */
function listAddress(query) {
  const wanted = new URLSearchParams(SHOWING[query.get("show") ?? ""]?.[1]);
  wanted.set("limit", `${PAGE_SIZE}`);
  for (const name of ["q", "variant", "cursor"]) {
    const value = query.get(name);
    if (value) wanted.set(name, value);
  }
  return `${API}/jobs?${wanted}`;
}

/**
 * @param {URLSearchParams} query Kept in step with the controls.
 * @param {() => void} changed
 */
function filters(query, changed) {
  const goals = Object.entries(GOALS).map(
    ([name, goal]) => /** @type {[string, string]} */ ([name, goal.label]),
  );
  /** @type {[string, string, HTMLInputElement | HTMLSelectElement][]} */
  const controls = [
    [
      "q",
      "Search by name",
      h("input", { type: "search", placeholder: "Search by name", maxlength: 200 }),
    ],
    ["show", "State", select(Object.entries(SHOWING).map(([name, [label]]) => [name, label]))],
    ["variant", "Goal", select([["", "Any goal"], ...goals])],
  ];
  for (const [name, label, control] of controls) {
    control.ariaLabel = label;
    control.value = query.get(name) ?? "";
    control.addEventListener("input", () => {
      query.delete("cursor");
      if (control.value) query.set(name, control.value);
      else query.delete(name);
      replaceAddress(query.size ? `/jobs?${query}` : "/jobs");
      changed();
    });
  }
  return h("div", { class: "filters" }, ...controls.map(([, , control]) => control));
}

/**
 * @param {HTMLElement} paging
 * @param {URLSearchParams} query
 * @param {string | null | undefined} next
 */
function showPaging(paging, query, next) {
  const link = (/** @type {string} */ label, /** @type {string} */ cursor) => {
    const page = new URLSearchParams({ ...Object.fromEntries(query), cursor });
    if (!cursor) page.delete("cursor");
    return h("a", { class: "button", href: `/jobs?${page}` }, label);
  };
  refill(paging, query.has("cursor") && link("Newest jobs", ""), next && link("Older jobs", next));
}

/** @param {JobItem[]} jobs Newest first. The older goes on the left. */
function compareJobs([newer, older]) {
  if (newer && older) navigate(`/compare?${new URLSearchParams({ a: older.id, b: newer.id })}`);
}

/**
 * @param {JobItem[]} jobs
 * @param {() => void} deleted
 */
function askToDelete(jobs, deleted) {
  const [first] = jobs;
  const what =
    first && jobs.length === 1 ? `the job for ${nameOf(first)}` : count(jobs.length, "job");
  const running = jobs.some(isLive) ? " Any search still running ends now." : "";
  const warning = `The plans and their history cannot be brought back.${running}`;
  const goneAlready = (/** @type {unknown} */ error) => {
    if (!(error instanceof ApiError && error.status === 404)) throw error;
  };
  openDialog(`Delete ${what}?`, [h("p", {}, warning)], {
    label: "Delete for good",
    look: "danger",
    async run() {
      for (const job of jobs) await send("DELETE", jobPath(job.id)).catch(goneAlready);
      deleted();
    },
  });
}
