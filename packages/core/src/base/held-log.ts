import type { Clock } from "./clock.js";
import { deliver, type LogEntry } from "./log.js";

const MAX_HELD = 1000;
/** A frozen provider can make a stop take long, and the log should not be silent all that time. */
const MAX_HOLD_MS = 2000;

/** Keeps entries from an app's log while a stop is under way, since writing one may block. */
export class HeldLog {
  readonly #clock: Clock;
  readonly #sink: (entry: LogEntry) => void;
  readonly #held: LogEntry[] = [];
  #dropped = 0;
  #holds = 0;

  constructor(clock: Clock, sink: (entry: LogEntry) => void) {
    this.#clock = clock;
    this.#sink = sink;
  }

  readonly write = (entry: LogEntry): void => {
    if (this.#holds === 0) deliver(this.#sink, entry);
    else if (this.#held.length < MAX_HELD) this.#held.push(entry);
    else this.#dropped++;
  };

  /** Begins `work` at once. What is logged meanwhile has been passed on when this settles. */
  readonly holdDuring = async <T>(work: () => Promise<T>): Promise<T> => {
    let isHolding = true;
    const release = (): void => {
      if (isHolding && --this.#holds === 0) this.#flush();
      isHolding = false;
    };
    this.#holds++;
    const cancel = this.#clock.setTimer(MAX_HOLD_MS, release);
    try {
      return await work();
    } finally {
      cancel();
      release();
    }
  };

  #flush(): void {
    const message = `${this.#dropped} log entries were dropped during a stop`;
    if (this.#dropped > 0) this.#held.push({ level: "warn", message });
    this.#dropped = 0;
    for (const entry of this.#held.splice(0)) deliver(this.#sink, entry);
  }
}
