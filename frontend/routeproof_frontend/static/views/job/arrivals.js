/** @import { Instance, Result } from "../../api/types.js" */
/** @import { Visit } from "../../lib/plan.js" */
import { arrivalsFigure } from "../../charts/arrivals.js";
import { Chart } from "../../charts/chart.js";
import { fill, h } from "../../lib/dom.js";
import { count, number, sum } from "../../lib/format.js";
import { hasHours, minimisesArrivals, visits } from "../../lib/plan.js";
import { labelled, unitsOf } from "../../lib/units.js";
import { card } from "../../parts/blocks.js";
import { scrolling, table } from "../../parts/table.js";

/**
 * For the goals that count arrivals: when each stop is reached and, for relief, who goes short.
 * @param {Instance} instance
 * @param {AbortSignal} signal
 */
export function arrivalsPanel(instance, signal) {
  const chart = new Chart("When each route reaches its stops", signal);
  const summary = h("p", { class: "hint" });
  const shortfalls = h("div", { class: "stack tight" });
  chart.element.classList.add("arrivals");
  const withHours = hasHours(instance);
  const unmet = card("Unmet demand", shortfalls);
  const element = h("div", { class: "halves" }, card("Arrivals", summary, chart.element), unmet);

  /** @param {Result | null} result */
  function show(result) {
    const variant = result?.options.variant ?? "closed";
    element.hidden = !result?.routes.length || !minimisesArrivals(variant);
    if (element.hidden || !result) return;
    const all = result.routes.flatMap((route) => visits(instance, route));
    const times = all.map(({ arrival }) => arrival);
    const [mean, last] = [sum(times) / times.length, Math.max(...times)];
    const { time, time_unit, load_unit } = unitsOf(instance, result);
    unmet.hidden = variant !== "relief";
    fill(
      summary,
      withHours
        ? "Each line runs from a route's departure to its end. A dot is a start of service."
        : `On average a stop is reached after ${time(mean)}, and the last after ${time(last)}.`,
      !unmet.hidden && " ● served in full, ○ in part, ✕ not at all.",
    );
    if (!unmet.hidden) fill(shortfalls, shortfallList(result, all, load_unit));
    chart.element.style.height = `${Math.min(900, 70 + 36 * result.routes.length)}px`;
    chart.show(() => arrivalsFigure(instance, result.routes, time_unit));
  }

  return { element, show };
}

/**
 * @param {Result} result
 * @param {Visit[]} all
 * @param {string | null | undefined} unit
 */
function shortfallList({ unmet = 0, options }, all, unit) {
  const short = all.filter((visit) => visit.short).sort((a, b) => b.short - a.short);
  const lines = [
    short.length
      ? `${count(short.length, "stop")} of ${all.length} ${short.length === 1 ? "goes" : "go"} short.`
      : "Every stop receives its demand.",
  ];
  if (options.demand_model !== "mean") {
    lines.push(
      `That is on an average day. Against the high demand planned for, ${number(unmet)} is unmet.`,
    );
  }
  const list = table(
    [
      { title: "Stop", cell: ({ stop }) => stop.id },
      { title: labelled("Needs", unit), look: "numeric", cell: ({ demand }) => number(demand) },
      { title: labelled("Short by", unit), look: "numeric", cell: (visit) => number(visit.short) },
      {
        title: "Why",
        cell: ({ late, amount }) => (late && !amount ? "Reached too late" : "Not enough to give"),
      },
    ],
    short,
  );
  const box = scrolling("Stops that go short", list);
  box.classList.add("short");
  return [h("p", { class: "hint" }, lines.join(" ")), short.length > 0 && box];
}
