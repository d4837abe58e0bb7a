/** The style sheet's colours, in the form that Plotly needs. */

/** @import { Dash } from "plotly.js" */

const ROUTE_COLOURS = 8;
// Plotly takes lengths too. Its named dashes are too sparse to follow over short legs.
const DASHES = /** @type {Dash[]} */ (/** @type {string[]} */ (["solid", "7px,3px", "2px,2px"]));
const BORDERS = ["solid", "dashed", "dotted"];

/** @param {string} name A custom property of base.css, without its dashes. */
export function token(name) {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}

/**
 * How a route is drawn. When the colours run out, they repeat with another dash.
 * @param {number} index
 */
export function routeStyle(index) {
  const round = Math.floor(index / ROUTE_COLOURS) % DASHES.length;
  return { name: `route-${index % ROUTE_COLOURS}`, dash: DASHES[round], border: BORDERS[round] };
}

/** @param {string} title */
export function axis(title) {
  return {
    title: { text: title, standoff: 8 },
    gridcolor: token("line"),
    zeroline: false,
    ticklabelstandoff: 4,
    automargin: true,
    exponentformat: /** @type {const} */ ("none"),
    separatethousands: true,
  };
}

export function baseLayout() {
  return {
    paper_bgcolor: "rgba(0,0,0,0)",
    plot_bgcolor: "rgba(0,0,0,0)",
    font: { family: token("font"), size: 12, color: token("muted") },
    margin: { l: 48, r: 12, t: 8, b: 42 },
    showlegend: false,
    hovermode: /** @type {const} */ ("closest"),
    hoverlabel: {
      bgcolor: token("surface"),
      bordercolor: token("edge"),
      font: { family: token("font"), size: 13, color: token("ink") },
    },
  };
}
