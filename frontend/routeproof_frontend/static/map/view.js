/** @import { Point } from "../charts/projection.js" */
import { extent } from "../charts/projection.js";

/** @typedef {{width: number, height: number}} Size */

const TILE_PIXELS = 256;
const MARGIN_PIXELS = 36;

/** @param {number} zoom As map tiles count it: the world is 256 pixels wide at 0. */
export const scaleAtZoom = (zoom) => (TILE_PIXELS * 2 ** zoom) / 360;

/** The part of the plane that a map shows. The plane's y points up, and a pixel's points down. */
export class View {
  /**
   * @param {Point} centre
   * @param {number} scale Pixels in a unit of the plane.
   * @param {Size} size
   */
  constructor(centre, scale, { width, height }) {
    this.centre = centre;
    this.scale = scale;
    this.width = width;
    this.height = height;
  }

  /**
   * @param {Point[]} points
   * @param {Size} size
   * @param {number} [largestScale]
   */
  static around(points, size, largestScale = Infinity) {
    const box = extent(points.length ? points : [{ x: 0, y: 0 }]);
    const room = (/** @type {number} */ side) => Math.max(side / 2, side - 2 * MARGIN_PIXELS);
    const scale = Math.min(room(size.width) / box.width, room(size.height) / box.height);
    return new View({ x: box.x, y: box.y }, Math.min(scale, largestScale), size);
  }

  get zoom() {
    return Math.log2(this.scale / scaleAtZoom(0));
  }

  get middle() {
    return { x: this.width / 2, y: this.height / 2 };
  }

  /** @param {Point} point */
  toPixel({ x, y }) {
    return {
      x: this.width / 2 + (x - this.centre.x) * this.scale,
      y: this.height / 2 - (y - this.centre.y) * this.scale,
    };
  }

  /** @param {Point} pixel */
  toPlane({ x, y }) {
    return {
      x: this.centre.x + (x - this.width / 2) / this.scale,
      y: this.centre.y - (y - this.height / 2) / this.scale,
    };
  }

  /**
   * @param {Point} pixel
   * @param {number} [margin] Negative to keep away from the edges.
   */
  holds({ x, y }, margin = 0) {
    return x >= -margin && y >= -margin && x <= this.width + margin && y <= this.height + margin;
  }

  /** @param {Point} pixels How far what is shown moves. */
  panned({ x, y }) {
    const centre = this.toPlane({ x: this.width / 2 - x, y: this.height / 2 - y });
    return new View(centre, this.scale, this);
  }

  /**
   * @param {number} scale
   * @param {Point} pixel What lies here stays here.
   */
  scaled(scale, pixel) {
    const shift = { x: pixel.x - this.width / 2, y: pixel.y - this.height / 2 };
    return new View(this.toPlane(pixel), scale, this).panned(shift);
  }

  /**
   * The tiles of a zoom level that are in view, each with its corner and side in pixels.
   * @param {number} z
   */
  tiles(z) {
    const across = 2 ** z;
    const degrees = 360 / across;
    const [first, last] = [
      { x: 0, y: 0 },
      { x: this.width, y: this.height },
    ].map((pixel) => {
      const { x, y } = this.toPlane(pixel);
      return { column: Math.floor((x + 180) / degrees), row: Math.floor((180 - y) / degrees) };
    });
    const tiles = [];
    if (!first || !last) return [];
    for (let y = Math.max(0, first.row); y <= Math.min(across - 1, last.row); y++) {
      for (let column = first.column; column <= last.column; column++) {
        const corner = this.toPixel({ x: column * degrees - 180, y: 180 - y * degrees });
        const x = ((column % across) + across) % across;
        tiles.push({ z, x, y, corner, side: degrees * this.scale });
      }
    }
    return tiles;
  }
}

/** @typedef {ReturnType<View["tiles"]>[number]} TileInView */
