/** @import { Instance, Job, JobItem, Page } from "../../api/types.js" */
/** @import { Context } from "../../main.js" */
/** @import { Side } from "./differences.js" */
import { API, jobPath, read, readJob } from "../../api/client.js";
import { isLive } from "../../api/live-job.js";
import { routeMap } from "../../charts/routes.js";
import { fill, h, refill } from "../../lib/dom.js";
import { moment } from "../../lib/format.js";
import { Marking } from "../../lib/marking.js";
import { navigate, replaceAddress, setTitle } from "../../lib/router.js";
import { pause } from "../../lib/timing.js";
import { badge } from "../../parts/blocks.js";
import { field, select } from "../../parts/controls.js";
import { choices, nameOf, verdict } from "../../words/verdict.js";
import { differences } from "./differences.js";

/** In place of a job's id: the routes that the other job started from. */
const TODAY = "today";
const NAMES = /** @type {const} */ (["a", "b"]);

/** @typedef {{job: Job, instance: Instance}} Source */

/**
 * Two plans side by side, kept up to date while either runs.
 * @param {Context} context
 */
export async function compareView(context) {
  const { root, query, signal } = context;
  /** @type {Page<JobItem>} */
  const recent = await read(`${API}/jobs?limit=200`, signal);
  suggestPartner(query, recent.items);
  const ids = NAMES.map((name) => query.get(name) ?? "");
  const sources = await Promise.all(
    ids.map((id) => (id && id !== TODAY ? readJob(id, signal) : undefined)),
  );
  const loaded = sources.filter((source) => source !== undefined);
  const jobs = new Map(
    [...recent.items, ...loaded.map(({ job }) => job)].map((job) => [job.id, job]),
  );
  const columns = NAMES.map((name, index) => {
    const other = sources[1 - index];
    const offerToday = other?.job.result?.initial_objective !== undefined;
    const today = ids[index] === TODAY && offerToday;
    const chooser = picker(name, query, [...jobs.values()], offerToday);
    return column(context, chooser, today ? other : sources[index], today);
  });
  const summary = h("div");
  setTitle("Compare");
  fill(
    root,
    h("h1", {}, "Compare two plans"),
    h("div", { class: "halves" }, ...columns.map(({ element }) => element)),
    summary,
  );
  for (;;) {
    const [a, b] = columns.map(({ update }) => update());
    refill(summary, a && b && differences(a, b));
    const running = loaded.filter(({ job }) => isLive(job));
    if (!running.length) return;
    await pause(2000, signal);
    for (const source of running) source.job = await read(API + jobPath(source.job.id), signal);
  }
}

/**
 * One job alone is set beside the latest other job on the same stops.
 * @param {URLSearchParams} query
 * @param {JobItem[]} jobs
 */
function suggestPartner(query, jobs) {
  const first = jobs.find(({ id }) => id === query.get("a"));
  const partner = jobs.find((job) => job !== first && job.instance_id === first?.instance_id);
  if (!partner || query.has("b")) return;
  query.set("b", partner.id);
  replaceAddress(`/compare?${query}`);
}

/**
 * @param {"a" | "b"} name
 * @param {URLSearchParams} query
 * @param {JobItem[]} jobs
 * @param {boolean} offerToday
 */
function picker(name, query, jobs, offerToday) {
  /** @type {[string, string][]} */
  const offers = jobs.map((job) => [
    job.id,
    [nameOf(job), choices(job), moment(job.created_at)].join(" · "),
  ]);
  if (offerToday) offers.unshift([TODAY, "Today's routes"]);
  const input = select([["", "Choose a job…"], ...offers], query.get(name) ?? "");
  input.addEventListener("change", () => {
    query.set(name, input.value);
    navigate(`/compare?${query}`, { focus: name });
  });
  if (history.state?.focus === name) queueMicrotask(() => input.focus());
  return field(`Plan ${name.toUpperCase()}`, input);
}

/**
 * @param {Context} context
 * @param {HTMLElement} chooser
 * @param {Source | undefined} source
 * @param {boolean} today Whether to show the routes that the job started from.
 * @returns {{element: HTMLElement, update: () => Side | undefined}}
 */
function column(context, chooser, source, today) {
  const element = h("section", { class: "card stack" }, chooser);
  if (!source) {
    element.append(h("p", { class: "empty" }, "Choose a job to see its plan here."));
    return { element, update: () => undefined };
  }
  const map = routeMap(source.instance, context, new Marking());
  const words = h("p", { class: "row" });
  element.append(map.element, words);
  let drawn = "";
  const update = () => {
    const { job, instance } = source;
    const routes = today
      ? job.options.initial_routes?.map((stops) => ({ stops }))
      : job.objective === null
        ? undefined
        : job.result?.routes;
    const state = JSON.stringify(routes ?? null);
    if (state !== drawn) map.show(routes, job.variant);
    drawn = state;
    const link = h("a", { href: jobPath(job.id) }, verdict(job, job.seconds, instance).sentence);
    refill(words, today ? "The routes you gave, as they are driven today." : [badge(job), link]);
    return { job, instance, routes, today };
  };
  return { element, update };
}
