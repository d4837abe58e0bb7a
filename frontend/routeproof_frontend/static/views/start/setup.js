/** @import { Instance, Job, Options } from "../../api/types.js" */
/** @import { Context } from "../../main.js" */
import { ApiError, jobPath, send } from "../../api/client.js";
import { loadNames } from "../../lib/amounts.js";
import { fill, h } from "../../lib/dom.js";
import { count } from "../../lib/format.js";
import { navigate, setTitle } from "../../lib/router.js";
import { unitsOf } from "../../lib/units.js";
import { EntryError } from "../../parts/controls.js";
import { attempt } from "../../parts/dialog.js";
import { FORM_ID, formShape, optionsForm } from "./options-form.js";
import { Draft } from "./tables/draft.js";
import { stopsCard } from "./tables/stops-card.js";
import { vehiclesCard } from "./tables/vehicles-card.js";

/**
 * Stops that have been read, and are not yet a job.
 * @typedef {object} Stops
 * @property {Instance} instance
 * @property {() => FormData} source The upload that gave it.
 * @property {Options} options To start the form with.
 * @property {string | null} [name] Of the job.
 * @property {string} [storedAs] The instance's id, if the server has it already.
 * @property {ApiError} [refusal] Why they cannot be planned as they are.
 * @property {HTMLElement} [remedy] A way round that refusal.
 * @property {(instance: Instance) => HTMLElement | undefined} [question] About a guess that may well be wrong.
 * @property {HTMLElement} [reading] How its file was understood.
 * @property {HTMLElement} [vehiclesFile]
 */

/**
 * @param {Blob} plan
 * @param {string} instanceId
 * @returns {Promise<string[][]>}
 */
async function routesIn(plan, instanceId) {
  const body = new FormData();
  body.set("file", plan);
  try {
    return (await send("POST", `/instances/${instanceId}/routes`, body)).routes;
  } catch (error) {
    if (!(error instanceof ApiError && error.status === 422)) throw error;
    throw new EntryError("initial_routes", `Today's routes: ${error.message}`);
  }
}

/**
 * @param {Context} context
 * @param {Stops} given
 */
export function setupView(context, given) {
  const draft = new Draft(given.instance, given.source, context.signal, given.refusal);
  const stops = stopsCard(context, draft, given.remedy);
  const vehicles = vehiclesCard(context, draft, {
    isOwnWork: Boolean(given.reading),
    file: given.vehiclesFile,
    typedCapacity: () => history.state?.options?.capacity ?? given.options.capacity ?? undefined,
  });
  const title = given.instance.name || "Your stops";
  const summary = h("p", { class: "muted" });
  const question = h("div");
  const problem = h("div", { role: "alert" });
  const button = h("button", { class: "primary", form: FORM_ID }, "Plan routes");
  const undo = h("button", { onclick: undoLast }, "Undo");
  /** @type {WeakMap<object, string>} The id of the instance that each set of edits was stored as. */
  const stored = new WeakMap();
  /** @type {Map<string, string>} A second try at the same job must not start it twice. */
  const keys = new Map();
  const build = () => {
    const suggested = { ...vehicles.suggested(), ...given.options };
    const onSubmit = () => attempt(button, problem, plan);
    return optionsForm(draft.instance, suggested, given.name, onSubmit);
  };
  let form = build();

  /** After a reload the single steps are gone, and one takes back them all. */
  function undoLast() {
    if (draft.canUndo) draft.undo();
    else draft.change({ stops: [], fleet: undefined, recalled: undefined });
    if (undo.hidden) button.focus();
  }

  async function plan() {
    await draft.checked();
    const [fault] = draft.faults;
    if (fault?.key) (fault.table === "fleet" ? vehicles : stops).reveal(fault);
    if (fault) throw new Error(fault.message);
    const answer = question.querySelector("button");
    answer?.focus();
    if (answer) throw new Error("First say whether the times are seconds or minutes.");
    const isUnmeasured = draft.instance.capacity === null && !draft.instance.fleet;
    if (isUnmeasured && loadNames(draft.instance)[0]) {
      vehicles.element.querySelector("button:not([hidden])")?.scrollIntoView({ block: "center" });
      throw new Error(
        "Under Vehicles, list the vehicles and say how much of each load they carry.",
      );
    }
    await form.submit(start);
  }

  /**
   * @param {Options} chosen
   * @param {{name?: string, plan?: Blob}} extra `plan` is today's routes, for the server to read.
   */
  async function start(chosen, { name, plan }) {
    const { edits } = draft;
    /** @type {string} */
    const id =
      (draft.isEdited ? undefined : given.storedAs) ??
      stored.get(edits) ??
      (await send("POST", "/instances", draft.form())).id;
    stored.set(edits, id);
    const today = plan && { initial_routes: await routesIn(plan, id) };
    const body = { instance_id: id, name, options: { ...withNewNames(chosen, draft), ...today } };
    const key =
      keys.get(JSON.stringify(body)) ?? crypto.getRandomValues(new Uint32Array(4)).join("-");
    keys.set(JSON.stringify(body), key);
    /** @type {Job} */
    const job = await send("POST", "/jobs", body, { "Idempotency-Key": key });
    vehicles.keep(chosen);
    if (!context.signal.aborted) navigate(jobPath(job.id));
  }

  function show() {
    const { instance } = draft;
    const demand = `total demand ${unitsOf(instance).load(instance.total_demand)}`;
    const fleet = draft.edits.recalled && draft.edits.fleet?.length && "remembered vehicles";
    const parts = [count(instance.size, "stop"), demand, fleet, !draft.isChecked && "checking…"];
    summary.textContent = parts.filter(Boolean).join(" · ");
    const { stops, fleet: types, recalled } = draft.edits;
    undo.hidden = !(draft.canUndo || stops.length || (types && !recalled));
    undo.textContent = draft.canUndo ? "Undo" : "Undo all changes";
    if (draft.isChecked) fill(question, given.question?.(instance));
    else fill(problem);
    if (formShape(instance) === form.shape) return form.follow(instance);
    const [old, focused] = [form.element, form.leave()];
    form = build();
    old.replaceWith(form.element);
    form.focus(focused);
  }

  setTitle(title);
  fill(
    context.root,
    h(
      "div",
      { class: "setup-head" },
      h("div", {}, h("h1", {}, title), summary),
      h(
        "div",
        { class: "launch" },
        h(
          "div",
          { class: "row" },
          undo,
          h("a", { class: "button", href: "/" }, "Use other stops"),
          button,
        ),
        problem,
      ),
    ),
    question,
    h(
      "div",
      { class: "setup" },
      h("div", { class: "stack" }, stops.element, vehicles.element, given.reading),
      form.element,
    ),
  );
  draft.watch(show);
  show();
  stops.draw();
}

/**
 * Locked routes follow stops and vehicles that are renamed.
 * @param {Options} options
 * @param {Draft} draft
 * @returns {Options}
 */
function withNewNames(options, { edits }) {
  if (!options.locked_routes) return options;
  const stops = new Map(edits.stops.map(({ stop, id }) => [stop, id]));
  const types = new Map(edits.fleet?.map(({ like, id }) => [like, id]));
  const renamed = (/** @type {string[]} */ ids) => ids.map((id) => stops.get(id) ?? id);
  const locked_routes = options.locked_routes.map((route) => {
    if (Array.isArray(route)) return renamed(route);
    const type = route.vehicle_type;
    return { stops: renamed(route.stops), vehicle_type: type && (types.get(type) ?? type) };
  });
  return { ...options, locked_routes };
}
