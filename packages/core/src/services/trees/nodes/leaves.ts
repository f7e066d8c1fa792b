import { runScript, testScript } from "../script/evaluate.js";
import { leaf, type NodeType, successIf } from "../tree/node.js";
import { stopwatch, updateWatch } from "./decorators.js";
import { whyFalse } from "./why-false.js";

const setBlackboard = leaf(
  { value: { type: "any" }, output_key: { type: "string", namesEntry: "write" } },
  ({ ports }) =>
    () => {
      const target = ports.require("output_key", "string");
      const source = ports.bindings.get("value");
      if (!source) throw new Error("the port value is missing");
      if (source.key !== undefined && !ports.blackboard.find(source.key)) {
        throw new Error(`there is no entry "${source.key}"`);
      }
      const value = ports.raw("value");
      if (value !== undefined) ports.blackboard.entry(target).write(value);
      return successIf(value !== undefined);
    },
);

export const LEAVES: Readonly<Record<string, NodeType>> = {
  AlwaysSuccess: leaf({}, () => () => "SUCCESS"),
  AlwaysFailure: leaf({}, () => () => "FAILURE"),
  Sleep: leaf({ msec: { type: "int64", min: 0n } }, (node) => {
    const isDue = stopwatch(node, "msec");
    return (starting) => (isDue(starting) ? "SUCCESS" : "RUNNING");
  }),
  Script: leaf({ code: { type: "script" } }, ({ ports }) => () => {
    runScript(ports.script("code"), ports.blackboard);
    return "SUCCESS";
  }),
  ScriptCondition: leaf({ code: { type: "script" } }, (node) => () => {
    const { ports } = node;
    const holds = testScript(ports.script("code"), ports.blackboard);
    return holds ? "SUCCESS" : node.fail(whyFalse(ports, "code"));
  }),
  SetBlackboard: setBlackboard,
  UnsetBlackboard: leaf({ key: { type: "string", namesEntry: "read" } }, ({ ports }) => () => {
    ports.blackboard.unset(ports.require("key", "string"));
    return "SUCCESS";
  }),
  WasEntryUpdated: leaf({ entry: { type: "key" } }, (node) => {
    const wasUpdated = updateWatch(node);
    return () => successIf(wasUpdated());
  }),
};
