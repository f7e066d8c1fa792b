import type { StoredMessage } from "./mcap/read-part.js";
import { CLOCK, GAP } from "./source-names.js";

/** Follows how the times of a recording's messages relate to its start, and to the computer's clock. */
export class Timeline {
  /** How far the computer's clock is ahead of the messages' times. */
  clockAheadMs = 0;
  #start: number | undefined;

  /** To be called before `follow`, so that even the first message has a start to count from. */
  begin({ time }: StoredMessage): void {
    this.#start ??= time;
  }

  follow(message: StoredMessage): void {
    if (message.source === CLOCK) this.clockAheadMs = Number(message.decode().value);
    // The next runtime starts from the clock again, and says so only if it cannot.
    if (message.source === GAP && message.decode().metadata?.cause === "not_running")
      this.clockAheadMs = 0;
  }

  /** A moment, or milliseconds from the start, as the time that a message would have. */
  timeOf(bound: Date | number | undefined): number | undefined {
    if (bound === undefined) return undefined;
    if (typeof bound === "number") return (this.#start ?? 0) + bound;
    return bound.getTime() - this.clockAheadMs;
  }
}
