/** Options that are typed in the units shown, and sent in those of the instance. */

/** @import { Instance } from "../../api/types.js" */
/** @import { Scale } from "../../lib/units.js" */
/** @import { Choices, Kind } from "./option-kinds.js" */
import { h } from "../../lib/dom.js";
import { precise } from "../../lib/format.js";
import { distanceScale, labelled, METRES, unitsOf } from "../../lib/units.js";
import { field, parseNumber, select } from "../../parts/controls.js";
import { hasRates } from "./tables/vehicle-rows.js";

/** @typedef {(instance: Instance, chosen: Choices) => Scale} Measure */

const PLAIN = { unit: null, factor: 1 };

/** @param {{variant: string}} chosen */
export const isByDistance = ({ variant }) => ["closed", "open", "pickup"].includes(variant);

/** @type {Measure} */
export const time = (instance) => unitsOf(instance).scales.time;

/** @type {Measure} */
export const distance = (instance) => unitsOf(instance).scales.distance;

/** @type {Measure} */
export function speed(instance) {
  const { unit } = distanceScale(unitsOf(instance).distance_unit ?? "km");
  return unit === "mi"
    ? { unit: "mph", factor: METRES.km / METRES.mi }
    : { unit: "km/h", factor: 1 };
}

/**
 * A cost is added to what the goal counts, unless the vehicles' rates make that money.
 * @type {Measure}
 */
export function cost(instance, chosen) {
  const isByTime = isByDistance(chosen) && chosen.minimise === "time";
  if (isByTime || chosen.variant === "cumulative") return time(instance, chosen);
  return isByDistance(chosen) && !hasRates(instance) ? distance(instance, chosen) : PLAIN;
}

/** @type {Measure} */
export function costOfTime(instance, chosen) {
  const [paid, late] = [cost(instance, chosen), time(instance, chosen)];
  const unit = late.unit && `${paid.unit ?? ""} per ${late.unit}`.trim();
  return { unit, factor: paid.factor / late.factor };
}

/**
 * If another choice changes the unit, the number stays as typed and its label follows.
 * @type {(name: string, label: string, measure: Measure, look?: {hint?: string, wide?: boolean, blank?: string}) => Kind}
 */
export const measured =
  (name, label, measure, look = {}) =>
  (options, instance) => {
    const given = options[name];
    const input = h("input", { name, inputmode: "decimal", "data-usual": look.blank });
    input.autocomplete = "off";
    const element = field(label, input, look);
    /** @type {Scale | undefined} */
    let first;
    /** @type {Scale} */
    let scale = PLAIN;
    const write = (/** @type {unknown} */ value) =>
      typeof value === "number" ? `${precise(value * scale.factor, 6)}` : "";
    return {
      element,
      adapt(chosen) {
        scale = measure(instance, chosen);
        // The instance's own unit may have changed since it was typed.
        const [unit, text] = history.state?.typed?.[name] ?? [];
        if (!first) input.value = unit === `${scale.unit}` ? text : write(given);
        input.dataset.unit = `${scale.unit}`;
        first ??= scale;
        input.placeholder = write(Reflect.get(instance, name)) || (look.blank ?? "");
        input.dataset.factor = `${scale.factor}`;
        element.querySelector("label")?.replaceChildren(labelled(label, scale.unit));
      },
      read() {
        if (!input.value.trim()) return {};
        if (scale.factor === first?.factor && input.value === write(given))
          return { [name]: given };
        return { [name]: precise(parseNumber(input.value, name) / scale.factor, 12) };
      },
    };
  };

/** @type {Kind} */
export const leavingOut = (options, instance) => {
  const { penalty } = options;
  const own = instance.customers.some((stop) => stop.penalty !== undefined);
  /** @type {[string, string][]} */
  const rules = [
    ["", "Serve them all"],
    ["auto", "Serve as many as fit"],
    ["priced", "Leave out at a cost…"],
  ];
  // No option takes the instance's own penalty away.
  const rule = select(
    rules.slice(instance.penalty === null ? 0 : 1),
    typeof penalty === "number" ? "priced" : (penalty ?? ""),
  );
  const price = measured("penalty", "Cost for each stop", cost)(options, instance);
  const label = own ? "Stops with no penalty of their own" : "Stops to serve";
  return {
    element: h("div", { class: "field wide pair" }, field(label, rule), price.element),
    read() {
      if (rule.value !== "priced") return rule.value ? { penalty: "auto" } : {};
      return { penalty: price.read().penalty ?? parseNumber("", "penalty") };
    },
    adapt(chosen) {
      price.element.hidden = rule.value !== "priced";
      price.adapt?.(chosen);
    },
  };
};
