// The nodes by which a tree tells people something.
import { leaf, type NodeType, type TreeNode } from "../tree/node.js";
import type { PortSpecs } from "../tree/ports.js";

export const LOG_LEVELS = ["debug", "info", "warn", "error"] as const;
/** A node that is reached at every tick would otherwise flood the log and the run's notes. */
const REPEAT_AFTER_MS = 10_000;
const MAX_MESSAGE_LENGTH = 1000;

const MESSAGE: PortSpecs = { message: { type: "string" }, value: { type: "any", optional: true } };

function messageOf({ ports }: TreeNode): string {
  const message = ports.require("message", "string");
  const value = ports.bindings.has("value") ? ` ${String(ports.raw("value") ?? "(no value)")}` : "";
  return (message + value).slice(0, MAX_MESSAGE_LENGTH);
}

const log = leaf({ ...MESSAGE, level: { type: "string", default: "info" } }, (node) => {
  let last: { message: string; at: number } | undefined;
  return () => {
    const { host } = node.context;
    const given = node.ports.require("level", "string");
    const level = LOG_LEVELS.find((known) => known === given);
    if (!level) throw new Error(`level must be one of ${LOG_LEVELS.join(", ")}, but is ${given}`);
    const [message, at] = [messageOf(node), host.clock.now()];
    if (last?.message === message && at - last.at < REPEAT_AFTER_MS) return "SUCCESS";
    last = { message, at };
    host.log?.({ node: node.definition.name, level, message });
    return "SUCCESS";
  };
});

const raiseAlarm = leaf({ ...MESSAGE, id: { type: "string" } }, (node) => () => {
  node.context.host.raiseAlarm?.(node.ports.require("id", "string"), messageOf(node));
  return "SUCCESS";
});

export const REPORT_NODES: Readonly<Record<string, NodeType>> = {
  Log: log,
  RaiseAlarm: raiseAlarm,
};
