/** @import { Context } from "../main.js" */
import { send } from "../api/client.js";
import { fill, h } from "../lib/dom.js";
import { setTitle } from "../lib/router.js";
import { field } from "../parts/controls.js";
import { attempt } from "../parts/dialog.js";

/**
 * @param {Context} context
 * @param {() => void} signedIn
 */
export function signInView({ root }, signedIn) {
  const key = h("input", { type: "password", required: true, autocomplete: "current-password" });
  const button = h("button", { class: "primary" }, "Sign in");
  const problem = h("div", { role: "alert" });
  const onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    attempt(button, problem, () =>
      send("POST", "/session", { key: key.value.trim() }).then(signedIn),
    );
  };
  const hint = "Whoever runs this server can give you one. Each key sees only its own jobs.";
  setTitle("Sign in");
  fill(
    root,
    h(
      "form",
      { class: "card stack narrow", onsubmit },
      h("h1", {}, "Sign in"),
      field("API key", key, { hint }),
      problem,
      button,
    ),
  );
  key.focus();
}
