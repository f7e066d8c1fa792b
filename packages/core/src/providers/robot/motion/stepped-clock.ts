import { setImmediate as nextTurn } from "node:timers/promises";
import type { Clock } from "../../../base/clock.js";

interface Timer {
  readonly due: number;
  readonly expire: () => void;
}

/** Time that passes only when it is told to, and then as fast as the work allows. */
export class SteppedClock implements Clock {
  readonly #timers = new Set<Timer>();
  #now = 0;

  now(): number {
    return this.#now;
  }

  wall(): number {
    return Date.now();
  }

  setTimer(delayMs: number, expire: () => void): () => void {
    const timer = { due: this.#now + Math.max(0, delayMs), expire };
    this.#timers.add(timer);
    return () => this.#timers.delete(timer);
  }

  /** Runs the timers that fall due, in order. It stops short if `signal` aborts. */
  async advance(milliseconds: number, signal: AbortSignal): Promise<void> {
    const end = this.#now + milliseconds;
    while (!signal.aborted) {
      const [next] = [...this.#timers]
        .filter(({ due }) => due <= end)
        .sort((a, b) => a.due - b.due);
      this.#now = next?.due ?? end;
      if (!next) return;
      this.#timers.delete(next);
      next.expire();
      // What the timer began must settle before the next, and a stop must be heard.
      await nextTurn();
    }
  }
}
