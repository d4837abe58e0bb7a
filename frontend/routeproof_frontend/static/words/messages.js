/** The server's messages and options, in the page's words. The glossary comes from the server. */

/** @import { Glossary } from "../api/types.js" */
import { asLabel, number } from "../lib/format.js";
import { chosenDistanceUnit, METRES } from "../lib/units.js";

/** Or a user's text in quotes, which is passed over. */
const KILOMETRES = /(?<!\w)'.*?'(?!\w)|(?<= )(\d[\d,]*(?:\.\d+)?) km(\/h)?(?![\w/])/g;

/** @type {Glossary} */
let glossary = { labels: {}, values: {}, rewordings: [] };
/** @type {[RegExp, string][]} */
let rewordings = [];

/** @param {Glossary} given */
export function useGlossary(given) {
  glossary = given;
  rewordings = given.rewordings.map(([pattern, words]) => [new RegExp(pattern, "gm"), words]);
}

/**
 * A message without the names of options and flags. Text in quotes is the user's own, and stays.
 * @param {string} message
 */
export function plainWords(message) {
  /** @type {(words: string, found: string[]) => string} */
  const filled = (words, found) =>
    // The last group is followed by the match's place and the whole text.
    found.at(-3) ?? words.replace(/\$(\d)/g, (_, group) => found[group] ?? "");
  const reworded = rewordings.reduce(
    (text, [pattern, words]) => text.replace(pattern, (...found) => filled(words, found)),
    message,
  );
  return chosenDistanceUnit() === "mi" ? reworded.replace(KILOMETRES, withMiles) : reworded;
}

/**
 * A stored message is in km. The km stay, since they could be part of a stop's name.
 * @param {string} found
 * @param {string} [figure]
 * @param {string} [perHour]
 */
function withMiles(found, figure, perHour) {
  if (!figure) return found;
  const miles = (Number(figure.replaceAll(",", "")) * METRES.km) / METRES.mi;
  return `${found} (${number(miles, 1)} ${perHour ? "mph" : "mi"})`;
}

/** @param {string} name */
export const optionLabel = (name) => glossary.labels[name] ?? asLabel(name);

/**
 * @param {string} name
 * @param {string} value
 */
export const valueLabel = (name, value) => glossary.values[name]?.[value] ?? asLabel(value);
