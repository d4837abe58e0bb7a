/** One route for its driver. The office's page and the driver's own link both show it. */

/** @import { Sheet, SheetStop } from "../../api/sheets.js" */
/** @import { Child } from "../../lib/dom.js" */
import { h } from "../../lib/dom.js";
import { fitSheetsToPaper } from "./paper.js";

/**
 * @param {Sheet} sheet
 * @param {object} around
 * @param {1 | 2} around.level Of the title.
 * @param {Child} around.map
 * @param {Child} [around.subtitle]
 * @param {Child} [around.tools]
 * @param {Child} [around.code] A QR code, for paper.
 */
export function sheetCard(sheet, { level, map, subtitle, tools, code }) {
  fitSheetsToPaper();
  const title = h(
    "div",
    { class: "row" },
    h(`h${level}`, {}, sheet.title),
    sheet.is_edited && h("span", { class: "badge busy" }, "Edited by hand"),
    sheet.is_locked && h("span", { class: "badge quiet" }, "Locked"),
  );
  const facts = sheet.facts.map(({ label, text }) =>
    h("div", {}, h("dt", {}, label), h("dd", {}, text)),
  );
  const blanks = ["Driver", "Date"].map((label) => h("span", { class: "blank" }, label));
  const summary = h(
    "div",
    { class: "stack" },
    h("div", {}, title, subtitle && h("p", { class: "muted" }, subtitle)),
    h("dl", { class: "sheet-facts" }, facts),
    h("p", { class: "row only-print" }, blanks),
    tools,
  );
  const stops = sheet.stops.map((stop) => stopItem(stop, level === 1 ? "h2" : "h3"));
  return h(
    "section",
    { class: "card stack sheet" },
    h("div", { class: "sheet-head" }, summary, code, map && h("div", { class: "sheet-map" }, map)),
    h(
      "div",
      { class: "stack sheet-body" },
      sheet.warnings.map((warning) => h("p", { class: "notice bad" }, warning)),
      h("ol", { class: "sheet-stops", "data-title": sheet.title }, stops),
    ),
  );
}

/**
 * @param {SheetStop} stop
 * @param {"h2" | "h3"} heading
 */
function stopItem(stop, heading) {
  const { role, name, number } = stop;
  const title = { start: `Start at ${name}`, stop: name, end: `Finish at ${name}` }[role];
  return h(
    "li",
    { class: `sheet-${role}${stop.gets_nothing ? " gets-nothing" : ""}` },
    h("span", { class: "sheet-number" }, number ? `${number}` : ""),
    h(
      "div",
      { class: "sheet-place" },
      h(heading, {}, title),
      h(
        "p",
        {},
        stop.address ?? position(stop),
        stop.leg && h("span", { class: "muted sheet-leg" }, ` (+${stop.leg})`),
      ),
    ),
    times(stop),
    h(
      "div",
      { class: "sheet-work" },
      line("Deliver", stop.deliver, "strong"),
      line("Collect", stop.collect, "strong"),
      line("Then on board", stop.on_board),
    ),
    h(
      "div",
      { class: "sheet-notes" },
      stop.warnings.map((warning) => h("p", { class: "sheet-warning" }, warning)),
      stop.notes.map((note) => h("p", { class: "sheet-note" }, note)),
      stop.details.map(({ label, text }) => line(`${label}:`, text)),
    ),
    h("div", { class: "sheet-links" }, navigation(stop), stop.phones.map(phone)),
    role === "stop" && h("span", { class: "box only-print" }),
  );
}

/** @param {SheetStop} stop */
function times({ role, arrives, leaves, waits, starts, window, deadline }) {
  const time = role === "start" ? leaves : arrives;
  const stays = role === "stop" && leaves !== arrives;
  return h(
    "div",
    { class: "sheet-times" },
    h(
      "p",
      {},
      time && [role === "start" ? "Leave " : "Arrive ", h("strong", {}, time), stays && ", "],
      stays && `leave ${leaves}`,
    ),
    waits && h("p", {}, `Wait ${waits}, until ${starts}`),
    line("Window", window),
    line("Deadline", deadline),
  );
}

/**
 * @param {string} label
 * @param {string | null} text
 * @param {"span" | "strong"} [tag]
 */
const line = (label, text, tag = "span") =>
  text && h("p", {}, h("span", { class: "muted" }, `${label} `), h(tag, {}, text));

/** @param {SheetStop} stop */
const position = ({ lat, lon }) => lat !== null && `${lat.toFixed(5)}, ${lon?.toFixed(5)}`;

/** @param {SheetStop} stop */
function navigation({ navigation: href, name, role }) {
  const link = { href, target: "_blank", rel: "noreferrer", "aria-label": `Navigate to ${name}` };
  return href && role !== "start" && h("a", { class: "button no-print", ...link }, "Navigate");
}

/** @param {SheetStop["phones"][number]} phone */
function phone({ text, link }) {
  if (!link) return h("span", {}, text);
  return h("a", { class: "button", href: link }, h("span", { class: "no-print" }, "Call "), text);
}
