import { toArguments, type AdppError, type FunctionSpec, type Value } from "@bowler-sdk/adpp";
import { BowlerError } from "../../base/errors.js";
import { isMapping } from "../../base/files/document.js";
import { argumentsFor } from "../../model/config/call-arguments.js";
import type { CallConfig } from "../../model/config/types.js";
import type { Device } from "../../model/device.js";
import { getFunction, type Registry } from "../registry/registry.js";

/** A call whose device and function exist, and whose arguments fit. */
export interface CheckedCall {
  readonly device: Device;
  readonly spec: FunctionSpec;
  readonly args: Readonly<Record<string, Value>>;
}

export function checkArguments(device: Device, spec: FunctionSpec, args: unknown): CheckedCall {
  if (!isMapping(args)) {
    const problem = `${device.handle} ${spec.name} takes its arguments by name, in an object`;
    throw new BowlerError("INVALID_ARGUMENT", problem);
  }
  try {
    return { device, spec, args: toArguments(spec, args) };
  } catch (cause) {
    const { code, message, details } = cause as AdppError;
    throw new BowlerError(code, `${device.handle}: ${message}`, { cause, details });
  }
}

/** Checks a call that the config asks for, in a hook or a safe state. */
export function checkConfiguredCall(registry: Registry, call: CallConfig): CheckedCall {
  const { device_handle, function_id, function_name, args } = call;
  const device = registry.get(device_handle);
  const spec = getFunction(device, function_id || function_name);
  if (function_name && function_name !== spec.name) {
    const problem = `function ${function_id} of ${device_handle} is ${spec.name}, not ${function_name}`;
    throw new BowlerError("INVALID_ARGUMENT", problem);
  }
  return checkArguments(device, spec, argumentsFor(spec, args));
}
