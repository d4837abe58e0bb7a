/** @import { Fault } from "../../api/edits.js" */
/** @import { Instance, Result, Stop } from "../../api/types.js" */
import { windowsText } from "../../lib/clock.js";
import { fill, h } from "../../lib/dom.js";
import { count, number } from "../../lib/format.js";
import { stopsNamed } from "../../lib/plan.js";
import { unitsOf } from "../../lib/units.js";
import { table } from "../../parts/table.js";
import { plainWords } from "../../words/messages.js";
import { faultList } from "./edit/faults.js";
import { stopName } from "./stop-list.js";

/**
 * The stops that a plan does not serve, and why.
 * @param {Instance} instance
 * @param {(id: string) => HTMLElement} [grip]
 */
export function leftOutPanel(instance, grip) {
  const element = h("section", { class: "left-out" });

  /**
   * @param {Result | null} result
   * @param {Fault[]} [faults]
   */
  function show(result, faults = []) {
    const stops = stopsNamed(instance, result?.unserved ?? []);
    element.hidden = !stops.length;
    if (!result || !stops.length) return fill(element);
    const reasons = new Map(result.unserved_reasons?.map(({ stop, message }) => [stop, message]));
    const why = (/** @type {Stop} */ { id }) => {
      const own = faults.filter((fault) => fault.stop === id);
      return own.length ? faultList(own) : plainWords(reasons.get(id) ?? "");
    };
    const list = table(
      [
        grip !== undefined && { title: "Move", look: "place", cell: ({ id }) => grip(id) },
        { title: "Stop", naming: true, cell: stopName },
        { title: "Needs", cell: (stop) => needs(instance, result, stop) },
        { title: "Why", look: "why", cell: why },
      ],
      stops,
    );
    for (const [place, { id }] of stops.entries())
      list.tBodies[0]?.rows[place]?.setAttribute("data-stop", id);
    fill(element, h("h3", {}, `${count(stops.length, "stop")} left out`), list);
  }

  return { element, show };
}

/**
 * @param {Instance} instance
 * @param {Result} result
 * @param {Stop} stop
 */
function needs(instance, result, stop) {
  const { load, time_unit } = unitsOf(instance, result);
  const penalty = stop.penalty ?? result.options.penalty;
  const notes = [
    stop.pickup && `Collect ${load(stop.pickup)}`,
    stop.windows && `Window ${windowsText(stop.windows, time_unit)}`,
    stop.skills?.join(", "),
    stop.priority && `Priority ${number(stop.priority)}`,
    typeof penalty === "number" && `Penalty ${number(penalty)}`,
  ];
  return [
    load(stop.demand ?? 0),
    ...notes.map((text) => (text ? h("p", { class: "hint" }, text) : null)),
  ];
}
