import { BowlerError } from "../../../base/errors.js";
import { describeFound } from "../../../base/files/describe-issue.js";
import { isMapping } from "../../../base/files/document.js";
import { findMisspeltKey } from "../../../base/option-keys.js";
import type { TreeNodeDefinition } from "../define-tree-node.js";
import type { Behaviour, NodeType, TreeNode } from "../tree/node.js";
import type { PortSpec } from "../tree/ports.js";
import type { TickResult } from "../tree/types.js";
import { DATA_TYPES, type DataType, isDataType, type TreeValue } from "../values.js";

type Inputs = readonly (readonly [name: string, spec: PortSpec & { type: DataType }])[];

/** The node type of a user's definition. */
export function customNode(nodeName: string, definition: TreeNodeDefinition): NodeType {
  const inputs: Inputs = Object.entries(definition.inputs ?? {}).map(([name, input]) => [
    name,
    typeof input === "string" ? { type: input } : input,
  ]);
  // Such an input could never be read, so the node would fail at every tick and give no reason.
  const [name, spec] = inputs.find(([, { type }]) => !isDataType(type)) ?? [];
  if (name !== undefined) {
    const message = `the input ${name} of ${nodeName} must have one of the types ${DATA_TYPES.join(", ")}, found ${describeFound(spec?.type)}`;
    throw new BowlerError("INVALID_ARGUMENT", message);
  }
  const outputs = Object.entries(definition.outputs ?? {}).map(
    ([name, type]): [string, PortSpec] => [
      name,
      { ...inputs.find(([input]) => input === name)?.[1], type, direction: "out" },
    ],
  );
  return {
    category: "leaf",
    ports: Object.fromEntries<PortSpec>([...inputs, ...outputs]),
    create: (node) => new CustomBehaviour(node, definition, inputs),
  };
}

/** One run, from the first tick to a result or a halt. */
interface Run {
  readonly halt: AbortController;
  isOver: boolean;
  /** Set once the definition has returned a promise. */
  outcome?: () => unknown;
}

class CustomBehaviour implements Behaviour {
  readonly #node: TreeNode;
  readonly #definition: TreeNodeDefinition;
  readonly #inputs: Inputs;
  readonly #memory = {};
  #run: Run | undefined;

  constructor(node: TreeNode, definition: TreeNodeDefinition, inputs: Inputs) {
    this.#node = node;
    this.#definition = definition;
    this.#inputs = inputs;
  }

  tick(): TickResult {
    const run = (this.#run ??= { halt: new AbortController(), isOver: false });
    const result = run.outcome ? run.outcome() : this.#invoke(run);
    if (result === "SUCCESS" || result === "FAILURE" || result === "RUNNING") return result;
    throw new Error(`it must return SUCCESS, FAILURE or RUNNING, not ${describeFound(result)}`);
  }

  end(halted: boolean): void {
    const run = this.#run;
    this.#run = undefined;
    if (run) run.isOver = true;
    if (halted) run?.halt.abort();
  }

  /** A value that is dropped would leave the rest of the tree with the entry's old one. */
  #write(values: unknown): void {
    if (!isMapping(values))
      throw new Error(`output takes values by name, found ${describeFound(values)}`);
    const { inputs = {}, outputs = {} } = this.#definition;
    const [key, meant = ""] = findMisspeltKey(values, Object.keys(outputs)) ?? [];
    if (key !== undefined && !Object.hasOwn(inputs, key))
      throw new Error(`it has no output "${key}"; did you mean "${meant}"?`);
    const given = Object.entries(values).filter(([, value]) => value !== undefined);
    this.#node.ports.write(Object.fromEntries(given) as Record<string, TreeValue>);
  }

  #invoke(run: Run): unknown {
    const { ports, context } = this.#node;
    const { host } = context;
    const inputs: Record<string, TreeValue> = {};
    for (const [name, { type }] of this.#inputs) {
      const value = ports.read(name, type);
      if (value === undefined) return this.#node.fail(`its input ${name} has no ${type}`);
      inputs[name] = value;
    }
    const { signal } = run.halt;
    const result = this.#definition.run({
      inputs,
      output: (values) => {
        if (!run.isOver) this.#write(values);
      },
      read: (handle, signalId) => host.signal(handle, signalId),
      call: async (handle, name, args = {}) => {
        if (run.isOver) throw new Error("the node has finished or was halted");
        // A call that it did not wait for must still be withdrawn when the tree halts.
        return host.call(handle, name, args, { signal: AbortSignal.any([signal, context.signal]) });
      },
      parameter: (name) => host.parameter(name),
      now: () => host.clock.now(),
      memory: this.#memory,
      signal,
    });
    if (!(result instanceof Promise)) return result;

    run.outcome = () => "RUNNING";
    result.then(
      (value) => (run.outcome = () => value),
      (error: unknown) =>
        (run.outcome = () => {
          throw error;
        }),
    );
    return "RUNNING";
  }
}
