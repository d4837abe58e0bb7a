/** @import { Example, Instance, Job, Options, Page } from "../../api/types.js" */
/** @import { Context } from "../../main.js" */
import { API, jobPath, read, send } from "../../api/client.js";
import { setupView } from "./setup.js";
import { uploadView } from "./upload.js";
import { acceptDrops, welcomeView } from "./welcome.js";

/**
 * The way in: first the stops, from wherever they come, then the options.
 * @param {Context} context
 */
export async function startView(context) {
  const [job, example] = [context.query.get("from"), context.query.get("example")];
  acceptDrops(context);
  if (job) return fromJob(context, job);
  if (example) return fromExample(context, example);
  if (history.state?.upload) return uploadView(context, history.state.upload);
  return welcomeView(context);
}

/**
 * @param {Context} context
 * @param {string} id
 */
async function fromJob(context, id) {
  /** @type {Job} */
  const job = await read(API + jobPath(id), context.signal);
  // The form would choose distance, and the job was weighed by time unless it says otherwise.
  /** @type {Options} */
  const options = job.variant === "weighted" ? { weigh_by: "time", ...job.options } : job.options;
  const source = () => formWith("instance_id", job.instance_id);
  /** @type {Instance} */
  const instance = await send("POST", "/instances/preview", source());
  if (context.signal.aborted) return;
  setupView(context, { instance, source, options, name: job.name, storedAs: job.instance_id });
}

/**
 * @param {Context} context
 * @param {string} id
 */
async function fromExample(context, id) {
  /** @type {[Page<Example>, object]} */
  const [examples, data] = await Promise.all([
    read(`${API}/examples`, context.signal),
    read(`${API}/examples/${encodeURIComponent(id)}`, context.signal),
  ]);
  const source = () => formWith("text", new Blob([JSON.stringify(data)]));
  /** @type {Instance} */
  const instance = await send("POST", "/instances/preview", source());
  const options = examples.items.find((example) => example.id === id)?.options ?? {};
  if (!context.signal.aborted) setupView(context, { instance, source, options });
}

/**
 * @param {string} name
 * @param {string | Blob} value
 */
function formWith(name, value) {
  const form = new FormData();
  form.set(name, value);
  return form;
}
