/** @import { Sheet, SheetStop } from "../../api/sheets.js" */
/** @import { Instance, Stop } from "../../api/types.js" */
/** @import { Context } from "../../main.js" */
import { stillMap } from "../../map/still.js";

/**
 * Drawn from the sheet alone, since a driver's link may read nothing else.
 * @param {Sheet} sheet
 * @param {Pick<Context, "config" | "signal">} context
 */
export function sheetMap({ route, stops, legs }, context) {
  const placed = stops.filter(({ lat, x }) => (lat ?? x) !== null);
  const [first] = placed;
  if (!first) return false;
  const customers = placed.filter(({ role }) => role === "stop").map(asStop);
  const [start, end] = ["start", "end"].map((side) => placed.find(({ role }) => role === side));
  const depots = [start, end?.name !== start?.name && end].flatMap((each) =>
    each ? [asStop(each)] : [],
  );
  const instance = /** @type {Instance} */ ({
    coordinates: first.lat === null ? "plane" : "degrees",
    depot: depots[0] ?? asStop(first),
    depots,
    customers,
    fleet: [{ id: "", count: 1, start: start?.name ?? null, end: end?.name ?? null }],
  });
  const tour = { stops: customers.map(({ id }) => id), vehicle_type: "" };
  return stillMap(instance, tour, "closed", context, { colour: route - 1, legs });
}

/**
 * @param {SheetStop} stop
 * @returns {Stop}
 */
function asStop({ name: id, lat, lon, x, y }) {
  return lat !== null && lon !== null ? { id, lat, lon } : { id, x: x ?? 0, y: y ?? 0 };
}
