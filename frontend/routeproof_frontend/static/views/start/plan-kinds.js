/** The controls for what is planned: the goal, the vans, the roads and the routes that are kept. */

/** @import { Instance, Options } from "../../api/types.js" */
/** @import { Kind } from "./option-kinds.js" */
import { h } from "../../lib/dom.js";
import { depotsOf, endsOfType } from "../../lib/fleet.js";
import { count } from "../../lib/format.js";
import { field, parseNumber, select, tick } from "../../parts/controls.js";
import { GOALS } from "../../words/variants.js";
import { isByDistance } from "./measured-kinds.js";
import { group } from "./option-kinds.js";
import { hasRates } from "./tables/vehicle-rows.js";

/**
 * A goal only says where the vehicles start and end that do not say so themselves.
 * @param {Instance} instance
 * @returns {Record<string, {label: string, hint: string}>}
 */
function goalWords(instance) {
  const fleet = instance.fleet ?? [];
  const others = "Unless Vehicles says otherwise";
  const ends = fleet.map((type) => endsOfType(instance, "closed", type));
  const words = { ...GOALS };
  if (ends.some(({ start, end }) => !start || start !== end)) {
    const hint = "Each ends as listed under Vehicles, or else at its depot";
    words.closed = { ...GOALS.closed, label: "Shortest routes", hint };
  } else if (depotsOf(instance).length > 1) {
    words.closed = { ...GOALS.closed, label: "Vans return to their depots" };
  }
  if (fleet.some(({ end }) => end)) words.open = { ...GOALS.open, hint: others };
  if (fleet.some(({ start, end }) => start || end !== undefined))
    words.pickup = { ...GOALS.pickup, hint: `${GOALS.pickup.hint}. ${others}` };
  return words;
}

/** @type {Kind} */
export const goal = ({ variant }, instance) => {
  const radios = Object.entries(goalWords(instance)).map(([value, { label, hint }]) => {
    const checked = value === (variant ?? "closed");
    const radio = h("input", { type: "radio", name: "variant", value, checked });
    const box = tick(radio, label, h("span", { class: "hint" }, hint));
    box.classList.add("choice");
    return box;
  });
  const element = group("What matters?", h("div", { class: "choices" }, radios));
  const read = () => ({ variant: element.querySelector("input:checked")?.getAttribute("value") });
  return { element, read: /** @type {() => Options} */ (read) };
};

/** @type {Kind} */
export const fleet = ({ vehicles, use_all_vehicles, variant }, instance) => {
  const counted = typeof vehicles === "number";
  const rule = select(
    [
      ["unlimited", "As many as needed"],
      ["min", "As few as possible"],
      ["min+1", "One more than the fewest"],
      ["most", "At most…"],
      ["exactly", "Exactly…"],
    ],
    counted ? (use_all_vehicles ? "exactly" : "most") : (vehicles ?? undefined),
  );
  const size = h("input", { name: "vehicles", inputmode: "numeric", value: counted && vehicles });
  const sizeField = field("Number of vans", size);
  const note = h("p", { role: "status" });
  const isCounted = () => rule.value === "most" || rule.value === "exactly";
  // No limit is harmless for distance, so having had none there is no choice for another goal.
  let untouched =
    vehicles == null ||
    (vehicles === "unlimited" && isByDistance({ variant: variant ?? "closed" }));
  rule.addEventListener("input", () => {
    untouched = false;
  });
  const pair = h("div", { class: "field pair" }, field("Vans to use", rule), sizeField);
  return {
    element: h("div", { class: "field wide" }, pair, note),
    isChosen: () => !untouched,
    read: () =>
      isCounted()
        ? {
            vehicles: parseNumber(size.value, "vehicles"),
            use_all_vehicles: rule.value === "exactly",
          }
        : { vehicles: /** @type {Options["vehicles"]} */ (rule.value) },
    adapt(chosen) {
      const counts = instance.fleet?.map((type) => Number(type.count)) ?? [];
      const listed = counts.reduce((all, each) => all + each, 0);
      // A fleet as large as that, or one that is unlimited, is no limit at all.
      const isLimited = listed > 0 && listed < instance.size;
      const spreads = !isByDistance(chosen);
      if (untouched) rule.value = spreads && !isLimited ? "min" : "unlimited";
      sizeField.hidden = !isCounted();
      const hasNoLimit = rule.value === "unlimited" && !isLimited;
      note.className = hasNoLimit ? "notice warn" : "hint";
      note.textContent = !spreads
        ? ""
        : hasNoLimit
          ? "With no limit, this goal can send a van of its own to every stop. Say how many you have."
          : rule.value === "unlimited"
            ? `This goal tends to use all ${count(listed, "vehicle")} that are listed.`
            : rule.value === "min"
              ? "This goal gains from every further van, so it takes the fewest that can do the work. If you have more, choose “At most…”."
              : "This goal tends to use every van that it may.";
      note.hidden = !spreads;
    },
  };
};

/** @type {Kind} */
export const straightLines = ({ straight_lines }) => {
  const box = h("input", { type: "checkbox", name: "straight_lines", checked: !!straight_lines });
  const hint = h("span", { class: "hint" }, "Routes may then cross rivers and mountains.");
  return {
    element: h(
      "div",
      { class: "field wide" },
      tick(box, "Plan on straight lines, not roads", hint),
    ),
    read: () => (box.checked ? { straight_lines: true } : {}),
  };
};

/** @type {Kind} */
export const minimise = (options, instance) => {
  const input = select(
    [
      ["distance", "Least distance"],
      ["time", "Least driving time"],
    ],
    String(options.minimise),
  );
  input.name = "minimise";
  const note = h(
    "p",
    { class: "notice warn" },
    "Time is then all that counts: the vehicles' rates are ignored, and their costs of use are read as time.",
  );
  return {
    element: h("div", { class: "field" }, field("Shortest means", input), note),
    read: () => (input.value === "time" ? { minimise: "time" } : {}),
    adapt() {
      const hasCosts = hasRates(instance) || instance.fleet?.some((type) => type.fixed_cost);
      input.options[0]?.replaceChildren(hasCosts ? "Least cost" : "Least distance");
      note.hidden = !(hasCosts && input.value === "time");
    },
  };
};

/** @type {Kind} */
export const lockedRoutes = ({ locked_routes }) => {
  const routes = locked_routes ?? [];
  const boxes = routes.map(() => h("input", { type: "checkbox", checked: true }));
  const ticks = routes.map((route, place) => {
    const { stops, vehicle_type } = Array.isArray(route) ? { stops: route } : route;
    const label = [`Keep route ${place + 1}`, vehicle_type, count(stops.length, "stop")];
    const box = /** @type {HTMLInputElement} */ (boxes[place]);
    return tick(
      box,
      label.filter(Boolean).join(" · "),
      h("span", { class: "hint" }, stops.join(", ")),
    );
  });
  const hint =
    "Only the rest is planned, and a proof holds for the rest. Untick a route to release it.";
  const element = group(
    "Locked routes",
    h("div", { class: "stack tight locked" }, h("p", { class: "hint" }, hint), ticks),
  );
  element.name = "locked_routes";
  element.tabIndex = -1;
  return {
    element,
    read() {
      const kept = routes.filter((_, place) => boxes[place]?.checked);
      return kept.length ? { locked_routes: kept } : {};
    },
  };
};
