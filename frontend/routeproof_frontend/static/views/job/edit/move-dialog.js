/** @import { Board } from "./board.js" */
/** @import { Destination } from "./moves.js" */
import { fill, h } from "../../../lib/dom.js";
import { count } from "../../../lib/format.js";
import { field, select } from "../../../parts/controls.js";
import { openDialog } from "../../../parts/dialog.js";
import { KEYS_HINT } from "./keys.js";
import { whereIs } from "./moves.js";

/** @param {string | null} type */
export const unusedName = (type) => `Unused ${type ?? "van"}`;

/**
 * Moves a stop without dragging.
 * @param {Board} board
 * @param {string} stop
 */
export function askWhereTo(board, stop) {
  const { tours } = board;
  const now = whereIs(tours, stop);
  /** @type {[Destination, string][]} */
  const choices = [];
  tours.forEach(({ stops, vehicle_type }, route) => {
    const parts = [`Route ${route + 1}`, vehicle_type, count(stops.length, "stop")];
    if (!board.isLocked(route))
      choices.push([{ kind: "route", route }, parts.filter(Boolean).join(", ")]);
  });
  for (const { vehicle_type } of board.unused)
    choices.push([{ kind: "unused", vehicle_type }, unusedName(vehicle_type)]);
  choices.push([{ kind: "out" }, "Left out"]);
  const own = choices.findIndex(([to]) => to.kind === "route" && to.route === now.route);
  const routes = select(
    choices.map(([, label], index) => [`${index}`, label]),
    `${own}`,
  );
  const places = h("select");
  const placeField = field("Place", places);
  const chosen = () => choices[routes.selectedIndex]?.[0];
  /** @type {string[]} */
  let others = [];

  function listPlaces() {
    const to = chosen();
    placeField.hidden = to?.kind !== "route";
    if (to?.kind !== "route") return;
    others = tours[to.route]?.stops.filter((id) => id !== stop) ?? [];
    const labels = ["First", ...others.map((id) => `After ${id}`)];
    fill(
      places,
      labels.map((label, place) => h("option", {}, `${place + 1}. ${label}`)),
    );
    const next = others.indexOf(board.placeIn(to.route, stop) ?? "");
    const likely = next < 0 ? others.length : next;
    places.selectedIndex = to.route === now.route ? now.place : likely;
  }

  routes.addEventListener("change", listPlaces);
  listPlaces();
  const hint = h("p", { class: "hint roomy" }, KEYS_HINT);
  board.hold("dialog", true);
  const dialog = openDialog(`Move ${stop}`, [field("To", routes), placeField, hint], {
    label: "Move",
    async run() {
      const to = chosen();
      const before = others[places.selectedIndex] ?? null;
      // Closed first, or the rest of the page could take neither the focus nor an announcement.
      dialog.close();
      if (to) board.move(stop, to.kind === "route" ? { ...to, before } : to, { follow: true });
    },
  });
  dialog.addEventListener("close", () => board.hold("dialog", false));
}
