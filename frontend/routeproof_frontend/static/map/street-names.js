/** The names of places and streets. They are placed for the whole view, clear of the stops. */

/** @import { Point } from "../charts/projection.js" */
/** @import { Space } from "./space.js" */
/** @import { Palette } from "./street-style.js" */
/** @import { Laid } from "./street-tiles.js" */
/** @import { View } from "./view.js" */
import { token } from "../charts/theme.js";
import { between, distance, distanceToLine, lengthOf, piecesInView, pointAlong } from "./lines.js";
import { squaresAlong } from "./space.js";
import { LINE_NAMES, PLACE_NAMES } from "./street-style.js";

const PIXELS_BETWEEN_REPEATS = 320;
/** How far a street may stray from the straight line that its name is written on. */
const MOST_BEND_PIXELS = 3;

/**
 * The named shapes of a kind, in pixels.
 * @param {Laid[]} laid
 * @param {string} kind
 */
function* named(laid, kind) {
  for (const { tile, at } of laid) {
    const unit = at.side / tile.extent;
    for (const [index, name] of (tile.names[kind] ?? []).entries()) {
      if (!name) continue;
      const steps = tile.shapes[kind]?.[index] ?? [];
      const line = [];
      let { x, y } = at.corner;
      for (let step = 0; step < steps.length; step += 2) {
        x += (steps[step] ?? 0) * unit;
        y += (steps[step + 1] ?? 0) * unit;
        line.push({ x, y });
      }
      yield { name, line };
    }
  }
}

/**
 * @param {CanvasRenderingContext2D} canvas
 * @param {Laid[]} laid
 * @param {View} view
 * @param {Space} space
 * @param {Palette} colours
 */
export function paintNames(canvas, laid, view, space, colours) {
  const family = token("font");
  Object.assign(canvas, { textAlign: "center", textBaseline: "middle", lineJoin: "round" });
  Object.assign(canvas, { strokeStyle: colours.halo, lineWidth: 3 });
  /** @type {Map<string, Point[]>} */
  const written = new Map();
  /** @type {(name: string, at: Point) => boolean} */
  const isRepeat = (name, at) =>
    (written.get(name) ?? []).some((other) => distance(at, other) < PIXELS_BETWEEN_REPEATS);
  /** @type {(name: string, at: Point, angle: number) => void} */
  const write = (name, at, angle) => {
    written.set(name, [...(written.get(name) ?? []), at]);
    canvas.save();
    canvas.translate(at.x, at.y);
    canvas.rotate(angle);
    canvas.strokeText(name, 0, 0);
    canvas.fillText(name, 0, 0);
    canvas.restore();
  };

  canvas.fillStyle = colours.place;
  for (const { kind, font, from, to } of PLACE_NAMES) {
    if (view.zoom < from || view.zoom > to) continue;
    canvas.font = `${font} ${family}`;
    for (const {
      name,
      line: [at],
    } of named(laid, kind)) {
      if (!at || !view.holds(at) || isRepeat(name, at)) continue;
      const across = canvas.measureText(name).width / 2 + 5;
      // A name may step aside for the routes, but not so far that it names another place.
      const aside =
        view.zoom < from + 2 && kind !== "suburb" ? [10 + across, 22 + across] : [across];
      const shifts = [0, ...aside.flatMap((x) => [x, -x])].flatMap((x) =>
        [0, -16, 16].map((y) => [x, y]),
      );
      const box = space.claim(
        shifts.map(([x = 0, y = 0]) => ({ x: at.x + x, y: at.y + y, across, up: 9 })),
      );
      if (box) write(name, box, 0);
    }
  }

  canvas.fillStyle = colours.street;
  for (const { kind, from } of LINE_NAMES) {
    if (view.zoom < from) continue;
    canvas.font = `${kind === "river" ? "italic " : ""}${view.zoom > 16.5 ? 12 : 11}px ${family}`;
    for (const { name, line } of named(laid, kind)) {
      for (const piece of piecesInView(line, view, 0)) {
        if (lengthOf(piece) < 4 * name.length) continue;
        for (const [start, end] of straightRuns(piece, canvas.measureText(name).width + 6)) {
          if (isRepeat(name, between(start, end, 0.5))) continue;
          const angle = Math.atan((end.y - start.y) / (end.x - start.x));
          const middle = claimAlong(space, start, end, angle);
          if (middle) write(name, middle, angle);
        }
      }
    }
  }
}

/**
 * Takes the room for a name on its street, or beside one that a route covers, and gives its middle.
 * @param {Space} space
 * @param {Point} start
 * @param {Point} end
 * @param {number} angle
 */
function claimAlong(space, start, end, angle) {
  for (const aside of [0, -11, 11]) {
    const moved = (/** @type {Point} */ { x, y }) => ({
      x: x - aside * Math.sin(angle),
      y: y + aside * Math.cos(angle),
    });
    const boxes = squaresAlong(moved(start), moved(end), 5, 8);
    if (!boxes.every((box) => space.isFree(box))) continue;
    for (const box of boxes) space.take(box);
    return moved(between(start, end, 0.5));
  }
  return undefined;
}

/**
 * The stretches of a line that are straight enough to write on, from its middle outwards. A name is
 * written whole, since letters set one by one along a curve would not join in Arabic or Devanagari.
 * @param {Point[]} line
 * @param {number} length
 * @returns {Generator<[Point, Point]>}
 */
function* straightRuns(line, length) {
  const spare = (lengthOf(line) - length) / 2;
  for (let shift = 0; shift <= spare; shift += 25) {
    for (const from of new Set([spare + shift, spare - shift])) {
      const at = (/** @type {number} */ share) => pointAlong(line, from + share * length);
      const [start, end] = [at(0), at(1)];
      const isNear = (/** @type {number} */ share) =>
        distanceToLine(at(share), [start, end]) < MOST_BEND_PIXELS;
      if (distance(start, end) > 0.95 * length && [0.25, 0.5, 0.75].every(isNear))
        yield [start, end];
    }
  }
}
