import type { FunctionSpec } from "@bowler-sdk/adpp";
import type { Clock } from "../../base/clock.js";
import { BowlerError } from "../../base/errors.js";
import type { AutomationConfig } from "../../model/config/types.js";
import type { CallOptions, CallSource } from "../../model/control.js";
import { isActuating, type Device } from "../../model/device.js";
import { nameOf } from "../supervision/pending-call.js";
import type { LeaseTable } from "./lease-table.js";
import type { ModeState } from "./mode-state.js";

/** Who makes a call. */
export interface Origin extends Omit<CallOptions, "source"> {
  readonly source: CallSource;
  /** A hook on the way into FAULT, which only the stop latch can refuse. */
  readonly intoFault?: boolean;
  /** It is neither gated nor read back here, as when a bridge passes on a runtime's call. */
  readonly relayed?: boolean;
  /** It only brings to rest what is moving, so no mode, lease or loss refuses it. */
  readonly endsMotion?: boolean;
}

/** What the gate asks of the safety layer. */
export interface Interlocks {
  isLatched(): boolean;
  isArmed(device: Device): boolean;
  /** The id of an alarm that keeps unattended callers from `device`, if one does. */
  heldBy(device: Device): string | undefined;
  /** Whether the hardware stop, if there is one, is known not to be pressed. */
  isChainClear(): boolean;
  /** Whether hooks into FAULT are all that can make `device` safe. */
  reliesOnFaultHooks(device: Device): boolean;
}

interface GateOptions {
  readonly clock: Clock;
  readonly modes: ModeState;
  readonly policy: AutomationConfig["manual_gating_policy"];
  readonly leases: LeaseTable;
  readonly interlocks: Interlocks;
}

/** Callers that nobody watches, and that would send an old target again after a loss. */
const UNATTENDED: ReadonlySet<CallSource> = new Set(["tree", "script", "provider"]);

type Refusal = readonly [code: string, reason: string, details?: Record<string, unknown>];

/** Says whether an ordinary call may go now. Safe calls never come this way. */
export class Gate {
  readonly #options: GateOptions;
  readonly #lastSent = new WeakMap<FunctionSpec, number>();

  constructor(options: GateOptions) {
    this.#options = options;
  }

  objection(device: Device, spec: FunctionSpec, origin: Origin): BowlerError | undefined {
    const refusal = this.#refusalOf(device, spec, origin);
    return refusal && toError(nameOf({ device, spec }), refusal);
  }

  /** For a call to an unknown device or function: a mode that forbids all calls is reported first. */
  objectionToAny(origin: Origin): BowlerError | undefined {
    const refusal = this.#byMode(origin.source, true);
    return refusal && toError("the call", refusal);
  }

  /** For a call with no objection: whether it must wait until the hardware stop has been read. */
  mustWait(spec: FunctionSpec, { intoFault, endsMotion }: Origin): boolean {
    if (intoFault || endsMotion) return false;
    return isActuating(spec) && !this.#options.interlocks.isChainClear();
  }

  noteSent(spec: FunctionSpec): void {
    if (spec.minIntervalMs > 0) this.#lastSent.set(spec, this.#options.clock.now());
  }

  #refusalOf(device: Device, spec: FunctionSpec, origin: Origin): Refusal | undefined {
    const { interlocks, leases } = this.#options;
    const { source, intoFault } = origin;
    const actuates = isActuating(spec);
    if (
      actuates &&
      interlocks.isLatched() &&
      !(intoFault && interlocks.reliesOnFaultHooks(device))
    ) {
      return ["EMERGENCY_STOP", "the emergency stop is engaged"];
    }
    if (intoFault || origin.relayed || origin.endsMotion) return undefined;
    if (actuates && UNATTENDED.has(source) && !interlocks.isArmed(device)) {
      return ["DEVICE_DISARMED", "the device was lost; re-arm it, or go from MANUAL to AUTO"];
    }
    const alarm = actuates && UNATTENDED.has(source) ? interlocks.heldBy(device) : undefined;
    if (alarm !== undefined) {
      const reason = `the alarm ${alarm} must first clear and be acknowledged`;
      return ["ALARM_HOLDS", reason, { alarm }];
    }
    return (
      this.#byMode(source, actuates) ??
      this.#byPolicy(spec) ??
      (source === "hook" ? undefined : leases.refusal(device, spec, origin))
    );
  }

  #byMode(source: CallSource, actuates: boolean): Refusal | undefined {
    const { modes, policy } = this.#options;
    if (!modes.enabled || source === "hook") return undefined;
    const refuse = (reason: string): Refusal => ["MODE_REFUSED", reason, { mode: modes.current }];
    if (modes.isInOrEntering("IDLE"))
      return refuse("calls are blocked in IDLE mode; go to MANUAL first");
    if (source === "tree")
      return modes.treeMayRun ? undefined : refuse("trees call only in AUTO mode");
    if (source === "operator") {
      const isBlocked = modes.isInOrEntering("AUTO") && policy === "BLOCK";
      return isBlocked
        ? refuse("manual calls are blocked in AUTO mode (manual_gating_policy is BLOCK)")
        : undefined;
    }
    return actuates && modes.isInOrEntering("FAULT")
      ? refuse("only an operator may drive in FAULT mode")
      : undefined;
  }

  #byPolicy(spec: FunctionSpec): Refusal | undefined {
    const { modes, clock } = this.#options;
    const { allowedModes, minIntervalMs } = spec;
    const allows = (mode: string): boolean => mode === modes.current || mode === modes.entering;
    if (allowedModes.length > 0 && !allowedModes.some((mode) => allows(mode.toUpperCase()))) {
      const reason = `it is allowed in ${allowedModes.join(", ")}, and the mode is ${modes.current}`;
      return ["MODE_REFUSED", reason, { mode: modes.current }];
    }
    if (minIntervalMs === 0) return undefined;
    const retryInMs = Math.ceil(
      (this.#lastSent.get(spec) ?? -Infinity) + minIntervalMs - clock.now(),
    );
    if (retryInMs <= 0) return undefined;
    const reason = `calls must be ${minIntervalMs} ms apart; try again in ${retryInMs} ms`;
    return ["RATE_LIMITED", reason, { retryInMs }];
  }
}

function toError(what: string, [code, reason, details]: Refusal): BowlerError {
  return new BowlerError(code, `${what} was refused: ${reason}`, { details });
}
