import type { Clock } from "../../base/clock.js";
import { BowlerError } from "../../base/errors.js";

/**
 * The timeouts of one provider's start. They restart whenever it reports progress, and are paused
 * while it waits for a person's answer.
 */
export class StartTimeout {
  readonly #clock: Clock;
  readonly #restarts = new Set<() => void>();
  #pauses = 0;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** Fails with `START_TIMEOUT` if `work` outlasts the limit, which `key` names in the config. */
  async limit<T>(work: Promise<T>, what: string, key: string, limitMs: number): Promise<T> {
    let cancel: (() => void) | undefined;
    let restart!: () => void;
    const expiry = new Promise<never>((_, reject) => {
      const problem = `${what} within ${limitMs} ms (${key})`;
      // If it was this process that stalled, the answer is waiting unread: read it before giving up.
      const expire = (): void =>
        void setImmediate(reject, new BowlerError("START_TIMEOUT", problem));
      restart = () => {
        cancel?.();
        cancel = this.#pauses > 0 ? undefined : this.#clock.setTimer(limitMs, expire);
      };
    });
    this.#restarts.add(restart);
    restart();
    try {
      return await Promise.race([work, expiry]);
    } finally {
      this.#restarts.delete(restart);
      cancel?.();
    }
  }

  noteProgress(): void {
    for (const restart of this.#restarts) restart();
  }

  async pauseFor<T>(answer: Promise<T>): Promise<T> {
    this.#pauses++;
    this.noteProgress();
    try {
      return await answer;
    } finally {
      this.#pauses--;
      this.noteProgress();
    }
  }
}
