import { AdppError } from "../model/errors.js";
import { MAX_TIMER_MS } from "../timer-limit.js";
import { attempt } from "./awaitable.js";
import type { Awaitable, CallContext } from "./definitions.js";

const MAX_WAITING = 256;

/** The context of one call. Creating an abort signal is slow, so that waits until one is needed. */
class AbortableCall implements CallContext {
  #controller: AbortController | undefined;

  get signal(): AbortSignal {
    return (this.#controller ??= new AbortController()).signal;
  }

  abort(reason: AdppError): void {
    (this.#controller ??= new AbortController()).abort(reason);
  }
}

interface Waiting {
  start(): void;
  refuse(error: AdppError): void;
}

/** Runs the calls to one device one at a time. A safe state cancels them, and always runs last. */
export class CallQueue {
  readonly #waiting: Waiting[] = [];
  #running: { call: AbortableCall; done: Promise<unknown> } | undefined;
  #makingSafe = 0;

  /** Runs `work` in its turn. Past `deadline` it is not started, or is told to abort. */
  run<T>(work: (context: CallContext) => Awaitable<T>, deadline?: number): Awaitable<T> {
    const call = new AbortableCall();
    const isFree = !this.#running && this.#makingSafe === 0;
    if (isFree && deadline === undefined) return this.#start(call, work);
    if (this.#waiting.length >= MAX_WAITING) {
      throw new AdppError("RESOURCE_EXHAUSTED", `${MAX_WAITING} calls are already waiting`);
    }
    let timer: NodeJS.Timeout | undefined;
    return new Promise<T>((resolve, reject) => {
      const isLate = (): boolean => deadline !== undefined && Date.now() > deadline;
      // A handler that blocks the thread keeps the timer from firing, so check the deadline here
      // too.
      const finish = (result: T): void =>
        isLate() ? reject(tooLate("it ran, but ended late")) : resolve(result);
      const waiting: Waiting = {
        start: () => {
          if (isLate()) reject(tooLate("it did not run"));
          else void attempt(() => this.#start(call, work), finish, reject);
        },
        refuse: reject,
      };
      const expire = (): void => {
        const position = this.#waiting.indexOf(waiting);
        if (position !== -1) this.#waiting.splice(position, 1);
        const error = tooLate(position === -1 ? "it may have had an effect" : "it did not run");
        call.abort(error);
        reject(error);
      };
      if (deadline !== undefined) {
        timer = setTimeout(expire, Math.min(Math.max(0, deadline - Date.now()), MAX_TIMER_MS));
      }
      this.#waiting.push(waiting);
      this.#advance();
    }).finally(() => clearTimeout(timer));
  }

  /** Refuses the waiting calls, aborts the running one, and runs `safeState` at once. */
  async preempt(safeState: () => unknown): Promise<unknown> {
    const reason = new AdppError("FAILED_PRECONDITION", "the device was made safe first");
    for (const waiting of this.#waiting.splice(0)) waiting.refuse(reason);
    const running = this.#running;
    running?.call.abort(reason);
    this.#makingSafe++;
    try {
      if (running) {
        // The running call may ignore its signal and drive an output after this first attempt.
        await Promise.allSettled([
          Promise.resolve(attempt(safeState, ignore, ignore)),
          running.done,
        ]);
      }
      return await safeState();
    } finally {
      this.#makingSafe--;
      this.#advance();
    }
  }

  #start<T>(call: AbortableCall, work: (context: CallContext) => Awaitable<T>): Awaitable<T> {
    const result = work(call);
    if (result instanceof Promise) {
      const finish = (): void => {
        this.#running = undefined;
        this.#advance();
      };
      this.#running = { call, done: result.then(finish, finish) };
    }
    return result;
  }

  #advance(): void {
    while (!this.#running && this.#makingSafe === 0 && this.#waiting.length > 0) {
      this.#waiting.shift()?.start();
    }
  }
}

function tooLate(effect: string): AdppError {
  return new AdppError("DEADLINE_EXCEEDED", `the call's deadline passed; ${effect}`);
}

function ignore(): void {}
