/** @import { Data } from "plotly.js" */
/** @import { Instance, Stop, Variant } from "../api/types.js" */
/** @import { Point } from "./projection.js" */
import { number } from "../lib/format.js";
import { endsAtDepot, itinerary, leavesDepot } from "../lib/plan.js";
import { plain } from "./plotly.js";
import { routeStyle, token } from "./theme.js";

/**
 * @typedef {object} Canvas
 * @property {Instance} instance
 * @property {(stop: Stop) => Point} place
 * @property {number} pixel The length of a pixel, in the units of the axes.
 * @typedef {Point & {symbol: string, size: number, label: string, angle?: number, badge?: string}} Mark
 */

const SHORTEST_LEG_WITH_ARROW = 30;
const MOST_ROUTES_WITH_BADGES = 60;

/** @param {Instance} instance */
function dotSize({ size }) {
  if (size > 400) return 4;
  return size > 120 ? 6 : 8;
}

/** @param {Stop} stop */
function describe(stop) {
  return `<b>${plain(stop.id)}</b><br>Demand ${number(stop.demand ?? 0)}`;
}

/** @param {Mark[]} marks */
function hoverable(marks) {
  return {
    type: /** @type {const} */ ("scatter"),
    x: marks.map(({ x }) => x),
    y: marks.map(({ y }) => y),
    hovertext: marks.map(({ label }) => label),
    hoverinfo: /** @type {const} */ ("text"),
  };
}

/**
 * The stops before there is a plan. A dot's area grows with its demand.
 * @param {Canvas} canvas
 * @returns {Data}
 */
export function stopsTrace({ instance, place }) {
  const largest = Math.max(...instance.customers.map(({ demand = 0 }) => demand)) || 1;
  const marks = instance.customers.map((stop) => ({
    ...place(stop),
    symbol: "circle",
    size: dotSize(instance) * (0.7 + Math.sqrt((stop.demand ?? 0) / largest)),
    label: describe(stop),
  }));
  const marker = { size: marks.map(({ size }) => size), color: token("accent"), opacity: 0.8 };
  return { ...hoverable(marks), name: "Stops", mode: "markers", marker };
}

/**
 * @param {Canvas} canvas
 * @returns {Data}
 */
export function depotTrace({ instance, place }) {
  const label = `<b>${plain(instance.depot.id)}</b><br>Depot`;
  const marker = { symbol: "diamond", size: 15, color: token("ink") };
  return {
    ...hoverable([{ ...place(instance.depot), ...marker, label }]),
    uid: "depot",
    name: "Depot",
    mode: "markers",
    marker: { ...marker, line: { width: 2, color: token("surface") } },
  };
}

/**
 * One trace for each route: its line, its stops, arrows on its legs and its number.
 * @param {Canvas} canvas
 * @param {string[][]} routes
 * @param {Variant} variant
 * @returns {Data[]}
 */
export function routeTraces(canvas, routes, variant) {
  const [surface, ink] = [token("surface"), token("ink")];
  return routes.map((ids, index) => {
    const { name, dash } = routeStyle(index);
    const color = token(name);
    const badge = routes.length <= MOST_ROUTES_WITH_BADGES ? `${index + 1}` : undefined;
    const marks = routeMarks(canvas, ids, variant, `Route ${index + 1}`, badge);
    const marker = {
      symbol: marks.map(({ symbol }) => symbol),
      size: marks.map(({ size }) => size),
      angle: marks.map(({ angle = 0 }) => angle),
      color: marks.map((mark) => (mark.badge ? surface : color)),
      opacity: 1,
      line: { color, width: marks.map((mark) => (mark.badge ? 1.5 : 0)) },
    };
    // Stops keep no text, so that Plotly makes no element for it.
    const text = /** @type {string[]} */ (marks.map((mark) => mark.badge));
    return {
      ...hoverable(marks),
      uid: `route${index}`,
      name: `Route ${index + 1}`,
      mode: "text+lines+markers",
      line: { color, dash, width: canvas.instance.size > 400 ? 1.2 : 2, simplify: false },
      marker,
      text,
      textfont: { size: 11, color: ink },
    };
  });
}

/**
 * @param {Canvas} canvas
 * @param {string[]} ids
 * @param {Variant} variant
 * @param {string} name
 * @param {string | undefined} badge
 */
function routeMarks({ instance, place, pixel }, ids, variant, name, badge) {
  const stops = itinerary(instance, ids, variant);
  const points = stops.map(place);
  const lengths = points.map((to, leg) => {
    const from = points[leg - 1] ?? to;
    return Math.hypot(to.x - from.x, to.y - from.y) / pixel;
  });
  const longest = lengths.indexOf(Math.max(...lengths), 1);
  const dot = dotSize(instance);
  return stops.flatMap((stop, order) => {
    const [from, to] = [points[order - 1], place(stop)];
    /** @type {Mark[]} */
    const marks = [];
    if (from && (order === longest || (lengths[order] ?? 0) > SHORTEST_LEG_WITH_ARROW)) {
      const numbered = badge && order === longest;
      const angle = (Math.atan2(to.x - from.x, to.y - from.y) * 180) / Math.PI;
      const arrow = { ...between(from, to, numbered ? 0.3 : 0.56), angle, label: name };
      marks.push({ ...arrow, symbol: "arrow", size: dot + 3 });
      if (numbered) {
        marks.push({ ...between(from, to, 0.62), symbol: "circle", size: 18, label: name, badge });
      }
    }
    if (stop === instance.depot) return [...marks, { ...to, symbol: "circle", size: 0, label: "" }];
    const loose = order === 0 || (order === stops.length - 1 && !endsAtDepot(variant));
    const position = leavesDepot(variant) ? order : order + 1;
    const label = `${describe(stop)}<br>${name}, stop ${position} of ${ids.length}`;
    const shape = loose ? { symbol: "square", size: dot + 4 } : { symbol: "circle", size: dot };
    return [...marks, { ...to, ...shape, label }];
  });
}

/**
 * @param {Point} from
 * @param {Point} to
 * @param {number} share
 */
function between(from, to, share) {
  return { x: from.x + (to.x - from.x) * share, y: from.y + (to.y - from.y) * share };
}
