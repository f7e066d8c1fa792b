import { setImmediate, setTimeout } from "node:timers/promises";

/** A peer that is awake answers far sooner than the shortest timer fires. */
const FAST_POLL_MS = 3;
const SHORT_SLEEP_MS = 0.005;
const LONGEST_PAUSE_MS = 20;

const neverNotified = new Int32Array(new SharedArrayBuffer(4));

/** Waits before the next poll, the longer the longer nothing has happened. */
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

/** Whether `isDone` came true in time. It gets a last look after the deadline. */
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
