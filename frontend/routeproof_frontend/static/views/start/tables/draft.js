/** @import { Instance } from "../../../api/types.js" */
/** @import { Edits, Fault, StopEdit, StopRow } from "./types.js" */
import { ApiError, send } from "../../../api/client.js";
import { loadNames } from "../../../lib/amounts.js";
import { depotsOf } from "../../../lib/fleet.js";
import { remember } from "../../../lib/router.js";

const MOST_UNDOS = 200;

/** @param {string} id */
export const keyOf = (id) => `read:${id}`;

export const newKey = () => `new:${crypto.getRandomValues(new Uint32Array(2)).join("-")}`;

/** Stops as they were read, the user's edits, and what the server makes of the two. */
export class Draft {
  /** @type {Edits} */
  edits = history.state?.edits ?? { stops: [] };
  /** @type {Fault[]} */
  faults = [];
  /** @type {Edits[]} */
  #past = [];
  /** @type {Edits | undefined} Those that `instance` and `faults` are the answer to. */
  #answered;
  /** @type {Promise<void> | undefined} */
  #asking;
  #wasAway = false;
  /** @type {(() => void)[]} */
  #watchers = [];

  /**
   * @param {Instance} read
   * @param {() => FormData} source The upload that gave it.
   * @param {AbortSignal} signal
   * @param {ApiError} [refusal] Of the stops as they were read, as by the roads.
   */
  constructor(read, source, signal, refusal) {
    this.read = read;
    /** The latest that the server accepted. */
    this.instance = read;
    this.source = source;
    this.signal = signal;
    this.refusal = refusal;
    this.#ask();
  }

  get isEdited() {
    return this.edits.stops.length > 0 || this.edits.fleet !== undefined;
  }

  get isChecked() {
    return this.#answered === this.edits;
  }

  get canUndo() {
    return this.#past.length > 0;
  }

  /** @param {() => void} watcher */
  watch(watcher) {
    this.#watchers.push(watcher);
  }

  /** @param {Partial<Edits>} changes */
  change(changes) {
    this.#past = [...this.#past.slice(-MOST_UNDOS), this.edits];
    this.#take({ ...this.edits, ...changes });
  }

  /**
   * A change that the user did not make, and so cannot undo.
   * @param {Partial<Edits>} changes
   */
  startWith(changes) {
    this.#take({ ...this.edits, ...changes });
  }

  /**
   * @param {StopRow} row
   * @param {Partial<StopEdit>} changes
   */
  changeStop({ key, read }, changes) {
    const { stops } = this.edits;
    const before = stops.find((each) => each.key === key);
    const edit = { key, stop: read?.id, ...before, ...changes };
    if (!before) this.change({ stops: [...stops, edit] });
    else if (edit.remove && !read) this.change({ stops: stops.filter((each) => each !== before) });
    else this.change({ stops: stops.map((each) => (each === before ? edit : each)) });
  }

  undo() {
    const edits = this.#past.pop();
    if (edits) this.#take(edits);
  }

  /**
   * Depots first.
   * @returns {StopRow[]}
   */
  stopRows() {
    const edits = new Map(this.edits.stops.map((edit) => [edit.key, edit]));
    const depots = depotsOf(this.read);
    const known = [...depots, ...this.read.customers].map((read, place) => {
      const edit = edits.get(keyOf(read.id));
      const isDepot = place < depots.length;
      return { key: keyOf(read.id), id: edit?.id ?? read.id, isDepot, read, edit };
    });
    const added = this.edits.stops
      .filter(({ stop }) => stop === undefined)
      .map((edit) => ({ key: edit.key, id: edit.id ?? "", isDepot: Boolean(edit.depot), edit }));
    const rows = [...known, ...added].filter(({ edit }) => !edit?.remove);
    return rows.sort((a, b) => Number(b.isDepot) - Number(a.isDepot));
  }

  /** The upload with its edits. */
  form() {
    const form = this.source();
    if (!this.isEdited) return form;
    const names = new Map(this.stopRows().map(({ key, id }) => [key, id]));
    const named = (/** @type {string | null | undefined} */ key) =>
      key && (names.get(key) ?? "a depot that is gone");
    // Another choice of columns may have taken a load away since.
    const loads = loadNames(this.read);
    const known = (/** @type {StopEdit["demand"]} */ amounts) =>
      amounts && Object.fromEntries(Object.entries(amounts).filter(([n]) => loads.includes(n)));
    const stops = this.edits.stops.map(({ key: _, demand, pickup, ...edit }) => ({
      ...edit,
      demand: known(demand),
      pickup: known(pickup),
    }));
    const fleet = this.edits.fleet?.map(({ key: _, start, end, count, ...type }) => ({
      ...type,
      count: count ?? "unlimited",
      start: named(start),
      end: named(end),
    }));
    form.set("edits", JSON.stringify({ stops, fleet }));
    return form;
  }

  /** Resolves when the server has answered the latest edits. */
  async checked() {
    if (this.#wasAway) this.#answered = undefined;
    await this.#ask();
  }

  /** @param {Edits} edits */
  #take(edits) {
    this.edits = edits;
    if (!this.signal.aborted) remember({ edits });
    this.#tell();
    this.#ask();
  }

  #tell() {
    if (!this.signal.aborted) for (const watcher of this.#watchers) watcher();
  }

  /** One request at a time: edits made meanwhile go in the next. */
  #ask() {
    this.#asking ??= this.#catchUp().finally(() => {
      this.#asking = undefined;
      if (!this.isChecked && !this.signal.aborted) return this.#ask();
    });
    return this.#asking;
  }

  async #catchUp() {
    // Lets the view finish what it is doing, such as recalling the vehicles.
    await Promise.resolve();
    if (this.isChecked || this.signal.aborted) return;
    const { edits } = this;
    const isOpen = this.isEdited || this.#wasAway;
    const answer = isOpen ? await preview(this.form()) : (this.refusal ?? this.read);
    if (edits !== this.edits) return;
    this.#answered = edits;
    this.#wasAway = answer instanceof ApiError && answer.status !== 422;
    this.faults = answer instanceof ApiError ? faultsIn(answer, edits) : [];
    if (!(answer instanceof ApiError)) this.instance = answer;
    this.#tell();
  }
}

/**
 * @param {FormData} form
 * @returns {Promise<Instance | ApiError>}
 */
export async function preview(form) {
  try {
    // A question about addresses or the depot is no fault, and a browser logs each 422 as one.
    const answer = await send("POST", "/instances/preview", form, { Prefer: "respond-async" });
    return answer.status === 202 ? new ApiError(202, answer) : answer;
  } catch (error) {
    if (error instanceof ApiError) return error;
    throw error;
  }
}

/**
 * @param {ApiError} error
 * @param {Edits} edits
 * @returns {Fault[]}
 */
function faultsIn({ problem, message }, edits) {
  return (problem.errors ?? [{ detail: message, field: problem.field }]).map((error) => {
    const [, list, place, field = ""] = error.field?.match(/^edits\.(\w+)\[(\d+)\]\.(.*)/s) ?? [];
    const table = /^(edits\.)?fleet/.test(error.field ?? "") ? "fleet" : "stops";
    // A stop that the file no longer has has no row to mark.
    const key = list && field !== "stop" ? edits[table]?.[Number(place)]?.key : undefined;
    return { table, key, field, message: error.detail };
  });
}
