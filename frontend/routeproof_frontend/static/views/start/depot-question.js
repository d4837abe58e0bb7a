/** @import { Instance } from "../../api/types.js" */
/** @import { Context } from "../../main.js" */
/** @import { Reread } from "./reading.js" */
import { routeMap } from "../../charts/routes.js";
import { h } from "../../lib/dom.js";
import { keep, kept } from "../../lib/kept.js";
import { field } from "../../parts/controls.js";
import { positionText } from "./tables/cells.js";

/**
 * For a file with no depot: a place on the map, a name or an address, or the depot of the last time.
 * @param {Context} context
 * @param {Instance | undefined} stops Undefined where they have no positions yet.
 * @param {string | undefined} typed
 * @param {Reread} reread
 */
export function depotQuestion(context, stops, typed, reread) {
  const map = stops?.coordinates && routeMap(withoutStrays(stops), context);
  const memory = `depot-${stops?.coordinates ?? "degrees"}`;
  const last = kept(memory);

  /** @param {string} depot */
  function answer(depot) {
    if (!stops?.customers.some(({ id }) => id === depot)) keep(memory, depot);
    reread({ depot });
  }

  async function pick() {
    const position = map && (await map.pick("Click where the depot is"));
    if (position) answer(positionText(position));
    else picker.focus();
  }

  const picker = h("button", { class: "primary", onclick: pick }, "Set the depot on the map");
  const again =
    typeof last === "string" &&
    last !== typed &&
    h("button", { onclick: () => answer(last) }, `As last time: ${last}`);
  const text = h("input", { value: typed, required: true, autocomplete: "off" });
  const label = context.config.geocoder
    ? "Its address, its position or the name of its row"
    : "Its position, or the name of its row";
  const onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    answer(text.value.trim());
  };
  const element = h(
    "div",
    { class: "stack depot-question" },
    h(
      "div",
      { class: "row apart ends" },
      h("div", { class: "row" }, map && picker, again),
      h("form", { class: "row ends", onsubmit }, field(label, text), h("button", {}, "Use it")),
    ),
    map?.element,
  );
  return { element, draw: () => map?.show() };
}

/**
 * One misplaced stop would shrink the town to a dot. It is named once the depot is known.
 * @param {Instance} stops
 * @returns {Instance}
 */
function withoutStrays(stops) {
  const near = stops.customers.filter(({ id }) => !stops.far_from_others?.includes(id));
  const customers = near.length ? near : stops.customers;
  return { ...stops, customers, depot: customers[0] ?? stops.depot };
}
