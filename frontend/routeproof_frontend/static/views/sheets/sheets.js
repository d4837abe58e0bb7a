/** @import { Sheet, SheetLink, Sheets } from "../../api/sheets.js" */
/** @import { Job } from "../../api/types.js" */
/** @import { Context } from "../../main.js" */
import { API, jobPath, read, send } from "../../api/client.js";
import { isLive } from "../../api/live-job.js";
import { fill, h } from "../../lib/dom.js";
import { count } from "../../lib/format.js";
import { setTitle } from "../../lib/router.js";
import { attempt } from "../../parts/dialog.js";
import { scrolling, table } from "../../parts/table.js";
import { nameOf } from "../../words/verdict.js";
import { downloadButton, withUnits } from "../job/downloads.js";
import { Links, linkTools, outdatedLinks } from "./links.js";
import { sheetCard } from "./sheet.js";
import { sheetMap } from "./sheet-map.js";

/**
 * A sheet for each driver, each on a page of its own when printed.
 * @param {Context} context
 * @param {string} id
 */
export async function sheetsView(context, id) {
  const { root, signal } = context;
  const path = jobPath(id);
  /** @type {Job} */
  const job = await read(API + path, signal);
  /** @type {() => Promise<Sheets>} */
  const readSheets = () => read(`${API}${path}/sheets?${withUnits({})}`, signal);
  /** @type {[Sheets, {items: SheetLink[]}]} */
  const [first, made] = await Promise.all([
    readSheets(),
    read(`${API}${path}/sheet-links`, signal),
  ]);
  const links = new Links(id, made.items);
  const problem = h("div", { role: "alert", class: "no-print" });
  const about = h("p", { class: "muted" });
  const body = h("div", { class: "stack" });
  let plan = first;
  /** @type {ReturnType<typeof linkTools>[]} */
  let tools = [];

  function show() {
    const { sheets } = plan;
    const source = plan.plan === "edited" ? " of the plan as you edited it" : "";
    const isEmpty = !sheets.length && !plan.left_out.length;
    fill(about, isEmpty ? "There is no plan yet." : count(sheets.length, "sheet") + source);
    tools = [];
    fill(body, notices(job, plan), outdatedLinks(sheets, links), sheets.map(card), leftOut(plan));
  }

  /** @param {Sheet} sheet */
  function card(sheet) {
    const own = linkTools(sheet, links);
    tools.push(own);
    const failure = h("div", { role: "alert" });
    const file = withUnits({ format: "gpx", route: `${sheet.route}`, plan: plan.plan });
    const gpx =
      sheet.stops[0]?.lat != null && downloadButton(id, `solution?${file}`, failure, "GPX");
    const buttons = h("div", { class: "row" }, own.buttons, gpx);
    return sheetCard(sheet, {
      level: 2,
      map: sheetMap(sheet, context),
      subtitle: `${nameOf(job)} · sheet ${sheet.route} of ${plan.sheets.length}`,
      tools: h("div", { class: "stack tight no-print" }, buttons, own.below, failure),
      code: own.code,
    });
  }

  /** @param {string} time */
  async function leaveAt(time) {
    await send("PUT", `${path}/departure`, { leaves_at: time });
    plan = await readSheets();
    show();
  }

  async function printWithCodes() {
    for (const sheet of plan.sheets) await links.make(sheet);
    for (const each of tools) each.update();
    await printWhenDrawn(body);
  }

  const onclick = () => attempt(coded, problem, printWithCodes);
  const coded = h("button", { onclick }, "Print with QR codes");
  const plain = h("button", { class: "primary", onclick: () => printWhenDrawn(body) }, "Print");
  const back = h("a", { class: "button", href: path }, "Back to the job");
  setTitle("Driver sheets", nameOf(job));
  root.classList.add("sheets");
  fill(
    root,
    h(
      "div",
      { class: "row apart no-print" },
      h("div", {}, h("h1", {}, "Driver sheets"), about),
      h("div", { class: "row" }, back, plan.sheets.length > 0 && [coded, plain]),
    ),
    plan.leaves_at && departureForm(plan.leaves_at, leaveAt, problem),
    problem,
    body,
  );
  show();
}

/**
 * @param {string} value
 * @param {(time: string) => Promise<void>} save
 * @param {HTMLElement} problem
 */
function departureForm(value, save, problem) {
  const time = h("input", { type: "time", value, required: true });
  const button = h("button", {}, "Set");
  const onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    attempt(button, problem, () => save(time.value));
  };
  const hint = "For routes with no shift. One that would then miss a window leaves earlier.";
  return h(
    "form",
    { class: "row departure no-print", onsubmit },
    h("label", { class: "row" }, "Leaves at", time),
    button,
    h("span", { class: "hint" }, hint),
  );
}

/**
 * @param {Job} job
 * @param {Sheets} plan
 */
function notices(job, { plan, sheets, broken_rules, has_times }) {
  const running = "The search is still running, so a better plan may replace this one.";
  const untimed = "These sheets have no clock times. For those, run the job again with a speed.";
  return [
    isLive(job) && plan === "best" && h("p", { class: "notice warn no-print" }, running),
    sheets.length > 0 && !has_times && h("p", { class: "notice no-print" }, untimed),
    broken_rules.length > 0 &&
      h(
        "div",
        { class: "notice bad no-print" },
        h("strong", {}, `The edited plan breaks ${count(broken_rules.length, "rule")}`),
        h(
          "ul",
          { class: "remarks" },
          broken_rules.map((rule) => h("li", {}, rule)),
        ),
      ),
  ];
}

/** @param {Sheets} plan */
function leftOut({ left_out: stops }) {
  if (!stops.length) return false;
  const look = "detail";
  const list = table(
    [
      { title: "Stop", naming: true, cell: ({ name }) => name },
      stops.some((s) => s.address) && { title: "Address", look, cell: (s) => s.address },
      stops.some((s) => s.phones.length) && { title: "Phone", cell: (s) => s.phones.join(", ") },
      stops.some((s) => s.reason) && { title: "Reason", look, cell: (s) => s.reason },
    ],
    stops,
  );
  return h(
    "section",
    { class: "card stack tight sheets-left-out" },
    h("h2", {}, `${count(stops.length, "stop")} left out`),
    scrolling("Stops that are left out", list),
  );
}

/** @param {HTMLElement} body */
async function printWhenDrawn(body) {
  await Promise.allSettled([...body.querySelectorAll("img")].map((image) => image.decode()));
  for (let tries = 0; tries < 50 && body.querySelector(".sheet-map [aria-busy=true]"); tries++) {
    await new Promise((resolve) => setTimeout(resolve, 100));
  }
  print();
}
