/** The server's messages and options, in the page's words. The glossary comes from the server. */

/** @import { Glossary } from "../api/types.js" */
import { asLabel } from "../lib/format.js";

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
  return rewordings.reduce(
    (text, [pattern, words]) => text.replace(pattern, (...found) => filled(words, found)),
    message,
  );
}

/** @param {string} name */
export const optionLabel = (name) => glossary.labels[name] ?? asLabel(name);

/**
 * @param {string} name
 * @param {string} value
 */
export const valueLabel = (name, value) => glossary.values[name]?.[value] ?? asLabel(value);
