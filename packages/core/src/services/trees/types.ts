import type { Fault } from "../../base/files/faults.js";
import type { ParameterConfig, ParameterValue } from "../../model/config/types.js";
import type { TreeNodeState } from "./tree/types.js";
import type { TreeValue } from "./values.js";

/** A runtime parameter with its present value. */
export interface Parameter extends ParameterConfig {
  readonly value: ParameterValue;
  /** It is `default` until the parameter has been set, and then `operator`. */
  readonly source: "default" | "operator";
}

/** Values that operators may change in any mode and trees read. Only `runtime.resume` stores them. */
export interface RuntimeParameters {
  list(): Parameter[];
  get(name: string): Parameter | undefined;
  /** Checks the type and the limits. Setting the present value causes no event. */
  set(name: string, value: ParameterValue): Parameter;
}

/** A device function whose last call from the tree failed. */
export interface TreeCallFailure {
  readonly handle: string;
  readonly function: string;
  readonly error: string;
  readonly consecutiveFailures: number;
}

/** The progress and the errors of the behaviour tree. */
export interface AutomationStatus {
  /** `blocked` once the root has failed more than ten times in a row. */
  readonly execution: "idle" | "running" | "blocked" | "failed" | "completed";
  readonly reason: "mode_gate" | "waiting" | "terminal_failure" | "engine_fault" | undefined;
  /** Ticks that did not end in an error. */
  readonly ticks: number;
  /** When the last such tick was, in milliseconds since the Unix epoch. */
  readonly lastTickAt: number | undefined;
  /** How often the root has failed since it last returned SUCCESS or RUNNING. */
  readonly failureStreak: number;
  readonly errorCount: number;
  readonly lastError: string | undefined;
  /** Why the root last failed: the file, line and name of the node where that began, and its reason. */
  readonly lastFailure?: string;
  readonly callFailures: readonly TreeCallFailure[];
}

/** The file of the behaviour tree that the runtime has loaded. */
export interface TreeInfo {
  readonly file: string;
  /** The file's name without its folder and extension. */
  readonly name: string;
  readonly text: string;
  /** SHA-256 of `text`, followed by the text of its includes if it has any. */
  readonly digest: string;
  readonly hasIncludes: boolean;
  /** Likely mistakes that did not prevent loading, such as names that the machine does not have. */
  readonly warnings: readonly Fault[];
}

/** The behaviour tree, which runs in AUTO, and its parameters. */
export interface Automation {
  readonly parameters: RuntimeParameters;
  readonly tree: TreeInfo;
  status(): AutomationStatus;
  /** The root node, with the live status of every node. */
  nodes(): TreeNodeState;
  /** The entries of the root blackboard. */
  blackboard(): Record<string, TreeValue>;
}
