/** Streets from the server's own map: tiles of shapes, painted here. */

/** @import { StreetMap, StreetTile } from "../api/types.js" */
/** @import { Layer } from "./basemap.js" */
/** @import { Pass } from "./street-style.js" */
/** @import { TileInView } from "./view.js" */
import { ApiError, request } from "../api/client.js";
import { h } from "../lib/dom.js";
import { pause } from "../lib/timing.js";
import { paintNames } from "./street-names.js";
import { palette, passesAt } from "./street-style.js";

/** @typedef {StreetTile & {paths: Map<string, Path2D>}} Tile */
/** @typedef {{tile: Tile, at: TileInView}} Laid */

const MOST_TILES_KEPT = 150;
const RETRY_MS = 3000;
const BEING_INDEXED = 202;

/** @type {Map<string, Tile>} Shared by the maps of a page, with the last used at the end. */
const tiles = new Map();

/**
 * @param {StreetMap} map
 * @param {AbortSignal} signal
 * @param {() => void} redraw
 * @param {(text: string) => void} say Why there are no streets, or "".
 * @returns {Layer}
 */
export function streetTiles(map, signal, redraw, say) {
  const element = h("canvas", { class: "streets" });
  const addressOf = (/** @type {TileInView} */ { z, x, y }) => `/streets/${map.id}/${z}/${x}/${y}`;
  /** @type {Set<string>} */
  const asked = new Set();
  let trouble = "";
  /** @type {Laid[]} Held on to, since printing paints again and cannot wait for them. */
  let laid = [];

  /** @param {string} address */
  async function load(address) {
    asked.add(address);
    const before = trouble;
    try {
      const response = await request(address, { signal });
      trouble = response.status === BEING_INDEXED ? "The streets are still being prepared." : "";
      if (!trouble) tiles.set(address, { ...(await response.json()), paths: new Map() });
    } catch (error) {
      if (signal.aborted) return;
      const isFinal = error instanceof ApiError && [404, 409].includes(error.status);
      trouble = isFinal ? error.message : "The streets could not be loaded.";
      if (isFinal) return say(trouble) ?? redraw();
    }
    if (trouble !== before) say(trouble);
    if (trouble !== before && trouble) redraw();
    if (trouble) await pause(RETRY_MS, signal);
    asked.delete(address);
    if (!signal.aborted) redraw();
  }

  /** @type {(wanted: TileInView[]) => Laid[]} */
  const atHand = (wanted) =>
    wanted.flatMap((at) => {
      const address = addressOf(at);
      const tile = tiles.get(address);
      if (!tile) return [];
      tiles.delete(address);
      tiles.set(address, tile);
      return { tile, at };
    });

  return {
    element,
    draw(view, space) {
      for (const { tile, at } of laid) tiles.set(addressOf(at), tile);
      const level = map.levels.findLast((z) => z <= view.zoom) ?? map.levels[0] ?? 0;
      const wanted = level - view.zoom > 1 ? [] : view.tiles(level);
      const missing = wanted.map(addressOf).filter((address) => !tiles.has(address));
      // While there is trouble, one tile is enough to learn when it ends.
      for (const address of trouble ? missing.slice(0, asked.size ? 0 : 1) : missing) {
        if (!asked.has(address)) load(address);
      }
      // Until the tiles are here, those of the levels above and below stand in.
      const isNeighbour = (/** @type {number} */ z) => z !== level && Math.abs(z - level) <= 2;
      const standIns = missing.length && wanted.length ? map.levels.filter(isNeighbour) : [];
      laid = atHand(wanted);
      const all = [...standIns.flatMap((z) => atHand(view.tiles(z))), ...laid];
      for (const old of [...tiles.keys()].slice(0, -MOST_TILES_KEPT)) tiles.delete(old);

      // A still map is printed, and paper is finer than a screen.
      const density = element.closest(".still-map") ? 2 : Math.min(2, devicePixelRatio);
      element.width = Math.round(view.width * density);
      element.height = Math.round(view.height * density);
      const canvas = /** @type {CanvasRenderingContext2D} */ (element.getContext("2d"));
      const colours = palette();
      canvas.fillStyle = colours.land;
      canvas.fillRect(0, 0, element.width, element.height);
      const passes = passesAt(view.zoom, colours);
      for (const each of all) paintTile(canvas, each, passes, density, colours.land);
      canvas.scale(density, density);
      paintNames(canvas, laid, view, space, colours);
      return !missing.length || Boolean(trouble);
    },
  };
}

/**
 * @param {CanvasRenderingContext2D} canvas
 * @param {Laid} laid
 * @param {Pass[]} passes
 * @param {number} density
 * @param {string} land
 */
function paintTile(canvas, { tile, at: { corner, side } }, passes, density, land) {
  // Cut at whole pixels, so that no seam shows between tiles.
  const whole = (/** @type {number} */ pixels) => Math.round(pixels * density);
  const [left, top] = [whole(corner.x), whole(corner.y)];
  const unit = side / tile.extent;
  canvas.save();
  canvas.beginPath();
  canvas.rect(left, top, whole(corner.x + side) - left, whole(corner.y + side) - top);
  canvas.fillStyle = land;
  canvas.fill();
  canvas.clip();
  canvas.scale(density, density);
  canvas.transform(unit, 0, 0, unit, corner.x, corner.y);
  canvas.lineJoin = "round";
  for (const { kind, colour, width, dashes = [] } of passes) {
    const path = pathOf(tile, kind);
    if (!path) continue;
    if (width) {
      canvas.strokeStyle = colour;
      canvas.lineWidth = width / unit;
      canvas.lineCap = dashes.length || width < 2 ? "butt" : "round";
      canvas.setLineDash(dashes.map((dash) => dash / unit));
      canvas.stroke(path);
    } else {
      canvas.fillStyle = colour;
      canvas.fill(path);
    }
  }
  canvas.restore();
}

/**
 * @param {Tile} tile
 * @param {string} kind
 */
function pathOf({ shapes, paths }, kind) {
  const lines = shapes[kind];
  if (lines && !paths.has(kind)) {
    paths.set(
      kind,
      new Path2D(lines.map((steps) => `M${steps.slice(0, 2)}l${steps.slice(2)}`).join("")),
    );
  }
  return paths.get(kind);
}
