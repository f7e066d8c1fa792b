// Works out which calls make the machine safe. It sends nothing.
import { isSafeStateFunction, toArguments, type FunctionSpec } from "@bowler-sdk/adpp";
import type { BowlerError } from "../../base/errors.js";
import type { CallConfig, SafetyConfig } from "../../model/config/types.js";
import {
  DRIVES_NOTHING_TAG,
  isActuating,
  SAFE_GAP_TAG,
  type Device,
  keysIn,
  UNCOVERED_TAG,
} from "../../model/device.js";
import type {
  SafeAction,
  SafeCallKind,
  SafeStateMethod,
  UncoveredDevice,
} from "../../model/safety.js";
import { checkConfiguredCall, type CheckedCall } from "../control/checked-call.js";
import type { Registry } from "../registry/registry.js";

export interface SafeCall extends CheckedCall {
  readonly kind: SafeCallKind;
}

export interface SafePlan {
  readonly calls: readonly SafeCall[];
  /** Configured calls that fit no device. */
  readonly invalidCalls: readonly SafeAction[];
  readonly uncovered: readonly UncoveredDevice[];
}

export function hasSafeStateFunction(device: Device): boolean {
  return device.functions.some(isSafeStateFunction);
}

/** The actuating functions that a device's own `safe_state`, if it has one, does not undo. */
export function missedFunctions(device: Device): FunctionSpec[] {
  if (device.tags[DRIVES_NOTHING_TAG] === "true") return [];
  const actuating = device.functions.filter(isActuating);
  if (!hasSafeStateFunction(device) || device.tags[SAFE_GAP_TAG] !== undefined) return actuating;
  const named = keysIn(device.tags[UNCOVERED_TAG]);
  return actuating.filter(({ name }) => named.includes(name));
}

/** `safe_state` functions first. Then the config's hooks if it has any, else setpoints and zeros. */
export function planSafeState(config: SafetyConfig["safe_state"], registry: Registry): SafePlan {
  const byHooks = config.hooks.length > 0;
  const { calls: configured, invalidCalls } = byHooks
    ? checkAll(config.hooks, "hook", registry)
    : checkAll(config.setpoints, "setpoint", registry);
  const reachedDevices = new Set(configured.map(({ device }) => device));
  const reachedFunctions = new Set(configured.map(({ spec }) => spec));
  const own: SafeCall[] = [];
  const zeros: SafeCall[] = [];
  const uncovered: UncoveredDevice[] = [];

  for (const device of registry.all()) {
    const functions = device.functions.filter(isSafeStateFunction);
    own.push(...functions.map((spec) => ({ device, spec, args: {}, kind: "function" as const })));
    // A device that names its uncovered functions is held to each, whatever a hook calls.
    const namesGaps = device.tags[UNCOVERED_TAG] !== undefined;
    if (byHooks && reachedDevices.has(device) && !namesGaps) continue;
    const left: string[] = [];
    for (const spec of missedFunctions(device)) {
      if (reachedFunctions.has(spec)) continue;
      const args = config.zero_is_safe && !byHooks ? zeroArguments(spec) : undefined;
      if (args) zeros.push({ device, spec, args, kind: "zero" });
      else left.push(spec.name);
    }
    if (left.length > 0) uncovered.push({ handle: device.handle, functions: left });
  }
  return { calls: [...own, ...configured, ...zeros], invalidCalls, uncovered };
}

/** The part of a plan that concerns `devices`. */
export function narrow(
  { calls, invalidCalls, uncovered }: SafePlan,
  devices: readonly Device[],
): SafePlan {
  const handles = new Set(devices.map(({ handle }) => handle));
  return {
    calls: calls.filter(({ device }) => handles.has(device.handle)),
    invalidCalls: invalidCalls.filter(({ handle }) => handles.has(handle)),
    uncovered: uncovered.filter(({ handle }) => handles.has(handle)),
  };
}

export function methodOf({ calls, invalidCalls }: SafePlan): SafeStateMethod {
  const kinds = new Set([...calls, ...invalidCalls].map(({ kind }) => kind));
  if (kinds.has("hook")) return "hooks";
  if (kinds.has("setpoint")) return kinds.has("zero") ? "mixed" : "setpoints";
  if (kinds.has("zero")) return "zero";
  return kinds.has("function") ? "functions" : "none";
}

function checkAll(
  configured: readonly CallConfig[],
  kind: SafeCallKind,
  registry: Registry,
): Pick<SafePlan, "calls" | "invalidCalls"> {
  const calls: SafeCall[] = [];
  const invalidCalls: SafeAction[] = [];
  for (const call of configured) {
    try {
      calls.push({ ...checkConfiguredCall(registry, call), kind });
    } catch (error) {
      const { code, message } = error as BowlerError;
      invalidCalls.push({
        handle: call.device_handle,
        function: call.function_name || String(call.function_id),
        kind,
        confirmed: false,
        failure: { cause: "config", code, message },
      });
    }
  }
  return { calls, invalidCalls };
}

function zeroArguments(spec: FunctionSpec): CheckedCall["args"] | undefined {
  const required = spec.args.filter((arg) => arg.required);
  // With nothing to set to zero, it might as well be "start" as "stop".
  if (required.length === 0) return undefined;
  try {
    return toArguments(spec, Object.fromEntries(required.map(({ name }) => [name, 0])));
  } catch {
    // An argument is no number, or may not be zero.
    return undefined;
  }
}
