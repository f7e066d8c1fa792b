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

/**
 * The argument of `run` in a node of your own. After a halt, `output` does nothing and `call`
 * rejects.
 */
export interface TreeNodeContext<
  Inputs extends Readonly<Record<string, TreeInput>>,
  Outputs extends Readonly<Record<string, keyof PortTypes>>,
> {
  /** The values of the input ports at this tick. */
  readonly inputs: TreePortValues<Inputs>;
  /** Writes to the blackboard entries that these output ports are connected to. */
  readonly output: (values: Partial<TreePortValues<Outputs>>) => void;
  /** The latest reading of a signal, or undefined if the machine has no such signal. */
  readonly read: (handle: string, signalId: string) => Reading | undefined;
  /** Calls a device through the call router, as the tree. */
  readonly call: (
    handle: string,
    name: string,
    args?: Readonly<Record<string, unknown>>,
  ) => Promise<CallResult>;
  /** The value of a runtime parameter, or undefined if there is none of that name. */
  readonly parameter: (name: string) => ParameterValue | undefined;
  /** Monotonic milliseconds, as of the present tick or the answer to the tree's latest call. */
  readonly now: () => number;
  /**
   * A place for state. Each use of the node in a tree has its own, for as long as the tree is
   * loaded.
   */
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
  /** The input ports, by name. If one cannot be read, the node fails without running. */
  readonly inputs?: Inputs;
  /** The types of the output ports, by name. */
  readonly outputs?: Outputs;
  /**
   * After `RUNNING` it runs again at the next tick. With a promise, the node is RUNNING until that
   * settles while the rest of the tree goes on. An error puts the machine in FAULT.
   */
  run(
    context: TreeNodeContext<Inputs, Outputs>,
  ): "SUCCESS" | "FAILURE" | "RUNNING" | Promise<"SUCCESS" | "FAILURE">;
}

/**
 * Defines a leaf node of your own for behaviour trees. It returns `definition` unchanged, and lets
 * TypeScript infer the types of the inputs and outputs in `run`. Pass the result to
 * {@link startRuntime} in `treeNodes`, under the name that the XML uses.
 *
 * @example
 * ```ts
 * import { defineTreeNode, startRuntime } from "bowler-sdk";
 *
 * const Dose = defineTreeNode({
 *   inputs: { ml: "double" },
 *   async run({ inputs, call }) {
 *     await call("pumps/pump0", "dose", { ml: inputs.ml });
 *     return "SUCCESS";
 *   },
 * });
 * await startRuntime({ config: "bowler.yaml", treeNodes: { Dose } }); // <Dose ml="2.5"/>
 * ```
 */
export function defineTreeNode<
  const Inputs extends Readonly<Record<string, TreeInput>>,
  const Outputs extends Readonly<Record<string, keyof PortTypes>>,
>(
  definition: Omit<TreeNodeDefinition<Inputs, Outputs>, "run"> & {
    run(context: TreeNodeContext<Inputs, Outputs>): Promise<"SUCCESS" | "FAILURE">;
  },
): TreeNodeDefinition;
/** Defines a leaf node whose `run` may also return at once, with SUCCESS, FAILURE or RUNNING. */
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
