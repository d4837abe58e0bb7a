/** @import { Route } from "../../api/types.js" */
/** @import { Side } from "./sides.js" */
import { clockTime } from "../../lib/clock.js";
import { cost, number, percent, sum } from "../../lib/format.js";
import { hasHours, isTimed } from "../../lib/plan.js";
import { labelled, objectiveScale, unitsOf } from "../../lib/units.js";
import { card } from "../../parts/blocks.js";
import { scrolling, table } from "../../parts/table.js";
import { gapOf, gapText } from "../../words/gap.js";
import { optionLabel } from "../../words/messages.js";
import { optionTexts } from "../../words/options.js";
import { goalOf, isDistance } from "../../words/variants.js";

/** @typedef {number | null | undefined} Value */

/**
 * @typedef {object} Measure
 * @property {string} label
 * @property {(side: Side) => Value} of In the API's unit.
 * @property {(side: Side) => {unit?: string | null, factor: number}} [scale]
 * @property {(value: Value) => string} [format]
 * @property {(side: Side) => string} [text] Of a figure that has no size, such as a time of day.
 * @property {boolean} [isNotCompared]
 */

/** @type {(measure: (routes: Route[]) => number) => (side: Side) => Value} */
const overRoutes = (measure) => (side) => {
  const routes = side.result?.objective == null ? [] : side.result.routes;
  return routes.length ? measure(routes) : null;
};

const leftOut = (/** @type {Side} */ { instance, routes }) => {
  const served = new Set(routes?.flatMap(({ stops }) => stops));
  return routes && instance.customers.filter(({ id }) => !served.has(id)).length;
};
const units = (/** @type {Side} */ { instance, job }) => unitsOf(instance, job.result);
const asDistance = (/** @type {Side} */ side) => units(side).scales.distance;
const driven = overRoutes((routes) => sum(routes.map((route) => route.distance)));

/**
 * @param {string} label
 * @param {(arrivals: number[]) => number} pick
 * @param {boolean} onClock
 * @returns {Measure}
 */
function arrival(label, pick, onClock) {
  const of = overRoutes((routes) => pick(routes.flatMap((route) => route.arrivals)));
  const text = (/** @type {Side} */ side) => clockTime(of(side), units(side).time_unit);
  return { label, of, scale: (side) => units(side).scales.time, text: onClock ? text : undefined };
}

/**
 * @param {Side[]} sides
 * @returns {(Measure | false)[]}
 */
function measures(sides) {
  const goals = sides.filter(({ job }) => !isDistance(job)).map(({ job }) => goalOf(job).measure);
  const timed = sides.some(({ job, instance }) => job.result && isTimed(instance, job.result));
  const onClock = sides.every((side) => hasHours(side.instance) && units(side).time_unit);
  return [
    ...[...new Set(goals)].map((label) => ({
      label,
      of: (/** @type {Side} */ { job, objective }) =>
        goalOf(job).measure === label ? objective : null,
      scale: (/** @type {Side} */ { instance, job }) => objectiveScale(instance, job),
      format: cost,
    })),
    {
      label: "Total distance",
      of: (side) => (isDistance(side.job) ? side.objective : driven(side)),
      scale: asDistance,
      format: cost,
    },
    sides.every(({ key }) => !key) && {
      label: "Gap",
      of: ({ job }) => gapOf(job),
      isNotCompared: true,
      text: ({ job }) => gapText(job),
    },
    { label: "Routes", of: ({ routes }) => routes?.length },
    sides.some(leftOut) && { label: "Stops left out", of: leftOut },
    {
      label: "Longest route",
      of: overRoutes((all) => Math.max(...all.map((route) => route.distance))),
      scale: asDistance,
    },
    timed && arrival("Average arrival", (times) => sum(times) / times.length, onClock),
    timed && arrival("Last arrival", (times) => Math.max(...times), onClock),
    {
      label: "Unmet demand",
      of: ({ result }) => result?.unmet,
      scale: (side) => ({ unit: units(side).load_unit, factor: 1 }),
    },
    { label: "Reliability", of: ({ reliability }) => reliability, format: percent },
  ];
}

/**
 * A measure's name, its two figures, and their difference where they are in one unit.
 * @param {Measure} measure
 * @param {Side[]} sides
 */
function row(
  { label, of, scale = () => ({ factor: 1 }), format = number, text, isNotCompared },
  sides,
) {
  const values = sides.map((side) => {
    const value = of(side);
    return value == null ? null : value * scale(side).factor;
  });
  const known = sides.filter((side) => of(side) != null).map((side) => scale(side).unit ?? null);
  const [unit, other] = [known[0], known.at(-1)];
  const figures = sides.map((side, index) => text?.(side) ?? format(values[index]));
  if (unit !== other) {
    const [inA, inB] = known.map((each) => each ?? "no known unit");
    return [`${label} (A in ${inA}, B in ${inB})`, ...figures, "–"];
  }
  const [before, after] = values;
  const name = text ? label : labelled(label, unit);
  if (before == null || after == null || isNotCompared) return [name, ...figures, "–"];
  const size = Math.abs(after - before);
  if (size <= 1e-9 * Math.abs(before)) return [name, ...figures, "Same"];
  const sign = after > before ? "+" : "−";
  if (format === percent) return [name, ...figures, `${sign}${number(100 * size, 1)} points`];
  const relative = before ? ` (${percent(size / before)})` : "";
  const change = `${sign}${format(size)}${text ? ` ${unit}` : relative}`;
  return [name, ...figures, change];
}

/**
 * @param {string[]} titles
 * @param {string[][]} rows
 * @param {string} [look] Of all columns but the first.
 */
const textTable = (titles, rows, look) =>
  table(
    titles.map((title, index) => ({
      title,
      look: index ? look : undefined,
      cell: (/** @type {string[]} */ cells) => cells[index],
    })),
    rows,
  );

/**
 * A card with the figures of two plans, and one with the options in which their jobs differ.
 * @param {Side} a
 * @param {Side} b
 */
export function differences(a, b) {
  const sides = [a, b];
  const wanted = sides.some(({ result }) => result === undefined) ? "every" : "some";
  const rows = measures(sides)
    .filter((measure) => measure !== false)
    .filter(({ of }) => sides[wanted]((side) => of(side) != null))
    .map((measure) => row(measure, sides));
  const figures = textTable(["Measure", "Plan A", "Plan B", "B against A"], rows, "numeric");
  const options = changedOptions(a, b);
  const settings = textTable(["Option", "Plan A", "Plan B"], options);
  return [
    card("How they compare", scrolling("Figures", figures)),
    options.length > 0 &&
      card("What was asked differently", scrolling("Options that differ", settings)),
  ];
}

/**
 * @param {Side} a
 * @param {Side} b
 */
function changedOptions(a, b) {
  const [first, second] = [optionTexts(a.job, a.instance), optionTexts(b.job, b.instance)];
  // The sample's risk follows the risk, unless it was asked for.
  const isAsked = a.job.options.sample_risk != null || b.job.options.sample_risk != null;
  return [...new Set([...first.keys(), ...second.keys()])]
    .filter((name) => first.get(name) !== second.get(name) && (name !== "sample_risk" || isAsked))
    .map((name) => [optionLabel(name), first.get(name) ?? "None", second.get(name) ?? "None"]);
}
