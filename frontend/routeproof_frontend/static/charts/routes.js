/** @import { Instance } from "../api/types.js" */
/** @import { Marking } from "../lib/marking.js" */
/** @import { Context } from "../main.js" */
import { LiveMap } from "../map/live-map.js";

/**
 * The stops on a map, and the routes once there are some.
 * @param {Instance} instance
 * @param {Pick<Context, "config" | "signal">} context
 * @param {Marking} [marking]
 */
export const routeMap = (instance, context, marking) => new LiveMap(instance, context, marking);
