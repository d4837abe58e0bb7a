/** @import { Job } from "../../api/types.js" */
/** @import { Context } from "../../main.js" */
/** @import { Side } from "./sides.js" */
import { jobPath, send } from "../../api/client.js";
import { routeMap } from "../../charts/routes.js";
import { h, refill } from "../../lib/dom.js";
import { Marking } from "../../lib/marking.js";
import { navigate } from "../../lib/router.js";
import { badge } from "../../parts/blocks.js";
import { attempt } from "../../parts/dialog.js";
import { scrolling, table } from "../../parts/table.js";
import { cautions } from "../../words/scope.js";
import { colouredRoute } from "./moves.js";

/**
 * One plan: its map, its verdict and its routes.
 * @param {Context} context
 * @param {string} title
 * @param {(HTMLElement | false)[]} choosers
 * @param {Side | undefined} first The plan as it stands now.
 * @returns {{element: HTMLElement, show: (side?: Side, colours?: number[]) => void}}
 */
export function column(context, title, choosers, first) {
  const element = h("section", { class: "card stack compared" }, choosers);
  if (!first) {
    element.append(
      h("p", { class: "empty" }, "Choose a job, and one of its plans, to see it here."),
    );
    return { element, show() {} };
  }
  const map = routeMap(first.instance, context, new Marking());
  const [words, notes] = [h("p", { class: "row" }), h("div", { class: "stack tight" })];
  const list = scrolling(`Routes of ${title}`);
  const isOfSweep = first.risk !== undefined;
  const routes = h("details", { open: isOfSweep }, h("summary", {}, "Routes"), list);
  element.append(map.element, words, notes, routes, isOfSweep ? jobOffer(first) : "");
  let drawn = "";

  /** @type {(side?: Side, colours?: number[]) => void} */
  function show(side, colours) {
    if (!side) return;
    const { job, instance } = side;
    const link = h("a", { href: jobPath(job.id) }, side.words);
    refill(words, side.key ? side.words : [badge(job), link]);
    const warned = side.key ? [] : cautions(job, instance);
    refill(notes, ...warned.map((caution) => h("p", { class: "notice warn" }, caution)));
    notes.hidden = !warned.length;
    const state = JSON.stringify([side.routes, colours]);
    if (state === drawn) return;
    drawn = state;
    map.show(side.routes, job.variant, { colours, options: job.options });
    routes.hidden = !side.routes?.length;
    refill(list, routeList(side, colours));
  }

  return { element, show };
}

/** @type {(side: Side, colours?: number[]) => HTMLElement} */
const routeList = ({ routes = [] }, colours) =>
  table(
    [
      { title: "Route", cell: (_, index) => colouredRoute(index, colours?.[index] ?? index) },
      routes.some((route) => route.vehicle_type) && {
        title: "Vehicle",
        cell: (route) => route.vehicle_type,
      },
      { title: "Stops", cell: ({ stops }) => stops.join(" → ") },
    ],
    routes,
  );

/**
 * A sweep keeps only routes. Times, sheets and downloads need a job of their own.
 * @param {Side} side
 */
function jobOffer({ job: { instance_id, name, options }, risk }) {
  const {
    risks,
    replications,
    sample_risk,
    samples,
    demand_model,
    risk: own = 0.05,
    ...rest
  } = options;
  // A sweep keeps the sample's risk in proportion to each risk.
  const share = typeof sample_risk === "number" && Math.min(0.5, (sample_risk / own) * (risk ?? 0));
  const atRisk = risk !== null && {
    demand_model,
    samples,
    risk,
    ...(share !== false && { sample_risk: share }),
  };
  const problem = h("div", { role: "alert" });
  const start = async () => {
    /** @type {Job} */
    const job = await send("POST", "/jobs", { instance_id, name, options: { ...rest, ...atRisk } });
    navigate(jobPath(job.id));
  };
  const label = risk === null ? "Plan for average demand" : "Plan at this risk";
  const button = h("button", { onclick: () => attempt(button, problem, start) }, label);
  const hint = h("p", { class: "hint" }, "Starts a job of its own, with times and driver sheets.");
  return h("div", { class: "stack tight" }, h("div", { class: "row" }, button, hint), problem);
}
