/** @import { Instance, Options, Variant } from "../api/types.js" */
/** @import { Tour } from "../lib/fleet.js" */
/** @import { Context } from "../main.js" */
/** @import { RoadLeg } from "./road-paths.js" */
import { h } from "../lib/dom.js";
import { count } from "../lib/format.js";
import { itinerary } from "../lib/plan.js";
import { closestFit } from "./camera.js";
import { Picture } from "./picture.js";
import { RoadPaths } from "./road-paths.js";
import { pointsOf, sceneOf } from "./scene.js";
import { View } from "./view.js";

/**
 * One route with its stops numbered, for a sheet or for print. It is `aria-busy` until its roads and
 * streets are in.
 * @param {Instance} instance
 * @param {Tour} route
 * @param {Variant} variant
 * @param {Pick<Context, "config" | "signal">} context
 * @param {{colour?: number, options?: Options, legs?: RoadLeg[] | null}} [how] With `legs`, none are fetched.
 */
export function stillMap(instance, route, variant, context, { colour = 0, options, legs } = {}) {
  const label = `Map of the route, with ${count(route.stops.length, "stop")}`;
  const roads = new RoadPaths(instance);
  const path = itinerary(instance, route, variant);
  let hasRoads = legs !== undefined;
  const picture = new Picture(context, () => {
    if (!picture.size.width) return;
    const shown = { routes: [route], variant, colours: [colour] };
    const { courses, marks } = sceneOf(instance, shown, legs ? () => legs : roads.known);
    const scene = { courses, marks: marks.filter(({ stop }) => path.includes(stop)) };
    const view = View.around(courses.flatMap(pointsOf), picture.size, closestFit(instance));
    element.ariaBusy = String(!(picture.paint(instance, scene, view, { chosen: 0 }) && hasRoads));
  });
  const about = { class: "still-map", role: "group", "aria-label": label, "aria-busy": "true" };
  const element = h("div", about, picture.element);
  if (!hasRoads) {
    roads.fetch([{ route, path }], { ...options, variant }).then(() => {
      hasRoads = true;
      picture.redraw();
    });
  }
  return element;
}
