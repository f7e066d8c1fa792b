import { BowlerError } from "../../../base/errors.js";
import type { TreeNodeDefinition } from "../define-tree-node.js";
import type { NodeType } from "../tree/node.js";
import { CONTROLS } from "./controls.js";
import { customNode } from "./custom.js";
import { DECORATORS } from "./decorators.js";
import { hold } from "./hold.js";
import { LEAVES } from "./leaves.js";
import { MACHINE_NODES } from "./machine.js";
import { moveLimb } from "./move-limb.js";
import { REPORT_NODES } from "./reports.js";
import { TIMING_NODES } from "./timing.js";

/** Built-in nodes that a released program may have used the name of. Its own node then counts. */
const REPLACEABLE: Readonly<Record<string, NodeType>> = {
  MoveLimb: moveLimb,
  Hold: hold,
  ...REPORT_NODES,
};

/** Every node type by its XML name: the built-in ones and the user's. */
export function nodeTypes(
  custom: Readonly<Record<string, TreeNodeDefinition>> = {},
): Map<string, NodeType> {
  const builtIn = { ...CONTROLS, ...DECORATORS, ...LEAVES, ...MACHINE_NODES, ...TIMING_NODES };
  const types = new Map(Object.entries({ ...builtIn, ...REPLACEABLE }));
  for (const [name, definition] of Object.entries(custom)) {
    if (Object.hasOwn(builtIn, name) || name === "SubTree") {
      throw new BowlerError("TREE_NODE_TAKEN", `${name} is a built-in node; choose another name`);
    }
    types.set(name, customNode(name, definition));
  }
  return types;
}
