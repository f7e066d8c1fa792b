import type { Device, FunctionSpec } from "@bowler-sdk/core";
import type { ApiDevice } from "../../client/types.js";
import { exact } from "./values.js";

function compare(a: string, b: string): number {
  return Number(a > b) - Number(a < b);
}

export function deviceBody({ providerId, id, label, type }: Device): ApiDevice {
  return {
    provider_id: providerId,
    device_id: id,
    display_name: label || id,
    type: type || "unknown",
  };
}

export function wholeBody(device: Device): object {
  return { ...deviceBody(device), tags: device.tags, capabilities: capabilitiesBody(device) };
}

export function capabilitiesBody({ signals, functions }: Device): object {
  return {
    signals: signals
      .map((signal, position) => ({
        signal_id: signal.id,
        value_type: signal.type,
        label: signal.name,
        position,
        unit: signal.unit || undefined,
        description: signal.description || undefined,
      }))
      .toSorted((a, b) => compare(a.signal_id, b.signal_id)),
    functions: functions
      .toSorted((a, b) => a.id - b.id || compare(a.name, b.name))
      .map(functionBody),
  };
}

function functionBody(spec: FunctionSpec): object {
  return {
    function_id: spec.id,
    name: spec.name,
    label: spec.description,
    category: spec.category,
    actuating: spec.category !== "READ",
    allowed_modes: spec.allowedModes,
    min_interval_ms: spec.minIntervalMs,
    requires_lease: spec.requiresLease,
    args: argumentsBody(spec.args),
    results: argumentsBody(spec.results),
  };
}

function argumentsBody(args: FunctionSpec["args"]): object {
  // JSON has no infinity, and a bound at infinity is no bound.
  const bound = (limit: number | bigint | undefined): unknown =>
    typeof limit === "number" && !Number.isFinite(limit) ? undefined : exact(limit);
  return Object.fromEntries(
    args.map((arg, position) => [
      arg.name,
      {
        type: arg.type,
        required: arg.required,
        position,
        description: arg.description || undefined,
        unit: arg.unit || undefined,
        min: bound(arg.min),
        max: bound(arg.max),
        allowed_values: arg.allowedValues.length > 0 ? arg.allowedValues : undefined,
      },
    ]),
  );
}
