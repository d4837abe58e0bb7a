/** @import { Instance } from "../../../api/types.js" */
/** @import { Figure, TypeRow } from "./types.js" */
import { loadNames, stated } from "../../../lib/amounts.js";
import { precise } from "../../../lib/format.js";
import { METRES, unitsOf } from "../../../lib/units.js";
import { minutesIn } from "./cells.js";
import { keyOf } from "./draft.js";

/**
 * Kilometres in one unit of the instance's distances.
 * @param {Instance} instance
 */
export function kilometresIn(instance) {
  const unit = unitsOf(instance).distance_unit;
  return unit ? METRES[unit] / METRES.km : 1;
}

/**
 * Whether any type pays for its driving at a rate of its own, so that costs are money.
 * @param {Instance} instance
 */
export const hasRates = ({ fleet }) =>
  fleet?.some((type) => (type.distance_cost ?? 1) !== 1 || type.time_cost) ?? false;

/**
 * What each load measures, as far as the file says: its name, its unit, or its column.
 * @param {Instance} instance
 */
export const measuresOf = (instance) =>
  loadNames(instance).map(
    (name) => name || instance.load_unit || instance.table?.columns.demand?.toLowerCase() || "",
  );

/**
 * The vehicles as they were read.
 * @param {Instance} instance
 * @returns {TypeRow[]}
 */
export function typeRows(instance) {
  const [minutes, km] = [minutesIn(instance.time_unit), kilometresIn(instance)];
  const hasCosts = hasRates(instance) || instance.fleet?.some((type) => type.fixed_cost);
  /** @type {Record<Figure, number>} */
  const factors = {
    fixed_cost: 1,
    distance_cost: 1 / km,
    time_cost: 1 / minutes,
    speed_factor: 1,
    max_route_length: minutes,
    max_duration: minutes,
    max_driving_time: minutes,
    max_distance: km,
    max_stops: 1,
  };
  /** @type {Record<string, number | undefined>} */
  const usual = { distance_cost: hasCosts ? undefined : 1, time_cost: 0, speed_factor: 1 };
  const inMinutes = (/** @type {number | null} */ time) => time && precise(time * minutes, 15);
  return (instance.fleet ?? []).map((type) => {
    const figures = Object.entries(factors).flatMap(([name, factor]) => {
      const value = Reflect.get(type, name);
      return value == null || value === usual[name] ? [] : [[name, precise(value * factor, 15)]];
    });
    const loads = loadNames(instance).map((name) => [name, stated(type.capacity, name) ?? null]);
    return {
      ...Object.fromEntries(figures),
      key: `type:${type.id}`,
      like: type.id,
      id: type.id,
      count: type.count === "unlimited" ? null : type.count,
      capacity: Object.fromEntries(loads),
      start: type.start && keyOf(type.start),
      end: type.end && keyOf(type.end),
      shift: type.shift?.map(inMinutes),
      skills: type.skills,
      profile: type.profile ?? undefined,
      details: type.details,
    };
  });
}
