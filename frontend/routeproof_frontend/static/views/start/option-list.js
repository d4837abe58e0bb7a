/** Every option of a job, in a planner's words. A new option is one more line here. */

/** @import { Instance, Options } from "../../api/types.js" */
/** @import { Choices, Kind } from "./option-kinds.js" */
import { loadNames } from "../../lib/amounts.js";
import { BRANCHING, CUT_FAMILIES, METHODS } from "../../words/solver.js";
import { usesSample } from "../../words/variants.js";
import * as measures from "./measured-kinds.js";
import * as kinds from "./option-kinds.js";
import * as plan from "./plan-kinds.js";

/**
 * A control, and when it applies. One that does not apply is hidden and sends nothing.
 * @typedef {[kind: Kind, applies?: (chosen: Choices, instance: Instance, given: Options) => boolean]} Entry
 * @typedef {{title?: string, entries: Entry[]}} Section A section with a title is folded.
 */

const { amount, choice, percentage, percentages } = kinds;
const { cost, costOfTime, distance, isByDistance, measured, time } = measures;

/** @type {(variant: string) => (chosen: Choices) => boolean} */
const only = (variant) => (chosen) => chosen.variant === variant;
/** @type {(chosen: Choices) => boolean} */
const uncertain = ({ demand_model }) => demand_model !== "mean";
/** @type {(chosen: Choices, instance: Instance) => boolean} */
const alike = (_, { capacities }) => !capacities;
/** @type {(chosen: Choices, instance: Instance) => boolean} */
const oneCapacity = (chosen, instance) =>
  alike(chosen, instance) &&
  loadNames(instance).length === 1 &&
  typeof (instance.capacity ?? 0) === "number" &&
  !instance.fleet?.every(({ capacity }) => capacity !== undefined);
/** @type {(chosen: Choices, instance: Instance) => boolean} */
const drawn = (chosen, { scenarios }) => usesSample(chosen) && !scenarios;
/** @type {(chosen: Choices, instance: Instance) => boolean} */
const untimed = ({ straight }, { has_durations }) => straight || !has_durations;

const NO_LIMIT = { blank: "No limit" };
const LOAD = /** @type {const} */ ({ unit: "load_unit", hint: "In the unit of the loads." });

const DEMAND_MODELS = {
  mean: "The amounts given, with no margin",
  normal: "Each van having enough (bell curve)",
  scenarios: "Each van having enough (sample days)",
  joint: "All vans having enough (sample days)",
  quantile: "A high day at every stop (most cautious)",
};

const SHAPES = {
  lognormal: "A few very high days (lognormal)",
  uniform: "Even over a range (uniform)",
};

const ROUNDINGS = {
  exact: "Exact",
  nearest: "Rounded to whole numbers",
  tenths: "Cut down to one decimal",
};

const WEIGHINGS = {
  distance: "The distance it is carried (fuel)",
  time: "The time until it is delivered",
};

/** @type {Entry} */
const SPEED = [
  measured("speed_kmh", "Speed", measures.speed, { hint: "The average while driving." }),
  untimed,
];
/** @type {Entry} */
const ROUNDING = [choice("rounding", "Distances", ROUNDINGS)];

/**
 * Real places need a speed, and benchmarks a rounding. For the others each is folded away.
 * @param {Instance} instance
 * @returns {Section[]}
 */
export function sectionsFor(instance) {
  const isReal = Boolean(instance.coordinates === "degrees" || instance.time_unit);
  const rounds = !isReal || (instance.rounding ?? "exact") !== "exact";
  const folded = [...(isReal ? [] : [SPEED]), ...(rounds ? [] : [ROUNDING])];
  return SECTIONS.map((section, place) => ({
    ...section,
    entries: place
      ? [...section.entries, ...(place === 1 ? folded : [])]
      : section.entries.filter((entry) => !folded.includes(entry)),
  }));
}

/** @type {Section[]} */
const SECTIONS = [
  {
    entries: [
      [plan.lockedRoutes, (_, __, given) => Boolean(given.locked_routes?.length)],
      [plan.goal],
      [amount("capacity", "Each van carries", LOAD), oneCapacity],
      SPEED,
      ROUNDING,
      [
        plan.minimise,
        (chosen, instance, given) =>
          isByDistance(chosen) && (!untimed(chosen, instance) || given.minimise === "time"),
      ],
      [plan.fleet, alike],
      [measures.leavingOut],
      [
        measured("late_cost", "Cost of being late", costOfTime, {
          wide: true,
          hint: "For the time past a deadline, at stops with no cost of their own.",
        }),
        (_, { has_deadlines }) => has_deadlines,
      ],
      [amount("supply", "Stock at the depot", { ...NO_LIMIT, unit: "load_unit" }), only("relief")],
      [
        amount("arrival_weight", "Weight of arriving early", {
          blank: "0.001",
          hint: "Unmet demand worth one unit of time.",
        }),
        only("relief"),
      ],
      [choice("weigh_by", "Count a load by", WEIGHINGS, { wide: true }), only("weighted")],
      [amount("empty_weight", "Weight of an empty van", { ...LOAD, blank: "0" }), only("weighted")],
      [kinds.timeLimit],
      [
        plan.straightLines,
        (_, { roads, fleet }, given) =>
          Boolean(
            roads || given.straight_lines || fleet?.some((v) => (v.profile ?? "car") !== "car"),
          ),
      ],
    ],
  },
  {
    title: "Route length and van costs",
    entries: [
      [
        measured("max_route_length", "Longest route", time, {
          ...NO_LIMIT,
          hint: "Driving time plus time at stops.",
        }),
      ],
      [
        measured("max_duration", "Longest day", time, {
          ...NO_LIMIT,
          hint: "From departure to end, with waiting.",
        }),
      ],
      [measured("max_driving_time", "Most driving time", time, NO_LIMIT)],
      [measured("max_distance", "Most distance", distance, NO_LIMIT)],
      [amount("max_stops", "Most stops on a route", NO_LIMIT)],
      [
        measured("fixed_cost", "Cost of using a van", cost, {
          blank: "0",
          hint: "Added to the total for each van.",
        }),
      ],
      [
        amount("speed", "Distance per unit of time", {
          blank: "1",
          hint: "In place of a speed. At 1, time is the same as distance.",
        }),
        untimed,
      ],
    ],
  },
  {
    title: "Uncertain demand and traffic",
    entries: [
      [choice("demand_model", "Plan for", DEMAND_MODELS, { wide: true })],
      [kinds.risk, uncertain],
      [kinds.spread],
      [choice("demand_distribution", "Shape of demand", SHAPES, { wide: true }), uncertain],
      [
        percentages("risks", "Also try these risks", {
          wide: true,
          blank: "For example 1, 10, 20",
          hint: "Shows what each level of safety costs.",
        }),
        uncertain,
      ],
      [amount("samples", "Sample days", { blank: "200" }), drawn],
      [
        percentage("sample_risk", "Sample days that may fail", { blank: "As the risk" }),
        usesSample,
      ],
      [
        amount("replications", "Further samples to solve", {
          blank: "0",
          wide: true,
          hint: "Estimates a limit that holds beyond the sample.",
        }),
        usesSample,
      ],
      [percentage("travel_cv", "Travel times vary by", { blank: "0" })],
      [percentage("travel_risk", "Chance of a slower leg", { blank: "5" })],
    ],
  },
  { title: "Compare with today's routes", entries: [[kinds.todaysRoutes]] },
  {
    title: "Solver settings",
    entries: [
      [choice("method", "Method", METHODS, { wide: true })],
      [kinds.gap],
      [amount("node_limit", "Node limit", NO_LIMIT)],
      [amount("threads", "Threads", { blank: "All cores" })],
      [amount("memory_limit", "Memory limit (MB)", NO_LIMIT)],
      [amount("seed", "Seed", { blank: "0" })],
      [choice("branching", "Branching", BRANCHING, { wide: true })],
      [
        choice("node_order", "Next node", {
          "best-bound": "Least bound",
          "depth-first": "Deepest",
        }),
      ],
      [choice("lp_solver", "Linear solver", { auto: "Automatic", glop: "GLOP", highs: "HiGHS" })],
      [kinds.cutFamilies(CUT_FAMILIES)],
    ],
  },
];
