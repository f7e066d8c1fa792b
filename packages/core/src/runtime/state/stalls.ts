import { CATCH_UP_MS, type Clock } from "../../base/clock.js";
import { Ring } from "../../base/queues/ring.js";

const REMEMBERED = 64;

/** When this process did not run, as when the app around it computed or the system swapped. */
export class Stalls {
  readonly #clock: Clock;
  readonly #periodMs: number;
  readonly #longestMs: number;
  readonly #recent = new Ring<{ readonly from: number; readonly to: number }>(REMEMBERED);
  #lastRan: number;
  #lastEnded = -Infinity;

  /** Its owner calls `noteRunning` every `periodMs`. No more than `longestMs` is ever allowed for. */
  constructor(clock: Clock, periodMs: number, longestMs: number) {
    this.#clock = clock;
    this.#periodMs = periodMs;
    this.#longestMs = longestMs;
    this.#lastRan = clock.now();
  }

  /** Whether a stall is recent enough to be worth asking about. */
  get isRecent(): boolean {
    return this.noteRunning() - this.#lastEnded <= this.#longestMs;
  }

  /** Returns the time. */
  noteRunning(): number {
    const now = this.#clock.now();
    if (now - this.#lastRan > this.#periodMs + CATCH_UP_MS) {
      this.#recent.push({ from: this.#lastRan, to: now });
      this.#lastEnded = now;
    }
    return (this.#lastRan = now);
  }

  /** How much of the time since `moment` was lost to stalls, as of the last `noteRunning`. */
  lostSince(moment: number): number {
    let lostMs = 0;
    for (const { from, to } of this.#recent) lostMs += Math.max(0, to - Math.max(from, moment));
    return Math.min(lostMs, this.#longestMs);
  }
}
