import { AdppError } from "../model/errors.js";
import { attempt } from "./awaitable.js";
import type { Awaitable } from "./definitions.js";

/** A read that hangs loses the port after this long, so that it cannot block all later ones. */
const READ_LIMIT_MS = 30_000;
/** How long a safe state waits for the port before it is tried regardless. */
const SAFE_WAIT_MS = 1000;

type Use = "safe" | "call" | "read";

/** Gives a port to one operation at a time. Safe states go first, and the rest in order. */
export class PortLock {
  readonly #safe: (() => void)[] = [];
  readonly #others: (() => void)[] = [];
  /** `fail` makes the work that holds the lock fail, whatever it goes on to return. */
  #holder: { readonly use: Use; readonly fail: (error: AdppError) => void } | undefined;
  #forcedRuns: Promise<unknown> = Promise.resolve();
  #forcedCount = 0;

  run<T>(use: Use, work: () => Awaitable<T>): Awaitable<T> {
    if (this.#isFree) return this.#hold(use, work);
    return new Promise<T>((resolve, reject) => {
      const timer = use === "safe" ? setInterval(() => force(), SAFE_WAIT_MS) : undefined;
      const force = (): void => {
        if (this.#forceSafeState(work)) clearInterval(timer);
      };
      (use === "safe" ? this.#safe : this.#others).push(() => {
        clearInterval(timer);
        void attempt(() => this.#hold(use, work), resolve, reject);
      });
    });
  }

  get #isFree(): boolean {
    return !this.#holder && this.#forcedCount === 0;
  }

  #hold<T>(use: Use, work: () => Awaitable<T>): Awaitable<T> {
    const result = work();
    if (!(result instanceof Promise)) return result;
    return new Promise<T>((resolve, reject) => {
      const holder = (this.#holder = { use, fail: reject });
      const release = (): void => {
        clearTimeout(limit);
        if (this.#holder !== holder) return;
        this.#holder = undefined;
        this.#advance();
      };
      const giveUp = (): void => {
        reject(new AdppError("DEADLINE_EXCEEDED", `a read took more than ${READ_LIMIT_MS} ms`));
        release();
      };
      const limit = use === "read" ? setTimeout(giveUp, READ_LIMIT_MS).unref() : undefined;
      void result.then(resolve, reject).then(release);
    });
  }

  /**
   * Runs a safe state while a stuck read or call still holds the port. Their bytes may mix, so the
   * stuck operation is failed. The safe state also stays in the queue, and is confirmed only by
   * that later run.
   */
  #forceSafeState(safeState: () => unknown): boolean {
    if (!this.#holder || this.#holder.use === "safe") return false;
    this.#holder.fail(new AdppError("FAILED_PRECONDITION", "a safe state took over its port"));
    this.#forcedCount++;
    const finish = (): void => {
      this.#forcedCount--;
      this.#advance();
    };
    this.#forcedRuns = this.#forcedRuns.then(safeState).then(finish, finish);
    return true;
  }

  #advance(): void {
    while (this.#isFree && this.#safe.length + this.#others.length > 0) {
      (this.#safe.shift() ?? this.#others.shift())?.();
    }
  }
}
