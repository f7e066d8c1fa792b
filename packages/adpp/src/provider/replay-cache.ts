import { isDeepStrictEqual } from "node:util";
import { AdppError } from "../model/errors.js";
import type { Awaitable } from "./definitions.js";

/** When full, the oldest key is forgotten. */
const MAX_KEYS = 1024;

/** Honours idempotency keys: a repeat gets the first call's outcome instead of running again. */
export class ReplayCache<T> {
  readonly #calls = new Map<string, { request: unknown; outcome: Awaitable<T> }>();

  /** `request` tells a retry from a different call that reuses the key by mistake. */
  once(key: string, request: unknown, run: () => Awaitable<T>): Awaitable<T> {
    const earlier = this.#calls.get(key);
    if (earlier) {
      if (isDeepStrictEqual(earlier.request, request)) return earlier.outcome;
      const problem = `the idempotency key "${key}" was already used for a different call`;
      throw new AdppError("INVALID_ARGUMENT", problem);
    }
    const outcome = run();
    this.#calls.set(key, { request, outcome });
    // A failed call may be tried again.
    if (outcome instanceof Promise) outcome.catch(() => this.#calls.delete(key));
    if (this.#calls.size > MAX_KEYS) this.#calls.delete(this.#calls.keys().next().value ?? key);
    return outcome;
  }
}
