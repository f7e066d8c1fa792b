// The Anolis nodes that read the state cache and the parameters, and call devices.
import type { Quality, Reading } from "../../../model/state.js";
import { leaf, type NodeType, type TreeNode, successIf, waitFor } from "../tree/node.js";
import type { PortSpecs } from "../tree/ports.js";
import { type DataType, typeOf } from "../values.js";
import { buildArgsJson } from "./call-arguments.js";
import { CALL_PORTS, callFrom, reportCall } from "./device-call.js";

export const QUALITY_NAMES = new Map<string, Quality>([
  ["OK", "OK"],
  ["STALE", "STALE"],
  ["FAULT", "FAULT"],
  ["UNAVAILABLE", "UNAVAILABLE"],
  ["UNKNOWN", "UNAVAILABLE"],
  ["UNSPECIFIED", "UNAVAILABLE"],
]);

const SIGNAL: PortSpecs = { device_handle: { type: "string" }, signal_id: { type: "string" } };

function readingOf({ ports, context }: TreeNode): Reading | undefined {
  const handle = ports.read("device_handle", "string");
  const signalId = ports.read("signal_id", "string");
  return handle && signalId ? context.host.signal(handle, signalId) : undefined;
}

function signalOf({ ports }: TreeNode): string {
  return ["device_handle", "signal_id"].map((port) => ports.read(port, "string") ?? "?").join("/");
}

const readSignal = leaf(
  {
    ...SIGNAL,
    value: { type: "double", direction: "out" },
    quality: { type: "string", direction: "out" },
  },
  (node) => () => {
    const reading = readingOf(node);
    node.ports.write({ quality: reading?.quality ?? "UNAVAILABLE" });
    if (!reading || ["string", "bytes", "unknown"].includes(reading.type))
      return node.fail(
        `${signalOf(node)} has ${reading?.value === undefined ? "no reading" : "no number"}`,
      );
    node.ports.write({ value: Number(reading.value) });
    return "SUCCESS";
  },
);

const checkQuality = leaf(
  { ...SIGNAL, expected_quality: { type: "string", default: "OK" } },
  (node) => () => {
    const expected = QUALITY_NAMES.get(node.ports.readOrDefault("expected_quality", "string"));
    if (expected === undefined) return node.fail("its expected_quality is no quality");
    const quality = readingOf(node)?.quality;
    if (quality === expected) return "SUCCESS";
    return node.fail(
      `${signalOf(node)} ${quality ? `is ${quality}, and not ${expected}` : "has no reading"}`,
    );
  },
);

const callDevice = leaf(
  CALL_PORTS,
  (node) =>
    function* () {
      return reportCall(node, yield* waitFor(callFrom(node, { signal: node.context.signal })));
    },
);

/** The types of parameter that each node reads. The first is the type of its output. */
export const PARAMETER_NODES: Readonly<Record<string, readonly [DataType, ...DataType[]]>> = {
  GetParameter: ["double", "int64"],
  GetParameterBool: ["bool"],
  GetParameterInt64: ["int64"],
  GetParameterString: ["string"],
};

function getParameter(types: readonly [DataType, ...DataType[]]): NodeType {
  const [type] = types;
  return leaf({ param: { type: "string" }, value: { type, direction: "out" } }, (node) => () => {
    const name = node.ports.read("param", "string") ?? "";
    const value = node.context.host.parameter(name);
    if (value === undefined) return node.fail(`there is no parameter "${name}"`);
    if (!types.includes(typeOf(value)))
      return node.fail(`the parameter "${name}" is of type ${typeOf(value)}`);
    node.ports.write({ value: type === "double" ? Number(value) : value });
    return "SUCCESS";
  });
}

const checkBool = leaf(
  { value: { type: "bool" }, expected: { type: "bool", default: true } },
  ({ ports }) =>
    () =>
      successIf(ports.read("value", "bool") === ports.readOrDefault("expected", "bool")),
);

export const MACHINE_NODES: Readonly<Record<string, NodeType>> = {
  ReadSignal: readSignal,
  CheckQuality: checkQuality,
  CallDevice: callDevice,
  ...Object.fromEntries(
    Object.entries(PARAMETER_NODES).map(([name, types]) => [name, getParameter(types)]),
  ),
  CheckBool: checkBool,
  BuildArgsJson: buildArgsJson,
};
