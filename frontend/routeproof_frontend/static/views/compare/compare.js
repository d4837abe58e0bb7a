/** @import { JobItem, Page } from "../../api/types.js" */
/** @import { Context } from "../../main.js" */
/** @import { Side, Source } from "./sides.js" */
import { API, jobPath, read, readJob } from "../../api/client.js";
import { isLive } from "../../api/live-job.js";
import { fill, h, refill } from "../../lib/dom.js";
import { moment } from "../../lib/format.js";
import { navigate, replaceAddress, setTitle } from "../../lib/router.js";
import { pause } from "../../lib/timing.js";
import { field, select } from "../../parts/controls.js";
import { choices, nameOf } from "../../words/verdict.js";
import { column } from "./column.js";
import { differences } from "./differences.js";
import { matchedColours, toursOf } from "./matching.js";
import { moves } from "./moves.js";
import { EDITED, plansOf, TODAY } from "./sides.js";

const NAMES = /** @type {const} */ (["a", "b"]);

/**
 * Two plans side by side, kept up to date while either runs.
 * @param {Context} context
 */
export async function compareView(context) {
  const { root, query, signal } = context;
  /** @type {Page<JobItem>} */
  const recent = await read(`${API}/jobs?limit=200`, signal);
  spellOutToday(query);
  const a = await sourceOf(query.get("a"), signal);
  if (a && !query.has("b")) suggestPartner(query, a, recent.items);
  const b = query.get("b") === a?.job.id ? a : await sourceOf(query.get("b"), signal);
  const loaded = [...new Set([a, b])].filter((source) => source !== undefined);
  const jobs = new Map(
    [...recent.items, ...loaded.map(({ job }) => job)].map((job) => [job.id, job]),
  );
  const plans = () => [a, b].map((source) => (source ? plansOf(source) : []));
  const sides = () =>
    plans().map((held, index) =>
      held.find(({ key }) => key === (query.get(`plan_${NAMES[index]}`) ?? "")),
    );
  const columns = NAMES.map((name, index) => {
    const title = `Plan ${name.toUpperCase()}`;
    const choosers = pickers(name, title, query, [...jobs.values()], plans()[index] ?? []);
    return column(context, title, choosers, sides()[index]);
  });
  const summary = h("div", { class: "halves" });
  setTitle("Compare");
  fill(
    root,
    h("h1", {}, "Compare two plans"),
    h("div", { class: "halves" }, ...columns.map(({ element }) => element)),
    summary,
  );
  for (;;) {
    const [first, second] = sides();
    columns[0]?.show(first);
    columns[1]?.show(second, matchedColours(toursOf(first), toursOf(second)));
    if (first && second) {
      const [figures, options] = differences(first, second);
      refill(summary, figures, moves(first, second), options);
    }
    const running = loaded.filter(({ job }) => isLive(job));
    if (!running.length) return;
    await pause(2000, signal);
    for (const source of running) source.job = await read(API + jobPath(source.job.id), signal);
  }
}

/**
 * @param {string | null} id
 * @param {AbortSignal} signal
 * @returns {Promise<Source | undefined>}
 */
async function sourceOf(id, signal) {
  if (!id) return undefined;
  const source = await readJob(id, signal);
  if (!source.job.has_edit) return source;
  return { ...source, edit: await read(`${API}${jobPath(id)}/edit`, signal) };
}

/**
 * In place of a job's id, "today" stands for the routes that the other job started from.
 * @param {URLSearchParams} query
 */
function spellOutToday(query) {
  for (const [name, other] of [NAMES, NAMES.toReversed()]) {
    if (!name || !other || query.get(name) !== TODAY) continue;
    query.set(name, query.get(other)?.replace(TODAY, "") ?? "");
    query.set(`plan_${name}`, TODAY);
  }
}

/**
 * One plan alone is set beside another of its job, or else the latest other job on the same stops.
 * @param {URLSearchParams} query
 * @param {Source} source
 * @param {JobItem[]} jobs
 */
function suggestPartner(query, { job, edit }, jobs) {
  const partner =
    edit || query.get("plan_a")
      ? job
      : jobs.find(({ id, instance_id }) => id !== job.id && instance_id === job.instance_id);
  if (!partner) return;
  query.set("b", partner.id);
  if (edit && !query.get("plan_a")) query.set("plan_b", EDITED);
  replaceAddress(`/compare?${query}`);
}

/**
 * A choice of job, and of one of its plans where it has several.
 * @param {"a" | "b"} name
 * @param {string} title
 * @param {URLSearchParams} query
 * @param {JobItem[]} jobs
 * @param {Side[]} plans
 */
function pickers(name, title, query, jobs, plans) {
  const ofPlan = `plan_${name}`;
  /** @type {(label: string, key: string, offers: [string, string][]) => HTMLElement} */
  const picker = (label, key, offers) => {
    const input = select(offers, query.get(key) ?? "");
    input.addEventListener("change", () => {
      query.delete(ofPlan);
      query.set(key, input.value);
      navigate(`/compare?${query}`, { focus: key });
    });
    if (history.state?.focus === key) queueMicrotask(() => input.focus());
    return field(label, input);
  };
  /** @type {[string, string][]} */
  const offers = jobs.map((job) => [
    job.id,
    [nameOf(job), choices(job), moment(job.created_at)].join(" · "),
  ]);
  const wanted = query.get(ofPlan) ?? "";
  /** @type {[string, string][]} */
  const held = plans.map(({ key, label }) => [key, label]);
  if (held.length && !held.some(([key]) => key === wanted)) held.push([wanted, "No longer kept"]);
  return [
    picker(title, name, [["", "Choose a job…"], ...offers]),
    held.length > 1 && picker(`Which of ${name.toUpperCase()}'s plans`, ofPlan, held),
  ];
}
