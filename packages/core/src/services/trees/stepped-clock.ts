import type { Clock } from "../../base/clock.js";

interface Timer {
  readonly due: number;
  readonly expire: () => void;
  readonly cancel: () => void;
}

/**
 * The time as a tree sees it. It stands still between steps, and timers that are due fire before a
 * step. What a tree does then follows from its steps alone, so a replay can do exactly the same.
 */
export class SteppedClock implements Clock {
  readonly #base: Clock;
  readonly #timers = new Set<Timer>();
  #now: number;

  constructor(base: Clock) {
    this.#base = base;
    this.#now = base.now();
  }

  now(): number {
    return this.#now;
  }

  wall(): number {
    return this.#base.wall();
  }

  setTimer(delayMs: number, expire: () => void): () => void {
    const due = this.#now + delayMs;
    const timer = {
      due,
      expire,
      cancel: this.#base.setTimer(due - this.#base.now(), () => this.step(due)),
    };
    this.#timers.add(timer);
    return () => {
      timer.cancel();
      this.#timers.delete(timer);
    };
  }

  /** Catches up with the real time, and returns it. */
  step(atLeast = this.#now): number {
    this.#now = Math.max(this.#now, atLeast, this.#base.now());
    for (const timer of [...this.#timers].sort((a, b) => a.due - b.due)) {
      if (timer.due > this.#now || !this.#timers.delete(timer)) continue;
      timer.cancel();
      timer.expire();
    }
    return this.#now;
  }
}
