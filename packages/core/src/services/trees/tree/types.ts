import type { Clock } from "../../../base/clock.js";
import type { SourceLocation } from "../../../base/errors.js";
import type { ParameterValue } from "../../../model/config/types.js";
import type { CallResult } from "../../../model/control.js";
import type { Reading } from "../../../model/state.js";

/** What one tick of a node gives. */
export type TickResult = "SUCCESS" | "FAILURE" | "RUNNING" | "SKIPPED";

/** Where a node stands between ticks. */
export type NodeStatus = "IDLE" | "RUNNING" | "SUCCESS" | "FAILURE";

/** All that a tree can reach of the machine. */
export interface TreeHost {
  readonly clock: Clock;
  signal(handle: string, signalId: string): Reading | undefined;
  /** Must not send the call once `signal` has aborted. */
  call(
    handle: string,
    name: string,
    args: Readonly<Record<string, unknown>>,
    options: { readonly signal: AbortSignal; readonly reason?: string },
  ): Promise<CallResult>;
  parameter(name: string): ParameterValue | undefined;
  /** Hears of an error during a halt, which must go on regardless. */
  haltFailed(error: unknown): void;
}

/** A node and those below it, at one moment. */
export interface TreeNodeState {
  /** Unique in its tree, and the same for as long as the tree is loaded. */
  readonly id: number;
  readonly type: string;
  /** Its `name` attribute; else its type, or for a subtree the ID. */
  readonly name: string;
  readonly location: SourceLocation;
  /** Its ports as written. */
  readonly ports: Readonly<Record<string, string>>;
  readonly status: NodeStatus;
  /** A finished node is reset at once, so this is what a display wants to show. */
  readonly lastResult: TickResult | "HALTED" | undefined;
  /** The number of the loop tick that last reached it; 0 if none has. */
  readonly lastTick: number;
  readonly children: readonly TreeNodeState[];
}
