import type { Clock } from "../../base/clock.js";

const BURST_BYTES = 64 * 1024;
const BYTES_PER_SECOND = 1024;
/** What a log adds to each line, so that empty lines are not free. */
const LINE_OVERHEAD = 48;

/** Passes lines on at a rate that cannot fill a disk, and says how many it left out. */
export class OutputRelay {
  readonly #clock: Clock;
  readonly #write: (line: string) => void;
  #budget = BURST_BYTES;
  #countedAt: number;
  #dropped = 0;

  constructor(clock: Clock, write: (line: string) => void) {
    this.#clock = clock;
    this.#write = write;
    this.#countedAt = clock.now();
  }

  relay(line: string): void {
    const now = this.#clock.now();
    const earned = ((now - this.#countedAt) * BYTES_PER_SECOND) / 1000;
    this.#budget = Math.min(BURST_BYTES, this.#budget + earned);
    this.#countedAt = now;
    const cost = line.length + LINE_OVERHEAD;
    // After a flood it waits for room for several lines, so that they come in readable runs.
    if (this.#budget < (this.#dropped > 0 ? cost + 4 * BYTES_PER_SECOND : cost)) {
      if (this.#dropped++ === 0) this.#write("(too much output; leaving lines out)");
      return;
    }
    if (this.#dropped > 0) this.#write(`(left out ${this.#dropped} lines or more)`);
    this.#dropped = 0;
    this.#budget -= cost;
    this.#write(line);
  }
}
