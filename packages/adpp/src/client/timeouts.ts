import { MAX_TIMER_MS } from "../timer-limit.js";

/** The clock that a client times its requests by. Replace it to test timeouts without waiting. */
export interface TimeSource {
  /** Monotonic milliseconds. */
  now(): number;
  /** Calls `expire` once, later, and returns the function that cancels it. */
  setTimer(delayMs: number, expire: () => void): () => void;
}

export const systemTime: TimeSource = {
  now: () => performance.now(),
  setTimer(delayMs, expire) {
    const timer = setTimeout(expire, Math.min(Math.max(1, delayMs), MAX_TIMER_MS));
    return () => clearTimeout(timer);
  },
};

/** One timer for many deadlines. Most replies come in time, so a timer for each would be wasted. */
export class DeadlineTimer {
  readonly #time: TimeSource;
  readonly #onDue: () => void;
  #setFor = Infinity;
  #cancel: (() => void) | undefined;

  constructor(time: TimeSource, onDue: () => void) {
    this.#time = time;
    this.#onDue = onDue;
  }

  /**
   * Fires at `deadline` or earlier. The caller must then set it again for the remaining deadlines.
   */
  fireBy(deadline: number): void {
    if (deadline >= this.#setFor) return;
    this.#cancel?.();
    this.#setFor = deadline;
    this.#cancel = this.#time.setTimer(deadline - this.#time.now(), () => {
      this.#setFor = Infinity;
      this.#onDue();
    });
  }

  stop(): void {
    this.#cancel?.();
    this.#setFor = -Infinity;
  }
}
