import type { Awaitable } from "./definitions.js";

/** Like `then`, but without leaving the current tick when `value` is no promise. */
export function andThen<T, U>(value: Awaitable<T>, next: (value: T) => Awaitable<U>): Awaitable<U> {
  return isPending(value) ? Promise.resolve(value).then(next) : next(value);
}

/** Runs `work` and passes on its outcome, whether that comes at once or as a promise. */
export function attempt<T, U>(
  work: () => Awaitable<T>,
  succeeded: (value: T) => U,
  failed: (error: unknown) => U,
): Awaitable<U> {
  let value: Awaitable<T>;
  try {
    value = work();
  } catch (error) {
    return failed(error);
  }
  return isPending(value) ? Promise.resolve(value).then(succeeded, failed) : succeeded(value);
}

/** Tests for a `then` method, since a hardware library may use its own kind of promise. */
function isPending<T>(value: Awaitable<T>): value is Promise<T> {
  return typeof (value as Partial<Promise<T>> | null | undefined)?.then === "function";
}

/** What a handler returned, as a real promise if it is any kind of one. */
export function settled(result: unknown): unknown {
  return andThen(result, (value) => value);
}
