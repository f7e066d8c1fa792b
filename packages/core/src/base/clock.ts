/** The runtime's source of time. Give another to run on virtual time. */
export interface Clock {
  /** Monotonic milliseconds from any origin. Every interval, timeout and age uses this. */
  now(): number;
  /** Milliseconds since the Unix epoch. It only labels, so it may jump. */
  wall(): number;
  /** Calls `expire` once, later, and returns the function that cancels it. */
  setTimer(delayMs: number, expire: () => void): () => void;
}

/** `setTimeout` fires at once for anything longer. */
const MAX_TIMER_MS = 2 ** 31 - 1;

export const systemClock: Clock = {
  now: () => performance.now(),
  wall: () => Date.now(),
  setTimer(delayMs, expire) {
    const timer = setTimeout(expire, Math.min(Math.max(1, Math.ceil(delayMs)), MAX_TIMER_MS));
    return () => clearTimeout(timer);
  },
};

/** Resolves after `delayMs`, or as soon as `signal` aborts. */
export function pause(clock: Clock, delayMs: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const end = (): void => {
      cancel();
      signal.removeEventListener("abort", end);
      resolve();
    };
    const cancel = clock.setTimer(delayMs, end);
    signal.addEventListener("abort", end);
    if (signal.aborted) end();
  });
}

/** Waits for `work`, but no longer than `limitMs`. Tells whether it settled in time. */
export async function settlesWithin(
  clock: Clock,
  limitMs: number,
  work: Promise<unknown>,
): Promise<boolean> {
  const settled = new AbortController();
  const note = (): void => settled.abort();
  work.then(note, note);
  await pause(clock, limitMs, settled.signal);
  return settled.signal.aborted;
}

/** Ticks missed by less than this are made up for, since timers are no finer than a millisecond. */
export const CATCH_UP_MS = 10;

/**
 * Calls `tick` every `periodMs` on a schedule that does not drift, and returns the function that
 * ends it. `tick` is told how many periods it stands for. After a stall it skips what it missed.
 */
export function every(clock: Clock, periodMs: number, tick: (periods: number) => void): () => void {
  let due = clock.now() + periodMs;
  const expire = (): void => {
    const now = clock.now();
    const isStall = now - due - periodMs > CATCH_UP_MS;
    const periods = isStall ? 1 : 1 + Math.max(0, Math.floor((now - due) / periodMs));
    due = (isStall ? now : due) + periods * periodMs;
    cancel = clock.setTimer(due - now, expire);
    tick(periods);
  };
  let cancel = clock.setTimer(periodMs, expire);
  return () => cancel();
}
