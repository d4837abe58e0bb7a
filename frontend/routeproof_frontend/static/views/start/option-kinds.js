/** The kinds of control in the options form. Each turns its options into elements, and back. */

/** @import { Instance, Options, Units } from "../../api/types.js" */
import { h } from "../../lib/dom.js";
import { precise } from "../../lib/format.js";
import { labelled } from "../../lib/units.js";
import { durationField, field, parseNumber, select, tick } from "../../parts/controls.js";
import { fromApiGap, toApiGap } from "../../words/gap.js";
import { isPlanFile, readRoutes, writeRoutes } from "./todays-routes.js";

/**
 * @typedef {object} Control
 * @property {HTMLElement} element
 * @property {() => Options} read Throws an EntryError for what cannot be read.
 * @property {(chosen: Choices) => void} [adapt] Follows the choices made elsewhere.
 * @property {() => Blob | undefined} [plan] Today's routes, where the server has to read them.
 * @property {() => boolean} [isChosen] False while its value only follows other choices.
 * @typedef {{variant: string, demand_model: string, minimise: string, straight: boolean}} Choices
 * @typedef {(options: Options, instance: Instance) => Control} Kind
 * @typedef {{hint?: string, wide?: boolean, blank?: string, unit?: keyof Units}} Look
 */

export const SET_BY_INSTANCE = [
  "variant",
  "capacity",
  "supply",
  "vehicles",
  "rounding",
  "max_route_length",
  "max_distance",
  "max_stops",
  "max_driving_time",
  "max_duration",
  "fixed_cost",
  "penalty",
  "late_cost",
  "speed",
  "speed_kmh",
];

const tidy = (/** @type {number} */ value) => precise(value, 12);

/**
 * A line of text. Left empty, it gives no option.
 * @template Value
 * @param {string} name
 * @param {string} label
 * @param {Look & {mode?: string}} look
 * @param {{write: (value: Value) => string, parse: (text: string) => Value}} codec
 * @returns {Kind}
 */
function line(name, label, look, { write, parse }) {
  return (options, instance) => {
    const given = /** @type {Value | null | undefined} */ (options[name]);
    const value = given == null ? "" : write(given);
    // An empty box leaves the instance's own value in force, so that is what it shows in grey.
    const placeholder = SET_BY_INSTANCE.includes(name)
      ? (Reflect.get(instance, name) ?? look.blank)
      : look.blank;
    const input = h("input", {
      name,
      value,
      inputmode: look.mode,
      placeholder,
      "data-usual": look.blank,
    });
    input.autocomplete = "off";
    const read = () => (input.value.trim() ? { [name]: parse(input.value) } : {});
    const unit = look.unit && instance[look.unit];
    // The hint of a box with a unit stands in for that unit where it is not known.
    return {
      element: field(labelled(label, unit), input, unit ? { ...look, hint: "" } : look),
      read,
    };
  };
}

/** @type {(name: string, label: string, look?: Look) => Kind} */
export const amount = (name, label, look) =>
  line(
    name,
    label,
    { ...look, mode: "decimal" },
    {
      write: String,
      parse: (text) => parseNumber(text, name),
    },
  );

/** @type {(name: string) => {write: (share: number) => string, parse: (text: string) => number}} */
const percentCodec = (name) => ({
  write: (share) => String(tidy(share * 100)),
  parse: (text) => tidy(parseNumber(text.replace("%", ""), name) / 100),
});

/** @type {(name: string, label: string, look?: Look) => Kind} */
export const percentage = (name, label, look) =>
  line(name, `${label} (%)`, { ...look, mode: "decimal" }, percentCodec(name));

/**
 * Asked for as the verdict shows it, and sent as the API counts it.
 * @type {Kind}
 */
export const gap = (options, instance) => {
  const write = (/** @type {number} */ share) =>
    String(Number((100 * fromApiGap(Math.min(share, 0.99))).toPrecision(4)));
  const parse = (/** @type {string} */ text) => {
    if (typeof options.gap === "number" && text === write(options.gap)) return options.gap;
    const share = percentCodec("gap").parse(text);
    return share > 0 ? toApiGap(share) : share;
  };
  return line(
    "gap",
    "Stop at a gap of (%)",
    { blank: "0", mode: "decimal" },
    { write, parse },
  )(options, instance);
};

/** @type {(name: string, label: string, look?: Look) => Kind} */
export const percentages = (name, label, look = {}) => {
  const { write, parse } = percentCodec(name);
  return line(name, `${label} (%)`, look, {
    write: (/** @type {number[]} */ shares) => shares.map(write).join(", "),
    parse: (text) =>
      text
        .split(/[\s,;%]+/)
        .filter(Boolean)
        .map(parse),
  });
};

/** @type {(name: string, label: string, choices: Record<string, string>, look?: Look) => Kind} */
export const choice = (name, label, choices, look) => (options) => {
  const input = select(Object.entries(choices), String(options[name]));
  input.name = name;
  return { element: field(label, input, look), read: () => ({ [name]: input.value }) };
};

/**
 * @param {string} legend
 * @param {HTMLElement} content
 */
export function group(legend, content) {
  return h("fieldset", { class: "field wide" }, h("legend", {}, legend), content);
}

/** @type {Kind} */
export const timeLimit = ({ time_limit = 60 }) => {
  const hint = "It ends sooner if the plan is proved best. You can stop it, or add time, later.";
  const { element, seconds } = durationField("Search for up to", time_limit, hint);
  return { element, read: () => ({ time_limit: seconds() }) };
};

/** @type {Kind} */
export const risk = (options, instance) => {
  const control = percentage("risk", "Risk", { wide: true, blank: "5" })(options, instance);
  const [label, input] = [
    control.element.querySelector("label"),
    control.element.querySelector("input"),
  ];
  const adapt = () => {
    const typed = input?.value.replace("%", "").trim() || "5";
    const article = /^(8|1[18](\D|$))/.test(typed) ? "an" : "a";
    label?.replaceChildren(`At most ${article} ${typed}% chance of running out`);
  };
  return { ...control, adapt };
};

/** @type {Kind} */
export const spread = (options, instance) => {
  const own = instance.has_demand_sd || instance.scenarios > 0;
  const hint = own
    ? "Only for stops that give no spread of their own."
    : "The standard deviation, as a share of each stop's demand.";
  const look = { hint, wide: true, blank: "0" };
  const control = percentage("demand_cv", "Demand varies by", look)(options, instance);
  const input = control.element.querySelector("input");
  let offered = own || options.demand_cv != null;
  const adapt = (/** @type {Choices} */ { demand_model }) => {
    if (offered || demand_model === "mean" || !input) return;
    input.value ||= "20";
    offered = true;
  };
  return { ...control, adapt };
};

/** @type {(families: Record<string, string>) => Kind} */
export const cutFamilies = (families) => (options) => {
  const given = /** @type {string[] | "none" | null | undefined} */ (options.cuts);
  const boxes = Object.keys(families).map((value) => {
    const checked = given?.includes(value) ?? true;
    return h("input", { type: "checkbox", name: "cuts", value, checked });
  });
  const ticks = boxes.map((box) => tick(box, families[box.value]));
  const read = () => {
    const cuts = boxes.filter((box) => box.checked).map((box) => box.value);
    return cuts.length < boxes.length ? { cuts } : {};
  };
  return { element: group("Cut families", h("div", { class: "choices" }, ticks)), read };
};

/** @type {Kind} */
export const todaysRoutes = ({ initial_routes }, instance) => {
  const ids = instance.customers.map(({ id }) => id);
  const placeholder = writeRoutes([ids.slice(0, 2), ids.slice(2, 5)]);
  const text = h("textarea", { name: "initial_routes", rows: 4, placeholder });
  text.value = writeRoutes(initial_routes ?? []);
  const hint =
    "A line for each van, with its stops in order. You will see what the best plan saves.";
  const file = h("input", { type: "file" });
  const element = h(
    "div",
    { class: "field wide stack" },
    field("Today's routes", text, { hint }),
    field("Or a plan as a file", file, {
      hint: "A download from an earlier job, or a table with the columns route and id.",
    }),
  );
  // One replaces the other, so what is sent is what can be seen.
  file.addEventListener("change", () => {
    text.value = "";
  });
  text.addEventListener("input", () => {
    file.value = "";
  });
  const plan = () =>
    file.files?.[0] ?? (isPlanFile(text.value, instance) ? new Blob([text.value]) : undefined);
  const read = () =>
    text.value.trim() && !plan() ? { initial_routes: readRoutes(text.value, instance) } : {};
  return { element, read, plan };
};
