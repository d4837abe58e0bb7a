/** Chooses what lies under the routes, and gives it its credit. */

/** @import { Instance, StreetMap } from "../api/types.js" */
/** @import { Context } from "../main.js" */
/** @import { Space } from "./space.js" */
/** @import { View } from "./view.js" */
import { isPlaced } from "../charts/projection.js";
import { fill, h } from "../lib/dom.js";
import { depotsOf } from "../lib/fleet.js";
import { keep, kept } from "../lib/kept.js";
import { imageTiles } from "./image-tiles.js";
import { streetTiles } from "./street-tiles.js";

/**
 * @typedef {object} Layer
 * @property {HTMLElement} element
 * @property {(view: View, space: Space) => boolean} draw False while it waits for more to draw.
 */

const CONSENT = "openstreetmap-tiles";
const OSM = "https://www.openstreetmap.org";

/** @type {(path: string, text: string) => HTMLElement} */
const osmLink = (path, text) =>
  h("a", { href: `${OSM}/${path}`, target: "_blank", rel: "noreferrer" }, text);
const osmCredit = () => ["© ", osmLink("copyright", "OpenStreetMap"), " contributors"];

/** @param {boolean} isGiven */
function setConsent(isGiven) {
  keep(CONSENT, isGiven || null);
  window.dispatchEvent(new Event(CONSENT));
}

/**
 * The first of the server's maps that holds a quarter of the stops. Stray ones do not count against it.
 * @param {StreetMap[]} maps
 * @param {Instance} instance
 */
function mapFor(maps, instance) {
  const stops = [...depotsOf(instance), ...instance.customers].filter(isPlaced);
  return maps.find(({ bounds, is_openstreetmap }) => {
    if (!stops.length) return is_openstreetmap;
    if (!bounds) return true;
    const [south, west, north, east] = bounds;
    const inside = stops.filter(
      ({ lat = 0, lon = 0 }) => lat >= south && lat <= north && lon >= west && lon <= east,
    );
    return 4 * inside.length >= stops.length;
  });
}

export class Basemap {
  element = h("div", { class: "basemap" });
  credit = h("span", { class: "attribution" });
  /** Says why there are no streets, and offers OpenStreetMap's or takes them back. */
  offer = h("span", { class: "street-offer", role: "status" });
  /** @type {Layer | undefined} */
  layer;
  /** @type {string | undefined} */
  #source;

  /**
   * @param {Pick<Context, "config" | "signal">} context
   * @param {() => void} redraw
   */
  constructor({ config, signal }, redraw) {
    this.config = config;
    this.signal = signal;
    this.redraw = redraw;
    for (const name of [CONSENT, "storage"]) window.addEventListener(name, redraw, { signal });
  }

  /** The corners of what to show while no stop has a position. */
  get region() {
    const bounds = this.config.street_maps.find((map) => map.is_openstreetmap)?.bounds;
    const [south, west, north, east] = bounds ?? [-55, -170, 70, 170];
    return [
      { lat: south, lon: west },
      { lat: north, lon: east },
    ];
  }

  /** @param {Instance} instance */
  choose(instance) {
    const { street_maps, tile_url, tile_attribution, osm_tile_url } = this.config;
    if (instance.coordinates !== "degrees") return this.#use("plane", () => ({}));
    const map = mapFor(street_maps, instance);
    if (map) {
      return this.#use(map.id, () => ({
        layer: streetTiles(map, this.signal, this.redraw, (text) => fill(this.offer, text)),
        credit: map.is_openstreetmap ? osmCredit() : ["A made-up town"],
      }));
    }
    if (tile_url) {
      const credit = [tile_attribution ?? ""];
      return this.#use("operator", () => ({ layer: imageTiles(tile_url, "eager"), credit }));
    }
    if (!osm_tile_url) {
      const offer = street_maps.length > 1 ? ["No streets: these stops lie outside the map."] : [];
      return this.#use("none", () => ({ offer }));
    }
    const isAsked = kept(CONSENT) === true;
    const button = (/** @type {string} */ label) =>
      h("button", { type: "button", class: "small", onclick: () => setConsent(!isAsked) }, label);
    if (!isAsked) {
      const cost = " openstreetmap.org then sees your IP address and the area shown.";
      return this.#use("offer", () => ({ offer: [button("Show streets"), cost] }));
    }
    return this.#use("openstreetmap", () => ({
      layer: imageTiles(osm_tile_url, "lazy"),
      credit: osmCredit(),
      offer: [button("Hide streets"), " ", osmLink("fixthemap", "Report a map issue")],
    }));
  }

  /**
   * @param {string} source
   * @param {() => {layer?: Layer, credit?: (Node | string)[], offer?: (Node | string)[]}} make
   */
  #use(source, make) {
    if (source === this.#source) return;
    this.#source = source;
    const { layer, credit = [], offer = [] } = make();
    const hadFocus = this.offer.contains(document.activeElement);
    this.layer = layer;
    fill(this.element, layer?.element);
    fill(this.credit, credit);
    fill(this.offer, offer);
    if (hadFocus) this.offer.querySelector("button")?.focus();
  }
}
