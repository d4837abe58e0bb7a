/** The routes and the stops, in SVG. */

/** @import { Point } from "../charts/projection.js" */
/** @import { Box } from "./space.js" */
/** @import { Course, Mark, Scene } from "./scene.js" */
/** @import { View } from "./view.js" */
import { routeStyle } from "../charts/theme.js";
import { svg } from "../lib/dom.js";
import { routeBadges, stopNames, stopNumbers } from "./labels.js";
import { inLanes } from "./lanes.js";
import { distance, lengthOf, pathData, piecesInView, pointAlong } from "./lines.js";
import { Space, square } from "./space.js";

/** @typedef {Mark & {pixel: Box}} Spot A mark where it is drawn. */
/** @typedef {{chosen: number | null, focused?: string | null, flagged?: string[], covered?: Box[]}} Emphasis */

/** Drawn beyond the edges, for a drag to bring into view. */
const MARGIN_PIXELS = 200;
const SHORTEST_LEG_WITH_ARROW = 36;
const MOST_ROUTES_WITH_BOLD_SPOKES = 15;
const MOST_STOPS_WITH_CLEAR_LINES = 400;

/**
 * @param {Scene} scene
 * @param {View} view
 * @param {Emphasis} emphasis `covered` is what lies over the map, such as its buttons.
 */
export function drawOverlay({ marks, courses }, view, emphasis) {
  const { chosen, focused, flagged = [], covered = [] } = emphasis;
  const near = marks
    .map((mark) => ({ mark, pixel: view.toPixel(mark.at) }))
    .filter(({ pixel }) => view.holds(pixel, MARGIN_PIXELS));
  // Small dots are for crowds. They grow once the view holds few.
  const least = near.length <= 120 ? 4 : 0;
  /** @type {Spot[]} */
  const spots = near.map(({ mark, pixel }) => {
    const radius = Math.max(least, mark.radius);
    return { ...mark, radius, pixel: square(pixel, radius + 1) };
  });
  const space = new Space(view);
  for (const box of [...covered, ...spots.map(({ pixel }) => pixel)]) space.take(box);
  const seen = spots.filter(({ pixel }) => view.holds(pixel));
  const on = (/** @type {number | undefined} */ route) => spots.filter((s) => s.route === route);

  /** @type {(name: string, route: number, children: SVGElement[]) => SVGElement} */
  const group = (name, route, children) => {
    const style = `color: var(--${routeStyle(courses[route]?.colour ?? route).name})`;
    return svg("g", { class: name, "data-route": route, style }, children);
  };
  const order = [...courses.entries()].sort(
    ([a], [b]) => Number(a === chosen) - Number(b === chosen),
  );
  const fadesSpokes = courses.length > MOST_ROUTES_WITH_BOLD_SPOKES;
  const numbered = stopNumbers(
    seen.filter(({ route }) => route === chosen),
    space,
  );
  const unchosen = seen.filter(({ route }) => route !== chosen);
  const badges = routeBadges(unchosen, seen, space);
  const named = chosen === null ? seen : numbered.spots;
  const ringed = spots.filter(({ stop }) => stop.id === focused || flagged.includes(stop.id));
  const depots = spots.filter(({ kind }) => kind === "depot");
  const legs = courses.map((course) =>
    course.legs.map(({ line }) => inLanes(line, (point) => view.toPixel(point))),
  );
  const lines = order.map(([route, course]) => ({
    route,
    ...linesOf(course, legs[route] ?? [], view, fadesSpokes),
  }));
  const elements = [
    // All casings lie under all lines, or a route's would hide its neighbour on the road.
    ...lines.map(({ route, casing }) => group("route-casing", route, [casing])),
    ...lines.map(({ route, parts }) => group("route", route, parts)),
    // A depot is large. It lies under the stops beside it, and only its outline over them.
    ...depots.map(symbolOf),
    ...order.map(([route]) => group("route-stops", route, on(route).map(symbolOf))),
    ...on(undefined)
      .filter(({ kind }) => kind !== "depot")
      .map(symbolOf),
    ...depots.map((depot) => svg("path", { class: "depot-outline", d: diamond(depot) })),
    ...badges.map(({ route, elements }) => group("route-badge", route, elements)),
    ...(chosen === null ? [] : [group("route-numbers", chosen, numbered.elements)]),
    ...stopNames(named, space),
    ...ringed.map(({ stop, pixel: { x, y } }) =>
      svg("circle", { class: stop.id === focused ? "focused" : "flagged", cx: x, cy: y, r: 13 }),
    ),
  ];
  // The streets' names lie under the routes, so they keep clear of those too.
  if (seen.length <= MOST_STOPS_WITH_CLEAR_LINES) {
    for (const line of legs.flat()) piecesInView(line, view, 0).forEach(space.takeLine, space);
  }
  return { elements, space, spots: [...numbered.spots, ...seen], badges };
}

/** @typedef {ReturnType<typeof drawOverlay>} Drawn */

/**
 * @param {Course} course
 * @param {Point[][]} drawn Its legs in pixels.
 * @param {View} view
 * @param {boolean} fadesSpokes Many legs to and from the depot would bury the rest.
 */
function linesOf({ legs, marks, colour }, drawn, view, fadesSpokes) {
  const isSpoke = (/** @type {number} */ index) =>
    fadesSpokes &&
    ((index === 0 && !marks[0]?.isLooseEnd) ||
      (index === legs.length - 1 && !marks.at(-1)?.isLooseEnd));
  const bold = drawn.filter((_, index) => !isSpoke(index));
  const data = (/** @type {Point[][]} */ lines) =>
    pathData(lines.flatMap((line) => piecesInView(line, view, MARGIN_PIXELS)));
  const d = pathData(piecesInView(bold.flat(), view, MARGIN_PIXELS));
  const { dash } = routeStyle(colour);
  const dashes = dash === "solid" ? null : dash;
  const shortest = Math.min(SHORTEST_LEG_WITH_ARROW, Math.max(...bold.map(lengthOf)));
  const arrows = bold
    .flatMap((line) => piecesInView(line, view, 0))
    .filter((piece) => lengthOf(piece) >= shortest)
    .map(arrowOn);
  const parts = [
    svg("path", { class: "spokes", d: data(drawn.filter((_, index) => isSpoke(index))) }),
    svg("path", { class: "line", d, "stroke-dasharray": dashes }),
    svg("path", { class: "arrows", d: arrows.join("") }),
  ];
  return { casing: svg("path", { d }), parts };
}

/**
 * Short of the middle, so that the two arrows on a road driven both ways lie apart.
 * @param {Point[]} line
 */
function arrowOn(line) {
  const along = 0.42 * lengthOf(line);
  const [back, ahead] = [pointAlong(line, Math.max(0, along - 4)), pointAlong(line, along + 4)];
  const length = distance(back, ahead);
  if (!length) return "";
  const [dx, dy] = [(ahead.x - back.x) / length, (ahead.y - back.y) / length];
  /** @type {(forward: number, aside: number) => Point} */
  const corner = (forward, aside) => ({
    x: back.x + forward * dx - aside * dy,
    y: back.y + forward * dy + aside * dx,
  });
  return `${pathData([[corner(10, 0), corner(0, 5), corner(2, 0), corner(0, -5)]])}z`;
}

/** @param {Spot} spot */
const diamond = ({ radius: r, pixel: { x, y } }) =>
  `M${x} ${y - r}l${r} ${r} ${-r} ${r} ${-r} ${-r}z`;

/** @param {Spot} spot */
function symbolOf(spot) {
  const { stop, kind, radius: r, isLooseEnd } = spot;
  const { x, y } = spot.pixel;
  const own = { class: kind, "data-stop": stop.id };
  if (kind === "depot") return svg("path", { ...own, d: diamond(spot) });
  if (kind === "missed") {
    const d = `M${x - r} ${y - r}l${2 * r} ${2 * r}m0 ${-2 * r}l${-2 * r} ${2 * r}`;
    return svg("path", { ...own, d });
  }
  if (!isLooseEnd) return svg("circle", { ...own, cx: x, cy: y, r });
  return svg("rect", { ...own, x: x - r - 1, y: y - r - 1, width: 2 * r + 2, height: 2 * r + 2 });
}
