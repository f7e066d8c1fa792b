import { toArguments } from "@bowler-sdk/adpp";
import { messageOf } from "../../base/errors.js";
import { type Fault, formatFault } from "../../base/files/faults.js";
import { didYouMean } from "../../base/files/nearest.js";
import { PLAIN_ID, PLAIN_ID_FORM } from "../../model/config/names.js";
import type { ParameterConfig } from "../../model/config/types.js";
import type { Device } from "../../model/device.js";
import { LIMB_TYPE } from "../../model/moves.js";
import { whyNoLimb, whyNoMove } from "../limbs/limb-devices.js";
import { referenceIn } from "./blackboard.js";
import { parseArguments, SLOTS } from "./nodes/call-arguments.js";
import { HOLD_UNITS } from "./nodes/hold.js";
import { PARAMETER_NODES, QUALITY_NAMES } from "./nodes/machine.js";
import { LOG_LEVELS } from "./nodes/reports.js";
import type { TreeNodeState } from "./tree/types.js";
import { DATA_TYPES, isDataType } from "./values.js";

/**
 * What a tree's literals are checked against. A list that is not known yet is left out, and not
 * checked.
 */
export interface Inventory {
  readonly devices?: readonly Device[];
  readonly parameters?: readonly ParameterConfig[];
  /** The program's own nodes, whose ports mean what it says even under a built-in name. */
  readonly ownNodes?: readonly string[];
}

const CALL_NODES = ["CallDevice", "MoveLimb"];

/** The handles, signals, functions, arguments and parameters in a tree that will not be found. */
export function checkLiterals(root: TreeNodeState, inventory: Inventory): Fault[] {
  const warnings = new Map<string, Fault>();
  const visit = (node: TreeNodeState): void => {
    for (const message of problemsOf(node, inventory)) {
      const warning = { message: `${node.type}: ${message}`, location: node.location };
      warnings.set(formatFault(warning), warning);
    }
    node.children.forEach(visit);
  };
  visit(root);
  return [...warnings.values()];
}

function literal({ ports }: TreeNodeState, port: string): string | undefined {
  const text = ports[port];
  return text !== undefined && referenceIn(text, port) === undefined ? text : undefined;
}

function* problemsOf(
  node: TreeNodeState,
  { devices, parameters, ownNodes }: Inventory,
): Generator<string> {
  if (ownNodes?.includes(node.type)) return;
  if (parameters && Object.hasOwn(PARAMETER_NODES, node.type))
    yield* parameterProblems(node, parameters);
  if (node.type === "BuildArgsJson") yield* slotProblems(node);
  if (node.type === "Hold" && !Object.keys(HOLD_UNITS).some((unit) => unit in node.ports))
    yield "it needs msec, seconds, minutes or hours, and will stop the tree when ticked";
  const level = node.type === "Log" ? literal(node, "level") : undefined;
  if (level !== undefined && !LOG_LEVELS.some((known) => known === level))
    yield describeUnknown("there is no level", level, LOG_LEVELS);
  const alarm = node.type === "RaiseAlarm" ? literal(node, "id") : undefined;
  if (alarm !== undefined && !PLAIN_ID.test(alarm))
    yield `its id must be ${PLAIN_ID_FORM}, or it will stop the tree when ticked`;
  if (!ownNodes?.includes("Hold")) yield* forgetfulProblems(node);
  if (!["ReadSignal", "CheckQuality", ...CALL_NODES].includes(node.type)) return;

  const handle = literal(node, "device_handle");
  const device = devices?.find((known) => known.handle === handle);
  if (devices && handle !== undefined && !device) {
    yield describeUnknown(
      "there is no device",
      handle,
      devices.map((known) => known.handle),
    );
  }
  if (node.type === "MoveLimb" && device) yield* moveProblems(node, device, devices ?? []);
  yield* CALL_NODES.includes(node.type) ? callProblems(node, device) : signalProblems(node, device);
}

/** A Hold keeps its own time through a pause, but these would run the finished ones again. */
function* forgetfulProblems({ type, children }: TreeNodeState): Generator<string> {
  const hasHold = (node: TreeNodeState): boolean =>
    node.type === "Hold" || node.children.some(hasHold);
  if (["Sequence", "AsyncSequence"].includes(type) && children.filter(hasHold).length > 1)
    yield "after a pause it starts from its first child, and holds again; use SequenceWithMemory";
  if (type === "Repeat" && children.some(hasHold))
    yield "after a pause it counts its rounds from 0 again; count them in an entry";
}

function* moveProblems(
  node: TreeNodeState,
  device: Device,
  devices: readonly Device[],
): Generator<string> {
  const spec = device.functions.find(({ name }) => name === literal(node, "function_name"));
  const problem =
    device.type === LIMB_TYPE ? spec && whyNoMove(device, spec) : whyNoLimb(device, devices);
  if (problem) yield problem;
}

function* parameterProblems(
  node: TreeNodeState,
  known: readonly ParameterConfig[],
): Generator<string> {
  const wanted = literal(node, "param");
  if (wanted === undefined) return;
  const type = known.find(({ name }) => name === wanted)?.type;
  if (!type)
    yield describeUnknown(
      "there is no parameter",
      wanted,
      known.map(({ name }) => name),
    );
  else if (!PARAMETER_NODES[node.type]?.includes(type)) yield `cannot read the ${type} "${wanted}"`;
}

function* slotProblems(node: TreeNodeState): Generator<string> {
  for (const slot of SLOTS) {
    const type = literal(node, `${slot}_type`);
    if (type && !isDataType(type))
      yield `${slot}_type must be one of ${DATA_TYPES.join(", ")}, found "${type}"`;
    const hasValue = ["num", "bool", "str"].some((part) => node.ports[`${slot}_${part}`]);
    if (hasValue && !node.ports[`${slot}_name`])
      yield `the value of ${slot} is left out, since there is no ${slot}_name`;
  }
}

function* signalProblems(node: TreeNodeState, device: Device | undefined): Generator<string> {
  const quality = literal(node, "expected_quality");
  if (quality !== undefined && !QUALITY_NAMES.has(quality)) {
    yield describeUnknown("there is no quality", quality, [...QUALITY_NAMES.keys()]);
  }
  const wanted = literal(node, "signal_id");
  if (!device || wanted === undefined) return;
  const type = device.signals.find(({ id }) => id === wanted)?.type;
  if (!type)
    yield describeUnknown(
      `${device.handle} has no signal`,
      wanted,
      device.signals.map(({ id }) => id),
    );
  if (node.type === "ReadSignal" && (type === "string" || type === "bytes")) {
    yield `cannot read the ${type} signal "${wanted}" as a number`;
  }
}

function* callProblems(node: TreeNodeState, device: Device | undefined): Generator<string> {
  const wanted = literal(node, "function_name");
  const spec = device?.functions.find(({ name }) => name === wanted);
  if (device && wanted !== undefined && !spec) {
    yield describeUnknown(
      `${device.handle} has no function`,
      wanted,
      device.functions.map(({ name }) => name),
    );
  }
  if (/^\s*\{\s*"/.test(node.ports.args ?? "")) {
    yield 'args names a blackboard entry, so no call is made; put "json:" before literal JSON';
  }
  const text = node.ports.args === undefined ? "" : literal(node, "args");
  if (text === undefined) return;
  try {
    const args = parseArguments(text);
    if (spec) toArguments(spec, args);
  } catch (error) {
    yield messageOf(error);
  }
}

function describeUnknown(what: string, name: string, known: readonly string[]): string {
  return `${what} "${name}"${didYouMean(name, known)}`;
}
