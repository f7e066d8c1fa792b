import { isDeepStrictEqual } from "node:util";
import type { Clock } from "../../base/clock.js";
import { BowlerError } from "../../base/errors.js";
import { nameOf, type PendingCall } from "./pending-call.js";

/** When a provider cannot keep up, a call that has waited this long is refused rather than sent. */
export const MAX_LAG_MS = 1000;

/** The ordinary calls that wait for one provider. Up to the bound, all of them run, in order. */
export class WaitingCalls {
  readonly #bound: number;
  readonly #clock: Clock;
  #calls: PendingCall[] = [];
  #flooded = false;

  constructor(bound: number, clock: Clock) {
    this.#bound = bound;
    this.#clock = clock;
  }

  get length(): number {
    return this.#calls.length;
  }

  add(call: PendingCall): void {
    if (this.#calls.length === 0) this.#flooded = false;
    if (this.#calls.length >= this.#bound) this.#flooded = true;
    if (this.#flooded) {
      this.#shedLagging();
      this.#supersede(call);
    }
    if (this.#calls.length < this.#bound) {
      this.#calls.push(call);
      return;
    }
    const problem = `${this.#bound} calls already wait for provider "${call.device.providerId}"`;
    call.fail(new BowlerError("QUEUE_FULL", `${nameOf(call)} was not sent: ${problem}`));
  }

  /** The next call that may still go, unless that has to wait. */
  take(): PendingCall | undefined {
    if (this.#flooded) this.#shedLagging();
    for (let call = this.#calls[0]; call; call = this.#calls[0]) {
      const objection = call.objection();
      if (!objection && call.mustWait()) return undefined;
      this.#calls.shift();
      if (!objection) return call;
      call.fail(objection);
    }
    return undefined;
  }

  /** Refuses each call for which `objectionTo` has a reason. */
  refuse(objectionTo: (call: PendingCall) => BowlerError | undefined): void {
    if (this.#calls.length === 0) return;
    const results = this.#calls.map((call) => ({ call, reason: objectionTo(call) }));
    this.#calls = results.filter(({ reason }) => !reason).map(({ call }) => call);
    for (const { call, reason } of results) if (reason) call.fail(reason);
  }

  refuseLagging(code: string, because: string): void {
    const limit = this.#clock.now() - MAX_LAG_MS;
    if ((this.#calls[0]?.requestedAt ?? Infinity) > limit) return;
    this.refuse((call) =>
      call.requestedAt > limit
        ? undefined
        : new BowlerError(
            code,
            `${nameOf(call)} was not sent: it waited ${MAX_LAG_MS} ms, ${because}`,
          ),
    );
  }

  #shedLagging(): void {
    this.refuseLagging("QUEUE_FULL", "and more calls come than its provider can take");
  }

  #supersede(latest: PendingCall): void {
    if (!latest.spec.idempotent) return;
    // A setpoint ahead of a step such as "start" belongs to that step.
    const barrier = this.#calls.findLastIndex(
      ({ device, spec }) => device === latest.device && !spec.idempotent,
    );
    const outdated = new Set(
      this.#calls.slice(barrier + 1).filter((call) => setsSameTarget(call, latest)),
    );
    if (outdated.size === 0) return;
    const problem = `${nameOf(latest)} was not sent: a later call replaced it in a full queue`;
    const reason = new BowlerError("SUPERSEDED", problem);
    this.refuse((call) => (outdated.has(call) ? reason : undefined));
  }
}

/** Only a double counts as the setpoint: an integer or a text may as well pick a channel. */
function setsSameTarget(a: PendingCall, b: PendingCall): boolean {
  if (a.device !== b.device || a.spec !== b.spec) return false;
  return a.spec.args.every(({ name, type }) =>
    type === "double"
      ? Object.hasOwn(a.args, name) === Object.hasOwn(b.args, name)
      : isDeepStrictEqual(a.args[name], b.args[name]),
  );
}
