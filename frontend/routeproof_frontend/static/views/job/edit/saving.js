/** @import { LiveJob } from "../../../api/live-job.js" */
/** @import { Job } from "../../../api/types.js" */
/** @import { Tour } from "../../../lib/fleet.js" */
import { isPassing, read } from "../../../api/client.js";
import { storeEdit } from "../../../api/edits.js";
import { keep, kept } from "../../../lib/kept.js";
import { pause } from "../../../lib/timing.js";
import { asTour, sameTours } from "./moves.js";

/**
 * Keeps the edited plan with its job. Saves go one at a time, so the last edit is the one that
 * stays, and the browser holds a copy until the server has it.
 */
export class Saving {
  /** Why the last attempt failed, or "". */
  trouble = "";
  /** @type {{tours: Tour[] | null} | undefined} */
  #waiting;
  /** @type {Promise<void> | undefined} */
  #sending;

  /**
   * @param {LiveJob} live
   * @param {() => void} changed
   */
  constructor(live, changed) {
    this.live = live;
    this.changed = changed;
    this.name = `unsaved-edit/${live.job.id}`;
  }

  get isSaved() {
    return !this.#waiting;
  }

  /**
   * The edit that this browser could not save, or else the server's.
   * @returns {Promise<Tour[] | null>}
   */
  async load() {
    const copy = this.#copy();
    if (copy) {
      this.note(copy.tours);
      this.send();
      return copy.tours;
    }
    return this.live.job.has_edit ? this.stored() : null;
  }

  /** @returns {Promise<Tour[] | null>} */
  async stored() {
    const { address, signal } = this.live;
    /** @type {Job} */
    const job = await read(address, signal);
    if (!job.has_edit) return null;
    /** @type {{routes: Tour[]}} */
    const { routes } = await read(`${address}/edit`, signal);
    return routes.filter(({ stops }) => stops.length).map(asTour);
  }

  /** @param {Tour[] | null} tours */
  note(tours) {
    this.#waiting = { tours };
    keep(this.name, this.#waiting);
  }

  /** Resolves when the server has the edit, or an attempt has failed. */
  send() {
    this.#sending ??= this.#sendAll().finally(() => {
      this.#sending = undefined;
      this.changed();
    });
    return this.#sending;
  }

  async #sendAll() {
    const { job, signal } = this.live;
    try {
      for (let sent = this.#waiting; sent; sent = this.#waiting) {
        await storeEdit(job.id, sent.tours);
        if (sent === this.#waiting) this.#waiting = undefined;
        if (sameTours(this.#copy()?.tours ?? null, sent.tours)) keep(this.name, null);
      }
      this.trouble = "";
    } catch (error) {
      this.trouble = error instanceof Error ? error.message : String(error);
      if (isPassing(error))
        pause(1500, signal).then(() => (signal.aborted ? undefined : this.send()));
    }
  }

  /** @returns {{tours: Tour[] | null} | undefined} */
  #copy() {
    const { tours } = Object(kept(this.name));
    const isPlan = Array.isArray(tours) && tours.every((tour) => Array.isArray(tour?.stops));
    return isPlan || tours === null ? { tours } : undefined;
  }
}
