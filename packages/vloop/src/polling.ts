import { setImmediate, setTimeout } from "node:timers/promises";

/** For this long we poll without timers, since a busy peer answers sooner than one can fire. */
const FAST_POLL_MS = 3;
const SHORT_SLEEP_MS = 0.005;
const LONGEST_PAUSE_MS = 20;

const neverNotified = new Int32Array(new SharedArrayBuffer(4));

/** Waits before the next poll. The wait grows with the time for which nothing has happened. */
export function pause(quietMs: number): Promise<void> {
  if (quietMs >= FAST_POLL_MS) return setTimeout(Math.min(quietMs / 16, LONGEST_PAUSE_MS));
  // Spinning would keep the processor from a peer that shares it; the shortest real sleep does not.
  Atomics.wait(neverNotified, 0, 0, SHORT_SLEEP_MS);
  return setImmediate();
}

/** For a wait that holds nothing up, and should cost as little as it can. */
export function lazyPause(quietMs: number): Promise<void> {
  return setTimeout(Math.min(quietMs, LONGEST_PAUSE_MS));
}

/** Whether `isDone` became true in time. It is called once more after the deadline. */
export async function pollUntil(
  isDone: () => boolean,
  timeoutMs: number,
  wait = pause,
): Promise<boolean> {
  const start = performance.now();
  for (;;) {
    const waitedMs = performance.now() - start;
    if (isDone()) return true;
    if (waitedMs > timeoutMs) return false;
    await wait(waitedMs);
  }
}
