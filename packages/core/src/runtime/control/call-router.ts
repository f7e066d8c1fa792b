import { isSafeStateFunction } from "@bowler-sdk/adpp";
import type { Clock } from "../../base/clock.js";
import { BowlerError } from "../../base/errors.js";
import type { CallResult } from "../../model/control.js";
import { isActuating, type Device } from "../../model/device.js";
import type { EventBus } from "../events/event-bus.js";
import { getFunction, type Registry } from "../registry/registry.js";
import { notSent } from "../supervision/call-failure.js";
import { nameOf, type PendingCall } from "../supervision/pending-call.js";
import type { ProviderHost } from "../supervision/provider-host.js";
import { plainValues } from "./call-result.js";
import { checkArguments, type CheckedCall } from "./checked-call.js";
import type { Gate, Origin } from "./gate.js";
import type { LocalProvider } from "./local-provider.js";
import { RoutedCall, type CallServices } from "./routed-call.js";
import type { SafeCause, SafeNotice } from "./safe-notice.js";

interface CallRouterOptions {
  readonly clock: Clock;
  readonly events: EventBus;
  readonly registry: Registry;
  readonly host: ProviderHost;
  readonly gate: Gate;
}

const SAFETY: Origin = { source: "safety" };

/** Every write to a device passes through here: checked, gated, queued, and gated again. */
export class CallRouter {
  /** By the provider id in their devices' handles. */
  readonly local = new Map<string, LocalProvider>();
  readonly #options: CallRouterOptions;
  readonly #services: CallServices;
  readonly #safeCallWatchers: ((device: Device) => void)[] = [];
  readonly #makingSafeWatchers: ((notice: SafeNotice) => void)[] = [];

  constructor(options: CallRouterOptions) {
    this.#options = options;
    this.#services = { ...options, objection: (call) => this.#objection(call) };
  }

  call(
    handle: string,
    nameOrId: string | number,
    args: unknown,
    origin: Origin,
  ): Promise<CallResult> {
    const { registry, gate } = this.#options;
    let named: CheckedCall | undefined;
    try {
      const device = registry.get(handle);
      named = { device, spec: getFunction(device, nameOrId), args: {} };
      return this.send(checkArguments(device, named.spec, args), origin);
    } catch (thrown) {
      // If the mode or the stop forbids the call anyway, that is reported ahead of a bad argument.
      const error = thrown as BowlerError;
      if (!named) return Promise.reject(gate.objectionToAny(origin) ?? error);
      const call = new RoutedCall(named, origin, this.#services);
      call.fail((isSafeStateFunction(named.spec) ? undefined : call.objection()) ?? error);
      return call.answer;
    }
  }

  send(checked: CheckedCall, origin: Origin): Promise<CallResult> {
    const { device, spec } = checked;
    const call = new RoutedCall(checked, origin, this.#services);
    const session = this.#options.host.find(device.providerId)?.session;
    if (!origin.relayed) call.poller = session?.poller;
    if (isSafeStateFunction(spec)) {
      this.cancelWaiting(this.#options.registry.sharingOutputs([device]), {
        reason: "safe_state was called",
        calls: "functions",
      });
      return this.#sendSafe(call, false);
    }
    const objection = call.objection();
    if (objection) call.fail(objection);
    else if (session) session.dispatcher.call(call);
    else void this.#answerLocally(call);
    if (origin.signal && !objection) this.#withdrawOnAbort(call, origin.signal);
    return call.answer;
  }

  /** Sends a part of the safe state. Those `inSequence` keep their order within a provider. */
  sendSafe(checked: CheckedCall, inSequence: boolean): Promise<CallResult> {
    return this.#sendSafe(new RoutedCall(checked, SAFETY, this.#services), inSequence);
  }

  /** `watcher` runs as each safe call is queued, so before any later call can be. */
  onSafeCall(watcher: (device: Device) => void): void {
    this.#safeCallWatchers.push(watcher);
  }

  /** `watcher` runs before the safe calls are queued, and so must make no call itself. */
  onMakingSafe(watcher: (notice: SafeNotice) => void): void {
    this.#makingSafeWatchers.push(watcher);
  }

  /** Refuses the waiting calls that may no longer go. By their turn, the reason might have passed. */
  reviewWaiting(): void {
    this.#options.host.refuseWaiting((call) => {
      const objection = call.objection();
      return objection?.code === "RATE_LIMITED" ? undefined : objection;
    });
  }

  /** Refuses the waiting calls that would undo the safe state of `devices`. */
  cancelWaiting(devices: readonly Device[], cause: SafeCause): void {
    const covered = this.#options.registry.coveredBySafeStateOf(devices);
    const handles = new Set(covered.map(({ handle }) => handle));
    const objectionTo = (call: PendingCall): BowlerError | undefined => {
      if (!handles.has(call.device.handle) || !isActuating(call.spec)) return undefined;
      const problem = `${nameOf(call)} was not sent: the device was made safe first, as ${cause.reason}`;
      return call.objection() ?? new BowlerError("MADE_SAFE", problem);
    };
    this.#options.host.refuseWaiting(objectionTo, devices);
    for (const watcher of this.#makingSafeWatchers) watcher({ ...cause, handles });
  }

  #sendSafe(call: RoutedCall, inSequence: boolean): Promise<CallResult> {
    const session = this.#options.host.find(call.device.providerId)?.session;
    if (session) session.dispatcher.callSafe(call, inSequence);
    else void this.#answerLocally(call);
    for (const watcher of this.#safeCallWatchers) watcher(call.device);
    return call.answer;
  }

  async #answerLocally(call: RoutedCall): Promise<void> {
    const { device, spec, args } = call;
    const provider = this.local.get(device.providerId);
    try {
      if (!provider) throw notSent(call, "is down");
      await provider.answer(device, spec.name, plainValues(args));
      call.succeed({ deviceId: device.id, results: {}, operationId: "" });
    } catch (error) {
      call.fail(error as BowlerError);
    }
  }

  #objection(call: RoutedCall): BowlerError | undefined {
    const { registry, host, gate } = this.#options;
    const { device, spec, origin } = call;
    if (origin.signal?.aborted) {
      const cause: unknown = origin.signal.reason;
      return new BowlerError("CANCELLED", `${nameOf(call)} was withdrawn`, { cause });
    }
    const provider = host.find(device.providerId);
    if (provider?.isRetiring) return notSent(call, "is being stopped");
    const objection = gate.objection(device, spec, origin);
    if (objection) return objection;
    if (!provider?.session && !this.local.has(device.providerId)) return notSent(call, "is down");
    if (registry.find(device.handle) === device) return undefined;
    return notSent(call, "has changed that device since");
  }

  #withdrawOnAbort(call: RoutedCall, signal: AbortSignal): void {
    const withdraw = (): void =>
      this.#options.host.refuseWaiting(
        (waiting) => (waiting === call ? call.objection() : undefined),
        [call.device],
      );
    const release = (): void => signal.removeEventListener("abort", withdraw);
    signal.addEventListener("abort", withdraw);
    call.answer.then(release, release);
  }
}
