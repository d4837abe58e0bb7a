/** How streets look: quiet, so that the routes stand out. The kinds are those of the server's tiles. */

const LIGHT = {
  land: "#f3f1ec",
  built: "#ebe8e2",
  green: "#e2ebd7",
  wood: "#d7e4cd",
  sea: "#bfd9e6",
  water: "#bfd9e6",
  pier: "#f3f1ec",
  building: "#d9d3c9",
  border: "#bcaec4",
  rail: "#bdb9b3",
  path: "#cfc8bb",
  minor: "#ffffff",
  distant: "#cfc9bd",
  major: "#fdf6df",
  motorway: "#f8e3b6",
  casing: "#d3cdc1",
  street: "#676760",
  place: "#4f565a",
  halo: "#f8f7f3",
};

/** @type {typeof LIGHT} */
const DARK = {
  land: "#1c2327",
  built: "#21282d",
  green: "#1e2b27",
  wood: "#1c2d26",
  sea: "#142f40",
  water: "#142f40",
  pier: "#1c2327",
  building: "#2c353b",
  border: "#5a5068",
  rail: "#464f55",
  path: "#39434a",
  minor: "#39444b",
  distant: "#3e4950",
  major: "#4b555a",
  motorway: "#5f5d52",
  casing: "#181e22",
  street: "#98a4aa",
  place: "#b4bec3",
  halo: "#1a2024",
};

/** @typedef {typeof LIGHT} Palette */
/** @typedef {{kind: string, colour: string, width?: number, dashes?: number[]}} Pass With no width, it fills. */

export const DARK_SCREEN = "screen and (prefers-color-scheme: dark)";

let isPrinting = false;
window.addEventListener("beforeprint", () => {
  isPrinting = true;
});
window.addEventListener("afterprint", () => {
  isPrinting = false;
});

export const palette = () => (matchMedia(DARK_SCREEN).matches && !isPrinting ? DARK : LIGHT);

/** @type {{kind: string, colour: keyof Palette, width: number, from: number}[]} Widths at zoom 15. */
const ROADS = [
  { kind: "service", colour: "minor", width: 1.6, from: 14.5 },
  { kind: "street", colour: "minor", width: 3.2, from: 0 },
  { kind: "tertiary", colour: "minor", width: 4.4, from: 0 },
  { kind: "secondary", colour: "major", width: 5, from: 0 },
  { kind: "primary", colour: "major", width: 5.8, from: 0 },
  { kind: "motorway", colour: "motorway", width: 6.2, from: 0 },
];

/**
 * What to paint, from the bottom up.
 * @param {number} zoom
 * @param {Palette} colours
 * @returns {Pass[]}
 */
export function passesAt(zoom, colours) {
  const growth = zoom > 15 ? 1.55 ** (zoom - 15) : Math.max(0.22, 1.3 ** (zoom - 15));
  const areas = /** @type {const} */ (["built", "green", "wood", "sea", "water", "pier"]);
  const roads = ROADS.filter(({ from }) => zoom >= from).map((road) => ({
    kind: road.kind,
    colour: colours[road.colour],
    width: road.width * growth,
  }));
  // A road too thin for a casing is a plain line.
  const [thin, wide] = [roads.filter((r) => r.width < 1.7), roads.filter((r) => r.width >= 1.7)];
  /** @type {(Pass | false)[]} */
  const passes = [
    ...areas.map((kind) => ({ kind, colour: colours[kind] })),
    zoom >= 13 && { kind: "stream", colour: colours.water, width: 1.4 * growth },
    { kind: "river", colour: colours.water, width: 4 * growth },
    zoom >= 14.5 && { kind: "building", colour: colours.building },
    zoom >= 14.5 && { kind: "path", colour: colours.path, width: 1, dashes: [3, 2] },
    { kind: "tunnel", colour: colours.distant, width: 2.6 * growth, dashes: [5, 3] },
    { kind: "rail", colour: colours.rail, width: Math.min(2, 1.6 * growth + 0.4) },
    ...thin.map((road) => ({ ...road, colour: colours.distant, width: 0.8 * road.width })),
    ...wide.map((road) => ({ ...road, colour: colours.casing, width: road.width + 1.5 })),
    ...wide,
    { kind: "border", colour: colours.border, width: 1.2, dashes: [6, 3, 2, 3] },
  ];
  return passes.filter((pass) => pass !== false);
}

/** Names in the order in which they take their places, with the zooms at which they show. */
export const PLACE_NAMES = [
  { kind: "city", font: "600 14px", from: 0, to: 15.5 },
  { kind: "town", font: "600 13px", from: 8, to: 16 },
  { kind: "village", font: "500 12px", from: 10, to: 16 },
  { kind: "suburb", font: "italic 12px", from: 12, to: 17 },
  { kind: "hamlet", font: "italic 11px", from: 14, to: 18 },
];

export const LINE_NAMES = [
  { kind: "primary", from: 13 },
  { kind: "secondary", from: 13 },
  { kind: "river", from: 12 },
  { kind: "tertiary", from: 14 },
  { kind: "street", from: 14.5 },
  { kind: "motorway", from: 14 },
  { kind: "service", from: 16.5 },
  { kind: "path", from: 17 },
];
