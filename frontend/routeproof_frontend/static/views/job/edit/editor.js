/** @import { Checked } from "../../../api/edits.js" */
/** @import { LiveJob } from "../../../api/live-job.js" */
/** @import { Tour } from "../../../lib/fleet.js" */
import { isPassing, showConnected } from "../../../api/client.js";
import { checkPlan } from "../../../api/edits.js";
import { paced, pause } from "../../../lib/timing.js";
import { sameTours } from "./moves.js";
import { Saving } from "./saving.js";

/** An edit is drawn once, with its answer, unless that takes longer than this. */
const PATIENCE_MS = 300;
/** How often an edit is compared again with a job that is still improving. */
const COMPARE_MS = 1500;

/** The plan made by hand: its steps, and what the server says of the current one. */
export class Editor {
  /** @type {Checked | undefined} Always of `tours`. */
  checked;
  /** Why there is no answer, or "". */
  trouble = "";
  /** @type {(Tour[] | null)[]} Null is the job's best plan, whichever that is by then. */
  #steps = [null];
  #step = 0;
  #asked = 0;
  #comparedWith = "";

  /**
   * @param {LiveJob} live
   * @param {string | null} unit Of distances in the server's messages.
   * @param {() => void} changed
   */
  constructor(live, unit, changed) {
    this.live = live;
    this.unit = unit;
    this.changed = changed;
    this.saving = new Saving(live, changed);
    this.compareAgain = paced(() => this.checked && this.#check(), COMPARE_MS);
  }

  get tours() {
    return this.#steps[this.#step] ?? null;
  }

  get canUndo() {
    return this.#step > 0;
  }

  get canRedo() {
    return this.#step < this.#steps.length - 1;
  }

  async load() {
    this.#steps = [await this.saving.load()];
    await Promise.race([this.#check(), pause(1000, this.live.signal)]);
  }

  /** @param {Tour[] | null} tours */
  set(tours) {
    if (sameTours(tours, this.tours)) return;
    this.#steps.splice(this.#step + 1, Infinity, tours);
    this.step(1);
  }

  /** @param {1 | -1} direction */
  step(direction) {
    this.#step += direction;
    this.checked = undefined;
    this.trouble = "";
    this.saving.note(this.tours);
    const { tours } = this;
    const late = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS));
    // The save waits its turn, so that the check has the server to itself.
    Promise.race([this.#check(), late]).then(() => {
      if (tours === this.tours && !this.checked) this.changed();
      this.saving.send();
    });
  }

  /**
   * Takes over an edit that was saved elsewhere, as a step that can be undone.
   * @param {() => boolean} isIdle
   * @returns {Promise<boolean>} Whether there was one.
   */
  async catchUp(isIdle) {
    const { tours, saving } = this;
    if (!saving.isSaved) return false;
    const stored = await saving.stored().catch(() => tours);
    if (tours !== this.tours || !saving.isSaved || !isIdle() || sameTours(stored, tours))
      return false;
    this.set(stored);
    return true;
  }

  /** Keeps the comparison up with the search. */
  follow() {
    if (this.#standing() !== this.#comparedWith) this.compareAgain();
  }

  #standing() {
    const { objective, lower_bound, status, state } = this.live.job;
    return [objective, lower_bound, status, state].join();
  }

  async #check() {
    const { job, signal } = this.live;
    const { tours } = this;
    this.#asked += 1;
    const asked = this.#asked;
    this.#comparedWith = this.#standing();
    while (tours && asked === this.#asked && !signal.aborted) {
      const answer = await checkPlan(job.id, tours, this.unit).catch((error) => error);
      if (asked !== this.#asked || signal.aborted) return;
      const failed = answer instanceof Error;
      this.trouble = failed ? answer.message : "";
      if (!failed) this.checked = answer;
      showConnected(!isPassing(answer));
      this.changed();
      if (!isPassing(answer)) return;
      await pause(1500, signal);
    }
  }
}
