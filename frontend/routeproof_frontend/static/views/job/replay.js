/** @import { LiveJob } from "../../api/live-job.js" */
/** @import { Plan, PlanItem } from "../../api/types.js" */
import { read } from "../../api/client.js";
import { fill, h, refill } from "../../lib/dom.js";
import { cost, elapsed } from "../../lib/format.js";
import { paced } from "../../lib/timing.js";
import { failure } from "../../parts/dialog.js";

/** Goes back to the earlier plans of a run, by a slider or by a moment chosen elsewhere. */
export class Replay {
  /** @type {Plan | undefined} The earlier plan on show, if any. */
  plan;
  /** @type {number | undefined} The moment that was asked for. */
  seconds;
  /** @type {PlanItem | undefined} */
  #wanted;

  /**
   * @param {LiveJob} live
   * @param {() => void} changed
   */
  constructor(live, changed) {
    this.live = live;
    this.slider = h("input", { type: "range", min: 0, "aria-label": "Plans, from first to best" });
    this.slider.addEventListener("input", () =>
      this.#choose(live.plans[this.slider.valueAsNumber]),
    );
    this.caption = h("p", { class: "hint" });
    this.problem = h("div", { role: "alert" });
    const onclick = () => {
      this.#choose(undefined);
      this.slider.focus();
    };
    this.back = h("button", { class: "small", onclick }, "Back to the best");
    this.element = h(
      "div",
      { class: "row replay no-print" },
      this.caption,
      this.slider,
      this.back,
      this.problem,
    );
    this.load = paced(() => this.#fetch().then(changed), 50);
  }

  /**
   * Shows the plan that was the best at a moment of the search.
   * @param {number} seconds
   * @param {number | null} objective That moment's upper bound.
   */
  goTo(seconds, objective) {
    const { plans } = this.live;
    const found = plans.find((plan) => plan.objective === objective);
    this.#choose(found ?? plans.findLast((plan) => plan.seconds <= seconds) ?? plans[0], seconds);
  }

  /** Goes back to the best plan. */
  leave() {
    if (this.#wanted) this.#choose(undefined);
  }

  /** @param {boolean} isEdited An edit is on show, and no plan of the search. */
  update(isEdited) {
    if (isEdited) this.leave();
    const { plans } = this.live;
    const place = plans.findIndex(({ seq }) => seq === this.#wanted?.seq);
    const shown = this.plan ?? plans.at(-1);
    const words = `found after ${elapsed(shown?.seconds ?? 0)}: ${cost(shown?.objective)}`;
    const text = this.plan
      ? `Showing an earlier plan, ${words}`
      : `The best of ${plans.length} plans. Slide back for earlier ones.`;
    this.element.hidden = plans.length < 2 || isEdited;
    this.back.hidden = !this.plan;
    this.slider.max = `${plans.length - 1}`;
    this.slider.value = `${place < 0 ? plans.length - 1 : place}`;
    this.slider.ariaValueText = `Plan ${words}`;
    this.caption.className = this.plan ? "badge warn" : "hint";
    refill(this.caption, text);
  }

  /**
   * @param {PlanItem | undefined} item
   * @param {number | undefined} [seconds]
   */
  #choose(item, seconds = item?.seconds) {
    this.#wanted = item === this.live.plans.at(-1) ? undefined : item;
    this.seconds = this.#wanted && seconds;
    this.load();
  }

  async #fetch() {
    const { address, signal } = this.live;
    fill(this.problem);
    try {
      this.plan = this.#wanted && (await read(`${address}/plans/${this.#wanted.seq}`, signal));
    } catch (error) {
      fill(this.problem, failure(error));
    }
  }
}
