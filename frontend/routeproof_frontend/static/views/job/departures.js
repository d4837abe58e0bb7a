/** @import { Instance, Route } from "../../api/types.js" */
import { jobPath, send } from "../../api/client.js";
import { hasHours } from "../../lib/plan.js";
import { asTour } from "./edit/moves.js";

/** @param {Route} route */
const keyOf = (route) => JSON.stringify(asTour(route));

/** A route that nothing holds back leaves at midnight in a result. This gives it its sheet's times. */
export class Departures {
  /** How many answers have changed a route's times. */
  changes = 0;
  /** @type {Map<string, number>} */
  #delays = new Map();

  /**
   * @param {string} jobId
   * @param {Instance} instance
   * @param {() => void} onChange
   */
  constructor(jobId, instance, onChange) {
    this.path = `${jobPath(jobId)}/delays`;
    this.isOnClock = hasHours(instance);
    this.onChange = onChange;
  }

  /** @param {(Route | undefined)[]} routes */
  applied(routes) {
    if (!this.isOnClock) return routes;
    const early = routes.filter((route) => route !== undefined).filter((route) => !route.departure);
    const unknown = early.filter((route) => !this.#delays.has(keyOf(route)));
    if (unknown.length) this.#ask(unknown);
    return routes.map((route) =>
      route && !route.departure ? delayed(route, this.#delays.get(keyOf(route))) : route,
    );
  }

  /** @param {Route[]} routes */
  async #ask(routes) {
    for (const route of routes) this.#delays.set(keyOf(route), 0);
    /** @type {{delays: number[]} | void} */
    const answer = await send("POST", this.path, { routes: routes.map(asTour) }).catch(() => {});
    routes.forEach((route, index) => {
      if (answer) this.#delays.set(keyOf(route), answer.delays[index] ?? 0);
      else this.#delays.delete(keyOf(route));
    });
    if (!answer?.delays.some(Boolean)) return;
    this.changes++;
    this.onChange();
  }
}

/**
 * @param {Route} route
 * @param {number} [delay]
 * @returns {Route}
 */
function delayed(route, delay) {
  if (!delay) return route;
  const { arrivals, service_starts = arrivals, end_time = route.duration } = route;
  return {
    ...route,
    departure: delay,
    arrivals: arrivals.map((time) => time + delay),
    service_starts: service_starts.map((time) => time + delay),
    end_time: end_time + delay,
  };
}
