/** @import { View } from "./chart.js" */
import { h } from "../lib/dom.js";

const TILE_PIXELS = 256;
const DEEPEST_ZOOM = 18;

/**
 * Map tiles to lie behind a chart in Web Mercator. They are plain images, because Plotly's own maps
 * need a looser content security policy.
 * @param {string} template An address with {z}, {x} and {y}, and perhaps Leaflet's {s} and {r}.
 */
export function tileLayer(template) {
  const element = h("div", { class: "tiles" });
  /** @type {Map<string, HTMLImageElement>} */
  let tiles = new Map();

  /** @param {View} view */
  function show({ x: [left = 0, right = 1], y: [bottom = 0, top = 1] }) {
    const scale = element.clientWidth / (right - left);
    const fitting = Math.round(Math.log2((360 * scale) / TILE_PIXELS));
    const zoom = Math.max(0, Math.min(DEEPEST_ZOOM, fitting));
    const across = 2 ** zoom;
    const side = 360 / across;
    const wanted = new Map();
    const firstRow = Math.max(0, Math.floor((180 - top) / side));
    for (let row = firstRow; row < across && 180 - row * side > bottom; row++) {
      for (let column = Math.floor((left + 180) / side); column * side - 180 < right; column++) {
        const key = `${zoom}/${column}/${row}`;
        const tile = tiles.get(key) ?? image(zoom, ((column % across) + across) % across, row);
        tile.style.left = `${(column * side - 180 - left) * scale}px`;
        tile.style.top = `${(top - 180 + row * side) * scale}px`;
        tile.style.width = `${side * scale + 0.5}px`;
        wanted.set(key, tile);
      }
    }
    tiles = wanted;
    element.replaceChildren(...tiles.values());
  }

  /**
   * @param {number} z
   * @param {number} x
   * @param {number} y
   */
  function image(z, x, y) {
    const values = Object.entries({ z, x, y, s: "a", r: "" });
    const src = values.reduce(
      (url, [name, value]) => url.replace(`{${name}}`, `${value}`),
      template,
    );
    return h("img", { alt: "", referrerpolicy: "origin", src });
  }

  return { element, show };
}
