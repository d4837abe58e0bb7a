/** @import { Instance } from "../api/types.js" */
/** @import { View } from "./view.js" */
import { latitudeAt } from "../charts/projection.js";
import { svg } from "../lib/dom.js";
import { number } from "../lib/format.js";
import { chosenDistanceUnit, unitsOf } from "../lib/units.js";

const LONGEST_PIXELS = 110;
const KM_IN_A_DEGREE = 111.195;
const KM_IN_A_MILE = 1.609344;
/** @type {Record<string, {unit: string, factor: number}>} For less than one of a unit. */
const SMALLER = { km: { unit: "m", factor: 1000 }, mi: { unit: "ft", factor: 5280 } };

/**
 * How far a unit of the plane is. Undefined where the positions say nothing of the distances.
 * @param {Instance} instance
 * @param {View} view
 */
function measure(instance, view) {
  const { unit, factor } = unitsOf(instance).scales.distance;
  if (instance.coordinates === "plane") {
    return instance.has_distances ? undefined : { unit: unit ?? "", length: factor };
  }
  const km = KM_IN_A_DEGREE * Math.cos((latitudeAt(view.centre.y) * Math.PI) / 180);
  const isInMiles = (chosenDistanceUnit() ?? unit) === "mi";
  return isInMiles ? { unit: "mi", length: km / KM_IN_A_MILE } : { unit: "km", length: km };
}

/**
 * A bar of a round length, for the lower left corner.
 * @param {Instance} instance
 * @param {View} view
 */
export function scaleBar(instance, view) {
  const measured = measure(instance, view);
  if (!measured) return [];
  const longest = (LONGEST_PIXELS * measured.length) / view.scale;
  const { unit, factor } = (longest < 1 && SMALLER[measured.unit]) || { ...measured, factor: 1 };
  const most = longest * factor;
  const power = 10 ** Math.floor(Math.log10(most));
  const length = power * ([5, 2].find((step) => step * power <= most) ?? 1);
  const bottom = view.height - 8;
  const d = `M10 ${bottom - 5}v5h${(LONGEST_PIXELS * length) / most}v-5`;
  const text = `${number(length, 8)} ${unit}`.trim();
  return [svg("path", { d }), svg("text", { x: 15, y: bottom - 5 }, text)];
}
