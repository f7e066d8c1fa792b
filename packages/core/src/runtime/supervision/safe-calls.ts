import { isSafeStateFunction } from "@bowler-sdk/adpp";
import { BowlerError } from "../../base/errors.js";
import { nameOf, type PendingCall } from "./pending-call.js";

/** Far more than any safe state has. It only keeps a runaway caller from filling the memory. */
const MAX_WAITING = 65_536;

/** Equal calls that go to the provider as one. */
export type SafeBatch = [PendingCall, ...PendingCall[]];

/** The safe calls that wait for one provider. */
export class SafeCalls {
  /** Calls to `safe_state` functions, which do not depend on each other. */
  readonly #functions = new Map<object, SafeBatch>();
  /** Calls from the config, which keep their order. */
  readonly #sequence: SafeBatch[] = [];
  #length = 0;

  get length(): number {
    return this.#length;
  }

  get functionCount(): number {
    return this.#functions.size;
  }

  get sequenceCount(): number {
    return this.#sequence.length;
  }

  add(call: PendingCall, inSequence: boolean): void {
    if (this.#length >= MAX_WAITING) {
      const problem = `${nameOf(call)} was not sent: ${MAX_WAITING} safe calls already wait`;
      call.fail(new BowlerError("QUEUE_FULL", problem));
      return;
    }
    this.#length++;
    if (inSequence) {
      this.#sequence.push([call]);
      return;
    }
    // However often one device is told to be safe, the others must not wait the longer for it.
    const isPlain = isSafeStateFunction(call.spec) && Object.keys(call.args).length === 0;
    const key = isPlain ? call.spec : call;
    if (!this.#functions.get(key)?.push(call)) this.#functions.set(key, [call]);
  }

  takeFunction(): SafeBatch | undefined {
    for (const [key, batch] of this.#functions) {
      this.#functions.delete(key);
      this.#length -= batch.length;
      return batch;
    }
    return undefined;
  }

  takeFromSequence(): SafeBatch | undefined {
    const batch = this.#sequence.shift();
    if (batch) this.#length--;
    return batch;
  }

  take(): SafeBatch | undefined {
    return this.takeFunction() ?? this.takeFromSequence();
  }
}
