/** The addresses in doubt, each to be confirmed, chosen among, placed on the map or left out. */
/** @import { Instance, Stop } from "../../api/types.js" */
/** @import { Context } from "../../main.js" */
/** @import { Position } from "./address-lookup.js" */
/** @import { Positions, Unsettled } from "./addresses.js" */
import { routeMap } from "../../charts/routes.js";
import { fill, h } from "../../lib/dom.js";
import { number } from "../../lib/format.js";
import { keep, kept } from "../../lib/kept.js";
import { failure } from "../../parts/dialog.js";
import { addressChoice } from "./address-choice.js";
import { CREDIT, findAddress, startOver } from "./address-lookup.js";

const MOST_REMEMBERED = 2000;

/**
 * @param {Context} context
 * @param {Unsettled} unsettled
 * @param {(positions: Positions) => void} onDone
 */
export function addressReview(context, { matches, placed, depots }, onDone) {
  const earlier = remembered();
  const sure = matches.filter((match) => match.status === "found");
  const known = new Map(Object.entries(placed).map(([id, [lat, lon]]) => [id, { lat, lon }]));
  for (const { stops, candidates } of sure)
    for (const id of stops) if (candidates[0]) known.set(id, candidates[0]);
  const choices = matches
    .filter((match) => match.status !== "found")
    .map((match) =>
      addressChoice(match, {
        isDepot: match.stops.some((id) => depots.includes(id)),
        earlier: earlier.get(match.address),
        onChange: () => update(match.stops[0]),
        onFocus: () => map.focus(match.stops[0] ?? null, { close: true }),
        pick: () => pick(`Click where ${match.stops[0]} is.`),
        search: () => findAddress(context, match.address, known.values().next().value),
      }),
    );
  const map = routeMap(drawn(), context);
  const status = h("p", { role: "status" });
  const problem = h("div", { role: "alert" });
  const open = () => choices.filter((choice) => !choice.isSettled());
  const takeAll = h("button", { onclick: takeFirstMatches }, "Take the first match for the rest");

  function drawn() {
    const positions = new Map(known);
    for (const { match, shown } of choices) {
      const position = shown();
      for (const id of match.stops) if (position) positions.set(id, position);
    }
    /** @type {Stop[]} */
    const stops = [...positions].map(([id, { lat, lon }]) => ({ id, lat, lon }));
    const homes = stops.filter(({ id }) => depots.includes(id));
    const customers = stops.filter((stop) => !homes.includes(stop));
    const depot = homes[0] ?? { id: "" };
    const coordinates = stops.length ? "degrees" : null;
    const instance = { coordinates, size: customers.length, depot, depots: homes, customers };
    return /** @type {Instance} */ (instance);
  }

  /** @param {string} prompt */
  async function pick(prompt) {
    if (!drawn().coordinates) {
      fill(problem, failure("There is no map until one address is found. Use Search again."));
      return null;
    }
    map.element.scrollIntoView({ block: "nearest" });
    return /** @type {Position | null} */ (await map.pick(prompt));
  }

  /** @param {string} [id] */
  function update(id) {
    const left = open();
    map.setInstance(drawn());
    map.flag(left.flatMap(({ match }) => match.stops));
    if (id) map.focus(id, { close: true });
    fill(problem);
    status.textContent = left.length ? `${number(left.length)} still to check.` : "All checked.";
    takeAll.hidden = left.filter(({ match }) => match.candidates.length).length < 2;
  }

  function takeFirstMatches() {
    for (const choice of open()) choice.takeFirst();
    update();
    (open()[0] ?? go).focus();
  }

  function finish() {
    const [first] = open();
    if (first) {
      first.focus();
      return fill(problem, failure(`Say where ${first.match.stops[0]} is first.`));
    }
    // The sure ones too: which stops are far from the rest changes as others are placed.
    /** @type {[string, Position | null | undefined][]} */
    const all = sure.map(({ address, candidates }) => [address, candidates[0]]);
    for (const { match, shown } of choices) {
      const position = shown();
      all.push([match.address, position]);
      earlier.delete(match.address);
      if (position) earlier.set(match.address, { lat: position.lat, lon: position.lon });
    }
    keep("addresses", [...earlier].slice(-MOST_REMEMBERED));
    onDone(Object.fromEntries(all.map(([address, at]) => [address, at ? [at.lat, at.lon] : null])));
  }

  const choiceOf = (/** @type {string} */ id) => choices.find((c) => c.match.stops.includes(id));
  map.on.choose = (id) => choiceOf(id)?.focus();
  map.on.drag = (id, position) => {
    const choice = choiceOf(id);
    if (choice) choice.place(/** @type {Position} */ (position));
    else fill(problem, failure(`${id} is not in doubt. You can move it in the next step.`));
  };
  const go = h("button", { class: "primary", onclick: finish }, "Use these positions");
  const doubtful = choices.length > 1 ? `${number(choices.length)} addresses` : "one address";
  const found = `${number(sure.length)} of ${number(matches.length)} were found exactly.`;
  update();
  return [
    h(
      "div",
      { class: "stack tight" },
      h("h2", { tabindex: -1 }, `Check ${doubtful}`),
      h("p", { class: "muted" }, `${found} Choose a place for the rest, or drag it on the map.`),
    ),
    h(
      "div",
      { class: "halves" },
      h("div", { class: "stack address-list" }, ...choices.map((choice) => choice.element)),
      map.element,
    ),
    problem,
    h("div", { class: "row" }, go, takeAll, startOver(), status),
    h("p", { class: "hint" }, CREDIT),
  ];
}

/** @returns {Map<string, Position>} What the user settled on earlier days. */
function remembered() {
  const entries = kept("addresses");
  const isWhole = (/** @type {any} */ entry) =>
    Number.isFinite(entry?.[1]?.lat) && Number.isFinite(entry[1].lon);
  return new Map(Array.isArray(entries) ? entries.filter(isWhole) : []);
}
