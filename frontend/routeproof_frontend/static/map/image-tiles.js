/** @import { Layer } from "./basemap.js" */
/** @import { TileInView } from "./view.js" */
import { h } from "../lib/dom.js";

const DEEPEST_ZOOM = 18;
/** Tiles are asked for once the view has rested this long, not for each zoom that it passes. */
const REST_MS = 150;

/**
 * Another server's tiles, as plain images: the browser then caches them as their headers say. Only
 * those in view are asked for.
 * @param {string} template An address with {z}, {x} and {y}, and perhaps Leaflet's {s} and {r}.
 * @param {"eager" | "lazy"} loading
 * @returns {Layer}
 */
export function imageTiles(template, loading) {
  const element = h("div", { class: "tiles" });
  /** @type {Map<string, HTMLImageElement>} */
  const images = new Map();
  let level = 0;
  let timer = 0;

  /** @param {TileInView} tile */
  function image({ z, x, y }) {
    const values = Object.entries({ z, x, y, s: "a", r: "" });
    const src = values.reduce(
      (url, [name, value]) => url.replace(`{${name}}`, `${value}`),
      template,
    );
    const onerror = () => element.classList.add("failed");
    const onload = () => element.classList.remove("failed");
    // OpenStreetMap refuses a request with no Referer. The origin tells it no job's id.
    return h("img", { alt: "", referrerpolicy: "origin", loading, onerror, onload, src });
  }

  /** @type {(view: Parameters<Layer["draw"]>[0], mayAsk: boolean) => void} */
  function lay(view, mayAsk) {
    if (mayAsk) level = Math.max(0, Math.min(DEEPEST_ZOOM, Math.round(view.zoom)));
    const tiles = level - view.zoom > 3 ? [] : view.tiles(level);
    const laid = new Map();
    for (const tile of tiles) {
      const key = `${tile.z}/${tile.x}/${tile.y}`;
      const own = images.get(key) ?? (mayAsk ? image(tile) : undefined);
      if (!own || laid.has(key)) continue;
      own.style.left = `${(100 * tile.corner.x) / view.width}%`;
      own.style.top = `${(100 * tile.corner.y) / view.height}%`;
      own.style.width = `${(100 * (tile.side + 0.5)) / view.width}%`;
      laid.set(key, own);
    }
    if (mayAsk) images.clear();
    for (const [key, own] of laid) images.set(key, own);
    element.replaceChildren(...laid.values());
  }

  return {
    element,
    draw(view) {
      const isFirst = !images.size;
      clearTimeout(timer);
      lay(view, isFirst);
      if (!isFirst) timer = setTimeout(() => element.isConnected && lay(view, true), REST_MS);
      return true;
    },
  };
}
