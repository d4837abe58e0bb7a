/** @import { Instance, Job, Result, Route, Stop, Variant } from "../../api/types.js" */
/** @import { Context } from "../../main.js" */
import { jobPath, readJob } from "../../api/client.js";
import { isLive } from "../../api/live-job.js";
import { extent, projection } from "../../charts/projection.js";
import { amountOf, loadNames, stated } from "../../lib/amounts.js";
import { clockTime } from "../../lib/clock.js";
import { fill, h, svg } from "../../lib/dom.js";
import { capacityOf, depotsOf, endsOf, typeOf } from "../../lib/fleet.js";
import { count, number } from "../../lib/format.js";
import * as plan from "../../lib/plan.js";
import { setTitle } from "../../lib/router.js";
import { unitsOf, withUnit } from "../../lib/units.js";
import { facts } from "../../parts/blocks.js";
import { scrolling, table } from "../../parts/table.js";
import { nameOf } from "../../words/verdict.js";
import { leftOutPanel } from "./left-out.js";
import { visitColumns } from "./visits.js";

/**
 * A sheet for each driver, each on a page of its own when printed.
 * @param {Context} context
 * @param {string} id
 */
export async function sheetsView({ root, signal }, id) {
  const { job, instance } = await readJob(id, signal);
  const { result } = job;
  const routes = result?.routes ?? [];
  const warning = "The search is still running, so a better plan may replace this one.";
  const leftOut = leftOutPanel(instance);
  leftOut.show(result);
  setTitle("Driver sheets", nameOf(job));
  root.classList.add("sheets");
  fill(
    root,
    h(
      "div",
      { class: "row apart no-print" },
      h(
        "div",
        {},
        h("h1", {}, "Driver sheets"),
        h(
          "p",
          { class: "muted" },
          job.objective === null ? "There is no plan yet." : count(routes.length, "sheet"),
        ),
      ),
      h(
        "div",
        { class: "row" },
        h("a", { class: "button", href: jobPath(id) }, "Back to the job"),
        routes.length > 0 && h("button", { class: "primary", onclick: () => print() }, "Print"),
      ),
    ),
    isLive(job) && h("p", { class: "notice warn no-print" }, warning),
    result && routes.map((route, index) => sheet(job, instance, result, route, index)),
    leftOut.element,
  );
}

/**
 * @param {Job} job
 * @param {Instance} instance
 * @param {Result} result
 * @param {Route} route
 * @param {number} index
 */
function sheet(job, instance, result, route, index) {
  const title = `Route ${index + 1} of ${result.routes.length}`;
  const capacity = capacityOf(instance, result.options, route);
  const units = unitsOf(instance, result);
  const ends = endsOf(instance, job.variant, route);
  const start = ends.start ? depotText(instance, ends.start) : "the first stop";
  const end = ends.end ? depotText(instance, ends.end) : "the last stop";
  const type = typeOf(instance, route);
  const loads = loadNames(instance).map((name) => {
    const [carried, room] = [amountOf(route.load, name), stated(capacity, name)];
    const text = room === undefined ? number(carried) : `${number(carried)} of ${number(room)}`;
    return withUnit(text, name || units.load_unit);
  });
  const withHours = plan.hasHours(instance);
  const stops = table(
    [
      ...visitColumns(instance, result),
      instance.coordinates === "degrees" && {
        title: "Position",
        look: "numeric",
        cell: ({ stop }) => `${stop.lat?.toFixed(5)}, ${stop.lon?.toFixed(5)}`,
      },
      { title: "Done", look: "numeric", cell: () => h("span", { class: "box" }) },
    ],
    plan.visits(instance, route),
  );
  const summary = h(
    "div",
    { class: "stack" },
    h("div", {}, h("h2", {}, title), h("p", { class: "muted" }, nameOf(job))),
    facts([
      type && ["Vehicle", type.id],
      ...Object.entries(type?.details ?? {}),
      ["Stops", number(route.stops.length)],
      ["Load", loads.join(", ")],
      ["Distance", units.distance(route.distance)],
      plan.isTimed(instance, result) && ["Time", units.time(route.duration)],
      withHours && ["Leaves", clockTime(route.departure, units.time_unit)],
      withHours && ["Waits", units.time(plan.waitingOf(route))],
      withHours && ["Ends", clockTime(route.end_time, units.time_unit)],
    ]),
    h(
      "p",
      { class: "row" },
      ["Driver", "Date"].map((label) => h("span", { class: "blank" }, label)),
    ),
  );
  return h(
    "section",
    { class: "card stack sheet" },
    h(
      "div",
      { class: "sheet-head" },
      summary,
      instance.coordinates && sketch(instance, route, job.variant),
    ),
    h("p", {}, `Start at ${start}. Finish at ${end}.`),
    scrolling(`Stops of ${title}`, stops),
  );
}

/**
 * @param {Instance} instance
 * @param {Stop} depot
 */
function depotText({ depots }, { id }) {
  if (depots) return id;
  return id.toLowerCase() === "depot" ? "the depot" : `the depot (${id})`;
}

/**
 * The route's shape, with its stops numbered as in the list.
 * @param {Instance} instance
 * @param {Route} route
 * @param {Variant} variant
 */
function sketch(instance, route, variant) {
  const place = projection(instance);
  const path = plan.itinerary(instance, route, variant);
  const box = extent(path.map(place));
  const scale = 80 / Math.max(box.width, box.height);
  const at = (/** @type {Stop} */ stop) => {
    const { x, y } = place(stop);
    return { x: 50 + (x - box.x) * scale, y: 50 - (y - box.y) * scale };
  };
  const depots = path
    .filter((stop) => depotsOf(instance).includes(stop))
    .map(at)
    .map(({ x, y }) => svg("path", { d: `M${x} ${y - 3.5}l3.5 3.5-3.5 3.5-3.5-3.5z` }));
  const marks = plan
    .stopsNamed(instance, route.stops)
    .map(at)
    .flatMap(({ x, y }, order) => [
      svg("circle", { cx: x, cy: y, r: 1.2 }),
      svg("text", { x: x + 2, y: y - 2 }, `${order + 1}`),
    ]);
  return svg(
    "svg",
    { class: "sketch", viewBox: "0 0 100 100", role: "img", "aria-label": "Sketch of the route" },
    svg("polyline", {
      points: path
        .map(at)
        .flatMap(({ x, y }) => [x, y])
        .join(" "),
    }),
    depots,
    marks,
  );
}
