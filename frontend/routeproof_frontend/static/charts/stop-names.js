/** @import { Data } from "plotly.js" */
/** @import { View } from "./chart.js" */
/** @import { Canvas } from "./route-traces.js" */
import { plain } from "./plotly.js";
import { token } from "./theme.js";

const MOST_NAMES = 30;
const LONGEST_NAME = 22;
const LETTER_PIXELS = 6.2;
const LINE_PIXELS = 14;

/**
 * The stops' names, where few enough are in view. A name that would cover another is left out.
 * @param {Canvas} canvas
 * @param {View} view
 * @returns {Data[]}
 */
export function nameTraces(
  { instance, place, pixel },
  { x: [left = 0, right = 0], y: [bottom = 0, top = 0] },
) {
  const inView = instance.customers
    .map((stop) => ({ ...place(stop), letters: [...stop.id] }))
    .filter(({ x, y }) => x > left && x < right && y > bottom && y < top);
  if (!inView.length || inView.length > MOST_NAMES) return [];
  /** @type {{x: number, y: number, half: number, name: string}[]} */
  const names = [];
  for (const { x, y, letters } of inView) {
    const name =
      letters.length > LONGEST_NAME
        ? `${letters.slice(0, LONGEST_NAME - 1).join("")}…`
        : letters.join("");
    const half = (name.length * LETTER_PIXELS * pixel) / 2;
    const own = {
      x: Math.max(left + half, Math.min(right - half, x)),
      y: y - 14 * pixel,
      half,
      name,
    };
    const covers = (/** @type {typeof own} */ other) =>
      Math.abs(other.x - own.x) < other.half + half &&
      Math.abs(other.y - own.y) < LINE_PIXELS * pixel;
    if (!names.some(covers)) names.push(own);
  }
  return [
    {
      type: "scatter",
      uid: "names",
      name: "Names",
      mode: "text",
      x: names.map(({ x }) => x),
      y: names.map(({ y }) => y),
      text: names.map(({ name }) => plain(name)),
      textfont: { size: 11, color: token("muted") },
      hoverinfo: "skip",
    },
  ];
}
