import type { CallResponse, Value } from "@bowler-sdk/adpp";
import type { CallResult } from "../../model/control.js";

export function toResult({ results, operationId }: CallResponse): CallResult {
  const entries = Object.entries(results);
  if (entries.length === 0) return { results: {}, types: {}, operationId };
  return {
    results: Object.fromEntries(entries.map(([name, { value }]) => [name, value])),
    types: Object.fromEntries(entries.map(([name, { type }]) => [name, type])),
    operationId,
  };
}

export function toResponse(
  deviceId: string,
  { results, types, operationId }: CallResult,
): CallResponse {
  const typed = Object.entries(types).map(([name, type]) => [name, { type, value: results[name] }]);
  return { deviceId, operationId, results: Object.fromEntries(typed) as Record<string, Value> };
}

/** Arguments without their wire types. */
export function plainValues(args: Readonly<Record<string, Value>>): Record<string, Value["value"]> {
  return Object.fromEntries(Object.entries(args).map(([name, { value }]) => [name, value]));
}
