/** The vehicles of an earlier day, and whether they mean the same beside today's stops. */

/** @import { Config, Instance } from "../../../api/types.js" */
/** @import { Draft } from "./draft.js" */
/** @import { TypeRow } from "./types.js" */
import { loadNames } from "../../../lib/amounts.js";
import { depotsOf } from "../../../lib/fleet.js";
import { keep, kept } from "../../../lib/kept.js";
import { unitsOf } from "../../../lib/units.js";
import { minutesIn } from "./cells.js";
import { keyOf, newKey } from "./draft.js";
import { measuresOf } from "./vehicle-rows.js";

/**
 * @typedef {object} Kept
 * @property {1} version
 * @property {TypeRow[]} rows Their depots go by name, and their capacities by place in `loads`.
 * @property {string[]} loads
 * @property {{time: boolean, distance: boolean}} hadUnits
 * @property {string} hours Of the file's own shift.
 * @property {number} depots
 * @property {number} [speed_kmh]
 */

const NAME = "vehicles";
const TIMED = /** @type {const} */ ([
  "shift",
  "time_cost",
  "max_duration",
  "max_driving_time",
  "max_route_length",
]);
const MEASURED = /** @type {const} */ (["fixed_cost", "distance_cost", "max_distance"]);
const list = (/** @type {string[]} */ words) => new Intl.ListFormat("en-GB").format(words);

/** @returns {Kept | undefined} */
export function keptVehicles() {
  const found = /** @type {Kept | null} */ (kept(NAME));
  const isWhole =
    found?.version === 1 &&
    Array.isArray(found.loads) &&
    found.hadUnits &&
    Array.isArray(found.rows) &&
    found.rows.every((row) => typeof row?.id === "string" && row.capacity);
  return isWhole ? found : undefined;
}

export const forgetVehicles = () => keep(NAME, null);

/** @param {Instance} instance */
const hoursOf = ({ shift, time_unit }) =>
  `${shift?.map((time) => time && Math.round(time * minutesIn(time_unit))) ?? ""}`;

/**
 * @param {Draft} draft
 * @param {TypeRow[]} rows
 * @param {number | null | undefined} speed
 */
export function keepVehicles(draft, rows, speed) {
  const { read, instance } = draft;
  const { time_unit, distance_unit } = unitsOf(instance);
  const names = new Map(draft.stopRows().map(({ key, id }) => [key, id]));
  /** @type {Kept} */
  const record = {
    version: 1,
    rows: rows.map(({ like: _, start, end, capacity, ...row }) => ({
      ...row,
      start: start && names.get(start),
      end: end && names.get(end),
      capacity: Object.fromEntries(loadNames(read).map((load, at) => [at, capacity[load] ?? null])),
    })),
    loads: measuresOf(read),
    hadUnits: { time: Boolean(time_unit), distance: Boolean(distance_unit) },
    hours: hoursOf(read),
    depots: depotsOf(instance).length,
    speed_kmh: speed ?? undefined,
  };
  keep(NAME, record);
}

/**
 * The kept vehicles without whatever would mean something else today. Each note names a difference,
 * and with any they are not used unasked.
 * @param {Kept} record
 * @param {Instance} today
 * @param {Config} config
 */
export function recalled(record, today, config) {
  const notes = new Set(differences(record, today));
  const [measures, depots] = [measuresOf(today), depotsOf(today).map(({ id }) => id)];
  const lost = lostFigures(record, today);
  const rows = record.rows.map((old) => {
    const places = measures.map((measure) => record.loads.indexOf(measure));
    const amounts = loadNames(today).map((load, at) => [load, old.capacity[places[at] ?? -1]]);
    /** @type {TypeRow} */
    const row = { ...old, key: newKey(), capacity: Object.fromEntries(amounts) };
    for (const side of /** @type {const} */ (["start", "end"])) {
      const name = old[side];
      if (!name) continue;
      row[side] = depots.includes(name) ? keyOf(name) : undefined;
      if (!row[side]) notes.add(`Today there is no depot called ${name}.`);
    }
    for (const name of lost.filter((each) => row[each] !== undefined)) {
      row[name] = undefined;
      notes.add(
        "Their hours, costs or limits were in other units than today's, so type them anew.",
      );
    }
    const profile = row.profile ?? "car";
    if (profile !== "car" && !(today.roads && config.profiles?.includes(profile))) {
      row.profile = undefined;
      notes.add(`Today there are no roads for going by ${profile}.`);
    }
    return row;
  });
  return { rows, notes: [...notes] };
}

/**
 * @param {Kept} record
 * @param {Instance} today
 */
function lostFigures({ hadUnits }, today) {
  const { time_unit, distance_unit } = unitsOf(today);
  // Stops with no times at all go with any clock.
  const hasTimes = today.has_durations || today.shift || today.customers.some((s) => s.windows);
  const timesFit = hadUnits.time ? Boolean(time_unit) || !hasTimes : !time_unit;
  return [
    ...(timesFit ? [] : TIMED),
    ...(hadUnits.distance === Boolean(distance_unit) ? [] : MEASURED),
  ];
}

/**
 * @param {Kept} record
 * @param {Instance} today
 */
function differences({ rows, loads, hours, depots }, today) {
  const measures = measuresOf(today);
  const named = (/** @type {string[]} */ all) => list(all.map((each) => each || "plain numbers"));
  const skills = rows.flatMap(({ skills = [] }) =>
    (Array.isArray(skills) ? skills : skills.split(/[,;|]/)).map((s) => s.trim().toLowerCase()),
  );
  const unread = Object.keys(today.detail_kinds ?? {}).filter((heading) =>
    skills.includes(heading.toLowerCase()),
  );
  const hasOwn = today.fleet || today.capacities || today.capacity !== null || today.vehicles;
  const needsClock = rows.some((row) => row.shift) && !today.time_unit;
  return [
    hasOwn && "Today's file describes vehicles of its own.",
    `${[...loads].sort()}` !== `${[...measures].sort()}` &&
      `They carry ${named(loads)}, and today's loads are in ${named(measures)}.`,
    depotsOf(today).length !== depots && "Today has another number of depots.",
    today.shift && hoursOf(today) !== hours && "Today's file gives the depot other hours.",
    needsClock &&
      today.customers.some((stop) => stop.service_time || stop.deadline) &&
      "Today's times have no unit, and would be taken as minutes.",
    unread.length > 0 &&
      `${list(unread)} is a skill of theirs, and only a note in today's file. Under Your columns, it can be made "Skills needed".`,
  ].filter((note) => typeof note === "string");
}
