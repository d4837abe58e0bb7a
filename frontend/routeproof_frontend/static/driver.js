/**
 * The page behind a driver's link. The token is the address's fragment, which a browser sends to
 * no server, so it is in no log and no Referer.
 */

/** @import { SharedSheet } from "./api/sheets.js" */
/** @import { Config } from "./api/types.js" */
import { prefixed } from "./lib/address.js";
import { fill, h } from "./lib/dom.js";
import { moment } from "./lib/format.js";
import { sheetCard } from "./views/sheets/sheet.js";
import { sheetMap } from "./views/sheets/sheet-map.js";

const CHECK_EVERY_MS = 60_000;
const CHANGED =
  "The plan has changed since this sheet was sent. This is your route as it was. Ask the office for a new link.";

const main = /** @type {HTMLElement} */ (document.getElementById("main"));
const news = h("div", { role: "alert", class: "sheet-news" });
const body = h("div", { class: "stack" }, h("p", { class: "muted" }, "Loading…"));
const headers = { "Sheet-Token": location.hash.match(/^#([\w-]*)/)?.[1] ?? "" };
let shown = "";
let told = "";
let checkedAt = "";

async function check() {
  try {
    const signal = AbortSignal.timeout(20_000);
    const response = await fetch(prefixed("/api/v1/sheet"), { headers, signal });
    if (response.status === 404) return showGone();
    if (!response.ok) throw new Error(response.statusText);
    show(await response.json());
  } catch {
    // A driver with no signal keeps the sheet, and any warning on it.
    if (told === CHANGED) return;
    const kept = `No connection. This is the sheet as of ${checkedAt}.`;
    tell(shown ? kept : "The sheet cannot be reached just now. Trying again shortly.");
  }
}

/** @param {SharedSheet} shared */
function show({ sheet, has_changed, created_at, street_maps }) {
  checkedAt = moment(new Date().toISOString());
  tell(has_changed ? CHANGED : "");
  if (shown === JSON.stringify(sheet)) return;
  shown = JSON.stringify(sheet);
  document.title = sheet.title;
  const subtitle = `Sent ${moment(created_at)}`;
  // Only the service's own streets: a tile server would learn where the driver goes.
  const config = /** @type {Config} */ ({ street_maps, tile_url: null, osm_tile_url: null });
  const map = sheetMap(sheet, { config, signal: new AbortController().signal });
  fill(body, sheetCard(sheet, { level: 1, map, subtitle }));
}

function showGone() {
  shown = "";
  tell("");
  document.title = "This link does not open a sheet";
  const cause =
    "It was revoked or cut short, or its plan was deleted. Ask the office for a new one.";
  fill(body, h("div", { class: "card stack" }, h("h1", {}, document.title), h("p", {}, cause)));
}

/** @param {string} text */
function tell(text) {
  if (text !== told) fill(news, text && h("p", { class: "notice warn" }, text));
  told = text;
}

const checkIfSeen = () => document.hidden || check();

fill(main, news, body);
window.addEventListener("hashchange", () => location.reload());
window.addEventListener("online", check);
document.addEventListener("visibilitychange", checkIfSeen);
setInterval(checkIfSeen, CHECK_EVERY_MS);
check();
