import { setImmediate } from "node:timers/promises";
import type { Clock } from "./clock.js";

/** Time that passes only when told to, and then as fast as the work allows. */
export class VirtualClock implements Clock {
  readonly #epoch: number;
  /** In the order that they are due. */
  readonly #timers: { readonly due: number; readonly expire: () => void }[] = [];
  #now = 0;

  constructor(epoch: number) {
    this.#epoch = epoch;
  }

  now(): number {
    return this.#now;
  }

  wall(): number {
    return this.#epoch + this.#now;
  }

  setTimer(delayMs: number, expire: () => void): () => void {
    // As with a real one, a timer that is set again and again lets time pass.
    const timer = { due: this.#now + Math.max(1, delayMs), expire };
    this.#timers.splice(this.#timers.findLastIndex(({ due }) => due <= timer.due) + 1, 0, timer);
    return () => {
      if (this.#timers.includes(timer)) this.#timers.splice(this.#timers.indexOf(timer), 1);
    };
  }

  /** Fires each timer up to `time`, and lets what it set off settle before the next. */
  async advanceTo(time: number): Promise<void> {
    for (let [next] = this.#timers; next && next.due <= time; [next] = this.#timers) {
      this.#timers.shift();
      this.#now = next.due;
      next.expire();
      await setImmediate();
    }
    this.#now = Math.max(this.#now, time);
  }
}
