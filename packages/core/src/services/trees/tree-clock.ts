import type { Clock } from "../../base/clock.js";
import { VirtualClock } from "../../base/virtual-clock.js";

/**
 * The time as a tree sees it. It stands still between steps, and timers that are due fire before a
 * step. What a tree does then follows from its steps alone, so a replay can do exactly the same.
 */
export class TreeClock implements Clock {
  readonly #machine: Clock;
  readonly #own: VirtualClock;

  constructor(machine: Clock) {
    this.#machine = machine;
    this.#own = new VirtualClock({ startMs: machine.now(), minDelayMs: 0 });
  }

  now(): number {
    return this.#own.now();
  }

  wall(): number {
    return this.#machine.wall();
  }

  setTimer(delayMs: number, expire: () => void): () => void {
    const due = this.now() + delayMs;
    const cancelStep = this.#machine.setTimer(due - this.#machine.now(), () => this.step(due));
    const cancelOwn = this.#own.setTimer(delayMs, () => {
      cancelStep();
      expire();
    });
    return () => {
      cancelStep();
      cancelOwn();
    };
  }

  /** Catches up with the machine's time, and returns it. */
  step(atLeast = -Infinity): number {
    this.#own.jumpTo(Math.max(atLeast, this.#machine.now()));
    return this.now();
  }
}
