/** @import { Instance, Result } from "../../api/types.js" */
/** @import { Visit } from "../../lib/plan.js" */
/** @import { Column } from "../../parts/table.js" */
import { number } from "../../lib/format.js";
import { distance, isTimed } from "../../lib/plan.js";

/**
 * The columns of a route's list of stops, on the page and on a driver's sheet.
 * @param {Instance} instance
 * @param {Result} result
 * @returns {(Column<Visit> | false)[]}
 */
export function visitColumns(instance, result) {
  const { variant } = result.options;
  const relief = variant === "relief";
  const look = "numeric";
  return [
    { title: "No.", cell: (_, index) => `${index + 1}` },
    { title: "Stop", naming: true, cell: ({ stop }) => stop.id },
    {
      title: variant === "pickup" ? "Collect" : "Deliver",
      look,
      cell: ({ amount }) => number(amount),
    },
    relief && { title: "Needs", look, cell: ({ demand }) => number(demand) },
    isTimed(instance, result)
      ? { title: "Arrives after", look, cell: ({ arrival }) => number(arrival) }
      : { title: "Distance so far", look, cell: ({ arrival }) => distance(instance, arrival) },
    relief &&
      instance.has_deadlines && {
        title: "Deadline",
        look,
        cell: ({ stop }) => number(stop.deadline),
      },
  ];
}
