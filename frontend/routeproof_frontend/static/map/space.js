/** @import { Point } from "../charts/projection.js" */
/** @import { Size } from "./view.js" */
import { between, distance, segmentsOf } from "./lines.js";

/** @typedef {Point & {across: number, up: number}} Box A middle, and how far it reaches. */

const CELL_PIXELS = 48;

/** @type {(point: Point, reach: number) => Box} */
export const square = ({ x, y }, reach) => ({ x, y, across: reach, up: reach });

/** @type {(from: Point, to: Point, reach: number, apart: number) => Box[]} */
export function squaresAlong(from, to, reach, apart) {
  const steps = Math.ceil(distance(from, to) / apart) || 1;
  return Array.from({ length: steps + 1 }, (_, step) =>
    square(between(from, to, step / steps), reach),
  );
}

/** What is taken on a map, so that no label hides a stop or another label. */
export class Space {
  /** @type {Map<number, Box[]>} */
  #cells = new Map();

  /** @param {Size} size */
  constructor(size) {
    this.size = size;
  }

  /** @param {Box} box */
  take(box) {
    for (const cell of cellsUnder(box)) {
      const boxes = this.#cells.get(cell) ?? [];
      boxes.push(box);
      this.#cells.set(cell, boxes);
    }
  }

  /** @param {Point[]} line */
  takeLine(line) {
    for (const [from, to] of segmentsOf(line)) {
      for (const box of squaresAlong(from, to, 1, 8)) this.take(box);
    }
  }

  /**
   * @param {Box} box
   * @param {Box} [own] May be covered.
   */
  isFree(box, own) {
    const { x, y, across, up } = box;
    const { width, height } = this.size;
    if (x < across || y < up || x + across > width || y + up > height) return false;
    const isHit = (/** @type {Box} */ other) =>
      other !== own &&
      Math.abs(x - other.x) < across + other.across &&
      Math.abs(y - other.y) < up + other.up;
    return !cellsUnder(box).some((cell) => this.#cells.get(cell)?.some(isHit));
  }

  /**
   * Takes the first of the boxes that is free.
   * @param {Box[]} boxes
   * @param {Box} [own] May be covered.
   */
  claim(boxes, own) {
    const box = boxes.find((each) => this.isFree(each, own));
    if (box) this.take(box);
    return box;
  }
}

/** @param {Box} box */
function cellsUnder({ x, y, across, up }) {
  const cell = (/** @type {number} */ pixels) => Math.floor(pixels / CELL_PIXELS);
  const cells = [];
  for (let column = cell(x - across); column <= cell(x + across); column++) {
    for (let row = cell(y - up); row <= cell(y + up); row++) cells.push(column * 1024 + row);
  }
  return cells;
}
