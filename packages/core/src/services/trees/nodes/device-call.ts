// What the nodes that call a device have in common.
import { messageOf } from "../../../base/errors.js";
import type { TreeNode } from "../tree/node.js";
import type { PortSpecs } from "../tree/ports.js";
import type { TickResult, TreeCallOptions } from "../tree/types.js";
import { parseArguments } from "./call-arguments.js";

export const CALL_PORTS: PortSpecs = {
  device_handle: { type: "string" },
  function_name: { type: "string" },
  args: { type: "string", default: "{}" },
  reason: { type: "string", default: "" },
  success: { type: "bool", direction: "out" },
  error: { type: "string", direction: "out" },
};

export async function callFrom(
  { ports, context }: TreeNode,
  options: TreeCallOptions,
): Promise<unknown> {
  return context.host.call(
    ports.require("device_handle", "string"),
    ports.require("function_name", "string"),
    parseArguments(ports.require("args", "string")),
    { ...options, reason: ports.readOrDefault("reason", "string") },
  );
}

/** Writes the node's outputs, and gives its result. */
export function reportCall(node: TreeNode, outcome: PromiseSettledResult<unknown>): TickResult {
  const success = outcome.status === "fulfilled";
  const error = success ? "" : messageOf(outcome.reason);
  node.ports.write({ success, error });
  return success ? "SUCCESS" : node.fail(error);
}
