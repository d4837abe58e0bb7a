/** @import { Instance, Options, Stop } from "../api/types.js" */
/** @import { Tour } from "../lib/fleet.js" */
import { ApiError, send } from "../api/client.js";

/** @typedef {[number, number][]} RoadLeg Latitudes and longitudes. */

/** @type {(route: Tour, path: Stop[]) => string[]} */
const legKeys = ({ vehicle_type }, path) =>
  path.slice(1).map((to, index) => JSON.stringify([vehicle_type, path[index]?.id, to.id]));

/** The roads between an instance's stops. Kept by leg, since a better plan shares most of them. */
export class RoadPaths {
  /** @type {Map<string, RoadLeg>} */
  #legs = new Map();
  /** Whether the server failed to say where the roads are. */
  hasFailed = false;
  isAsking = false;
  /** Whether a route has come back without roads. */
  hasGaps = false;

  /** @param {Instance} instance */
  constructor(instance) {
    this.id = instance.id;
    this.mayHaveRoads = Boolean(instance.id) && instance.coordinates === "degrees";
  }

  /** @type {(route: Tour, path: Stop[]) => (RoadLeg | undefined)[]} */
  known = (route, path) => legKeys(route, path).map((key) => this.#legs.get(key));

  /**
   * Fetches the legs that are not known yet, and says whether it asked for any.
   * @param {{route: Tour, path: Stop[]}[]} trips
   * @param {Options} options
   */
  async fetch(trips, { variant, straight_lines }) {
    const wanted = trips.filter(({ route, path }) => this.known(route, path).includes(undefined));
    if (!this.mayHaveRoads || !wanted.length) return false;
    const body = {
      routes: wanted.map(({ route: { stops, vehicle_type = null } }) => ({ stops, vehicle_type })),
      options: { variant, straight_lines },
    };
    this.isAsking = true;
    try {
      /** @type {{routes: {legs: RoadLeg[] | null}[]}} */
      const { routes } = await send("POST", `/instances/${this.id}/paths`, body);
      this.mayHaveRoads = routes.some(({ legs }) => legs) || this.#legs.size > 0;
      this.hasFailed = false;
      for (const [index, { route, path }] of wanted.entries()) {
        const [keys, legs] = [legKeys(route, path), routes[index]?.legs];
        this.hasGaps ||= legs?.length !== keys.length;
        if (legs?.length !== keys.length) continue;
        for (const [order, key] of keys.entries()) this.#legs.set(key, legs[order] ?? []);
      }
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      this.hasFailed = true;
    } finally {
      this.isAsking = false;
    }
    return true;
  }
}
