/**
 * Resolves after `milliseconds`, or sooner if the network or the tab comes back or `signal` aborts.
 * @param {number} milliseconds
 * @param {AbortSignal} signal
 * @returns {Promise<void>}
 */
export function pause(milliseconds, signal) {
  return new Promise((resolve) => {
    const done = new AbortController();
    const wake = () => {
      clearTimeout(timer);
      done.abort();
      resolve();
    };
    const timer = setTimeout(wake, signal.aborted ? 0 : milliseconds);
    signal.addEventListener("abort", wake, { signal: done.signal });
    window.addEventListener("online", wake, { signal: done.signal });
    document.addEventListener("visibilitychange", wake, { signal: done.signal });
  });
}

/**
 * Wraps `work` so that it never overlaps itself, and calls made meanwhile become one more run.
 * Between runs it rests for longer than it worked, which leaves the page time to answer the user.
 * @param {() => unknown} work
 * @param {number} rest The least time between runs, in milliseconds.
 */
export function paced(work, rest) {
  let busy = false;
  let wanted = false;
  return async () => {
    wanted = true;
    if (busy) return;
    busy = true;
    try {
      while (wanted) {
        wanted = false;
        const start = performance.now();
        await work();
        const spent = Math.min(performance.now() - start, 1000);
        await new Promise((resolve) => setTimeout(resolve, Math.max(rest, 2 * spent)));
      }
    } finally {
      busy = false;
    }
  };
}
