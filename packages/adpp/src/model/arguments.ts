import { AdppError } from "./errors.js";
import type { ArgSpec, FunctionSpec } from "./messages.js";
import { describeValue, toValue, type Scalar, type Value } from "./values.js";

/**
 * Turns plain values into the arguments of a call, checked as a provider would check them. The
 * declared type decides the wire type, and a conversion that would lose anything is refused.
 *
 * @example
 * ```ts
 * import { toArguments, type AdppClient } from "bowler-sdk/adpp";
 *
 * async function setSpeed(client: AdppClient, rpm: number) {
 *   const { functions } = await client.describeDevice("motor");
 *   const spec = functions.find(({ name }) => name === "set_speed")!;
 *   await client.call({ deviceId: "motor", functionId: spec.id, args: toArguments(spec, { rpm }) });
 * }
 * ```
 */
export function toArguments(
  spec: FunctionSpec,
  plain: Readonly<Record<string, unknown>>,
): Record<string, Value> {
  const args: Record<string, Value> = {};
  for (const name of Object.keys(plain)) {
    const given = plain[name];
    if (given === undefined) continue;
    const arg = declared(spec, name);
    const value = toValue(arg.type, given);
    if (!value) {
      throw refusal(spec, name, `must be of type ${arg.type}, but is ${describeValue(given)}`);
    }
    checkValue(spec, arg, value);
    // The caller may reuse its buffer while the call waits in a queue.
    args[name] = value.type === "bytes" ? { ...value, value: Uint8Array.from(value.value) } : value;
  }
  checkRequired(spec, args);
  return args;
}

/** Checks arguments that arrived on the wire, where nothing is converted, and unwraps them. */
export function fromArguments(
  spec: FunctionSpec,
  args: Readonly<Record<string, Value>>,
): Record<string, Scalar> {
  const plain: Record<string, Scalar> = {};
  for (const [name, value] of Object.entries(args)) {
    const arg = declared(spec, name);
    if (value.type === "unknown" || value.type !== arg.type) {
      throw refusal(spec, name, `must be of type ${arg.type}, but is of type ${value.type}`);
    }
    checkValue(spec, arg, value);
    plain[name] = value.value;
  }
  checkRequired(spec, args);
  return plain;
}

function declared(spec: FunctionSpec, name: string): ArgSpec {
  const arg = spec.args.find((candidate) => candidate.name === name);
  if (arg) return arg;
  const names = spec.args.map((known) => known.name).join(", ");
  throw refusal(spec, name, `is unknown; the function takes ${names || "no arguments"}`);
}

function checkRequired(spec: FunctionSpec, args: Readonly<Record<string, Value>>): void {
  for (const { name, type, required } of spec.args) {
    if (required && !Object.hasOwn(args, name)) {
      throw refusal(spec, name, `(${type}) is required, but missing`);
    }
  }
}

function checkValue(spec: FunctionSpec, arg: ArgSpec, { value }: Value): void {
  const { name, min, max, allowedValues } = arg;
  if (typeof value === "string" && allowedValues.length > 0 && !allowedValues.includes(value)) {
    const choices = allowedValues.join(", ");
    throw refusal(spec, name, `must be one of ${choices}, but is ${describeValue(value)}`);
  }
  // NaN compares false with everything, so it would pass any bound.
  if (typeof value === "number" && !Number.isFinite(value)) {
    throw refusal(spec, name, `must be a finite number, but is ${value}`);
  }
  if (typeof value !== "number" && typeof value !== "bigint") return;
  if (min !== undefined && value < min) {
    throw refusal(spec, name, `is ${value}, below the minimum of ${min}`, "OUT_OF_RANGE");
  }
  if (max !== undefined && value > max) {
    throw refusal(spec, name, `is ${value}, above the maximum of ${max}`, "OUT_OF_RANGE");
  }
}

function refusal(
  spec: FunctionSpec,
  argument: string,
  problem: string,
  code: "INVALID_ARGUMENT" | "OUT_OF_RANGE" = "INVALID_ARGUMENT",
): AdppError {
  return new AdppError(code, `argument "${argument}" of ${spec.name} ${problem}`, {
    details: { argument },
  });
}
