/** @import { LiveJob } from "../../api/live-job.js" */
/** @import { Scale } from "../../charts/convergence.js" */
/** @import { Panel } from "./job.js" */
/** @import { Replay } from "./replay.js" */
import { Chart } from "../../charts/chart.js";
import { convergenceFigure, LOWER, UPPER } from "../../charts/convergence.js";
import { h, refill } from "../../lib/dom.js";
import { labelled, objectiveScale } from "../../lib/units.js";
import { key } from "../../parts/blocks.js";
import { goalOf } from "../../words/variants.js";

/**
 * How the two bounds close in on each other.
 * @param {LiveJob} live
 * @param {Replay} replay
 * @param {AbortSignal} signal
 * @returns {Panel}
 */
export function progressPanel(live, replay, signal) {
  const chart = new Chart("The best plan and the proved limit over time", signal);
  /** @type {Scale} */
  let scale = "linear";
  let drawn = "";
  const onclick = () => {
    scale = scale === "log" ? "linear" : "log";
    toggle.ariaPressed = String(scale === "log");
    chart.setZoom(null);
  };
  const toggle = h(
    "button",
    { class: "small no-print", "aria-pressed": "false", onclick },
    "Log time",
  );
  const measure = h("span", { class: "hint" });
  const element = h(
    "section",
    { class: "card stack tight progress" },
    h(
      "div",
      { class: "row apart" },
      h("div", { class: "row" }, h("h2", {}, "Progress"), measure),
      toggle,
    ),
    h(
      "p",
      { class: "row hint" },
      [UPPER, LOWER].map(({ label, colour }) => key(label, colour)),
      "When they meet, it is proved.",
    ),
    chart.element,
  );
  chart.on.click = ({ points: [point] }) => {
    if (!Array.isArray(point?.customdata)) return;
    const [seconds, upper] = point.customdata;
    replay.goTo(seconds, upper);
    replay.element.scrollIntoView({ block: "nearest" });
  };

  function update() {
    const { bounds, job } = live;
    // Time alone calls for a new drawing each second, and later only when it moves the lines a pixel.
    const step = Math.floor(
      Math.min(live.seconds, 300) + 300 * Math.log(Math.max(1, live.seconds / 300)),
    );
    const state = [bounds.length, job.state, step, replay.seconds].join();
    element.hidden =
      !bounds.some(({ upper, lower }) => upper !== null || lower) || job.status === "infeasible";
    if (state === drawn) return;
    drawn = state;
    const units = objectiveScale(live.instance, job);
    const history = { bounds, seconds: live.seconds, chosen: replay.seconds, units };
    refill(measure, labelled(goalOf(job).measure, units.unit));
    chart.show(() => convergenceFigure(history, scale));
  }

  return { element, update };
}
