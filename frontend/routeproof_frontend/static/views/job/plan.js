/** @import { Context } from "../../main.js" */
/** @import { Act, Board, Shown } from "./edit/board.js" */
/** @import { Panel } from "./job.js" */
import { isLive } from "../../api/live-job.js";
import { routeMap } from "../../charts/routes.js";
import { h } from "../../lib/dom.js";
import { Marking } from "../../lib/marking.js";
import { arrivalsPanel } from "./arrivals.js";
import { allowEditing } from "./edit/gestures.js";
import { whereIs } from "./edit/moves.js";
import { progressPanel } from "./progress.js";
import { routeTable } from "./route-table.js";
import { timelinePanel } from "./timeline.js";

/**
 * Everything that shows the board's plan.
 * @param {Board} board
 * @param {Context} context
 * @returns {Panel}
 */
export function planPanels(board, context) {
  const { live, instance, replay } = board;
  const marking = new Marking();
  const map = routeMap(instance, context, marking);
  const routes = routeTable(board, marking);
  const timeline = timelinePanel(board, marking);
  const arrivals = arrivalsPanel(instance, context.signal);
  const progress = progressPanel(live, replay, context.signal);
  const title = h("h2", { class: "unseen" }, "Map");
  const mapCard = h("section", { class: "card map-card" }, title, map.element, replay.element);
  const ofBest = h(
    "p",
    { class: "hint" },
    "All below is about the best plan found, not your edit.",
  );
  const parts = [mapCard, routes.element, timeline.element, arrivals.element];
  const element = h("div", { class: "plan" }, parts, ofBest, progress.element);
  element.classList.toggle("mapless", !instance.coordinates);
  allowEditing(element, board);
  map.on.choose = (stop) => routes.showStop(stop);
  routes.element.addEventListener("click", ({ target }) => {
    const row =
      target instanceof Element && !target.closest("button") && target.closest("[data-stop]");
    const stop = row ? row.getAttribute("data-stop") : null;
    if (stop !== null) routes.showStop(stop);
    map.focus(stop);
  });
  map.on.drop = (stop, { route, after }) => {
    const others = board.tours[route]?.stops.filter((id) => id !== stop) ?? [];
    const before = others[after === null ? 0 : others.indexOf(after) + 1] ?? null;
    board.move(stop, { kind: "route", route, before });
  };
  /** @type {Shown | undefined | null} */
  let drawn = null;
  /** @type {Act | undefined} */
  let followed;
  let later = 0;

  /** @param {Shown | undefined} plan */
  function draw(plan) {
    const { act } = board;
    const stop = act === followed ? undefined : act?.follow;
    followed = act;
    // The map hears of this with its new routes, below.
    marking.chosen = chosenIn(plan, drawn, marking.chosen, stop);
    drawn = plan;
    routes.show(plan);
    if (stop !== undefined) routes.showStop(stop, true)?.focus({ preventScroll: true });
    // The pictures wait until the answer has been painted.
    cancelAnimationFrame(later);
    later = requestAnimationFrame(() => setTimeout(drawPictures));
  }

  function drawPictures() {
    if (context.signal.aborted) return;
    timeline.show(drawn ?? undefined);
    map.show(drawn?.tours, live.job.variant, { options: live.job.options });
    map.flag(drawn?.faults.flatMap(({ stop }) => stop ?? []) ?? []);
    marking.tell();
    arrivals.show(drawn?.routes.every(Boolean) ? drawn.result : null);
  }

  function update() {
    replay.update(board.isEdited);
    progress.update();
    if (board.shown !== drawn) draw(board.shown);
    ofBest.hidden = !board.isEdited;
    element.classList.toggle("planless", !drawn);
    arrange();
  }

  /** The bounds close in beside the map, until the list needs the room. */
  function arrange() {
    const isWatched = isLive(live.job) && !board.isEdited && marking.chosen === null;
    element.classList.toggle("watched", isWatched && !progress.element.hidden);
  }

  marking.watch(arrange);
  return { element, update };
}

/**
 * The route to have open in a new plan.
 * @param {Shown | undefined} plan
 * @param {Shown | undefined | null} old
 * @param {number | null} chosen In the old one.
 * @param {string | undefined} followed A stop whose route opens, if it has one.
 */
function chosenIn(plan, old, chosen, followed) {
  const tours = plan?.tours ?? [];
  const routeOf = (/** @type {string | undefined} */ stop) => {
    const route = stop === undefined ? -1 : whereIs(tours, stop).route;
    return route < 0 ? null : route;
  };
  // Routes move up when one before them is emptied.
  const isShorter = tours.length < (old?.tours.length ?? 0);
  return routeOf(followed) ?? (isShorter ? routeOf(old?.tours[chosen ?? -1]?.stops[0]) : chosen);
}
