/** @import { Stop } from "../../../api/types.js" */
/** @import { Draft } from "./draft.js" */
/** @import { Column, StopRow } from "./types.js" */
import { loadNames, stated } from "../../../lib/amounts.js";
import { labelled } from "../../../lib/units.js";
import { figureText, hoursText, minutesIn, positionText, typedFigure } from "./cells.js";

const MOST_DETAILS = 12;
const USUAL_HEADINGS = { street: "Address", phone: "Phone", note: "Notes" };

/**
 * The headings of the stops' texts, with one for an address, a phone and notes if there is none.
 * @param {Draft} draft
 */
export function detailHeadings({ read }) {
  const kinds = Object.entries(read.detail_kinds ?? {});
  const of = (/** @type {keyof typeof USUAL_HEADINGS} */ wanted) => {
    const found = kinds.filter(([, kind]) => kind === wanted).map(([heading]) => heading);
    return found.length ? found : [USUAL_HEADINGS[wanted]];
  };
  const town = kinds.filter(([, kind]) => ["number", "postcode", "town"].includes(kind ?? ""));
  const address = [...of("street"), ...town.map(([heading]) => heading)];
  const others = kinds.filter(([, kind]) => !kind).map(([heading]) => heading);
  return { address, rest: [...of("phone"), ...of("note"), ...others].slice(0, MOST_DETAILS) };
}

/**
 * @param {StopRow} row
 * @param {string} heading
 */
export function detailOf({ read, edit }, heading) {
  const texts = { ...read?.details, ...edit?.details };
  return Object.hasOwn(texts, heading) ? (texts[heading] ?? "") : "";
}

/**
 * @param {Draft} draft
 * @returns {Column<StopRow>[]}
 */
export function stopColumns(draft) {
  const { read, instance } = draft;
  const unit = read.time_unit ?? instance.time_unit;
  const isSettled = draft.isChecked && !draft.faults.length;
  const accepted = new Map(isSettled ? instance.customers.map((stop) => [stop.id, stop]) : []);
  const { address, rest } = detailHeadings(draft);

  /**
   * @param {"id" | "position" | "windows" | "skills"} name
   * @param {string} title
   * @param {number} width
   * @param {(stop: Stop) => string} write
   * @returns {Column<StopRow>}
   */
  const words = (name, title, width, write) => ({
    name,
    title,
    width,
    text: ({ read, edit }) => edit?.[name] ?? (read ? write(read) : ""),
    set: (row, text) => draft.changeStop(row, { [name]: text }),
    changed: ({ edit }) => edit?.[name] !== undefined,
  });

  /** @type {(column: Column<StopRow>) => Column<StopRow>} */
  const notForDepots = (column) => ({
    ...column,
    text: (row) => (row.isDepot ? undefined : column.text(row)),
  });

  /** @type {(name: "demand" | "pickup", title: string) => Column<StopRow>[]} */
  const amounts = (name, title) =>
    loadNames(read).map((load) => ({
      name: `${name}.${load}`,
      title: labelled(title, load || read.load_unit),
      width: 7,
      numeric: true,
      text: (row) =>
        figureText({ [load]: stated(row.read?.[name], load), ...row.edit?.[name] }[load]),
      set: (row, text) =>
        draft.changeStop(row, { [name]: { ...row.edit?.[name], [load]: typedFigure(text) } }),
      changed: ({ edit }) => Object.hasOwn(edit?.[name] ?? {}, load),
    }));

  /** @type {(heading: string) => Column<StopRow>} */
  const detail = (heading) => ({
    name: `details.${heading}`,
    title: heading,
    width: heading === address[0] ? 17 : 13,
    text: (row) => detailOf(row, heading),
    set: (row, text) =>
      draft.changeStop(row, { details: { ...row.edit?.details, [heading]: text } }),
    changed: ({ edit }) => Object.hasOwn(edit?.details ?? {}, heading),
  });

  const typedHours = words("windows", "Window", 11, (stop) => hoursText(stop.windows ?? [], unit));
  /** @type {Column<StopRow>} */
  const windows = {
    ...typedHours,
    blank: "Any time",
    // What was typed gives way to how the server read it: 9-5 becomes 09:00-17:00.
    text(row) {
      const stop = row.edit?.windows && accepted.get(row.id);
      return stop ? hoursText(stop.windows ?? [], instance.time_unit) : typedHours.text(row);
    },
  };
  /** @type {Column<StopRow>} */
  const service = {
    name: "service_time",
    title: labelled("Time at the stop", unit && "min"),
    width: 7,
    numeric: true,
    text: ({ read, edit }) =>
      edit?.service_time === undefined
        ? figureText(read?.service_time || null, minutesIn(unit))
        : figureText(edit.service_time),
    set: (row, text) => draft.changeStop(row, { service_time: typedFigure(text) }),
    changed: ({ edit }) => edit?.service_time !== undefined,
  };
  const axes = read.coordinates === "plane" ? "x, y" : "lat, lon";
  return [
    words("id", "Name", 16, ({ id }) => id),
    ...address.map(detail),
    ...(read.coordinates ? [words("position", `Position (${axes})`, 18, positionText)] : []),
    ...[
      ...amounts("demand", "Load"),
      ...(read.has_pickups ? amounts("pickup", "Pick-up") : []),
      windows,
      service,
      words("skills", "Skills", 7, ({ skills }) => skills?.join(", ") ?? ""),
    ].map(notForDepots),
    ...rest.map(detail),
  ];
}
