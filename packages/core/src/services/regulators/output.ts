import type { Clock } from "../../base/clock.js";
import { BowlerError, codeOf, messageOf } from "../../base/errors.js";
import type { EventBodies } from "../../model/events.js";
import type { CallRouter } from "../../runtime/control/call-router.js";
import { checkArguments } from "../../runtime/control/checked-call.js";
import type { SafeNotice } from "../../runtime/control/safe-notice.js";
import { getFunction, type Registry } from "../../runtime/registry/registry.js";
import { missedFunctions } from "../../runtime/safety/safe-plan.js";
import type { SafeState } from "../../runtime/safety/safe-state.js";
import type { ProviderHost } from "../../runtime/supervision/provider-host.js";
import { isUncovered, type CheckedOutput } from "./check-regulators.js";

/** An unchanged value is sent again after this long, in case something else has changed the output. */
const REPEAT_MS = 5000;
const MAX_FAILURES = 3;
const FIRST_RETRY_MS = 1000;
const LONGEST_RETRY_MS = 30_000;
/** These say that the regulator must wait, and nothing against its output. */
const REFUSALS = new Set([
  "ALARM_HOLDS",
  "CANCELLED",
  "DEVICE_DISARMED",
  "EMERGENCY_STOP",
  "LEASE_HELD",
  "MADE_SAFE",
  "MODE_REFUSED",
  "RATE_LIMITED",
]);

export interface OutputOptions {
  readonly clock: Clock;
  readonly registry: Registry;
  readonly host: Pick<ProviderHost, "find">;
  readonly router: Pick<CallRouter, "call" | "sendSafe" | "local">;
  readonly safeState: Pick<SafeState, "run" | "plan">;
}

interface OutputOwner {
  /** Names the caller in events and recordings. */
  readonly handle: string;
  /** Calls keep failing. */
  onFailing(problem: string): void;
  /** Says why the output may still be on, or with undefined that this is over. */
  onUnsafe(problem: string | undefined): void;
}

/** Sends a regulator's values to its device, one call at a time, and sees to it that they are undone. */
export class Output {
  readonly #target: CheckedOutput;
  readonly #owner: OutputOwner;
  readonly #options: OutputOptions;
  /** Whether a value of ours may be in force. */
  #mayBeOn = false;
  /** Whether it was left to somebody else's safe state to undo that value. */
  #isLeftToOthers = false;
  #sent: { readonly value: number; readonly at: number } | undefined;
  #failures = 0;
  #call: AbortController | undefined;
  #release: Promise<void> | undefined;
  #cancelRetry: (() => void) | undefined;
  #isClosed = false;

  constructor(target: CheckedOutput, owner: OutputOwner, options: OutputOptions) {
    this.#target = target;
    this.#owner = owner;
    this.#options = options;
  }

  get isBusy(): boolean {
    return this.#call !== undefined || this.#release !== undefined;
  }

  /** Not while it `isBusy`. */
  drive(value: number): void {
    const now = this.#options.clock.now();
    const isInForce = this.#sent?.value === value && now - this.#sent.at < REPEAT_MS;
    if (isInForce && !this.#target.expires) return;
    this.#mayBeOn = true;
    this.#isLeftToOthers = false;
    this.#sent = { value, at: now };
    void this.#send(value);
  }

  /** Takes the output to be on, whoever set it, so that `release` makes it safe. */
  claim(): void {
    this.#mayBeOn = true;
  }

  /** Withdraws a call that still waits, and queues the safe call before it returns. */
  release(reason: string): Promise<void> {
    this.#withdraw();
    if (this.#mayBeOn) this.#tryRelease(reason, FIRST_RETRY_MS);
    return this.#release ?? Promise.resolve();
  }

  /** Its device is being made safe by somebody else. Nothing of ours may follow a call that covers it. */
  noteMadeSafe({ calls }: SafeNotice): void {
    const { registry, safeState } = this.#options;
    const { handle, name } = this.#target;
    this.#withdraw();
    const device = registry.find(handle);
    if (!device || calls === "none") return;
    const isMissed =
      calls === "all"
        ? isUncovered(safeState.plan, handle, name)
        : missedFunctions(device).some((spec) => spec.name === name);
    if (isMissed) return;
    this.#isLeftToOthers ||= this.#mayBeOn;
    this.#mayBeOn = false;
    if (!this.#release) this.#endRetries();
  }

  /** If the safe state that it relied on has failed, it tries for itself. */
  noteReport({ reason, report }: EventBodies["safe_state"]): void {
    const own = report.actions.filter(({ handle }) => handle === this.#target.handle);
    if (!this.#isLeftToOthers || own.length === 0) return;
    this.#isLeftToOthers = false;
    const failure = own.find(({ confirmed }) => !confirmed)?.failure;
    if (failure) this.#noteUnsafe(failure.message, reason, FIRST_RETRY_MS);
  }

  /** A safe call that fails from now on is not tried again. */
  close(): void {
    this.#isClosed = true;
    this.#cancelRetry?.();
  }

  #withdraw(): void {
    this.#sent = undefined;
    this.#call?.abort();
  }

  async #send(value: number): Promise<void> {
    const { handle, name, argsFor } = this.#target;
    const { signal } = (this.#call = new AbortController());
    const origin = { source: "script", caller: this.#owner.handle, signal } as const;
    this.#endRetries();
    try {
      await this.#options.router.call(handle, name, argsFor(value), origin);
      this.#failures = 0;
    } catch (error) {
      this.#sent = undefined;
      if (REFUSALS.has(codeOf(error) ?? "") || signal.aborted || ++this.#failures < MAX_FAILURES)
        return;
      this.#failures = 0;
      this.#owner.onFailing(`${MAX_FAILURES} calls in a row failed: ${messageOf(error)}`);
    } finally {
      this.#call = undefined;
    }
  }

  #tryRelease(reason: string, retryMs: number): void {
    this.#cancelRetry?.();
    this.#mayBeOn = false;
    const release = this.#makeSafe(reason).then(
      () => this.#endRetries(),
      (error: unknown) => {
        this.#noteUnsafe(messageOf(error), reason, retryMs);
        throw error;
      },
    );
    const forget = (): void => {
      if (this.#release === release) this.#release = undefined;
    };
    this.#release = release;
    release.then(forget, forget);
  }

  #noteUnsafe(problem: string, reason: string, retryMs: number): void {
    this.#mayBeOn = true;
    this.#retryLater(reason, retryMs);
    this.#owner.onUnsafe(`${this.#target.handle} may still be on: ${problem}`);
  }

  #retryLater(reason: string, waitMs: number): void {
    if (this.#isClosed) return;
    this.#cancelRetry?.();
    this.#cancelRetry = this.#options.clock.setTimer(waitMs, () => {
      const { registry, host, router } = this.#options;
      const id = registry.find(this.#target.handle)?.providerId ?? "";
      // Nothing reaches a provider that is down, and each try would be logged.
      if (!host.find(id)?.session && !router.local.has(id))
        this.#retryLater(reason, FIRST_RETRY_MS);
      else this.#tryRelease(reason, Math.min(2 * waitMs, LONGEST_RETRY_MS));
    });
  }

  #endRetries(): void {
    this.#cancelRetry?.();
    this.#cancelRetry = undefined;
    this.#owner.onUnsafe(undefined);
  }

  async #makeSafe(reason: string): Promise<void> {
    const { registry, router, safeState } = this.#options;
    const { handle, name, safe, argsFor } = this.#target;
    const device = registry.get(handle);
    if (safe !== undefined) {
      await router.sendSafe(
        checkArguments(device, getFunction(device, name), argsFor(safe)),
        false,
      );
      return;
    }
    const devices = registry.sharingOutputs([device]);
    const report = await safeState.run(reason, { devices, isRoutine: true });
    if (report.achieved && !isUncovered(safeState.plan, handle, name)) return;
    const failure = report.actions.find(({ confirmed }) => !confirmed)?.failure;
    throw new BowlerError(
      failure?.code ?? "FAILED_PRECONDITION",
      failure?.message ?? `nothing makes ${name} safe`,
    );
  }
}
