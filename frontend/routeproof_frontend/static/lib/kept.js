/** What this browser keeps for tomorrow. Its storage may be switched off, full or damaged. */

import { prefixed } from "./address.js";

/** Services behind different prefixes of one host share a storage. */
const keyOf = (/** @type {string} */ name) => `routeproof${prefixed("/")}${name}`;

/**
 * @param {string} name
 * @returns {unknown} Null where nothing is kept.
 */
export function kept(name) {
  try {
    return JSON.parse(localStorage.getItem(keyOf(name)) ?? "null");
  } catch {
    return null;
  }
}

/**
 * Says whether the browser took it.
 * @param {string} name
 * @param {unknown} value Null forgets it.
 */
export function keep(name, value) {
  try {
    if (value === null) localStorage.removeItem(keyOf(name));
    else localStorage.setItem(keyOf(name), JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}
