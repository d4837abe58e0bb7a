/** @import { Draft } from "./draft.js" */
/** @import { Fault } from "./types.js" */
import { fill, h } from "../../../lib/dom.js";
import { count } from "../../../lib/format.js";
import { plainWords } from "../../../words/messages.js";

/**
 * What is wrong in one table: faults of no one cell in words, and a way to the others.
 * @param {Draft} draft
 * @param {Fault["table"]} table
 * @param {(fault: Fault) => void} reveal
 */
export function faultList(draft, table, reveal) {
  const element = h("div", { class: "stack tight", role: "alert" });
  /** @type {Fault[] | undefined} */
  let shown;
  draft.watch(() => {
    if (shown === draft.faults) return;
    shown = draft.faults;
    const faults = shown.filter((fault) => fault.table === table);
    const [first, ...others] = faults.filter(({ key }) => key);
    fill(
      element,
      faults.map(
        ({ key, message }) => !key && h("p", { class: "notice bad" }, plainWords(message)),
      ),
      first &&
        h(
          "p",
          { class: "notice bad row apart" },
          `${count(1 + others.length, "cell")} to mend.`,
          h("button", { class: "small", onclick: () => reveal(first) }, "Go to it"),
        ),
    );
  });
  return element;
}
