/** @import { Instance, Job, Problem } from "./types.js" */
import { prefixed } from "../lib/address.js";
import { pause } from "../lib/timing.js";

export const API = "/api/v1";
const UNREACHABLE = 0;
const PASSING_TROUBLE = [UNREACHABLE, 429, 502, 503, 504];
const PATIENCE_MS = 20_000;

export class ApiError extends Error {
  /**
   * @param {number} status
   * @param {Problem} problem
   */
  constructor(status, problem) {
    super(problem.detail ?? `The server answered with status ${status}.`);
    this.status = status;
    this.problem = problem;
  }
}

/**
 * @param {string} address
 * @param {RequestInit} [init]
 */
export async function request(address, init) {
  const response = await fetch(prefixed(address), init).catch(unreachable);
  if (response.ok) return response;
  const problem = await response.json().catch(() => ({}));
  if (response.status === 401 && !address.endsWith("/session")) {
    window.dispatchEvent(new Event("signed-out"));
  }
  throw new ApiError(response.status, problem);
}

/**
 * Whether the same request may well succeed in a moment.
 * @param {unknown} error
 */
export const isPassing = (error) =>
  error instanceof ApiError && PASSING_TROUBLE.includes(error.status);

/** @returns {never} */
function unreachable() {
  throw new ApiError(UNREACHABLE, { detail: "The server cannot be reached. Try again shortly." });
}

/**
 * Changes something, once. The caller shows a failure.
 * @template Answer
 * @param {"POST" | "PUT" | "PATCH" | "DELETE"} method
 * @param {string} path Under the API's root.
 * @param {object} [body] A form, or anything else as JSON.
 * @param {Record<string, string>} [headers]
 * @returns {Promise<Answer>}
 */
export async function send(method, path, body, headers = {}) {
  const asJson = body !== undefined && !(body instanceof FormData);
  const response = await request(API + path, {
    method,
    body: asJson ? JSON.stringify(body) : body,
    headers: asJson ? { ...headers, "Content-Type": "application/json" } : headers,
  });
  return response.status === 204 ? /** @type {Answer} */ (null) : response.json();
}

/**
 * Reads something, and keeps trying for as long as the server is away.
 * @template Answer
 * @param {string} address
 * @param {AbortSignal} signal
 * @returns {Promise<Answer>}
 */
export async function read(address, signal) {
  for (;;) {
    try {
      const limit = AbortSignal.any([signal, AbortSignal.timeout(PATIENCE_MS)]);
      const response = await request(address, { signal: limit });
      const answer = await response.json().catch(unreachable);
      signal.throwIfAborted();
      showConnected(true);
      return answer;
    } catch (error) {
      signal.throwIfAborted();
      if (!isPassing(error)) throw error;
      showConnected(false);
      await pause(1500, signal);
    }
  }
}

/** @param {boolean} connected */
export function showConnected(connected) {
  const banner = document.getElementById("connection");
  const text = connected ? "" : "Disconnected from the server. Your jobs are safe. Reconnecting…";
  if (banner && banner.textContent !== text) banner.textContent = text;
}

/** @param {string} id */
export function jobPath(id) {
  return `/jobs/${encodeURIComponent(id)}`;
}

/**
 * A job and its stops.
 * @param {string} id
 * @param {AbortSignal} signal
 */
export async function readJob(id, signal) {
  /** @type {Job} */
  const job = await read(API + jobPath(id), signal);
  /** @type {Instance} */
  const instance = await read(`${API}/instances/${job.instance_id}/stops`, signal);
  return { job, instance };
}
