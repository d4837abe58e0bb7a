/** @import { Instance, Job, JobItem } from "../api/types.js" */
import { isLive } from "../api/live-job.js";
import { count, roughly } from "../lib/format.js";
import { gapOf, gapText, LOOSE } from "./gap.js";
import { plainWords } from "./messages.js";
import { riskLabel } from "./risk.js";
import {
  cautions,
  fleetAsked,
  fleetInForce,
  frailty,
  isTrivial,
  locksOf,
  reservation,
} from "./scope.js";
import { goalOf, usesSample } from "./variants.js";

/** @typedef {"good" | "busy" | "warn" | "bad" | "quiet"} Tone */

/**
 * A job's state in a word or two.
 * @param {JobItem} job
 * @returns {{word: string, tone: Tone}}
 */
export function standing(job) {
  if (job.state === "queued") return { word: "Waiting", tone: "quiet" };
  if (isLive(job)) return { word: job.stop_requested ? "Stopping" : "Running", tone: "busy" };
  if (job.state === "cancelled") return { word: "Cancelled", tone: "quiet" };
  if (job.state === "failed") return { word: "Failed", tone: "bad" };
  const locks = locksOf(job);
  if (job.status === "optimal" && job.doubts?.length)
    return { word: "Proved, but check it", tone: "warn" };
  if (job.status === "infeasible" && job.doubts?.length)
    return { word: "Impossible, but check it", tone: "bad" };
  if (job.status === "optimal")
    return { word: locks ? "Proved for the rest" : "Proved", tone: "good" };
  if (job.status === "infeasible")
    return { word: locks ? "Impossible as locked" : "Impossible", tone: "bad" };
  return { word: job.objective === null ? "No plan" : "Not proved", tone: "warn" };
}

/** @param {JobItem} job */
export function nameOf(job) {
  return job.name || job.instance_name || "Unnamed stops";
}

/**
 * What the job's own name does not tell: whose stops these are, and the caller's reference.
 * @param {JobItem} job
 */
export function labels(job) {
  return [job.name && job.instance_name, job.reference].filter(Boolean);
}

/**
 * What a tab's title says of the job.
 * @param {JobItem} job
 */
export function headline(job) {
  const open = gapOf(job) !== null && job.status !== "optimal" && job.state !== "failed";
  return open ? `${gapText(job)} gap${locksOf(job) && " for the rest"}` : standing(job).word;
}

/**
 * The job's main choices, such as "Least waiting · exactly 5 vans".
 * @param {JobItem} job
 */
export function choices(job) {
  const { demand_model = "mean", risk = 0.05 } = job.options;
  const parts = [
    goalOf(job).label,
    job.options.minimise === "time" && "least driving time",
    job.options.straight_lines === true && "straight lines",
    fleetAsked(job.options),
    job.options.vehicles === "unlimited" &&
      job.variant === "cumulative" &&
      "as many vans as needed",
    locksOf(job),
    job.options.penalty === "auto" && "as many stops as fit",
    demand_model !== "mean" && riskLabel(risk, job.options),
  ];
  return parts.filter(Boolean).join(" · ");
}

/**
 * Without the advice that the button "Plan the stops that fit" gives.
 * @param {Job} job
 */
function reasonOf({ result }) {
  const reason = result?.reason ?? "";
  const hasButton = result?.options.penalty == null;
  return hasButton ? reason.replace(/ With penalty=auto, [^.]*\.$/, "") : reason;
}

const WHY_IT_ENDED = {
  time_limit: "The time ran out.",
  gap: "The search ended at the gap you asked for.",
  node_limit: "The search reached its node limit.",
  memory: "The search reached its memory limit.",
  request: "The search was stopped.",
};

/**
 * One plain sentence on how good the plan is, and a line that explains it.
 * @param {Job} job
 * @param {number} seconds Of search so far.
 * @param {Instance} instance
 * @returns {{sentence: string, detail: string}}
 */
export function verdict(job, seconds, instance) {
  if (job.status === "infeasible") {
    const locks = locksOf(job);
    return {
      sentence: `Impossible${locks && ` with ${locks}`}${reservation(job)}: no plan keeps every rule`,
      detail: plainWords(reasonOf(job)),
    };
  }
  if (job.state === "failed") {
    const kept = job.objective === null ? "" : " Its best plan is kept below.";
    return { sentence: "The run failed", detail: `${plainWords(job.error ?? "")}${kept}` };
  }
  if (job.state === "cancelled" && job.objective === null) {
    return { sentence: "Stopped before it started", detail: "Nothing was planned." };
  }
  if (job.status === "optimal") return proved(job, instance);
  if (isLive(job)) return underWay(job, seconds, instance);
  const why = WHY_IT_ENDED[job.result?.stopped_by ?? "request"];
  const found = job.objective !== null;
  const advice = found ? "More time may improve it, or prove it best." : "More time may find one.";
  return {
    sentence: found ? quality(job) : "No plan was found in the time given",
    detail: joined(
      looseness(job),
      why,
      found && !cautions(job, instance).length && "This plan is ready to use.",
      job.can_extend && advice,
    ),
  };
}

/**
 * As `standing`, but never green for a proof that the planner is unlikely to have meant.
 * @param {Job} job
 * @param {Instance} instance
 * @returns {Tone}
 */
export function toneOf(job, instance) {
  const { tone } = standing(job);
  const isHollow = isTrivial(job, instance) || frailty(job) !== null;
  return tone === "good" && isHollow ? "warn" : tone;
}

/** @param {(string | false | undefined)[]} sentences */
const joined = (...sentences) => sentences.filter(Boolean).join(" ");

/**
 * @param {Job} job
 * @param {Instance} instance
 */
function proved(job, instance) {
  const { coverage, unserved = [], reliability, options } = job.result ?? {};
  const [locks, isSampled] = [locksOf(job), usesSample(job.options)];
  let { better } = goalOf(job);
  if (coverage?.left_out) {
    better = coverage.priority_left_out
      ? `no plan serves more by priority, and for the same service ${better}`
      : `no plan serves more, and for as many stops ${better}`;
  } else if (unserved.length) better += `; this one leaves out ${count(unserved.length, "stop")}`;
  const scopes = [
    locks && "the rest",
    isSampled && "the sample",
    reliability !== undefined && options?.demand_model === "mean" && "average demand",
    isTrivial(job, instance) && "unlimited vans",
  ].filter(Boolean);
  const scope = scopes.length ? ` for ${scopes.join(", for ")}` : "";
  return {
    sentence: `Proved${scope}${reservation(job)}: ${locks && `with ${locks}, `}${better}`,
    detail: joined(
      `The proof is for your rules and ${fleetInForce(job, instance)}.`,
      locks && "Without the locks, a better plan may exist.",
      isSampled && "It holds for the sampled days of demand; other days may favour another plan.",
      !scopes.length && "Every other plan was ruled out or is no better.",
      isLive(job) && "The job is finishing its remaining work.",
    ),
  };
}

/**
 * @param {Job} job
 * @param {number} seconds
 * @param {Instance} instance
 */
function underWay(job, seconds, instance) {
  const found = job.objective !== null;
  if (job.state === "queued" && !found) {
    const detail = "It starts as soon as a worker is free. You can close this page and come back.";
    return { sentence: "Waiting for its turn", detail };
  }
  const left = job.time_limit - seconds;
  let time = left > 0 ? `${roughly(left)} left` : "finishing";
  let detail = found
    ? joined(
        looseness(job),
        !cautions(job, instance).length && "You can use this plan now.",
        "The search goes on for a better one, or for proof that there is none.",
      )
    : "You can close this page and come back.";
  if (job.stop_requested) time = "stopping";
  else if (job.state === "queued") detail = "Paused until a worker is free. Nothing is lost.";
  return { sentence: `${found ? quality(job) : "Looking for a first plan"}; ${time}`, detail };
}

/**
 * Why a better plan of another kind may exist, whatever the gap.
 * @param {Job} job
 */
function openQuestion({ result }) {
  if (result?.coverage?.left_out && !result.coverage.proved) {
    const missed = count(result.unserved?.length ?? 0, "stop");
    return `A plan that leaves out ${missed} is ready, but more may fit`;
  }
  if (!result?.provisional) return undefined;
  return `A plan with ${count(result.routes.length, "van")} is ready, but fewer may be enough`;
}

/** @param {Job} job */
function quality(job) {
  const question = openQuestion(job);
  if (question) return question;
  if ((gapOf(job) ?? Infinity) > 1) return "A plan is ready, but little is proved about it";
  const scope = [
    job.result?.coverage?.left_out ? " for as many stops" : "",
    usesSample(job.options) ? " for the sample" : "",
    locksOf(job) && ` with ${locksOf(job)}`,
  ].join("");
  return `At most ${gapText(job)} ${goalOf(job).worse} than the best possible${scope}${reservation(job)}`;
}

/** @param {Job} job */
function looseness(job) {
  const gap = gapOf(job);
  if (gap === null || gap < LOOSE || openQuestion(job)) return false;
  return gap > 1
    ? "The proved limit is still loose: the plan may be good, and may already be the best."
    : "That is the worst case: the plan may be far better than that, and may already be the best.";
}
