// What a tree keeps through a halt, as plain data that outlasts a restart or a change of the tree.
import type { Blackboard } from "../blackboard.js";
import type { TreeValue } from "../values.js";
import type { NodeMemory, TreeNode } from "./node.js";

/** Everything is by the key of its node: the names on the way to it. */
export interface TreeMemory {
  readonly nodes: Readonly<
    Record<string, { readonly value: TreeValue; readonly isProgress: boolean }>
  >;
  readonly blackboards: Readonly<Record<string, Readonly<Record<string, TreeValue>>>>;
}

/** What a tree has no place for. */
export interface Misfits {
  /** Steps under way, without which it would do some of its work again. */
  readonly progress: string[];
  readonly others: string[];
}

/** The places where one tree remembers something. */
export class MemoryPlaces {
  readonly #nodes = new Map<string, NodeMemory>();
  readonly #blackboards = new Map<string, Blackboard>();

  constructor(root: TreeNode) {
    const seen = new Set<Blackboard>();
    const visit = (node: TreeNode, parentKey: string, segment: string): void => {
      const key = `${parentKey}/${segment}`;
      const { blackboard } = node.ports;
      if (!seen.has(blackboard)) this.#blackboards.set(parentKey, blackboard);
      seen.add(blackboard);
      if (node.memory) this.#nodes.set(key, node.memory);
      const segments = childKeys(node);
      node.children.forEach((child, index) => visit(child, key, segments[index] ?? ""));
    };
    visit(root, "", root.definition.name);
  }

  save(): TreeMemory {
    const nodes = [...this.#nodes].flatMap(([key, memory]) => {
      const value = memory.save();
      return value === undefined ? [] : [[key, { value, isProgress: memory.isProgress }] as const];
    });
    const blackboards = [...this.#blackboards].map(([key, one]) => [key, one.written()] as const);
    return { nodes: Object.fromEntries(nodes), blackboards: Object.fromEntries(blackboards) };
  }

  /** Takes all that fits. The tree must not have run yet. */
  restore({ nodes, blackboards }: TreeMemory): Misfits {
    const misfits: Misfits = { progress: [], others: [] };
    for (const [key, { value, isProgress }] of Object.entries(nodes)) {
      if (!this.#nodes.get(key)?.restore(value))
        misfits[isProgress ? "progress" : "others"].push(key);
    }
    for (const [key, entries] of Object.entries(blackboards)) {
      for (const [name, value] of Object.entries(entries)) {
        if (!this.#blackboards.get(key)?.restore(name, value)) misfits.others.push(`{${name}}`);
      }
    }
    return misfits;
  }
}

/**
 * What tells a node's children apart. Those that share a name also go by their number and their
 * count, so that none is taken for another once one is added or removed.
 */
export function childKeys({ children }: TreeNode): string[] {
  const names = children.map(({ definition }) => definition.name);
  const counts = new Map<string, number>();
  const numbers = names.map((name) => {
    counts.set(name, (counts.get(name) ?? 0) + 1);
    return counts.get(name) ?? 1;
  });
  return names.map((name, index) => {
    const count = counts.get(name) ?? 1;
    return count === 1 ? name : `${name} (${numbers[index] ?? 0} of ${count})`;
  });
}
