import { join } from "node:path";
import { BowlerError, messageOf } from "../../base/errors.js";
import type { Log } from "../../base/log.js";
import type { Latch } from "../../model/safety.js";
import { readLatch, removeLatch, writeLatch } from "./latch-file.js";

/** Whether the emergency stop is engaged. A change holds at once, and is then written to disk. */
export class StopLatch {
  readonly #file: string;
  readonly #log: Log;
  #current: Latch | undefined;
  #isStored: boolean;
  #engagements = 0;
  #disk: Promise<unknown> = Promise.resolve();

  static async open(dataDir: string, log: Log): Promise<StopLatch> {
    const file = join(dataDir, "stop-latch.json");
    return new StopLatch(file, log, await readLatch(file));
  }

  private constructor(file: string, log: Log, stored: Latch | undefined) {
    this.#file = file;
    this.#log = log;
    this.#current = stored;
    this.#isStored = stored !== undefined;
  }

  get current(): Latch | undefined {
    return this.#current;
  }

  /** Resolves once nothing more is being written. */
  get settled(): Promise<unknown> {
    return this.#disk;
  }

  /** The latch holds before this returns. It resolves with whether the latch is stored too. */
  engage(latch: Latch): Promise<boolean> {
    const current = (this.#current ??= latch);
    this.#engagements++;
    return this.#inTurn(async () => {
      try {
        if (!this.#isStored) await writeLatch(this.#file, current);
        this.#isStored = true;
      } catch (error) {
        this.#log.error(`the stop will not survive a restart: ${messageOf(error)}`);
      }
      return this.#isStored;
    });
  }

  /** Resolves with whether it was engaged. A stop that comes meanwhile wins. */
  release(): Promise<boolean> {
    const engagements = this.#engagements;
    const checkNoNewStop = (): void => {
      if (engagements === this.#engagements) return;
      throw new BowlerError("EMERGENCY_STOP", "another stop came while this one was being cleared");
    };
    return this.#inTurn(async () => {
      checkNoNewStop();
      if (!this.#current) return false;
      await removeLatch(this.#file).catch((cause: unknown) => {
        if (!this.#isStored) return;
        const problem = `the stop stays engaged, as ${this.#file} cannot be removed: ${messageOf(cause)}`;
        throw new BowlerError("FILE_UNWRITABLE", problem, {
          cause,
          location: { file: this.#file },
        });
      });
      this.#isStored = false;
      checkNoNewStop();
      this.#current = undefined;
      return true;
    });
  }

  #inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.#disk.then(work);
    this.#disk = result.catch(() => undefined);
    return result;
  }
}
