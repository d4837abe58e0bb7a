/** @import { Config } from "../../../api/types.js" */
/** @import { Draft } from "./draft.js" */
/** @import { Column, Figure, TypeRow } from "./types.js" */
import { loadNames, stated } from "../../../lib/amounts.js";
import { asLabel } from "../../../lib/format.js";
import { distanceScale, labelled, unitsOf } from "../../../lib/units.js";
import { figureText, hoursText, minutesIn, typedFigure } from "./cells.js";
import { kilometresIn } from "./vehicle-rows.js";

const NO_DEPOT = "none";
/** @type {Figure[]} */
const COSTS = ["fixed_cost", "distance_cost", "time_cost"];

/**
 * A column that holds a value is always shown, since that value shapes the plan.
 * @param {Draft} draft
 * @param {Config} config
 * @param {{rows: TypeRow[], change: (rows: TypeRow[]) => void, showsAll: boolean}} table
 * @returns {Column<TypeRow>[]}
 */
export function vehicleColumns(draft, config, { rows, change, showsAll }) {
  const { read, instance } = draft;
  const { time_unit, distance_unit } = unitsOf(instance);
  const length = distanceScale(distance_unit && "km");
  const depots = draft.stopRows().filter(({ isDepot }) => isDepot);
  const isSettled = draft.isChecked && !draft.faults.length;
  const isUsed = (/** @type {keyof TypeRow} */ name) => rows.some((row) => row[name] !== undefined);

  /** @type {(row: TypeRow, changes: Partial<TypeRow>, all?: TypeRow[]) => void} */
  const set = ({ key }, changes, all = rows) =>
    change(all.map((row) => (row.key === key ? { ...row, ...changes } : row)));

  /**
   * Beside another cost, that of distance matters, so it is written out. It is 1 for each km or
   * mile, unless the file has costs that were weighed against its own unit.
   */
  function withDistanceCost() {
    const holders = [read, ...read.customers];
    const prices = holders.flatMap((each) => [each.penalty, Reflect.get(each, "late_cost")]);
    const isPriced = read.fixed_cost || prices.some((price) => typeof price === "number" && price);
    const usual = isPriced ? 1 / kilometresIn(instance) : length.factor;
    return rows.map((row) => ({ ...row, distance_cost: row.distance_cost ?? usual }));
  }

  /** @type {(name: Figure, title: string, factor?: number, blank?: string) => Column<TypeRow>} */
  const figure = (name, title, factor = 1, blank = "") => ({
    name,
    title,
    blank,
    width: 6,
    numeric: true,
    text: (row) => figureText(row[name], factor),
    set(row, text) {
      const all = COSTS.includes(name) ? withDistanceCost() : rows;
      const value = typedFigure(text, factor) ?? (name === "distance_cost" ? 0 : undefined);
      set(row, { [name]: value }, all);
    },
  });

  /** @type {(name: "start" | "end", title: string, usual: string, none: string) => Column<TypeRow>} */
  const end = (name, title, usual, none) => ({
    name,
    title,
    width: 14,
    choices: [
      ["", usual],
      ...depots.map(({ key, id }) => /** @type {[string, string]} */ ([key, id])),
      [NO_DEPOT, none],
    ],
    text: (row) => (row[name] === null ? NO_DEPOT : (row[name] ?? "")),
    set: (row, text) => set(row, { [name]: text === NO_DEPOT ? null : text || undefined }),
  });

  const profiles = new Set([...(config.profiles ?? []), ...rows.flatMap((r) => r.profile ?? [])]);
  const [hours, perHour] = time_unit ? [1 / 60, 60] : [1, 1];
  const inHours = (/** @type {string} */ title) => labelled(title, time_unit && "h");
  const perLength = length.unit === "mi" ? "mile" : (length.unit ?? "unit of distance");
  /** @type {(Column<TypeRow> | false)[]} */
  const main = [
    { name: "id", title: "Name", width: 12, text: ({ id }) => id, set: (r, id) => set(r, { id }) },
    {
      name: "count",
      title: "How many",
      width: 5,
      blank: "Any",
      numeric: true,
      text: ({ count }) => figureText(count),
      set: (row, text) => set(row, { count: typedFigure(text) }),
    },
    ...loadNames(read).map((load) => ({
      name: `capacity.${load}`,
      title: labelled("Carries", load || read.load_unit),
      width: 7,
      blank: figureText(stated(read.capacity, load)) || (load ? "No limit" : ""),
      numeric: true,
      text: (/** @type {TypeRow} */ { capacity }) =>
        figureText(Object.hasOwn(capacity, load) ? capacity[load] : null),
      set: (/** @type {TypeRow} */ row, /** @type {string} */ text) =>
        set(row, { capacity: { ...row.capacity, [load]: typedFigure(text) } }),
    })),
    (showsAll || depots.length > 1 || isUsed("start")) &&
      end(
        "start",
        "Starts at",
        depots.length > 1 ? "The first depot" : "The depot",
        "Its first stop",
      ),
    (showsAll || isUsed("end")) && end("end", "Ends at", "As the goal says", "Its last stop"),
    {
      name: "shift",
      title: "Shift",
      width: 12,
      blank: hoursText(read.shift ? [read.shift] : [], read.time_unit) || "Any time",
      text({ id, shift }) {
        const accepted = isSettled && instance.fleet?.find((type) => type.id === id)?.shift;
        if (accepted) return hoursText([accepted], time_unit);
        return Array.isArray(shift) ? hoursText([shift], time_unit && "min") : (shift ?? "");
      },
      set: (row, text) => set(row, { shift: text || undefined }),
    },
    {
      name: "skills",
      title: "Skills",
      width: 9,
      text: ({ skills }) => (Array.isArray(skills) ? skills.join(", ") : (skills ?? "")),
      set: (row, skills) => set(row, { skills }),
    },
    (isUsed("profile") || (Boolean(instance.roads) && profiles.size > 1)) && {
      name: "profile",
      title: "Goes by",
      width: 10,
      choices: [...new Set(["car", ...profiles])].map((name) => [name, asLabel(name)]),
      text: ({ profile }) => profile ?? "car",
      set: (row, profile) => set(row, { profile }),
    },
  ];
  /** @type {(name: Figure, factor: number) => string} */
  const inherited = (name, factor) => figureText(Reflect.get(read, name) ?? null, factor);
  const ownHours = hours * minutesIn(read.time_unit);
  const further = [
    figure("fixed_cost", "Cost of using it", 1, inherited("fixed_cost", 1)),
    figure("distance_cost", `Cost per ${perLength}`, 1 / length.factor),
    figure("time_cost", `Cost per ${time_unit ? "hour" : "unit of time"} driven`, perHour),
    figure("max_duration", inHours("Longest day"), hours, inherited("max_duration", ownHours)),
    figure("max_distance", labelled("Most distance", length.unit), length.factor),
    figure("max_stops", "Most stops"),
    figure("max_driving_time", inHours("Most driving"), hours),
    figure("max_route_length", inHours("Longest route"), hours),
    figure("speed_factor", "Speed factor", 1, "1"),
  ];
  return [
    ...main.filter((column) => column !== false),
    ...further.filter(({ name }) => showsAll || isUsed(/** @type {Figure} */ (name))),
  ];
}
