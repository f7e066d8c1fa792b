import type { Clock } from "../../../base/clock.js";
import type { SourceLocation } from "../../../base/errors.js";
import type { ParameterValue } from "../../../model/config/types.js";
import type { CallResult } from "../../../model/control.js";
import type { EventBodies } from "../../../model/events.js";
import type { Reading } from "../../../model/state.js";

/** The result of ticking a node once. */
export type TickResult = "SUCCESS" | "FAILURE" | "RUNNING" | "SKIPPED";

/** A node's status between ticks. */
export type NodeStatus = "IDLE" | "RUNNING" | "SUCCESS" | "FAILURE";

/** How a node calls a device. */
export interface TreeCallOptions {
  readonly signal: AbortSignal;
  readonly reason?: string;
  /** The call starts a move of a limb, and is answered on arrival. `signal` brings the limb to rest. */
  readonly untilArrival?: true;
}

/** The only parts of the machine that a tree can use. */
export interface TreeHost {
  readonly clock: Clock;
  signal(handle: string, signalId: string): Reading | undefined;
  /** Must not send the call once `signal` has aborted. */
  call(
    handle: string,
    name: string,
    args: Readonly<Record<string, unknown>>,
    options: TreeCallOptions,
  ): Promise<CallResult>;
  parameter(name: string): ParameterValue | undefined;
  /** Called with an error that occurs during a halt. The halt continues regardless. */
  haltFailed(error: unknown): void;
  /** A node that remembers its progress has gone on to another step. */
  noteProgress?(): void;
  raiseAlarm?(id: string, message: string): void;
  log?(entry: EventBodies["tree_log"]): void;
}

/** A snapshot of a node and all its descendants. */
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
  /**
   * How its last tick ended. Show this rather than `status`, since a finished node is reset to IDLE
   * at once.
   */
  readonly lastResult: TickResult | "HALTED" | undefined;
  /** The number of the loop tick that last reached it; 0 if none has. */
  readonly lastTick: number;
  readonly children: readonly TreeNodeState[];
}
