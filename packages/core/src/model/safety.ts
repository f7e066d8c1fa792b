/** Where a safe call comes from: the device itself, or a key under `safety.safe_state`. */
export type SafeCallKind = "function" | "hook" | "setpoint" | "zero";

/** One safe call, and how it went. */
export interface SafeAction {
  readonly handle: string;
  readonly function: string;
  readonly kind: SafeCallKind;
  /** Whether the provider answered that it was done. */
  readonly confirmed: boolean;
  /** If the provider did its part but cannot see the effect: why not. */
  readonly unverified?: string;
  /** `config` if the call fits no device as configured; `run` if it was tried and failed. */
  readonly failure?: {
    readonly cause: "config" | "run";
    readonly code: string;
    readonly message: string;
  };
}

/** A device with actuating functions that the safe state does not reach. */
export interface UncoveredDevice {
  readonly handle: string;
  readonly functions: readonly string[];
}

/** What the config's safe calls are; without any, `functions` if a device has `safe_state`. */
export type SafeStateMethod = "none" | "functions" | "hooks" | "setpoints" | "zero" | "mixed";

/** What one run of the safe state did. */
export interface SafeStateReport {
  readonly method: SafeStateMethod;
  readonly actions: readonly SafeAction[];
  readonly uncovered: readonly UncoveredDevice[];
  /** There was at least one action, and all were confirmed. See also `uncovered`. */
  readonly achieved: boolean;
}

/** The answer to an emergency stop. */
export interface StopReport extends SafeStateReport {
  /** False if the latch could not be stored: it then holds only until the runtime ends. */
  readonly latchSaved: boolean;
  /** Whether the mode is FAULT; undefined when automation is off. */
  readonly faultEngaged: boolean | undefined;
}

/** What is known of the hardware stop. `none` when no `safety.stop_chain` is configured. */
export type StopChainState = "none" | "clear" | "in_force" | "unknown";

/** What the hardware stop does to a device. */
export type StopChainExpectation = "power_loss" | "reports_estop";

/** A device that does not behave as `safety.stop_chain` expects. */
export interface StopChainMismatch {
  readonly handle: string;
  readonly expect: StopChainExpectation;
  readonly reason: string;
}

/** The hardware stop as the runtime sees it. */
export interface StopChainStatus {
  readonly state: StopChainState;
  readonly reason: string;
  /** When the state last changed, in milliseconds since the Unix epoch. */
  readonly since: number;
  /** Listed devices that are out of reach while the stop is in force. */
  readonly expectedLosses: readonly string[];
  readonly mismatches: readonly StopChainMismatch[];
}

/** An emergency stop that is engaged: since when, and why. */
export interface Latch {
  /** Milliseconds since the Unix epoch; undefined if the stored latch was unreadable. */
  readonly at: number | undefined;
  readonly reason: string;
}

/** The latest emergency stop since the runtime started, whoever asked for it. */
export interface LastStop {
  /** Milliseconds since the Unix epoch. */
  readonly at: number;
  readonly reason: string;
  /** Undefined while the devices have yet to answer. */
  readonly report: StopReport | undefined;
}

/** The state of the emergency stop, the stop chain and the safe state. */
export interface SafetyStatus {
  /** Undefined unless the emergency stop is engaged. */
  readonly latch: Latch | undefined;
  /** It stays after the latch is cleared. */
  readonly lastStop?: LastStop;
  /** What a stop would do now. */
  readonly method: SafeStateMethod;
  readonly uncovered: readonly UncoveredDevice[];
  /** What entering FAULT from AUTO would not reach, by `safe_state` functions or hooks. */
  readonly uncoveredInFault: readonly UncoveredDevice[];
  /** Devices that were lost and await re-arming. */
  readonly disarmed: readonly string[];
  /** Undefined if the safe state did not run at the start. */
  readonly startup: SafeStateReport | undefined;
  /** Once `stop()` has run the safe state: how that went. */
  readonly shutdown?: SafeStateReport;
  readonly stopChain: StopChainStatus;
}

/** The `reason` of the safe state with which a runtime shuts down. Recordings hold it. */
export const SHUTDOWN_REASON = "the runtime stopped";
