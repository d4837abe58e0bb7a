/** @import { Instance, Options, Variant } from "../api/types.js" */
/** @import { Point, Position } from "../charts/projection.js" */
/** @import { Marking } from "../lib/marking.js" */
/** @import { Context } from "../main.js" */
/** @import { Drag } from "./gestures.js" */
/** @import { Scene, Shown } from "./scene.js" */
import { positionAt, projection } from "../charts/projection.js";
import { h } from "../lib/dom.js";
import { depotsOf } from "../lib/fleet.js";
import { count } from "../lib/format.js";
import { itinerary } from "../lib/plan.js";
import { paced } from "../lib/timing.js";
import { Camera, closestFit } from "./camera.js";
import { listen, ZOOM_STEP } from "./gestures.js";
import { keyText } from "./key.js";
import { Picker } from "./picker.js";
import { Picture } from "./picture.js";
import { describe, Tip, targetAt } from "./pointing.js";
import { RoadPaths } from "./road-paths.js";
import { aroundRoads, pointsOf, sceneOf } from "./scene.js";
import { View } from "./view.js";

/** The stops on a map that the user can move, and the routes once there are some. */
export class LiveMap {
  /**
   * With `drag`, stops and depots can be dragged to a new position. With `drop`, a stop can be
   * dragged onto a route, where `after` is the stop that it would follow.
   * @type {{choose?: (id: string) => void, drag?: (id: string, position: Position) => void,
   *   drop?: (id: string, place: {route: number, after: string | null}) => void}}
   */
  on = {};
  /** @type {Shown & {options?: Options}} */
  #shown = { variant: "closed" };
  /** @type {Scene} */
  #scene = { marks: [], courses: [] };
  /** @type {{chosen: number | null, focused: string | null, flagged: string[]}} */
  #emphasis = { chosen: null, focused: null, flagged: [] };
  /** @type {Point[]} Corners around the roads drawn so far. They only widen, so the view is calm. */
  #reach = [];
  #tip = new Tip();
  #key = h("span");
  #none = h("p", { class: "notice quiet" }, "These stops have no coordinates, so there is no map.");
  #instance;
  #roads;
  #marking;
  #picture;
  #camera;
  #picker;
  #reset;
  #frame;

  /**
   * @param {Instance} instance
   * @param {Pick<Context, "config" | "signal">} context
   * @param {Marking} [marking]
   */
  constructor(instance, context, marking) {
    this.#instance = instance;
    this.#roads = new RoadPaths(instance);
    this.#marking = marking;
    this.#picture = new Picture(context, () => this.#draw());
    const surface = this.#picture.element;
    const camera = new Camera(this.#picture, () => ({
      instance: this.#instance,
      points: this.#scene.marks.length
        ? [...this.#scene.marks.map(({ at }) => at), ...this.#reach]
        : this.#picture.basemap.region.map(projection(this.#instance)),
    }));
    this.#camera = camera;
    this.#picker = new Picker(surface, camera, context.signal);
    /** @type {(label: string, text: string, onclick: () => unknown) => HTMLElement} */
    const button = (label, text, onclick) =>
      h("button", { type: "button", class: "small", "aria-label": label, onclick }, text);
    this.#reset = button("Show all stops", "Show all", () => {
      if (marking && marking.chosen !== null) marking.toggle(null);
      camera.look(null);
      surface.focus({ preventScroll: true });
    });
    const tools = h(
      "div",
      { class: "chart-tools" },
      this.#reset,
      button("Zoom in", "+", () => camera.zoom(ZOOM_STEP)),
      button("Zoom out", "−", () => camera.zoom(1 / ZOOM_STEP)),
    );
    this.#reset.hidden = true;
    this.#reset.classList.add("show-all");
    Object.assign(surface, { tabIndex: 0, role: "application" });
    this.#frame = h(
      "div",
      { class: "chart map" },
      surface,
      tools,
      this.#picker.element,
      this.#tip.element,
    );
    const footer = h("p", { class: "hint map-key" }, this.#key, this.#picture.basemap.offer);
    this.element = h("div", { class: "stack tight map-box" }, this.#frame, footer, this.#none);
    listen(surface, camera, {
      hover: (pixel) => this.#hover(pixel),
      click: (pixel) => this.#click(pixel),
      grab: (pixel) => this.#grab(pixel),
    });
    marking?.watch(() => this.#followMarking());
    this.#compose();
  }

  /**
   * A view that the user has moved stays where it is.
   * @param {Shown["routes"]} [routes] Of a plan, which leaves out the stops that they miss.
   * @param {Variant} [variant]
   * @param {{colours?: number[], options?: Options}} [how] The job's options say which roads it takes.
   */
  show(routes, variant = "closed", how = {}) {
    this.#shown = { routes, variant, ...how };
    this.#compose();
    this.#fetchRoads();
  }

  /** @param {Instance} instance */
  setInstance(instance) {
    if (instance.coordinates !== this.#instance.coordinates) this.#camera.look(null);
    this.#instance = instance;
    this.#roads = new RoadPaths(instance);
    this.#reach = [];
    this.#compose();
    this.#fetchRoads();
  }

  /**
   * A position that the user points at, or null if they cancel.
   * @param {string} [prompt]
   */
  async pick(prompt = "Click on the map.") {
    const pixel = this.#instance.coordinates && (await this.#picker.ask(prompt));
    return pixel ? this.#positionAt(pixel) : null;
  }

  /**
   * Rings a stop, and brings it into view.
   * @param {string | null} id
   * @param {{close?: boolean}} [how] With `close`, near enough to tell the streets apart.
   */
  focus(id, { close = false } = {}) {
    this.#emphasis.focused = id;
    const at = this.#scene.marks.find(({ stop }) => stop.id === id)?.at;
    const { view } = this.#camera;
    const scale = Math.max(view.scale, close ? closestFit(this.#instance) / 3 : 0);
    if (at && view.width && (scale > view.scale || !view.holds(view.toPixel(at), -20)))
      this.#camera.look(new View(at, scale, view));
    this.#picture.redraw();
  }

  /** @param {string[]} ids Stops to ring as doubtful or at fault. */
  flag(ids) {
    this.#emphasis.flagged = ids;
    this.#picture.redraw();
  }

  #fetchRoads = paced(async () => {
    const { routes = [], variant, options } = this.#shown;
    const trips = routes.map((route) => ({
      route,
      path: itinerary(this.#instance, route, variant),
    }));
    if (await this.#roads.fetch(trips, { ...options, variant })) this.#compose();
  }, 100);

  #compose() {
    const instance = this.#instance;
    this.#none.hidden = Boolean(instance.coordinates);
    for (const part of [this.#frame, this.#key.parentElement])
      part?.toggleAttribute("hidden", !instance.coordinates);
    if (!instance.coordinates) return;
    const depots = depotsOf(instance).length;
    const holds = `${count(instance.size, "stop")} and ${count(depots, "depot")}`;
    this.#picture.element.ariaLabel = `Map of ${holds}. Arrow keys move it, plus and minus zoom, and 0 shows all.`;
    this.#scene = sceneOf(instance, this.#shown, this.#roads.known);
    this.#reach = aroundRoads(this.#scene, this.#reach);
    this.#key.textContent = keyText(instance, this.#scene, this.#roads);
    this.#picture.basemap.choose(instance);
    this.#picture.redraw();
  }

  #draw() {
    const { view, showsAll } = this.#camera;
    if (!view.width || !view.height) return;
    const chosen = this.#scene.courses[this.#emphasis.chosen ?? -1] ? this.#emphasis.chosen : null;
    this.#reset.hidden = showsAll;
    const covered = [{ x: view.width, y: 0, across: showsAll ? 80 : 165, up: 42 }];
    const isWhole = this.#picture.paint(this.#instance, this.#scene, view, {
      ...this.#emphasis,
      chosen,
      covered,
    });
    this.#frame.ariaBusy = String(!isWhole || this.#roads.isAsking);
    this.#frame.style.setProperty("--drawn-shape", `${view.width / view.height}`);
    this.#frame.classList.toggle("moved", !showsAll);
    this.#mark(this.#marking?.current);
  }

  #followMarking() {
    const chosen = this.#marking?.chosen ?? null;
    if (chosen !== this.#emphasis.chosen) {
      this.#emphasis.chosen = chosen;
      const course = this.#scene.courses[chosen ?? -1];
      this.#camera.look(course?.marks.length ? pointsOf(course) : null);
    }
    this.#mark(this.#marking?.current);
  }

  /**
   * Marks a route with classes, not by drawing again, so that it is instant on a large plan.
   * @param {number | null | undefined} route
   */
  #mark(route) {
    const { overlay } = this.#picture;
    const groups = overlay.querySelectorAll(`[data-route="${route}"], .route-numbers`);
    for (const group of overlay.querySelectorAll(".marked")) group.classList.remove("marked");
    for (const group of groups) group.classList.add("marked");
    overlay.classList.toggle("marking", groups.length > 0);
  }

  /** @type {(pixel: Point, without?: string) => ReturnType<typeof targetAt>} */
  #targetAt = (pixel, without) =>
    targetAt(this.#picture, this.#scene, pixel, { favoured: this.#marking?.current, without });

  /** @param {Point} pixel */
  #positionAt(pixel) {
    const { view } = this.#camera;
    return positionAt(this.#instance, view.toPlane(pixel), view.scale);
  }

  /** @param {Point | null} pixel */
  #hover(pixel) {
    const target = pixel && !this.#picker.isAsking ? this.#targetAt(pixel) : {};
    this.#tip.show(describe(this.#instance, this.#scene, target), pixel ?? undefined);
    this.#picture.element.classList.toggle("pointing", !this.#tip.element.hidden);
    this.#marking?.hover(target.route ?? null);
  }

  /** @param {Point} pixel */
  #click(pixel) {
    if (this.#picker.isAsking) return this.#picker.settle(pixel);
    const target = this.#targetAt(pixel);
    const { spot, route = null } = target;
    const chosen = this.#marking?.chosen;
    // Only a click on its line lets go of the chosen route, and so only that zooms out again.
    const changes = route !== null && !(spot && route === chosen);
    if (changes) this.#marking?.toggle(route);
    this.#tip.show(changes ? [] : describe(this.#instance, this.#scene, target), pixel);
    if (spot) this.on.choose?.(spot.stop.id);
  }

  /**
   * @param {Point} start
   * @returns {Drag | undefined}
   */
  #grab(start) {
    const { drag, drop } = this.on;
    const { spot } = this.#targetAt(start);
    if (!spot || this.#picker.isAsking || !(drag || (drop && spot.kind !== "depot"))) return;
    const { id } = spot.stop;
    const ghost = h("div", { class: "map-ghost" });
    const placeAt = (/** @type {Point} */ pixel) => {
      const { route, after = null } = drag ? {} : this.#targetAt(pixel, id);
      return route === undefined || after === id ? undefined : { route, after };
    };
    return {
      move: (pixel) => {
        const place = placeAt(pixel);
        ghost.style.translate = `${pixel.x}px ${pixel.y}px`;
        this.#frame.append(ghost);
        const where =
          place &&
          `To route ${place.route + 1}, ${place.after === null ? "first" : `after ${place.after}`}`;
        this.#tip.show(drag ? [id] : [id, where ?? "Drop it on a route"], pixel);
        this.#mark(place?.route);
      },
      end: (pixel) => {
        ghost.remove();
        this.#tip.show([]);
        this.#mark(this.#marking?.current);
        const place = pixel && placeAt(pixel);
        if (place) drop?.(id, place);
        else if (pixel) drag?.(id, this.#positionAt(pixel));
      },
    };
  }
}
