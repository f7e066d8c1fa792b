import type { ParameterValue } from "../../model/config/types.js";
import type { CallResult } from "../../model/control.js";
import type { Reading } from "../../model/state.js";
import type { PortTypes, TreeValue } from "./values.js";

/** An input of a node of your own: its type, or its type and a default. */
export type TreeInput =
  keyof PortTypes | { readonly type: keyof PortTypes; readonly default: TreeValue };

/** The values of a node's inputs or outputs, by name. */
export type TreePortValues<Ports extends Readonly<Record<string, TreeInput>>> = {
  readonly [Name in keyof Ports]: PortTypes[Ports[Name] extends { readonly type: infer Type }
    ? Type & keyof PortTypes
    : Ports[Name] & keyof PortTypes];
};

/** What a node of your own is given. After a halt, `output` and `call` have no effect. */
export interface TreeNodeContext<
  Inputs extends Readonly<Record<string, TreeInput>>,
  Outputs extends Readonly<Record<string, keyof PortTypes>>,
> {
  readonly inputs: TreePortValues<Inputs>;
  readonly output: (values: Partial<TreePortValues<Outputs>>) => void;
  /** Reads the state cache. */
  readonly read: (handle: string, signalId: string) => Reading | undefined;
  /** Calls a device through the call router, as the tree. */
  readonly call: (
    handle: string,
    name: string,
    args?: Readonly<Record<string, unknown>>,
  ) => Promise<CallResult>;
  readonly parameter: (name: string) => ParameterValue | undefined;
  /** Monotonic milliseconds, as of the present tick or the answer to the tree's latest call. */
  readonly now: () => number;
  /** Belongs to this instance of the node for as long as the tree is loaded. */
  readonly memory: Record<string, unknown>;
  /** Aborts when the node is halted. */
  readonly signal: AbortSignal;
}

/** A leaf node of your own. Pass it to {@link startRuntime} in `treeNodes`, under its XML name. */
export interface TreeNodeDefinition<
  Inputs extends Readonly<Record<string, TreeInput>> = Readonly<Record<string, TreeInput>>,
  Outputs extends Readonly<Record<string, keyof PortTypes>> = Readonly<
    Record<string, keyof PortTypes>
  >,
> {
  /** If one cannot be read, the node fails without running. */
  readonly inputs?: Inputs;
  readonly outputs?: Outputs;
  /**
   * After `RUNNING` it runs again at the next tick. With a promise, the node is RUNNING until that
   * settles while the rest of the tree goes on. An error puts the machine in FAULT.
   */
  run(
    context: TreeNodeContext<Inputs, Outputs>,
  ): "SUCCESS" | "FAILURE" | "RUNNING" | Promise<"SUCCESS" | "FAILURE">;
}

/** Infers the types of a node's inputs and outputs. */
export function defineTreeNode<
  const Inputs extends Readonly<Record<string, TreeInput>>,
  const Outputs extends Readonly<Record<string, keyof PortTypes>>,
>(
  definition: Omit<TreeNodeDefinition<Inputs, Outputs>, "run"> & {
    run(context: TreeNodeContext<Inputs, Outputs>): Promise<"SUCCESS" | "FAILURE">;
  },
): TreeNodeDefinition;
export function defineTreeNode<
  const Inputs extends Readonly<Record<string, TreeInput>>,
  const Outputs extends Readonly<Record<string, keyof PortTypes>>,
>(
  // eslint-disable-next-line @typescript-eslint/unified-signatures -- in a union, an async run's one status widens to string
  definition: TreeNodeDefinition<Inputs, Outputs>,
): TreeNodeDefinition;
export function defineTreeNode(definition: TreeNodeDefinition): TreeNodeDefinition {
  return definition;
}
