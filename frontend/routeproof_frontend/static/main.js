/** @import { Config } from "./api/types.js" */
import { ApiError, read, send, showConnected } from "./api/client.js";
import { ownPath, prefixed } from "./lib/address.js";
import { fill, h } from "./lib/dom.js";
import { onNavigation, setTitle } from "./lib/router.js";
import { unitSwitch } from "./parts/unit-switch.js";
import { compareView } from "./views/compare/compare.js";
import { jobView } from "./views/job/job.js";
import { listView } from "./views/list/list.js";
import { sheetsView } from "./views/sheets/sheets.js";
import { signInView } from "./views/sign-in.js";
import { startView } from "./views/start/start.js";
import { plainWords, useGlossary } from "./words/messages.js";

/**
 * What every view is given. `signal` aborts when the user leaves it.
 * @typedef {{root: HTMLElement, query: URLSearchParams, config: Config, signal: AbortSignal}} Context
 */

const main = /** @type {HTMLElement} */ (document.getElementById("main"));
const signOut = /** @type {HTMLElement} */ (document.getElementById("sign-out"));
let visit = new AbortController();

/** @param {Context} context */
function open(context) {
  if (!context.config.signed_in) return signInView(context, show);
  const [, section, id] = ownPath(location).split("/");
  if (section === "compare") return compareView(context);
  if (section !== "jobs") return startView(context);
  if (!id) return listView(context);
  const view = context.query.has("sheets") ? sheetsView : jobView;
  return view(context, decodeURIComponent(id));
}

async function show() {
  visit.abort();
  visit = new AbortController();
  const { signal } = visit;
  const root = h("div", { class: "stack" }, h("p", { class: "empty" }, "Loading…"));
  fill(main, root);
  showConnected(true);
  for (const link of document.querySelectorAll("nav a")) {
    link.ariaCurrent = link.getAttribute("href") === prefixed(ownPath(location)) ? "page" : null;
  }
  try {
    /** @type {Config} */
    const config = await read("/config.json", signal);
    useGlossary(config.glossary);
    signOut.hidden = !(config.key_required && config.signed_in);
    await open({ root, query: new URLSearchParams(location.search), config, signal });
  } catch (error) {
    if (!signal.aborted) showFailure(error);
  }
}

/** @param {unknown} error */
function showFailure(error) {
  visit.abort();
  const missing = error instanceof ApiError && error.status === 404;
  const heading = missing ? "Nothing is here" : "Something went wrong";
  const cause = plainWords(error instanceof Error ? error.message : String(error));
  setTitle(heading);
  fill(
    main,
    h(
      "div",
      { class: "card stack narrow" },
      h("h1", {}, heading),
      h("p", {}, missing ? "It may have been deleted, or belong to another key." : cause),
      h("p", {}, h("a", { href: "/jobs" }, "See all jobs")),
    ),
  );
  if (!(error instanceof ApiError)) reportError(error);
}

onNavigation(() => {
  show();
  main.focus({ preventScroll: true });
});
window.addEventListener("signed-out", show);
document.querySelector(".masthead nav")?.append(unitSwitch(show));
signOut.addEventListener("click", () => send("DELETE", "/session").then(show, showFailure));
show();
