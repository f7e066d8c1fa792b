import type { Clock } from "../../base/clock.js";
import { BowlerError } from "../../base/errors.js";

/** The timeouts of one start. Progress winds them back, and a question to a person holds them. */
export class Patience {
  readonly #clock: Clock;
  readonly #rewinders = new Set<() => void>();
  #holds = 0;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** Fails with `START_TIMEOUT` if `work` outlasts the limit, which `key` names in the config. */
  async limit<T>(work: Promise<T>, what: string, key: string, limitMs: number): Promise<T> {
    let cancel: (() => void) | undefined;
    let rewind!: () => void;
    const expiry = new Promise<never>((_, reject) => {
      const problem = `${what} within ${limitMs} ms (${key})`;
      // If it was this process that stalled, the answer is waiting unread: look before giving up.
      const expire = (): void =>
        void setImmediate(reject, new BowlerError("START_TIMEOUT", problem));
      rewind = () => {
        cancel?.();
        cancel = this.#holds > 0 ? undefined : this.#clock.setTimer(limitMs, expire);
      };
    });
    this.#rewinders.add(rewind);
    rewind();
    try {
      return await Promise.race([work, expiry]);
    } finally {
      this.#rewinders.delete(rewind);
      cancel?.();
    }
  }

  noteProgress(): void {
    for (const rewind of this.#rewinders) rewind();
  }

  async holdFor<T>(answer: Promise<T>): Promise<T> {
    this.#holds++;
    this.noteProgress();
    try {
      return await answer;
    } finally {
      this.#holds--;
      this.noteProgress();
    }
  }
}
