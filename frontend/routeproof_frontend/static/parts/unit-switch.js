import { h } from "../lib/dom.js";
import { chooseDistanceUnit, chosenDistanceUnit } from "../lib/units.js";

/**
 * Kilometres or miles. Until one is pressed, a file in miles is shown in miles and any other in km.
 * @param {() => void} onChange
 */
export function unitSwitch(onChange) {
  const buttons = /** @type {const} */ (["km", "mi"]).map((value) => {
    const onclick = () => {
      chooseDistanceUnit(value);
      mark();
      onChange();
    };
    return h("button", { type: "button", value, onclick }, value === "mi" ? "miles" : value);
  });
  function mark() {
    for (const button of buttons) button.ariaPressed = `${button.value === chosenDistanceUnit()}`;
  }
  mark();
  return h("div", { class: "unit-switch", role: "group", "aria-label": "Unit shown" }, buttons);
}
