/** @import { Instance, Options } from "../../api/types.js" */
import { ApiError } from "../../api/client.js";
import { loadNames } from "../../lib/amounts.js";
import { h } from "../../lib/dom.js";
import { number } from "../../lib/format.js";
import { remember } from "../../lib/router.js";
import { paced } from "../../lib/timing.js";
import { EntryError, field } from "../../parts/controls.js";
import { SET_BY_INSTANCE } from "./option-kinds.js";
import { sectionsFor } from "./option-list.js";

export const FORM_ID = "options";

/**
 * What the form's words depend on. After any other edit of the stops, it stays as it is.
 * @param {Instance} instance
 */
export function formShape(instance) {
  const ends = new Set(instance.fleet?.flatMap(({ start, end }) => [start, end]));
  const routes = ends.size > 1 || !ends.has(undefined) ? instance.fleet : undefined;
  return JSON.stringify([
    [instance.time_unit, instance.distance_unit, instance.depots?.length, loadNames(instance)],
    routes?.map(({ start, end }) => `${start} ${end}`),
  ]);
}

/**
 * @param {Instance} first
 * @param {Options} suggested
 * @param {string | null | undefined} suggestedName
 * @param {() => void} onSubmit
 */
export function optionsForm(first, suggested, suggestedName, onSubmit) {
  // The controls hold on to this copy, which `follow` keeps up to date.
  const instance = { ...first };
  const options = startingValues(instance, history.state?.options ?? suggested);
  if (!options.speed) options.speed_kmh ??= suggested.speed_kmh;
  const sections = sectionsFor(instance).map(({ title, entries }) => ({
    title,
    controls: entries.map(([kind, applies]) => ({ ...kind(options, instance), applies })),
  }));
  const controls = sections.flatMap((section) => section.controls);
  const name = h("input", {
    value: history.state?.name ?? suggestedName,
    placeholder: instance.name || "For example, Monday",
    maxlength: 200,
    autocomplete: "off",
  });
  const form = h(
    "form",
    { id: FORM_ID, class: "card stack options", "aria-label": "Options" },
    field("Name of the plan", name),
    sections.map((section) => sectionElement(section.title, section.controls)),
  );

  function adapt() {
    const data = new FormData(form);
    const chosen = {
      variant: `${data.get("variant")}`,
      demand_model: `${data.get("demand_model")}`,
      minimise: `${data.get("minimise")}`,
      straight: data.has("straight_lines"),
    };
    for (const control of controls) {
      control.element.hidden = !(control.applies?.(chosen, instance, options) ?? true);
      control.adapt?.(chosen);
    }
  }

  const shown = () => controls.filter(({ element }) => !element.hidden);

  /** A control that is half typed keeps nothing, and is pointed out on sending. */
  function save() {
    const values = shown().map((control) => {
      try {
        return control.isChosen?.() === false ? {} : control.read();
      } catch (error) {
        if (error instanceof EntryError) return {};
        throw error;
      }
    });
    const measured = [...form.querySelectorAll("input")].filter(({ dataset }) => dataset.unit);
    const typed = Object.fromEntries(
      measured.flatMap(({ name, dataset, value }) =>
        value ? [[name, [dataset.unit, value]]] : [],
      ),
    );
    const options = Object.assign({}, ...values);
    if (form.isConnected) remember({ options, typed, name: name.value });
  }

  /** @param {(options: Options, extra: {name?: string, plan?: Blob}) => Promise<void>} start */
  async function submit(start) {
    try {
      /** @type {Options} */
      const chosen = Object.assign({}, ...shown().map((control) => control.read()));
      const isAsked = !form.querySelector('[name="capacity"]')?.closest("[hidden]");
      if (isAsked && !(chosen.capacity || instance.capacity) && instance.total_demand) {
        throw new EntryError("capacity", "Say how much each van carries.");
      }
      save();
      const plan = controls.map((control) => control.plan?.()).find(Boolean);
      await start(chosen, { name: name.value.trim() || undefined, plan });
    } catch (error) {
      if (error instanceof EntryError) pointAt(form, error.field);
      if (!(error instanceof ApiError)) throw error;
      throw new Error(reworded(error.message, pointAt(form, error.problem.field)));
    }
  }

  // Paced, because browsers limit how often the history may be written.
  const keep = paced(save, 350);

  form.addEventListener("input", () => {
    form.querySelector("[aria-invalid]")?.removeAttribute("aria-invalid");
    adapt();
    keep();
  });
  form.addEventListener("change", save);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    onSubmit();
  });
  adapt();
  unfoldWhatIsSet(form);

  const fields = () => [...form.querySelectorAll("input, select, textarea")];
  return {
    element: form,
    shape: formShape(instance),
    submit,
    /** @param {Instance} edited */
    follow(edited) {
      Object.assign(instance, { fleet: undefined, depots: undefined }, edited);
      adapt();
    },
    /** Before another form takes its place. Gives the name of the box that has the focus. */
    leave() {
      save();
      return fields()
        .find((each) => each === document.activeElement)
        ?.getAttribute("name");
    },
    /** @param {string | null | undefined} wanted */
    focus(wanted) {
      const found = wanted && fields().find((each) => each.getAttribute("name") === wanted);
      if (found instanceof HTMLElement) found.focus();
    },
  };
}

/**
 * @param {Instance} instance
 * @param {Options} given
 */
function startingValues(instance, given) {
  const own = SET_BY_INSTANCE.map((name) => [name, Reflect.get(instance, name)]);
  const needsRelief = instance.capacities || instance.supply !== null;
  const entries = [
    ...(needsRelief ? [["variant", "relief"]] : []),
    ...own,
    ...Object.entries(given),
  ];
  return /** @type {Options} */ (Object.fromEntries(entries.filter(([, value]) => value != null)));
}

/**
 * @param {string | undefined} title
 * @param {{element: HTMLElement}[]} controls
 */
function sectionElement(title, controls) {
  const fields = h("div", { class: "fields" }, ...controls.map(({ element }) => element));
  return title ? h("details", {}, h("summary", {}, title), fields) : fields;
}

/**
 * A value that shapes the plan is never out of sight. The solver's settings, last, stay folded.
 * @param {HTMLFormElement} form
 */
function unfoldWhatIsSet(form) {
  for (const section of [...form.querySelectorAll("details")].slice(0, -1)) {
    const typed = [...section.querySelectorAll("input"), ...section.querySelectorAll("textarea")];
    section.open =
      typed.some((input) => input.value && input.value !== input.dataset.usual) ||
      [...section.querySelectorAll("select")].some((input) => input.selectedIndex > 0);
  }
}

/**
 * @param {HTMLFormElement} form
 * @param {string | null | undefined} field Such as `risk` or `options.risks[1]`.
 */
function pointAt(form, field) {
  const name = field?.replace(/^options\./, "").match(/^\w+/)?.[0];
  const control = name && form.querySelector(`[name="${name}"]`);
  if (!(control instanceof HTMLElement)) return undefined;
  control.closest("details")?.setAttribute("open", "");
  control.ariaInvalid = "true";
  control.focus();
  return control;
}

/**
 * The server's refusal, with the option called as the form calls it, and in the form's unit.
 * @param {string} message
 * @param {HTMLElement | undefined} control
 */
function reworded(message, control) {
  if (!(control instanceof HTMLInputElement)) return message;
  const label = control.labels?.[0]?.textContent ?? "";
  const opening = new RegExp(`^(options\\.)?${control.name}(\\[\\d+\\])? (?=must )`);
  if (!opening.test(message)) return message;
  const rule = message.replace(opening, "");
  const [factor, sign] = label.includes("%")
    ? [100, "%"]
    : [Number(control.dataset.factor ?? 1), ""];
  const inUnit = rule.replace(/\d[\d,]*(\.\d+)?(e[-+]?\d+)?/g, (figure) => {
    const digits = figure.replace(/,$/, "");
    const scaled = `${number(factor * Number(digits.replaceAll(",", "")))}${sign}`;
    return factor === 1 ? figure : scaled + figure.slice(digits.length);
  });
  return `${control.name === "risk" ? "The chance of running out" : `"${label}"`} ${inUnit}`;
}
