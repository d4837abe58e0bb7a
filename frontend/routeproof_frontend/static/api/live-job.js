/** @import { Bound, Instance, Job, JobItem, Page, Plan, PlanItem } from "./types.js" */
import { prefixed } from "../lib/address.js";
import { pause } from "../lib/timing.js";
import { API, jobPath, read, showConnected } from "./client.js";

/** The server sends a heartbeat every 10 seconds, so this long a silence is a dead line. */
const SILENCE_MS = 25_000;

/** @param {JobItem} job */
export function isLive(job) {
  return job.state === "queued" || job.state === "running";
}

/** A job and its history, kept up to date through outages, restarts and sleep. */
export class LiveJob {
  /** @type {Bound[]} Only those where a bound moved. */
  bounds = [];
  /** @type {PlanItem[]} */
  plans = [];
  nodes = 0;
  #seq = 0;
  #heardAt = performance.now();
  #interrupt = new AbortController();

  /**
   * @param {Job} job
   * @param {AbortSignal} signal Ends the following.
   * @param {Instance} instance Its stops.
   */
  constructor(job, signal, instance) {
    this.job = job;
    this.instance = instance;
    this.signal = signal;
    this.address = API + jobPath(job.id);
  }

  /** Seconds of search so far, counted on for a little while between the server's reports. */
  get seconds() {
    const since = this.job.state === "running" ? (performance.now() - this.#heardAt) / 1000 : 0;
    return this.job.seconds + Math.min(since, 12);
  }

  /** Reads the job again now, as after stopping or extending it. */
  refresh() {
    this.#interrupt.abort();
  }

  /**
   * Rejects when the job is gone or `signal` aborts.
   * @param {() => void} changed
   */
  async follow(changed) {
    for (;;) {
      this.#interrupt = new AbortController();
      const waiting = AbortSignal.any([this.signal, this.#interrupt.signal]);
      await this.#catchUp();
      changed();
      if (!isLive(this.job)) await pause(30_000, waiting);
      // Browsers allow six streams to a host, so tabs in the background give theirs up.
      else if (document.hidden) await pause(5000, waiting);
      else if (!(await this.#listen(changed, waiting))) await pause(1000, waiting);
    }
  }

  /** Bounds come first: events go on from the last of them, so the job must be no older. */
  async #catchUp() {
    await this.#readBounds();
    /** @type {Job} */
    const job = await read(this.address, this.signal);
    const heardAt = performance.now();
    /** @type {Page<PlanItem>} */
    const plans = await read(`${this.address}/plans`, this.signal);
    if (!isLive(job)) await this.#readBounds();
    // The same routes stay the same object, which tells views that they need not draw again.
    const known = this.job.result?.routes;
    if (known && job.result && JSON.stringify(known) === JSON.stringify(job.result.routes)) {
      job.result.routes = known;
    }
    this.job = job;
    this.#heardAt = heardAt;
    this.nodes = job.result?.nodes ?? 0;
    this.plans = plans.items;
  }

  async #readBounds() {
    /** @type {Page<Bound>} */
    const { items } = await read(`${this.address}/bounds?after=${this.#seq}`, this.signal);
    for (const bound of items) this.#record(bound);
  }

  /**
   * Applies events until the stream ends. Resolves to false if it broke.
   * @param {() => void} changed
   * @param {AbortSignal} signal
   * @returns {Promise<boolean>}
   */
  #listen(changed, signal) {
    if (signal.aborted) return Promise.resolve(true);
    return new Promise((resolve) => {
      const stream = new EventSource(prefixed(`${this.address}/events?after=${this.#seq}`));
      const over = new AbortController();
      let watchdog = 0;
      const end = (/** @type {boolean} */ cleanly) => {
        stream.close();
        over.abort();
        clearTimeout(watchdog);
        resolve(cleanly);
      };
      const lost = () => {
        showConnected(false);
        end(false);
      };
      const heard = () => {
        clearTimeout(watchdog);
        watchdog = setTimeout(lost, SILENCE_MS);
      };
      heard();
      stream.onerror = () => end(false);
      signal.addEventListener("abort", () => end(true), { signal: over.signal });
      document.addEventListener("visibilitychange", () => end(true), { signal: over.signal });
      window.addEventListener("offline", lost, { signal: over.signal });
      for (const kind of ["bound", "solution", "state"]) {
        stream.addEventListener(kind, (event) => {
          heard();
          const data = JSON.parse(event.data);
          // The final result is read whole, so that an ended job never shows an earlier plan.
          if (kind === "state" && !isLive(data)) return end(true);
          if (kind === "bound") this.#onBound(data);
          else if (kind === "solution") this.#onPlan(data);
          else this.#update(data);
          changed();
        });
      }
    });
  }

  /** @param {Bound} bound */
  #record(bound) {
    if (bound.seq <= this.#seq) return;
    this.#seq = bound.seq;
    const last = this.bounds.at(-1);
    if (bound.lower !== last?.lower || bound.upper !== last.upper) this.bounds.push(bound);
  }

  /** @param {Bound} bound */
  #onBound(bound) {
    this.#record(bound);
    this.nodes = Math.max(this.nodes, bound.nodes);
    this.#update({ seconds: bound.seconds, lower_bound: bound.lower });
  }

  /** @param {Plan} plan */
  #onPlan({ seq, seconds, objective, result }) {
    if (seq > (this.plans.at(-1)?.seq ?? 0)) this.plans.push({ seq, seconds, objective });
    if (isBehind(result, this.job.result)) return;
    this.#update({ result, status: result.status, lower_bound: result.lower_bound });
  }

  /**
   * Events can trail what was read directly, so time and the bound never step back. The objective
   * is always that of the routes on show.
   * @param {Partial<Job>} news
   */
  #update(news) {
    const job = { ...this.job, ...news };
    if (job.seconds > this.job.seconds || job.state !== this.job.state) {
      this.#heardAt = performance.now();
    }
    job.seconds = Math.max(job.seconds, this.job.seconds);
    const lower = Math.max(job.lower_bound ?? -Infinity, this.job.lower_bound ?? -Infinity);
    job.lower_bound = Number.isFinite(lower) ? lower : null;
    const shown = job.result?.objective ?? null;
    // Word of a proof can arrive just before the plan that it is about.
    if (job.status === "optimal" && job.objective !== shown && !news.result)
      job.status = "feasible";
    job.objective = shown;
    job.left_out = shown === null ? null : (job.result?.unserved?.length ?? 0);
    if (job.objective && job.lower_bound !== null) {
      job.gap = Math.max(0, 1 - job.lower_bound / job.objective);
    }
    this.job = job;
  }
}

/**
 * A provisional plan gives way to one that serves more or has fewer routes, even at a higher cost.
 * @param {Plan["result"]} result
 * @param {Job["result"]} shown
 */
function isBehind(result, shown) {
  if (shown?.objective == null) return false;
  if (result.provisional && !shown.provisional) return true;
  const others = precedence(shown);
  const worse = precedence(result)
    .map((figure, place) => figure - (others[place] ?? 0))
    .find(Boolean);
  if (shown.provisional && worse) return Boolean(result.provisional) && worse > 0;
  return (result.objective ?? Infinity) > shown.objective;
}

/**
 * What counts before the cost, as in the store. Less is better.
 * @param {Plan["result"]} result
 */
function precedence({ coverage, options, routes, unserved = [] }) {
  const missed = coverage ? [coverage.priority_left_out, coverage.left_out] : [];
  const countsRoutes = !coverage || options.vehicles === "min" || options.vehicles === "min+1";
  return countsRoutes ? [...missed, unserved.length, routes.length] : missed;
}
