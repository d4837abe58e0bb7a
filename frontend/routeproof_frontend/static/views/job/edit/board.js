/** @import { Fault } from "../../../api/edits.js" */
/** @import { LiveJob } from "../../../api/live-job.js" */
/** @import { Instance, Result, Route } from "../../../api/types.js" */
/** @import { Tour } from "../../../lib/fleet.js" */
/** @import { Destination } from "./moves.js" */
import { remember } from "../../../lib/router.js";
import { unitsOf } from "../../../lib/units.js";
import { Departures } from "../departures.js";
import { Replay } from "../replay.js";
import { Editor } from "./editor.js";
import { unusedName } from "./move-dialog.js";
import { asTour, likelyPlace, moved, sameTours, unusedVehicles, whereIs } from "./moves.js";

/**
 * The plan on show.
 * @typedef {object} Shown
 * @property {Tour[]} tours
 * @property {(Route | undefined)[]} routes With their figures, once those are known.
 * @property {string[]} leftOut
 * @property {Fault[]} faults
 * @property {Result} result For its options, units and reasons.
 */

/**
 * What the user has just done.
 * @typedef {object} Act
 * @property {string} text
 * @property {boolean} [isEdit] Whether the plan's new verdict should follow the text.
 * @property {string} [follow] A stop that is to keep the focus.
 */

/** Which plan is on show (the best, an earlier one or an edit), and all that can be done to it. */
export class Board {
  /** @type {Act | undefined} */
  act;
  /** @type {Tour[]} */
  #locks;
  /** @type {Tour[]} Those of the job's own locks that the user has taken off. */
  #released;
  /** @type {Result | null} */
  #found;
  #isReplayed = false;
  /** @type {Set<string>} */
  #holds = new Set();
  /** @type {(() => void)[]} */
  #watchers = [];
  /** @type {{from: unknown[], plan: Shown | undefined}} */
  #last = { from: [], plan: undefined };

  /**
   * @param {LiveJob} live
   * @param {Instance} instance
   */
  constructor(live, instance) {
    this.live = live;
    this.instance = instance;
    this.#found = live.job.result;
    const changed = () => this.update();
    this.replay = new Replay(live, changed);
    this.departures = new Departures(live.job.id, instance, changed);
    this.editor = new Editor(live, unitsOf(instance, this.#found).scales.distance.unit, changed);
    this.#locks = history.state?.locks ?? [];
    this.#released = history.state?.released ?? [];
    addEventListener("focus", () => this.#catchUp(), { signal: live.signal });
  }

  /** @param {() => void} watcher */
  watch(watcher) {
    this.#watchers.push(watcher);
  }

  get isEdited() {
    return this.editor.tours !== null;
  }

  get canUndo() {
    return this.editor.canUndo;
  }

  get canRedo() {
    return this.editor.canRedo;
  }

  get tours() {
    return this.editor.tours ?? this.#found?.routes.map(asTour) ?? [];
  }

  get unused() {
    return unusedVehicles(this.instance, this.#found?.options ?? {}, this.tours);
  }

  /** The routes that the job itself was told to keep. */
  get givenLocks() {
    return this.live.job.result?.routes.filter((route) => route.locked).map(asTour) ?? [];
  }

  get locks() {
    return this.tours.filter((tour) => this.#isLocked(tour));
  }

  /** The same object for as long as nothing in it changes. */
  get shown() {
    const { tours, checked } = this.editor;
    const found = tours ? null : this.#found?.routes;
    const from = [tours, checked, found, this.#locks, this.canRedo, this.departures.changes];
    if (from.some((each, index) => each !== this.#last.from[index])) {
      this.#last = { from, plan: this.#describe() };
    }
    return this.#last.plan;
  }

  /** Takes in whatever the job, the replay or the server's check has brought. */
  update() {
    if (this.live.signal.aborted) return;
    const found = this.replay.plan?.result ?? this.live.job.result;
    if (!this.#holds.size && found !== this.#found) {
      const { locks, tours } = this;
      const isReplayed = this.#isReplayed || Boolean(this.replay.plan);
      this.#isReplayed = Boolean(this.replay.plan);
      this.#found = found;
      // A better plan must not take away a route that the user has locked.
      if (this.locks.length < locks.length && !isReplayed) {
        this.act = { text: "A better plan changes a route that you locked, so yours is kept." };
        this.editor.set(tours);
      }
    }
    this.editor.follow();
    for (const watcher of this.#watchers) watcher();
  }

  /**
   * Keeps a better plan from replacing the one that the user has hold of.
   * @param {string} by
   * @param {boolean} held
   */
  hold(by, held) {
    if (held) this.#holds.add(by);
    else if (this.#holds.delete(by) && (this.editor.checked || !this.isEdited)) this.update();
  }

  /** @param {number} route */
  isLocked(route) {
    const tour = (this.editor.tours ?? this.#found?.routes)?.[route];
    return tour !== undefined && this.#isLocked(tour);
  }

  /** @param {number} route */
  toggleLock(route) {
    const tour = this.tours[route];
    if (!tour) return;
    const was = this.#isLocked(tour);
    const others = (/** @type {Tour[]} */ list) =>
      list.filter((each) => !sameTours([each], [tour]));
    this.#locks = [...others(this.#locks), ...(was ? [] : [tour])];
    this.#released = [...others(this.#released), ...(was ? [tour] : [])];
    remember({ locks: this.#locks, released: this.#released });
    this.say(`Route ${route + 1} is ${was ? "released" : "locked"}.`);
  }

  /**
   * @param {number} route
   * @param {string} stop
   */
  placeIn(route, stop) {
    const tour = this.shown?.routes[route] ?? this.tours[route];
    return tour ? likelyPlace(this.instance, this.#found?.options ?? {}, tour, stop) : null;
  }

  /**
   * Such as "Route 2, place 5".
   * @param {string} stop
   * @param {Destination} to
   */
  nameOf(stop, to) {
    if (to.kind !== "route") return to.kind === "out" ? "Leave out" : unusedName(to.vehicle_type);
    if (this.isLocked(to.route)) return `Route ${to.route + 1} is locked`;
    const { place } = whereIs(this.#moved(stop, to), stop);
    return `Route ${to.route + 1}, place ${place + 1}`;
  }

  /**
   * @param {string} stop
   * @param {Destination} to
   * @param {{follow?: boolean}} [how]
   */
  move(stop, to, { follow = false } = {}) {
    const touched = [whereIs(this.tours, stop).route, to.kind === "route" ? to.route : -1];
    const locked = touched.find((route) => this.isLocked(route));
    if (locked !== undefined) return this.say(`Route ${locked + 1} is locked. Release it first.`);
    const tours = this.#moved(stop, to);
    const { route, place } = whereIs(tours, stop);
    const there = `Moved ${stop} to route ${route + 1}, place ${place + 1}.`;
    this.#edit(tours, route < 0 ? `Left out ${stop}.` : there, follow ? stop : undefined);
  }

  /**
   * @param {number} route
   * @param {string} vehicle_type
   */
  setVehicle(route, vehicle_type) {
    const tours = this.tours.map((tour, at) => (at === route ? { ...tour, vehicle_type } : tour));
    this.#edit(tours, `Gave route ${route + 1} to ${vehicle_type}.`);
  }

  backToBest() {
    this.replay.leave();
    this.act = { text: "Discarded the edit. Undo brings it back.", isEdit: true };
    this.editor.set(null);
  }

  undo() {
    if (this.canUndo) this.#step(-1, "Undone.");
  }

  redo() {
    if (this.canRedo) this.#step(1, "Redone.");
  }

  /** @param {string} text */
  say(text) {
    this.act = { text };
    this.update();
  }

  async #catchUp() {
    const isIdle = () => !this.#holds.size;
    if (await this.editor.catchUp(isIdle)) this.say("The plan was changed in another window.");
  }

  /**
   * @param {1 | -1} direction
   * @param {string} text
   */
  #step(direction, text) {
    this.act = { text, isEdit: true };
    this.editor.step(direction);
  }

  /**
   * @param {Tour[]} tours
   * @param {string} text
   * @param {string} [follow]
   */
  #edit(tours, text, follow) {
    if (sameTours(tours, this.tours)) return;
    this.act = { text, isEdit: true, ...(follow === undefined ? {} : { follow }) };
    this.editor.set(sameTours(tours, this.live.job.result?.routes ?? null) ? null : tours);
    this.replay.leave();
  }

  /**
   * @param {string} stop
   * @param {Destination} to
   */
  #moved(stop, to) {
    const isLoose = to.kind === "route" && to.before === undefined;
    return moved(this.tours, stop, isLoose ? { ...to, before: this.placeIn(to.route, stop) } : to);
  }

  /** @param {Tour} tour */
  #isLocked(tour) {
    const isIn = (/** @type {Tour[]} */ list) => list.some((each) => sameTours([each], [tour]));
    return isIn(this.#locks) || (isIn(this.givenLocks) && !isIn(this.#released));
  }

  /** @returns {Shown | undefined} */
  #describe() {
    const { checked } = this.editor;
    const { tours } = this;
    const result = checked ?? this.#found;
    if (!result || (!this.isEdited && result.objective === null)) return undefined;
    const known = checked ? checked.routes : (this.#last.plan?.routes ?? []);
    const routes = tours.map((tour, index) => {
      if (!this.isEdited) return result.routes[index];
      const route = checked
        ? known[index]
        : known.find((each) => each && sameTours([each], [tour]));
      // A route with a leg that no road covers has no times.
      return route?.distance == null ? undefined : route;
    });
    const served = new Set(tours.flatMap(({ stops }) => stops));
    const leftOut = this.instance.customers.map(({ id }) => id).filter((id) => !served.has(id));
    // A check that has no cost may still have units.
    const withUnits = { ...result, objective: result.objective ?? 0 };
    const faults = checked?.faults ?? [];
    return { tours, routes: this.departures.applied(routes), leftOut, faults, result: withUnits };
  }
}
